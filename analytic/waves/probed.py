"""The pressure at probes along the bed, as a sum of harmonics in time and in x."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import scipy

from mudline.analytic.waves.irregular import RecordedSea, followed_by_calm, fourier_series, starts_in_calm
from mudline.model.arrays import Array
from mudline.model.measurements import Probes

_FADE, _REPEATS_AFTER = 0.25, 1.75  # of the row of probes' length
_MOST_WAVENUMBERS, MOST_PAIRS = 1024, 60_000
_LEFT_OUT = 0.3  # of the tolerance
_GAIN_OF_HALVING = 8  # by which half the spacing divides a spline's error: half of what it does in the limit


@dataclass(frozen=True, eq=False, kw_only=True)
class ProbedSea(RecordedSea):
    """A sea in which each frequency has many wave numbers, of both signs. Its `doubt` is the sum of three shares."""

    ends: tuple[float, float]  # the x of the first probe and of the last
    left_out: float  # the weakest harmonics' share of the pressure
    between_probes: float  # the error of the spline through them
    beyond_probes: float = 0.0  # what the pressure past them may add, where the results are taken

    @classmethod
    def from_probes(cls, probes: Probes, tolerance: float) -> Self:
        values, samples = probes.values, probes.values.shape[1]
        if starts_in_calm(values.T.ravel()):
            values = np.array([followed_by_calm(each) for each in values])
        frequency, at_probes = fourier_series(values, probes.step)
        wavenumber, of_probes = _transform_along_bed(probes.x)
        # The frequencies are thinned first, to spare memory.
        strong, too_weak = _strongest(np.sum(np.abs(at_probes) ** 2, axis=0), tolerance / 2, MOST_PAIRS // 10)
        pressure = (at_probes[:, strong].T @ of_probes).ravel()
        kept, left_out = _strongest(np.abs(pressure) ** 2, tolerance, MOST_PAIRS)
        left_out, between_probes = math.hypot(too_weak, left_out), _error_between(probes.x, at_probes[:, strong])
        return cls(
            wavenumber[kept % len(wavenumber)],
            frequency[strong][kept // len(wavenumber)],
            pressure[kept],
            duration=samples * probes.step,
            samples=samples,
            padding=(values.shape[1] - samples) * probes.step,
            doubt=left_out + between_probes,
            ends=(probes.x[0], probes.x[-1]),
            left_out=left_out,
            between_probes=between_probes,
        )

    @cached_property
    def typical(self) -> int:
        """The strongest harmonic of those whose frequency is near that which halves the energy."""
        energy = np.cumsum(np.abs(self.pressure) ** 2)
        middle = self.frequency[np.searchsorted(energy, energy[-1] / 2)]
        return int(np.argmax(np.abs(self.pressure) * np.isclose(self.frequency, middle, rtol=0.02, atol=0)))

    def deviation(self, transfer: Array) -> Array:
        return np.asarray(np.linalg.norm(self.by_frequency(transfer * self.pressure)[1], axis=-1) / math.sqrt(2))

    def by_frequency(self, amplitudes: Array) -> tuple[Array, Array]:
        return self.frequency[self._firsts], np.add.reduceat(amplitudes, self._firsts, axis=-1)

    def _phases_by_frequency(self, times: Array) -> Array:
        return np.asarray(np.exp(-1j * self.frequency[self._firsts] * times[..., None]))

    def bounds(self, error: Array) -> dict[str, Array]:
        """Bound an error as a record's is, with the wave numbers of each frequency all in phase."""
        return super().bounds(error * self._into_phase)

    @cached_property
    def _into_phase(self) -> Array:
        return np.asarray(np.abs(self.pressure) / self.pressure)

    @cached_property
    def _firsts(self) -> Array:
        return np.unique(self.frequency, return_index=True)[1]


def _transform_along_bed(x: Array) -> tuple[Array, Array]:
    """Return the wave numbers, and the amplitude [probe, wave number] that a unit at each probe gives to each.

    Past each end the pressure goes on as its image through that end, and fades to nothing. The wave numbers are
    odd multiples of the lowest, so that none is zero.
    """
    length = x[-1] - x[0]
    period, fade = _REPEATS_AFTER * length, _FADE * length
    count = min(2 * math.ceil(period / np.diff(x).min() / 2), _MOST_WAVENUMBERS)
    wavenumber = 2 * np.pi / period * (np.arange(count) - (count - 1) / 2)
    places, step = np.linspace(x[0] - fade, x[-1] + fade, 2 * count, retstep=True)
    spline, nearest = scipy.interpolate.CubicSpline(x, np.eye(len(x))), np.clip(places, x[0], x[-1])
    weight = np.cos(np.pi / 2 * (places - nearest) / fade) ** 2
    faded = (2 * spline(nearest) - spline(2 * nearest - places)).T * weight
    return wavenumber, faded @ np.exp(-1j * np.outer(places, wavenumber)) * step / period


def _strongest(energy: Array, tolerance: float, most: int) -> tuple[Array, float]:
    """Return the indices of all but the weakest, in order, and the share of the amplitude that is left out."""
    weakest_first = np.argsort(energy)
    share = np.sqrt(np.cumsum(np.append(0, energy[weakest_first])) / energy.sum())
    dropped = max(int(np.searchsorted(share, _LEFT_OUT * tolerance)) - 1, len(energy) - most)
    return np.sort(weakest_first[dropped:]), float(share[dropped])


def _error_between(x: Array, amplitudes: Array) -> float:
    """Estimate the spline's relative error from how well every other probe predicts the rest."""
    missed = scipy.interpolate.CubicSpline(x[::2], amplitudes[::2])(x[1:-1:2]) - amplitudes[1:-1:2]
    return float(np.linalg.norm(missed) / np.linalg.norm(amplitudes[1:-1:2]) / _GAIN_OF_HALVING)
