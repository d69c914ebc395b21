"""The `pipe` analysis: pore pressure and its forces on a buried pipe."""

from dataclasses import replace

from mudline.analytic.multipoles import has_multipoles
from mudline.fem.pipe import POLES
from mudline.model.case import Case
from mudline.model.errors import ConvergenceError
from mudline.model.measurements import Measurements
from mudline.model.outcome import Outcome
from mudline.model.pipe import BuriedPipe
from mudline.studies.liquefaction import add_liquefaction_if_given
from mudline.studies.pipe_exhibits import PipeExhibits
from mudline.studies.pipe_loads import (
    QUANTITIES,
    check_placement,
    check_restraint,
    first_solver,
    multipole_loads,
    solved_loads,
    undisturbed_loads,
)
from mudline.studies.reporting import warn_if_tolerance_missed, warn_of_ignored_keys
from mudline.studies.sections import solver_on_drawn_mesh, warn_if_coarse
from mudline.studies.wave_on_bed import WaveOnBed


def run(case: Case, measurements: Measurements) -> Outcome:
    setting = WaveOnBed(case, measurements)
    outcome = setting.outcome
    if case.mesh and measurements.mesh:
        first = solver_on_drawn_mesh(setting, case.mesh, measurements.mesh)
        pipe = first.pipe
        check_restraint(setting, pipe)
    else:
        pipe = BuriedPipe.from_table(case.pipe)
        check_placement(setting, pipe)
        first = first_solver(setting, pipe)
    warn_of_ignored_keys(outcome, setting.keys_used | pipe_keys_used(setting))
    response = solved_loads(setting, first)
    if case.mesh:
        warn_if_coarse(setting, response.solver)
    for quantity, transfer, error in zip(QUANTITIES, response.transfer, response.error, strict=True):
        setting.add(quantity, transfer, error)
    warn_if_tolerance_missed(outcome, [quantity.name for quantity in QUANTITIES], response.excess)
    with_multipoles = has_multipoles(setting.bed) and setting.ground.plain and _add_multipoles(setting, pipe)
    for quantity, transfer in zip(QUANTITIES[:2], undisturbed_loads(setting, pipe), strict=True):
        setting.add_closed_form(replace(quantity, name=f"undisturbed_{quantity.name}"), transfer)
    setting.add_method(response.solver.mesh.cell_count, response.solver.space.order, response.sampling)
    outcome.assumptions += pipe_assumptions(setting, pipe)
    add_liquefaction_if_given(setting, pipe)
    exhibits = PipeExhibits(setting, response, with_multipoles)
    outcome.figures, outcome.scenes, outcome.mesh = exhibits.figures, exhibits.scenes, exhibits.mesh
    outcome.sample = exhibits.sample
    return outcome


def pipe_keys_used(setting: WaveOnBed) -> set[str]:
    shape = {"mesh"} if setting.case.mesh else {"pipe.diameter", "pipe.cover", "pipe.coating.thickness", "trench"}
    return shape | ({"pipe.restraint"} if setting.bed.deforms else set())


def pipe_assumptions(setting: WaveOnBed, pipe: BuriedPipe) -> list[str]:
    assumptions = ["The pipe is rigid and impermeable. Its forces are those of the pore pressure on one metre of it."]
    if setting.bed.deforms:
        moves = "moves with it, so that the wave puts no net force or moment on it" if pipe.free else "is held still"
        assumptions.append(f"The pipe is bonded to the soil, and {moves}.")
    if not setting.ground.plain:
        assumptions.append("The undisturbed forces are those of the level layers, with no trench, berm or other soil.")
    if setting.standing:
        assumptions.append(
            "The wave stands. The horizontal force is that of a pipe under a node; all else, under an antinode."
        )
    return assumptions


def _add_multipoles(setting: WaveOnBed, pipe: BuriedPipe) -> bool:
    try:
        transfers = multipole_loads(setting, pipe, POLES)
    except ConvergenceError as error:
        setting.outcome.warnings.append(f"{error} The cover is too thin for it, so it is left out.")
        return False
    for quantity, transfer in zip(QUANTITIES, transfers, strict=True):
        setting.add_closed_form(quantity, transfer)
    return True
