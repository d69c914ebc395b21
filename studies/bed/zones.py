"""How deep a bed liquefies on vertical lines through a field, and on which line of a net that is deepest."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array

# From the places along each axis of a net, and last from depths, to the zones' depths and errors [criterion, *net].
DepthsOnNet = Callable[..., Array]
_CLOSER = 16  # times, on the second look at the deepest place


class Deepest(NamedTuple):
    depth: float
    error: float
    place: Array  # along each axis of the net
    place_error: Array


def zone_depths(depths: Array, ratios: Array, doubts: Array) -> Array:
    """Return each zone's depth and its error [(depth, error), criterion, vertical].

    `ratios` and their `doubts` are [criterion, depth, vertical], and NaN from where a vertical leaves the soil.
    """
    by_criterion = []
    for ratio, doubt, must_join_bed in zip(ratios, doubts, (True, False), strict=True):
        depth, higher, lower = (_bottom(depths, ratio + sign * doubt, must_join_bed) for sign in (0, 1, -1))
        on_half = _bottom(depths[::2], ratio[::2], must_join_bed)
        by_criterion.append([depth, np.maximum(higher - depth, depth - lower) + np.abs(on_half - depth)])
    return np.array(by_criterion).swapaxes(0, 1)


def _bottom(depths: Array, ratio: Array, must_join_bed: bool) -> Array:
    """Find where a ratio [depth, vertical] falls through 1, under the last depth that is liquefied."""
    liquefied = np.logical_and.accumulate(ratio >= 1) if must_join_bed else ratio > 1
    last = len(depths) - 1 - liquefied[::-1].argmax(axis=0)
    below, vertical = np.minimum(last + 1, len(depths) - 1), np.arange(ratio.shape[1])
    over, under = ratio[last, vertical], ratio[below, vertical]
    share = np.divide(over - 1, over - under, out=np.zeros_like(over), where=over > under)
    return np.where(liquefied.any(axis=0), depths[last] + share * (depths[below] - depths[last]), 0)


def deepest_on_net(
    found: Array, axes: Sequence[Array], depths: Array, on_net: DepthsOnNet, least_error: float = 0.0
) -> list[Deepest]:
    """Look closely round the deepest of the depths `found` by each criterion, which are NaN where there is no soil.

    Its place is in doubt wherever another is within its error. `least_error` is relative.
    """
    deepest = []
    for criterion, first in enumerate(np.nan_to_num(found)):
        if not first.any():
            deepest.append(Deepest(0.0, 0.0, np.array([axis[0] for axis in axes]), np.zeros(len(axes))))
            continue
        start = np.unravel_index(first.argmax(), first.shape)
        closer = list(map(_about, axes, start))
        near = np.union1d(depths, np.minimum(first.max() * np.linspace(0.9, 1.1, 41), depths[-1]))
        close, errors = on_net(*closer, near)[:, criterion]
        best = np.unravel_index(np.nanargmax(close), close.shape)
        depth, beside = float(close[best]), tuple(slice(max(int(index) - 1, 0), index + 2) for index in best)
        elsewhere = _peaks_between(found[criterion])
        elsewhere[start] = 0
        unseen = max(_peaks_between(close)[best], elsewhere.max(), depth) - depth
        error = float(max(np.nanmax(errors[beside]), least_error * depth) + unseen)
        place = np.array([axis[index] for axis, index in zip(closer, best, strict=True)])
        as_deep = np.hstack([_places(closer, close >= depth - error), _places(axes, first >= depth - error)])
        steps = [axis[1] - axis[0] for axis in closer]
        deepest.append(Deepest(depth, error, place, np.abs(as_deep - place[:, None]).max(axis=1) + steps))
    return deepest


def _peaks_between(depths: Array) -> Array:
    """Return how deep each peak along a net's last axis may be between its verticals, and zero off the peaks.

    A parabola rises by a quarter of the step down to a neighbour. Towards a wall the whole step may come again.
    """
    padded = np.pad(depths, [(0, 0)] * (depths.ndim - 1) + [(1, 1)], mode="edge")
    before, after = padded[..., :-2], padded[..., 2:]
    rise = np.nan_to_num(depths - np.fmin(before, after)) * np.where(np.isnan(before + after), 1, 1 / 4)
    return np.where(depths >= np.fmax(before, after), depths + rise, 0)


def _places(axes: Sequence[Array], flags: Array) -> Array:
    """Return the places [axis, place] of those verticals of a net that are flagged."""
    return np.array([axis[indices] for axis, indices in zip(axes, np.nonzero(flags), strict=True)])


def _about(values: Array, index: int | np.intp) -> Array:
    """Space values closely between the neighbours of one of them."""
    return np.linspace(values[max(int(index) - 1, 0)], values[min(int(index) + 1, len(values) - 1)], _CLOSER + 1)
