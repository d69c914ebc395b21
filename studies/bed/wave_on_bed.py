"""What the analyses of a wave over a level bed start from: the soil and the sea."""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.waves.sea import PeriodicSea, Sea
from mudline.model.bed.ground import CentreLine, Ground
from mudline.model.bed.layers import Bed
from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Assumption, Fact, Notes
from mudline.studies.bed.soil_remarks import (
    far_from_biot,
    soil_assumptions,
    soil_defaults,
    soil_inertia,
    soil_keys_used,
)
from mudline.studies.reporting import DISCRETISATION
from mudline.studies.sea.harmonics import sea_of, wave_keys_used
from mudline.studies.sea.quantity import Quantity
from mudline.studies.sea.sampling import Sampling

_DATUM = 10  # water depths below the top of an infinite layer


@dataclass(frozen=True, kw_only=True)
class WaveOnBed:
    case: Case
    sea: Sea
    ground: Ground
    centre_line: CentreLine  # the soils over the pipe's place

    @classmethod
    def of(cls, case: Case, sea: Sea) -> "WaveOnBed":
        return cls(case=case, sea=sea, ground=Ground.of(case), centre_line=CentreLine.of(case))

    @property
    def bed(self) -> Bed:
        return self.ground.bed

    @property
    def tolerance(self) -> float:
        return self.case.solver.tolerance

    @property
    def standing(self) -> bool:
        return isinstance(self.sea, PeriodicSea) and self.sea.standing

    @property
    def displacement_datum(self) -> float | None:
        """The depth whose displacement is taken as zero, where ever longer waves would move the bed without limit."""
        if self.sea.has_longest_wave or not (self.bed.deforms and self.bed.is_infinite):
            return None
        return self.bed.depth_of_last_layer + _DATUM * self.case.water.depth_under_wave

    @property
    def keys_used(self) -> set[str]:
        assert self.case.wave
        own = {"water.depth", "water.density", "layer.submerged_unit_weight", "layer.undrained_strength"}
        own |= {"wave.direction", *DISCRETISATION, *(["water.current"] if self.sea.current else [])}
        return own | wave_keys_used(self.case.wave) | soil_keys_used(self.case)


def wave_on_bed(
    case: Case, measurements: Measurements, timed: bool = False, storm_row: int | None = None
) -> tuple[WaveOnBed, Notes]:
    """`timed` and `storm_row` are as in `sea_of`."""
    ground, centre_line = Ground.of(case), CentreLine.of(case)
    sea, of_sea = sea_of(case, measurements, timed, storm_row)
    setting = WaveOnBed(case=case, sea=sea, ground=ground, centre_line=centre_line)
    return setting, [
        *soil_defaults(case),
        *of_sea,
        *soil_assumptions(ground.bed, with_build_up=case.analysis == "burial"),
        Assumption("The section is in plane strain, the bed is level far away, and the wave's crests run along y."),
        *_datum_notes(setting.displacement_datum),
        *Quantity("bed_pressure").solved(sea, sea.on_bed, error=np.zeros_like(sea.on_bed)),
        *far_from_biot(case, ground.bed, *sea.typical_harmonic),
        *soil_inertia(case, ground, *sea.typical_harmonic),
    ]


def discretisation(cells: int, order: int, unknowns: int, sampling: Sampling) -> Notes:
    notes: Notes = [Fact("cells", "", cells), Fact("element_order", "", order), Fact("unknowns", "", unknowns)]
    harmonics = len(sampling.sea.pressure)
    if harmonics > 1:
        notes += [Fact("harmonics", "", harmonics), Fact("harmonics_solved", "", len(sampling.chosen))]
    return notes


def _datum_notes(datum: float | None) -> Notes:
    if datum is None:
        return []
    relative = Assumption(
        f"Displacements are relative to the soil {datum:g} m below the bed on the same vertical, since the "
        "longest waves move an infinite bed without limit."
    )
    return [Fact("displacement_datum", "m", datum), relative]
