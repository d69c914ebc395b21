"""What a section's mesh must resolve, and how far it reaches."""

from collections.abc import Sequence
from dataclasses import dataclass

from mudline.model.arrays import Array

GROWTH = 3.5  # from one cell to the next


@dataclass(frozen=True)
class Resolution:
    boundary_layer_thicknesses: Sequence[
        float
    ]  # for each soil, the thickness of the cells that hold its boundary layers
    extent: float  # how far from the structure the mesh reaches
    tolerance: float
    order: int  # of the elements
    every_boundary_layer: bool = False  # even those too far from the structure to matter to it


def floor_level(levels: Array, centre: float, extent: float) -> float:
    """Return where the mesh ends: on the rock, or deep enough in a layer that dropping its last row tests the cut."""
    floor = centre - extent
    for level in levels:
        if level > floor:
            floor = min(floor, centre - GROWTH * (centre - level))
    return float(max(floor, levels[-1]))
