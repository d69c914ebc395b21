"""What the analyses of a wave over a level bed share: the bed, the sea, and how results are summed up."""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.sea import PeriodicSea, Sea
from mudline.model.arrays import Array
from mudline.model.bed import Bed
from mudline.model.case import Case
from mudline.model.ground import Ground, centre_line
from mudline.model.measurements import Measurements
from mudline.model.outcome import Outcome
from mudline.model.overburden import Overburden
from mudline.studies.steps import waves
from mudline.studies.steps.frequencies import Sampling
from mudline.studies.steps.soil_remarks import (
    soil_assumptions,
    soil_keys_used,
    warn_if_far_from_biot,
    with_soil_defaults,
)


@dataclass(frozen=True)
class Quantity:
    """A result that varies as the wave passes. Only a `signed` one has a minimum worth giving."""

    name: str
    unit: str
    signed: bool = True


class WaveOnBed:
    """Reads a case's bed and sea, and opens its outcome."""

    def __init__(self, case: Case, measurements: Measurements, timed: bool = False) -> None:
        self.bed = Bed.from_case(case)
        self.ground = Ground.of(case, self.bed, case.other_soils)
        # Liquefaction and the soil's resistance are those of a level bed of the soils over the pipe.
        self.column, self.column_soils = centre_line(case)
        self.overburden = Overburden.of(self.column, self.column_soils)
        self.outcome = Outcome(with_soil_defaults(case), warnings=[*measurements.warnings])
        self.sea = waves.sea_of(self.outcome, measurements, timed)
        self.outcome.assumptions += [
            *soil_assumptions(self.bed),
            "The section is in plane strain, the bed is level, and the wave's crests run along y.",
        ]
        if datum := self.displacement_datum:
            self.outcome.add_fact("displacement_datum", "m", datum)
            self.outcome.assumptions.append(
                f"Displacements are relative to the soil {datum:g} m below the bed on the same vertical, since the "
                "longest waves move an endless bed without limit."
            )
        self.add(Quantity("bed_pressure", "Pa"), np.ones(len(self.sea.pressure)), np.zeros(len(self.sea.pressure)))
        warn_if_far_from_biot(self.outcome, self.bed, *self.typical_harmonic)

    @property
    def case(self) -> Case:
        return self.outcome.case

    @property
    def standing(self) -> bool:
        return isinstance(self.sea, PeriodicSea) and self.sea.standing

    @property
    def typical_harmonic(self) -> tuple[float, float]:
        return float(self.sea.wavenumber[self.sea.typical]), float(self.sea.frequency[self.sea.typical])

    @property
    def displacement_datum(self) -> float | None:
        """The depth whose displacement is taken as zero, where ever longer waves would move the bed without limit."""
        if self.sea.has_longest_wave or not (self.bed.deforms and self.bed.endless):
            return None
        return float(10 * (self.case.water.depth or 0) - self.bed.levels[-2])

    @property
    def keys_used(self) -> set[str]:
        assert self.case.wave
        return (
            {"water.depth", "water.density", "layer.submerged_unit_weight"}
            | waves.keys_used(self.case.wave)
            | soil_keys_used(self.case)
        )

    def add(self, quantity: Quantity, transfer: Array, error: Array) -> None:
        """Add a finite-element quantity's statistics to the results."""
        bounds = self.sea.bounds(error + self.sea.doubt * np.abs(transfer))
        for statistic, value in summary(self.sea, transfer, quantity.signed).items():
            self.outcome.add_result(f"{quantity.name}_{statistic}", quantity.unit, value, bounds[statistic])

    def add_closed_form(self, quantity: Quantity, transfer: Array) -> None:
        for statistic, value in summary(self.sea, transfer, quantity.signed).items():
            self.outcome.add_analytic(f"{quantity.name}_{statistic}", quantity.unit, value)

    def add_method(self, cells: int, order: int, sampling: Sampling) -> None:
        self.outcome.add_fact("cells", "", cells)
        self.outcome.add_fact("element_order", "", order)
        if len(self.sea.pressure) > 1:
            self.outcome.add_fact("harmonics", "", len(self.sea.pressure))
            self.outcome.add_fact("harmonics_solved", "", len(sampling.chosen))


def summary(sea: Sea, transfer: Array, signed: bool) -> dict[str, Array]:
    statistics = sea.statistics(transfer)
    if not signed:
        statistics["max"] = np.maximum(statistics["max"], -statistics.pop("min"))
    return statistics


def largest(sea: Sea, transfer: Array) -> Array:
    """The largest magnitude of each quantity."""
    return summary(sea, transfer, signed=False)["max"]
