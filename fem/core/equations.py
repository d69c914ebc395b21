"""The soil's equations on one mesh, to be solved at any frequency."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mudline.fem.core.batches import OnDemand, block, products, real_times
from mudline.fem.core.cell_matrices import CellMatrices
from mudline.fem.core.linear_solver import Loading
from mudline.fem.core.scatter import Scatter
from mudline.fem.core.unknowns import Unknowns
from mudline.model.arrays import Array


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
