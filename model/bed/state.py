"""The soil's state at a set of points."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed

# The unknown fields are the displacements, if the soil model has any, and then the pressure.
HORIZONTAL, VERTICAL, PRESSURE = 0, 1, -1
DISPLACEMENTS = slice(None, PRESSURE)


class Gradients(NamedTuple):
    """The unknown fields and their derivatives, each [field, ...]."""

    values: Array
    d_dx: Array
    d_dz: Array


class Row(IntEnum):
    PRESSURE = 0
    SEEPAGE_X = 1
    SEEPAGE_Z = 2
    DISPLACEMENT_X = 3
    DISPLACEMENT_Z = 4
    STRESS_XX = 5
    STRESS_ZZ = 6
    STRESS_YY = 7
    STRESS_XZ = 8


_REVERSED_BY_MIRROR = np.array([row in (Row.SEEPAGE_X, Row.DISPLACEMENT_X, Row.STRESS_XZ) for row in Row])


@dataclass(frozen=True)
class SoilState:
    """Values or complex amplitudes, as one `Row` for each quantity over any shape of points.

    The stress is the wave's change to the effective stress, tension positive. Without a skeleton, it and the
    displacement are zero.
    """

    rows: Array

    @classmethod
    def from_gradients(cls, bed: Bed, layer: Array, fields: Gradients) -> "SoilState":
        """By Darcy's law, and Hooke's in plane strain."""
        values, d_dx, d_dz = fields
        rows = np.zeros((len(Row), *values.shape[1:]), complex)
        rows[Row.PRESSURE] = values[PRESSURE]
        rows[Row.SEEPAGE_X] = -bed.coefficient("horizontal_mobility", layer) * d_dx[PRESSURE]
        rows[Row.SEEPAGE_Z] = -bed.coefficient("mobility", layer) * d_dz[PRESSURE]
        if bed.deforms:
            shear = bed.coefficient("shear_modulus", layer)
            of_swelling = bed.coefficient("lame_modulus", layer) * (d_dx[HORIZONTAL] + d_dz[VERTICAL])
            rows[Row.DISPLACEMENT_X] = values[HORIZONTAL]
            rows[Row.DISPLACEMENT_Z] = values[VERTICAL]
            rows[Row.STRESS_XX] = of_swelling + 2 * shear * d_dx[HORIZONTAL]
            rows[Row.STRESS_ZZ] = of_swelling + 2 * shear * d_dz[VERTICAL]
            rows[Row.STRESS_YY] = of_swelling
            rows[Row.STRESS_XZ] = shear * (d_dz[HORIZONTAL] + d_dx[VERTICAL])
        return cls(rows)

    @property
    def pressure(self) -> Array:
        return self.rows[Row.PRESSURE, ...]

    @property
    def seepage(self) -> Array:
        """Darcy's velocity: (x, z)."""
        return self.rows[Row.SEEPAGE_X : Row.SEEPAGE_Z + 1]

    @property
    def displacement(self) -> Array:
        """(x, z)."""
        return self.rows[Row.DISPLACEMENT_X : Row.DISPLACEMENT_Z + 1]

    @property
    def stress(self) -> Array:
        """(xx, zz, yy, xz)."""
        return self.rows[Row.STRESS_XX :]

    def scaled(self, symmetric: Array | complex, antisymmetric: Array | complex) -> "SoilState":
        """One factor for the rows that a mirror in x leaves alone, and another for those that it reverses."""
        reversed_rows = _REVERSED_BY_MIRROR.reshape(-1, *[1] * (self.rows.ndim - 1))
        return SoilState(self.rows * np.where(reversed_rows, antisymmetric, symmetric))

    def moved_by(self, displacement: Array) -> "SoilState":
        """The same state with a rigid displacement (x, z) added."""
        moved = SoilState(self.rows.copy())
        moved.displacement[:] += displacement
        return moved


class LevelField(Protocol):
    """One harmonic in a level bed, exact or by finite elements."""

    wavenumber: float

    def at(self, x: ArrayLike, z: ArrayLike, layer: Array | None = None) -> SoilState: ...
