"""Find the stable equilibrium that a compressed beam reaches from a given shape.

Compression makes the energy non-convex, so Newton's method could jump to an unstable equilibrium or a far one. Here
every step is short and goes downhill: where the tangent is not positive, it leaves out some of the compression.
"""

from contextlib import suppress
from typing import NamedTuple, Protocol

import numpy as np

from mudline.fem.beam.banded import Solver, Unstable
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError

_MOST_STEPS = 1000
_COMPRESSION_KEPT = (1.0, 0.99, 0.96, 0.9, 0.75, 0.5, 0.0)
_ROUNDED, _LEAST_ROUNDED = 100, 1e-4  # below this, a step that fails to shrink is rounding: in `settled`, and in size
_MOST_SEARCHES = 12
_LEVEL_ENOUGH = 0.3  # of the energy's slope at the start of a step


class Energy(Protocol):
    def residual(self, unknowns: Array) -> Array:
        """Return the force that is out of balance."""

    def tangent(self, unknowns: Array, compression_kept: float) -> Solver:
        """Factorise the tangent matrix, or raise `Unstable` if it is not positive."""

    def size(self, step: Array, unknowns: Array) -> float:
        """Measure a step, where 1 is as far as one step may go."""

    def has_diverged(self, unknowns: Array) -> bool: ...


class EnergyMinimum(NamedTuple):
    unknowns: Array
    tangent_is_positive: bool


class Diverged(Unstable):
    def __init__(self, unknowns: Array) -> None:
        self.unknowns = unknowns


def descend(energy: Energy, unknowns: Array, settled: float, is_convex: bool) -> EnergyMinimum:
    """Step downhill until a step's size is under `settled`. Raise `Unstable` if the energy has no minimum near.

    A convex energy has only one minimum, so its steps may be of any length.
    """
    residual, last_size = energy.residual(unknowns), np.inf
    for _ in range(_MOST_STEPS):
        solve, kept = _positive_tangent(energy, unknowns)
        step = solve(residual)
        size = energy.size(step, unknowns)
        if size <= settled or (kept == 1 and last_size < size < max(_ROUNDED * settled, _LEAST_ROUNDED)):
            return EnergyMinimum(unknowns + step, kept == 1)
        unknowns, residual = _downhill(energy, unknowns, residual, step, longest=np.inf if is_convex else 1 / size)
        last_size = size
        if energy.has_diverged(unknowns):
            raise Diverged(unknowns)
    raise ConvergenceError(
        "The pipe's shape has not settled. Check for extreme values of pressure, temperature, friction or soil "
        "stiffness."
    )


def _positive_tangent(energy: Energy, unknowns: Array) -> tuple[Solver, float]:
    for kept in _COMPRESSION_KEPT:
        with suppress(Unstable):
            return energy.tangent(unknowns, kept), kept
    raise Diverged(unknowns)


def _downhill(energy: Energy, start: Array, residual: Array, step: Array, longest: float) -> tuple[Array, Array]:
    """Move along the step to where the energy is about level, but no more than `longest` times it."""
    first_fall = float(np.vdot(residual, step))
    short, fall_at_short, long, fall_at_long = 0.0, first_fall, np.inf, 0.0
    share = min(1.0, longest)
    for _ in range(_MOST_SEARCHES):
        unknowns = start + share * step
        residual = energy.residual(unknowns)
        fall = float(np.vdot(residual, step))
        if abs(fall) <= _LEVEL_ENOUGH * first_fall or (share == longest and fall > 0) or first_fall <= 0:
            break
        if fall > 0:
            short, fall_at_short = share, fall
        else:
            long, fall_at_long = share, fall
        if long == np.inf:
            share = min(3 * share, longest)
        else:  # contact puts a sharp corner in the slope, so stay well inside the bracket
            level_at = min(max(fall_at_short / (fall_at_short - fall_at_long), 0.25), 0.75)
            share = short + level_at * (long - short)
    return unknowns, residual
