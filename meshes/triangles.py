"""Fill the space between any lines with curved triangles, by Delaunay's rule. Places are complex, x + iz."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
import scipy

from mudline.meshes.cells import handedness
from mudline.meshes.drawn.cell_mesh import CellMesh, as_biquadratic
from mudline.meshes.unit_square import SIDE_ENDS
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError
from mudline.model.pipe.pipe import BuriedPipe

Sizes = Callable[[Array], Array]  # of the cells wanted at some places
Inside = Callable[
    ["Chain", Array], Array
]  # flags the places that are to be meshed, given the lines as they are now cut
SMALLEST = 3e-6  # of the width: Qhull cannot tell closer points apart
_CLEAR_OF_OUTLINE = 0.6  # of an edge's length, from its middle
_MOST_ROUNDS, _MOST_PIECES = 30, 20_000
_ARC = 0.25  # radians in one piece of the wall, whose parabola then leaves the circle by 1e-5 of its radius
_TURNS = np.array([[0, 1], [1, 2], [2, 0]])


@dataclass(frozen=True)
class Chain:
    """A set of parabolic pieces, which in an outline are end to end. Places are complex, x + iz."""

    places: Array  # [piece, (start, middle, end)]
    names: Array

    @classmethod
    def straight(cls, corners: list[complex], name: str) -> Self:
        pieces = [(start, (start + end) / 2, end) for start, end in pairwise(corners) if start != end]
        return cls(np.array(pieces, complex).reshape(-1, 3), np.full(len(pieces), name, "U6"))

    @classmethod
    def over_pipe(cls, pipe: BuriedPipe, start: complex, end: complex) -> Self:
        first, last = (math.atan2(place.real, place.imag - pipe.centre) for place in (start, end))
        angles = np.linspace(first, last, 2 * math.ceil((last - first) / _ARC) + 1)
        places = 1j * pipe.centre + 1j * pipe.radius * np.exp(-1j * angles)
        places[[0, -1]] = start, end
        pieces = np.column_stack([places[:-1:2], places[1::2], places[2::2]])
        return cls(pieces, np.full(len(pieces), "pipe", "U6"))

    def __add__(self, other: "Chain") -> "Chain":
        return Chain(np.vstack([self.places, other.places]), np.concatenate([self.names, other.names]))

    @property
    def start(self) -> complex:
        return complex(self.places[0, 0])

    @property
    def end(self) -> complex:
        return complex(self.places[-1, -1])

    @property
    def lengths(self) -> Array:
        return np.asarray(np.abs(self.places[:, 2] - self.places[:, 0]))

    def split(self, flagged: Array, corners: Array) -> "Chain":
        """Cut the flagged pieces at a power of two from a corner, so that both arms of a wedge are cut alike."""
        start, middle, end = self.places.T
        from_start, from_end = np.isin(start, corners), np.isin(end, corners)
        near = 2 ** np.round(np.log2(self.lengths / 2)) / self.lengths
        share = np.select([from_start & ~from_end, from_end & ~from_start], [near, 1 - near], 0.5)

        def at(along: Array) -> Array:
            return np.asarray(start + (end - start) * along + 2 * (2 * middle - start - end) * along * (1 - along))

        first = np.column_stack([start, at(share / 2), at(share)])
        second = np.column_stack([at(share), at((1 + share) / 2), end])
        both = np.stack([np.where(flagged[:, None], first, self.places), second], axis=1)
        kept = np.column_stack([np.ones_like(flagged), flagged])
        return Chain(both[kept], np.repeat(self.names, 1 + flagged))


def graded_from(places: Array, sizes: Array, largest: float, growth: float = 1.0) -> Sizes:
    """Return sizes that grow away from those at these places, by `growth` for each unit of distance."""
    tree, neighbours = scipy.spatial.KDTree(as_pairs(places)), np.arange(min(len(places), 40)) + 1

    def wanted(where: Array) -> Array:
        distance, source = tree.query(as_pairs(where), neighbours)
        return np.asarray(np.minimum(np.min(sizes[source] + growth * distance, axis=1), largest))

    return wanted


def filled(lines: Chain, sizes: Sizes, largest: float, inside: Inside) -> tuple[CellMesh, Array]:
    """Return a mesh that has every line among its edges, under that line's name, and flags [side, cell] on those."""
    corners = lines.places[:, ::2].ravel()
    while (long := lines.lengths > 1.5 * sizes(lines.places[:, 1])).any():
        lines = lines.split(long, corners)
    inner = _inner_points(lines, sizes, largest)
    inner = inner[inside(lines, inner)]

    for _ in range(_MOST_ROUNDS):
        mesh, piece_of_side = _triangulated(lines, inner, inside)
        missing = ~np.isin(np.arange(len(lines.names)), piece_of_side)
        folded = np.isin(np.arange(len(lines.names)), piece_of_side[:, handedness(mesh) == 0])
        if not (missing | folded).any():
            return mesh, piece_of_side >= 0
        if len((lines := lines.split(missing | folded, corners)).names) > _MOST_PIECES:
            break
    place = lines.places[lines.lengths.argmin(), 1]
    raise ConvergenceError(
        f"The section cannot be meshed near x = {place.real:.4g} m, z = {place.imag:.4g} m, where it has a very narrow "
        "gap or an outline that crosses itself. Open that gap up, or close it."
    )


