"""Fill the water between an outline and the still surface with curved triangles, graded to the outline's corners."""

from collections.abc import Callable

import numpy as np
import scipy

from mudline.meshes.cells import handedness
from mudline.meshes.drawn.cell_mesh import CellMesh, as_biquadratic
from mudline.meshes.unit_square import SIDE_ENDS
from mudline.meshes.water.outline import Chain
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError

Sizes = Callable[[Array], Array]  # of the cells wanted at some places
_DEPTHS_BEYOND = 4  # of level bed, over which all but the travelling wave dies away to a thousandth or so
_GROWTH = 1.0  # of a cell's size, for each unit of distance
_SMALLEST = 3e-6  # of the width: Qhull cannot tell closer points apart
_CLEAR_OF_OUTLINE = 0.6  # of an edge's length, from its middle
_MOST_ROUNDS = 30
_TURNS = np.array([[0, 1], [1, 2], [2, 0]])


def water_mesh(outline: Chain, mirrored: bool, depth: float, largest: float, tolerance: float) -> CellMesh:
    """Mesh the water, with the outline's boundaries, and top, sides and axis.

    Beyond the outline the bed is at z = 0.
    """
    border = _border(outline, mirrored, depth)
    sizes = _sizes(outline, border, largest, tolerance)
    while (long := border.lengths > 1.5 * sizes(border.places[:, 1])).any():
        border = border.split(long)
    inner = _inner_points(border, sizes, largest)

    for _ in range(_MOST_ROUNDS):
        places, triangles = _triangulated(border, inner)
        mesh, piece_of_side = _curved(border, places, triangles)
        missing = ~np.isin(np.arange(len(border.names)), piece_of_side)
        folded = np.isin(np.arange(len(border.names)), piece_of_side[:, handedness(mesh) == 0])
        if not (missing | folded).any():
            return mesh
        border = border.split(missing | folded)
    raise ConvergenceError(
        "The water cannot be meshed: its outline has a very narrow gap, or crosses itself. Open it up."
    )


def _border(outline: Chain, mirrored: bool, depth: float) -> Chain:
    """Trace the whole border of the water, anticlockwise."""
    beyond = _DEPTHS_BEYOND * depth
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
    sizes = np.maximum(np.concatenate([at_corner, outline.lengths]), _SMALLEST * np.ptp(start.real))
    tree, neighbours = scipy.spatial.KDTree(_as_pairs(places)), min(len(places), 40)

    def wanted(where: Array) -> Array:
        distance, source = tree.query(_as_pairs(where), neighbours)
        return np.asarray(np.minimum(np.min(sizes[source] + _GROWTH * distance, axis=1), largest))

    return wanted


def _inner_points(border: Chain, sizes: Sizes, largest: float) -> Array:
    """Return the centres of squares, each quartered until it is small enough."""
    corners = border.places[:, 0]
    x, z = (
        np.arange(each.min() + largest / 2, each.max() + largest / 2, largest) for each in (corners.real, corners.imag)
    )
    centres, side, kept = (x[:, None] + 1j * z).ravel(), largest, []
    while len(centres):
        too_large = side > 1.3 * sizes(centres)
        kept.append(centres[~too_large])
        centres = (centres[too_large, None] + side / 4 * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])).ravel()
        side /= 2
    points = np.concatenate(kept)
    return np.asarray(points[_inside(border, points)])


def _triangulated(border: Chain, inner: Array) -> tuple[Array, Array]:
    """Triangulate the water. The border's corners come first among the places."""
    tree, middles = scipy.spatial.KDTree(_as_pairs(inner)), _as_pairs(border.places[:, 1])
    crowding = [point for near in tree.query_ball_point(middles, _CLEAR_OF_OUTLINE * border.lengths) for point in near]
    places = np.concatenate([border.places[:, 0], np.delete(inner, crowding)])
    triangles = scipy.spatial.Delaunay(_as_pairs(places)).simplices
    a, b, c = places[triangles].T
    has_area = np.abs(((b - a).conj() * (c - a)).imag) > 1e-9 * np.abs(b - a) * np.abs(c - a)
    return places, triangles[has_area & _inside(border, (a + b + c) / 3)]


def _curved(border: Chain, places: Array, triangles: Array) -> tuple[CellMesh, Array]:
    """Return the mesh, and for each [side, cell] the piece of the border that it is, or −1."""
    count = len(border.names)

    def piece_between(one: Array, other: Array) -> Array:
        low, high = np.minimum(one, other), np.maximum(one, other)
        return np.select([(high < count) & (high == low + 1), (low == 0) & (high == count - 1)], [low, high], -1)

    starts, ends = triangles.T[_TURNS.T]
    piece = piece_between(starts, ends)
    middles = np.where(piece >= 0, border.places[piece, 1], (places[starts] + places[ends]) / 2)
    numbers = len(places) + np.arange(middles.size).reshape(middles.shape)
    mesh = CellMesh(*as_biquadratic(_as_pairs(np.append(places, middles)).T, np.hstack([triangles, numbers.T])))
    piece_of_side = piece_between(*mesh.original[SIDE_ENDS])
    mesh.boundary = np.where(piece_of_side >= 0, border.names[piece_of_side], "")
    return mesh, piece_of_side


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


def _as_pairs(places: Array) -> Array:
    return np.column_stack([places.real, places.imag])
