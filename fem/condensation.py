"""A direct solver for complex symmetric systems that are given cell by cell."""

from typing import Any

import numpy as np
from scipy.sparse import csc_matrix, csr_matrix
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
        ordered, count = np.concatenate([shared, interior]), len(shared)
        entries = (ordered[:, None] * matrices.shape[1] + ordered).ravel()
        blocks = matrices.reshape(len(dofs), -1).take(entries, 1).reshape(len(dofs), len(ordered), -1)
        # Stiffness and storage differ by twenty orders of magnitude, so scale before any pivot is chosen.
        scale = np.abs(np.diagonal(blocks, axis1=1, axis2=2)[:, count:, None]) ** -0.5
        scale = scale * scale.transpose(0, 2, 1)
        self._inverse = np.linalg.inv(blocks[:, count:, count:] * scale) * scale
        self._response = self._inverse @ blocks[:, count:, :count]
        reduced = blocks[:, :count, :count] - blocks[:, :count, count:] @ self._response
        self._scatter = scatter_matrix(self._shared, size)
        columns = np.tile(self._shared, count)
        # A product sums the cells' rows faster than sorting their entries does. The matrix is its own transpose.
        by_column = csc_matrix(
            (reduced.ravel(), columns.ravel(), np.arange(0, reduced.size + 1, count)), (size, self._shared.size)
        )
        self.matrix = (self._scatter @ by_column.T).tocsc().T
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
            self._factors = splu(
                self._matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True, "Equil": False}
            )
        except RuntimeError:
            self._pivot()
        self._motions = motions * system.on_edges[:, None]

    def solve(self, loads: Array, values: Array) -> Array:
        """Solutions [unknown, case] for loads and for values of the held unknowns, which must be zero elsewhere."""
        system, cases = self._system, loads.shape[1]
        solution = np.hstack([values * system.on_edges[:, None], self._motions], dtype=complex)
        right = np.hstack([system.reduce(loads), np.zeros_like(self._motions)])
        pulls = system.matrix @ solution
        solution[self._free] = self._scale * self._solve_scaled(self._scale * (right - pulls)[self._free])
        reactions = self._motions.T @ right - pulls[:, cases:].T @ solution  # by symmetry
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
