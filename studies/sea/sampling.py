"""Solve a few of a sea's harmonics and interpolate the rest.

The response is smooth in ω^(1/4), even at ω = 0. It is interpolated by one polynomial on weighted Leja points: each
new harmonic is the one where the wave's amplitude times the polynomial's possible error is greatest. The last two terms
of Newton's form estimate what is left. A harmonic that was solved has no such error.

No estimate is under a hundredth of the tolerance, since deep in tight soil all that arrives may be waves longer than
those solved.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.linalg import solve_triangular

from mudline.analytic.waves.sea import Sea
from mudline.model.arrays import Array

Respond = Callable[[float, float], Array]  # from a wave number and a frequency to each quantity's value
Allowance = Callable[[Array], Array]  # from a transfer [quantity, harmonic] to each quantity's allowed error

FEWEST_HARMONICS, MOST_HARMONICS = 4, 80
_RENEW_EVERY = 8  # harmonics; summing up a long sea for its allowance costs more than a closed form does
_LONGEST_SHARE = 1e-4  # of the amplitudes, that lies below the longest harmonic always solved
_CLOSED_FORM_TOLERANCE = 1e-7


class Sampling:
    """The harmonics chosen so far, in `chosen`. Values at them are arrays [..., chosen]."""

    def __init__(self, sea: Sea, count: int) -> None:
        self.sea = sea
        self._variable, self._amplitude = sea.frequency**0.25, np.abs(sea.pressure)
        self.chosen: list[int] = []
        self._terms: list[Array] = []  # of Newton's form, each at every harmonic
        self._next_term = np.ones(len(self._amplitude))
        while len(self.chosen) < count and not self.complete:
            self.add()

    @property
    def complete(self) -> bool:
        return not np.any(self._next_term * self._amplitude)

    @property
    def harmonics(self) -> list[tuple[float, float]]:
        """The wave number and frequency of each chosen harmonic."""
        return [(float(self.sea.wavenumber[n]), float(self.sea.frequency[n])) for n in self.chosen]

    def add(self) -> None:
        index = int(np.argmax(np.abs(self._next_term) * self._amplitude))
        if len(self.chosen) == 1 and not self.sea.has_longest_wave:
            # In tight soil only the longest waves get through, and the others would show no sign of them.
            longest = int(np.searchsorted(np.cumsum(self._amplitude), _LONGEST_SHARE * self._amplitude.sum()))
            index = index if longest in self.chosen else longest
        self.chosen.append(index)
        self._terms.append(self._next_term / self._next_term[index])
        self._next_term = self._terms[-1] * (self._variable - self._variable[index])

    def values(self, respond: Respond) -> Array:
        return np.stack([respond(*harmonic) for harmonic in self.harmonics], axis=-1)

    def weights(self) -> Array:
        """Return the share [chosen, harmonic] of each chosen harmonic's value in each harmonic's."""
        return self.spread(np.eye(len(self.chosen)))

    def spread(self, values: Array) -> Array:
        transfer: Array = self._amounts(values) @ np.array(self._terms)
        return transfer

    def error(self, values: Array) -> Array:
        if self.complete:
            return np.zeros((*values.shape[:-1], len(self._amplitude)))
        error: Array = np.abs(self._amounts(values)[..., -2:]) @ np.abs(self._terms[-2:])
        error[..., self.chosen] = 0
        return error

    def spread_magnitudes(self, magnitudes: Array) -> Array:
        """Interpolate errors linearly, since they are not smooth and must stay positive."""
        rising = np.argsort(self.chosen)
        knots = self._variable[self.chosen][rising]
        hats = [np.interp(self._variable, knots, unit) for unit in np.eye(len(rising))]
        spread: Array = magnitudes[..., rising] @ hats
        return spread

    def _amounts(self, values: Array) -> Array:
        """Return the amount of each term of Newton's form."""
        at_chosen = np.array([term[self.chosen] for term in self._terms])
        amounts: Array = values @ solve_triangular(at_chosen, np.eye(len(at_chosen)))
        return amounts


def sample(sea: Sea, respond: Respond, allowed: Allowance, most: int = MOST_HARMONICS) -> tuple[Sampling, Array]:
    """Add harmonics until interpolation is within the allowance. Returns the values [quantity, chosen] too."""
    sampling, respond = Sampling(sea, min(FEWEST_HARMONICS, most)), cache(respond)
    allowance: Array | float = np.inf
    while True:
        values = sampling.values(respond)
        if sampling.complete or len(sampling.chosen) >= most:
            return sampling, values
        error = sea.bounds(sampling.error(values))["max"]
        if np.all(error <= allowance) or len(sampling.chosen) % _RENEW_EVERY == 0:
            allowance = allowed(sampling.spread(values))
            if np.all(error <= allowance):
                return sampling, values
        sampling.add()


def closed_form(sea: Sea, respond: Respond, scales: Allowance) -> Array:
    """Return a closed form's transfer [quantity, harmonic], sampled far more closely than the finite elements are."""
    sampling, values = sample(sea, respond, lambda transfer: _CLOSED_FORM_TOLERANCE * scales(transfer))
    return sampling.spread(values)
