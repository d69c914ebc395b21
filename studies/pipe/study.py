"""The `pipe` analysis: pore pressure and its forces on a buried pipe."""

from dataclasses import replace
from typing import Any

from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Outcome
from mudline.studies.bed.liquefaction_notes import liquefaction_if_weighed
from mudline.studies.bed.wave_on_bed import discretisation, wave_on_bed
from mudline.studies.pipe.drawn import coarse_cells
from mudline.studies.pipe.figures import PipeExhibits
from mudline.studies.pipe.loads import (
    load_results,
    multipole_results,
    solved_loads,
    undisturbed_results,
    uplift_in_words,
)
from mudline.studies.pipe.placement import pipe_assumptions, pipe_keys_used
from mudline.studies.pipe.section import place_pipe, whole_section
from mudline.studies.reporting import ignored_keys

FILES = ("wave.file", "mesh.file")


def run(case: Case, measurements: Measurements) -> Outcome:
    level_bed, of_setting = wave_on_bed(case, measurements)
    setting, first_solver, of_section = place_pipe(level_bed, measurements)
    response = solved_loads(setting, replace(first_solver, gauges=case.output.points_with("xz")))
    solver, pipe = response.solver, response.solver.pipe
    has_multipoles, of_multipoles = multipole_results(setting, pipe)

    loads = [*load_results(setting, response), *undisturbed_results(setting, response)]
    notes = [
        uplift_in_words(loads),
        *of_setting,
        *of_section,
        *ignored_keys(case, setting.keys_used | pipe_keys_used(setting) | {"output.points"}),
        *coarse_cells(setting, solver),
        *loads,
        *of_multipoles,
        *discretisation(solver.mesh.cell_count, solver.space.order, solver.unknown_count, response.sampling),
        *pipe_assumptions(setting, pipe),
        *liquefaction_if_weighed(setting, pipe),
    ]
    return Outcome.of(case, notes, PipeExhibits(setting, response, has_multipoles))


def section(case: Case, measurements: Measurements) -> Any:
    setting, solver, _ = place_pipe(wave_on_bed(case, measurements)[0], measurements)
    return whole_section(setting, solver)
