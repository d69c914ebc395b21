"""The modes of a span as it lies in service, across the flow and in line with it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mudline.fem.beam.banded import Supports, Tie, Unstable
from mudline.fem.beam.hermite import (
    END_SLOPE,
    END_VALUE,
    Beam,
    BeamPoints,
    assembled,
    by_cell,
    moments,
    slope_at,
    times,
    upper,
    value_at,
    whole,
)
from mudline.fem.beam.modes import Mode, lowest_eigenpairs, safe_shift, soil_square
from mudline.fem.beam.span.half_span import HalfSpan
from mudline.fem.beam.span.model import SpanModel, VerticalEquilibrium
from mudline.fem.beam.span.straight import StraightSpan
from mudline.fem.beam.span.touch import to_no_moment, touch_of
from mudline.model.arrays import Array

_SHORTEST_LIFT = 0.1  # of a cell


@dataclass(frozen=True, kw_only=True)
class Resting:
    """Where a pipe rests: at points on springs, or else, on a rigid bed, at unknowns that are constrained."""

    mesh: HalfSpan
    beam: Beam
    deflection: Array  # a field
    on_shoulder: BeamPoints
    on_bed: BeamPoints
    constrained_by_shoulder: list[int]
    constrained_by_bed: list[int]

    @property
    def touches(self) -> bool:
        return bool(len(self.on_bed.x) or self.constrained_by_bed)

    def vertical_supports(self, symmetric: bool, bed: bool) -> Supports:
        ends = self.mesh.supports(bonded=not self.mesh.span.may_lift, symmetric=symmetric)
        return replace(
            ends,
            constrained=[*ends.constrained, *self.constrained_by_shoulder, *(self.constrained_by_bed if bed else [])],
        )

    def springs(self, stiffness: float | None, bed: bool) -> Array:
        places = [self.on_shoulder, self.on_bed] if bed else [self.on_shoulder]
        matrix: Array = (stiffness or 0) * np.sum([points.springs(points.weight) for points in places], axis=0)
        return matrix


def resting(mesh: HalfSpan, at_rest: VerticalEquilibrium) -> Resting:
    return _on_springs(mesh, at_rest) if mesh.span.soil_stiffness else _on_rigid_bed(mesh, at_rest)


def _on_springs(mesh: HalfSpan, at_rest: VerticalEquilibrium) -> Resting:
    span, beam, deflection = mesh.span, mesh.beam, at_rest.state.deflection
    sampled = mesh.samples.of(deflection)
    # The springs start and stop inside cells, and are integrated from there.
    edges = [_crossings(mesh.x, sampled - depth) for depth in (0, span.gap or 0)]
    points = beam.between(np.union1d(beam.nodes, np.concatenate(edges)), 4)
    sag, in_span = points.of(deflection), points.x < mesh.half
    return Resting(
        mesh=mesh,
        beam=beam,
        deflection=deflection,
        on_shoulder=points.where(~in_span & span.on_springs & ((sag > 0) | span.soil_pulls)),
        on_bed=points.where(in_span & (sag > (span.gap or np.inf))),
        constrained_by_shoulder=[],
        constrained_by_bed=[],
    )


def _on_rigid_bed(mesh: HalfSpan, at_rest: VerticalEquilibrium) -> Resting:
    """Clamp the pipe from where it lies down, and move the nearest node to that place."""
    state, contacts, _ = at_rest
    nodes, weight = mesh.beam.nodes.copy(), mesh.section.weight
    pushed = np.searchsorted(nodes, contacts.points.x[state.pushes > 0]) if contacts else np.zeros(0, int)

    by_shoulder = []
    if mesh.span.may_lift:
        first = min(pushed[pushed > mesh.edge], default=len(nodes) - 1)
        moment, shear = state.moment[[END_VALUE, END_SLOPE], first - 1]
        earliest = mesh.half + _SHORTEST_LIFT * mesh.beam.sizes[-1]
        place = min(max(nodes[first] + to_no_moment(moment, shear, weight), earliest), nodes[-1])
        node = max(int(np.abs(nodes - place).argmin()), mesh.edge + 1)
        nodes[node] = place
        by_shoulder = [value_at(mesh.edge), *range(value_at(node), 2 * len(nodes))]

    by_bed = [value_at(node) for node in pushed[pushed < mesh.edge].tolist()]
    touch = touch_of(mesh, state, contacts, weight)
    if touch.kind == "line":
        node = min(int(np.abs(nodes - touch.length / 2).argmin()), mesh.edge - 1)
        nodes[node] = touch.length / 2 if node else 0
        by_bed = list(range(slope_at(node) + 1))

    beam = Beam(nodes, mesh.section.stiffness)
    nowhere = beam.quadrature.where(np.zeros(len(beam.quadrature.x), bool))
    return Resting(
        mesh=mesh,
        beam=beam,
        deflection=by_cell(mesh.beam.carried_to(nodes, state.deflection)),
        on_shoulder=nowhere,
        on_bed=nowhere,
        constrained_by_shoulder=by_shoulder,
        constrained_by_bed=by_bed,
    )


def _crossings(x: Array, values: Array) -> Array:
    before = np.flatnonzero(np.diff(values > 0))
    share = values[before] / (values[before] - values[before + 1])
    crossings: Array = x[before] + share * (x[before + 1] - x[before])
    return crossings


class SpanVibration:
    """The modes of a whole span, lowest first, up to the soil's own frequency.

    Raises `Unstable` if the span has buckled.
    """

    def __init__(self, model: SpanModel) -> None:
        at_rest = model.at_rest()
        self.force, self._mesh, self._span = at_rest.force, model.mesh, model.span
        self._section, self._service = model.loads.section, model.loads.service
        self._resting = resting(model.mesh, at_rest)
        self._beam = self._resting.beam

    @property
    def touches(self) -> bool:
        """The bed under the span."""
        return self._resting.touches

    def cross_flow(self, count: int, bed: bool = True) -> list[Mode]:
        """Find the vertical modes. Without the `bed`, a span that needs it to stand has a frequency of zero."""
        stiffness = self._span.vertical_dynamic_stiffness
        springs, modes = self._resting.springs(stiffness, bed), []
        # The first mode is symmetric, unless the bed or the sag stiffens that kind.
        both_kinds = count > 1 or self._sag_stiffening or (bed and self.touches)
        for symmetric in (True, False) if both_kinds else (True,):
            supports = self._resting.vertical_supports(symmetric, bed)
            tie = self._sag_stiffening if symmetric else None  # the other kind draws in nothing
            modes += self._modes(springs, supports, symmetric, (count + 1) // 2, tie, stiffness)
        return self._lowest(modes, count, must_stand=bed or not self.touches)

    def inline(self, count: int) -> list[Mode]:
        stiffness = self._span.lateral_dynamic_stiffness
        springs, modes = self._resting.springs(stiffness, bed=False), []
        for symmetric in (True, False) if count > 1 else (True,):
            supports = self._mesh.supports(bonded=True, symmetric=symmetric)
            modes += self._modes(springs, supports, symmetric, (count + 1) // 2, None, stiffness)
        return self._lowest(modes, count, must_stand=True)

    def buckling_utilisation(self) -> float:
        """Return the compression over the least load that would buckle the span as it lies.

        Feed-in rules out buckling in the vertical plane, since more sag relieves the force.
        """
        if self.force >= 0:
            return 0.0
        rest, span = self._resting, self._span
        planes = [(rest.springs(span.lateral_dynamic_stiffness, bed=False), self._mesh.supports(bonded=True))]
        if not self._service.friction:
            planes.append((rest.springs(span.soil_stiffness, bed=True), rest.vertical_supports(True, bed=True)))
        bending, stretching = upper(self._beam.bending), upper(self._beam.stretching)
        loads = [
            lowest_eigenpairs(bending + springs, stretching, constrained, 1).values[0]
            for springs, constrained in planes
        ]
        return max(-self.force / float(min(loads)), StraightSpan(self._mesh, self.force).buckling_utilisation)

    def _modes(
        self, springs: Array, supports: Supports, symmetric: bool, count: int, tie: Tie | None, soil: float | None
    ) -> list[Mode]:
        beam, x = self._beam, self._mesh.x
        stiffness = upper(beam.bending + self.force * beam.stretching) + springs
        shift = safe_shift(self._section, self.force)
        squares, vectors = lowest_eigenpairs(stiffness, self._inertia, supports, count, tie, shift)
        cut_off = soil_square(self._section, soil, self.force) if soil and self._span.on_springs else math.inf
        if symmetric:  # the first mode is always below the cut-off, but may outreach the shoulders
            squares[0] = min(squares[0], cut_off)

        samples, modes = beam.at(x), []
        for square, vector in zip(squares[squares <= cut_off].tolist(), vectors, strict=False):
            shape = by_cell(vector)
            force_gained = tie.stiffness * (tie.direction @ vector) if tie else 0.0
            end_forces = times(whole(stiffness - square * self._inertia), shape)
            end_forces += force_gained * times(beam.stretching, self._resting.deflection)
            moment = moments(end_forces, self.force * shape + force_gained * self._resting.deflection)
            both_halves = (_mirrored(samples.of(field), symmetric) for field in (shape, moment))
            modes.append(Mode.scaled(self._section, square, _mirrored(x, symmetric=False), *both_halves))
        return modes

    @staticmethod
    def _lowest(modes: list[Mode], count: int, must_stand: bool) -> list[Mode]:
        modes = sorted(modes, key=lambda mode: mode.frequency)
        if must_stand and modes[0].frequency == 0:
            raise Unstable
        return modes[:count]

    @cached_property
    def _inertia(self) -> Array:
        points, section = self._beam.quadrature, self._section
        bed_depth = np.where(points.x < self._mesh.half, self._span.gap or np.inf, 0)
        mass = section.own_mass + section.added_mass(bed_depth - points.of(self._resting.deflection))
        return points.springs(mass * points.weight)

    @cached_property
    def _sag_stiffening(self) -> Tie | None:
        """The stiffness that the sag adds: small vibrations do not slip, so they stretch the span and its shoulders."""
        if not self._service.friction:
            return None
        axial, springs = self._service.axial_stiffness, self._span.axial_dynamic_stiffness
        of_shoulders = 2 / math.sqrt(axial * springs) if springs and self._span.on_springs else 0.0
        stiffness = 1 / (self._mesh.length / axial + of_shoulders)
        draws_in = assembled(times(self._beam.stretching, self._resting.deflection))
        return Tie(2 * stiffness, draws_in)  # twice, since the other half draws in as much


def _mirrored(half: Array, symmetric: bool) -> Array:
    left = np.flip(half[1:])
    return np.concatenate([left if symmetric else -left, half])
