"""How deep a bed liquefies on vertical lines through a field, and on which line of a net that is deepest."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.studies.bed.field import WaveField

# From the places along each axis of a net, and from depths, to the liquefied depths [criterion, place, place].
DepthsOnNet = Callable[[Array, Array, Array], Array]
_CLOSER = 16  # times, on the second look at the deepest place


class Deepest(NamedTuple):
    depth: float
    error: float
    place: Array  # along each axis of the net
    place_error: Array


def bottom_of_zone(depths: Array, ratio: Array, must_join_bed: bool) -> Array:
    """Find where a ratio [depth, vertical] falls through 1, under the last depth that is liquefied."""
    liquefied = np.logical_and.accumulate(ratio >= 1) if must_join_bed else ratio > 1
    last = len(depths) - 1 - liquefied[::-1].argmax(axis=0)
    below, vertical = np.minimum(last + 1, len(depths) - 1), np.arange(ratio.shape[1])
    over, under = ratio[last, vertical], ratio[below, vertical]
    share = np.divide(over - 1, over - under, out=np.zeros_like(over), where=over > under)
    return np.where(liquefied.any(axis=0), depths[last] + share * (depths[below] - depths[last]), 0)


def depths_on_verticals(field: WaveField, depths: Array) -> Array:
    """Return a linear wave's liquefied depths [criterion, vertical], from a field at points [depth, vertical]."""
    by_seepage, by_overburden = (
        np.where(field.in_clay, 0, np.abs(ratio)).reshape(len(depths), -1)
        for ratio in field.liquefaction_ratios(field.harmonic(0)).values()
    )
    return np.array([bottom_of_zone(depths, by_seepage, True), bottom_of_zone(depths, by_overburden, False)])


def deepest_on_net(
    found: Array, axes: Sequence[Array], depths: Array, solutions: Sequence[DepthsOnNet], least_error: float
) -> list[Deepest]:
    """Look closely round the deepest of the depths `found` by each criterion, in a fine and a coarse solution.

    Its place is in doubt wherever another is within its error. `least_error` is relative.
    """
    deepest = []
    for criterion, on_net in enumerate(found):
        across, along = map(_about, axes, np.unravel_index(on_net.argmax(), on_net.shape))
        near = np.union1d(depths, np.minimum(on_net.max() * np.linspace(0.9, 1.1, 41), depths[-1]))
        fine, coarse = (solved(across, along, near[near > 0])[criterion] for solved in solutions)
        row, column = np.unravel_index(fine.argmax(), fine.shape)
        depth, neighbours = float(fine.max()), fine[row, max(int(column) - 1, 0) : column + 2]
        error = float(max(np.abs(fine - coarse).max(), least_error * depth) + (depth - neighbours.min()) / 4)
        rows, columns = np.nonzero(fine >= depth - error)
        place_error = [
            np.abs(axis[as_deep] - axis[best]).max() + axis[1] - axis[0]
            for axis, as_deep, best in ((across, rows, row), (along, columns, column))
        ]
        deepest.append(Deepest(depth, error, np.array([across[row], along[column]]), np.array(place_error)))
    return deepest


def _about(values: Array, index: int | np.intp) -> Array:
    """Space values closely between the neighbours of one of them."""
    return np.linspace(values[max(int(index) - 1, 0)], values[min(int(index) + 1, len(values) - 1)], _CLOSER + 1)
