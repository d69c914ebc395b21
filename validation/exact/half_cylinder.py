"""The water's force on a half-buried pipe, against that on half a cylinder on a rigid bed."""

import numpy as np

from mudline.analytic import wavenumber
from mudline.model import Case, Layer, Pipe, Solver, Water, Wave
from mudline.validation.comparison import Comparison, Row, solve

RADIUS, DEPTH, PERIOD, BED_PRESSURE = 0.5, 40, 60, 1e3
CASE = Case(
    analysis="pipe",
    water=Water(depth=DEPTH),
    wave=Wave(bed_pressure=BED_PRESSURE, period=PERIOD),
    pipe=Pipe(diameter=2 * RADIUS, cover=-RADIUS),
    layer=(Layer(thickness=5, hydraulic_conductivity=1e-12, shear_modulus=1e5, poisson_ratio=0.3, porosity=0.4),),
    solver=Solver(model="diffusion"),
)


def compare() -> Comparison:
    notes = "A long wave in water 80 radii deep, over soil so tight that no pressure reaches the pipe's lower half."
    found = solve(CASE).results
    # The undisturbed pressure's gradient is the water's density times its acceleration.
    on_displaced_water = float(wavenumber(PERIOD, DEPTH)) * BED_PRESSURE * np.pi * RADIUS**2 / 2
    rows = [
        Row("Inertia coefficient", found["horizontal_force_max"] / on_displaced_water, 2, "Potential flow", 2e-3),
        Row("Vertical force over p0 D", found["uplift_max"] / (2 * RADIUS * BED_PRESSURE), 1, "Uniform pressure", 1e-3),
    ]
    return Comparison("Half a cylinder on a rigid bed", notes, rows)
