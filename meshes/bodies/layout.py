"""What fills each place of a section, and the lines between one thing and another. Places are complex, x + iz."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from mudline.meshes.triangles import Chain
from mudline.model.arrays import Array
from mudline.model.outcome.sketch import Window
from mudline.model.section.shapes import Circle, Polygon, Segment, Shape, crossing, nearest_on

# A soil is its number from 0, and the body with number n from 1 is `BODIES` − n.
WATER, AIR, ROCK, OUTSIDE, BODIES = -1, -2, -3, -4, -10
_DIGITS = 9  # of a metre, to which two places are one
_BESIDE = 1e-7  # m
_BARE_BED = np.array([-0.5 - 1j, 0.5])


@dataclass(frozen=True, kw_only=True)
class SectionLayout:
    levels: Array  # of the layers' faces, from the bed down
    water_depth: float
    regions: Sequence[Polygon]
    bodies: Sequence[Shape]

    @cached_property
    def bounds(self) -> Window:
        """The box round the bodies and the regions, or with none a metre of the bed."""
        places = np.concatenate([shape.extremes for shape in (*self.regions, *self.bodies)] or [_BARE_BED])
        return Window.round(places.real, places.imag)

    @property
    def is_level(self) -> bool:
        """Whether the water meets nothing but a level bed."""
        tops = [[shape.extremes.imag.max() for shape in shapes] for shapes in (self.regions, self.bodies)]
        return max(tops[0], default=0) <= 0 and max(tops[1], default=-1) < 0

    def filling(self, places: Array, box: Window) -> Array:
        x, z = places.real, places.imag
        found = np.searchsorted(-self.levels, -z) - 1
        found = np.select([z > self.water_depth, z >= 0, z < self.levels[-1]], [AIR, WATER, ROCK], found)
        for number, region in enumerate(self.regions, len(self.levels) - 1):
            found[region.contains(places)] = number
        for number, body in enumerate(self.bodies, 1):
            found[body.contains(places)] = BODIES - number
        return np.where((x < box.left) | (x > box.right) | ((z < box.bottom) & (found != ROCK)), OUTSIDE, found)

    def lines(self, box: Window, cuts: Array, arc: float, is_wanted: Callable[[Array], Array]) -> Chain:
        """Return the lines round and among what is wanted. The level ones are all cut at the same x, `cuts`.

        Each is named for what lies beyond it. A circle is in pieces of at most `arc` radians.
        """
        levels = {box.bottom, *self.levels[self.levels > box.bottom].tolist(), self.water_depth}
        across = [(complex(box.left, z), complex(box.right, z)) for z in levels]
        up = [(complex(x, box.bottom), complex(x, self.water_depth)) for x in (box.left, box.right)]
        polygons = [shape for shape in (*self.regions, *self.bodies) if isinstance(shape, Polygon)]
        segments = [*across, *up, *(edge for polygon in polygons for edge in polygon.edges)]
        circles = [shape for shape in self.bodies if isinstance(shape, Circle)]

        on_circles = [[place for each in segments for place in circle.crossings(each)] for circle in circles]
        crossings = [place for pair in combinations(segments, 2) if (place := crossing(*pair)) is not None]
        stops = [*np.ravel(segments), *crossings, *(place for each in on_circles for place in each)]
        knots = _rounded(np.array([*stops, *(complex(x, z) for x in cuts for z in levels)]))
        straight = {tuple(np.sort_complex(np.array(pair))) for each in segments for pair in _cut(each, knots)}
        pieces = [(start, (start + end) / 2, end) for start, end in sorted(straight, key=str)]
        for circle, places in zip(circles, on_circles, strict=True):
            pieces += _arcs(circle, _rounded(np.array(places or [circle.extremes[1]])), arc)
        return self._named(np.array(pieces), box, is_wanted)

    def _named(self, pieces: Array, box: Window, is_wanted: Callable[[Array], Array]) -> Chain:
        start, middle, end = pieces.T
        aside = 1j * _BESIDE * (end - start) / np.abs(end - start)
        one, other = (self.filling(middle + way * aside, box) for way in (1, -1))
        kept = (one != other) & (is_wanted(one) | is_wanted(other))
        beyond, names = np.where(is_wanted(one), other, one), {AIR: "top", ROCK: "base", OUTSIDE: "sides"}
        named = [f"body{BODIES - each}" if each < BODIES else names.get(each, "seabed") for each in beyond.tolist()]
        return Chain(pieces[kept], np.where(is_wanted(beyond), "", named).astype("U6")[kept])


def _rounded(places: Array) -> Array:
    return np.unique(np.round(places, _DIGITS) + 0.0)


def _cut(segment: Segment, knots: Array) -> list[Segment]:
    on_it = knots[np.abs(knots - nearest_on(segment, knots)) < 3 * 10.0**-_DIGITS]
    return list(pairwise(on_it[np.argsort(np.abs(on_it - segment[0]))].tolist()))


def _arcs(circle: Circle, knots: Array, arc: float) -> list[tuple[complex, complex, complex]]:
    knots = knots[np.argsort(np.angle(knots - circle.centroid))]
    angles = np.angle(knots - circle.centroid)
    pieces: list[tuple[complex, complex, complex]] = []
    for number, (first, last) in enumerate(pairwise([*angles, angles[0] + 2 * np.pi])):
        count = math.ceil((last - first) / arc - 1e-9)
        places = circle.centroid + circle.radius * np.exp(1j * np.linspace(first, last, 2 * count + 1))
        places[[0, -1]] = knots[number], knots[(number + 1) % len(knots)]
        pieces += zip(places[:-1:2], places[1::2], places[2::2], strict=True)
    return pieces
