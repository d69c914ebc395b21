"""A direct solver for complex symmetric systems that are given cell by cell."""

from typing import Any

import numpy as np
from scipy.sparse import coo_matrix, csr_matrix
from scipy.sparse.linalg import splu

from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError

_RESIDUAL_ALLOWED = 1e-10


def scatter_matrix(dofs: Array, size: int) -> Any:
    """The sparse matrix that sums values of [cell, unknown], flattened, into global ones."""
    return csr_matrix((np.ones(dofs.size), dofs.ravel(), np.arange(dofs.size + 1)), shape=(dofs.size, size)).T


class Condensed:
    """The system with each cell's interior unknowns eliminated, which leaves those on the edges.

    `shared` and `interior` index a cell's unknowns; any in neither take no part.
    """

    def __init__(self, matrices: Array, dofs: Array, size: int, shared: Array, interior: Array) -> None:
        self.size, self._shared, self._interior = size, dofs[:, shared], dofs[:, interior]
        ordered = np.concatenate([shared, interior])
        blocks, count = matrices.take(ordered, 1).take(ordered, 2), len(shared)
        self._coupling = blocks[:, :count, count:]
        # Stiffness and storage differ by twenty orders of magnitude, so scale before any pivot is chosen.
        scale = np.abs(np.diagonal(blocks, axis1=1, axis2=2)[:, count:, None]) ** -0.5
        scale = scale * scale.transpose(0, 2, 1)
        self._inverse = np.linalg.inv(blocks[:, count:, count:] * scale) * scale
        self._response = self._inverse @ blocks[:, count:, :count]
        self._reduced = blocks[:, :count, :count] - self._coupling @ self._response
        self._scatter = scatter_matrix(self._shared, size)
        rows, columns = np.repeat(self._shared, count, axis=1), np.tile(self._shared, count)
        self.matrix = coo_matrix((self._reduced.ravel(), (rows.ravel(), columns.ravel())), (size, size)).tocsr()
        self.on_edges = np.zeros(size, bool)
        self.on_edges[self._shared] = True

    def reduce(self, loads: Array) -> Array:
        """Move the interior's loads [unknown, case] to the edges."""
        passed_on = self._response.transpose(0, 2, 1) @ loads[self._interior]
        reduced: Array = loads - self._scatter @ passed_on.reshape(-1, loads.shape[1])
        return reduced

    def fill_interior(self, solution: Array, loads: Array) -> Array:
        solution[self._interior] = self._inverse @ loads[self._interior] - self._response @ solution[self._shared]
        return solution


class Factorised:
    """A condensed system with some unknowns held. The held ones may also move together in `motions` [unknown, motion],
    by amounts that leave no net reaction on any motion."""

    def __init__(self, system: Condensed, held: Array, motions: Array) -> None:
        self._system, self._free = system, np.flatnonzero(system.on_edges & ~held)
        matrix = system.matrix[self._free][:, self._free]
        self._scale = np.abs(matrix.diagonal())[:, None] ** -0.5
        matrix.data *= np.repeat(self._scale, np.diff(matrix.indptr)) * self._scale[matrix.indices, 0]
        self._matrix, self._pivoted = matrix.T, False  # symmetric, so this is the same matrix by columns
        try:
            self._factors = splu(self._matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError:
            self._pivot()
        self._motions = motions * system.on_edges[:, None]

    def solve(self, loads: Array, values: Array) -> Array:
        """Solutions [unknown, case] for loads and for values of the held unknowns, which must be zero elsewhere."""
        system, cases = self._system, loads.shape[1]
        solution = np.hstack([values * system.on_edges[:, None], self._motions], dtype=complex)
        right = np.hstack([system.reduce(loads), np.zeros_like(self._motions)])
        solution[self._free] = self._scale * self._solve_scaled(
            self._scale * (right - system.matrix @ solution)[self._free]
        )
        reactions = self._motions.T @ (right - system.matrix @ solution)
        amounts = np.linalg.solve(-reactions[:, cases:], reactions[:, :cases])
        return system.fill_interior(solution[:, :cases] + solution[:, cases:] @ amounts, loads)

    def _solve_scaled(self, right: Array) -> Array:
        solution: Array = self._factors.solve(right)
        residual = np.abs(right - self._matrix @ solution).max(axis=0)
        if np.all(residual <= _RESIDUAL_ALLOWED * (np.abs(solution) + np.abs(right)).max(axis=0)):
            return solution
        if self._pivoted:
            raise _singular()
        self._pivot()
        return self._solve_scaled(right)

    def _pivot(self) -> None:
        """Fall back on the slower factorisation that exchanges rows."""
        try:
            self._factors, self._pivoted = splu(self._matrix), True
        except RuntimeError:
            raise _singular() from None


def _singular() -> ConvergenceError:
    return ConvergenceError(
        "The finite-element equations are singular to rounding. This happens when stiffnesses or conductivities "
        "differ by very many orders of magnitude: bring the extreme ones closer."
    )
