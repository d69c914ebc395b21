"""Mesh the water between an outline and the still surface, graded to the outline's corners."""

import numpy as np

from mudline.meshes.drawn.cell_mesh import CellMesh
from mudline.meshes.triangles import SMALLEST, Sizes, filled, graded_from
from mudline.meshes.water.outline import Chain
from mudline.model.arrays import Array

DEPTHS_BEYOND = 4  # of level bed, over which all but the travelling wave dies away to a thousandth or so


def water_mesh(outline: Chain, mirrored: bool, depth: float, largest: float, tolerance: float) -> CellMesh:
    """Mesh the water, with the outline's boundaries, and top, sides and axis.

    Beyond the outline the bed is at z = 0.
    """
    border = _border(outline, mirrored, depth)
    border.places[:, 2] = np.roll(border.places[:, 0], -1)  # in a drawn outline the pieces meet only to rounding
    return filled(border, _sizes(outline, border, largest, tolerance), largest, _inside)[0]


def _border(outline: Chain, mirrored: bool, depth: float) -> Chain:
    """Trace the whole border of the water, anticlockwise."""
    beyond = DEPTHS_BEYOND * depth
    right = outline.end.real + beyond
    left = 0.0 if mirrored else outline.start.real - beyond
    border = outline + Chain.straight([outline.end, right], "seabed")
    border += Chain.straight([right, right + 1j * depth], "sides")
    border += Chain.straight([right + 1j * depth, left + 1j * depth], "top")
    if mirrored:
        return border + Chain.straight([1j * depth, outline.start], "axis")
    return border + Chain.straight([left + 1j * depth, left], "sides") + Chain.straight([left, outline.start], "seabed")


def _sizes(outline: Chain, border: Chain, largest: float, tolerance: float) -> Sizes:
    """Choose the size of the cells along the border.

    Where the bed turns away from the water by β, the pressure goes as r^λ with λ = π / (π + β). The error that a cell
    of size h leaves there goes as β² h^(2λ).
    """
    start, middle, end = border.places.T
    leaving, arriving = 4 * middle - 3 * start - end, 3 * end + start - 4 * middle
    turn = -np.angle(leaving / np.roll(arriving, 1))
    near = np.minimum(np.minimum(border.lengths, np.roll(border.lengths, 1)), largest)
    power = (np.pi + np.maximum(turn, 0)) / (2 * np.pi)
    at_corner = near * np.minimum(np.maximum(turn, 1e-3) ** -2 * 30 * tolerance, 1) ** power

    places = np.concatenate([start, outline.places[:, 1]])
    sizes = np.maximum(np.concatenate([at_corner, outline.lengths]), SMALLEST * np.ptp(start.real))
    return graded_from(places, sizes, largest)


def _inside(border: Chain, places: Array) -> Array:
    """Flag the places inside the border by whether a ray upwards crosses the border's chords an odd number of times."""
    left_to_right = np.argsort(places.real)
    x, z = places.real[left_to_right], places.imag[left_to_right]
    inside = np.zeros(len(places), bool)
    for start, _, end in border.places.tolist():
        under = slice(*np.searchsorted(x, sorted([start.real, end.real])))
        if under.stop > under.start:
            level = start.imag + (x[under] - start.real) * (end.imag - start.imag) / (end.real - start.real)
            inside[left_to_right[under]] ^= z[under] < level
    return inside
