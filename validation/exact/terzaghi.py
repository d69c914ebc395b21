"""Terzaghi's column."""

import numpy as np

from mudline.fem.bed.consolidation import LoadedBlock
from mudline.meshes.grading import graded
from mudline.model.arrays import Array
from mudline.model.bed.layers import Soil
from mudline.validation.comparison import Comparison, Row

SOIL = Soil(mobility=1, shear_modulus=0.25, lame_modulus=0.5)  # so that the time is the time factor
DEPTH = np.linspace(0, 1, 201) ** 2
SOURCE = "Terzaghi's series"


def exact(time: float) -> Array:
    rates = np.pi * (np.arange(3000) + 0.5)
    pressure: Array = np.sin(np.outer(DEPTH, rates)) @ (2 / rates * np.exp(-(rates**2) * time))
    return pressure


def solved(cuts: Array, order: int, time: float) -> Array:
    return LoadedBlock(SOIL, np.array([0.0, 1.0]), cuts, order, slab=False).pressure(time, np.array(0.5), -DEPTH)


def compare() -> Comparison:
    found = Comparison(
        "Terzaghi's column",
        "A confined column drains at the top under a sudden load, through the pipe's Biot matrices.",
    )
    curves: dict[str, Array] = {}
    for time in (1e-5, 0.01, 0.3):
        pressure = solved(graded(1, 0.002, 1, 1.6), 6, time)
        found.rows.append(
            Row(
                f"Largest error in p / load at time factor {time:g}",
                np.abs(pressure - exact(time)).max(),
                0,
                SOURCE,
                1e-4,
            )
        )
        if time == 1e-5:
            found.rows.append(Row("Largest p / load at that time: no overshoot", pressure.max(), 1, SOURCE, 1e-4))
        curves |= {f"T = {time:g}": pressure, f"Exact, T = {time:g} (dashed)": exact(time)}
    found.plot("Isochrones", "Depth over height (-)", DEPTH, {"p / load (-)": curves})
    sizes = [1 / 4, 1 / 8, 1 / 16]
    errors = [np.sqrt(np.mean((solved(np.arange(0, 1.01, size), 3, 0.1) - exact(0.1)) ** 2)) for size in sizes]
    found.converges("Quadratic pressure", sizes, errors, 3, "Theory")
    return found
