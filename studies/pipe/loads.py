"""The pore pressure's loads on a buried pipe under a whole sea, by finite elements and in closed form."""

from dataclasses import replace
from functools import partial

import numpy as np

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.analytic.pipe.multipoles import PipeMultipoles, has_multipoles
from mudline.analytic.pipe.wall_loads import undisturbed_forces
from mudline.analytic.waves.irregular import SpectralSea
from mudline.analytic.waves.sea import Sea
from mudline.fem.pipe.parts import FORCES, GAUGES, Load
from mudline.fem.pipe.solver import PipeSolver
from mudline.fem.pipe.wall import POLES
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError
from mudline.model.outcome.outcome import Headline, Notes, Remark, Solved
from mudline.model.pipe.pipe import BuriedPipe
from mudline.studies.bed.gauges import POINT_PRESSURE, along_bed
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.reporting import tolerance_missed
from mudline.studies.sea.quantity import Quantity
from mudline.studies.sea.response import Response, solve_to_tolerance
from mudline.studies.sea.sampling import closed_form

_QUANTITIES = {
    Load.UPLIFT: Quantity("uplift"),
    Load.HORIZONTAL_FORCE: Quantity("horizontal_force", signed=False),
    Load.CROWN_PRESSURE: Quantity("crown_pressure"),
    Load.INVERT_PRESSURE: Quantity("invert_pressure"),
}
# Harmonics at which the mesh's error is estimated. That adds half to a solve, and varies slowly with the frequency.
_ESTIMATED, _ESTIMATED_IN_SPECTRUM = 8, 4
_FAINTEST = 1e-150  # of the bed pressure over a metre: a force below this has underflowed


def solved_loads(setting: WaveOnBed, first: PipeSolver, care: float = 1.0) -> Response[PipeSolver]:
    """To `care` times the case's tolerance."""
    estimated = _ESTIMATED_IN_SPECTRUM if isinstance(setting.sea, SpectralSea) else _ESTIMATED
    return solve_to_tolerance(setting.sea, first, partial(_scales, setting.sea), care * setting.tolerance, estimated)


def undisturbed_loads(setting: WaveOnBed, pipe: BuriedPipe) -> Array:
    """Transfers of the uplift and the horizontal force, if the pipe did not disturb the field."""

    def respond(wavenumber: float, frequency: float) -> Array:
        return undisturbed_forces(UndisturbedField(setting.bed, wavenumber, frequency), pipe.radius, max(pipe.cover, 0))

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
    names, excess = [each.name for each in _QUANTITIES.values()], response.excess[: len(Load)]
    if response.solver.gauges.size:
        notes += POINT_PRESSURE.solved(setting.sea, at_gauges(setting, response), response.error[GAUGES])
        names, excess = [*names, POINT_PRESSURE.name], np.append(excess, response.excess[GAUGES].max())
    return notes + tolerance_missed(setting.case, names, excess)


def at_gauges(setting: WaveOnBed, response: Response[PipeSolver]) -> Array:
    return np.asarray(response.transfer[GAUGES] * along_bed(setting.sea, response.solver.gauges[0]))


def undisturbed_results(setting: WaveOnBed, response: Response[PipeSolver]) -> Notes:
    """Only a pipe that lies under the original bed has them."""
    pipe, sea = response.solver.pipe, setting.sea
    if pipe.stands_above(0):
        return []
    forces, notes = undisturbed_loads(setting, pipe), Notes()
    if undisturbed := float(sea.highest(forces[Load.UPLIFT])):
        uplift, error = sea.highest(response.transfer[Load.UPLIFT]), sea.bounds(response.error[Load.UPLIFT])["max"]
        notes.append(Solved("uplift_ratio", uplift / undisturbed, error / undisturbed))
    for load, transfer in zip(Load, forces, strict=False):
        quantity = _QUANTITIES[load]
        notes += replace(quantity, name=f"undisturbed_{quantity.name}").closed_form(setting.sea, transfer)
    return notes


def uplift_in_words(notes: Notes) -> Headline:
    """From the results among these notes."""
    found = {note.key: float(note.value) for note in notes if isinstance(note, Solved) and np.ndim(note.value) == 0}
    text = f"The water lifts the pipe with up to {found['uplift_max']:.4g} N/m"
    if "uplift_ratio" in found:
        undisturbed = found["uplift_max"] / found["uplift_ratio"]
        text += f", {found['uplift_ratio']:.3g} times the undisturbed uplift of {undisturbed:.4g} N/m"
    return Headline(f"{text}. Whether the pipe stays down is not checked here: that is the burial analysis.")


def multipole_results(setting: WaveOnBed, pipe: BuriedPipe) -> tuple[bool, Notes]:
    """Whether the case has this closed form, and its values."""
    if not (has_multipoles(setting.bed) and setting.ground.plain):
        return False, []
    try:
        transfers = multipole_loads(setting, pipe, POLES)
    except ConvergenceError as error:
        return False, [Remark(f"{error} The cover is too thin for it, so it is left out.")]
    return True, [note for load, each in _QUANTITIES.items() for note in each.closed_form(setting.sea, transfers[load])]


def _scales(sea: Sea, transfer: Array) -> Array:
    """What the tolerance is relative to: the larger force for both forces, and the bed pressure for the rest."""
    scales = np.full(len(transfer), sea.pressure_scale)
    scales[FORCES] = max(sea.reach(transfer[FORCES]).max(), _FAINTEST * sea.pressure_scale)
    return scales
