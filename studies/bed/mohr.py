"""Mohr's circle of the effective stresses in (x, z)."""

from typing import NamedTuple, Self

import numpy as np

from mudline.analytic.waves.sea import Sea, TimedSea
from mudline.model.arrays import Array
from mudline.model.bed.state import StateRow

STRESS_ROWS = [StateRow.STRESS_XX, StateRow.STRESS_ZZ, StateRow.STRESS_XZ]


class MohrCircle(NamedTuple):
    """A plane state of effective stress, positive in compression."""

    centre: Array  # p'
    radius: Array  # q
    angle: Array  # of the major principal stress from the vertical, positive where its top leans down-wave [deg]

    @classmethod
    def of(cls, horizontal: Array, vertical: Array, shear: Array) -> Self:
        half_difference = (vertical - horizontal) / 2
        angle = np.degrees(np.arctan2(shear, half_difference)) / 2
        return cls((horizontal + vertical) / 2, np.hypot(half_difference, shear), angle)


def along_widest(sea: Sea, across: Array, up: Array) -> Array:
    """Return the transfer of a point that moves in a plane, along the direction in which it gets farthest out."""

    def along(direction: Array) -> Array:
        return np.asarray(across * np.cos(direction)[:, None] + up * np.sin(direction)[:, None])

    if not isinstance(sea, TimedSea) or len(sea.pressure) == 1:
        # It runs round an ellipse, or in a spectrum scatters over one, and this is the major axis.
        energy = np.abs(sea.pressure) ** 2
        covariance, spread = (across * up.conj()).real @ energy, (np.abs(across) ** 2 - np.abs(up) ** 2) @ energy
        return along(np.arctan2(2 * covariance, spread) / 2)
    path = sea.history(across) + 1j * sea.history(up)
    _, time = sea.peak(along(np.angle(path[np.arange(len(path)), np.abs(path).argmax(axis=1)])))
    amplitudes = sea.pressure * sea.phases(time)
    return along(np.arctan2((up * amplitudes).real.sum(axis=1), (across * amplitudes).real.sum(axis=1)))
