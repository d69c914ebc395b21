"""The equilibrium of a beam on a bed that only pushes.

Each contact point has a push ≥ 0 and a clearance ≥ 0, of which one is zero. A primal-dual interior-point method
(Mehrotra 1992) finds them in some twenty banded solves, for a rigid bed or for springs, however many points there are.
An active set would move its edge by one node a step, and can cycle on a beam.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded

from mudline.fem.beam import Beam, Points, assembled, banded, by_cell, upper
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError

Load = Callable[[Array], tuple[Array, Array]]  # from w at the beam's quadrature to the load there, and −d load / dw
_MOST_STEPS = 200
_SETTLED = 1e-7  # a Newton step this small leaves an error of its square
_ROUNDED = 1e-4  # below this, a step that fails to shrink is rounding


class Unstable(Exception):
    """The beam has no stable equilibrium."""


@dataclass(frozen=True)
class Supports:
    held: list[int]  # unknowns that stay zero
    springs: dict[int, float]  # stiffness by unknown


@dataclass(frozen=True)
class Contacts:
    points: Points
    depth: Array  # the deflection at which each meets the bed
    stiffness: float | None  # None is rigid, and then the points must be nodes
    load_scale: float
    depth_scale: float


@dataclass(frozen=True)
class Equilibrium:
    """`deflection` and the sagging `moment` are Hermite coefficients [function, cell]."""

    deflection: Array
    moment: Array
    pushes: Array  # the force at each contact point
    reactions: Array  # by unknown: what the supports and a rigid bed push up with


def solve_beam(beam: Beam, supports: Supports, load: Load, contacts: Contacts | None = None) -> Equilibrium:
    """Raises `Unstable` if the tangent stiffness is not positive."""
    system = _System(beam, supports, load)
    if contacts is None:
        return system.equilibrium(system.hanging(), None, np.zeros(0))
    try:
        return system.equilibrium(*system.resting(contacts))
    except (Unstable, ConvergenceError):
        if beam.tension >= 0:
            raise
    # Compression can make the problem non-convex. Loading the beam with its last shape's thrust climbs to the first
    # equilibrium, which is the one that a slowly compressed pipe reaches, or runs away if it buckles.
    system.matrices, unknowns, changes = beam.bending, np.zeros(2 * len(beam.nodes)), [np.inf]
    for _ in range(_MOST_STEPS):
        system.thrust = -beam.tension * np.einsum("ijc,jc->ic", beam.stretching, by_cell(unknowns))
        before, (unknowns, _, pushes) = unknowns, system.resting(contacts)
        changes.append(np.abs(unknowns - before)[1::2].max())
        if changes[-1] <= _SETTLED * np.abs(unknowns[1::2]).max() + 1e-12:
            return system.equilibrium(unknowns, contacts, pushes)
        if changes[-1] > 10 * changes[1]:
            break
    raise Unstable


class _System:
    def __init__(self, beam: Beam, supports: Supports, load: Load) -> None:
        self.beam, self.supports, self.load = beam, supports, load
        self.matrices = beam.bending + beam.tension * beam.stretching
        self.thrust: Array | float = 0.0

    def hanging(self) -> Array:
        unknowns = np.zeros(2 * len(self.beam.nodes))
        last, (residual, tangent) = np.inf, self._linearised(unknowns)
        for _ in range(_MOST_STEPS):
            step = self._factorised(tangent)(residual)
            size = np.abs(step[::2]).max() / max(np.abs((unknowns + step)[::2]).max(), 1e-300)
            if size <= _SETTLED or last < size < _ROUNDED:
                return unknowns + step
            last, work = size, residual @ step
            # Lift that rises steeply near the bed and then levels off would throw full steps to and fro for ever.
            for share in 0.5 ** np.arange(20):
                residual, tangent = self._linearised(unknowns + share * step)
                if size < _ROUNDED or residual @ step > -work / 2:
                    break
            unknowns += share * step
        raise Unstable

    def resting(self, contacts: Contacts) -> tuple[Array, Contacts, Array]:
        points, weight = contacts.points, contacts.points.weight
        give = 1 / (contacts.stiffness * weight) if contacts.stiffness else np.zeros_like(weight)
        unknowns = np.zeros(2 * len(self.beam.nodes))
        push, clearance = contacts.load_scale * weight, np.full(len(weight), contacts.depth_scale)
        unmet = 1.0  # how much of the first guess's imbalance is left
        for _ in range(_MOST_STEPS):
            residual, tangent = self._linearised(unknowns)
            mismatch = contacts.depth - points.of(by_cell(unknowns)) + give * push - clearance
            slack, product = clearance + give * push, push * clearance
            solve = self._factorised(tangent + points.springs(push / slack))
            target = -product
            for correcting in (False, True):
                shift = (target - push * mismatch) / slack
                step = solve(residual - assembled(points.loads(push + shift)))
                moved = points.of(by_cell(step))
                pushed = shift + push / slack * moved
                cleared = mismatch - moved + give * pushed
                reach = 1 / max(1, np.max(-pushed / push) / 0.995, np.max(-cleared / clearance) / 0.995)
                if not correcting:
                    centring = ((push + reach * pushed) @ (clearance + reach * cleared) / product.sum()) ** 3
                    target = centring * product.sum() / weight.sum() * weight - product - reach * pushed * cleared
            unknowns, push, clearance = unknowns + reach * step, push + reach * pushed, clearance + reach * cleared
            unmet *= 1 - reach
            force, room = push / (weight * contacts.load_scale), clearance / contacts.depth_scale
            if unmet < 1e-12 and np.max(force * room) < 1e-14:
                return unknowns, contacts, np.where(force > room, push, 0) if contacts.stiffness is None else push
        raise ConvergenceError(
            "The pipe's contact with the bed has not settled. Check for extreme values of tension, "
            "weight or soil stiffness."
        )

    def equilibrium(self, unknowns: Array, contacts: Contacts | None, pushes: Array) -> Equilibrium:
        """Each cell's end forces give the moment and its slope there, far more exactly than the curvature does."""
        deflection, quadrature = by_cell(unknowns), self.beam.quadrature
        ends = np.einsum("ijc,jc->ic", self.matrices, deflection) - self.thrust
        ends -= quadrature.loads(self.load(quadrature.of(deflection))[0] * quadrature.weight)
        if contacts and contacts.stiffness:
            pushes = np.where(contacts.points.of(deflection) > contacts.depth, pushes, 0)
            ends += contacts.points.loads(pushes)
        tension = self.beam.tension
        moment = np.array([ends[1], -ends[0] - tension * deflection[1], -ends[3], ends[2] - tension * deflection[3]])
        return Equilibrium(deflection, moment, pushes, -assembled(ends))

    def _linearised(self, unknowns: Array) -> tuple[Array, Array]:
        deflection, quadrature = by_cell(unknowns), self.beam.quadrature
        load, stiffening = self.load(quadrature.of(deflection))
        residual = assembled(
            quadrature.loads(load * quadrature.weight)
            + self.thrust
            - np.einsum("ijc,jc->ic", self.matrices, deflection)
        )
        for unknown, stiffness in self.supports.springs.items():
            residual[unknown] -= stiffness * unknowns[unknown]
        return residual, upper(self.matrices) + (
            quadrature.springs(stiffening * quadrature.weight) if stiffening.any() else 0
        )

    def _factorised(self, triangles: Array) -> Callable[[Array], Array]:
        band, held = _supported_band(triangles, self.supports), self.supports.held
        try:
            factor = cholesky_banded(band, check_finite=False)
        except LinAlgError:
            raise Unstable from None

        def solve(right: Array) -> Array:
            right[held] = 0
            solution: Array = cho_solve_banded((factor, False), right, check_finite=False)
            return solution

        return solve


def _supported_band(triangles: Array, supports: Supports) -> Array:
    """The banded matrix with the springs added, and each held unknown cut off from the others."""
    band, held = banded(triangles), np.array(supports.held, int)
    for unknown, stiffness in supports.springs.items():
        band[3, unknown] += stiffness
    band[:3, held] = 0
    for offset in (1, 2, 3):
        band[3 - offset, held[held + offset < band.shape[1]] + offset] = 0
    return band
