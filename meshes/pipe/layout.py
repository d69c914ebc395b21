"""Where the patches round a buried pipe lie, and how large their first cells may be."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mudline.meshes.grading import GROWTH, Resolution, floor_level
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.patches import Patch, Point
from mudline.meshes.unit_square import SIDE_CORNERS, T_IS_0
from mudline.model.arrays import Array
from mudline.model.pipe.pipe import TOUCHING, BuriedPipe
from mudline.model.pipe.section import Trench

UP, DOWN = 1, -1
# Lengths are in radii.
_BOX = 2.0  # the half-width and half-height of a box that nothing constrains
_NEAR_POLE = math.sqrt(0.5)  # a level further than this from the centre meets the wall within 45° of a pole, if at all
_BOX_STRETCHES_TO = 1.75 * _BOX  # to meet a level, which saves a thin row between the two
_AMPLE_CLEARANCE = 0.5  # between the pipe and the box's side
_CLEARANCE_KEPT = 0.7  # of the most that a narrow trench allows
_WIDTHS_TRIED = 40
# The field is singular where an interface meets the wall. The error there goes about as the cell's size to the 5/3.
_CORNER_CELL, _CORNER_POWER = 5, 0.6  # radii, and the power of the tolerance
_EXPOSED_POWER = 0.7
_CUSP_SMALLER = 10  # where the interface only touches the wall
_HARMLESS_CELL = 10  # see `against_level`


class PatchLayout:
    def __init__(self, pipe: BuriedPipe, levels: Array, trench: Trench | None, extent: float) -> None:
        self.radius, self.centre, self.trench, self.extent = pipe.radius, pipe.centre, trench, extent
        self.box_size = _BOX * pipe.radius
        self._touching = TOUCHING * pipe.radius
        self.crown = -pipe.cover if abs(pipe.cover) >= self._touching else 0.0
        self.invert = pipe.centre - pipe.radius

        self.floor = floor_level(levels, pipe.centre, extent)
        self.on_rock = self.floor == levels[-1]
        faces = [self._snapped_to_pole(float(z)) for z in levels[:-1] if z > self.floor]
        self._interfaces = faces[1:]
        self.levels = [*faces, self.floor]  # every horizontal line of the section, from the top down
        self.trench_floor = self._with_level(-trench.depth) if trench else 0.0
        self.surface = self._with_level(trench.surface) if trench else 0.0  # of the soil, over or beside the pipe
        self.is_open = self.surface < 0 or self.crown > 0
        if self.centre + _NEAR_POLE * self.radius >= 0:  # the box needs a top, in the water
            self._with_level(self.centre + self.box_size)

        self.top, self.bottom = self.levels_beyond(UP)[0], self.levels_beyond(DOWN)[0]
        self.crossing = [z for z in self.levels if self.bottom < z < self.top]  # the levels that run through the ring
        self.lower_corner = (min(self.box_size, self.outer_x(self.bottom)), self.bottom)
        self.upper_corner = self._upper_corner()

    def pole(self, way: int) -> float:
        return self.crown if way == UP else self.invert

    def levels_beyond(self, way: int) -> list[float]:
        """Return the box's top or bottom, then the levels beyond it, in order away from the pipe."""
        outwards = self.levels[::-1] if way == UP else self.levels
        beyond = [z for z in outwards if way * (z - self.centre) > _NEAR_POLE * self.radius]
        if abs(beyond[0] - self.centre) < _BOX_STRETCHES_TO * self.radius:
            return beyond
        return [self.centre + way * self.box_size, *beyond]

    def layer_at(self, z: float) -> int:
        return sum(level > z for level in self._interfaces)

    def in_trench(self, z: float) -> bool:
        return self.trench is not None and z > self.trench_floor

    def in_backfill(self, z: float) -> bool:
        return self.trench_floor < z < self.surface

    def outer_x(self, z: float) -> float:
        """Return where the far column starts: on the trench's wall, or else on the box."""
        if self.trench is None:
            return self.box_size
        x = self.trench.half_width(z) if self.in_trench(z) else self.trench.base_width / 2
        # Where the pipe reaches out of the trench, the line goes on clear of it.
        return max(x, self.box_size) if z > 0 or (self.invert < self.trench_floor and z < self.trench_floor) else x

    def box_x(self, z: float) -> float:
        """Return the box's side, carried on straight up and down beyond its corners."""
        (lower_x, lower_z), (upper_x, upper_z) = self.lower_corner, self.upper_corner
        x = float(np.interp(z, [lower_z, upper_z], [lower_x, upper_x]))
        return x if x < self.outer_x(z) - self._touching else self.outer_x(z)

    def box_meets_trench(self, z: float) -> bool:
        return self.box_x(z) == self.outer_x(z)

    def wall_at_level(self, z: float) -> Point:
        """Return the point of the wall nearest to a level."""
        z = min(max(z, self.invert), self.crown)
        return math.sqrt((self.crown - z) * (z - self.invert)), z

    def wall_at_angle(self, angle: float) -> Point:
        return self.radius * math.sin(angle), self.centre + self.radius * math.cos(angle)

    def angle(self, point: Point) -> float:
        """Return a point's angle from the crown, as seen from the pipe's centre."""
        x, z = point
        return math.atan2(x, z - self.centre)

    def nearest_to_pipe(self, start: Point, end: Point) -> Point:
        """Return the point of a straight segment that is nearest to the pipe."""
        run = np.subtract(end, start)
        along = np.subtract((0, self.centre), start) @ run / (run @ run)
        x, z = start + np.clip(along, 0, 1) * run
        return float(x), float(z)

    def clearance(self, start: Point, end: Point) -> float:
        """Return the distance from the wall to a straight segment."""
        x, z = self.nearest_to_pipe(start, end)
        return math.hypot(x, z - self.centre) - self.radius

    def _upper_corner(self) -> Point:
        """Place the box's upper corner in the trench, leaning out with its wall only as far as it must to clear the
        pipe.
        """
        widest = self.outer_x(self.top)
        most_clearance = self.clearance(self.lower_corner, (widest, self.top))
        needed = min(_CLEARANCE_KEPT * most_clearance, _AMPLE_CLEARANCE * self.radius)
        for x in np.linspace(min(self.box_size, widest), widest, _WIDTHS_TRIED).tolist():
            if self.clearance(self.lower_corner, (x, self.top)) >= needed:
                return x, self.top
        return widest, self.top

    def _with_level(self, z: float) -> float:
        """Add it, unless one is there already. Returns it as it stands among them."""
        z = self._snapped_to_pole(z)
        z = next((level for level in self.levels if abs(level - z) < self._touching), z)
        self.levels = sorted({*self.levels, z}, reverse=True)
        return z

    def _snapped_to_pole(self, z: float) -> float:
        return next((pole for pole in (self.crown, self.invert) if abs(z - pole) < self._touching), z)


