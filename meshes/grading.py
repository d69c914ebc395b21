"""How fine a section's mesh must be, and where to cut a line so that its cells grow away from the ends."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mudline.model.arrays import Array

GROWTH = 3.5  # from one cell to the next
_SLACK = 0.1  # of a cell: a stretch only this much too long gets no extra cut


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


def graded(length: float, first: float, last: float, growth: float, largest: float = math.inf) -> Array:
    """Return fractions from 0 to 1. The end cells are about `first` and `last` long, and each next one `growth` times
    that.

    The size of a cell then rises linearly from each end to a peak, and the cuts are even in its logarithm.
    """
    slope = growth - 1
    first, last = min(first, last + slope * length), min(last, first + slope * length)
    peak = min(max((last - first + slope * length) / (2 * slope), 0.0), length)
    rise = math.log1p(slope * peak / first)
    fall = math.log1p(slope * (length - peak) / last)
    count = max(1, math.ceil((rise + fall) / math.log(growth) - _SLACK))

    steps = np.linspace(0, rise + fall, count + 1)[1:-1]
    from_start = first * np.expm1(steps) / slope
    from_end = last * np.expm1(rise + fall - steps) / slope
    inner_cuts = np.where(steps <= rise, from_start, length - from_end) / length
    cuts = np.concatenate([[0], inner_cuts, [1]])
    return subdivided(cuts, np.ceil(np.diff(cuts) * length / largest - _SLACK))


def subdivided(cuts: Array, pieces: Array | int) -> Array:
    """Cut each interval evenly into so many pieces, and at least one."""
    counts = np.broadcast_to(np.maximum(pieces, 1), len(cuts) - 1).astype(int)
    if counts.max() == 1:
        return cuts
    interval = np.repeat(np.arange(len(counts)), counts)
    first_piece = np.cumsum(counts) - counts
    piece_in_interval = np.arange(len(interval)) - first_piece[interval]
    return np.append(cuts[interval] + np.diff(cuts)[interval] * piece_in_interval / counts[interval], cuts[-1])
