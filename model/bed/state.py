"""The soil's state at a set of points."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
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


class StateRow(IntEnum):
    """The quantities of a `SoilState`, in the order of its rows."""

    PRESSURE = 0
    SEEPAGE_X = 1
    SEEPAGE_Z = 2
    DISPLACEMENT_X = 3
    DISPLACEMENT_Z = 4
    STRESS_XX = 5
    STRESS_ZZ = 6
    STRESS_YY = 7
    STRESS_XZ = 8


# A state in three dimensions has four more rows. These are its rows by the names of their components.
ROWS_IN_SPACE = 13
SEEPAGE_ROWS, DISPLACEMENT_ROWS = {"x": 1, "y": 9, "z": 2}, {"x": 3, "y": 10, "z": 4}
TENSOR_ROWS = {"xx": 5, "yy": 7, "zz": 6, "xy": 12, "yz": 11, "xz": 8}

_REVERSED_BY_MIRROR = np.array(
    [row in (StateRow.SEEPAGE_X, StateRow.DISPLACEMENT_X, StateRow.STRESS_XZ) for row in StateRow]
)


def elastic_stress(
    bed: Bed, layer: Array, z: Array, stretches: Sequence[Array | float], shears: Sequence[Array]
) -> list[Array]:
    """Return the normal stresses and then the shear stresses, by Hooke's law from the engineering strains."""
    shear_modulus = bed.coefficient("shear_modulus", layer, z)
    of_swelling = bed.coefficient("lame_modulus", layer, z) * sum(stretches)
    return [*(of_swelling + 2 * shear_modulus * each for each in stretches), *(shear_modulus * each for each in shears)]


@dataclass(frozen=True)
class SoilState:
    """The soil's values or complex amplitudes, as one `StateRow` for each quantity over any shape of points.

    The stress is the wave's change to the effective stress, tension positive. Without a skeleton, it and the
    displacement are zero.
    """

    rows: Array

    @classmethod
    def from_gradients(cls, bed: Bed, layer: Array, z: Array, fields: Gradients) -> "SoilState":
        """Find the seepage by Darcy's law, and the stress by Hooke's in plane strain."""
        values, d_dx, d_dz = fields
        rows = np.zeros((len(StateRow), *values.shape[1:]), complex)
        rows[StateRow.PRESSURE] = values[PRESSURE]
        rows[StateRow.SEEPAGE_X] = -bed.coefficient("horizontal_mobility", layer, z) * d_dx[PRESSURE]
        rows[StateRow.SEEPAGE_Z] = -bed.coefficient("mobility", layer, z) * d_dz[PRESSURE]
        if bed.deforms:
            rows[StateRow.DISPLACEMENT_X] = values[HORIZONTAL]
            rows[StateRow.DISPLACEMENT_Z] = values[VERTICAL]
            stretches = [d_dx[HORIZONTAL], d_dz[VERTICAL], 0.0]
            rows[StateRow.STRESS_XX :] = elastic_stress(bed, layer, z, stretches, [d_dz[HORIZONTAL] + d_dx[VERTICAL]])
        return cls(rows)

    @property
    def pressure(self) -> Array:
        return self.rows[StateRow.PRESSURE, ...]

    @property
    def seepage(self) -> Array:
        """The x and z components of Darcy's velocity."""
        return self.rows[StateRow.SEEPAGE_X : StateRow.SEEPAGE_Z + 1]

    @property
    def displacement(self) -> Array:
        """The x and z components of the displacement."""
        return self.rows[StateRow.DISPLACEMENT_X : StateRow.DISPLACEMENT_Z + 1]

    @property
    def stress(self) -> Array:
        """The xx, zz, yy and xz components of the effective stress."""
        return self.rows[StateRow.STRESS_XX : StateRow.STRESS_XZ + 1]

    def components(self, rows: dict[str, int], names: Sequence[str]) -> Array:
        """Return a vector or a tensor as [point, component]. What a plane state has no row for is zero."""
        numbers = [rows["".join(sorted(name))] for name in names]
        return np.column_stack([self.rows[n] if n < len(self.rows) else np.zeros_like(self.pressure) for n in numbers])

    def scaled(self, symmetric: Array | complex, antisymmetric: Array | complex) -> "SoilState":
        """Apply one factor for the rows that a mirror in x leaves alone, and another for those that it reverses."""
        reversed_rows = _REVERSED_BY_MIRROR.reshape(-1, *[1] * (self.rows.ndim - 1))
        return SoilState(self.rows * np.where(reversed_rows, antisymmetric, symmetric))

    def moved_by(self, displacement: Array) -> "SoilState":
        """Return the same state with a rigid displacement (x, z) added."""
        moved = SoilState(self.rows.copy())
        moved.displacement[:] += displacement
        return moved


class VerticalField(Protocol):
    """One harmonic of the soil's state, known at least on the vertical x = 0."""

    wavenumber: float

    def at(self, x: ArrayLike, z: ArrayLike, layer: Array | None = None) -> SoilState: ...


class LevelField(ABC):
    """The response of a level bed with no structure to a bed pressure exp(i(kx − ωt)) of one pascal.

    This is all that the solvers ask of the level bed. A new kind of field has only to give its `gradients`.
    """

    def __init__(self, bed: Bed, wavenumber: float, frequency: float) -> None:
        self.bed, self.wavenumber, self.frequency = bed, wavenumber, frequency
        self._on_axis: dict[bytes, Array] = {}

    @abstractmethod
    def gradients(self, x: Array, z: Array, layer: Array) -> Gradients:
        """Return the displacements, the pressure and their derivatives at points in the given layers."""

    def at(self, x: ArrayLike, z: ArrayLike, layer: Array | None = None) -> SoilState:
        """Return the soil's whole state. Points on an interface belong to `layer`, or by default to the upper one."""
        x, z = np.broadcast_arrays(np.asarray(x, float), np.asarray(z, float))
        layer = self.bed.layer_at(z) if layer is None else np.broadcast_to(layer, z.shape)
        state = SoilState.from_gradients(self.bed, layer, z, self.gradients(x, z, layer))
        if self.bed.has_inertia:  # the skeleton's acceleration drives a flow too
            mobilities = [self.bed.coefficient(name, layer, z) for name in ("horizontal_mobility", "mobility")]
            state.seepage[:] += self.bed.soils[0].water_density * self.frequency**2 * state.displacement * mobilities
        return state

    def pressure(self, x: ArrayLike, z: ArrayLike) -> Array:
        """Return the pore pressure's complex amplitude at points with z ≤ 0."""
        x, z = np.broadcast_arrays(np.asarray(x, float), np.asarray(z, float))
        return np.asarray(self.gradients(x, z, self.bed.layer_at(z)).values[PRESSURE])

    def pressure_on_axis(self, z: Array) -> Array:
        """Return the pressure at x = 0, and keep it, since each part of a solve asks at the same few levels."""
        if (key := z.tobytes()) not in self._on_axis:
            self._on_axis[key] = self.pressure(0, z)
        return self._on_axis[key].reshape(z.shape)