class CellSizes:
    def __init__(self, layout: PatchLayout, resolution: Resolution) -> None:
        self._layout, self._resolution = layout, resolution
        power = _CORNER_POWER
        if layout.crown > layout.surface:  # the wider the soil's wedge against an exposed pipe, the worse
            power = max(_EXPOSED_POWER, layout.angle(layout.wall_at_level(layout.surface)) / math.pi)
        self.at_corner = _CORNER_CELL * layout.radius * resolution.tolerance**power
        self.at_cusp = self.at_corner / _CUSP_SMALLER
        self.beside_box = (GROWTH - 1) * layout.box_size
        # Cells against the trench's wall hold its boundary layers and its corners.
        beside_trench = [
            *resolution.boundary_layer_thicknesses[: layout.layer_at(layout.trench_floor) + 1],
            resolution.boundary_layer_thicknesses[-1],
        ]
        self.at_trench_wall = min(*beside_trench, 2 * layout.radius) if layout.trench else math.inf

    def at_wall(self) -> float:
        """Return the size of the cells on the wall, along the spokes."""
        layout = self._layout
        boundary_layer = min(
            self._boundary_layer(z) for z in (layout.centre, layout.crown, layout.invert, *layout.crossing)
        )
        return min(boundary_layer, self.at_corner if layout.crossing else (GROWTH - 1) * layout.radius)

    def inside_box(self) -> float:
        """Return the size of the cells at the spokes' outer ends."""
        layout = self._layout
        size = min(self._for_boundary_layer(z, z + 1e-5 * (layout.centre - z)) for z in (layout.top, layout.bottom))
        return min(size, self.at_trench_wall) if layout.box_meets_trench(layout.bottom) else size

    def against_level(self, level: float, towards: float) -> float:
        """Return the size of the cells against a level, in the soil that holds the level `towards`."""
        layout = self._layout
        if not (self._is_real(level) and layout.invert <= level <= layout.crown):
            return self._for_boundary_layer(level, towards)
        at_wall = self.at_cusp if level in (layout.crown, layout.invert) else self.at_corner
        return min(at_wall, self._thinnest_needed(level, towards))

    def _for_boundary_layer(self, level: float, towards: float) -> float:
        unconstrained = (GROWTH - 1) * max(abs(level - self._layout.centre), self._layout.box_size)
        return min(unconstrained, self._thinnest_needed(level, towards)) if self._is_real(level) else unconstrained

    def _thinnest_needed(self, level: float, towards: float) -> float:
        """Return the thinnest cell needed at a level.

        The harm of missing its boundary layer fades with the distance.
        """
        layout, resolution = self._layout, self._resolution
        distance = max(abs(level - layout.centre), layout.radius)
        harmless = _HARMLESS_CELL * distance * resolution.tolerance * (distance / layout.radius) ** 2
        is_wet = layout.is_open and level >= layout.surface
        return (
            self._boundary_layer(towards)
            if resolution.every_boundary_layer or is_wet
            else max(self._boundary_layer(towards), harmless)
        )

    def _is_real(self, level: float) -> bool:
        """Say whether the soil ends or changes at a level.

        It does not on the box, or where an infinite bed is cut off.
        """
        layout = self._layout
        return level in layout.levels and level <= 0 and (level != layout.floor or layout.on_rock)

    def _boundary_layer(self, z: float) -> float:
        boundary_layer_thicknesses = self._resolution.boundary_layer_thicknesses
        native = boundary_layer_thicknesses[self._layout.layer_at(z)]
        return min(native, boundary_layer_thicknesses[-1]) if self._layout.in_backfill(z) else native


def soil_mesh(patches: Sequence[Patch], axes: Sequence[Array], extent: float, floor: float, on_rock: bool) -> PatchMesh:
    """Join patches into a mesh and name its outline. Any side of it that is not the pipe, the axis or a cut is wet."""
    sides = [[(patch.corners[start], patch.corners[end]) for start, end in SIDE_CORNERS] for patch in patches]
    uses = Counter(side for four in sides for side in four)

    def name(start: Point, end: Point) -> str:
        if start == end or uses[start, end] > 1:
            return ""
        if start[0] == end[0] and start[0] in (0, extent):
            return "sides" if start[0] else "axis"
        if start[1] == end[1] == floor:
            return "base" if on_rock else "sides"
        return "seabed"

    used = sorted({axis for patch in patches for axis in patch.axes})
    named = []
    for patch, four in zip(patches, sides, strict=True):
        names = [name(*side) for side in four]
        if patch.bulge is not None:
            names[T_IS_0] = "pipe"
        along_s, along_t = map(used.index, patch.axes)
        named.append(replace(patch, axes=(along_s, along_t), boundaries=tuple(names)))
    return PatchMesh(named, [axes[axis] for axis in used])
