"""The `pipe` analysis: pore pressure and its forces on a buried pipe."""

from dataclasses import replace

from mudline.analytic.multipoles import has_multipoles
from mudline.fem.pipe import POLES
from mudline.model.case import Case
from mudline.model.errors import ConvergenceError
from mudline.model.measurements import Measurements
from mudline.model.outcome import Outcome
from mudline.model.pipe import BuriedPipe
from mudline.studies.exhibits.pipe import PipeExhibits
from mudline.studies.steps.drawn_section import solver_on_drawn_mesh, warn_if_coarse
from mudline.studies.steps.liquefaction import add_liquefaction_if_given
from mudline.studies.steps.pipe_loads import QUANTITIES, first_solver, multipole_loads, solved_loads, undisturbed_loads
from mudline.studies.steps.pipe_setting import check_placement, check_restraint, pipe_assumptions, pipe_keys_used
from mudline.studies.steps.reporting import warn_if_tolerance_missed, warn_of_ignored_keys
from mudline.studies.steps.wave_on_bed import WaveOnBed

FILES = ("wave.file", "mesh.file")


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
    return outcome.showing(PipeExhibits(setting, response, with_multipoles))


def _add_multipoles(setting: WaveOnBed, pipe: BuriedPipe) -> bool:
    try:
        transfers = multipole_loads(setting, pipe, POLES)
    except ConvergenceError as error:
        setting.outcome.warnings.append(f"{error} The cover is too thin for it, so it is left out.")
        return False
    for quantity, transfer in zip(QUANTITIES, transfers, strict=True):
        setting.add_closed_form(quantity, transfer)
    return True
