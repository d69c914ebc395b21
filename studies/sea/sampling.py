"""Solve a few of a sea's harmonics and interpolate the rest.

Each new harmonic is the one where the wave's amplitude times the interpolant's possible error is greatest. The last
terms of Newton's form estimate what is left. A harmonic that was solved has no such error.

No estimate is under a hundredth of the tolerance, since deep in tight soil all that arrives may be waves longer than
those solved.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.linalg import solve_triangular

from mudline.analytic.waves.irregular import SpectralSea
from mudline.analytic.waves.probed import ProbedSea
from mudline.analytic.waves.sea import Sea
from mudline.model.arrays import Array

_WIDTHS = (1.3, 0.45)  # of a Gaussian: in the stretched wave number, and in the relative frequency's fourth root
_ROUNDING = 1e-13  # of a Gaussian's peak
Respond = Callable[[float, float], Array]  # from a wave number and a frequency to each quantity's value
Allowance = Callable[[Array], Array]  # from a transfer [quantity, harmonic] to each quantity's allowed error

FEWEST_HARMONICS, MOST_HARMONICS = 4, 160
_RENEW_EVERY = 8  # harmonics; summing up a long sea for its allowance costs more than a closed form does
_LONGEST_SHARE = 1e-4  # of the amplitudes, that lies below the longest harmonic always solved
# The error swings about zero from one frequency to the next, so in a spectrum's statistics most of it cancels.
_LEFT_IN_A_VARIANCE = 0.25
_CLOSED_FORM_TOLERANCE = 1e-7


class Polynomials:
    """Polynomials in ω^(1/4), in which the response to a wave is smooth even at ω = 0."""

    most, last_terms, at_a_time = 80, 2, 1  # harmonics to solve; terms that estimate the error; those to add at once

    def __init__(self, sea: Sea) -> None:
        self._variable = sea.frequency**0.25
        self.freedom = np.ones(len(sea.pressure))  # how far the response may still be out at each harmonic

    def next_term(self, index: int) -> Array:
        term = self.freedom / self.freedom[index]
        self.freedom = term * (self._variable - self._variable[index])
        return np.asarray(term)

    def shares(self, chosen: list[int]) -> Array:
        """Return positive shares [chosen, harmonic], by which to interpolate what is not smooth."""
        rising = np.argsort(chosen)
        units = np.eye(len(chosen))[:, rising]
        return np.array([np.interp(self._variable, self._variable[chosen][rising], unit) for unit in units])


class Gaussians:
    """Gaussians in the wave number and the frequency, by the pivoted Cholesky factors of their kernel.

    Waves that travel opposite ways are kept apart, since the response of a deep bed has a kink at k = 0.
    """

    most, last_terms, at_a_time = MOST_HARMONICS, 12, 8

    def __init__(self, sea: Sea) -> None:
        wavenumber, frequency = sea.typical_harmonic
        stretched = np.arcsinh(np.sqrt(np.abs(sea.wavenumber) / wavenumber)) * 2
        self._places = stretched / _WIDTHS[0] + 1j * (sea.frequency / frequency) ** 0.25 / _WIDTHS[1]
        self._way, self._factors = np.sign(sea.wavenumber), np.zeros((0, len(sea.pressure)))
        self.freedom = np.ones(len(sea.pressure))

    def next_term(self, index: int) -> Array:
        kernel = np.exp(-(np.abs(self._places - self._places[index]) ** 2) / 2) * (self._way == self._way[index])
        rest = kernel - self._factors[:, index] @ self._factors
        self._factors = np.vstack([self._factors, rest / np.sqrt(rest[index])])
        variance = self.freedom**2 - self._factors[-1] ** 2
        self.freedom = np.sqrt(np.where(variance > _ROUNDING, variance, 0))
        return np.asarray(rest / rest[index])

    def shares(self, chosen: list[int]) -> Array:
        nearest = np.abs(self._places[chosen, None] - self._places).argmin(axis=0)
        return np.eye(len(chosen))[:, nearest]


def interpolant_of(sea: Sea) -> type[Polynomials] | type[Gaussians]:
    return Gaussians if isinstance(sea, ProbedSea) else Polynomials


class Sampling:
    """The harmonics chosen so far, in `chosen`. Values at them are arrays [..., chosen]."""

    def __init__(self, sea: Sea, count: int) -> None:
        self.sea = sea
        self.interpolant, self._amplitude = interpolant_of(sea)(sea), np.abs(sea.pressure)
        self.chosen: list[int] = []
        self._terms: list[Array] = []  # of Newton's form, each at every harmonic
        while len(self.chosen) < count and not self.complete:
            self.add()

    @property
    def complete(self) -> bool:
        return not np.any(self.interpolant.freedom * self._amplitude)

    @property
    def harmonics(self) -> list[tuple[float, float]]:
        """The wave number and frequency of each chosen harmonic."""
        return [(float(self.sea.wavenumber[n]), float(self.sea.frequency[n])) for n in self.chosen]

    def add(self) -> None:
        index = int(np.argmax(np.abs(self.interpolant.freedom) * self._amplitude))
        if len(self.chosen) == 1 and not self.sea.has_longest_wave:
            # In tight soil only the longest waves get through, and the others would show no sign of them.
            longest = int(np.searchsorted(np.cumsum(self._amplitude), _LONGEST_SHARE * self._amplitude.sum()))
            index = index if longest in self.chosen else longest
        self.chosen.append(index)
        self._terms.append(self.interpolant.next_term(index))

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
        last = slice(-self.interpolant.last_terms, None)
        error: Array = np.abs(self._amounts(values)[..., last]) @ np.abs(self._terms[last])
        error[..., self.chosen] = 0
        return _LEFT_IN_A_VARIANCE * error if isinstance(self.sea, SpectralSea) else error

    def spread_magnitudes(self, magnitudes: Array) -> Array:
        """Interpolate errors roughly, since they are not smooth and must stay positive."""
        return np.asarray(magnitudes @ self.interpolant.shares(self.chosen))

    def _amounts(self, values: Array) -> Array:
        """Return the amount of each term of Newton's form."""
        at_chosen = np.array([term[self.chosen] for term in self._terms])
        amounts: Array = values @ solve_triangular(at_chosen, np.eye(len(at_chosen)))
        return amounts


def sample(sea: Sea, respond: Respond, allowed: Allowance, most: int = MOST_HARMONICS) -> tuple[Sampling, Array]:
    """Add harmonics until interpolation is within the allowance. Returns the values [quantity, chosen] too."""
    sampling, respond = Sampling(sea, min(FEWEST_HARMONICS, most)), cache(respond)
    allowance: Array | float = np.inf
    most = min(most, sampling.interpolant.most)
    while True:
        values = sampling.values(respond)
        if sampling.complete or len(sampling.chosen) >= most:
            return sampling, values
        error = sea.bounds(sampling.error(values))["max"]
        if np.all(error <= allowance) or len(sampling.chosen) % _RENEW_EVERY == 0:
            allowance = allowed(sampling.spread(values))
            if np.all(error <= allowance):
                return sampling, values
        for _ in range(min(sampling.interpolant.at_a_time, most - len(sampling.chosen))):
            if not sampling.complete:
                sampling.add()


def closed_form(sea: Sea, respond: Respond, scales: Allowance) -> Array:
    """Return a closed form's transfer [quantity, harmonic], sampled far more closely than the finite elements are."""
    sampling, values = sample(sea, respond, lambda transfer: _CLOSED_FORM_TOLERANCE * scales(transfer))
    return sampling.spread(values)
