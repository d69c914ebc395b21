"""The `build-up` analysis: pore pressure that many waves leave in loose soil (Seed and Rahman 1978; Sumer 2014)."""

from dataclasses import replace

import numpy as np

from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Assumption, ClosedForm, Fact, FilledIn, Notes, Outcome
from mudline.studies.bed.soil_remarks import soil_assumptions, soil_defaults, soil_inertia, soil_keys_used
from mudline.studies.bed.wave_on_bed import discretisation
from mudline.studies.build_up import level_bed, round_pipe
from mudline.studies.build_up.figures import BuildUpExhibits
from mudline.studies.build_up.findings import of_level_bed, of_pipe
from mudline.studies.build_up.round_pipe import PipeBuildUp
from mudline.studies.build_up.sea_states import sea_states
from mudline.studies.build_up.setting import MODEL, SOIL_KEYS, BuildUpSetting, fit_to_density
from mudline.studies.pipe.drawn import coarse_cells
from mudline.studies.pipe.placement import pipe_keys_used
from mudline.studies.pipe.section import place_pipe
from mudline.studies.reporting import DISCRETISATION, ignored_keys
from mudline.studies.sea.harmonics import wave_keys_used
from mudline.studies.seabed.study import output_depths

FILES = ("wave.file", "mesh.file")


def run(case: Case, measurements: Measurements) -> Outcome:
    states, of_sea = sea_states(case, measurements)
    setting = BuildUpSetting.of(case, states)
    depths = output_depths(case, setting.on_bed.centre_line.bed.thickness, states.sea.typical_length)
    round_the_pipe, of_the_pipe = _round_any_pipe(setting, measurements)
    level = level_bed.level_build_up(setting, depths, case.solver.tolerance, case.solver.refinements)
    series = level_bed.series(setting, np.array(depths))

    notes = [
        *soil_defaults(setting.on_bed.case),
        FilledIn("output.depths", depths),
        *of_level_bed(setting, level),
        *level.refined.notes(case),
        *([] if series is None else [ClosedForm("residual_pressure_max", series)]),
        Fact("cells", "", len(level.column.depths) - 1),
        Fact("unknowns", "", len(level.column.depths)),
        Fact("time_steps", "", len(level.history.times) - 1),
        *of_the_pipe,
        *fit_to_density(case),
        *of_sea,
        *soil_inertia(case, setting.on_bed.ground, *states.sea.typical_harmonic),
        *ignored_keys(case, _keys_used(setting)),
        MODEL,
        *soil_assumptions(setting.on_bed.bed, with_build_up=True),
    ]
    return Outcome.of(case, notes, BuildUpExhibits(setting, depths, level, round_the_pipe))


def _round_any_pipe(setting: BuildUpSetting, measurements: Measurements) -> tuple[PipeBuildUp | None, Notes]:
    case = setting.on_bed.case
    if not (case.pipe or case.mesh):
        return None, []
    on_bed, first, of_section = place_pipe(setting.on_bed, measurements)
    found = round_pipe.pipe_build_up(replace(setting, on_bed=on_bed), first)
    return found, [
        *of_section,
        *coarse_cells(on_bed, found.solver),
        *found.refined.notes(case),
        *of_pipe(found),
        *discretisation(
            found.solver.mesh.cell_count, found.solver.space.order, len(found.section.bed.cap), found.sampling
        ),
        Fact("time_steps", "", len(found.history.times) - 1),
        Assumption(
            "The pipe is rigid, impermeable and bonded to the soil, and changes the shear round it. Its own weight is "
            "left out of the stress at rest. The level bed's results are those without it, on the vertical through "
            "its axis in a trench, with depths from the soil's surface there, and of the layers alone beside a drawn "
            "mesh."
        ),
    ]


def _keys_used(setting: BuildUpSetting) -> set[str]:
    case = setting.on_bed.case
    assert case.wave
    keys = {"water.depth", "water.density", "output.depths", "wave.duration", "wave.direction", "trench"}
    keys |= {"water.current"} if setting.states.sea.current else set()
    keys |= wave_keys_used(case.wave) | soil_keys_used(case) | SOIL_KEYS
    keys |= pipe_keys_used(setting.on_bed) | DISCRETISATION if case.pipe or case.mesh else set()
    return keys - {"solver.model"} - ({"wave.duration"} if setting.states.storm else set())
