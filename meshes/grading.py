"""Where to cut a line so that its cells grow away from the ends."""

import math

import numpy as np

from mudline.model.arrays import Array


def graded(length: float, first: float, last: float, growth: float, largest: float = math.inf) -> Array:
    """Fractions from 0 to 1. The end cells are about `first` and `last` long, and each next one `growth` times that."""
    rate = growth - 1
    first, last = min(first, last + rate * length), min(last, first + rate * length)
    peak = min(max((last - first + rate * length) / (2 * rate), 0.0), length)
    rising, falling = (math.log1p(rate * run / size) for run, size in ((peak, first), (length - peak, last)))
    count = max(1, math.ceil((rising + falling) / math.log(growth) - 0.1))
    steps = np.linspace(0, rising + falling, count + 1)[1:-1]
    from_start, from_end = first * np.expm1(steps) / rate, last * np.expm1(rising + falling - steps) / rate
    cuts = np.concatenate([[0], np.where(steps <= rising, from_start, length - from_end) / length, [1]])
    return subdivided(cuts, np.ceil(np.diff(cuts) * length / largest - 0.1))


def subdivided(cuts: Array, pieces: Array | int) -> Array:
    """Cut each interval evenly into so many pieces, and at least one."""
    counts = np.broadcast_to(np.maximum(pieces, 1), len(cuts) - 1).astype(int)
    if counts.max() == 1:
        return cuts
    interval = np.repeat(np.arange(len(counts)), counts)
    step = np.arange(len(interval)) - (np.cumsum(counts) - counts)[interval]
    return np.append(cuts[interval] + np.diff(cuts)[interval] * step / counts[interval], cuts[-1])
