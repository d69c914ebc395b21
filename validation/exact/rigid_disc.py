"""A free pier against a disc bonded to a half-space, and its far field against the level bed."""

from typing import NamedTuple

import numpy as np

from mudline.analytic import pore_pressure_ratio, wavenumber
from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.fem.core.estimate import refine
from mudline.fem.pier.bed import PierBedSolver, first_pier_section
from mudline.model import Case, Layer, Pier, Water, Wave
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.validation.comparison import Comparison, Row, near, solve

RADIUS, SHEAR, POISSON, TOLERANCE = 4.0, 2e7, 0.25, 1e-3
PIER = Pier(outer_radius=RADIUS, restraint="free")
SAND = Layer(
    thickness=np.inf,
    hydraulic_conductivity=1e-3,
    shear_modulus=SHEAR,
    poisson_ratio=POISSON,
    porosity=0.4,
    saturation=0.98,
)
CASE = Case(analysis="pier", water=Water(depth=20), wave=Wave(height=4, period=9), pier=PIER, layer=(SAND,))
_SLOW = 1e-8  # rad/s, at which the soil drains


class _Moved(NamedTuple):
    amount: float
    excess: Array


def compare() -> Comparison:
    notes = "The disc is loaded so slowly that the soil drains. The far field is that of a free pile 12 m into the bed."
    logarithm, on_half_space = np.log(3 - 4 * POISSON), SHEAR * RADIUS / (1 - 2 * POISSON)
    heave = 4 * on_half_space * logarithm
    rocking = 8 / 3 * on_half_space * RADIUS**2 * logarithm * (1 + (logarithm / (2 * np.pi)) ** 2)
    source = "The bonded disc's exact solution"
    rows = [
        Row("Stiffness in heave (N/m)", _stiffness(0, [1]), heave, source, 2 * TOLERANCE * heave),
        Row(
            "Stiffness in rocking, free to sway (N m)", _stiffness(1, [0, 1]), rocking, source, 2 * TOLERANCE * rocking
        ),
        _far_field(),
        *_seepage(),
    ]
    return Comparison("A rigid disc, and the field far from a pile", notes, rows)


def _stiffness(order: int, forces: list[float]) -> float:
    """Return the disc's stiffness against the last of these forces, in this Fourier order."""
    level = UndisturbedField(Bed.from_case(CASE), 1 / RADIUS, _SLOW)

    def moved(solver: PierBedSolver) -> _Moved:
        solution = solver.solve(order, pressure=0, slope=0, forces=forces)
        amount = abs(solution.motions[-1])
        return _Moved(amount, solution.motion_errors[-1:] / (TOLERANCE * amount))

    _, found = refine(PierBedSolver(level, PIER, first_pier_section(level, PIER, TOLERANCE)), moved)
    return 1 / found.amount


def _far_field() -> Row:
    """Compare a far pressure over that on the bed above it, since the pile's scattered wave dies away slowly."""
    case, depth = CASE.with_values({"pier.embedment": 12, "layer.1.thickness": 30}), 2.0
    points = [[-20 * RADIUS, 0, z] for z in (-depth, 0)]
    below, on_bed = solve(case, {"output.points": points}).results["point_pressure_max"]
    level = float(abs(pore_pressure_ratio(case, wavenumber(9, 20), 9, depth)))
    return Row("p / p0 2 m down, 20 radii up-wave", below / on_bed, level, "The level bed's exact field", TOLERANCE)


def _seepage() -> list[Row]:
    run = solve(CASE, {"pier.restraint": "fixed", "layer.1.thickness": 10, "solver.model": "diffusion"})
    return [
        near(f"Fixed, by diffusion: {key} ({run.units[key]})", run.results[key], run.analytic[key], "The series")
        for key in ("seepage_uplift_max", "seepage_moment_max")
    ]
