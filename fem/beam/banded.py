"""A beam's global matrices, which are narrow bands: their supports, their factors and their lowest eigenvalues."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs
from scipy.sparse import dia_matrix
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from mudline.model.arrays import Array

Solver = Callable[[Array], Array]  # from loads to unknowns
_RESIDUAL, _RESIDUAL_IN_A_CROWD = 1e-6, 1e-3  # a lone eigenvalue's error is about its square
_MOST_RESTARTS = 30


class Unstable(Exception):
    """The beam has no stable equilibrium."""


@dataclass(frozen=True, kw_only=True)
class Supports:
    constrained: list[int] = field(default_factory=list)  # unknowns that stay zero
    springs: dict[int, float] = field(default_factory=dict)  # stiffness by unknown
    # What the pipe beyond a cut end puts on it, by unknown: a steady force, and one for each newton of axial force.
    pulls: dict[int, tuple[float, float]] = field(default_factory=dict)

    def holding(self, unknowns: list[int]) -> "Supports":
        return replace(self, constrained=[*self.constrained, *unknowns])


class Tie(NamedTuple):
    """One spring on a sum of all the unknowns, whose energy is ½ stiffness (direction · unknowns)²."""

    stiffness: float
    direction: Array


def factorised(matrix: Array, supports: Supports) -> Solver:
    """Factorise the supported matrix, or raise `Unstable` if it is not positive."""
    band, constrained = _band(matrix), np.array(supports.constrained, int)
    for unknown, stiffness in supports.springs.items():
        band[unknown, 0] += stiffness
    offsets = np.arange(band.shape[1])
    band[constrained] = 0  # cut each constrained unknown off from those after it
    band[constrained[:, None] - offsets, offsets] = 0  # and before it. What wraps round lies outside the matrix
    band[constrained, 0] = 1
    factor, failed_row = dpbtrf(band.T, lower=True, overwrite_ab=True)
    if failed_row:
        raise Unstable

    def solve(loads: Array) -> Array:
        loads = loads.copy()
        loads[constrained] = 0
        unknowns: Array = dpbtrs(factor, loads, lower=True, overwrite_b=True)[0]
        return unknowns

    return solve


def tied(solve: Solver, tie: Tie) -> Solver:
    """Add a tie by the formula of Sherman and Morrison, since it would fill the band."""
    response = solve(tie.direction)
    relief = tie.stiffness / (1 + tie.stiffness * np.vdot(tie.direction, response))

    def solve_tied(loads: Array) -> Array:
        untied = solve(loads)
        unknowns: Array = untied - relief * np.vdot(tie.direction, untied) * response
        return unknowns

    return solve_tied


def sparse(matrix: Array) -> Any:
    """Assemble the whole matrix, for products."""
    below = _band(matrix).T
    width, count = below.shape
    diagonals = np.zeros((2 * width - 1, count))
    diagonals[:width] = below
    for offset in range(1, width):
        diagonals[width - 1 + offset, offset:] = below[offset, :-offset]
    return dia_matrix((diagonals, [*range(0, -width, -1), *range(1, width)]), shape=(count, count))


def _band(matrix: Array) -> Array:
    """Assemble the entries (i, i + offset) as [i, offset], which is the transpose of LAPACK's lower band storage."""
    entries, cell_count = matrix.shape
    size = math.isqrt(2 * entries)  # of a cell's matrix
    of_start, of_end = _places_in_band(size)
    band = np.zeros((cell_count + 1, size * size // 2))  # a row holds all of one node's
    band[:-1, of_start] = matrix[: len(of_start)].T
    band[1:, of_end] += matrix[len(of_start) :].T
    return band.reshape(-1, size)


@cache
def _places_in_band(size: int) -> list[Array]:
    """Return where a cell's entries go among those of a node: the rows of its start, and then those of its end."""
    rows, columns = np.triu_indices(size)
    places = rows % (size // 2) * size + columns - rows
    return np.split(places, [np.searchsorted(rows, size // 2)])


class Eigenpairs(NamedTuple):
    values: Array  # rising
    vectors: Array  # [mode, unknown]


def lowest_eigenpairs(
    stiffness: Array, weight: Array, supports: Supports, count: int, tie: Tie | None = None, shift: float = 0.0
) -> Eigenpairs:
    """Find the lowest modes.

    Raise `Unstable` unless the stiffness is positive, or `shift` times the weight makes it so.
    """
    try:
        solve, shift = factorised(stiffness, supports), 0.0
    except Unstable:
        solve = factorised(stiffness + shift * weight, supports)
    weights = sparse(weight)
    inverse = LinearOperator(weights.shape, tied(solve, tie) if tie else solve, dtype=float)
    start = solve(weights @ np.cos(np.arange(weights.shape[0])))  # fixed, so that a run repeats to the last digit
    moving = int(np.count_nonzero(start[weights.diagonal() > 0]))
    count = min(count, moving - 1)
    # Given the inverse, ARPACK takes only the size from its first argument.
    search = partial(eigsh, inverse, count, weights, sigma=-shift, OPinv=inverse, v0=start)
    try:
        values, vectors = search(ncv=min(2 * count + 8, moving), tol=_RESIDUAL, maxiter=_MOST_RESTARTS)
    except ArpackNoConvergence:  # a long resting pipe has a crowd of modes, all at about the soil's frequency
        values, vectors = search(ncv=min(2 * count + 60, moving), tol=_RESIDUAL_IN_A_CROWD)
    order = np.argsort(values)
    return Eigenpairs(values[order], vectors.T[order])
