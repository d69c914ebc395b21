"""Refine a discretisation until its error estimate meets the tolerance."""

from collections.abc import Callable
from typing import Protocol, Self, TypeVar

import numpy as np

from mudline.model.arrays import Array

_MOST_ROUNDS = 24
_PATIENCE = 4  # rounds without gain, after which rounding is taken to have won


class Refinable(Protocol):
    def refined(self, excess: Array) -> Self | None:
        """A finer discretisation, or None at the limit. `excess` [quantity, cause] is error over the error allowed."""


Discretisation = TypeVar("Discretisation", bound=Refinable)
Found = TypeVar("Found")


def refine(
    start: Discretisation, assess: Callable[[Discretisation], tuple[Found, Array]]
) -> tuple[Discretisation, Found]:
    """`assess` solves, and gives its findings and their excess. Returns the best round, whether or not it sufficed."""
    current: Discretisation | None = start
    best, least, stalled = None, np.inf, 0
    for _ in range(_MOST_ROUNDS):
        if current is None or stalled == _PATIENCE:
            break
        found, excess = assess(current)
        worst = excess.sum(axis=1).max()
        stalled = 0 if worst < 0.9 * least else stalled + 1
        if best is None or worst < least:
            best, least = (current, found), worst
        current = current.refined(excess) if worst > 1 else None
    assert best is not None
    return best


def order_for(tolerance: float) -> int:
    """The element order that reaches a tolerance with least work."""
    return 4 if tolerance > 5e-4 else 5 if tolerance > 3e-5 else 6 if tolerance > 1e-6 else 7
