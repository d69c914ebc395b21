"""A laid pipe that is filled, pressurised and heated, with friction along it.

The pipe goes on past the profile's cut ends. So they may rise or settle, but they neither slide nor turn.
"""

import math

import numpy as np

from mudline.analytic.beam.service import Service
from mudline.fem.beam.banded import Solver, Supports, factorised
from mudline.fem.beam.descent import Diverged, descend
from mudline.fem.beam.equilibrium import Equilibrium
from mudline.fem.beam.hermite import assembled, by_node, moments, times, upper, value_at
from mudline.fem.beam.route.laying import LaidPipe
from mudline.fem.beam.route.lengthwise import (
    DEFLECTIONS,
    PER_NODE,
    SLIPS,
    SLOPES,
    bending_field,
    joined,
    stretch,
    with_axial_stiffness,
)
from mudline.model.arrays import Array

_LONGEST_STEP = 0.5  # diameters
_FORCE_WEIGHT = 0.05  # a step's change of force counts so much, over the force's scale, towards its size
_RUNAWAY_SLOPE, _RUNAWAY_RISE = 0.3, 20  # beyond the laid shape; the rise in diameters
_SMOOTHING = 0.3  # of the slip that one cell's friction would cause, so that its effect falls with the mesh's error


class Friction:
    """The force at a node is limit × slip / sqrt(slip² + smoothing²).

    Its true slope vanishes once a node slips, and Newton's method would then throw the node to and fro. So the tangent
    keeps its own estimate of the friction in use, which follows the steps (Chan, Golub and Mulet 1999).
    """

    def __init__(self, limit: float, smoothing: float, slips: Array) -> None:
        self._limit, self._smoothing = limit, smoothing
        self._slips, self._in_use = slips, slips / np.hypot(slips, smoothing)

    def forces(self, slips: Array) -> Array:
        forces: Array = self._limit * slips / np.hypot(slips, self._smoothing)
        return forces

    def springs(self, slips: Array) -> Array:
        """Return the friction's tangent stiffness, for a step from these slips."""
        if not np.array_equal(slips, self._slips):
            foreseen = self.forces(self._slips) / self._limit + self._slope() * (slips - self._slips)
            self._slips, self._in_use = slips, np.clip(foreseen, -1, 1)
        return self._limit * self._slope()

    def _slope(self) -> Array:
        size = np.hypot(self._slips, self._smoothing)
        slope: Array = (1 - self._in_use * self._slips / size) / size
        return slope


class Buckled(Exception):
    def __init__(self, place: float, way: str) -> None:
        self.place, self.way = place, way


