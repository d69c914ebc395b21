"""Static condensation: eliminate the interiors of all the cells at once, and leave their edges to `Substructures`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mudline.fem.core.batches import Matrices, Scatter, batches, products
from mudline.fem.core.linear_solver.joins import Join, joins
from mudline.fem.core.linear_solver.substructures import Substructures
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError

_RESIDUAL_ALLOWED = 1e-10
_MOST_CORRECTIONS = 3


@dataclass(frozen=True, kw_only=True)
class Loading:
    """A set of right-hand sides that share their constraints."""

    loads: Array  # [unknown, case]
    constrained: Array  # flags
    values: Array  # [unknown, case]: of the constrained unknowns, and zero elsewhere
    # [unknown, motion]: shapes in which the constrained unknowns may move together, until they leave no net reaction.
    motions: Array
    motion_stiffness: Array | float = 0.0  # [motion, motion], of whatever else resists them

    @property
    def case_count(self) -> int:
        return int(self.loads.shape[1])


class LinearSolver:
    """A solver for cells' matrices that are summed into `size` unknowns by `dofs` [cell, unknown].

    `interior` flags those of a cell's unknowns that no other cell has.
    """

    def __init__(self, dofs: Array, size: int, interior: Array) -> None:
        self._dofs, self._size, self._interior = dofs, size, interior
        self._joins: list[Join] = []
        self._systems: dict[bytes, _CondensedSystem] = {}

    def solve(self, matrices: Matrices, loadings: Sequence[Loading], used: Array) -> list[Array]:
        """Return the solutions [unknown, case] of each loading.

        `used` lists those of a cell's unknowns that `matrices` has rows and columns for, with the interior's last. The
        others stay zero.
        """
        if not self._systems:
            self._joins = self._joins_for(loadings)
        key = used.tobytes()
        if key not in self._systems:
            self._systems[key] = _CondensedSystem(self._dofs[:, used], self._size, self._interior[used], self._joins)
        try:
            return self._systems[key].solve(matrices, loadings)
        except np.linalg.LinAlgError:
            raise ConvergenceError(
                "The finite-element equations are singular to rounding. This happens when stiffnesses or "
                "conductivities differ by very many orders of magnitude: bring the extreme ones closer."
            ) from None

    def _joins_for(self, loadings: Sequence[Loading]) -> list[Join]:
        """Order the joins by all the edges' unknowns, used or not: the corners alone would not tell neighbours."""
        constrained = np.array([each.constrained for each in loadings])
        constrained_in_some = np.asarray(constrained.any(axis=0) != constrained.all(axis=0))
        return joins(self._dofs[:, ~self._interior], left_to_last=constrained_in_some)


