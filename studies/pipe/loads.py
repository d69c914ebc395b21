"""The pore pressure's loads on a buried pipe under a whole sea, by finite elements and in closed form."""

from dataclasses import replace
from functools import partial

import numpy as np

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.analytic.pipe.multipoles import PipeMultipoles, has_multipoles
from mudline.analytic.pipe.wall_loads import undisturbed_forces
from mudline.analytic.waves.sea import Sea
from mudline.fem.pipe.parts import FORCES, Load
from mudline.fem.pipe.solver import PipeSolver
from mudline.fem.pipe.wall import POLES
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError
from mudline.model.outcome.notes import Caution, Notes
from mudline.model.pipe.pipe import BuriedPipe
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.reporting import tolerance_missed
from mudline.studies.sea.quantity import Quantity
from mudline.studies.sea.response import Response, solve_to_tolerance
from mudline.studies.sea.sampling import closed_form

_QUANTITIES = {
    Load.UPLIFT: Quantity("uplift", "N/m"),
    Load.HORIZONTAL_FORCE: Quantity("horizontal_force", "N/m", signed=False),
    Load.CROWN_PRESSURE: Quantity("crown_pressure", "Pa"),
    Load.INVERT_PRESSURE: Quantity("invert_pressure", "Pa"),
}
_FAINTEST = 1e-150  # of the bed pressure over a metre: a force below this has underflowed


def solved_loads(setting: WaveOnBed, first: PipeSolver, care: float = 1.0) -> Response[PipeSolver]:
    """To `care` times the case's tolerance."""
    return solve_to_tolerance(setting.sea, first, partial(_scales, setting.sea), care * setting.tolerance)


def undisturbed_loads(setting: WaveOnBed, pipe: BuriedPipe) -> Array:
    """Transfers of the uplift and the horizontal force, if the pipe did not disturb the field."""

    def respond(wavenumber: float, frequency: float) -> Array:
        return undisturbed_forces(UndisturbedField(setting.bed, wavenumber, frequency), pipe.radius, pipe.cover)

    return closed_form(setting.sea, respond, partial(_scales, setting.sea))


def multipole_loads(setting: WaveOnBed, pipe: BuriedPipe, angles: Array) -> Array:
    """Transfers of both forces, then of the wall pressure at each angle [deg]."""

    def respond(wavenumber: float, frequency: float) -> Array:
        series = PipeMultipoles(UndisturbedField(setting.bed, wavenumber, frequency), pipe.radius, pipe.cover)
        pressure = series.wall_pressure(angles)
        if setting.standing:
            pressure = (pressure + series.wall_pressure(180 - angles)) / 2
        return np.concatenate([series.forces(), pressure])

    return closed_form(setting.sea, respond, partial(_scales, setting.sea))


def load_results(setting: WaveOnBed, response: Response[PipeSolver]) -> Notes:
    notes: Notes = []
    for load, quantity in _QUANTITIES.items():
        notes += quantity.solved(setting.sea, response.transfer[load], response.error[load])
    return notes + tolerance_missed(setting.case, [each.name for each in _QUANTITIES.values()], response.excess)


def undisturbed_results(setting: WaveOnBed, pipe: BuriedPipe) -> Notes:
    notes: Notes = []
    for load, transfer in zip(Load, undisturbed_loads(setting, pipe), strict=False):
        quantity = _QUANTITIES[load]
        notes += replace(quantity, name=f"undisturbed_{quantity.name}").closed_form(setting.sea, transfer)
    return notes


def multipole_results(setting: WaveOnBed, pipe: BuriedPipe) -> tuple[bool, Notes]:
    """Whether the case has this closed form, and its values."""
    if not (has_multipoles(setting.bed) and setting.ground.plain):
        return False, []
    try:
        transfers = multipole_loads(setting, pipe, POLES)
    except ConvergenceError as error:
        return False, [Caution(f"{error} The cover is too thin for it, so it is left out.")]
    return True, [note for load, each in _QUANTITIES.items() for note in each.closed_form(setting.sea, transfers[load])]


def _scales(sea: Sea, transfer: Array) -> Array:
    """What the tolerance is relative to: the larger force for both forces, and the bed pressure for the rest."""
    scales = np.full(len(transfer), sea.pressure_scale)
    scales[FORCES] = max(sea.reach(transfer[FORCES]).max(), _FAINTEST * sea.pressure_scale)
    return scales
