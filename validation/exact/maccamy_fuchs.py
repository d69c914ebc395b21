"""The wave force on a solid pier."""

import numpy as np
from scipy.special import h1vp

from mudline.fem.pier.water import RadialSolver
from mudline.model import Case, Layer, Pier, Solver, Water, Wave
from mudline.model.pier.pier import LayeredWave
from mudline.validation.comparison import Comparison, Row, solve

PIER = Pier(outer_radius=10)
CASE = Case(
    analysis="pier",
    water=Water(depth=15),
    wave=Wave(height=0.2, length=50),
    pier=PIER,
    layer=(Layer(thickness=20),),
    solver=Solver(model="potential"),
)
SOURCE = "MacCamy and Fuchs's formula"


def compare() -> Comparison:
    found, ka = (
        Comparison("MacCamy and Fuchs", "A solid pier of radius 10 m in 15 m of water."),
        np.geomspace(0.01, 20, 13),
    )
    ours = np.array([solve(CASE, {"wave.length": 20 * np.pi / each}).results["horizontal_force_max"] for each in ka])
    exact = 4 * CASE.water.unit_weight * 0.1 * np.tanh(1.5 * ka) / ((ka / 10) ** 2 * np.abs(h1vp(1, ka)))
    found.rows += [
        Row(f"Force at ka = {ka[n]:.3g} (N)", ours[n], exact[n], SOURCE, 1e-6 * exact[n]) for n in (0, 7, 12)
    ]
    found.plot("The force", "ka (-)", ka, {"Force (N)": {"Finite elements (points)": ours, "Exact": exact}}, "xy")
    wave = LayeredWave(
        thicknesses=(15,),
        densities=(1025,),
        wavenumber=0.1,
        frequency=1,
        internal=False,
        on_interface=False,
        amplitude=1,
    )
    pushes = [RadialSolver(PIER, wave, 0.1, 2, pieces).mode(1).outside for pieces in (2, 4, 8)]
    errors = [abs(push * np.pi * h1vp(1, 1.0) / -4 - 1) for push in pushes]
    found.converges("Wall pressure on quadratic cells", [1 / 2, 1 / 4, 1 / 8], errors, 4, "Theory")
    return found
