"""A beam's contact with a bed that only pushes.

Each contact point has a push ≥ 0 and a clearance ≥ 0, of which one is zero. A primal-dual interior-point method
(Mehrotra 1992) finds them in some twenty banded solves, for a rigid bed or for springs, however many points there are.
It keeps both positive, and drives their product to zero. An active set would move its edge by one node a step, and can
cycle on a beam. Mehrotra's guesses can cycle too, though rarely, so plain steps take over from them if they are slow.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mudline.fem.beam.banded import Supports, factorised
from mudline.fem.beam.hermite import BeamPoints, assembled, by_cell
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError

Linearisation = Callable[[Array], tuple[Array, Array]]  # from the unknowns to the residual and the tangent matrix

_BOLD_STEPS, _MOST_STEPS = 60, 400
_PLAIN_AIM = 0.3  # of the products' mean
_TO_BOUNDARY = 0.995  # of the way to where a push or a clearance would vanish
_BALANCED = 1e-12  # of the first guess's imbalance
_SETTLED = 1e-14  # push times clearance, each over its scale


@dataclass(frozen=True, kw_only=True)
class Contacts:
    points: BeamPoints
    depth: Array  # the deflection at which each meets the bed
    stiffness: float | None  # None is rigid, and then the points must be nodes
    load_scale: float  # typical sizes, for the first guess and to tell when the answer has settled
    depth_scale: float
    held: Array | bool = False  # flags any points whose springs pull too. `interior_point` does not allow for them

    @property
    def give(self) -> Array:
        """How far each point sinks under a unit push."""
        weight = self.points.weight
        return 1 / (self.stiffness * weight) if self.stiffness else np.zeros_like(weight)

    def pushes(self, deflection: Array) -> Array:
        """Return the springs' pushes under a pipe with this deflection."""
        sunk = self.points.of(deflection) - self.depth
        pushes: Array = (self.stiffness or 0) * self.points.weight * sunk * ((sunk > 0) | self.held)
        return pushes

    def springs(self, deflection: Array) -> Array:
        """Return the matrix of the springs that a pipe with this deflection presses."""
        pressed = (self.points.of(deflection) > self.depth) | self.held
        return self.points.springs((self.stiffness or 0) * self.points.weight * pressed)


class _State(NamedTuple):
    """An iterate, or a step from one."""

    unknowns: Array
    push: Array
    clearance: Array

    def moved(self, step: "_State", share: float) -> "_State":
        return _State(*(value + share * change for value, change in zip(self, step, strict=True)))

    def longest_share(self, step: "_State") -> float:
        """Return the largest share of a step that keeps every push and clearance positive."""
        fastest_loss = -min((step.push / self.push).min(), (step.clearance / self.clearance).min())
        return float(1 / max(1, fastest_loss / _TO_BOUNDARY))


def interior_point(linearised: Linearisation, supports: Supports, contacts: Contacts) -> tuple[Array, Array]:
    """Return the beam's unknowns, and the push at each contact point."""
    weight = contacts.points.weight
    state = _State(
        unknowns=np.zeros(2 * contacts.points.cell_count + 2),
        push=contacts.load_scale * weight,
        clearance=np.full(len(weight), contacts.depth_scale),
    )
    imbalance = 1.0
    for number in range(_MOST_STEPS):
        system = _NewtonSystem(linearised, supports, contacts, state)
        step = _mehrotra_step(system, state, weight) if number < _BOLD_STEPS else _plain_step(system, state, weight)
        share = state.longest_share(step)
        state = state.moved(step, share)
        imbalance *= 1 - share
        push, clearance = state.push / (weight * contacts.load_scale), state.clearance / contacts.depth_scale
        if imbalance < _BALANCED and np.max(push * clearance) < _SETTLED:
            return state.unknowns, state.push if contacts.stiffness else np.where(push > clearance, state.push, 0)
    raise ConvergenceError(
        "The pipe's contact with the bed has not settled. Check for extreme values of tension, "
        "weight or soil stiffness."
    )


class _NewtonSystem:
    """The equations linearised about one iterate. With push and clearance eliminated, each point acts as a spring."""

    def __init__(self, linearised: Linearisation, supports: Supports, contacts: Contacts, state: _State) -> None:
        self._points, self._push, self._give = contacts.points, state.push, contacts.give
        self._residual, tangent = linearised(state.unknowns)
        sunk = self._give * state.push
        self._misfit = contacts.depth + sunk - self._points.of(by_cell(state.unknowns)) - state.clearance
        self._slack = state.clearance + sunk
        self._solve = factorised(tangent + self._points.springs(state.push / self._slack), supports)

    def step(self, change_of_products: Array) -> _State:
        """Return the step that restores balance, and changes each push times its clearance by so much."""
        push_if_still = (change_of_products - self._push * self._misfit) / self._slack
        unknowns = self._solve(self._residual - assembled(self._points.loads(self._push + push_if_still)))
        moved = self._points.of(by_cell(unknowns))
        push = push_if_still + self._push / self._slack * moved
        return _State(unknowns, push, clearance=self._misfit - moved + self._give * push)


def _mehrotra_step(system: _NewtonSystem, state: _State, weight: Array) -> _State:
    """Take Mehrotra's step: a trial aims every product at zero and the further it gets, the lower the real one aims."""
    products = state.push * state.clearance
    trial = system.step(-products)
    share = state.longest_share(trial)
    reached = state.moved(trial, share)
    kept = (reached.push @ reached.clearance / products.sum()) ** 3
    aim = kept * products.sum() * weight / weight.sum()
    second_order = share * trial.push * trial.clearance
    return system.step(aim - products - second_order)


def _plain_step(system: _NewtonSystem, state: _State, weight: Array) -> _State:
    """Take a step that evens out the products as it lowers them, so that no one point can block the next."""
    products = state.push * state.clearance
    return system.step(_PLAIN_AIM * products.sum() * weight / weight.sum() - products)
