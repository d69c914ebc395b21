"""The `build-up` analysis: pore pressure that many waves leave in loose soil (Seed and Rahman 1978; Sumer 2014)."""

from dataclasses import dataclass, field, replace

import numpy as np

from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.studies.bed.setting import ModelLimits, output_depths
from mudline.studies.build_up.level_bed import LevelBuildUp, level_build_up, series
from mudline.studies.build_up.round_pipe import PipeBuildUp, pipe_build_up
from mudline.studies.build_up.setting import BuildUpSetting, sea_of_all_states
from mudline.studies.pipe.drawn import FittedMesh, ThickCells, thick_cells
from mudline.studies.pipe.section import keulegan_carpenter_number, place_pipe
from mudline.studies.section.placement import PlacedBodies, place_bodies

FILES = ("wave.file", "mesh.file")


@dataclass(frozen=True, kw_only=True)
class BuildUpSolution:
    setting: BuildUpSetting
    limits: ModelLimits
    depths: list[float]
    level: LevelBuildUp
    series: Array | None  # the closed form at those depths
    round_pipe: PipeBuildUp | None = None
    bodies: PlacedBodies | None = None  # in the place of a pipe
    drawn: FittedMesh | None = None
    thick_cells: list[ThickCells] = field(default_factory=list)
    keulegan_carpenter_number: float | None = None


def solve(case: Case, measurements: Measurements) -> BuildUpSolution:
    setting = BuildUpSetting.of(case, sea_of_all_states(case, measurements))
    depths = output_depths(case, setting.on_bed.centre_line.bed.thickness, setting.sea.typical_length)
    bodies = place_bodies(setting.on_bed, measurements) if case.has_bodies else None
    placed = place_pipe(setting.on_bed, measurements) if (case.pipe or case.mesh) and not bodies else None
    solution = BuildUpSolution(
        setting=setting,
        limits=ModelLimits.of(setting.on_bed),
        depths=depths,
        level=level_build_up(setting, depths, case.solver.tolerance, case.solver.refinements),
        series=series(setting, np.array(depths)),
    )
    if bodies:
        round_bodies = pipe_build_up(BuildUpSetting(bodies.setting), bodies.solver, *bodies.bounds[:2])
        return replace(solution, round_pipe=round_bodies, bodies=bodies)
    if placed is None:
        return solution
    radius = placed.solver.solids[0].half_width
    round_pipe = pipe_build_up(BuildUpSetting(placed.setting), placed.solver, -radius, radius)
    return replace(
        solution,
        round_pipe=round_pipe,
        drawn=placed.drawn,
        thick_cells=thick_cells(placed.setting, round_pipe.solver),
        keulegan_carpenter_number=keulegan_carpenter_number(placed.setting, placed.solver, radius),
    )
