"""The equilibrium of a beam under a load that may follow its deflection, hanging free or on a bed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mudline.fem.beam.banded import Supports, Unstable, factorised
from mudline.fem.beam.contact import Contacts, settle
from mudline.fem.beam.hermite import SLOPES, VALUES, Beam, assembled, by_cell, moments, times, upper
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError

DistributedLoad = Callable[
    [Array], tuple[Array, Array]
]  # from w at the beam's quadrature to the load there, and −d load / dw

_MOST_STEPS = 200
_SETTLED = 1e-7  # a Newton step this small leaves an error of its square
_ROUNDED = 1e-4  # below this, a step that fails to shrink is rounding
_MOST_HALVINGS = 20
_RUNAWAY = 10  # times the first change in slope
_LEVEL = 1e-12  # a slope that is only rounding


@dataclass(frozen=True, kw_only=True)
class Equilibrium:
    """A beam at rest. `deflection` and the sagging `moment` are fields [function, cell]."""

    deflection: Array
    moment: Array
    pushes: Array  # the force at each contact point
    reactions: Array  # by unknown: what the supports and a rigid bed push up with


def fixed_load(load: Array) -> DistributedLoad:
    return lambda deflection: (load, np.zeros(1))


def solve_beam(
    beam: Beam, tension: float, supports: Supports, load: DistributedLoad, contacts: Contacts | None = None
) -> Equilibrium:
    """Find a beam's equilibrium, or raise `Unstable` if its tangent stiffness is not positive."""
    equations = BeamEquations(beam, tension, supports, load)
    if contacts is None:
        return equations.equilibrium(_hanging(equations), None, np.zeros(0))
    try:
        unknowns, pushes = settle(equations.linearised, supports, contacts)
    except (Unstable, ConvergenceError):
        if tension >= 0:
            raise
        return _compressed_slowly(equations, contacts)
    return equations.equilibrium(unknowns, contacts, pushes)


@dataclass(frozen=True)
class BeamEquations:
    beam: Beam
    tension: float
    supports: Supports
    load: DistributedLoad
    frozen_shape: Array | None = None  # on which the tension acts, if not on the beam's own

    @cached_property
    def _stiffness(self) -> Array:
        beam = self.beam
        stiffness: Array = beam.bending + self.tension * beam.stretching if self.frozen_shape is None else beam.bending
        return stiffness

    def linearised(self, unknowns: Array) -> tuple[Array, Array]:
        """Return the force that is out of balance, and the tangent matrix."""
        points, deflection = self.beam.quadrature, by_cell(unknowns)
        load, stiffening = self.load(points.of(deflection))
        residual, tangent = self._out_of_balance(unknowns, load), upper(self._stiffness)
        return residual, tangent + points.springs(stiffening * points.weight) if stiffening.any() else tangent

    def residual(self, unknowns: Array) -> Array:
        load, _ = self.load(self.beam.quadrature.of(by_cell(unknowns)))
        return self._out_of_balance(unknowns, load)

    def equilibrium(self, unknowns: Array, contacts: Contacts | None, pushes: Array) -> Equilibrium:

        deflection = by_cell(unknowns)
        load, _ = self.load(self.beam.quadrature.of(deflection))
        ends = self._end_forces(deflection, load)
        if contacts and contacts.stiffness:
            pushes = np.where(contacts.points.of(deflection) > contacts.depth, pushes, 0)
            ends += contacts.points.loads(pushes)
        moment = moments(ends, self.tension * deflection)
        return Equilibrium(deflection=deflection, moment=moment, pushes=pushes, reactions=-assembled(ends))

    def _out_of_balance(self, unknowns: Array, load: Array) -> Array:
        residual = -assembled(self._end_forces(by_cell(unknowns), load))
        for unknown, stiffness in self.supports.springs.items():
            residual[unknown] -= stiffness * unknowns[unknown]
        for unknown, force in self.supports.forces.items():
            residual[unknown] += force
        return residual

    def _end_forces(self, deflection: Array, load: Array) -> Array:
        """Return what each cell needs from its neighbours to hold this shape, as [function, cell]."""
        points = self.beam.quadrature
        forces: Array = times(self._stiffness, deflection) - points.loads(load * points.weight)
        if self.frozen_shape is not None:
            forces += self.tension * times(self.beam.stretching, self.frozen_shape)
        return forces


def _hanging(equations: BeamEquations) -> Array:
    """Solve a beam with no contact by Newton's method, with a line search."""
    unknowns = np.zeros(equations.beam.unknown_count)
    residual, tangent = equations.linearised(unknowns)
    last_size = np.inf
    for _ in range(_MOST_STEPS):
        step = factorised(tangent, equations.supports)(residual)
        size = np.abs(step[VALUES]).max() / max(np.abs((unknowns + step)[VALUES]).max(), np.finfo(float).tiny)
        if size <= _SETTLED or last_size < size < _ROUNDED:
            return unknowns + step
        last_size, work = size, residual @ step
        # Lift that rises steeply near the bed and then levels off would throw full steps to and fro for ever.
        for share in 0.5 ** np.arange(_MOST_HALVINGS):
            residual, tangent = equations.linearised(unknowns + share * step)
            overshoots = residual @ step <= -work / 2
            if size < _ROUNDED or not overshoots:
                break
        unknowns += share * step
    raise Unstable


def _compressed_slowly(equations: BeamEquations, contacts: Contacts) -> Equilibrium:
    """Climb to the first equilibrium, which is the one that a slowly compressed pipe reaches.

    Compression can make the problem non-convex. So the beam is loaded with its last shape's thrust, again and again,
    which diverges only if it buckles.
    """
    unknowns, changes = np.zeros(equations.beam.unknown_count), []
    for _ in range(_MOST_STEPS):
        lagging = replace(equations, frozen_shape=by_cell(unknowns))
        before = unknowns
        unknowns, pushes = settle(lagging.linearised, equations.supports, contacts)
        changes.append(np.abs(unknowns - before)[SLOPES].max())
        if changes[-1] <= _SETTLED * np.abs(unknowns[SLOPES]).max() + _LEVEL:
            return lagging.equilibrium(unknowns, contacts, pushes)
        if changes[-1] > _RUNAWAY * changes[0]:
            break
    raise Unstable
