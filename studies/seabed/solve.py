"""The `seabed` analysis: profiles down a layered bed with no pipe."""

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import numpy as np

from mudline.fem.bed.column import Column
from mudline.meshes.bed.strip import layer_cuts, strip
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.bed.state import StateRow
from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome.catalogue import Reported
from mudline.studies.bed.gauges import Gauges, GaugeStresses, stresses_in_layers
from mudline.studies.bed.liquefaction import Liquefaction, bed_liquefaction
from mudline.studies.bed.setting import (
    ModelLimits,
    WaveOnBed,
    along_bed,
    fine_skfem_mesh,
    output_depths,
    wave_on_bed,
    with_shear,
)
from mudline.studies.bed.strength import STRESS_ROWS
from mudline.studies.sea.response import Response, Statistics, solve_to_tolerance
from mudline.studies.seabed.columns import QUANTITIES, ColumnSolver, FixedColumnSolver, Profiles

FILES = ("wave.file",)


class Compared(NamedTuple):
    """A quantity at some places, by finite elements and from the exact field."""

    solved: Statistics
    exact: Statistics


@dataclass(frozen=True, kw_only=True)
class SeabedSolution:
    setting: WaveOnBed
    limits: ModelLimits
    response: Response[ColumnSolver]
    column: Column  # of the leading harmonic
    depths: list[float]
    profiles: dict[StateRow, Compared]  # at those depths
    excess: Array  # each profile's error over what the tolerance allows
    gauges: Gauges
    at_gauges: Compared | None
    exact_stresses: GaugeStresses | None
    liquefaction: Liquefaction | None

    @property
    def compared(self) -> dict[str, Compared]:
        """The profiles and any gauges' pressures, by the stems of their keys."""
        profiles = {QUANTITIES[row]: profile for row, profile in self.profiles.items()}
        return profiles | ({"point_pressure": self.at_gauges} if self.at_gauges else {})

    @property
    def solved(self) -> Annotated[dict[str, Statistics], Reported()]:
        return {stem: each.solved for stem, each in self.compared.items()}


def solve(case: Case, measurements: Measurements) -> SeabedSolution:
    setting = with_shear(wave_on_bed(case, measurements), measurements)
    sea, bed = setting.sea, setting.bed
    depths = output_depths(case, bed.thickness, sea.typical_length)
    x, z = points = case.output.points_with("xz")
    SamplePoints.in_level_bed(bed, x, z, name="output.points: the point at")

    # The bed itself comes last: it is not reported, but its displacement sets the scale of the others.
    profiles = Profiles(setting, np.array([*depths, *-z, 0.0]))
    first = FixedColumnSolver(bed, profiles, case.solver) if case.solver.is_fixed else ColumnSolver(bed, profiles)
    response = solve_to_tolerance(sea, first, profiles.scales, setting.tolerance)
    transfer, error, exact = map(profiles.by_quantity, (response.transfer, response.error, profiles.exact()))

    def compared(quantity: int, places: slice, delay: Array | float = 1.0) -> Compared:
        at, signed = (quantity, places), profiles.rows[quantity] == StateRow.PRESSURE
        solved = Statistics.of(sea, transfer[at] * delay, error[at] * np.abs(delay), signed)
        return Compared(solved, Statistics.of(sea, exact[at] * delay, signed=signed))

    at_depths, at_gauges = slice(len(depths)), slice(len(depths), -1)
    delay = along_bed(sea, x).real if setting.standing else along_bed(sea, x)  # a standing wave's antinode is at x = 0
    stresses = exact_stresses = None
    if bed.deforms and len(x):
        rows, moved = [profiles.rows.index(row) for row in STRESS_ROWS], along_bed(sea, x)
        delays = np.array([delay, delay, 1j * moved.imag if setting.standing else moved])  # shear peaks at a node
        errors = error[rows, at_gauges] * np.abs(delays)
        stresses, exact_stresses = (
            stresses_in_layers(setting, z, each[rows, at_gauges] * delays, errors) for each in (transfer, exact)
        )
    return SeabedSolution(
        setting=setting,
        limits=ModelLimits.of(setting),
        response=response,
        column=response.solver.solve(*response.sampling.harmonics[0]).column,
        depths=depths,
        profiles={row: compared(number, at_depths) for number, row in enumerate(profiles.rows)},
        excess=profiles.by_quantity(response.excess).max(axis=1),
        gauges=Gauges(sea, points, transfer[0, at_gauges] * delay, stresses),
        exact_stresses=exact_stresses,
        at_gauges=compared(0, at_gauges, delay) if len(x) else None,
        liquefaction=bed_liquefaction(setting),
    )


def section(case: Case, measurements: Measurements) -> Any:
    return level_section(wave_on_bed(case, measurements))


def level_section(setting: WaveOnBed) -> Any:
    """Return the scikit-fem mesh of one wavelength of the bed, down to the rock or to a wavelength into an infinite
    layer.
    """
    bed, sea = setting.bed, setting.sea
    depth = bed.depth_of_last_layer + sea.typical_length if bed.is_infinite else bed.thickness
    cuts = layer_cuts(bed.levels, bed.shortest_lengths(*sea.typical_harmonic), depth)
    return fine_skfem_mesh(setting, strip(cuts, sea.typical_length / 2, not bed.is_infinite))
