"""Circles and polygons in the plane of a section. A place is a complex number, x + iz."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from mudline.model.arrays import Array

Segment = tuple[complex, complex]
GRAZING = 0.01  # of a radius: a circle that is nearer to touching a line leaves a cusp, which cannot be meshed


def cross(one: Array | complex, other: Array | complex) -> Array:
    return np.asarray(np.conj(one) * other).imag


def crossing(one: Segment, other: Segment) -> complex | None:
    """Return where two segments meet, unless they are parallel."""
    (start, end), (other_start, other_end) = one, other
    turn = float(cross(end - start, other_end - other_start))
    if abs(turn) <= 1e-12 * abs(end - start) * abs(other_end - other_start):
        return None
    along, along_other = (
        float(cross(other_start - start, way)) / turn for way in (other_end - other_start, end - start)
    )
    meets = -1e-12 <= along <= 1 + 1e-12 and -1e-12 <= along_other <= 1 + 1e-12
    return start + along * (end - start) if meets else None


def nearest_on(segment: Segment, places: Array | complex) -> Array:
    start, end = segment
    return np.asarray(start + (end - start) * np.clip(np.real((np.asarray(places) - start) / (end - start)), 0, 1))


@dataclass(frozen=True)
class Circle:
    centroid: complex
    radius: float

    @property
    def extremes(self) -> Array:
        """The places that lie farthest out."""
        return np.asarray(self.centroid + self.radius * np.array([1, 1j, -1, -1j]))

    def contains(self, places: Array) -> Array:
        return np.asarray(np.abs(places - self.centroid) < self.radius)

    def distance(self, places: Array) -> Array:
        return np.asarray(np.maximum(np.abs(places - self.centroid) - self.radius, 0))

    def crossings(self, segment: Segment) -> list[complex]:
        start, end = segment
        length = abs(end - start)
        way = (end - start) / length
        centre = (self.centroid - start) / way  # along the segment, and beside it
        half_chord = np.sqrt(max(self.radius**2 - centre.imag**2, 0))
        along = (centre.real - half_chord, centre.real + half_chord) if half_chord else ()
        return [complex(start + each * way) for each in along if 0 <= each <= length]


@dataclass(frozen=True)
class Polygon:
    extremes: Array  # its corners, in order

    @property
    def edges(self) -> list[Segment]:
        return list(zip(self.extremes.tolist(), np.roll(self.extremes, -1).tolist(), strict=True))

    @property
    def centroid(self) -> complex:
        start = self.extremes - self.extremes[0]
        end = np.roll(start, -1)
        return complex(self.extremes[0] + np.sum(cross(start, end) * (start + end)) / (3 * cross(start, end).sum()))

    @property
    def is_convex(self) -> bool:
        ways = np.roll(self.extremes, -1) - self.extremes
        turns = np.angle(np.roll(ways, -1) / ways)
        return bool(turns.min() > -1e-9 or turns.max() < 1e-9)

    @property
    def crosses_itself(self) -> bool:
        """Whether two edges that are not neighbours meet, or two neighbours fold back on each other."""
        ways, edges = np.roll(self.extremes, -1) - self.extremes, self.edges
        apart = ((edges[m], edges[n]) for m, n in combinations(range(len(edges)), 2) if 1 < n - m < len(edges) - 1)
        folds = np.abs(np.angle(np.roll(ways, -1) / ways)).max() > np.pi - 1e-9
        return bool(folds) or any(crossing(*pair) is not None for pair in apart)

    def contains(self, places: Array) -> Array:
        return enclosed(self.edges, places)

    def distance(self, places: Array) -> Array:
        to_edges = np.min([np.abs(places - nearest_on(edge, places)) for edge in self.edges], axis=0)
        return np.where(self.contains(places), 0, to_edges)


Shape = Circle | Polygon


def enclosed(edges: Iterable[Segment], places: Array) -> Array:
    """Flag the places from which a ray upwards crosses an odd number of a border's edges."""
    left_to_right = np.argsort(places.real, axis=None)
    in_order = places.ravel()[left_to_right]
    x, z = in_order.real.copy(), in_order.imag
    inside = np.zeros(places.size, bool)
    for start, end in edges:
        under = slice(*np.searchsorted(x, sorted([start.real, end.real])))
        if under.stop > under.start:
            level = start.imag + (x[under] - start.real) * (end.imag - start.imag) / (end.real - start.real)
            inside[left_to_right[under]] ^= z[under] < level
    return inside.reshape(places.shape)


def gap_between(one: Shape, other: Shape) -> float:
    """Return the least distance between two shapes, which is not positive if they touch or overlap."""
    if isinstance(one, Circle):
        return float(other.distance(np.array([one.centroid]))[0]) - one.radius
    if isinstance(other, Circle):
        return gap_between(other, one)
    if any(crossing(edge, other_edge) is not None for edge in one.edges for other_edge in other.edges):
        return 0.0
    return float(min(one.distance(other.extremes).min(), other.distance(one.extremes).min()))
