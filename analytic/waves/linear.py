"""Linear (Airy) waves in water of one density."""

import numpy as np
from numpy.typing import ArrayLike

from mudline.model.arrays import Array
from mudline.model.constants import GRAVITY

DEPTH_LIMIT = 0.78  # of height over depth
STEEPNESS_LIMIT = 0.142  # of height over length, in deep water


def wavenumber(period: ArrayLike, depth: ArrayLike) -> Array:
    """Return the root k [1/m] of the dispersion relation ω² = g k tanh(kd)."""
    deep = (2 * np.pi / np.asarray(period)) ** 2 * np.asarray(depth) / GRAVITY
    kd = deep / np.sqrt(np.tanh(deep))  # within 5%, so Newton's method needs few steps
    for _ in range(5):
        tanh = np.tanh(kd)
        kd = kd - (kd * tanh - deep) / (tanh + kd * (1 - tanh**2))
    k: Array = kd / np.asarray(depth)
    return k


def wavenumber_on_current(period: ArrayLike, depth: float, current: float) -> Array:
    """Return the longest wave with (ω − kU)² = g k tanh(kd), for ω as the bed sees it.

    NaN where the current blocks it.
    """
    in_still_water = wavenumber(period, depth)
    if not current:
        return in_still_water
    frequency = 2 * np.pi / np.asarray(period)
    # The frequency is concave in k, so Newton's method climbs to the first root from below, or passes the peak.
    k = 1e-3 * np.minimum(in_still_water, frequency / abs(current))
    for _ in range(60):
        own = angular_frequency(k, depth)
        tanh = np.tanh(k * depth)
        group_speed = GRAVITY * (tanh + k * depth * (1 - tanh**2)) / (2 * own) + current
        k = k + (frequency - own - k * current) / np.where(group_speed > 0, group_speed, np.nan)
    return np.asarray(k)


def angular_frequency(wavenumber: ArrayLike, depth: ArrayLike) -> Array:
    """Return ω [rad/s] from the dispersion relation ω² = g k tanh(kd)."""
    k = np.asarray(wavenumber)
    frequency: Array = np.sqrt(GRAVITY * k * np.tanh(k * np.asarray(depth)))
    return frequency


def pressure_response(wavenumber: ArrayLike, depth: ArrayLike) -> Array:
    """Return 1 / cosh(kd): the pressure head on the bed over the elevation of the surface."""
    decay = np.exp(-np.asarray(wavenumber) * np.asarray(depth))
    response: Array = 2 * decay / (1 + decay**2)
    return response


def breaking_height(wavenumber: ArrayLike, depth: ArrayLike) -> Array:
    """Return the highest unbroken wave [m]: the lower of McCowan's limit 0.78 d and Miche's 0.142 L tanh(kd)."""
    k, d = np.asarray(wavenumber), np.asarray(depth)
    height: Array = np.minimum(DEPTH_LIMIT * d, STEEPNESS_LIMIT * 2 * np.pi / k * np.tanh(k * d))
    return height
