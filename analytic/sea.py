"""A wave as a sum of harmonics, and how a linear response to it is summed up."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mudline.model.arrays import Array


@dataclass(frozen=True, eq=False)
class Sea(ABC):
    """The bed pressure is the real part of Σ pressure · exp(i(kx − ωt)), in order of rising ω.

    A *transfer* is a complex array [..., harmonic]: some quantity's amplitude for each pascal on the bed.
    """

    wavenumber: Array
    frequency: Array
    pressure: Array

    @abstractmethod
    def statistics(self, transfer: Array) -> dict[str, Array]:
        """The quantity's `max` and `min`, and its `std` in an irregular sea."""

    def bounds(self, error: Array) -> dict[str, Array]:
        """How far each statistic can be out, if the transfer is out by these magnitudes."""
        worst = error @ np.abs(self.pressure)
        return {"max": worst, "min": worst}

    @cached_property
    def typical(self) -> int:
        """The harmonic that halves the wave's energy on the bed."""
        energy = np.cumsum(np.abs(self.pressure) ** 2)
        return int(np.searchsorted(energy, energy[-1] / 2))

    @property
    def typical_length(self) -> float:
        return float(2 * np.pi / self.wavenumber[self.typical])

    @cached_property
    def bed_pressure(self) -> dict[str, Array]:
        return self.statistics(np.ones(len(self.pressure)))

    @property
    def pressure_scale(self) -> float:
        return float(max(self.bed_pressure["max"], -self.bed_pressure["min"]))


@dataclass(frozen=True, eq=False)
class TimedSea(Sea):
    """A sea whose phases are known, so that it has a history."""

    @property
    @abstractmethod
    def times(self) -> Array:
        """Instants that cover the wave's passage closely enough to find every peak."""

    @abstractmethod
    def frame_times(self, centre: float) -> Array:
        """Instants for an animation that shows the instant `centre`."""

    def at(self, transfer: Array, times: Array) -> Array:
        """The quantity [..., time] at x = 0."""
        values: Array = ((transfer * self.pressure) @ np.exp(-1j * np.outer(self.frequency, times))).real
        return values

    def history(self, transfer: Array) -> Array:
        """The quantity at `times`."""
        values: Array = ((transfer * self.pressure) @ self._phases).real
        return values

    def peak(self, transfer: Array) -> tuple[Array, Array]:
        """The largest value of each quantity, and its time, refined between the sampled instants."""
        amplitude, sampled = transfer * self.pressure, self.history(transfer)
        best = sampled.argmax(axis=-1)
        time, reach = self.times[best], np.gradient(self.times)[best]
        lowest, highest = time - reach, time + reach
        for _ in range(3):  # Newton's method on the rate of change
            terms = amplitude * np.exp(-1j * self.frequency * time[..., None])
            rate, bend = terms.imag @ self.frequency, -terms.real @ self.frequency**2
            time = np.clip(time - np.divide(rate, bend, out=np.zeros_like(rate), where=bend < 0), lowest, highest)
        refined = (amplitude * np.exp(-1j * self.frequency * time[..., None])).real.sum(axis=-1)
        return np.maximum(refined, sampled.max(axis=-1)), time

    def statistics(self, transfer: Array) -> dict[str, Array]:
        return {"max": self.peak(transfer)[0], "min": -self.peak(-transfer)[0]}

    @cached_property
    def _phases(self) -> Array:
        phases: Array = np.exp(-1j * np.outer(self.frequency, self.times))
        return phases


@dataclass(frozen=True, eq=False)
class PeriodicSea(TimedSea):
    """Harmonics of one period, with a crest at x = 0 when t = 0. A standing wave has an antinode there."""

    standing: bool = False

    @property
    def period(self) -> float:
        return float(2 * np.pi / self.frequency[0])

    @property
    def typical(self) -> int:
        return 0

    @cached_property
    def times(self) -> Array:
        return np.linspace(0, self.period, 1 + 72 * (1 + len(self.frequency) // 2))

    def frame_times(self, centre: float) -> Array:
        return np.arange(24) * self.period / 24

    def statistics(self, transfer: Array) -> dict[str, Array]:
        if len(self.frequency) > 1:
            return super().statistics(transfer)
        amplitude = np.abs(transfer @ self.pressure)
        return {"max": amplitude, "min": -amplitude}
