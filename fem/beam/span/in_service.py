"""A span whose axial force is not known beforehand, since its sag draws pipe in against friction."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mudline.analytic.beam.service import Service
from mudline.fem.beam.banded import Solver, Supports, Tie, Unstable, factorised, tied
from mudline.fem.beam.contact import Contacts, settle
from mudline.fem.beam.descent import descend
from mudline.fem.beam.equilibrium import BeamEquations, DistributedLoad, Equilibrium
from mudline.fem.beam.hermite import SLOPES, VALUES, Beam, assembled, by_cell, times, upper
from mudline.fem.beam.span.half_span import HalfSpan
from mudline.model.arrays import Array

_SETTLED = 1e-7
_MOST_LOAD_STEPS = 8
_LONGEST_STEP = 0.5  # of the deflection so far
_RUNAWAY = 10  # times the first slope, and at least 45°
_STAND_IN = 10  # EI/h⁴: springs that sink no faster than the mesh's own error falls


class Plane(NamedTuple):
    """What acts on the pipe vertically, or sideways."""

    supports: Supports
    load: DistributedLoad
    contacts: Contacts | None = None


def drawn_in(beam: Beam, deflection: Array) -> float:
    """Return the length that this shape takes up: ½ ∫ w'² over both halves."""
    return float(np.vdot(deflection, times(beam.stretching, deflection)))


def with_springs(mesh: HalfSpan, contacts: Contacts | None) -> Contacts | None:
    """Replace a rigid bed by stiff springs until the force is known, since a descent needs a smooth energy."""
    if contacts is None or contacts.stiffness:
        return contacts
    return replace(contacts, stiffness=_STAND_IN * mesh.section.stiffness / mesh.beam.sizes.min() ** 4)


@dataclass(frozen=True)
class SpanInService:
    """The energy of half a span. Its unknowns are [plane, unknown], and the planes share one axial force."""

    mesh: HalfSpan
    service: Service
    planes: list[Plane]
    drawn_in_by_laying: float
    steepest: float = math.inf

    def loaded_slowly(self, start: Array) -> Array:
        """Apply the thrust from none, in steps small enough that the first way to bend is the one taken."""
        clamped_buckling = 4 * math.pi**2 * self.mesh.section.stiffness / self.mesh.length**2
        steps = min(max(math.ceil(2 * self.service.thrust / clamped_buckling), 1), _MOST_LOAD_STEPS)
        unknowns = start
        for step in range(1, steps):
            unknowns = replace(self, service=self.service.at_share(step / steps)).settled(unknowns, 1e-2)
        return self.settled(unknowns)

    def settled(self, start: Array, closely: float = _SETTLED) -> Array:
        """Return the unknowns at rest, or raise `Unstable` if the span buckles."""
        energy = replace(
            self,
            planes=[plane._replace(contacts=with_springs(self.mesh, plane.contacts)) for plane in self.planes],
            steepest=max(_RUNAWAY * np.abs(start[:, SLOPES]).max(), 1),
        )
        bottom = descend(energy, start, closely)
        if not (bottom.tangent_is_positive or self.service.friction or closely > _SETTLED):
            raise Unstable
        return bottom.unknowns

    def force(self, unknowns: Array) -> tuple[float, float]:
        """Return the effective force, and its slope with the length drawn in."""
        taken_up = sum(drawn_in(self.mesh.beam, by_cell(each)) for each in unknowns)
        return self.service.force_in_span(taken_up - self.drawn_in_by_laying, self.mesh.length)

    def equilibria(self, unknowns: Array) -> list[Equilibrium]:
        """Return the moments and the pushes in each plane."""
        force, _ = self.force(unknowns)
        return [self._equilibrium(plane, each, force) for plane, each in zip(self.planes, unknowns, strict=True)]

    def residual(self, unknowns: Array) -> Array:
        force, _ = self.force(unknowns)
        residuals = []
        for plane, each in zip(self.planes, unknowns, strict=True):
            residual = BeamEquations(self.mesh.beam, force, plane.supports, plane.load).residual(each)
            if plane.contacts:
                residual -= assembled(plane.contacts.points.loads(plane.contacts.pushes(by_cell(each))))
            residuals.append(residual)
        return np.array(residuals)

    def tangent(self, unknowns: Array, compression_kept: float) -> Solver:
        beam, (force, slope) = self.mesh.beam, self.force(unknowns)
        kept = max(force, compression_kept * force)
        solvers = []
        for plane, each in zip(self.planes, unknowns, strict=True):
            _, matrix = BeamEquations(beam, 0, plane.supports, plane.load).linearised(each)
            matrix = matrix + kept * upper(beam.stretching)
            matrix += plane.contacts.springs(by_cell(each)) if plane.contacts else 0
            solvers.append(factorised(matrix, plane.supports))

        def solve(loads: Array) -> Array:
            return np.array([solver(load) for solver, load in zip(solvers, loads, strict=True)])

        draws_in = np.array([assembled(times(beam.stretching, by_cell(each))) for each in unknowns])
        return tied(solve, Tie(2 * slope, draws_in))  # twice, since the other half draws in as much

    def size(self, step: Array, unknowns: Array) -> float:
        so_far = max(np.abs(unknowns[:, VALUES]).max(), 1e-3 * self.mesh.section.diameter)
        return float(np.abs(step[:, VALUES]).max() / (_LONGEST_STEP * so_far))

    def has_diverged(self, unknowns: Array) -> bool:
        return self.force(unknowns)[0] < 0 and np.abs(unknowns[:, SLOPES]).max() > self.steepest

    def _equilibrium(self, plane: Plane, unknowns: Array, force: float) -> Equilibrium:
        equations, contacts = BeamEquations(self.mesh.beam, force, plane.supports, plane.load), plane.contacts
        if contacts is None:
            return equations.equilibrium(unknowns, None, np.zeros(0))
        if contacts.stiffness or (contacts.points.of(by_cell(unknowns)) < contacts.depth).all():
            return equations.equilibrium(unknowns, contacts, contacts.pushes(by_cell(unknowns)))
        # Now the rigid bed itself. A compression acts on the shape just found, which keeps the problem convex.
        if force < 0:
            equations = replace(equations, frozen_shape=by_cell(unknowns))
        unknowns, pushes = settle(equations.linearised, plane.supports, contacts)
        return equations.equilibrium(unknowns, contacts, pushes)
