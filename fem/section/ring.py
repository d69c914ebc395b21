"""An elastic wall as a thin ring in plane strain, by the Fourier modes of its middle surface (Flügge 1960).

With w outwards and v round it, the strain is (v' + w) / R, and the change of curvature is (v' − w'') / R².
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mudline.model.arrays import Array

HIGHEST_MODE = 8
_ROUND = np.linspace(0, 2 * np.pi, 4 * HIGHEST_MODE, endpoint=False)  # exact for a product of two modes


@dataclass(frozen=True, kw_only=True)
class Ring:
    outer_radius: float
    thickness: float
    youngs_modulus: float
    poisson_ratio: float

    @cached_property
    def waves(self) -> Array:
        """The number of waves round the ring in each mode. Those of w come first, and then those of v."""
        return np.tile(np.arange(1, 2 * HIGHEST_MODE + 2) // 2, 2)

    @cached_property
    def stiffness(self) -> Array:
        strain, curvature = self._strains(_ROUND)
        energy = self.thickness * strain @ strain.T + self.thickness**3 / 12 * curvature @ curvature.T
        return np.asarray(self._modulus * energy * 2 * np.pi * self._radius / len(_ROUND))

    def displacements(self, angle: Array) -> Array:
        """Return each mode's displacement of the outer face, as [mode, (x, z), ...]."""
        (w, v), (slope, _) = self._shapes(angle, 0), self._shapes(angle, 1)
        moved = (w + 1j * (v + self.thickness / 2 * (v - slope) / self._radius)) * np.exp(1j * angle)
        return np.stack([moved.real, moved.imag], axis=1)

    def hoop_stresses(self, angle: Array) -> Array:
        """Return each mode's stress on the outer and then the inner face, as [face, angle, mode]."""
        strain, curvature = self._strains(angle)
        return np.array([self._modulus * (strain + side * self.thickness / 2 * curvature).T for side in (1, -1)])

    @property
    def _radius(self) -> float:
        return self.outer_radius - self.thickness / 2

    @property
    def _modulus(self) -> float:
        return self.youngs_modulus / (1 - self.poisson_ratio**2)

    def _strains(self, angle: Array) -> tuple[Array, Array]:
        (w, _), (_, v_slope), (w_bend, _) = (self._shapes(angle, derivative) for derivative in range(3))
        return (v_slope + w) / self._radius, (v_slope - w_bend) / self._radius**2

    def _shapes(self, angle: Array, derivative: int) -> tuple[Array, Array]:
        """Return this derivative of w and of v, each as [mode, ...]. The modes are 1, cos θ, sin θ, cos 2θ, …"""
        terms = np.arange(2 * HIGHEST_MODE + 1).reshape(-1, *[1] * angle.ndim)
        waves, is_sine = (terms + 1) // 2, (terms > 0) & (terms % 2 == 0)
        values = waves**derivative * np.cos(waves * angle + (derivative - is_sine) * np.pi / 2)
        return np.concatenate([values, 0 * values]), np.concatenate([0 * values, values])
