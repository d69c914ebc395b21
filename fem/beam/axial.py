"""How a beam's effective axial force follows from its shape: not at all, by a span's feed-in, or by sliding.

Each law lays out the unknowns as [plane, unknown], and adds its own terms to those of bending.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mudline.analytic.beam.service import Service
from mudline.fem.beam.banded import Solver, Supports, Tie, factorised, tied
from mudline.fem.beam.hermite import UPPER_TRIANGLE, BeamCells, assembled, by_cell, by_node, times
from mudline.model.arrays import Array

_SLIPS = slice(2, None, 3)
_OF_BENDING, _START_SLIP, _END_SLIP = np.array([0, 1, 3, 4]), 2, 5  # among a sliding cell's six unknowns
_TRIANGLE = np.triu_indices(6)
_ENTRY = np.zeros((6, 6), int)  # where each entry is kept in the upper triangle
_ENTRY[_TRIANGLE] = np.arange(len(_TRIANGLE[0]))
_SMOOTHING = 0.3  # of the slip that one cell's friction would cause, so that its effect falls with the mesh's error
_FORCE_WEIGHT = 0.05  # a step's change of force counts so much, over the force's scale, towards its size


def drawn_in(cells: BeamCells, shape: Array) -> Array:
    """Return the length that a shape takes up, ½ ∫ w'² over each cell."""
    taken_up: Array = np.sum(shape * times(cells.stretching, shape), axis=0) / 2
    return taken_up


class FixedForce:
    """A force, for all cells or for each, that the shape does not change: that of a pipe which slides freely."""

    per_node = 2
    is_fixed = True

    def __init__(self, forces: Array | float) -> None:
        self._forces = forces

    def unknowns(self, shapes: Sequence[Array], slips: Array | None = None) -> Array:
        return np.array([by_node(shape) for shape in shapes])

    def shapes(self, unknowns: Array) -> list[Array]:
        return [by_cell(each) for each in unknowns]

    def slips(self, unknowns: Array) -> Array | None:
        return None

    def forces(self, unknowns: Array) -> Array | float:
        return self._forces

    def residual(self, of_bending: list[Array], forces: Array | float, unknowns: Array) -> Array:
        return np.array(of_bending)

    def solver(self, matrices: list[Array], supports: list[Supports], unknowns: Array) -> Solver:
        solvers = list(map(factorised, matrices, supports))
        return lambda loads: np.array([solve(load) for solve, load in zip(solvers, loads, strict=True)])

    def size(self, step: Array, unknowns: Array) -> float:
        """Measure what a step does to the force, where 1 is as far as one step may go."""
        return 0.0


class FeedIn(FixedForce):
    """One force all along a mirrored span, which its sag in both planes raises by drawing pipe in against friction."""

    is_fixed = False

    def __init__(self, cells: BeamCells, service: Service, length: float, laid_shape: Array) -> None:
        self._cells, self._service, self._length = cells, service, length
        self._by_laying = drawn_in(cells, laid_shape).sum()

    def forces(self, unknowns: Array) -> float:
        return self._force_and_slope(unknowns)[0]

    def solver(self, matrices: list[Array], supports: list[Supports], unknowns: Array) -> Solver:
        draws_in = np.array([assembled(times(self._cells.stretching, shape)) for shape in self.shapes(unknowns)])
        _, slope = self._force_and_slope(unknowns)
        return tied(super().solver(matrices, supports, unknowns), Tie(2 * slope, draws_in))

    def _force_and_slope(self, unknowns: Array) -> tuple[float, float]:
        by_one_half = sum(drawn_in(self._cells, shape).sum() for shape in self.shapes(unknowns)) - self._by_laying
        return self._service.force_in_span(2 * float(by_one_half), self._length)


