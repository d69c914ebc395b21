"""Mandel's slab."""

import numpy as np
from scipy.optimize import brentq

from mudline.fem.bed.consolidation import LoadedBlock
from mudline.meshes.grading import graded
from mudline.model.arrays import Array
from mudline.model.bed.layers import Soil
from mudline.validation.comparison import Comparison, Row

POISSON = 0.2
SOIL = Soil(mobility=1, shear_modulus=0.375, lame_modulus=0.25)  # so that the time is the time factor
SOURCE = "Mandel's series"


def exact(time: float, x: Array) -> Array:
    """Return the pressure over the first, undrained pressure, which is half the load."""
    slope = (1 - POISSON) / (0.5 - POISSON)
    roots = np.array(
        [brentq(lambda a: np.sin(a) - slope * a * np.cos(a), n * np.pi + 0.1, (n + 0.5) * np.pi) for n in range(80)]
    )
    amounts = 2 * np.sin(roots) / (roots - np.sin(roots) * np.cos(roots)) * np.exp(-(roots**2) * time)
    pressure: Array = (np.cos(np.outer(x, roots)) - np.cos(roots)) @ amounts
    return pressure


def solved(cuts: Array, order: int, time: float, x: Array) -> Array:
    return 2 * LoadedBlock(SOIL, cuts, np.array([0.0, 1.0]), order, slab=True).pressure(time, x, np.array(-0.5))


def compare() -> Comparison:
    notes = (
        "A slab between rigid plates drains sideways. Only coupled soil makes the pressure at its centre rise at first."
    )
    found, times, centre = Comparison("Mandel's slab", notes), np.geomspace(1e-3, 3, 15), np.zeros(1)
    ours = np.array([solved(graded(1, 1, 0.02, 1.6), 6, time, centre)[0] for time in times])
    theirs = np.array([exact(time, centre)[0] for time in times])
    found.rows.append(Row("Peak pressure at the centre, over the first", ours.max(), theirs.max(), SOURCE, 1e-4))
    found.rows.append(Row("Largest error there at any time", np.abs(ours - theirs).max(), 0, SOURCE, 1e-4))
    found.plot(
        "At the centre",
        "Time factor (-)",
        times,
        {"p / p0 (-)": {"Finite elements (points)": ours, "Exact": theirs}},
        "x",
    )
    sizes, x = [1 / 4, 1 / 8, 1 / 16], np.linspace(0, 1, 201)
    errors = [np.sqrt(np.mean((solved(np.arange(0, 1.01, size), 3, 0.1, x) - exact(0.1, x)) ** 2)) for size in sizes]
    found.converges("Quadratic pressure", sizes, errors, 3, "Theory")
    return found
