"""How large the first cells may be, at each place round a buried pipe. Refinement mends what these rules misjudge."""

import math

from mudline.meshes.pipe.layout import PatchLayout
from mudline.meshes.resolution import GROWTH, Resolution

# The field is singular where an interface meets the wall. The error there goes about as the cell's size to the 5/3.
_CORNER_CELL, _CORNER_POWER = 5, 0.6  # radii, and the power of the tolerance
_EXPOSED_POWER = 0.7
_CUSP_SMALLER = 10  # where the interface only touches the wall
_HARMLESS_CELL = 10  # see `against_level`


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
