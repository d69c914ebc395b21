"""The S-N curves of girth welds in DNV-RP-C203, as open programs give them. The standard was not read."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from mudline.model.arrays import Array

_MPA = 1e6
_THICKEST_WALL = 0.025  # m
_LOG_A1_IN_AIR = {"D": 12.164, "E": 12.010, "F": 11.855, "F1": 11.699, "F3": 11.546}
_LOST_IN_SEAWATER = 0.4  # of log a1, with cathodic protection
_LOG_A2 = {"D": 15.606, "E": 15.350, "F": 15.091, "F1": 14.832, "F3": 14.576}


@dataclass(frozen=True)
class SNCurve:
    """A weld bears N = max(a1 / S³, a2 / S⁵) cycles of a stress range S in MPa."""

    a1: float
    a2: float

    @classmethod
    def named(cls, curve: str, environment: str) -> Self:
        log_a1 = _LOG_A1_IN_AIR[curve] - (_LOST_IN_SEAWATER if environment == "cathodic" else 0)
        return cls(10**log_a1, 10 ** _LOG_A2[curve])

    def damage(self, stress_range: Array) -> Array:
        """Return the damage that one cycle of this range, in pascals, does."""
        square = (stress_range / _MPA) ** 2
        damage: Array = square * stress_range / _MPA * np.minimum(1 / self.a1, square / self.a2)
        return damage

    def rayleigh_damage(self, deviation: Array) -> Array:
        """Return the mean damage in a cycle of a Gaussian stress, whose ranges are twice Rayleigh's amplitudes."""
        scale = 2 * math.sqrt(2) * deviation / _MPA  # the share of ranges above S is exp(−(S / scale)²)
        knee = self.a2 / self.a1 / np.maximum(scale**2, 1e-30)
        above_knee = scale**3 / self.a1 * math.gamma(2.5) * scipy.special.gammaincc(2.5, knee)
        below_knee = scale**5 / self.a2 * math.gamma(3.5) * scipy.special.gammainc(3.5, knee)
        return np.asarray(above_knee + below_knee)


def thickness_factor(curve: str, wall_thickness: float) -> float:
    """Return the factor on each stress range in a wall that is thicker than the curves are for."""
    return float(max(wall_thickness / _THICKEST_WALL, 1) ** (0.2 if curve in ("D", "E") else 0.25))