class Sliding(FixedForce):
    """A force in each cell, of a pipe whose nodes slip against friction and whose ends are held. It has one plane.

    A cell's force comes from its mean strain, since taking the strain point by point would lock the cell.
    """

    per_node = 3
    is_fixed = False

    def __init__(
        self, cells: BeamCells, service: Service, laid_shape: Array, slips: Array | None, force_scale: float
    ) -> None:
        self._cells, self._service, self._force_scale = cells, service, force_scale
        self._by_laying, self._cell_stiffness = drawn_in(cells, laid_shape), service.axial_stiffness / cells.sizes
        self._held, self._friction = list(range(len(cells.nodes))), None
        if service.friction < math.inf:
            at_a_node, start = service.friction * cells.sizes[0], 0 * cells.nodes if slips is None else slips
            self._friction = Friction(at_a_node, _SMOOTHING * at_a_node / self._cell_stiffness[0], start)
            self._held = [0, cells.cell_count]

    def unknowns(self, shapes: Sequence[Array], slips: Array | None = None) -> Array:
        return joined(by_node(shapes[0]), 0 * self._cells.nodes if slips is None else slips)[None]

    def shapes(self, unknowns: Array) -> list[Array]:
        return [bending_field(unknowns[0])]

    def slips(self, unknowns: Array) -> Array:
        return np.asarray(unknowns[0, _SLIPS])

    def forces(self, unknowns: Array) -> Array:
        stretched = np.diff(self.slips(unknowns)) + drawn_in(self._cells, bending_field(unknowns[0])) - self._by_laying
        return np.asarray(self._service.restrained_force + self._cell_stiffness * stretched)

    def residual(self, of_bending: list[Array], forces: Array | float, unknowns: Array) -> Array:
        lengthwise = np.pad(np.diff(forces), 1)
        if self._friction:
            lengthwise -= self._friction.forces(self.slips(unknowns))
        return joined(of_bending[0], lengthwise)[None]

    def solver(self, matrices: list[Array], supports: list[Supports], unknowns: Array) -> Solver:
        springs = self._friction.springs(self.slips(unknowns)) if self._friction else 0 * self._cells.nodes
        matrix = with_axial_stiffness(matrices[0], self._cell_stiffness, self._draws_in(unknowns), springs)
        solve = factorised(matrix, with_slips(supports[0], self._held))
        return lambda loads: solve(loads[0])[None]

    def size(self, step: Array, unknowns: Array) -> float:
        change = np.abs(self._cell_stiffness * stretch(self._draws_in(unknowns), step[0])).max()
        return min(_FORCE_WEIGHT * float(change) / self._force_scale, 1)

    def _draws_in(self, unknowns: Array) -> Array:
        return times(self._cells.stretching, bending_field(unknowns[0]))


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


def with_slips(supports: Supports, held_nodes: list[int]) -> Supports:
    """Renumber a plain beam's constraints for nodes that slip too, and hold these nodes lengthwise."""
    of_bending = [unknown + unknown // 2 for unknown in supports.constrained]
    return replace(supports, constrained=[*of_bending, *(Sliding.per_node * node + 2 for node in held_nodes)])


def joined(bending: Array, slips: Array) -> Array:
    """Interleave a plain beam's unknowns, or its loads, with those lengthwise."""
    return np.column_stack([bending.reshape(-1, 2), slips]).ravel()


def bending_field(unknowns: Array) -> Array:
    return by_cell(unknowns.reshape(-1, Sliding.per_node)[:, :2].ravel())


def stretch(draws_in: Array, unknowns: Array) -> Array:
    """Return how much a small motion lengthens each cell. `draws_in` is the stretching matrix times the deflection."""
    lengthening: Array = np.diff(unknowns[_SLIPS]) + np.sum(draws_in * bending_field(unknowns), axis=0)
    return lengthening


def widened(matrix: Array) -> Array:
    """Widen a plain beam's matrix with zeros for the lengthwise unknowns."""
    rows, columns = UPPER_TRIANGLE
    wide = np.zeros((len(_TRIANGLE[0]), matrix.shape[1]))
    wide[_ENTRY[_OF_BENDING[rows], _OF_BENDING[columns]]] = matrix
    return wide


def with_axial_stiffness(matrix: Array, cell_stiffness: Array, draws_in: Array, node_springs: Array) -> Array:
    """Add to a plain beam's matrix EA/h for the stretch of each cell, and a lengthwise spring at each node."""
    lengthening = np.empty((6, matrix.shape[1]))
    lengthening[_OF_BENDING], lengthening[_START_SLIP], lengthening[_END_SLIP] = draws_in, -1, 1
    rows, columns = _TRIANGLE
    wide: Array = widened(matrix) + (cell_stiffness * lengthening)[rows] * lengthening[columns]
    wide[_ENTRY[_START_SLIP, _START_SLIP]] += node_springs[:-1]
    wide[_ENTRY[_END_SLIP, _END_SLIP], -1] += node_springs[-1]
    return wide
