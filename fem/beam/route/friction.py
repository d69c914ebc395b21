"""Lengthwise friction at the nodes, which opposes their slip."""

import numpy as np

from mudline.model.arrays import Array


class Friction:
    """The force at a node is limit × slip / sqrt(slip² + smoothing²).

    Its true slope vanishes once a node slips, and Newton's method would then throw the node to and fro. So the tangent
    keeps its own estimate of the friction in use, which follows the steps (Chan, Golub and Mulet 1999).
    """

    def __init__(self, limit: float, smoothing: float, slips: Array) -> None:
        self._limit, self._smoothing = limit, smoothing
        self._slips, self._in_use = slips, slips / np.hypot(slips, smoothing)

    def forces(self, slips: Array) -> Array:
        forces: Array = self._limit * slips / np.hypot(slips, self._smoothing)
        return forces

    def springs(self, slips: Array) -> Array:
        """For a step from these slips."""
        if not np.array_equal(slips, self._slips):
            foreseen = self.forces(self._slips) / self._limit + self._slope() * (slips - self._slips)
            self._slips, self._in_use = slips, np.clip(foreseen, -1, 1)
        return self._limit * self._slope()

    def _slope(self) -> Array:
        size = np.hypot(self._slips, self._smoothing)
        slope: Array = (1 - self._in_use * self._slips / size) / size
        return slope
