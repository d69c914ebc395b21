"""The frequencies and the buckling load of a span that is straight, and bonded to its shoulders."""

from functools import cached_property

import numpy as np

from mudline.fem.beam.hermite import upper
from mudline.fem.beam.modes import hertz, lowest_eigenpairs, soil_square
from mudline.fem.beam.span.half_span import HalfSpan
from mudline.model.arrays import Array

_ONLY_ROUNDING_LEFT = 1e-6  # of the stiffness


class StraightSpan:
    def __init__(self, mesh: HalfSpan, force: float) -> None:
        self._mesh, self._span, self._beam, self._force = mesh, mesh.span, mesh.beam, force

    def frequencies(self, count: int) -> list[float | None]:
        """Return the lowest frequencies in hertz, with None for any above the soil's own."""
        points, mass = self._beam.quadrature, self._mesh.section.vibrating_mass(self._span.gap)
        inertia = mass * points.springs(points.weight)
        stiffness = self._stiffness + self._force * upper(self._beam.stretching)
        squares = []
        for symmetric, modes in ((True, (count + 1) // 2), (False, count // 2)):  # the two kinds take turns
            if modes:
                supports = self._mesh.supports(bonded=True, symmetric=symmetric)
                squares += lowest_eigenpairs(stiffness, inertia, supports, modes).values.tolist()
        squares.sort()
        soil = self._span.soil_stiffness if self._span.on_springs else None
        cut_off = soil_square(self._mesh.section, soil, self._force, self._span.gap) if soil else np.inf
        squares[0] = min(squares[0], cut_off)  # the first mode is always below it, but may outreach the shoulders
        return [hertz(square) if square <= cut_off else None for square in squares]

    @cached_property
    def buckling_load(self) -> float:
        supports = self._mesh.supports(bonded=True)
        return float(lowest_eigenpairs(self._stiffness, upper(self._beam.stretching), supports, 1).values[0])

    @property
    def buckling_utilisation(self) -> float:
        """The compression over the buckling load."""
        return -self._force / self.buckling_load if self._force < 0 else 0.0

    @property
    def buckles(self) -> bool:
        return self.buckling_utilisation >= 1 - _ONLY_ROUNDING_LEFT

    @cached_property
    def _stiffness(self) -> Array:
        points = self._beam.quadrature
        stiffness: Array = upper(self._beam.bending) + points.springs(self._mesh.shoulder_springs * points.weight)
        return stiffness
