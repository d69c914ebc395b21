"""The lift coefficient of a cylinder near a wall, positive away from it, against the gap over the diameter."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from mudline.model.arrays import Array
from mudline.model.errors import InputError

NARROWEST = 1e-3  # potential flow's suction grows without limit as the gap closes
_FIT_DECAY = 3.4

LiftLaw = Callable[[Array], tuple[Array, Array]]  # from the gap ratio to the coefficient and its slope


def fitted_lift(gap_ratio: ArrayLike) -> Array:
    """Return the lift coefficient 1.1 exp(−3.4 e/D), which follows experiments (Li et al. 2010, eq. 6)."""
    lift: Array = 1.1 * np.exp(-_FIT_DECAY * np.maximum(gap_ratio, 0))
    return lift


def potential_flow_lift(gap_ratio: ArrayLike) -> Array:
    """Return the lift coefficient of plain potential flow, by a chain of image doublets. It sucks the pipe down."""
    return _for_each(gap_ratio, vortex=False)


def modified_flow_lift(gap_ratio: ArrayLike) -> Array:
    """Return the lift coefficient with a vortex that makes the speeds above and below the pipe equal (Li et al. 2010,
    eqs. 2 to 5).
    """
    return _for_each(gap_ratio, vortex=True)


def lift_law(name: str) -> LiftLaw:
    def law(gap_ratio: Array) -> tuple[Array, Array]:
        if name == "potential":
            ratio = np.clip(gap_ratio, NARROWEST, 1e3)
            lift = -np.exp(_suction()(np.log(ratio)))
            return lift, lift * _suction()(np.log(ratio), 1) / ratio
        lift = fitted_lift(gap_ratio) * (name == "near-bed")
        return lift, -_FIT_DECAY * lift * (gap_ratio > -1e-6)  # level once the gap has closed

    return law


@cache
def _suction() -> Any:
    ratios = np.geomspace(NARROWEST, 1e3, 100)
    return scipy.interpolate.CubicSpline(np.log(ratios), np.log(-potential_flow_lift(ratios)))


def _for_each(gap_ratio: ArrayLike, vortex: bool) -> Array:
    ratios = np.asarray(gap_ratio, float)
    if not np.all((ratios >= NARROWEST) & np.isfinite(ratios)):
        raise InputError(
            f"gap_ratio = {ratios}: potential flow is singular as the gap closes. Give ratios from {NARROWEST}."
        )
    return np.reshape([_lift(ratio, vortex) for ratio in ratios.ravel()], ratios.shape)


def _lift(gap_ratio: float, vortex: bool) -> float:
    """Integrate the pressure round a unit circle in a unit stream."""
    centre = 1 + 2 * gap_ratio
    spread = np.arccosh(centre)
    n = np.arange(1, 3 + 18 / spread)
    strengths, heights = (np.sinh(spread) / np.sinh(n * spread)) ** 2, np.sinh(spread) / np.tanh(n * spread)
    angle = np.linspace(0, 2 * np.pi, 2 * int(8 + 12 / spread), endpoint=False)  # from the top
    z = np.sin(angle) + 1j * (centre + np.cos(angle))
    velocity = 1 - ((z[:, None] - 1j * heights) ** -2 + (z[:, None] + 1j * heights) ** -2) @ strengths
    if vortex:
        swirl = 1j / (z - 1j * np.sinh(spread)) - 1j / (z + 1j * np.sinh(spread))
        bottom = len(angle) // 2
        velocity -= swirl * ((velocity[0] - velocity[bottom]) / (swirl[0] - swirl[bottom])).real
    return float(np.pi * np.mean(np.abs(velocity) ** 2 * np.cos(angle)))
