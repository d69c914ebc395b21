"""The half section x ≥ 0 round a buried pipe, or of a trench with no pipe, as patches. `layout.py` has a sketch.

A ring of curved patches fills a box round the pipe, and rows of straight ones, one for each layer, fill the rest.
A trench's backfill is the region after the layers.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mudline.meshes.cells import handedness
from mudline.meshes.grading import GROWTH, Resolution, floor_level, graded
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.patches import Corners, Patch, Point, arc
from mudline.meshes.pipe.layout import DOWN, UP, CellSizes, PatchLayout, soil_mesh
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.pipe.pipe import BuriedPipe
from mudline.model.pipe.section import Trench

_FAR_GROWTH = 4.5  # outwards, where the field is smoothest
_LONGEST_ARC = math.pi / 4  # of one cell on the wall
_NARROW_GAP = 0.9  # radii between the wall and the box's side
_THIN_GAP = 0.01  # radii between a pole and a level
_SPOKES_APART = 0.01  # radians
_CAP_SHARE = 0.6  # the most that a cap takes of the wall up to the first interface, which leaves room for a patch
_INNER, _FAR = 0, 1  # the two axes in x
_GROWTH_AT_SURFACE = 1.5  # the depth of liquefaction hangs on the gradient there
_HARMLESS = 0.04  # of its distance from the axis's top: a boundary layer thinner than this is left unresolved


class _Spoke(NamedTuple):
    """A line between two patches of the ring."""

    on_wall: Point
    on_box: Point


def pipe_section(pipe: BuriedPipe, levels: Array, trench: Trench | None, resolution: Resolution) -> PatchMesh:
    """Mesh the layers between `levels`. Boundaries are seabed, base, pipe, axis, and sides (the artificial ones)."""
    return _Builder(PatchLayout(pipe, levels, trench, resolution.extent), resolution).mesh()


def is_tangled(mesh: PatchMesh) -> bool:
    """Say whether a cell folds or a patch is turned over, as can happen in a very tight trench."""
    cells_in_patch = np.bincount(mesh.patch)
    all_face_one_way = np.abs(np.bincount(mesh.patch, handedness(mesh))) == cells_in_patch
    straight = [patch.corners for patch in mesh.patches if patch.bulge is None]
    upright = all(b[0] >= a[0] and c[0] >= d[0] and a[1] != d[1] for a, b, c, d in straight)
    return not (all_face_one_way.all() and upright)


class _Builder:
    """A collector of patches, and of the axes (lists of cuts) that they share. An axis is known by its number."""

    def __init__(self, layout: PatchLayout, resolution: Resolution) -> None:
        self._layout, self._sizes = layout, CellSizes(layout, resolution)
        self._backfill = len(resolution.boundary_layer_thicknesses) - 1
        self._patches: list[Patch] = []
        self._axes: list[Array] = []

        sizes = self._sizes
        far_width = layout.extent - layout.outer_x(0)
        self._far_column = self._new_axis(
            far_width, min(sizes.at_trench_wall, sizes.beside_box), math.inf, growth=_FAR_GROWTH
        )
        trench_width = max(layout.outer_x(0) - layout.box_x(0), layout.radius)
        self._trench_column = self._new_axis(trench_width, sizes.beside_box, sizes.at_trench_wall)
        half_height = max(layout.top - layout.centre, layout.centre - layout.bottom)
        longest_spoke = math.hypot(layout.box_size, half_height) - layout.radius
        self._along_spokes = self._new_axis(longest_spoke, sizes.at_wall(), sizes.inside_box())

    def mesh(self) -> PatchMesh:
        spokes = self._spokes()
        self._add_cap(UP, spokes[0])
        self._add_cap(DOWN, spokes[-1])
        for upper, lower in pairwise(spokes):
            self._add_side(upper, lower)
        layout = self._layout
        return soil_mesh(self._patches, self._axes, layout.extent, layout.floor, layout.on_rock)

    def _spokes(self) -> list[_Spoke]:
        """List the spokes downwards: to the box's upper corner, along each interface and to its lower corner."""
        layout = self._layout
        along_interfaces = [_Spoke(layout.wall_at_level(z), (layout.box_x(z), z)) for z in layout.crossing]
        spokes = [self._spoke_to_corner(UP), *along_interfaces, self._spoke_to_corner(DOWN)]
        if layout.clearance(layout.lower_corner, layout.upper_corner) >= _NARROW_GAP * layout.radius:
            return spokes

        # Where the box passes close by, a spoke across the gap keeps the others from leaning into the pipe.
        nearest = layout.nearest_to_pipe(layout.lower_corner, layout.upper_corner)
        angle, level = layout.angle(nearest), nearest[1]
        for place, (upper, lower) in enumerate(pairwise(spokes), 1):
            between_on_box = lower.on_box[1] < level < upper.on_box[1]
            room_on_wall = min(angle - layout.angle(upper.on_wall), layout.angle(lower.on_wall) - angle)
            if between_on_box and room_on_wall > _SPOKES_APART:
                across_gap = _Spoke(layout.wall_at_angle(angle), (layout.box_x(level), level))
                return [*spokes[:place], across_gap, *spokes[place:]]
        return spokes

    def _spoke_to_corner(self, way: int) -> _Spoke:
        layout = self._layout
        level = layout.top if way == UP else layout.bottom
        corner = (layout.box_x(level), level)
        angle = layout.angle(corner)
        if layout.crossing:
            interface = layout.crossing[0] if way == UP else layout.crossing[-1]
            start, end = (layout.angle(layout.wall_at_level(z)) for z in (level, interface))
            furthest = start + _CAP_SHARE * (end - start)
            angle = min(angle, furthest) if way == UP else max(angle, furthest)
        return _Spoke(layout.wall_at_angle(angle), corner)

    def _add_side(self, upper: _Spoke, lower: _Spoke) -> None:
        """Add the ring's patch between two spokes, and the row from there outwards."""
        top, bottom = upper.on_box[1], lower.on_box[1]
        swept = self._layout.angle(lower.on_wall) - self._layout.angle(upper.on_wall)
        row = self._new_row(top, bottom, largest=(top - bottom) * _LONGEST_ARC / swept)
        self._add_on_wall((upper.on_wall, lower.on_wall, lower.on_box, upper.on_box), (row, self._along_spokes))
        self._add_outside_box(top, bottom, row)

    def _add_cap(self, way: int, spoke: _Spoke) -> None:
        """Add the ring's top or bottom patch, and the rows from there to the bed or the floor.

        Where those levels cut the pipe, each starts a column, and the rows between them follow the wall.
        """
        layout = self._layout
        levels = layout.levels_beyond(way)
        on_wall = [layout.wall_at_level(z) for z in levels]
        lefts, columns = self._cap_columns(way, on_wall, spoke)
        box_starts = (on_wall[0][0], levels[0])
        self._add_on_wall((on_wall[0], spoke.on_wall, spoke.on_box, box_starts), (columns[-1], self._along_spokes))

        for (inner, outer), (inner_wall, outer_wall) in zip(pairwise(levels), pairwise(on_wall), strict=True):
            row = self._new_row(inner, outer)
            inner_rights, outer_rights = ([*lefts[1:], layout.box_x(z)] for z in (inner, outer))
            for left, inner_right, outer_right, column in zip(lefts, inner_rights, outer_rights, columns, strict=True):
                outer_corners = (outer_right, outer), (left, outer)
                if left >= inner_wall[0]:
                    self._add(((left, inner), (inner_right, inner), *outer_corners), (column, row))
                elif left >= outer_wall[0]:  # any further left lies inside the pipe
                    self._add_on_wall((outer_wall, inner_wall, *outer_corners), (column, row))
            self._add_outside_box(inner, outer, row)

    def _cap_columns(self, way: int, on_wall: list[Point], spoke: _Spoke) -> tuple[list[float], list[int]]:
        """Return the x at which each column over or under the pipe starts, and its axis."""
        layout, sizes = self._layout, self._sizes
        edge, level = spoke.on_box
        gap = min(abs(z - layout.pole(way)) for z in layout.levels)
        width_of_gap = 2 * math.sqrt(2 * layout.radius * gap)  # over which it stays about as thin
        size_at = {
            0.0: width_of_gap or sizes.at_cusp,
            edge: sizes.at_trench_wall if layout.box_meets_trench(level) else math.inf,
        }
        size_at |= {x: sizes.against_level(z, z) for x, z in on_wall if x > 0}
        largest = edge * _LONGEST_ARC / abs(layout.angle(spoke.on_wall) - layout.angle(on_wall[0]))
        growth = GROWTH if gap > _THIN_GAP * layout.radius else math.sqrt(GROWTH)  # a gap opens as the square of x
        xs = sorted(size_at)
        columns = [self._new_axis(b - a, size_at[a], size_at[b], largest, growth) for a, b in pairwise(xs)]
        return xs[:-1], columns

    def _add_outside_box(self, start: float, end: float, row: int) -> None:
        """Add the patches between two levels: from the box to the trench's wall, and from there to the side."""
        layout = self._layout
        box_start, box_end = (layout.box_x(start), start), (layout.box_x(end), end)
        wall_start, wall_end = (layout.outer_x(start), start), (layout.outer_x(end), end)
        if (box_start, box_end) != (wall_start, wall_end):
            self._add((box_start, wall_start, wall_end, box_end), (self._trench_column, row))
        far = (wall_start, (layout.extent, start), (layout.extent, end), wall_end)
        self._add(far, (self._far_column, row))

    def _new_row(self, start: float, end: float, largest: float = math.inf) -> int:
        first, last = (self._sizes.against_level(z, towards=(start + end) / 2) for z in (start, end))
        return self._new_axis(abs(end - start), first, last, largest)

    def _new_axis(
        self, length: float, first: float, last: float, largest: float = math.inf, growth: float = GROWTH
    ) -> int:
        self._axes.append(graded(length, first, last, growth, largest))
        return len(self._axes) - 1

    def _add_on_wall(self, corners: Corners, axes: tuple[int, int]) -> None:
        """Add a patch whose first two corners are on the wall."""
        layout = self._layout
        self._add(corners, axes, arc(layout.radius, layout.angle(corners[0]), layout.angle(corners[1])))

    def _add(self, corners: Corners, axes: tuple[int, int], bulge: Array | None = None) -> None:
        """Add a patch, unless it is water."""
        layout, middle = self._layout, sum(z for _, z in corners) / 4
        is_far = self._far_column in axes
        if middle < (0 if is_far else layout.surface):
            region = self._backfill if layout.in_backfill(middle) and not is_far else layout.layer_at(middle)
            self._patches.append(Patch(corners=corners, axes=axes, region=region, bulge=bulge))


