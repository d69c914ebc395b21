"""The half section x ≥ 0 round a buried pipe.

A ring of curved patches fills a box round the pipe, and rows of rectangles, one for each layer, fill the rest.
An interface that meets the pipe's side runs through the ring as a spoke. One that meets it near the crown or the
invert would be almost tangent to a spoke, so it bounds the box instead, and the rows beyond follow the wall.

A trench's floor is one more level, and its wall one more line between columns. Where it is narrow, it shapes the box.
Its backfill is the region after the layers.
"""

import math
from itertools import pairwise

import numpy as np

from mudline.meshes.grading import graded
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.patches import SIDE_CORNERS, STRAIGHT, Patch, Point, arc
from mudline.meshes.resolution import GROWTH, Resolution, floor_level
from mudline.model.arrays import Array
from mudline.model.pipe import BuriedPipe
from mudline.model.section import Trench

_BOX = 2.0  # half-width of the box, in radii
_TOUCHING = 1e-6  # an interface this close to crown or invert, in radii, is moved onto it
_LONGEST_ARC = math.pi / 4


def pipe_section(pipe: BuriedPipe, levels: Array, trench: Trench | None, resolution: Resolution) -> PatchMesh:
    """Mesh the layers between `levels`. Boundaries are seabed, base, pipe, axis, and sides (the artificial ones)."""
    return _Section(pipe.radius, pipe.cover, levels, trench, resolution).mesh()


