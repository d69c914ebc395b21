"""Where a utilisation, as a function of the span's length, passes 1."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import scipy

_STRIDE = 3  # lengths; a utilisation that only rises needs fewer
_ROUND_A_GUESS = 1e-3
_LEAST_UTILISATION = 1e-9


@dataclass(frozen=True)
class Crossings:
    utilisation: Callable[[float], float]
    guesses: Sequence[float]  # lengths near which it may cross
    precision: float  # relative, of a crossing

    def first(self, lengths: list[float], every: bool = False) -> float | None:
        """Find the first crossing. Unless `every` length is tried, the utilisation must only rise."""
        if self.utilisation(lengths[0]) >= 1:
            lengths = [lengths[0] / 1000, *lengths]
            if self.utilisation(lengths[0]) >= 1:
                return 0.0
        for shorter, longer in pairwise([*lengths[:: 1 if every else _STRIDE], lengths[-1]]):
            if self.utilisation(longer) >= 1:
                return self._between(shorter, longer)
        return None

    def stretches_over(self, lengths: list[float]) -> list[tuple[float, float]]:
        """Return the start and the end of each stretch of lengths in which the utilisation passes 1."""
        if self.utilisation(lengths[0]) > 1:
            lengths = [lengths[0] / 10, *lengths]
        lengths = sorted([*lengths, *self._turning_points_near_one(lengths)])
        edges = [0.0] if self.utilisation(lengths[0]) > 1 else []
        edges += [self._between(*pair) for pair in pairwise(lengths) if self._crosses(*pair)]
        if len(edges) % 2:
            edges.append(lengths[-1])
        return list(zip(edges[::2], edges[1::2], strict=True))

    def _turning_points_near_one(self, lengths: list[float]) -> list[float]:
        """Find each peak under 1, or dip over it, that may cross it between the lengths tried."""
        utilisation, found = self.utilisation, []
        for before, middle, after in zip(lengths, lengths[1:], lengths[2:], strict=False):
            towards_one = 1 if utilisation(middle) < 1 else -1
            gains = [towards_one * (utilisation(middle) - utilisation(neighbour)) for neighbour in (before, after)]
            if min(gains) > 0 and abs(utilisation(middle) - 1) < max(gains):
                extreme = scipy.optimize.minimize_scalar(
                    lambda length, sign=towards_one: -sign * utilisation(length),
                    bounds=(before, after),
                    options={"xatol": 1e-3 * middle},
                )
                found.append(float(extreme.x))
        return found

    def _crosses(self, shorter: float, longer: float) -> bool:
        return (self.utilisation(shorter) > 1) != (self.utilisation(longer) > 1)

    def _between(self, shorter: float, longer: float) -> float:
        for guess in self.guesses:
            before, after = guess * (1 - _ROUND_A_GUESS), guess * (1 + _ROUND_A_GUESS)
            if shorter < before and after < longer and self._crosses(before, after):
                shorter, longer = before, after

        # A utilisation goes about as a power of the length, so in logarithms it is near a straight line.
        ends = {math.log(length): length for length in (shorter, longer)}  # exp would round them, and solve them again

        def log_utilisation(log_length: float) -> float:
            length = ends.get(log_length, math.exp(log_length))
            return math.log(max(self.utilisation(length), _LEAST_UTILISATION))

        return math.exp(scipy.optimize.brentq(log_utilisation, *ends, xtol=self.precision))