class _CondensedSystem:
    def __init__(self, dofs: Array, size: int, interior: Array, joins: Sequence[Join]) -> None:
        self._edge_dofs, self._interior_dofs, self._joins = dofs[:, ~interior], dofs[:, interior], joins
        self._scatter = Scatter(self._edge_dofs, size)
        self._on_edges = np.zeros((size, 1), bool)
        self._on_edges[self._edge_dofs] = True
        self._plans: dict[bytes, Substructures] = {}

    def solve(self, matrices: Matrices, loadings: Sequence[Loading]) -> list[Array]:
        loads, values, problem = _side_by_side(loadings)
        values *= self._on_edges
        interior_loads = loads[self._interior_dofs]
        to_loads, response, condensed = self._condensed(matrices, interior_loads)
        loads -= self._scatter.summed(response.mT @ interior_loads)
        constrained = np.array([each.constrained for each in loadings]) | ~self._on_edges.T
        solved, reactions = self._solve_edges(condensed, loads, values, constrained, problem)
        solved[self._interior_dofs] = to_loads - response @ solved[self._edge_dofs]

        columns = [problem == number for number in range(len(loadings))]
        return [
            _with_motions_balanced(solved[:, own], reactions[:, own], values[:, own], loading)
            for loading, own in zip(loadings, columns, strict=True)
        ]

    def _condensed(self, matrices: Matrices, interior_loads: Array) -> tuple[Array, Array, Array]:
        """Return each cell's interior response to its loads, minus that to its edges, and the edges' matrix."""
        count, on_edges = self._edge_dofs.shape
        to_loads = np.empty_like(interior_loads)
        edge, interior = slice(on_edges), slice(on_edges, None)
        response = np.empty((*self._interior_dofs.shape, on_edges), complex)
        condensed = np.empty((count, on_edges, on_edges), complex)
        for cells in batches(count):
            whole = matrices[cells]
            coupling = whole[:, interior, edge]
            sides = np.concatenate([coupling, interior_loads[cells]], axis=2)
            solved = _scaled_solve(whole[:, interior, interior], sides)
            response[cells], to_loads[cells] = np.split(solved, [on_edges], axis=2)
            np.subtract(whole[:, edge, edge], coupling.mT @ response[cells], out=condensed[cells])
        return to_loads, response, condensed

    def _solve_edges(
        self, matrices: Array, loads: Array, values: Array, constrained: Array, problem: Array
    ) -> tuple[Array, Array]:
        """Return the solutions on the edges, and their reactions. `matrices` and `loads` are scaled in place."""
        key = constrained.tobytes()
        if key not in self._plans:
            self._plans[key] = Substructures(self._edge_dofs, self._joins, constrained)
        diagonal = self._scatter.summed(np.abs(np.diagonal(matrices, axis1=1, axis2=2))[..., None])
        scale = np.where(self._on_edges, diagonal, 1) ** -0.5
        for cells in batches(len(matrices)):
            matrices[cells] *= _rows_and_columns(scale[self._edge_dofs[cells], 0])
        loads *= scale
        free = ~constrained[problem].T

        def residual_of(solution: Array) -> Array:
            residual: Array = loads - self._scatter.summed(products(matrices, solution, self._edge_dofs))
            return residual

        solution = (values / scale).astype(complex)
        residual = residual_of(solution)
        first_residual = np.abs(residual * free)
        for _ in range(_MOST_CORRECTIONS):  # one nearly always suffices
            solution += self._plans[key].solve(matrices, residual, problem)
            residual = residual_of(solution)
            allowed = _RESIDUAL_ALLOWED * (np.abs(solution * free) + first_residual).max(axis=0)
            allowed += np.finfo(float).tiny  # deep in tight soil the load may all but underflow
            if np.all(np.abs(residual * free) <= allowed):
                return solution * scale, residual / scale
        raise np.linalg.LinAlgError


def _side_by_side(loadings: Sequence[Loading]) -> tuple[Array, Array, Array]:
    """Return the loads and Dirichlet values as columns, and the loading of each. A motion is a case with no load."""
    loads, values, problem = [], [], []
    for number, loading in enumerate(loadings):
        loads += [loading.loads, np.zeros_like(loading.motions)]
        values += [loading.values, loading.motions]
        problem += [number] * (loading.case_count + loading.motions.shape[1])
    return np.hstack(loads, dtype=complex), np.hstack(values), np.array(problem)


def _with_motions_balanced(solved: Array, reactions: Array, values: Array, loading: Loading) -> Array:
    """Add to each case as much of each motion as leaves no net reaction on any. The motions' columns come last."""
    cases, motions = slice(loading.case_count), slice(loading.case_count, None)
    net_reactions = values[:, motions].T @ reactions
    amounts = np.linalg.solve(loading.motion_stiffness - net_reactions[:, motions], net_reactions[:, cases])
    balanced: Array = solved[:, cases] + solved[:, motions] @ amounts
    return balanced


def _scaled_solve(matrices: Array, sides: Array) -> Array:
    """Scale before any pivot is chosen, since stiffness and storage differ by twenty orders of magnitude."""
    scale = np.abs(np.diagonal(matrices, axis1=1, axis2=2)) ** -0.5
    of_rows = scale[:, :, None]
    solved: Array = of_rows * np.linalg.solve(matrices * _rows_and_columns(scale), of_rows * sides)
    return solved


def _rows_and_columns(scale: Array) -> Array:
    product: Array = scale[:, :, None] * scale[:, None, :]
    return product