class _Section:
    def __init__(
        self, radius: float, cover: float, levels: Array, trench: Trench | None, resolution: Resolution
    ) -> None:
        self.radius, self.centre, self.resolution = radius, -cover - radius, resolution
        self.box = _BOX * radius
        self.poles = {1: -cover, -1: self.centre - radius}  # z of crown and invert
        if cover < _TOUCHING * radius:
            self.poles[1] = 0.0
        # The field is singular where an interface meets the wall, and more so where it only touches.
        self.corner = 5 * radius * resolution.tolerance**0.6
        self.cusp = self.corner / 10
        self.rock = float(levels[-1])
        self.floor = floor_level(levels, self.centre, resolution.extent)
        self.levels = [*(self._snapped(float(z)) for z in levels[:-1] if z > self.floor), self.floor]
        self.interfaces, self.trench, self.trench_floor = self.levels[1:-1], trench, 0.0
        if trench:
            floor = self._snapped(-trench.depth)
            self.trench_floor = next((z for z in self.levels if abs(z - floor) < _TOUCHING * radius), floor)
            self.levels = sorted({*self.levels, self.trench_floor}, reverse=True)
        self.beyond = {up: self._levels_beyond_box(up) for up in (1, -1)}
        self.corners = self._box_corners()
        self.patches: list[Patch] = []
        self.cuts: list[Array] = []
        # Cells against the trench's wall hold its boundary layers and its corners.
        self.at_trench = min(*resolution.skins, 2 * radius) if trench else math.inf
        self.far_column = self._axis(
            resolution.extent - self._outer_x(0), min(self.at_trench, (GROWTH - 1) * self.box), math.inf
        )
        self.trench_column = self._axis(
            max(self._outer_x(0) - self._box_x(0), radius), (GROWTH - 1) * self.box, self.at_trench
        )

    def mesh(self) -> PatchMesh:
        beyond, top, bottom = self.beyond, self.beyond[1][0], self.beyond[-1][0]
        crossing = [z for z in self.levels if bottom < z < top]
        spoke = math.hypot(self.box, max(top - self.centre, self.centre - bottom)) - self.radius
        at_wall = min(self._skin(z) for z in (self.centre, *self.poles.values(), *crossing))
        at_box = min(self._size_at(z, z + (self.centre - z) * 1e-5, corners=False) for z in (top, bottom))
        if self._box_x(bottom) == self._outer_x(bottom):
            at_box = min(at_box, self.at_trench)
        spokes = self._axis(spoke, min(at_wall, self.corner if crossing else (GROWTH - 1) * self.radius), at_box)
        shoulders = {up: self._shoulder(up, beyond[up][0], crossing) for up in (1, -1)}
        for up in (1, -1):
            self._add_cap(up, beyond[up], shoulders[up], spokes)
        stations = [(top, shoulders[1]), *((z, self._wall_at(z)) for z in crossing), (bottom, shoulders[-1])]
        for (upper, start), (lower, end) in pairwise(self._with_narrowest_spoke(stations)):
            widest = (upper - lower) * _LONGEST_ARC / (self._angle(end) - self._angle(start))
            row = self._row(upper, lower, widest)
            self._add(
                (start, end, (self._box_x(lower), lower), (self._box_x(upper), upper)), (row, spokes), on_wall=True
            )
            self._add_outside_box(upper, lower, row)
        return PatchMesh(self.patches, self.cuts)

    def _outer_x(self, z: float) -> float:
        """Where the far column starts: on the trench's wall, or else on the box."""
        return self.trench.half_width(z if z > self.trench_floor else -math.inf) if self.trench else self.box

    def _box_corners(self) -> dict[int, Point]:
        """The box's outer corners. It stays in the trench, and leans with the wall if it must to clear the pipe."""
        top, bottom = self.beyond[1][0], self.beyond[-1][0]
        foot, widest = (min(self.box, self._outer_x(bottom)), bottom), self._outer_x(top)
        needed = min(0.7 * self._clearance(foot, (widest, top))[0], 0.5 * self.radius)
        widths = np.linspace(min(self.box, widest), widest, 40).tolist()
        return {
            1: next(((x, top) for x in widths if self._clearance(foot, (x, top))[0] >= needed), (widest, top)),
            -1: foot,
        }

    def _clearance(self, start: Point, end: Point) -> tuple[float, Point]:
        """From the pipe to a segment, and the segment's nearest point."""
        a, run = np.array(start), np.subtract(end, start)
        x, z = a + np.clip(np.subtract((0, self.centre), a) @ run / (run @ run), 0, 1) * run
        return math.hypot(x, z - self.centre) - self.radius, (x, z)

    def _box_x(self, z: float) -> float:
        x = float(np.interp(z, *np.transpose([self.corners[-1], self.corners[1]])[::-1]))
        return x if x < self._outer_x(z) - _TOUCHING * self.radius else self._outer_x(z)

    def _with_narrowest_spoke(self, stations: list[tuple[float, Point]]) -> list[tuple[float, Point]]:
        """Where the box passes close by, a spoke across the gap keeps the others from leaning into the pipe."""
        gap, nearest = self._clearance(self.corners[-1], self.corners[1])
        angle = self._angle(nearest)
        for index, ((upper, start), (lower, end)) in enumerate(pairwise(stations), 1):
            if (
                gap < 0.9 * self.radius
                and lower < nearest[1] < upper
                and self._angle(start) + 0.01 < angle < self._angle(end) - 0.01
            ):
                return [*stations[:index], (float(nearest[1]), self._wall_by_angle(angle)), *stations[index:]]
        return stations

    def _add_outside_box(self, start: float, end: float, row: int) -> None:
        lines = [[self._box_x(z), self._outer_x(z), self.resolution.extent] for z in (start, end)]
        for (a, b), (d, c), column in zip(*map(pairwise, lines), (self.trench_column, self.far_column), strict=True):
            if (a, d) != (b, c):
                self._add(
                    ((a, start), (b, start), (c, end), (d, end)), (column, row), outside=column == self.far_column
                )

    def _add_cap(self, up: int, levels: list[float], shoulder: Point, spokes: int) -> None:
        """The ring's top or bottom patch, and the rows from there to the bed or the floor."""
        wall = [self._wall_at(z) for z in levels]
        edge = self._box_x(levels[0])
        xs = sorted({0.0, edge, *(x for x, _ in wall)})
        gap = min(abs(z - self.poles[up]) for z in self.levels)
        neck = 2 * math.sqrt(2 * self.radius * gap) or self.cusp  # the width of a thin gap over the pole
        sizes = {0.0: neck, edge: self.at_trench if edge == self._outer_x(levels[0]) else math.inf} | {
            x: self._size_at(z, z) for x, z in wall if x > 0
        }
        widest = edge * _LONGEST_ARC / abs(self._angle(shoulder) - self._angle(wall[0]))
        growth = GROWTH if gap > 0.01 * self.radius else math.sqrt(GROWTH)  # a gap opens as the square of x
        columns = [self._axis(b - a, sizes[a], sizes[b], widest, growth) for a, b in pairwise(xs)]
        ring = (wall[0], shoulder, (edge, levels[0]), (wall[0][0], levels[0]))
        self._add(ring, (columns[-1], spokes), on_wall=True)
        for (inner, outer), (start, end) in zip(pairwise(levels), pairwise(wall), strict=True):
            row = self._row(inner, outer)
            near, far = ([*xs[:-1], self._box_x(z)] for z in (inner, outer))
            for (a, b), (d, c), column in zip(pairwise(near), pairwise(far), columns, strict=True):
                if a >= start[0]:
                    self._add(((a, inner), (b, inner), (c, outer), (d, outer)), (column, row))
                elif a >= end[0]:
                    self._add((end, start, (c, outer), (d, outer)), (column, row), on_wall=True)
            self._add_outside_box(inner, outer, row)

    def _levels_beyond_box(self, up: int) -> list[float]:
        """The box's top or bottom, then the levels beyond it, in order."""
        levels = [z for z in self.levels[::-up] if up * (z - self.centre) > self.radius * math.sqrt(0.5)]
        near = abs(levels[0] - self.centre) < 1.75 * self.box
        return levels if near else [self.centre + up * self.box, *levels]

    def _shoulder(self, up: int, level: float, crossing: list[float]) -> Point:
        """The point of the wall from which a spoke runs to the box's corner."""
        angle = math.atan2(self._box_x(level), level - self.centre)
        if crossing:
            start, end = (self._angle(self._wall_at(z)) for z in (level, crossing[0 if up == 1 else -1]))
            angle = up * min(up * angle, up * (start + 0.6 * (end - start)))
        return self._wall_by_angle(angle)

    def _wall_by_angle(self, angle: float) -> Point:
        return self.radius * math.sin(angle), self.centre + self.radius * math.cos(angle)

    def _wall_at(self, z: float) -> Point:
        """The point of the wall nearest to a level."""
        z = min(max(z, self.poles[-1]), self.poles[1])
        return math.sqrt((self.poles[1] - z) * (z - self.poles[-1])), z

    def _angle(self, point: Point) -> float:
        return math.atan2(point[0], point[1] - self.centre)

    def _snapped(self, z: float) -> float:
        return next((pole for pole in self.poles.values() if abs(z - pole) < _TOUCHING * self.radius), z)

    def _layer(self, z: float) -> int:
        return sum(level > z for level in self.interfaces)

    def _skin(self, z: float) -> float:
        native = self.resolution.skins[self._layer(z)]
        return min(native, self.resolution.skins[-1]) if z > self.trench_floor and self.trench else native

    def _size_at(self, level: float, inside: float, corners: bool = True) -> float:
        """The size of the cells against a level, in the layer that holds `inside`."""
        distance = max(abs(level - self.centre), self.radius)
        size = (GROWTH - 1) * max(distance, self.box)
        if level not in self.levels or level == self.floor != self.rock:
            return size
        if corners and self.poles[-1] <= level <= self.poles[1]:
            size = self.cusp if level in self.poles.values() else self.corner
        # The scattered field fades with distance, and so does the harm of missing its boundary layer.
        harmless = 10 * distance * self.resolution.tolerance * (distance / self.radius) ** 2
        return min(size, max(self._skin(inside), 0 if self.resolution.every_skin else harmless))

    def _row(self, start: float, end: float, largest: float = math.inf) -> int:
        first, last = (self._size_at(z, (start + end) / 2) for z in (start, end))
        return self._axis(abs(end - start), first, last, largest)

    def _axis(self, length: float, first: float, last: float, largest: float = math.inf, growth: float = GROWTH) -> int:
        self.cuts.append(graded(length, first, last, growth, largest))
        return len(self.cuts) - 1

    def _add(
        self,
        corners: tuple[Point, Point, Point, Point],
        axes: tuple[int, int],
        on_wall: bool = False,
        outside: bool = False,
    ) -> None:
        names = [self._boundary(corners[a], corners[b]) for a, b in SIDE_CORNERS]
        bulge = STRAIGHT
        if on_wall:
            names[0], bulge = "pipe", arc(self.radius, self._angle(corners[0]), self._angle(corners[1]))
        z = sum(z for _, z in corners) / 4
        backfill = self.trench and z > self.trench_floor and not outside
        region = len(self.resolution.skins) - 1 if backfill else self._layer(z)
        self.patches.append(Patch(corners, axes, region, tuple(names), bulge))

    def _boundary(self, start: Point, end: Point) -> str:
        if start == end:
            return ""
        if start[0] == end[0]:
            return {0.0: "axis", self.resolution.extent: "sides"}.get(start[0], "")
        if start[1] == end[1]:
            return {0.0: "seabed", self.floor: "base" if self.floor == self.rock else "sides"}.get(start[1], "")
        return ""
