"""What holds a span in small vibrations: the soil where the pipe rests, and nowhere else."""

from dataclasses import dataclass, replace

import numpy as np

from mudline.fem.beam.banded import Supports
from mudline.fem.beam.hermite import END_SLOPE, END_VALUE, Beam, BeamPoints, by_cell, slope_at, value_at
from mudline.fem.beam.span.half_span import HalfSpan
from mudline.fem.beam.span.model import VerticalEquilibrium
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
