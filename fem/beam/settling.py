"""The one way to settle a beam: as it is laid, then in service, then under any other load.

Where the energy is convex and the bed is rigid or not yet found, an interior-point method finds the contact. Otherwise
the beam goes downhill from the state before, which leads to the equilibrium that a slow loading would reach.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mudline.analytic.beam.service import Service
from mudline.fem.beam.axial import FeedIn, FixedForce, Sliding
from mudline.fem.beam.banded import Solver, Supports, Unstable
from mudline.fem.beam.beam import Beam, BeamState, BendingPlane, fixed_load, points_outside
from mudline.fem.beam.contact import interior_point
from mudline.fem.beam.descent import Diverged, descend
from mudline.fem.beam.hermite import assembled, by_cell, by_node, moments, slope_at, times
from mudline.fem.beam.vibration import Vibration
from mudline.model.arrays import Array

ROUGHLY, CLOSELY = 1e-3, 1e-7  # the size of the last step
_LONGEST_STEP = 0.5  # of the deflection so far
_RUNAWAY_RISE = 20  # diameters
_STAND_IN = 10  # EI/h⁴: springs that sink no faster than the mesh's own error falls


class Buckled(Unstable):
    def __init__(self, place: float, way: str) -> None:
        self.place, self.way = place, way


@dataclass(frozen=True)
class BeamEnergy:
    """The energy of a beam in one plane or both, which share its axial force."""

    beam: Beam
    axial: FixedForce
    planes: list[BendingPlane]
    start: Array

    def residual(self, unknowns: Array) -> Array:
        forces, shapes = self.axial.forces(unknowns), self.axial.shapes(unknowns)
        of_bending = [plane.residual(shape, forces) for plane, shape in zip(self.planes, shapes, strict=True)]
        return self.axial.residual(of_bending, forces, unknowns)

    def tangent(self, unknowns: Array, compression_kept: float) -> Solver:
        forces, shapes = self.axial.forces(unknowns), self.axial.shapes(unknowns)
        kept = np.maximum(forces, compression_kept * forces)
        matrices = [plane.tangent(shape, kept) for plane, shape in zip(self.planes, shapes, strict=True)]
        return self.axial.solver(matrices, [plane.supports for plane in self.planes], unknowns)

    def size(self, step: Array, unknowns: Array) -> float:
        so_far = max(np.abs(self.deflections(unknowns)).max(), 1e-3 * self.beam.section.diameter)
        longest = self.beam.longest_step or _LONGEST_STEP * so_far
        return max(float(np.abs(self.deflections(step)).max() / longest), self.axial.size(step, unknowns))

    def has_diverged(self, unknowns: Array) -> bool:
        slopes = slice(1, None, self.axial.per_node)
        steeper = (np.abs(unknowns[:, slopes]) - np.abs(self.start[:, slopes])).max()
        risen = self.deflections(self.start - unknowns).max() / self.beam.section.diameter
        has_run = steeper > self.beam.runaway_slope or (risen > _RUNAWAY_RISE and not self.beam.mirrored)
        return bool(has_run and np.min(self.axial.forces(unknowns)) < 0)

    def deflections(self, unknowns: Array) -> Array:
        return unknowns[:, :: self.axial.per_node]


def lay(beam: Beam, weight: float, tension: float, near: BeamState | None = None) -> BeamState:
    """Lay a beam on its bed and supports, or raise `Unstable` if the compression buckles it.

    On springs, a state that is `near` the answer saves most of the work.
    """
    planes = [beam.vertical(fixed_load(weight))]
    slack = settle(beam, FixedForce(max(tension, 0)), planes, near)
    return slack if tension >= 0 else settle(beam, FixedForce(tension), planes, slack)


def settle(
    beam: Beam,
    axial: FixedForce,
    planes: list[BendingPlane],
    before: BeamState | None,
    closely: float = CLOSELY,
    is_sucked: bool = False,
) -> BeamState:
    """Find the equilibrium of the vertical plane and any sideways one, or raise `Buckled`."""
    (vertical, *sideways), contacts = planes, planes[0].contacts
    shapes = list(np.zeros((len(planes), 4, beam.cells.cell_count)))
    if before:
        shapes[0] = before.shape if before.smooth_shape is None else before.smooth_shape
    start = axial.unknowns(shapes, before.slips if before else None)
    is_convex = axial.is_fixed and np.min(axial.forces(start)) >= 0 and not is_sucked
    is_rigid = contacts is not None and contacts.stiffness is None

    if contacts and is_convex and (is_rigid or before is None):
        if not (beam.needs_bed or (before and before.pushes.any())):  # contact takes many solves, so try without
            hanging = settle(beam, axial, [vertical.hanging], before)
            if (contacts.points.of(hanging.shape) <= contacts.depth).all():
                return replace(hanging, pushes=np.zeros(len(contacts.depth)))
        return _on_exact_contact(beam, axial, vertical, axial.forces(start))

    if contacts and is_rigid:  # a descent needs a smooth energy
        stand_in = _STAND_IN * beam.section.stiffness / beam.cells.sizes.min() ** 4
        vertical = replace(vertical, contacts=replace(contacts, stiffness=stand_in))
    unknowns = _downhill(BeamEnergy(beam, axial, [vertical, *sideways], start), closely, bool(is_convex))
    forces, (shape, *swayed) = axial.forces(unknowns), axial.shapes(unknowns)
    pushes = vertical.contacts.pushes(shape) if vertical.contacts else np.zeros(0)
    if is_rigid and pushes.any() and closely < ROUGHLY:
        state = replace(_on_exact_contact(beam, axial, planes[0], forces, shape), smooth_shape=shape)
    else:
        state = _state(beam, axial, shape, vertical.moment(shape, forces, pushes), forces, pushes)
    if swayed:
        state = replace(state, sway_field=swayed[0], lateral_moment_field=sideways[0].moment(swayed[0], forces))
    return replace(state, slips=axial.slips(unknowns))


def _downhill(energy: BeamEnergy, closely: float, is_convex: bool) -> Array:
    try:
        unknowns, is_stable = descend(energy, energy.start, closely, is_convex)
        # Feed-in stiffens a pipe in a way that the tangent's factors do not show, and a rough solve proves nothing.
        if is_stable or not energy.axial.is_fixed or closely >= ROUGHLY:
            return unknowns
    except Diverged as runaway:
        unknowns = runaway.unknowns
    moved = np.abs(energy.deflections(unknowns - energy.start)[0])
    raise Buckled(energy.beam.origin + energy.beam.cells.nodes[moved.argmax()], "upwards")


def _on_exact_contact(
    beam: Beam, axial: FixedForce, plane: BendingPlane, forces: Array | float, near_shape: Array | None = None
) -> BeamState:
    """Solve by the interior-point method. A compression acts on the `near_shape`, which keeps the problem convex."""
    assert plane.contacts
    hanging, tension, of_compression = plane.hanging, np.maximum(forces, 0), np.zeros((4, beam.cells.cell_count))
    if near_shape is not None:
        of_compression = np.minimum(forces, 0) * times(beam.cells.stretching, near_shape)
    thrust = assembled(of_compression)

    def linearised(unknowns: Array) -> tuple[Array, Array]:
        shape = by_cell(unknowns)
        return hanging.residual(shape, tension) - thrust, hanging.tangent(shape, tension)

    unknowns, pushes = interior_point(linearised, plane.supports, plane.contacts)
    shape = by_cell(unknowns)
    if plane.contacts.stiffness:
        pushes = np.where(plane.contacts.points.of(shape) > plane.contacts.depth, pushes, 0)
    moment = moments(plane.end_forces(shape, tension, pushes) + of_compression, forces * shape)
    return _state(beam, axial, shape, moment, forces, pushes)


def _state(
    beam: Beam, axial: FixedForce, shape: Array, moment: Array, forces: Array | float, pushes: Array
) -> BeamState:
    cell_forces = np.broadcast_to(forces, beam.cells.cell_count)
    return BeamState(beam=beam, axial=axial, shape=shape, moment_field=moment, cell_forces=cell_forces, pushes=pushes)


@dataclass(frozen=True)
class Loaded:
    """A beam under the largest share of its pressure and temperature that it has borne so far."""

    state: BeamState
    share: float = 0.0
    buckled: Buckled | None = None


@dataclass(frozen=True)
class LoadStepper:
    """Puts a laid beam in service."""

    beam: Beam
    service: Service
    laid_shape: Array  # from which any more sag draws pipe in
    span_length: float = 0.0  # of a mirrored beam

    @classmethod
    def along_route(cls, laid: BeamState, service: Service) -> Self:
        """The pipe goes on past the cut ends, so they no longer turn, and what service adds acts along it as laid."""
        beam, unknowns, pulls = laid.beam, by_node(laid.shape), {}
        for end, (_, along_trend) in beam.supports.pulls.items():
            along_pipe = unknowns[end + 1] * (1 if end else -1)
            pulls[end] = service.tension * (along_trend - along_pipe), along_pipe
        supports = Supports(constrained=[slope_at(0), slope_at(beam.cells.cell_count)], pulls=pulls)
        return cls(replace(beam, supports=supports), service, laid.shape)

    def under(self, share: float, before: BeamState, closely: float) -> Loaded:
        """Settle the filled pipe under a share of its pressure and temperature, or raise `Buckled`."""
        beam, service, section = self.beam, self.service.at_share(share), self.beam.section
        axial = FixedForce(service.restrained_force)
        if service.friction and beam.mirrored:
            axial = FeedIn(beam.cells, service, self.span_length, self.laid_shape)
        elif service.friction:
            scale = abs(service.tension) + abs(service.thrust) + (section.stiffness * section.weight**2) ** (1 / 3)
            axial = Sliding(beam.cells, service, self.laid_shape, before.slips, scale)
        state = settle(beam, axial, [beam.vertical(fixed_load(section.weight))], before, closely)
        if state.cell_forces.min() < 0 and not beam.mirrored:  # a span's own modes show whether it stands
            resting = points_outside(beam.cells, *(each - beam.origin for each in state.off_bed[:2]))
            if (place := Vibration.of(state, beam.cells, resting, True, service).where_it_buckles()) is not None:
                raise Buckled(place, "sideways")
        return Loaded(state, share)

    def onwards(self, start: Loaded, stride: float, finest: float, closely: float = CLOSELY) -> list[Loaded]:
        """Raise the pressure and temperature in steps. The pipe has buckled if the `finest` step fails."""
        path = [start]
        while (last := path[-1]).share < 1:
            share = last.share + stride if last.share + stride < 1 - 1e-9 else 1
            try:
                path.append(self.under(share, last.state, closely if share == 1 else ROUGHLY))
            except Buckled as buckled:
                if stride <= finest:
                    return [*path[:-1], replace(last, buckled=buckled)]
                stride /= 2
        return path
