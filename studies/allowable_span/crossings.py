"""Where a usage, as a function of the span's length, passes 1."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
import scipy

Usage = Callable[[float], float]
_STRIDE = 3  # lengths; a usage that only rises needs fewer
_LEAST_USAGE = 1e-9


def first_crossing(usage: Usage, lengths: list[float], every: bool = False) -> float | None:
    """Unless `every` length is tried, the usage must only rise."""
    if usage(lengths[0]) >= 1:
        lengths = [lengths[0] / 1000, *lengths]
        if usage(lengths[0]) >= 1:
            return 0.0
    for shorter, longer in pairwise([*lengths[:: 1 if every else _STRIDE], lengths[-1]]):
        if usage(longer) >= 1:
            return _crossing(usage, shorter, longer)
    return None


def stretches_over(usage: Usage, lengths: list[float]) -> list[tuple[float, float]]:
    """The start and the end of each stretch of lengths in which the usage passes 1."""
    if usage(lengths[0]) > 1:
        lengths = [lengths[0] / 10, *lengths]
    lengths = sorted([*lengths, *_turning_points_near_one(usage, lengths)])
    edges = [0.0] if usage(lengths[0]) > 1 else []
    edges += [_crossing(usage, a, b) for a, b in pairwise(lengths) if (usage(a) > 1) != (usage(b) > 1)]
    if len(edges) % 2:
        edges.append(lengths[-1])
    return list(zip(edges[::2], edges[1::2], strict=True))


def _turning_points_near_one(usage: Usage, lengths: list[float]) -> list[float]:
    """A peak under 1, or a dip over it, may cross it between the lengths tried."""
    found = []
    for before, middle, after in zip(lengths, lengths[1:], lengths[2:], strict=False):
        towards_one = 1 if usage(middle) < 1 else -1
        gains = [towards_one * (usage(middle) - usage(neighbour)) for neighbour in (before, after)]
        if min(gains) > 0 and abs(usage(middle) - 1) < max(gains):
            extreme = scipy.optimize.minimize_scalar(
                lambda length, sign=towards_one: -sign * usage(length),
                bounds=(before, after),
                options={"xatol": 1e-3 * middle},
            )
            found.append(float(extreme.x))
    return found


def _crossing(usage: Usage, shorter: float, longer: float) -> float:
    """A usage goes about as a power of the length, so its logarithm is nearer a straight line."""
    root = scipy.optimize.brentq(lambda length: np.log(max(usage(length), _LEAST_USAGE)), shorter, longer, rtol=5e-8)
    return float(root)
