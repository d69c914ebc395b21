"""The modes of a span as it lies in service, across the flow and in line with it."""

import math
from functools import cached_property

import numpy as np

from mudline.fem.beam.banded import Supports, Tie, Unstable
from mudline.fem.beam.hermite import assembled, by_cell, moments, times, upper, whole
from mudline.fem.beam.modes import Mode, lowest_eigenpairs, safe_shift, soil_square
from mudline.fem.beam.span.model import SpanModel
from mudline.fem.beam.span.resting import resting
from mudline.fem.beam.span.straight import StraightSpan
from mudline.model.arrays import Array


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
        axial, lateral = self._service.axial_stiffness, self._span.lateral_dynamic_stiffness
        of_shoulders = 2 / math.sqrt(axial * lateral) if lateral and self._span.on_springs else 0.0
        stiffness = 1 / (self._mesh.length / axial + of_shoulders)
        draws_in = assembled(times(self._beam.stretching, self._resting.deflection))
        return Tie(2 * stiffness, draws_in)  # twice, since the other half draws in as much


def _mirrored(half: Array, symmetric: bool) -> Array:
    left = np.flip(half[1:])
    return np.concatenate([left if symmetric else -left, half])
