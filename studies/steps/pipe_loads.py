"""The pore pressure's loads on a buried pipe under a whole sea, by finite elements and in closed form."""

import numpy as np

from mudline.analytic.layered_bed import UndisturbedField
from mudline.analytic.multipoles import PipeMultipoles
from mudline.analytic.wall_loads import undisturbed_forces
from mudline.fem.pipe import PipeSolver
from mudline.model.arrays import Array
from mudline.model.pipe import BuriedPipe
from mudline.studies.steps.frequencies import Response, closed_form, solve_to_tolerance
from mudline.studies.steps.wave_on_bed import Quantity, WaveOnBed

# In the order of `PipeSolution.values`.
QUANTITIES = (
    Quantity("uplift", "N/m"),
    Quantity("horizontal_force", "N/m", signed=False),
    Quantity("crown_pressure", "Pa"),
    Quantity("invert_pressure", "Pa"),
)
_FAINTEST = 1e-150  # of the bed pressure over a metre: a force below this has underflowed


def first_solver(setting: WaveOnBed, pipe: BuriedPipe) -> PipeSolver:
    """On a mesh of our own."""
    case, view = setting.case, setting.sea.typical_length / 2
    return PipeSolver.for_waves(
        setting.ground, pipe, setting.typical_harmonic[1], view, case.solver.tolerance, case.trench
    )


def solved_loads(setting: WaveOnBed, first: PipeSolver, care: float = 1.0) -> Response[PipeSolver]:
    """To `care` times the case's tolerance."""
    return solve_to_tolerance(
        setting.sea, first, lambda transfer: _scales(setting, transfer), care * setting.case.solver.tolerance
    )


def undisturbed_loads(setting: WaveOnBed, pipe: BuriedPipe) -> Array:
    """Transfers of the uplift and the horizontal force, if the pipe did not disturb the field."""

    def respond(wavenumber: float, frequency: float) -> Array:
        return undisturbed_forces(UndisturbedField(setting.bed, wavenumber, frequency), pipe.radius, pipe.cover)

    return closed_form(setting.sea, respond, lambda transfer: _scales(setting, transfer))


def multipole_loads(setting: WaveOnBed, pipe: BuriedPipe, angles: Array) -> Array:
    """Transfers of both forces, then of the wall pressure at each angle [deg]."""

    def respond(wavenumber: float, frequency: float) -> Array:
        series = PipeMultipoles(UndisturbedField(setting.bed, wavenumber, frequency), pipe.radius, pipe.cover)
        pressure = series.wall_pressure(angles)
        if setting.standing:
            pressure = (pressure + series.wall_pressure(180 - angles)) / 2
        return np.concatenate([series.forces(), pressure])

    return closed_form(setting.sea, respond, lambda transfer: _scales(setting, transfer))


def _scales(setting: WaveOnBed, transfer: Array) -> Array:
    """What the tolerance is relative to: the larger force for both forces, and the bed pressure for the rest."""
    scales = np.full(len(transfer), setting.sea.pressure_scale)
    scales[:2] = max(setting.sea.reach(transfer[:2]).max(), _FAINTEST * scales[0])
    return scales
