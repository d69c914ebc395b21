"""A quantity that varies as the sea passes, summed up as results."""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.waves.sea import Sea
from mudline.model.arrays import Array
from mudline.model.outcome.catalogue import STEMS
from mudline.model.outcome.outcome import ClosedForm, Notes, Solved


@dataclass(frozen=True)
class Quantity:
    """Only a `signed` one has a minimum worth giving."""

    name: str
    signed: bool = True

    @property
    def unit(self) -> str:
        return STEMS[self.name].unit

    def solved(self, sea: Sea, transfer: Array, error: Array) -> Notes:
        bounds = sea.bounds(error + sea.doubt * np.abs(transfer))
        statistics = self._statistics(sea, transfer)
        return [Solved(f"{self.name}_{kind}", value, bounds[kind]) for kind, value in statistics.items()]

    def closed_form(self, sea: Sea, transfer: Array) -> Notes:
        statistics = self._statistics(sea, transfer)
        return [ClosedForm(f"{self.name}_{kind}", value) for kind, value in statistics.items()]

    def _statistics(self, sea: Sea, transfer: Array) -> dict[str, Array]:
        statistics = sea.statistics(transfer)
        if not self.signed:
            statistics["max"] = np.maximum(statistics["max"], -statistics.pop("min"))
        return statistics
