"""A beam's global matrix, which is a narrow band: with its supports, factorised, and its lowest eigenvalues."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded
from scipy.sparse import dia_matrix
from scipy.sparse.linalg import eigsh

from mudline.fem.beam.hermite import UPPER_TRIANGLE
from mudline.model.arrays import Array

_DIAGONAL = 3  # its row in LAPACK's upper band storage, where entry (i, j) is at [3 + i − j, j]


class Unstable(Exception):
    """The beam has no stable equilibrium."""


@dataclass(frozen=True, kw_only=True)
class Supports:
    held: list[int] = field(default_factory=list)  # unknowns that stay zero
    springs: dict[int, float] = field(default_factory=dict)  # stiffness by unknown


def factorised(matrix: Array, supports: Supports) -> Callable[[Array], Array]:
    """A function from loads to unknowns. Raises `Unstable` unless the supported matrix is positive."""
    band, held = _band(matrix, supports.springs), np.array(supports.held, int)
    for offset in range(1, _DIAGONAL + 1):  # cut each held unknown off from those before it and after it
        after = held + offset
        band[_DIAGONAL - offset, held] = 0
        band[_DIAGONAL - offset, after[after < band.shape[1]]] = 0
    try:
        factor = cholesky_banded(band, check_finite=False)
    except LinAlgError:
        raise Unstable from None

    def solve(loads: Array) -> Array:
        loads = loads.copy()
        loads[held] = 0
        unknowns: Array = cho_solve_banded((factor, False), loads, check_finite=False)
        return unknowns

    return solve


def lowest_eigenvalues(stiffness: Array, weight: Array, supports: Supports, count: int) -> Array:
    left, right = _sparse(_band(stiffness, supports.springs)), _sparse(_band(weight, {}))
    free = np.setdiff1d(np.arange(left.shape[0]), supports.held)
    start = np.cos(np.arange(len(free)))  # fixed, so that a run repeats to the last digit
    values: Array = eigsh(
        left[free][:, free], count, right[free][:, free], sigma=0, v0=start, return_eigenvectors=False
    )
    return values


def _band(matrix: Array, springs: dict[int, float]) -> Array:
    cell_count = matrix.shape[1]
    band = np.zeros((_DIAGONAL + 1, 2 * cell_count + 2))
    for entries, row, column in zip(matrix, *UPPER_TRIANGLE, strict=True):
        band[_DIAGONAL + row - column, column : column + 2 * cell_count : 2] += entries
    for unknown, stiffness in springs.items():
        band[_DIAGONAL, unknown] += stiffness
    return band


def _sparse(band: Array) -> Any:
    shape = (band.shape[1], band.shape[1])
    above = dia_matrix((band[:_DIAGONAL], [3, 2, 1]), shape=shape)
    return (above + above.T + dia_matrix((band[_DIAGONAL], 0), shape=shape)).tocsc()
