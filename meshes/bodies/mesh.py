"""Mesh a section's soil and its water with curved cells, graded to its corners and its boundary layers."""

import math

import numpy as np

from mudline.meshes.bodies.boundary_layers import sliced
from mudline.meshes.bodies.layout import WATER, SectionLayout
from mudline.meshes.cells import handedness
from mudline.meshes.drawn.cell_mesh import CellMesh
from mudline.meshes.grading import Resolution
from mudline.meshes.triangles import SMALLEST, Chain, Sizes, filled, graded_from
from mudline.meshes.water import DEPTHS_BEYOND
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError
from mudline.model.outcome.sketch import Window
from mudline.model.section.shapes import Polygon

_ARC = np.pi / 8  # in one piece of a circle, whose parabola then leaves it by 5e-5 of the radius
_AT_BODYS_CORNER, _AT_SOILS_CORNER = 15, 6  # of the shortest side: times the tolerance, and times its root
_GROWTH, _GROWTH_WITH_DEPTH = 0.7, 0.8  # of the size of a cell, for each unit of distance
_SECTORS = 8  # round the section, whose errors are added in magnitude so that they cannot cancel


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
