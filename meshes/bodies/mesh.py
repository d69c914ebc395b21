"""Lay out a section's soil and water, and mesh them with curved cells, graded to its corners and boundary layers.

Places are complex, x + iz.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from mudline.meshes.bodies.boundary_layers import sliced
from mudline.meshes.cells import handedness
from mudline.meshes.drawn.cell_mesh import CellMesh
from mudline.meshes.grading import Resolution
from mudline.meshes.triangles import SMALLEST, Chain, Sizes, filled, graded_from
from mudline.meshes.water import DEPTHS_BEYOND
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError
from mudline.model.outcome.exhibits import Window
from mudline.model.section.shapes import Circle, Polygon, Segment, Shape, crossing, nearest_on

# A soil is its number from 0, and the body with number n from 1 is `BODIES` − n.
WATER, AIR, ROCK, OUTSIDE, BODIES = -1, -2, -3, -4, -10
_DIGITS = 9  # of a metre, to which two places are one
_BESIDE = 1e-7  # m
_BARE_BED = np.array([-0.5 - 1j, 0.5])
_ARC = np.pi / 8  # in one piece of a circle, whose parabola then leaves it by 5e-5 of the radius
_AT_BODYS_CORNER, _AT_SOILS_CORNER = 15, 6  # of the shortest side: times the tolerance, and times its root
_GROWTH, _GROWTH_WITH_DEPTH = 0.7, 0.8  # of the size of a cell, for each unit of distance
_SECTORS = 8  # round the section, whose errors are added in magnitude so that they cannot cancel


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


def soil_mesh(layout: SectionLayout, largest: float, resolution: Resolution) -> CellMesh:
    """Mesh the soil out to the resolution's extent from the bodies. No cell on the bed is over `largest` long."""
    bounds, reach = layout.bounds, resolution.extent
    box = Window(bounds.left - reach, bounds.right + reach, max(bounds.bottom - reach, layout.levels[-1]), 0)
    size = max(bounds.right - bounds.left, -bounds.bottom)

    def is_soil(filling: Array) -> Array:
        return np.asarray(filling >= 0)

    for arc in _ARC / np.array([1, 2, 4]):
        lines = layout.lines(box, _cuts(bounds, box, size, largest), arc, is_soil)
        graded = _sizes(layout, lines, resolution.tolerance)

        def sizes(places: Array, graded: Sizes = graded) -> Array:
            return np.asarray(np.minimum(graded(places), largest - _GROWTH_WITH_DEPTH * np.minimum(places.imag, 0)))

        coarsest = box.right - box.left
        mesh, on_lines = filled(lines, sizes, coarsest, lambda _, places: is_soil(layout.filling(places, box)))
        x, z = mesh.centres
        mesh.region = layout.filling(x + 1j * z, box)
        # Where cells may grow without limit they carry only the disturbance, which is near the bodies.
        is_near = (x > bounds.left - size / 2) & (x < bounds.right + size / 2) & (z > bounds.bottom - size / 2)
        has_layer = on_lines & ~np.isin(mesh.boundary, ["sides", "base"])
        mesh = sliced(mesh, has_layer, min(resolution.boundary_layer_thicknesses), is_near | (largest < np.inf))
        if handedness(mesh).all():
            return with_sectors(mesh, complex((bounds.left + bounds.right) / 2, (bounds.bottom + bounds.top) / 2))
    raise ConvergenceError("The section cannot be meshed, since a gap beside a circle is very narrow. Open it up.")


def water_mesh_round(layout: SectionLayout, largest: float, tolerance: float) -> CellMesh:
    bounds, reach = layout.bounds, DEPTHS_BEYOND * layout.water_depth
    box = Window(bounds.left - reach, bounds.right + reach, max(min(bounds.bottom, 0) - 1, layout.levels[-1]), 0)
    lines = layout.lines(box, np.zeros(0), _ARC, lambda filling: filling == WATER)
    graded = _sizes(layout, lines, tolerance)

    def sizes(places: Array) -> Array:
        return np.asarray(np.minimum(graded(places), largest))

    return filled(lines, sizes, largest, lambda _, places: layout.filling(places, box) == WATER)[0]


def with_sectors(mesh: CellMesh, centre: complex) -> CellMesh:
    x, z = mesh.centres
    turns = np.angle(x + 1j * z - centre) / (2 * np.pi) % 1
    mesh.strips[:] = (_SECTORS * turns).astype(int) % _SECTORS
    return mesh


def _cuts(bounds: Window, box: Window, size: float, largest: float) -> Array:
    """Return the x at which to cut all the level lines beside the bodies, so that a thin layer may have long cells."""
    distances = [min(size, largest)]
    while (farther := distances[-1] + min(2 * distances[-1], largest)) < box.right - bounds.right:
        distances.append(farther)
    return np.concatenate([bounds.left - np.array(distances[:-1]), bounds.right + np.array(distances[:-1])])


def _sizes(layout: SectionLayout, lines: Chain, tolerance: float) -> Sizes:
    """Grade from each circle's pieces, and from the corners, where the flow is singular.

    That is worst where the water meets a body, or a body's corner stands in the soil.
    """
    start, middle, end = lines.places.T
    is_curved = np.abs(2 * middle - start - end) > 1e-6 * lines.lengths
    on_wall, on_bed = np.strings.startswith(lines.names, "body"), lines.names == "seabed"
    contacts = np.intersect1d(lines.places[on_wall, ::2], lines.places[on_bed, ::2])
    places, sizes = [middle[is_curved]], [lines.lengths[is_curved]]
    at_body, at_soil = min(_AT_BODYS_CORNER * tolerance, 0.5), min(_AT_SOILS_CORNER * math.sqrt(tolerance), 0.5)
    for shapes, share in ((layout.bodies, at_body), (layout.regions, at_soil)):
        for shape in shapes:
            narrowest = min(np.ptp(shape.extremes.real), np.ptp(shape.extremes.imag))
            own = contacts[shape.distance(contacts) < 1e-3 * narrowest]
            places.append(own)
            sizes.append(np.full(len(own), at_body * narrowest))
            if isinstance(shape, Polygon):
                ways = np.roll(shape.extremes, -1) - shape.extremes
                turn = np.abs(np.angle(ways / np.roll(ways, 1))) / (np.pi / 2)  # a slight bend is hardly singular
                places.append(shape.extremes)
                sizes.append(narrowest * share ** np.minimum(2 * turn, 1))
    if not any(map(len, places)):
        places, sizes = [np.zeros(1, complex)], [np.ones(1)]
    return graded_from(
        np.concatenate(places), np.maximum(np.concatenate(sizes), SMALLEST * np.ptp(start.real)), np.inf, _GROWTH
    )
