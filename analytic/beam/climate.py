"""The long-term currents and seas at a span, as a few hundred conditions with their shares of the time."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mudline.analytic.waves.irregular import jonswap
from mudline.analytic.waves.linear import pressure_response, wavenumber
from mudline.model.arrays import Array
from mudline.model.constants import GRAVITY
from mudline.model.measurements import Currents, Seas

_WEIBULL_SPEEDS = 160
_RAREST = 40  # a Weibull distribution is followed to the speed that is passed for exp(−40) of the time
_MOST_CONDITIONS = 400  # more currents or seas than this are put into classes
_SPEED_CLASSES, _HEIGHT_CLASSES, _PERIOD_CLASS = 150, 40, 0.06  # the last is a share of the period
_PEAK_ENHANCEMENT = 3.3
_SLOWEST, _FASTEST = 0.4, 40  # times a sea's peak frequency


def weibull_currents(scale: float, shape: float) -> Currents:
    """Sample the distribution in which the share of the time above U is exp(−(U / scale)^shape)."""
    root = (np.arange(_WEIBULL_SPEEDS) + 0.5) / _WEIBULL_SPEEDS  # the speeds go as its square, so are closer when low
    relative = _RAREST ** (1 / shape) * root**2
    share = relative ** (shape - 1) * np.exp(-(relative**shape)) * root
    return Currents(scale * relative, share / share.sum())


def currents_in_classes(currents: Currents) -> Currents:
    """Return each speed once and in order, or classes of them if they are many."""
    speed = currents.speed
    is_few = len(np.unique(speed)) <= _MOST_CONDITIONS
    labels = speed if is_few else np.floor(_SPEED_CLASSES * speed / speed.max())
    share, (speeds,) = _class_means(labels, currents.share, speed)
    return Currents(speeds, share)


def seas_in_classes(seas: Seas) -> Seas:
    """Make a scatter diagram of many seas. Damage grows about as Hs⁴, so each class keeps the mean of that."""
    height, period = seas.significant_height, seas.peak_period
    labels = height + 1j * period
    if len(np.unique(labels)) > _MOST_CONDITIONS:
        labels = np.floor(_HEIGHT_CLASSES * height / height.max()) + 1j * np.floor(np.log(period) / _PERIOD_CLASS)
    share, (fourth_powers, periods) = _class_means(labels, seas.share, height**4, period)
    return Seas(fourth_powers**0.25, periods, share)


def _class_means(labels: Array, share: Array, *quantities: Array) -> tuple[Array, list[Array]]:
    occurs = share > 0
    _, classes = np.unique(labels[occurs], return_inverse=True)
    shares = np.bincount(classes, share[occurs])
    return shares, [np.bincount(classes, (share * each)[occurs]) / shares for each in quantities]


@dataclass(frozen=True)
class SeaVelocities:
    """The horizontal velocity under each of some JONSWAP seas, by linear theory."""

    frequency: Array  # angular
    wavenumber: Array
    on_bed: Array  # the variance in each band of frequency [sea, band]

    @classmethod
    def of(cls, seas: Seas, depth: float, damping: float) -> Self:
        """Divide the spectra into bands that resolve a resonance with this damping ratio."""
        step, periods = min(0.01, damping / 1.5), seas.peak_period
        hertz = np.exp(np.arange(np.log(_SLOWEST / periods.max()), np.log(_FASTEST / periods.min()), step))
        density = jonswap(hertz, seas.significant_height[:, None], periods[:, None], _PEAK_ENHANCEMENT)
        frequency, k = 2 * np.pi * hertz, wavenumber(1 / hertz, depth)
        reaches_bed = k * depth < 200  # short of where cosh overflows
        velocity_for_one_metre = GRAVITY * k / frequency * pressure_response(k, depth)
        variance = density * hertz * step * velocity_for_one_metre**2
        return cls(frequency[reaches_bed], k[reaches_bed], variance[:, reaches_bed])

    @classmethod
    def calm(cls) -> Self:
        return cls(np.zeros(0), np.zeros(0), np.zeros((1, 0)))

    def moments(self, height: float, powers: list[int], gain: Array | float = 1.0) -> Array:
        """Return spectral moments [power, sea] at a height above the bed, of the velocity times a `gain`."""
        weights = (gain * np.cosh(self.wavenumber * height)) ** 2
        return np.array([self.on_bed @ (weights * self.frequency**power) for power in powers])
