"""The lowest eigenvalues of a beam's banded matrices, with their vectors."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from mudline.fem.beam.banded import Supports, Tie, Unstable, factorised, sparse, tied
from mudline.model.arrays import Array

_RESIDUAL, _RESIDUAL_IN_A_CROWD = 1e-6, 1e-3  # a lone eigenvalue's error is about its square
_MOST_RESTARTS = 30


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
