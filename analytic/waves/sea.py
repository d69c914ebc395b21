"""A wave as a sum of harmonics, and how a linear response to it is summed up."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from mudline.model.arrays import Array

NEGLIGIBLE = 1e-9  # a harmonic this much weaker than the strongest is dropped


def without_tail(series: Array) -> Array:
    """Return a series up to its last term that is not negligible."""
    return series[: 1 + np.flatnonzero(np.abs(series) >= NEGLIGIBLE * np.abs(series).max())[-1]]


@dataclass(frozen=True, eq=False)
class Sea(ABC):
    """The bed pressure is the real part of Σ pressure · exp(i(kx − ωt)), in order of rising ω.

    A *transfer* is a complex array [..., harmonic]: some quantity's amplitude for each pascal on the bed.
    """

    wavenumber: Array
    frequency: Array
    pressure: Array
    doubt: float = field(default=0.0, kw_only=True)  # the relative error of the harmonics themselves
    current: float = field(default=0.0, kw_only=True)  # that has shifted them
    has_longest_wave: ClassVar[bool] = True  # false where the harmonics run on towards k = 0

    @abstractmethod
    def statistics(self, transfer: Array) -> dict[str, Array]:
        """Return the quantity's `max` and `min`, and its `std` in an irregular sea."""

    def highest(self, transfer: Array) -> Array:
        return self.statistics(transfer)["max"]

    def deviation(self, transfer: Array) -> Array:
        return np.asarray(np.sqrt(np.abs(transfer) ** 2 @ np.abs(self.pressure) ** 2 / 2))

    def reach(self, transfer: Array) -> Array:
        """Return the largest magnitude, roughly and cheaply: a scale for tolerances. It is never too large."""
        return self.highest(transfer)

    def bounds(self, error: Array) -> dict[str, Array]:
        """Return how far each statistic can be out, if the transfer is out by these magnitudes."""
        worst = error @ np.abs(self.pressure)
        return {"max": worst, "min": worst}

    def is_weak(self, frequency: float) -> bool:
        """Say whether a harmonic counts for so little that it may be solved an order lower."""
        return False

    @cached_property
    def typical(self) -> int:
        """The harmonic that halves the wave's energy on the bed."""
        energy = np.cumsum(np.abs(self.pressure) ** 2)
        return int(np.searchsorted(energy, energy[-1] / 2))

    @property
    def typical_harmonic(self) -> tuple[float, float]:
        """The wave number and the frequency of the leading harmonic."""
        return abs(float(self.wavenumber[self.typical])), float(self.frequency[self.typical])

    @property
    def on_bed(self) -> Array:
        """The transfer of the bed pressure itself."""
        return np.ones(len(self.pressure))

    def largest(self, transfer: Array) -> Array:
        """Return the largest magnitude of each quantity."""
        statistics = self.statistics(transfer)
        largest: Array = np.maximum(statistics["max"], -statistics["min"])
        return largest

    @property
    def typical_length(self) -> float:
        return 2 * np.pi / self.typical_harmonic[0]

    @cached_property
    def bed_pressure(self) -> dict[str, Array]:
        return self.statistics(self.on_bed)

    @property
    def pressure_scale(self) -> float:
        return float(max(self.bed_pressure["max"], -self.bed_pressure["min"]))


