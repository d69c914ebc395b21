"""The half section x ≥ 0 round a buried pipe.

A ring of curved patches fills a box round the pipe, and rows of rectangles, one for each layer, fill the rest.
An interface that meets the pipe's side runs through the ring as a spoke. One that meets it near the crown or the
invert would be almost tangent to a spoke, so it bounds the box instead, and the rows beyond follow the wall.
"""

import math
from itertools import pairwise

from mudline.meshes.grading import graded
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.patches import SIDE_CORNERS, STRAIGHT, Patch, Point, arc
from mudline.meshes.resolution import GROWTH, Resolution, floor_level
from mudline.model.arrays import Array
from mudline.model.pipe import BuriedPipe

_BOX = 2.0  # half-width of the box, in radii
_TOUCHING = 1e-6  # an interface this close to crown or invert, in radii, is moved onto it
_LONGEST_ARC = math.pi / 4


def pipe_section(pipe: BuriedPipe, levels: Array, resolution: Resolution) -> PatchMesh:
    """Mesh the layers between `levels`. Boundaries are seabed, base, pipe, axis, and sides (the artificial ones)."""
    return _Section(pipe.radius, pipe.cover, levels, resolution).mesh()


class _Section:
    def __init__(self, radius: float, cover: float, levels: Array, resolution: Resolution) -> None:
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
        self.patches: list[Patch] = []
        self.cuts: list[Array] = []
        self.far_column = self._axis(resolution.extent - self.box, (GROWTH - 1) * self.box, math.inf)

    def mesh(self) -> PatchMesh:
        beyond = {up: self._levels_beyond_box(up) for up in (1, -1)}
        top, bottom = beyond[1][0], beyond[-1][0]
        crossing = [z for z in self.levels if bottom < z < top]
        spoke = math.hypot(self.box, max(top - self.centre, self.centre - bottom)) - self.radius
        at_wall = min(self._skin(z) for z in (self.centre, *self.poles.values(), *crossing))
        at_box = min(self._size_at(z, z + (self.centre - z) * 1e-5, corners=False) for z in (top, bottom))
        spokes = self._axis(spoke, min(at_wall, self.corner if crossing else (GROWTH - 1) * self.radius), at_box)
        shoulders = {up: self._shoulder(up, beyond[up][0], crossing) for up in (1, -1)}
        for up in (1, -1):
            self._add_cap(up, beyond[up], shoulders[up], spokes)
        wall = [shoulders[1], *(self._wall_at(z) for z in crossing), shoulders[-1]]
        for (upper, lower), (start, end) in zip(pairwise([top, *crossing, bottom]), pairwise(wall), strict=True):
            widest = (upper - lower) * _LONGEST_ARC / (self._angle(end) - self._angle(start))
            row = self._row(upper, lower, widest)
            self._add((start, end, (self.box, lower), (self.box, upper)), (row, spokes), on_wall=True)
            self._add_rectangle(self.box, self.resolution.extent, upper, lower, (self.far_column, row))
        return PatchMesh(self.patches, self.cuts)

    def _add_cap(self, up: int, levels: list[float], shoulder: Point, spokes: int) -> None:
        """The ring's top or bottom patch, and the rows from there to the bed or the floor."""
        wall = [self._wall_at(z) for z in levels]
        xs = sorted({0.0, self.box, *(x for x, _ in wall)})
        gap = min(abs(z - self.poles[up]) for z in self.levels)
        neck = 2 * math.sqrt(2 * self.radius * gap) or self.cusp  # the width of a thin gap over the pole
        sizes = {0.0: neck, self.box: math.inf} | {x: self._size_at(z, z) for x, z in wall if x > 0}
        widest = self.box * _LONGEST_ARC / abs(self._angle(shoulder) - self._angle(wall[0]))
        growth = GROWTH if gap > 0.01 * self.radius else math.sqrt(GROWTH)  # a gap opens as the square of x
        columns = [self._axis(b - a, sizes[a], sizes[b], widest, growth) for a, b in pairwise(xs)]
        ring = (wall[0], shoulder, (self.box, levels[0]), (wall[0][0], levels[0]))
        self._add(ring, (columns[-1], spokes), on_wall=True)
        for (inner, outer), (start, end) in zip(pairwise(levels), pairwise(wall), strict=True):
            row = self._row(inner, outer)
            for (a, b), column in zip(
                pairwise([*xs, self.resolution.extent]), [*columns, self.far_column], strict=True
            ):
                if a >= start[0]:
                    self._add_rectangle(a, b, inner, outer, (column, row))
                elif a >= end[0]:
                    self._add((end, start, (b, outer), (a, outer)), (column, row), on_wall=True)

    def _levels_beyond_box(self, up: int) -> list[float]:
        """The box's top or bottom, then the levels beyond it, in order."""
        levels = [z for z in self.levels[::-up] if up * (z - self.centre) > self.radius * math.sqrt(0.5)]
        near = abs(levels[0] - self.centre) < 1.75 * self.box
        return levels if near else [self.centre + up * self.box, *levels]

    def _shoulder(self, up: int, level: float, crossing: list[float]) -> Point:
        """The point of the wall from which a spoke runs to the box's corner."""
        angle = math.atan2(self.box, level - self.centre)
        if crossing:
            start, end = (self._angle(self._wall_at(z)) for z in (level, crossing[0 if up == 1 else -1]))
            angle = up * min(up * angle, up * (start + 0.6 * (end - start)))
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
        return sum(level > z for level in self.levels[1:-1])

    def _skin(self, z: float) -> float:
        return self.resolution.skins[self._layer(z)]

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

    def _add_rectangle(self, left: float, right: float, start: float, end: float, axes: tuple[int, int]) -> None:
        self._add(((left, start), (right, start), (right, end), (left, end)), axes)

    def _add(self, corners: tuple[Point, Point, Point, Point], axes: tuple[int, int], on_wall: bool = False) -> None:
        names = [self._boundary(corners[a], corners[b]) for a, b in SIDE_CORNERS]
        bulge = STRAIGHT
        if on_wall:
            names[0], bulge = "pipe", arc(self.radius, self._angle(corners[0]), self._angle(corners[1]))
        region = self._layer(sum(z for _, z in corners) / 4)
        self.patches.append(Patch(corners, axes, region, tuple(names), bulge))

    def _boundary(self, start: Point, end: Point) -> str:
        if start == end:
            return ""
        if start[0] == end[0]:
            return {0.0: "axis", self.resolution.extent: "sides"}.get(start[0], "")
        if start[1] == end[1]:
            return {0.0: "seabed", self.floor: "base" if self.floor == self.rock else "sides"}.get(start[1], "")
        return ""
