"""The forms of `fem.forms` as one matrix for each cell, by batched products.

A geometry supplies its strains and gradients as `Kinematics`; the physics is here once.
A cell's unknowns are the displacements, one direction after another, and then the pressure.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.model.arrays import Array
from mudline.model.bed import Bed


@dataclass(frozen=True)
class Kinematics:
    """Operators at the quadrature points, each [cell, point, function]."""

    weight: Array  # [cell, point]
    value: Array
    gradient: list[Array]
    stretches: list[Array]  # the normal strains, of all the displacement functions
    shears: list[Array]  # the engineering shear strains


@dataclass(frozen=True)
class CellMatrices:
    """The two real parts of the matrices, [cell, unknown, unknown]. They serve every frequency."""

    undrained: Array
    seepage: Array  # of the pressure unknowns only

    def at(self, frequency: complex) -> Array:
        matrices = self.undrained.astype(complex)
        pressures = self.seepage.shape[1]
        matrices[:, -pressures:, -pressures:] += self.seepage / (1j * frequency)
        return matrices


def tabulated(basis: Any) -> tuple[Array, Array]:
    """A scikit-fem basis's values [cell, point, function] and gradients [direction, cell, point, function]."""
    values = np.stack([np.asarray(function) for (function,) in basis.basis], axis=-1)
    return values, np.stack([function.grad for (function,) in basis.basis], axis=-1)


def plane_strain(basis: Any) -> Kinematics:
    value, (dx, dz) = tabulated(basis)
    none = np.zeros_like(dx)
    return Kinematics(basis.dx, value, [dx, dz], [np.dstack([dx, none]), np.dstack([none, dz])], [np.dstack([dz, dx])])


def cell_matrices(kinematics: Kinematics, bed: Bed, region: Array) -> CellMatrices:
    def integral(left: Array, right: Array) -> Array:
        product: Array = (left * kinematics.weight[..., None]).transpose(0, 2, 1) @ right
        return product

    def squares(operators: list[Array]) -> Any:
        return sum(integral(operator, operator) for operator in operators)

    def soil(name: str) -> Array:
        return bed.coefficient(name, region)[:, None, None]

    seepage, mass = soil("mobility") * squares(kinematics.gradient), squares([kinematics.value])
    if not bed.deforms:
        return CellMatrices(-soil("storage") * mass, seepage)
    divergence = np.sum(kinematics.stretches, axis=0)
    skeleton = soil("shear_modulus") * (2 * squares(kinematics.stretches) + squares(kinematics.shears))
    skeleton += soil("lame_modulus") * squares([divergence])
    coupling = -integral(divergence, kinematics.value)
    undrained = np.block([[skeleton, coupling], [coupling.transpose(0, 2, 1), -soil("fluid_storage") * mass]])
    return CellMatrices(undrained, seepage)
