"""Refine a discretisation until its error estimate meets the tolerance.

An *excess* is an estimated error over the error allowed, so anything up to 1 meets the tolerance.
"""

from collections.abc import Callable
from typing import Protocol, Self, TypeVar

import numpy as np

from mudline.model.arrays import Array

_MOST_ROUNDS = 24
_PATIENCE = 4  # rounds without gain, after which rounding is taken to have won
_GAIN = 0.9  # of the least excess so far
_ORDER_DOWN_TO_TOLERANCE = {4: 5e-4, 5: 3e-5, 6: 1e-6, 7: 0.0}


class Refinable(Protocol):
    def refined(self, excess: Array) -> Self | None:
        """Return a finer discretisation, or None at the limit."""


class Assessed(Protocol):
    @property
    def excess(self) -> Array:
        """The error over that allowed: [quantity], or [quantity, cause] where the error can be traced."""


Discretisation = TypeVar("Discretisation", bound=Refinable)
Found = TypeVar("Found", bound=Assessed)


def refine(start: Discretisation, solve: Callable[[Discretisation], Found]) -> tuple[Discretisation, Found]:
    """Refine until the tolerance is met, and return the best round whether or not it sufficed."""
    current: Discretisation | None = start
    best, least_excess, rounds_without_gain = None, np.inf, 0
    for _ in range(_MOST_ROUNDS):
        if current is None or rounds_without_gain == _PATIENCE:
            break
        found = solve(current)
        worst = found.excess.reshape(len(found.excess), -1).sum(axis=1).max()
        rounds_without_gain = 0 if worst < _GAIN * least_excess else rounds_without_gain + 1
        if best is None or worst < least_excess:
            best, least_excess = (current, found), worst
        current = current.refined(found.excess) if worst > 1 else None
    assert best is not None
    return best


def order_for(tolerance: float) -> int:
    """Return the element order that reaches a tolerance with least work."""
    return next(order for order, closest in _ORDER_DOWN_TO_TOLERANCE.items() if tolerance > closest)
