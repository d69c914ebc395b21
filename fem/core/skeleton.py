"""Eliminate the displacements inside the cells once, for all frequencies.

Their equations are elastic, so they are real and the same at each. They are most of a cell's interior.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mudline.fem.core.batches import block
from mudline.fem.core.cell_matrices import CellMatrices
from mudline.fem.core.linear_solver import LinearSolver, Loading
from mudline.fem.core.scatter import scatter_matrix
from mudline.model.arrays import Array


class CondensedSkeleton:
    """`dofs` and `size` are as for `LinearSolver`. `interior` and `used` flag a cell's unknowns."""

    def __init__(self, parts: CellMatrices, dofs: Array, size: int, interior: Array, used: Array) -> None:
        is_pressure = np.arange(len(used)) >= len(used) - parts.seepage.shape[1]
        goes = interior & ~is_pressure
        inner, kept = np.flatnonzero(used & goes), np.flatnonzero(~goes)

        coupling = block(parts.undrained, inner, kept)
        self._flexibility = np.linalg.inv(block(parts.undrained, inner, inner))
        self._response = self._flexibility @ coupling  # minus that of the inner unknowns to the kept ones
        self._parts = CellMatrices(
            undrained=block(parts.undrained, kept, kept) - coupling.mT @ self._response,
            seepage=parts.seepage,
        )
        self._inner_dofs, self._kept_dofs = dofs[:, inner], dofs[:, kept]
        self._scatter = scatter_matrix(self._kept_dofs, size)
        self._solver, self._used = LinearSolver(self._kept_dofs, size, interior[kept]), used[kept]

    def solve(self, frequency: float, loadings: Sequence[Loading]) -> list[Array]:
        """As `LinearSolver.solve`."""
        on_kept = [replace(loading, loads=self._passed_on(loading.loads)) for loading in loadings]
        solutions = self._solver.solve(self._parts.when_needed(frequency), on_kept, self._used)
        for loading, solution in zip(loadings, solutions, strict=True):
            to_loads = self._flexibility @ loading.loads[self._inner_dofs]
            solution[self._inner_dofs] = to_loads - self._response @ solution[self._kept_dofs]
        return solutions

    def _passed_on(self, loads: Array) -> Array:
        """With what the inner unknowns' loads do to the kept ones."""
        by_cell = self._response.mT @ loads[self._inner_dofs]
        passed_on: Array = loads - self._scatter @ by_cell.reshape(self._kept_dofs.size, -1)
        return passed_on
