"""Small vibrations of a settled beam, in line with the flow or across it, and the loads at which it would buckle."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from mudline.analytic.beam.service import Service
from mudline.fem.beam.axial import bending_field, stretch, widened, with_axial_stiffness, with_slips
from mudline.fem.beam.banded import Supports, Tie, Unstable, factorised, lowest_eigenpairs
from mudline.fem.beam.beam import Beam, BeamState
from mudline.fem.beam.hermite import (
    VALUES,
    BeamCells,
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
from mudline.model.arrays import Array

_IN_A_CELL = (np.arange(6) + 0.5) / 6  # where a route's mode is sampled


@dataclass(frozen=True, kw_only=True)
class Mode:
    """A mode of vibration along `x`, for a largest amplitude of one outer diameter."""

    frequency: float  # [Hz]
    x: Array
    shape: Array
    stress: Array  # of bending, at the steel's outer fibre

    @property
    def unit_stress(self) -> float:
        return float(np.abs(self.stress).max())


def hertz(square: float) -> float:
    return math.sqrt(max(square, 0)) / (2 * math.pi)


@dataclass(frozen=True, kw_only=True, eq=False)
class Vibration:
    """One plane of a beam, made linear about its shape. Its `cells` need not be those on which it settled."""

    beam: Beam
    cells: BeamCells
    shape: Array
    forces: Array  # by cell
    supports: Supports
    resting: BeamPoints
    springs: float  # under those points
    mass: Array  # at the quadrature points
    axial_stiffness: float = 0.0  # EA, if the vibration stretches the pipe, since it is too small to make it slip
    span_length: float = 0.0  # of a mirrored beam
    touches: bool = False  # the bed in a way that may stiffen a mirrored beam's symmetric modes most

    @classmethod
    def of(
        cls,
        rest: BeamState,
        cells: BeamCells,
        resting: BeamPoints,
        inline: bool,
        service: Service,
        span_length: float = 0.0,
    ) -> Self:
        beam, own, section = rest.beam, rest.beam.cells, rest.beam.section
        shape = rest.shape if cells is own else by_cell(own.carried_to(cells.nodes, rest.shape))
        supports = beam.sideways_supports if inline else beam.supports
        if not beam.mirrored:
            supports = Supports(constrained=[slope_at(0), slope_at(cells.cell_count)])
        gap = beam.depth(cells.quadrature.x) - cells.quadrature.of(shape)
        return cls(
            beam=beam,
            cells=cells,
            shape=shape,
            forces=np.interp(cells.nodes[:-1] + cells.sizes / 2, own.nodes[:-1] + own.sizes / 2, rest.cell_forces),
            supports=supports,
            resting=resting,
            springs=(beam.soil.lateral_dynamic_stiffness if inline else beam.soil.vertical_dynamic_stiffness) or 0,
            mass=section.own_mass + section.added_mass(gap),
            axial_stiffness=service.axial_stiffness if service.friction and not inline else 0.0,
            span_length=span_length,
        )

    @property
    def reach(self) -> float:
        """The length over which a mode dies away along a resting pipe."""
        lengthwise = math.sqrt(self.axial_stiffness / self._axial_springs)
        return max(3 * self.beam.section.decay_length(self.springs), lengthwise)

    @cached_property
    def soil_frequency(self) -> float:
        """The frequency from which waves run along a resting pipe, so that no mode stays in a span."""
        softened = self.springs - min(self.forces.min(), 0) ** 2 / (4 * self.beam.section.stiffness)
        return hertz(softened / self.mass.max()) if self.beam.goes_on else math.inf

    def buckling_load(self, springs: float | None = None) -> float:
        """Return the least uniform compression that buckles a mirrored beam, on these `springs` if not its own."""
        unloaded = replace(self, forces=0 * self.forces, springs=self.springs if springs is None else springs)
        supports = self.supports.holding([slope_at(0)])
        return float(lowest_eigenpairs(unloaded._stiffness, upper(self.cells.stretching), supports, 1).values[0])

    def where_it_buckles(self) -> float | None:
        """Return where the pipe buckles in this plane with its force kept constant, or None if it is stable."""
        try:
            factorised(self._stiffness, self.supports)
        except Unstable:
            try:
                _, (vector,) = lowest_eigenpairs(self._stiffness, self._inertia, self.supports, 1, shift=self._shift)
            except Unstable:  # it rests nowhere
                return float(self.beam.origin + self.cells.nodes.mean())
            return float(self.beam.origin + self.cells.nodes[np.abs(vector[VALUES]).argmax()])
        return None

    def modes(self, count: int, start: float = -math.inf, end: float = math.inf) -> list[Mode]:
        """Return the lowest modes under the soil's own frequency, with the pipe clamped at any `start` and `end`.

        A mode in which the pipe would buckle has a frequency of zero.
        """
        if not self.beam.mirrored:
            return self._modes(*self._window(start, end), count)
        # The two kinds take turns, and the symmetric comes first unless the bed or the sag stiffens it.
        every_cell, tie = slice(0, self.cells.cell_count), self._sag_stiffening
        modes = self._modes(every_cell, self.supports.holding([slope_at(0)]), (count + 1) // 2, 1, tie)
        if count > 1 or tie or self.touches:
            modes += self._modes(every_cell, self.supports.holding([value_at(0)]), (count + 1) // 2, -1)
        return sorted(modes, key=lambda mode: mode.frequency)[:count]

    def has_mode_under(self, frequency: float, start: float, end: float) -> bool:
        """Say whether a window of a route has a mode under this frequency. One factorisation shows that."""
        cells, supports = self._window(start, end)
        stiffness, inertia = self._matrices(cells, slides=bool(self.axial_stiffness))
        try:
            factorised(stiffness - (2 * math.pi * frequency) ** 2 * inertia, supports)
        except Unstable:
            return True
        return False

    def _matrices(self, cells: slice, slides: bool) -> tuple[Array, Array]:
        """Return the stiffness and the inertia of some cells, with lengthwise unknowns if the pipe `slides`."""
        stiffness, inertia = self._stiffness[:, cells], self._inertia[:, cells]
        if not slides:
            return stiffness, inertia
        springs = self._lengthwise_springs[cells.start : cells.stop + 1].copy()
        springs[[0, -1]] /= 2
        cell_stiffness = self.axial_stiffness / self.cells.sizes[cells]
        return with_axial_stiffness(stiffness, cell_stiffness, self._draws_in[:, cells], springs), widened(inertia)

    def _modes(
        self, cells: slice, supports: Supports, count: int, image: int = 0, tie: Tie | None = None
    ) -> list[Mode]:
        """`image` is the sign of the other half of a mirrored beam."""
        stiffness, inertia, draws_in = self._stiffness[:, cells], self._inertia[:, cells], self._draws_in[:, cells]
        slides = bool(self.axial_stiffness) and not image
        squares, vectors = lowest_eigenpairs(*self._matrices(cells, slides), supports, count, tie, self._shift)
        frequencies = [hertz(square) for square in squares.tolist()]
        if image == 1:  # a span's first mode is always below the soil's, but may outreach the shoulders
            frequencies[0] = min(frequencies[0], self.soil_frequency)

        in_cells = self.cells.nodes[:-1][cells, None] + self.cells.sizes[cells, None] * _IN_A_CELL
        points = self.cells.at(self.beam.samples.x if image else in_cells.ravel())
        x = self.beam.origin + _with_image(points.x, -abs(image))
        section, modes = self.beam.section, []
        for frequency, square, vector in zip(frequencies, squares, vectors, strict=True):
            if frequency > self.soil_frequency:
                break
            shape = bending_field(vector) if slides else by_cell(vector)
            force_gained = tie.stiffness * (tie.direction @ vector) if tie else 0.0
            if slides:
                force_gained = self.axial_stiffness / self.cells.sizes[cells] * stretch(draws_in, vector)
            end_forces = times(whole(stiffness - square * inertia), shape) + force_gained * draws_in
            moment = moments(end_forces, self.forces[cells] * shape + force_gained * self.shape[:, cells])
            shape, moment = (
                _with_image(np.einsum("fp,fp->p", points.shapes, field[:, points.cell - cells.start]), image)
                for field in (shape, moment)
            )
            scale = section.diameter / shape[np.abs(shape).argmax()]
            modes.append(
                Mode(frequency=frequency, x=x, shape=scale * shape, stress=scale * moment * section.stress_per_moment)
            )
        return modes

    def _window(self, start: float, end: float) -> tuple[slice, Supports]:
        nodes = self.beam.origin + self.cells.nodes
        first = max(int(np.searchsorted(nodes, start, "right")) - 1, 0)
        last = min(max(int(np.searchsorted(nodes, end)), first + 2), len(nodes) - 1)
        return slice(first, last), self._window_supports(first, last)

    def _window_supports(self, first: int, last: int) -> Supports:
        """Clamp each cut. Lengthwise, the pipe acts there as if it went on resting for ever."""
        is_cut = {0: first > 0, last - first: last < self.cells.cell_count}
        clamps = Supports(constrained=[*map(slope_at, is_cut), *(value_at(node) for node in is_cut if is_cut[node])])
        if not self.axial_stiffness:
            return clamps
        beyond = math.sqrt(self.axial_stiffness * self._axial_springs)
        springs = {3 * node + 2: beyond for node in is_cut if is_cut[node]}
        return replace(with_slips(clamps, [node for node in is_cut if not is_cut[node]]), springs=springs)

    @cached_property
    def _stiffness(self) -> Array:
        matrix = upper(self.cells.bending + self.forces * self.cells.stretching)
        return np.asarray(matrix + self.springs * self.resting.springs(self.resting.weight))

    @cached_property
    def _inertia(self) -> Array:
        return self.cells.quadrature.springs(self.mass * self.cells.quadrature.weight)

    @cached_property
    def _draws_in(self) -> Array:
        return times(self.cells.stretching, self.shape)

    @cached_property
    def _shift(self) -> float:
        """A shift that makes the stiffness positive: springs of N²/EI keep even a free end from buckling."""
        return float(2 * min(self.forces.min(), 0) ** 2 / (self.beam.section.stiffness * self.mass.min()))

    @property
    def _axial_springs(self) -> float:
        return self.beam.soil.axial_dynamic_stiffness or 0

    @cached_property
    def _sag_stiffening(self) -> Tie | None:
        """The stiffness that a span's sag adds, as the vibration stretches it and its shoulders."""
        if not self.axial_stiffness:
            return None
        of_shoulders = 2 / math.sqrt(self.axial_stiffness * self._axial_springs) if self.beam.goes_on else 0.0
        stiffness = 1 / (self.span_length / self.axial_stiffness + of_shoulders)
        return Tie(2 * stiffness, assembled(self._draws_in))  # twice, since the other half draws in as much

    @cached_property
    def _lengthwise_springs(self) -> Array:
        """The lengthwise spring at each node. Each resting point shares its own between its cell's two nodes."""
        cells, points = self.cells, self.resting
        to_end = (points.x - cells.nodes[points.cell]) / cells.sizes[points.cell]
        lengths = np.bincount(points.cell, points.weight * (1 - to_end), len(cells.nodes))
        lengths = lengths + np.bincount(points.cell + 1, points.weight * to_end, len(cells.nodes))
        return self._axial_springs * lengths


def _with_image(half: Array, sign: int) -> Array:
    return np.concatenate([sign * np.flip(half[1:]), half]) if sign else half
