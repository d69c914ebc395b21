"""The forms of `fem.forms` as one matrix for each cell, by batched products.

A geometry supplies its strains and gradients as `StrainOperators`; the physics is here once.
A cell's unknowns are the displacements, one direction after another, and then the pressure.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.fem.core.batches import real_times
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed


@dataclass(frozen=True, kw_only=True)
class StrainOperators:
    """The values, gradients and strains of the functions at the quadrature points, each [cell, point, function]."""

    weight: Array  # [cell, point]
    z: Array  # the same
    value: Array
    horizontal_gradient: list[Array]
    vertical_gradient: Array
    stretches: list[Array]  # the normal strains, of all the displacement functions
    shears: list[Array]  # the engineering shear strains

    def integral(self, test: Array, trial: Array) -> Array:
        product: Array = (test * self.weight[..., None]).mT @ trial
        return product

    def squares(self, operators: list[Array], times: Array | float = 1.0) -> Any:
        """Return the sum of each operator's integral against itself, with a coefficient that is not negative."""
        root = np.sqrt(self.weight * times)[..., None]
        weighted = np.concatenate([operator * root for operator in operators], axis=1)
        return weighted.mT @ weighted


@dataclass(frozen=True, kw_only=True)
class CellMatrices:
    """The two real parts of the matrices, [cell, unknown, unknown]. They serve every frequency."""

    undrained: Array
    seepage: Array  # of the pressure unknowns only

    def of(self, cells: slice) -> "CellMatrices":
        return CellMatrices(undrained=self.undrained[cells], seepage=self.seepage[cells])

    def at(self, frequency: complex) -> Array:
        matrices = self.undrained.astype(complex)
        matrices[:, self._pressures, self._pressures] += self.seepage / (1j * frequency)
        return matrices

    def times(self, frequency: float, vectors: Array) -> Array:
        """Multiply the matrices at this frequency by vectors [cell, unknown, case]."""
        product = real_times(self.undrained, vectors)
        product[:, self._pressures] += real_times(self.seepage, vectors[:, self._pressures]) / (1j * frequency)
        return product

    @property
    def _pressures(self) -> slice:
        return slice(-self.seepage.shape[1], None)


def cell_matrices(operators: StrainOperators, bed: Bed, region: Array) -> CellMatrices:
    """Build the matrices term by term as `forms.biot`, or as `forms.diffusion` for a bed that does not deform."""

    def term(name: str, strains: list[Array], factor: float = 1.0) -> Any:
        return operators.squares(strains, factor * bed.coefficient(name, region[:, None], operators.z))

    seepage = term("horizontal_mobility", operators.horizontal_gradient) + term(
        "mobility", [operators.vertical_gradient]
    )
    if not bed.deforms:
        return CellMatrices(undrained=-term("storage", [operators.value]), seepage=seepage)

    divergence = np.sum(operators.stretches, axis=0)
    distortion = term("shear_modulus", operators.stretches, 2) + term("shear_modulus", operators.shears)
    skeleton = distortion + term("lame_modulus", [divergence])
    coupling = -operators.integral(divergence, operators.value)
    storage = -term("fluid_storage", [operators.value])
    return CellMatrices(undrained=np.block([[skeleton, coupling], [coupling.mT, storage]]), seepage=seepage)


def plane_strain(space: Any, cells: slice = slice(None)) -> StrainOperators:
    basis, z = space.basis, space.position[1, cells]
    value, (d_dx, d_dz) = tabulated(basis, cells)
    none = np.zeros_like(value)
    return StrainOperators(
        weight=basis.dx[cells],
        z=z,
        value=value,
        horizontal_gradient=[d_dx],
        vertical_gradient=d_dz,
        stretches=[strain(d_dx, none), strain(none, d_dz)],
        shears=[strain(d_dz, d_dx)],
    )


def strain(*of_each_displacement: Array) -> Array:
    """Return one strain's operator, from what each direction of displacement adds to it."""
    return np.concatenate(of_each_displacement, axis=-1)


def tabulated(basis: Any, cells: slice | Array = slice(None)) -> tuple[Array, Array]:
    """Return a scikit-fem basis's values [cell, point, function] and gradients [direction, cell, point, function]."""
    values = np.stack([np.asarray(function)[cells] for (function,) in basis.basis], axis=-1)
    return values, np.stack([function.grad[:, cells] for (function,) in basis.basis], axis=-1)
