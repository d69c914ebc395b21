"""A beam's lowest modes of vibration or of buckling, and their scale for a fatigue program."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from mudline.analytic.beam.section import BeamSection
from mudline.fem.beam.banded import Supports, Tie, Unstable, factorised, sparse, tied
from mudline.model.arrays import Array

_RESIDUAL, _RESIDUAL_IN_A_CROWD = 1e-6, 1e-3  # a lone eigenvalue's error is about its square
_MOST_RESTARTS = 30


class Eigenpairs(NamedTuple):
    values: Array  # rising
    vectors: Array  # [mode, unknown]


@dataclass(frozen=True, kw_only=True)
class Mode:
    """A mode of vibration along `x`, for a largest amplitude of one outer diameter."""

    frequency: float  # [Hz]
    x: Array
    shape: Array
    stress: Array  # of bending, at the steel's outer fibre

    @classmethod
    def scaled(cls, section: BeamSection, square: float, x: Array, shape: Array, moment: Array) -> Self:
        """Scale a mode to one outer diameter. `square` is that of its angular frequency."""
        scale = section.diameter / shape[np.abs(shape).argmax()]
        return cls(frequency=hertz(square), x=x, shape=scale * shape, stress=scale * moment * section.stress_per_moment)

    @property
    def unit_stress(self) -> float:
        return float(np.abs(self.stress).max())


def hertz(square: float) -> float:
    return math.sqrt(max(square, 0)) / (2 * math.pi)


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


def safe_shift(section: BeamSection, force: Array | float) -> float:
    """Return a shift that makes the stiffness positive: springs of N²/EI keep even a free end from buckling."""
    return 2 * min(float(np.min(force)), 0) ** 2 / (section.stiffness * section.vibrating_mass(None))


def soil_square(section: BeamSection, soil_stiffness: float, force: float, gap: float | None = 0) -> float:
    """Return the squared angular frequency from which waves run along a resting pipe, so that no mode stays in a span.

    Compression lowers it. The mass is that of a pipe at this `gap`.
    """
    return (soil_stiffness - min(force, 0) ** 2 / (4 * section.stiffness)) / section.vibrating_mass(gap)