def _inner_points(lines: Chain, sizes: Sizes, largest: float) -> Array:
    """Return the centres of squares, each quartered until it is small enough."""
    corners = lines.places.ravel()
    x, z = (
        np.arange(each.min() + largest / 2, each.max() + largest / 2, largest) for each in (corners.real, corners.imag)
    )
    centres, side, kept = (x[:, None] + 1j * z).ravel(), largest, []
    while len(centres):
        too_large = side > 1.3 * sizes(centres)
        kept.append(centres[~too_large])
        centres = (centres[too_large, None] + side / 4 * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])).ravel()
        side /= 2
    return np.concatenate(kept)


def _triangulated(lines: Chain, inner: Array, inside: Inside) -> tuple[CellMesh, Array]:
    """Return the mesh, and for each [side, cell] the piece of the lines that it is, or −1."""
    tree, middles = scipy.spatial.KDTree(as_pairs(inner)), as_pairs(lines.places[:, 1])
    crowding = [point for near in tree.query_ball_point(middles, _CLEAR_OF_OUTLINE * lines.lengths) for point in near]
    on_lines, ends = np.unique(lines.places[:, ::2], return_inverse=True)
    places = np.concatenate([on_lines, np.delete(inner, crowding)])
    triangles = scipy.spatial.Delaunay(as_pairs(places - places.mean())).simplices
    a, b, c = places[triangles].T
    has_area = np.abs(((b - a).conj() * (c - a)).imag) > 1e-9 * np.abs(b - a) * np.abs(c - a)
    triangles = triangles[has_area & inside(lines, (a + b + c) / 3)]

    piece_by_ends = {frozenset(pair): piece for piece, pair in enumerate(ends.reshape(-1, 2).tolist())}
    piece_between = np.vectorize(lambda one, other: piece_by_ends.get(frozenset((one, other)), -1))
    starts, stops = triangles.T[_TURNS.T]
    piece = piece_between(starts, stops)
    midsides = np.where(piece >= 0, lines.places[piece, 1], (places[starts] + places[stops]) / 2)
    numbers = len(places) + np.arange(midsides.size).reshape(midsides.shape)
    mesh = CellMesh(*as_biquadratic(as_pairs(np.append(places, midsides)).T, np.hstack([triangles, numbers.T])))
    piece_of_side = piece_between(*mesh.original[SIDE_ENDS])
    mesh.boundary = np.where(piece_of_side >= 0, lines.names[piece_of_side], "")
    return mesh, piece_of_side


def as_pairs(places: Array) -> Array:
    return np.column_stack([places.real, places.imag])
