"""The water round a pier, refined until its error is a small part of the tolerance."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mudline.analytic.pier.diffraction import LOADS, loads
from mudline.fem.core.refinement import refine
from mudline.fem.pier.water import RadialSolver, solve_vertical_mode
from mudline.model.arrays import Array
from mudline.model.pier.pier import Pier
from mudline.model.pier.wave_modes import LayeredWave, RadialMode, VerticalMode

WATER_SHARE = 0.01  # of the tolerance
_FIRST_ORDER, _LAST_ORDER = 8, 14
_ORDERS_PAST_KA = 11  # J_n(ka) dies fast once n passes ka
_FAINTEST = 1e-200


@dataclass(frozen=True)
class SolvedWater:
    pier: Pier
    wave: LayeredWave
    order: int  # of the elements

    def refined(self, excess: Array) -> "SolvedWater | None":
        return SolvedWater(self.pier, self.wave, self.order + 2) if self.order < _LAST_ORDER else None

    @cached_property
    def vertical(self) -> VerticalMode:
        return solve_vertical_mode(self.wave, self.order)

    @cached_property
    def solver(self) -> RadialSolver:
        return RadialSolver(self.pier, self.wave, self.vertical.wavenumber, self.order)

    @cached_property
    def radial(self) -> list[RadialMode]:
        """Orders 0 and 1, which alone load the pier."""
        return [self.solver.mode(0), self.solver.mode(1)]

    @cached_property
    def modes(self) -> list[RadialMode]:
        """All the orders that the fields need."""
        count = int(self.wave.wavenumber * self.pier.outer_radius) + _ORDERS_PAST_KA
        return [*self.radial, *map(self.solver.mode, range(2, count))]

    @cached_property
    def loads(self) -> dict[str, complex]:
        """Without any seepage."""
        return dict(zip(LOADS, loads(self.vertical, self.radial, np.zeros(2)), strict=True))

    def size_at_rim(self, mode: RadialMode) -> float:
        return abs(mode.outside) + abs(mode.slope) * min(self.pier.outer_radius, 1 / self.wave.wavenumber)


@dataclass(frozen=True)
class CheckedWater:
    fine: SolvedWater
    error: float  # relative: of its loads, and of all that the bed feels of it
    excess: Array


def solve_water(pier: Pier, wave: LayeredWave, tolerance: float) -> CheckedWater:
    def checked(fine: SolvedWater) -> CheckedWater:
        rough = SolvedWater(pier, wave, fine.order - 2)
        pairs = zip(_outputs(fine), _outputs(rough), strict=True)
        error = max(np.abs(one - other).sum() / max(np.abs(one).sum(), _FAINTEST) for one, other in pairs)
        return CheckedWater(fine, float(error), np.array([error / (WATER_SHARE * tolerance)]))

    return refine(SolvedWater(pier, wave, _FIRST_ORDER), checked)[1]


def _outputs(water: SolvedWater) -> list[Array]:
    """In groups, each of which is judged against its own size."""
    radius, pressure = water.pier.outer_radius, water.vertical.bed_pressure
    at_rim = [pressure * np.array([mode.outside, mode.slope * radius]) for mode in water.radial]
    return [*at_rim, *map(np.array, water.loads.values())]
