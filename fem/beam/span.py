"""The beam of a free span: half of it, with its shoulder. x runs outwards from midspan."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from mudline.analytic.beam.loads import SpanLoads
from mudline.analytic.beam.spans import SIDE_SPAN
from mudline.fem.beam.banded import Supports
from mudline.fem.beam.beam import Beam, BeamState, points_outside
from mudline.fem.beam.contact import Contacts
from mudline.fem.beam.hermite import END_SLOPE, END_VALUE, START_SLOPE, START_VALUE, BeamCells, slope_at, value_at
from mudline.fem.beam.vibration import Vibration
from mudline.model.arrays import Array

_CELLS = 8  # in the shortest length that matters, at level 0
_MOST_CELLS = 3000  # in the span, and in the shoulder
_SAMPLES = 8  # in each cell
_DECAY_LENGTHS = 8  # over which bending dies away to exp(−8), under tension or on springs
_LEAST_LOAD = 1e-9  # N/m; a span with none still needs a scale
_TYPICAL_SAG = 1 / 200  # q L⁴ / EI: between a pinned span's 1/77 and a clamped one's 1/384
_CLEAR_OF_BED = 1e-4  # of the gap
_SHORTEST_LIFT = 0.1  # of a cell


class Touch(NamedTuple):
    """Where a span rests on the bed beneath it."""

    kind: Literal["none", "point", "line"]
    length: float = 0.0


class HalfSpan:
    """The mesh of half a span. Each level halves the cells and lengthens the shoulders, so two levels test both."""

    def __init__(self, loads: SpanLoads, length: float, level: int) -> None:
        self.span, self.section, self.length, self.half = loads.span, loads.section, length, length / 2
        self._service, self._load_scale = loads.service, max(loads.largest, _LEAST_LOAD)
        self._tension = max(loads.service.tension, loads.service.restrained_force)
        in_span, on_shoulder = self._span_nodes(level), self._shoulder_nodes(level)
        self._edge = len(in_span) - 1  # the node
        self.cells = BeamCells(np.concatenate([in_span, on_shoulder[1:]]), self.section.stiffness)
        self.over_gap = self.cells.quadrature.x < self.half  # of the quadrature points

        nodes, fractions = self.cells.nodes, np.arange(_SAMPLES) / _SAMPLES
        places = np.append(nodes[:-1, None] + self.cells.sizes[:, None] * fractions, nodes[-1])
        places[_SAMPLES * self._edge] *= 1 - 1e-14  # a clamp's moment is on the span's side of the edge
        self._samples = self.cells.at(places)
        self.x, self.in_span = places, places <= self.half

    def beam(self, bed: bool = True, held_down: bool = False) -> Beam:
        """Without the `bed` the span may sag through it. Shoulders that only push may be made to hold it down."""
        span, may_lift = self.span, self.span.may_lift and not held_down
        gap, on_shoulder = span.gap if bed and span.gap else math.inf, 0 if span.ends == "soil" else math.inf

        def depth(x: Array) -> Array:
            return np.where(x < self.half, gap, on_shoulder)

        return Beam(
            section=self.section,
            soil=span,
            cells=self.cells,
            samples=self._samples,
            depth=depth,
            contacts=self._contacts(may_lift, gap) if may_lift or gap < math.inf else None,
            supports=self._supports(bonded=not may_lift),
            sideways_supports=self._supports(bonded=True),
            bonded=None if may_lift else self.shoulder_springs,
            needs_bed=may_lift,
            goes_on=span.on_springs,
            mirrored=True,
        )

    @cached_property
    def shoulder_springs(self) -> Array | None:
        """The matrix of the soil's static springs, all along the shoulder."""
        points, stiffness = self.cells.quadrature, self.span.soil_stiffness or 0
        return points.springs(stiffness * points.weight * ~self.over_gap) if self.span.on_springs else None

    def straight(self, force: float) -> Vibration:
        """Return the vibration of the span if it were straight, and bonded to its shoulders."""
        points = self.cells.quadrature
        return Vibration(
            beam=self.beam(bed=False, held_down=True),
            cells=self.cells,
            shape=np.zeros((4, self.cells.cell_count)),
            forces=np.full(self.cells.cell_count, force),
            supports=self._supports(bonded=True),
            resting=points.where(~self.over_gap & self.span.on_springs),
            springs=self.span.soil_stiffness or 0,
            mass=np.full(len(points.x), self.section.vibrating_mass(self.span.gap)),
        )

    def vibration(self, rest: BeamState, inline: bool, bed: bool) -> Vibration:
        """Return the vibration of the span as it lies. Without the `bed`, a touch under the span counts for nothing."""
        span, cells, constrained = self.span, self.cells, list[int]()
        resting = cells.quadrature.where(np.zeros_like(self.over_gap))
        if span.on_springs or (span.soil_stiffness and bed):
            off_bed = rest.off_bed.where(rest.off_bed.start < (self.half if span.soil_pulls else math.inf))
            end = np.minimum(off_bed.end, self.half) if span.soil_pulls and span.on_springs else off_bed.end
            resting = points_outside(cells, off_bed.start, end)
            resting = resting if bed else resting.where(resting.x > self.half)
        elif not (inline or span.soil_stiffness):
            cells, constrained = self._on_rigid_bed(rest, bed)
        vibration = Vibration.of(rest, cells, resting, inline, self._service, self.length)
        return replace(vibration, supports=vibration.supports.holding(constrained), touches=bed)

    def bed_force(self, state: BeamState) -> float:
        """Return the push of the bed under the span, on both halves."""
        contacts = state.beam.contacts
        return 2 * float(state.pushes[contacts.points.x < self.half].sum()) if contacts else 0.0

    def touch(self, state: BeamState, load_at_midspan: float) -> Touch:
        contacts, gap = state.beam.contacts, self.span.gap or 0
        if not contacts or not (touching := np.flatnonzero((state.pushes > 0) & (contacts.points.x < self.half))).size:
            return Touch("none")
        sunk = -state.gap[self.in_span]
        if self.span.soil_stiffness:
            return Touch("line", 2 * _length_where_positive(self.x[self.in_span], sunk))
        last_node = touching[-1]
        if last_node == 0 or sunk[0] < -_CLEAR_OF_BED * gap:
            return Touch("point")
        moment, shear = state.moment_field[[START_VALUE, START_SLOPE], last_node]
        length = 2 * float(self.cells.nodes[last_node] + _to_no_moment(moment, shear, load_at_midspan))
        return Touch("line", length) if length > 0 else Touch("point")

    def _on_rigid_bed(self, rest: BeamState, bed: bool) -> tuple[BeamCells, list[int]]:
        """Clamp the pipe from where it lies down, and move the nearest node to that place."""
        nodes, weight, edge, contacts = self.cells.nodes.copy(), self.section.weight, self._edge, rest.beam.contacts
        pushed = np.searchsorted(nodes, contacts.points.x[rest.pushes > 0]) if contacts else np.zeros(0, int)
        by_shoulder = []
        if self.span.may_lift:
            first = min(pushed[pushed > edge], default=len(nodes) - 1)
            moment, shear = rest.moment_field[[END_VALUE, END_SLOPE], first - 1]
            earliest = self.half + _SHORTEST_LIFT * self.cells.sizes[-1]
            place = min(max(nodes[first] + _to_no_moment(moment, shear, weight), earliest), nodes[-1])
            node = max(int(np.abs(nodes - place).argmin()), edge + 1)
            nodes[node] = place
            by_shoulder = [value_at(edge), *range(value_at(node), 2 * len(nodes))]

        by_bed = [value_at(node) for node in pushed[pushed < edge].tolist()] if bed else []
        if bed and (touch := self.touch(rest, weight)).kind == "line":
            node = min(int(np.abs(nodes - touch.length / 2).argmin()), edge - 1)
            nodes[node] = touch.length / 2 if node else 0
            by_bed = list(range(slope_at(node) + 1))
        is_moved = (nodes != self.cells.nodes).any()
        return BeamCells(nodes, self.section.stiffness) if is_moved else self.cells, [*by_shoulder, *by_bed]

    def _supports(self, bonded: bool) -> Supports:
        """Return the supports at the ends. Shoulders that are not `bonded` are left to the contacts."""
        span, edge, last = self.span, self._edge, self.cells.cell_count
        match span.ends:
            case "pinned":
                return Supports(constrained=[value_at(edge)])
            case "spring":
                return Supports(constrained=[value_at(edge)], springs={slope_at(edge): span.rotational_stiffness or 0})
            case "clamped":
                return Supports(constrained=[value_at(edge), slope_at(edge)])
            case "three-span":
                return Supports(constrained=[value_at(edge), value_at(last), slope_at(last)])
            case "soil" if span.on_springs:
                return Supports(constrained=[slope_at(last)])
            case "soil":
                return Supports(constrained=list(range(value_at(edge if bonded else last), self.cells.unknown_count)))

    def _contacts(self, on_shoulder: bool, gap: float) -> Contacts:
        cells, stiffness = self.cells, self.span.soil_stiffness
        points = cells.quadrature if stiffness else cells.at(cells.nodes[:-1], np.gradient(cells.nodes)[:-1])
        points = points.where(np.where(points.x < self.half, gap < math.inf, on_shoulder))
        flexibility = _TYPICAL_SAG * self.length**4 / self.section.stiffness + 1 / (stiffness or math.inf)
        return Contacts(
            points=points,
            depth=np.where(points.x < self.half, gap, 0),
            stiffness=stiffness,
            load_scale=self._load_scale,
            depth_scale=min(self._load_scale * flexibility, gap),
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


def _to_no_moment(moment: float, shear: float, load: float) -> float:
    """Return how far on from a node the hanging part's parabola of moment vanishes.

    A pipe lying on a rigid bed has no moment, so that is where it meets the bed.
    """
    both_shears = shear + np.sqrt(max(shear**2 + 2 * load * moment, 0))
    return float(-2 * moment / both_shears) if both_shears else 0.0


def _length_where_positive(x: Array, values: Array) -> float:
    """Measure the length over which values are positive, with straight lines between the values."""
    start, end = values[:-1], values[1:]
    above = np.maximum(start, 0) + np.maximum(end, 0)
    both_ways = np.maximum(np.abs(start) + np.abs(end), np.finfo(float).tiny)
    return float(np.diff(x) @ (above / both_ways))
