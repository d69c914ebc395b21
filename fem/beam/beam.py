"""The one beam: a meshed pipe with its bed and its supports, the equations of one of its planes, and a state of it.

A span is such a beam with supports, and a mirror at its middle. A route is one with neither.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mudline.analytic.beam.section import BeamSection
from mudline.fem.beam.axial import FixedForce
from mudline.fem.beam.banded import Supports
from mudline.fem.beam.contact import Contacts
from mudline.fem.beam.hermite import (
    BeamCells,
    BeamPoints,
    assembled,
    by_cell,
    by_node,
    moments,
    slope_at,
    times,
    upper,
    whole,
)
from mudline.model.arrays import Array
from mudline.model.beam.span import OnSeabed

# From the deflection at the quadrature points to the load there, and minus its slope with the deflection.
DistributedLoad = Callable[[Array], tuple[Array | float, Array | None]]
_HALVINGS = 14  # of the step between two samples, to place an edge of contact


@dataclass(frozen=True, kw_only=True, eq=False)
class Beam:
    """Its places count from `origin`, and its deflections down from the level `datum`."""

    section: BeamSection
    soil: OnSeabed  # with its stiffnesses filled in
    cells: BeamCells
    samples: BeamPoints
    depth: Callable[[Array], Array]  # at any places, the deflection at which it meets the bed, or inf with no bed
    contacts: Contacts | None  # with the bed that only pushes
    supports: Supports
    sideways_supports: Supports
    bonded: Array | None = None  # the matrix of any springs that pull as well
    needs_bed: bool = True  # to hold it up, since its supports alone do not
    goes_on: bool = True  # resting on springs, past its ends
    mirrored: bool = False  # about its first node
    origin: float = 0.0
    datum: float = 0.0
    longest_step: float | None = None  # towards an equilibrium, if not a share of its deflection so far
    runaway_slope: float = 1.0  # by which it has grown steeper, if it has buckled

    @cached_property
    def depth_at_samples(self) -> Array:
        return self.depth(self.samples.x)

    def vertical(self, load: DistributedLoad) -> "BendingPlane":
        return BendingPlane(self.cells, self._symmetric(self.supports), load, self.bonded, self.contacts)

    def sideways(self, load: Array | float, springs: Array | None) -> "BendingPlane":
        return BendingPlane(self.cells, self._symmetric(self.sideways_supports), fixed_load(load), springs)

    def _symmetric(self, supports: Supports) -> Supports:
        return supports.holding([slope_at(0)]) if self.mirrored else supports


def fixed_load(load: Array | float) -> DistributedLoad:
    return lambda deflection: (load, None)


@dataclass(frozen=True)
class BendingPlane:
    """EI w'''' − (N w')' = load − springs − pushes, vertically or sideways. `forces` are N, by cell or for all."""

    cells: BeamCells
    supports: Supports
    load: DistributedLoad
    springs: Array | None = None
    contacts: Contacts | None = None

    @cached_property
    def _stiffness(self) -> Array:
        return np.asarray(self.cells.bending if self.springs is None else self.cells.bending + whole(self.springs))

    def end_forces(self, shape: Array, forces: Array | float, pushes: Array | None = None) -> Array:
        """Return what each cell needs from its neighbours to hold this shape, as [function, cell]."""
        points = self.cells.quadrature
        load, _ = self.load(points.of(shape))
        ends: Array = times(self._stiffness, shape) - points.loads(load * points.weight)
        ends += forces * times(self.cells.stretching, shape)
        if self.contacts and self.contacts.stiffness:
            ends += self.contacts.points.loads(self.contacts.pushes(shape) if pushes is None else pushes)
        return ends

    def residual(self, shape: Array, forces: Array | float) -> Array:
        """Return the force that is out of balance, by unknown."""
        residual = -assembled(self.end_forces(shape, forces))
        for unknown, stiffness in self.supports.springs.items():
            residual[unknown] -= stiffness * by_node(shape)[unknown]
        for unknown, (steady, for_each_newton) in self.supports.pulls.items():
            residual[unknown] += steady + for_each_newton * np.ravel(forces)[-1 if unknown else 0]
        return residual

    def tangent(self, shape: Array, forces: Array | float) -> Array:
        points = self.cells.quadrature
        matrix = upper(self._stiffness + forces * self.cells.stretching)
        _, stiffening = self.load(points.of(shape))
        if stiffening is not None:
            matrix += points.springs(stiffening * points.weight)
        return matrix + self.contacts.springs(shape) if self.contacts else matrix

    def moment(self, shape: Array, forces: Array | float, pushes: Array | None = None) -> Array:
        return moments(self.end_forces(shape, forces, pushes), forces * shape)

    @property
    def hanging(self) -> "BendingPlane":
        return replace(self, contacts=None)


class Stretches(NamedTuple):
    """Where the pipe is off the bed."""

    start: Array
    end: Array
    gap: Array  # the largest in each

    def where(self, kept: Array) -> "Stretches":
        return Stretches(*(each[kept] for each in self))


@dataclass(frozen=True, kw_only=True, eq=False)
class BeamState:
    """A beam in equilibrium. The shapes and the sagging moments are fields, and the properties are at its samples."""

    beam: Beam
    axial: FixedForce
    shape: Array
    moment_field: Array
    cell_forces: Array  # effective
    pushes: Array  # at the beam's contacts
    slips: Array | None = None  # of the nodes, if they slide
    smooth_shape: Array | None = None  # on the springs that stood in for a rigid bed
    sway_field: Array | None = None
    lateral_moment_field: Array | None = None

    @cached_property
    def x(self) -> Array:
        return self.beam.origin + self.beam.samples.x

    @cached_property
    def deflection(self) -> Array:
        """Between two nodes a cubic may dip into a rigid bed, and that is taken off."""
        deflection = self.beam.samples.of(self.shape)
        return deflection if self.beam.soil.soil_stiffness else np.minimum(deflection, self.beam.depth_at_samples)

    @cached_property
    def moment(self) -> Array:
        return self.beam.samples.of(self.moment_field)

    @cached_property
    def sway(self) -> Array:
        return self._sampled(self.sway_field)

    @cached_property
    def lateral_moment(self) -> Array:
        return self._sampled(self.lateral_moment_field)

    @cached_property
    def resultant(self) -> Array:
        """The moment of both planes together."""
        return np.asarray(np.hypot(self.moment, self.lateral_moment))

    @property
    def force(self) -> Array:
        return np.asarray(self.cell_forces[self.beam.samples.cell])

    @property
    def level(self) -> Array:
        """Of the pipe's underside."""
        return self.beam.datum - self.deflection

    @property
    def bed(self) -> Array:
        return self.beam.datum - self.beam.depth_at_samples

    @cached_property
    def gap(self) -> Array:
        return np.asarray(self.beam.depth_at_samples - self.deflection)

    def carried_to(self, beam: Beam) -> "BeamState":
        """Return the same shape on another mesh, as a first guess there. Nothing else of it is to be used."""
        return replace(self, beam=beam, shape=by_cell(self.beam.cells.carried_to(beam.cells.nodes, self.shape)))

    def gap_at(self, x: Array) -> Array:
        """Return the gap under the pipe at any places, which must be in order."""
        from_origin = x - self.beam.origin
        return np.asarray(self.beam.depth(from_origin) - self.beam.cells.at(from_origin).of(self.shape))

    @cached_property
    def off_bed(self) -> Stretches:
        """The pipe meets the bed at a graze, so each edge is found on its own curve, by bisection."""
        changes = np.flatnonzero(np.diff(self.gap > 0, prepend=False, append=False))  # the first sample off it, or on
        before, after = np.maximum(changes - 1, 0), np.minimum(changes, len(self.x) - 1)
        first, last, starts_off_bed = self.x[before], self.x[after], self.gap[before] > 0
        for _ in range(_HALVINGS):
            middle = (first + last) / 2
            is_short_of_edge = (self.gap_at(middle) > 0) == starts_off_bed
            first, last = np.where(is_short_of_edge, middle, first), np.where(is_short_of_edge, last, middle)
        edges = (first + last) / 2
        largest = np.maximum.reduceat(self.gap, changes[::2]) if len(changes) else np.zeros(0)
        return Stretches(start=edges[::2], end=edges[1::2], gap=largest)

    def _sampled(self, field: Array | None) -> Array:
        return np.zeros(len(self.x)) if field is None else self.beam.samples.of(field)


def points_outside(cells: BeamCells, start: Array, end: Array) -> BeamPoints:
    """Return quadrature points that cover all but these stretches, which start and end inside cells."""
    edges = np.column_stack([start, end]).ravel()
    points = cells.between(np.union1d(cells.nodes, edges), 4)
    return points.where(np.searchsorted(edges, points.x) % 2 == 0)
