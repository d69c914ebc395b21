"""Half of a free span with its shoulder: the mesh, and what holds it. x runs outwards from midspan."""

import math

import numpy as np

from mudline.analytic.beam.loads import SpanLoads
from mudline.analytic.beam.spans import SIDE_SPAN
from mudline.fem.beam.banded import Supports
from mudline.fem.beam.contact import Contacts
from mudline.fem.beam.hermite import Beam, slope_at, value_at
from mudline.model.arrays import Array

_CELLS = 8  # in the shortest length that matters, at level 0
_MOST_CELLS = 3000  # in the span, and in the shoulder
_SAMPLES = 8  # in each cell
_DECAY_LENGTHS = 8  # over which bending dies away to exp(−8), under tension or on springs
_LEAST_LOAD = 1e-9  # N/m; a span with none still needs a scale
_TYPICAL_SAG = 1 / 200  # q L⁴ / EI: between a pinned span's 1/77 and a clamped one's 1/384


class HalfSpan:
    """The mesh of half a span. Each level halves the cells and lengthens the shoulders, so two levels test both."""

    def __init__(self, loads: SpanLoads, length: float, level: int) -> None:
        self.span, self.section, self.length, self.half = loads.span, loads.section, length, length / 2
        self._load_scale = max(loads.largest, _LEAST_LOAD)
        self._tension = max(loads.service.tension, loads.service.restrained_force)
        in_span, on_shoulder = self._span_nodes(level), self._shoulder_nodes(level)
        self.edge = len(in_span) - 1  # the node
        self.beam = Beam(np.concatenate([in_span, on_shoulder[1:]]), self.section.stiffness)
        self.over_gap = self.beam.quadrature.x < self.half  # of the quadrature points

        nodes, fractions = self.beam.nodes, np.arange(_SAMPLES) / _SAMPLES
        places = np.append(nodes[:-1, None] + self.beam.sizes[:, None] * fractions, nodes[-1])
        places[_SAMPLES * self.edge] *= 1 - 1e-14  # a clamp's moment is on the span's side of the edge
        self.samples = self.beam.at(places)
        self.x, self.in_span = places, places <= self.half

    @property
    def shoulder_springs(self) -> Array:
        """The soil's stiffness at the quadrature points."""
        stiffness = self.span.soil_stiffness if self.span.on_springs else None
        return np.where(self.over_gap, 0.0, stiffness or 0.0)

    def supports(self, bonded: bool, symmetric: bool = True) -> Supports:
        """Return the supports at midspan and the ends. Shoulders that are not `bonded` are left to `contacts`."""
        span, edge, last = self.span, self.edge, self.beam.cell_count
        constrained = [slope_at(0) if symmetric else value_at(0)]
        match span.ends:
            case "pinned":
                return Supports(constrained=[*constrained, value_at(edge)])
            case "spring":
                return Supports(
                    constrained=[*constrained, value_at(edge)], springs={slope_at(edge): span.rotational_stiffness or 0}
                )
            case "clamped":
                return Supports(constrained=[*constrained, value_at(edge), slope_at(edge)])
            case "three-span":
                return Supports(constrained=[*constrained, value_at(edge), value_at(last), slope_at(last)])
            case "soil" if span.on_springs:
                return Supports(constrained=[*constrained, slope_at(last)])
            case "soil":
                clamped_from = edge if bonded else last
                return Supports(constrained=[*constrained, *range(value_at(clamped_from), self.beam.unknown_count)])

    def contacts(self, *, shoulder: bool, bed: bool) -> Contacts:
        """Return the points of contact with the shoulder, the bed under the span, or both."""
        beam, span = self.beam, self.span
        rigid = span.soil_stiffness is None
        points = beam.at(beam.nodes[:-1], np.gradient(beam.nodes)[:-1]) if rigid else beam.quadrature
        points = points.where(np.where(points.x < self.half, bed, shoulder))
        flexibility = _TYPICAL_SAG * self.length**4 / self.section.stiffness + 1 / (span.soil_stiffness or math.inf)
        sag = self._load_scale * flexibility
        return Contacts(
            points=points,
            depth=np.where(points.x < self.half, span.gap or 0, 0),
            stiffness=span.soil_stiffness,
            load_scale=self._load_scale,
            depth_scale=min(sag, span.gap) if bed and span.gap else sag,
        )

    def _span_nodes(self, level: int) -> Array:
        lengths = [self.half, _DECAY_LENGTHS * self._decay_under_tension]
        if self.span.gap:
            hanging_part = (24 * self.section.stiffness * self.span.gap / self._load_scale) ** 0.25  # of a lying span
            lengths += [hanging_part, _DECAY_LENGTHS * self._decay_on_springs]
        return _nodes(0, self.half, min(lengths), level)

    def _shoulder_nodes(self, level: int) -> Array:
        span, shortest = self.span, self.half
        lifted = self.length * (1 + level / 8)  # a pipe lifts for about half a span behind a rigid edge
        length = {"three-span": SIDE_SPAN * self.length, "soil": lifted}.get(span.ends, 0.0)
        if span.on_springs and span.soil_stiffness:
            in_soil = self._decay_on_springs
            as_a_string = math.sqrt(max(self._tension, 0) / span.soil_stiffness)
            length += (_DECAY_LENGTHS + 2 * level) * max(in_soil, as_a_string)
            shortest = min(max(self.half, 2 * in_soil), _DECAY_LENGTHS * in_soil)
        return _nodes(self.half, length, min(shortest, _DECAY_LENGTHS * self._decay_under_tension), level)

    @property
    def _decay_under_tension(self) -> float:
        return math.sqrt(self.section.stiffness / abs(self._tension)) if self._tension else math.inf

    @property
    def _decay_on_springs(self) -> float:
        return self.section.decay_length(self.span.soil_stiffness) if self.span.soil_stiffness else math.inf


def _nodes(start: float, length: float, shortest: float, level: int) -> Array:
    cells = min(math.ceil(_CELLS * 2**level * (length / shortest)), _MOST_CELLS)
    return start + np.linspace(0, length, cells + 1)