def empty_trench(levels: Array, trench: Trench, resolution: Resolution) -> PatchMesh:
    floor, boundary_layer_thicknesses = (
        floor_level(levels, -trench.depth, resolution.extent),
        resolution.boundary_layer_thicknesses,
    )
    faces = [float(z) for z in levels if z > floor]
    for z in (-trench.depth, trench.surface):
        faces += [] if np.isclose(z, [*faces, floor], rtol=1e-9, atol=0).any() else [z]
    faces = sorted([*faces, floor], reverse=True)
    width = trench.half_width(0)
    beside_trench = [
        *boundary_layer_thicknesses[: 1 + int(np.sum(levels[1:] > -trench.depth))],
        boundary_layer_thicknesses[-1],
    ]
    at_wall = min(max(min(beside_trench), _HARMLESS * trench.base_width), trench.base_width / 4)
    axes = [graded(width, math.inf, at_wall, GROWTH), graded(resolution.extent - width, at_wall, math.inf, GROWTH)]

    patches = []
    for top, bottom in pairwise(faces):
        middle = (top + bottom) / 2
        layer = int(np.sum(levels[1:] > middle))
        inner_soil = len(boundary_layer_thicknesses) - 1 if -trench.depth < middle < trench.surface else layer
        boundary_layer = min(
            boundary_layer_thicknesses[layer], boundary_layer_thicknesses[inner_soil], 2 * trench.base_width
        )
        at_top, at_bottom = (max(boundary_layer / 2, _HARMLESS * abs(z - trench.surface)) for z in (top, bottom))
        growth = _GROWTH_AT_SURFACE if np.isclose(top, trench.surface) else GROWTH
        axes.append(graded(top - bottom, at_top, math.inf if bottom == floor else at_bottom, growth))

        upper, lower = (trench.half_width(top), top), (trench.half_width(bottom), bottom)
        row, far = len(axes) - 1, (upper, (resolution.extent, top), (resolution.extent, bottom), lower)
        patches.append(Patch(corners=far, axes=(_FAR, row), region=layer))
        if middle < trench.surface:
            patches.append(
                Patch(corners=((0.0, top), upper, lower, (0.0, bottom)), axes=(_INNER, row), region=inner_soil)
            )
    return soil_mesh(patches, axes, resolution.extent, floor, on_rock=floor == levels[-1])


def points_on_axis(mesh: PatchMesh, z: Array) -> SamplePoints:
    inner = np.array([number for number, patch in enumerate(mesh.patches) if patch.corners[0][0] == 0])
    tops, bottoms = (np.array([mesh.patches[number].corners[corner][1] for number in inner]) for corner in (0, 3))
    row = np.minimum(np.searchsorted(-bottoms, -z), len(inner) - 1)
    down_patch = np.clip((tops[row] - z) / (tops - bottoms)[row], 0, 1)
    cell, local = mesh.locate(inner[row], np.array([np.zeros_like(z), down_patch]))
    return SamplePoints(x=0 * z, z=z, region=mesh.region[cell], cell=cell, local=local, mirrored=np.zeros(len(z), bool))