class RouteInService:
    """The energy of the pipe on one mesh, under the whole of a service's thrust."""

    def __init__(self, laid: LaidPipe, service: Service, start: Array) -> None:
        self._laid, self._service, self._start = laid, service, start
        self._mesh, self._beam, self._contacts = laid.mesh, laid.mesh.beam, laid.mesh.contacts
        beam, points = self._beam, self._beam.quadrature
        self._weight = points.loads(laid.mesh.section.weight * points.weight)
        self._drawn_in_by_laying = self._drawn_in(laid.deflection)
        self._unmoved = self.as_laid(laid)
        # A pipe that slides freely keeps one force, as if it had no axial stiffness.
        self._cell_stiffness = (service.axial_stiffness if service.friction else 0) / beam.sizes

        unknowns = list(range(PER_NODE * (beam.cell_count + 1)))
        slips, end_slopes = unknowns[SLIPS], [unknowns[SLOPES][0], unknowns[SLOPES][-1]]
        self._laid_end_slopes = self._unmoved[end_slopes]
        self._friction, self._supports = None, Supports(constrained=[*end_slopes, *slips])
        if 0 < service.friction < math.inf:
            at_a_node = service.friction * beam.sizes[0]
            self._friction = Friction(at_a_node, _SMOOTHING * at_a_node / self._cell_stiffness[0], start[SLIPS])
            self._supports = Supports(constrained=[*end_slopes, slips[0], slips[-1]])

    @staticmethod
    def as_laid(laid: LaidPipe) -> Array:
        return joined(by_node(laid.deflection), np.zeros(laid.mesh.beam.cell_count + 1))

    def settled(self, closely: float) -> Array:
        """Return the unknowns at rest, or raise `Buckled` if the pipe runs away upwards."""
        try:
            bottom = descend(self, self._start, closely)
        except Diverged as runaway:
            moved = np.abs(runaway.unknowns - self._start)[DEFLECTIONS]
            raise Buckled(self._mesh.origin + self._beam.nodes[moved.argmax()], "upwards") from None
        return bottom.unknowns

    def pipe(self, unknowns: Array) -> LaidPipe:
        deflection, forces = bending_field(unknowns), self._forces(unknowns)
        ends = self._end_forces(deflection, forces)
        state = Equilibrium(
            deflection=deflection,
            moment=moments(ends, forces * deflection),
            pushes=self._contacts.pushes(deflection),
            reactions=-assembled(ends),
        )
        return self._mesh.pipe(state, forces)

    def residual(self, unknowns: Array) -> Array:
        forces = self._forces(unknowns)
        lengthwise = np.diff(forces, prepend=forces[0], append=forces[-1])
        if self._friction:
            lengthwise -= self._friction.forces(unknowns[SLIPS])
        bending = -assembled(self._end_forces(bending_field(unknowns), forces))
        bending[[value_at(0), value_at(self._beam.cell_count)]] += self._from_pipe_beyond(forces)
        return joined(bending, lengthwise)

    def tangent(self, unknowns: Array, compression_kept: float) -> Solver:
        beam, deflection, forces = self._beam, bending_field(unknowns), self._forces(unknowns)
        kept = np.maximum(forces, compression_kept * forces)
        matrix = upper(beam.bending + kept * beam.stretching) + self._contacts.springs(deflection)
        springs = self._friction.springs(unknowns[SLIPS]) if self._friction else np.zeros(len(beam.nodes))
        draws_in = times(beam.stretching, deflection)
        return factorised(with_axial_stiffness(matrix, self._cell_stiffness, draws_in, springs), self._supports)

    def size(self, step: Array, unknowns: Array) -> float:
        section, service = self._mesh.section, self._service
        draws_in = times(self._beam.stretching, bending_field(unknowns))
        force_change = np.abs(self._cell_stiffness * stretch(draws_in, step)).max()
        force_scale = abs(service.tension) + abs(service.thrust) + (section.stiffness * section.weight**2) ** (1 / 3)
        of_deflection = np.abs(step[DEFLECTIONS]).max() / (_LONGEST_STEP * section.diameter)
        return float(max(of_deflection, min(_FORCE_WEIGHT * force_change / force_scale, 1)))

    def has_diverged(self, unknowns: Array) -> bool:
        moved = unknowns - self._unmoved
        risen = -moved[DEFLECTIONS].min() / self._mesh.section.diameter
        return self._service.restrained_force < 0 and (
            np.abs(moved[SLOPES]).max() > _RUNAWAY_SLOPE or risen > _RUNAWAY_RISE
        )

    def _from_pipe_beyond(self, forces: Array) -> Array:
        """Return the downward force on each cut end. What service adds to the tension acts along the pipe as laid."""
        tension = self._service.tension
        along_pipe = tension * self._mesh.end_slopes + (forces[[0, -1]] - tension) * self._laid_end_slopes
        return np.asarray(along_pipe * [-1, 1])

    def _drawn_in(self, deflection: Array) -> Array:
        """Return the length that the shape takes up, ½ ∫ w'² over each cell."""
        taken_up: Array = np.sum(deflection * times(self._beam.stretching, deflection), axis=0) / 2
        return taken_up

    def _forces(self, unknowns: Array) -> Array:
        stretched = np.diff(unknowns[SLIPS]) + self._drawn_in(bending_field(unknowns)) - self._drawn_in_by_laying
        forces: Array = self._service.restrained_force + self._cell_stiffness * stretched
        return forces

    def _end_forces(self, deflection: Array, forces: Array) -> Array:
        beam, contacts = self._beam, self._contacts
        bending = times(beam.bending, deflection) + forces * times(beam.stretching, deflection)
        ends: Array = bending - self._weight + contacts.points.loads(contacts.pushes(deflection))
        return ends


def carried_over(unknowns: Array, coarse: LaidPipe, fine: LaidPipe) -> Array:
    """Make a start on a finer mesh: its own laid shape, moved as the pipe moved on the coarser one."""
    beam, nodes = coarse.mesh.beam, fine.mesh.beam.nodes
    moved = beam.carried_to(nodes, bending_field(unknowns) - coarse.deflection)
    return joined(by_node(fine.deflection) + moved, np.interp(nodes, beam.nodes, unknowns[SLIPS]))
