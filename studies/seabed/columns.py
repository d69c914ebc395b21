"""The level bed by finite elements, with an error estimate, refined by raising the order."""

from typing import NamedTuple

import numpy as np

from mudline.fem.bed.column import Column
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.studies.seabed.profiles import Profiles

_FIRST_ORDER, _LAST_ORDER, _ORDER_STEP = 8, 18, 2


class ColumnSolution(NamedTuple):
    column: Column
    values: Array
    errors: Array  # [quantity, cause], with the order as the one cause


class ColumnSolver:
    """Compares each column with the next two orders down, which in an endless bed are shorter too.

    With only one of them, the two would agree by chance at some depths.
    """

    def __init__(self, bed: Bed, profiles: Profiles, order: int = _FIRST_ORDER) -> None:
        self._bed, self._profiles, self.order = bed, profiles, order
        self._solutions: dict[tuple[float, float], ColumnSolution] = {}

    def column(self, wavenumber: float, frequency: float) -> Column:
        return Column(self._bed, wavenumber, frequency, self.order)

    def solve(self, wavenumber: float, frequency: float) -> ColumnSolution:
        harmonic = (wavenumber, frequency)
        if harmonic not in self._solutions:
            column = self.column(*harmonic)
            values = self._profiles.of(column)
            rough = [self._profiles.of(Column(self._bed, *harmonic, self.order - lower)) for lower in (1, 2)]
            errors = np.abs(values - np.array(rough)).max(axis=0)
            self._solutions[harmonic] = ColumnSolution(column, values, errors[:, None])
        return self._solutions[harmonic]

    def refined(self, excess: Array) -> "ColumnSolver | None":
        return ColumnSolver(self._bed, self._profiles, self.order + _ORDER_STEP) if self.order < _LAST_ORDER else None
