"""A direct solver for complex symmetric systems that are given cell by cell."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csc_matrix

from mudline.fem.substructures import Substructures
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError

_RESIDUAL_ALLOWED = 1e-10
_MOST_CORRECTIONS = 3


class Loading(NamedTuple):
    """Loads [unknown, case], with the unknowns that are `held` at `values`, which must be zero elsewhere.

    The held ones may also move together in `motions` [unknown, motion], by amounts that leave no net reaction on any.
    """

    held: Array
    motions: Array
    loads: Array
    values: Array


def scatter_matrix(dofs: Array, size: int) -> Any:
    """The sparse matrix that sums values of [cell, unknown], flattened, into global ones."""
    return csc_matrix((np.ones(dofs.size), dofs.ravel(), np.arange(dofs.size + 1)), shape=(size, dofs.size))


class CellSolver:
    """Eliminates the interiors of all the cells at once, and leaves their edges to `Substructures`.

    `shared` and `interior` index a cell's unknowns; any in neither take no part. `joined` is from `joins`.
    """

    def __init__(
        self, dofs: Array, size: int, shared: Array, interior: Array, joined: Sequence[tuple[int, int]]
    ) -> None:
        self._shared, self._interior, self._joined = dofs[:, shared], dofs[:, interior], joined
        self._entries = [
            rows[:, None] * dofs.shape[1] + columns
            for rows, columns in ((shared, shared), (interior, shared), (interior, interior))
        ]
        self._scatter = scatter_matrix(self._shared, size)
        self._on_edges = np.zeros((size, 1), bool)
        self._on_edges[self._shared] = True
        self._plans: dict[bytes, Substructures] = {}

    def solve(self, matrices: Array, loadings: Sequence[Loading]) -> list[Array]:
        """The solutions [unknown, case] of each loading, for matrices [cell, unknown, unknown]."""
        try:
            return self._solve(matrices, loadings)
        except np.linalg.LinAlgError:
            raise ConvergenceError(
                "The finite-element equations are singular to rounding. This happens when stiffnesses or "
                "conductivities differ by very many orders of magnitude: bring the extreme ones closer."
            ) from None

    def _solve(self, matrices: Array, loadings: Sequence[Loading]) -> list[Array]:
        edges, coupling, inside = (matrices.reshape(len(matrices), -1).take(each, 1) for each in self._entries)
        # Stiffness and storage differ by twenty orders of magnitude, so scale before any pivot is chosen.
        scale = _both_ways(np.abs(np.diagonal(inside, axis1=1, axis2=2)) ** -0.5)
        inverse = np.linalg.inv(inside * scale) * scale
        response = inverse @ coupling
        edges -= coupling.transpose(0, 2, 1) @ response

        # Each motion is solved as one more case, with no load.
        loads = np.hstack([part for each in loadings for part in (each.loads, 0 * each.motions)], dtype=complex)
        values = np.hstack([part for each in loadings for part in (each.values, each.motions)]) * self._on_edges
        widths = [each.loads.shape[1] + each.motions.shape[1] for each in loadings]
        problem = np.repeat(np.arange(len(loadings)), widths)
        on_edges = loads - self._summed(response.transpose(0, 2, 1) @ loads[self._interior])
        solved, reactions = self._solve_edges(edges, on_edges, values, [each.held for each in loadings], problem)
        solved[self._interior] = inverse @ loads[self._interior] - response @ solved[self._shared]

        solutions = []
        for number, each in enumerate(loadings):
            cases, moves = np.split(np.flatnonzero(problem == number), [each.loads.shape[1]])
            on_motions = values[:, moves].T @ reactions
            amounts = np.linalg.solve(-on_motions[:, moves], on_motions[:, cases])
            solutions.append(solved[:, cases] + solved[:, moves] @ amounts)
        return solutions

    def _solve_edges(
        self, edges: Array, loads: Array, values: Array, held: list[Array], problem: Array
    ) -> tuple[Array, Array]:
        """The solutions on the edges, and their reactions. `edges` is scaled in place."""
        flags = np.array(held) | ~self._on_edges.T
        if (key := flags.tobytes()) not in self._plans:
            self._plans[key] = Substructures(self._shared, self._joined, flags)
        diagonal = self._summed(np.abs(np.diagonal(edges, axis1=1, axis2=2))[..., None])
        scale, free = np.where(self._on_edges, diagonal, 1) ** -0.5, ~flags[problem].T
        edges *= _both_ways(scale[self._shared, 0])
        solution, loads = values / scale + 0j, loads * scale
        residual = loads - self._summed(edges @ solution[self._shared])
        size = np.abs(residual * free)
        for _ in range(_MOST_CORRECTIONS):
            solution += self._plans[key].solve(edges, residual, problem)
            residual = loads - self._summed(edges @ solution[self._shared])
            allowed = _RESIDUAL_ALLOWED * (np.abs(solution * free) + size).max(axis=0)
            if np.all(np.abs(residual * free) <= allowed):
                return solution * scale, residual / scale
        raise np.linalg.LinAlgError

    def _summed(self, by_cell: Array) -> Array:
        summed: Array = self._scatter @ by_cell.reshape(self._shared.size, -1)
        return summed


def _both_ways(scale: Array) -> Array:
    product: Array = scale[:, :, None] * scale[:, None, :]
    return product
