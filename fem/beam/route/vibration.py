"""The modes of a pipe as it lies on a route. They stay within a few spans, so each is found in a window of cells."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mudline.analytic.beam.service import Service
from mudline.fem.beam.banded import Supports, Unstable, factorised
from mudline.fem.beam.hermite import Beam, by_cell, hermite, moments, slope_at, times, upper, whole
from mudline.fem.beam.modes import Mode, lowest_eigenpairs, safe_shift, soil_square
from mudline.fem.beam.route.laying import LaidPipe, stretches
from mudline.fem.beam.route.lengthwise import PER_NODE, bending_field, stretch, widened, with_axial_stiffness
from mudline.model.arrays import Array
from mudline.model.beam.span import Route

_IN_A_CELL = (np.arange(6) + 0.5) / 6  # where a mode is sampled


@dataclass(frozen=True)
class WindowModes:
    """The modes of one window that are under the soil's own frequency, lowest first."""

    modes: list[Mode]
    reached_the_soil: bool  # then there are no more


class RoutePlane:
    """The vibration across the flow, or in line, on a `beam` of equal cells. That need not be the pipe's own."""

    def __init__(self, pipe: LaidPipe, beam: Beam, route: Route, service: Service, inline: bool) -> None:
        self._pipe, self._beam, self._section = pipe, beam, pipe.mesh.section
        own, middles = pipe.mesh.beam, beam.nodes[:-1] + beam.sizes / 2
        self._deflection = by_cell(own.carried_to(beam.nodes, pipe.deflection))
        self._forces = np.interp(middles, own.nodes[:-1] + own.sizes / 2, pipe.cell_forces)
        self._axial_springs = route.axial_dynamic_stiffness or 0
        self._springs = (route.lateral_dynamic_stiffness if inline else route.vertical_dynamic_stiffness) or 0
        # Small vibrations do not slip, so up and down they stretch the pipe.
        self._axial_stiffness = service.axial_stiffness if service.friction and not inline else 0.0

        # The springs start and stop inside cells, and are integrated from there.
        off_bed = stretches(pipe)
        edges = np.column_stack([off_bed.start, off_bed.end]).ravel() - pipe.mesh.origin
        points = self._beam.between(np.union1d(self._beam.nodes, edges), 4)
        self._resting = points.where(np.searchsorted(edges, points.x) % 2 == 0)
        self._stiffness = upper(self._beam.bending + self._forces * self._beam.stretching)
        self._stiffness += self._springs * self._resting.springs(self._resting.weight)

    @property
    def reach(self) -> float:
        """The length over which a mode dies away along a resting pipe."""
        lengthwise = math.sqrt(self._axial_stiffness / self._axial_springs)
        return max(3 * self._section.decay_length(self._springs), lengthwise)

    @cached_property
    def soil_square(self) -> float:
        return soil_square(self._section, self._springs, self._forces.min())

    def where_it_buckles(self) -> float | None:
        """Return where the pipe buckles in this plane with its force kept constant, or None if it is stable."""
        goes_on = Supports(constrained=[slope_at(0), slope_at(self._beam.cell_count)])
        try:
            factorised(self._stiffness, goes_on)
        except Unstable:
            shift = safe_shift(self._section, self._forces)
            try:
                _, (vector,) = lowest_eigenpairs(self._stiffness, self._inertia, goes_on, 1, shift=shift)
            except Unstable:  # it rests nowhere
                return float(self._pipe.x[self._pipe.gap.argmax()])
            return float(self._pipe.mesh.origin + self._beam.nodes[np.abs(vector[::2]).argmax()])
        return None

    def modes(self, start: float, end: float, count: int) -> WindowModes:
        """Find the modes of the pipe clamped at these two distances, unless they are its own ends."""
        nodes = self._pipe.mesh.origin + self._beam.nodes
        first = max(int(np.searchsorted(nodes, start, "right")) - 1, 0)
        last = min(max(int(np.searchsorted(nodes, end)), first + 2), len(nodes) - 1)
        cells = slice(first, last)
        stiffness, inertia = self._stiffness[:, cells], self._inertia[:, cells]
        if self._axial_stiffness:
            stiffness, inertia = self._with_stretching(cells), widened(inertia)
        shift = safe_shift(self._section, self._forces[cells])
        squares, vectors = lowest_eigenpairs(stiffness, inertia, self._supports(cells), count, shift=shift)
        trapped = squares <= self.soil_square
        modes = [self._mode(square, vector, cells) for square, vector in zip(squares[trapped], vectors, strict=False)]
        return WindowModes(modes, reached_the_soil=len(modes) < count)

    def _supports(self, cells: slice) -> Supports:
        per_node = PER_NODE if self._axial_stiffness else 2
        constrained, springs = [], {}
        for node, is_cut in ((0, cells.start > 0), (cells.stop - cells.start, cells.stop < self._beam.cell_count)):
            value, slope, slip = range(per_node * node, per_node * node + 3)
            constrained += [value, slope] if is_cut else []
            if self._axial_stiffness and is_cut:  # as if the pipe went on resting for ever
                springs[slip] = math.sqrt(self._axial_stiffness * self._axial_springs)
            elif self._axial_stiffness:
                constrained.append(slip)
        return Supports(constrained=constrained, springs=springs)

    def _with_stretching(self, cells: slice) -> Array:
        springs = self._lengthwise_springs[cells.start : cells.stop + 1].copy()
        springs[[0, -1]] /= 2
        cell_stiffness = self._axial_stiffness / self._beam.sizes[cells]
        return with_axial_stiffness(self._stiffness[:, cells], cell_stiffness, self._draws_in[:, cells], springs)

    def _mode(self, square: float, vector: Array, cells: slice) -> Mode:
        sizes, draws_in = self._beam.sizes[cells], self._draws_in[:, cells]
        shape = bending_field(vector) if self._axial_stiffness else by_cell(vector)
        force_gained = self._axial_stiffness / sizes * stretch(draws_in, vector) if self._axial_stiffness else 0.0
        end_forces = times(whole(self._stiffness[:, cells] - square * self._inertia[:, cells]), shape)
        axial_part = self._forces[cells] * shape + force_gained * self._deflection[:, cells]
        moment = moments(end_forces + force_gained * draws_in, axial_part)
        x = self._pipe.mesh.origin + self._beam.nodes[cells, None] + sizes[:, None] * _IN_A_CELL
        sampled = ((field.T @ self._shapes).ravel() for field in (shape, moment))
        return Mode.scaled(self._section, square, x.ravel(), *sampled)

    @cached_property
    def _shapes(self) -> Array:
        """The shape functions [function, sample], which serve every cell since all are alike."""
        return hermite(_IN_A_CELL, self._beam.sizes[:1])

    @cached_property
    def _inertia(self) -> Array:
        points, pipe = self._beam.quadrature, self._pipe
        gap = np.interp(pipe.mesh.origin + points.x, pipe.x, pipe.gap)
        return points.springs((self._section.own_mass + self._section.added_mass(gap)) * points.weight)

    @cached_property
    def _draws_in(self) -> Array:
        return times(self._beam.stretching, self._deflection)

    @cached_property
    def _lengthwise_springs(self) -> Array:
        """The lengthwise spring at each node. Each resting point shares its own between its cell's two nodes."""
        beam, points = self._beam, self._resting
        to_end = (points.x - beam.nodes[points.cell]) / beam.sizes[points.cell]
        lengths = np.bincount(points.cell, points.weight * (1 - to_end), len(beam.nodes))
        lengths = lengths + np.bincount(points.cell + 1, points.weight * to_end, len(beam.nodes))
        return self._axial_springs * lengths
