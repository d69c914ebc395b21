"""The soil's equations on one mesh, to be solved at any frequency.

The forms of `fem.forms` become one matrix for each cell, by batched products. A geometry supplies its strains and
gradients as `StrainOperators`; the physics is here once. A cell's unknowns are the displacements, one direction after
another, and then the pressure.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mudline.fem.core.batches import OnDemand, Scatter, block, products, real_times
from mudline.fem.core.linear_solver import Loading
from mudline.fem.core.unknowns import Unknowns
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


class StoredEquations:
    """The equations with their cells' matrices kept, and all the work on them that is the same at each frequency."""

    def __init__(self, unknowns: Unknowns, parts: CellMatrices) -> None:
        self._unknowns, self._parts = unknowns, parts
        self._skeletons: dict[int, _CondensedSkeleton] = {}

    def solve(self, frequency: float, loadings: Sequence[Loading], orders_lower: int = 0) -> list[Array]:
        if orders_lower not in self._skeletons:
            self._skeletons[orders_lower] = _CondensedSkeleton(self._unknowns, self._parts, orders_lower)
        return self._skeletons[orders_lower].solve(frequency, loadings)

    def multiply(self, frequency: float, vectors: Array) -> Array:
        return self._unknowns.summed(self._parts.times(frequency, vectors[self._unknowns.dofs]))


@dataclass(frozen=True)
class LowMemoryEquations:
    """The equations for a mesh so large that its cells' matrices are made anew at each use."""

    unknowns: Unknowns
    parts_of: Callable[[slice], CellMatrices]

    def solve(self, frequency: float, loadings: Sequence[Loading], orders_lower: int = 0) -> list[Array]:
        return self.unknowns.solve(self._matrices(frequency), loadings, orders_lower)

    def multiply(self, frequency: float, vectors: Array) -> Array:
        return self.unknowns.summed(products(self._matrices(frequency), vectors, self.unknowns.dofs))

    def _matrices(self, frequency: float) -> OnDemand:
        return OnDemand(lambda cells: self.parts_of(cells).at(frequency))


Equations = StoredEquations | LowMemoryEquations


class _CondensedSkeleton:
    """The equations without the displacements inside the cells, whose own are real and free of the frequency."""

    def __init__(self, unknowns: Unknowns, parts: CellMatrices, orders_lower: int) -> None:
        used, is_pressure = unknowns.used(orders_lower), unknowns.is_pressure
        goes = unknowns.is_interior & ~is_pressure
        inner, kept, pressures = (np.flatnonzero(flags) for flags in (used & goes, used & ~goes, used[is_pressure]))
        self._solver, self._kept = unknowns.solver, kept

        coupling = block(parts.undrained, inner, kept)
        self._flexibility = np.linalg.inv(block(parts.undrained, inner, inner))  # positive definite
        self._response = self._flexibility @ coupling  # minus that of the inner unknowns to the kept ones
        self._parts = CellMatrices(
            undrained=block(parts.undrained, kept, kept) - coupling.mT @ self._response,
            seepage=block(parts.seepage, pressures, pressures),
        )
        self._inner_dofs, self._kept_dofs = unknowns.dofs[:, inner], unknowns.dofs[:, kept]
        self._scatter = Scatter(self._kept_dofs, unknowns.size)

    def solve(self, frequency: float, loadings: Sequence[Loading]) -> list[Array]:
        # All the loadings go through each product together, since reading the matrices takes most of its time.
        loads, ends = np.hstack([each.loads for each in loadings]), np.cumsum([each.case_count for each in loadings])
        inner_loads = loads[self._inner_dofs]
        passed_on = np.hsplit(loads - self._scatter.summed(real_times(self._response.mT, inner_loads)), ends[:-1])
        on_kept = [replace(loading, loads=own) for loading, own in zip(loadings, passed_on, strict=True)]
        matrices = OnDemand(lambda cells: self._parts.of(cells).at(frequency))
        solved = np.hstack(self._solver.solve(matrices, on_kept, self._kept))
        to_loads = real_times(self._flexibility, inner_loads)
        solved[self._inner_dofs] = to_loads - real_times(self._response, solved[self._kept_dofs])
        return np.hsplit(solved, ends[:-1])
