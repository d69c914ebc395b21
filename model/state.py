"""The soil's state at a set of points."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from mudline.model.arrays import Array
from mudline.model.bed import Bed

# The sign that each row takes when x is reversed.
_MIRROR = np.array([1, -1, 1, -1, 1, 1, 1, 1, -1])


@dataclass(frozen=True)
class SoilState:
    """Values or complex amplitudes, as nine rows over any shape of points.

    The stress is the wave's change to the effective stress, tension positive. Without a skeleton, it and the
    displacement are zero.
    """

    rows: Array

    @classmethod
    def from_gradients(cls, bed: Bed, layer: Array, values: Array, d_dx: Array, d_dz: Array) -> "SoilState":
        """Apply Darcy's and Hooke's laws to arrays whose first axis is (ux, uz, p), or (p) alone."""
        rows = np.zeros((9, *values.shape[1:]), complex)
        rows[0], rows[1:3] = values[-1], -bed.coefficient("mobility", layer) * np.array([d_dx[-1], d_dz[-1]])
        if bed.deforms:
            shear = bed.coefficient("shear_modulus", layer)
            rows[3:5], rows[5:8] = values[:2], bed.coefficient("lame_modulus", layer) * (d_dx[0] + d_dz[1])
            rows[5:7] += 2 * shear * np.array([d_dx[0], d_dz[1]])
            rows[8] = shear * (d_dz[0] + d_dx[1])
        return cls(rows)

    @property
    def pressure(self) -> Array:
        return self.rows[0, ...]

    @property
    def seepage(self) -> Array:
        """Darcy's velocity: (x, z)."""
        return self.rows[1:3]

    @property
    def displacement(self) -> Array:
        """(x, z)."""
        return self.rows[3:5]

    @property
    def stress(self) -> Array:
        """(xx, zz, yy, xz)."""
        return self.rows[5:]

    def scaled(self, symmetric: Array | complex, antisymmetric: Array | complex) -> "SoilState":
        """One factor for the rows that a mirror in x leaves alone, and another for those that it reverses."""
        unchanged = (_MIRROR > 0).reshape(-1, *[1] * (self.rows.ndim - 1))
        return SoilState(self.rows * np.where(unchanged, symmetric, antisymmetric))


class LevelField(Protocol):
    """One harmonic in a level bed, exact or by finite elements."""

    wavenumber: float

    def at(self, x: ArrayLike, z: ArrayLike, layer: Array | None = None) -> SoilState: ...
