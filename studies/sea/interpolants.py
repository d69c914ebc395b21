"""The functions by which a response is interpolated between a sea's harmonics, each in Newton's form.

Each new function is 1 at its own harmonic, and 0 at all those chosen before it.
"""

import numpy as np

from mudline.analytic.waves.probed import ProbedSea
from mudline.analytic.waves.sea import Sea
from mudline.model.arrays import Array

_WIDTHS = (1.3, 0.45)  # of a Gaussian: in the stretched wave number, and in the relative frequency's fourth root
_ROUNDING = 1e-13  # of a Gaussian's peak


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

    most, last_terms, at_a_time = 160, 12, 8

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
