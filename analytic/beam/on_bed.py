"""Two screens for a pipe that lies on the bed: whether the flow moves it, and whether it can buckle sideways."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import scipy

from mudline.model.arrays import Array

# The peak load coefficients of DNV-RP-F109, tables 3-9 and 3-10, as open programs give them: [M, K].
_M = (0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1, 2, 5, 10)
_K = (2.5, 5, 10, 20, 30, 40, 50, 60, 70, 100, 140)
_HORIZONTAL = np.array(
    [
        [13.00, 6.80, 4.55, 3.33, 2.72, 2.40, 2.15, 1.95, 1.80, 1.52, 1.30],
        [10.70, 5.76, 3.72, 2.72, 2.20, 1.90, 1.71, 1.58, 1.49, 1.33, 1.22],
        [9.02, 5.00, 3.15, 2.30, 1.85, 1.58, 1.42, 1.33, 1.27, 1.18, 1.14],
        [7.64, 4.32, 2.79, 2.01, 1.63, 1.44, 1.33, 1.26, 1.21, 1.14, 1.09],
        [6.63, 3.80, 2.51, 1.78, 1.46, 1.32, 1.25, 1.19, 1.16, 1.10, 1.05],
        [5.07, 3.30, 2.27, 1.71, 1.43, 1.34, 1.29, 1.24, 1.18, 1.08, 1.00],
        [4.01, 2.70, 2.01, 1.57, 1.44, 1.37, 1.31, 1.24, 1.17, 1.05, 1.00],
        [3.25, 2.30, 1.75, 1.49, 1.40, 1.34, 1.27, 1.20, 1.13, 1.01, 1.00],
        [1.52, 1.50, 1.45, 1.39, 1.34, 1.20, 1.08, 1.03, 1.00, 1.00, 1.00],
        [1.11, 1.10, 1.07, 1.06, 1.04, 1.01, 1.00, 1.00, 1.00, 1.00, 1.00],
        [1.00, 1.00, 1.00, 1.00, 1.00, 1.00, 1.00, 1.00, 1.00, 1.00, 1.00],
    ]
)
_VERTICAL = np.array(
    [
        [5.00, 5.00, 4.85, 3.21, 2.55, 2.26, 2.01, 1.81, 1.63, 1.26, 1.05],
        [3.87, 4.08, 4.23, 2.87, 2.15, 1.77, 1.55, 1.41, 1.31, 1.11, 0.97],
        [3.16, 3.45, 3.74, 2.60, 1.86, 1.45, 1.26, 1.16, 1.09, 1.00, 0.90],
        [3.01, 3.25, 3.53, 2.14, 1.52, 1.26, 1.10, 1.01, 0.99, 0.95, 0.90],
        [2.87, 3.08, 3.35, 1.82, 1.29, 1.11, 0.98, 0.90, 0.90, 0.90, 0.90],
        [2.21, 2.36, 2.59, 1.59, 1.20, 1.03, 0.92, 0.90, 0.90, 0.90, 0.90],
        [1.53, 1.61, 1.80, 1.18, 1.05, 0.97, 0.92, 0.90, 0.90, 0.90, 0.90],
        [1.05, 1.13, 1.28, 1.12, 0.99, 0.91, 0.90, 0.90, 0.90, 0.90, 0.90],
        [0.96, 1.03, 1.05, 1.00, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90],
        [0.91, 0.92, 0.93, 0.91, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90],
        [0.90, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90],
    ]
)


class PeakLoads(NamedTuple):
    """The largest loads of a wave and a current on a metre of pipe that rests on the bed."""

    horizontal: float
    lift: float

    @classmethod
    def of(cls, density: float, diameter: float, current: float, velocity: float, period: float) -> Self:
        """Find them from the wave's largest `velocity` at the pipe. A solitary wave has an infinite period."""
        keulegan_carpenter = velocity * period / diameter if velocity else math.inf
        current_ratio = current / velocity if velocity else math.inf
        place = np.clip([current_ratio, keulegan_carpenter], [_M[0], _K[0]], [_M[-1], _K[-1]])
        horizontal, vertical = (
            float(scipy.interpolate.interpn((_M, _K), table, place)[0]) for table in (_HORIZONTAL, _VERTICAL)
        )
        # Below the table the wave's inertia goes on growing, and the current's drag does not.
        inertia = float(_HORIZONTAL[0, 0]) * max(_K[0] / keulegan_carpenter - 1, 0) * velocity**2
        speed_squared, scale = (velocity + current) ** 2, density * diameter / 2
        return cls(scale * (horizontal * speed_squared + inertia), scale * vertical * speed_squared)


@dataclass(frozen=True, kw_only=True)
class Stability:
    """The absolute static stability of a pipe on the bed, which allows no movement at all."""

    loads: PeakLoads
    weight: float  # submerged
    friction: float
    passive_resistance: float
    factor: float

    @property
    def sliding_ratio(self) -> float:
        return self._sliding_load / (self.friction * self.weight + self.passive_resistance)

    @property
    def utilisation(self) -> float:
        return self.factor * max(self.sliding_ratio, self.loads.lift / self.weight)

    @property
    def weight_needed(self) -> float:
        against_sliding = (self.factor * self._sliding_load - self.passive_resistance) / self.friction
        return max(against_sliding, self.factor * self.loads.lift)

    @property
    def _sliding_load(self) -> float:
        return self.loads.horizontal + self.friction * self.loads.lift


_HOBBS_MODES = (
    (80.76, 6.391e-5, 0.5),
    (4 * math.pi**2, 1.743e-4, 1.0),
    (34.06, 1.668e-4, 1.294),
    (28.20, 2.144e-4, 1.608),
)


def lateral_buckling_force(
    stiffness: float, axial_stiffness: float, friction: float, along: float | None = None
) -> float:
    """Return the least compression at which one of the four modes of Hobbs (1984) can exist.

    The `friction` is across the pipe, in N/m. That `along` it is the same unless it is given.
    """
    length, along = _lengths_to_try(stiffness, axial_stiffness, friction), along or friction
    feed_in = axial_stiffness * friction**2 * length**5 / (along * stiffness**2)
    forces = [
        k1 * stiffness / length**2 + k3 * along * length * (np.sqrt(1 + k2 * feed_in) - 1)
        for k1, k2, k3 in _HOBBS_MODES
    ]
    return float(np.min(forces))


def infinite_mode_force(stiffness: float, axial_stiffness: float, friction: float) -> float:
    """Return the least compression at which the pipe can snake along its whole length (Hobbs 1984)."""
    length = _lengths_to_try(stiffness, axial_stiffness, friction)
    released = 4.705e-5 * axial_stiffness * (friction / stiffness) ** 2 * length**6
    return float(np.min(4 * math.pi**2 * stiffness / length**2 + released))


def _lengths_to_try(stiffness: float, axial_stiffness: float, friction: float) -> Array:
    usual_length = (stiffness**3 / (friction**2 * axial_stiffness)) ** (1 / 8)
    return np.asarray(usual_length * np.geomspace(0.05, 50, 20_000))