@dataclass(frozen=True, eq=False)
class TimedSea(Sea):
    """A sea whose phases are known, so that it has a history."""

    @property
    @abstractmethod
    def times(self) -> Array:
        """The instants that cover the wave's passage closely enough to find every peak."""

    @abstractmethod
    def frame_times(self, centre: float) -> Array:
        """Return instants for an animation that shows the instant `centre`."""

    def in_first_cycle(self, time: float) -> float:
        """Return the same instant of a sea that repeats."""
        return time

    def phases(self, times: Array) -> Array:
        """Return each harmonic's time factor, [..., harmonic]."""
        phases: Array = np.exp(-1j * self.frequency * times[..., None])
        return phases

    def by_frequency(self, amplitudes: Array) -> tuple[Array, Array]:
        """Return the frequencies, and for each the sum of those amplitudes [..., harmonic] that have it."""
        return self.frequency, amplitudes

    def _phases_by_frequency(self, times: Array) -> Array:
        return self.phases(times)

    def at(self, transfer: Array, times: Array) -> Array:
        """Return the quantity [..., time] at x = 0."""
        values: Array = ((transfer * self.pressure) @ self.phases(times).T).real
        return values

    @abstractmethod
    def history(self, transfer: Array) -> Array:
        """Return the quantity at `times`."""

    def peak(self, transfer: Array) -> tuple[Array, Array]:
        """Return the largest value of each quantity, and its time, refined between the sampled instants."""
        (frequency, amplitude), sampled = self.by_frequency(transfer * self.pressure), self.history(transfer)
        best = sampled.argmax(axis=-1)
        time, reach = self.times[best], np.gradient(self.times)[best]
        lowest, highest = time - reach, time + reach
        for _ in range(3):  # Newton's method on the rate of change
            terms = amplitude * self._phases_by_frequency(np.asarray(time))
            rate, bend = terms.imag @ frequency, -terms.real @ frequency**2
            time = np.clip(time - np.divide(rate, bend, out=np.zeros_like(rate), where=bend < 0), lowest, highest)
        refined = (amplitude * self._phases_by_frequency(np.asarray(time))).real.sum(axis=-1)
        return np.maximum(refined, sampled.max(axis=-1)), time

    def statistics(self, transfer: Array) -> dict[str, Array]:
        return {"max": self.highest(transfer), "min": -self.highest(-transfer)}

    def highest(self, transfer: Array) -> Array:
        return self.peak(transfer)[0]

    def reach(self, transfer: Array) -> Array:
        reach: Array = (
            np.abs(self.history(transfer)).max(axis=-1) if len(self.frequency) > 1 else self.highest(transfer)
        )
        return reach

    def _one_cycle(self, transfer: Array, period: float, count: int) -> Array:
        """Return the quantity at `count` even steps of a period that all the harmonics share."""
        spectrum = np.zeros((*transfer.shape[:-1], count // 2 + 1), complex)
        frequency, amplitudes = self.by_frequency(transfer * self.pressure)
        spectrum[..., np.rint(frequency * period / (2 * np.pi)).astype(int)] = np.conj(amplitudes)
        return np.fft.irfft(spectrum, count) * count / 2


@dataclass(frozen=True, eq=False)
class PeriodicSea(TimedSea):
    """A sum of harmonics of one period, with a crest at x = 0 when t = 0. A standing wave has an antinode there."""

    standing: bool = False

    @classmethod
    def from_series(cls, length: float, period: float, pressures: Array, doubt: float = 0.0) -> Self:
        """Build the sea from the bed pressure's cosine series, which starts at the first harmonic."""
        pressures = without_tail(pressures)
        numbers = 2 * np.pi * np.arange(1, len(pressures) + 1)
        return cls(numbers / length, numbers / period, pressures.astype(complex), doubt=doubt)

    @property
    def period(self) -> float:
        return float(2 * np.pi / self.frequency[0])

    @property
    def typical(self) -> int:
        return 0

    @cached_property
    def times(self) -> Array:
        steps = 144 + 72 * (len(self.frequency) // 8)  # at least nine in the shortest harmonic
        return np.linspace(0, self.period, steps + 1)

    def in_first_cycle(self, time: float) -> float:
        return time % self.period

    def frame_times(self, centre: float) -> Array:
        count = 24 if len(self.frequency) == 1 else 48
        return np.arange(count) * self.period / count

    def history(self, transfer: Array) -> Array:
        cycle = self._one_cycle(transfer, self.period, len(self.times) - 1)
        return np.concatenate([cycle, cycle[..., :1]], axis=-1)

    def highest(self, transfer: Array) -> Array:
        highest: Array = super().highest(transfer) if len(self.frequency) > 1 else np.abs(transfer @ self.pressure)
        return highest
