"""The water round a pier and the bed under its pressure, each refined until it meets its share of the tolerance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial

import numpy as np

from mudline.analytic.pier.diffraction import LOADS, loads
from mudline.fem.core.estimate import refine
from mudline.fem.pier.bed import BedSolution, PierBedSolver, Probe, first_pier_section
from mudline.fem.pier.field import PierField
from mudline.fem.pier.water import RadialSolver, solve_vertical_mode
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.bed.state import LevelField
from mudline.model.pier.pier import LayeredWave, Pier, RadialMode, VerticalMode
from mudline.model.settings import Solver

WATER_SHARE = 0.01  # of the tolerance
_FIRST_ORDER, _LAST_ORDER = 8, 14
_ORDERS_PAST_KA = 11  # J_n(ka) dies fast once n passes ka
_ROUNDING = 1e-10
_FAINTEST = 1e-200  # a load that is zero still needs an allowance
_LEFT_OUT = 0.05  # of the tolerance: an order whose pressure at the wall is less than this is not solved in the bed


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
        """The orders 0 and 1, which alone load the pier."""
        return [self.solver.mode(0), self.solver.mode(1)]

    @cached_property
    def modes(self) -> list[RadialMode]:
        """The Fourier orders that the fields need."""
        count = int(self.wave.wavenumber * self.pier.outer_radius) + _ORDERS_PAST_KA
        return [*self.radial, *map(self.solver.mode, range(2, count))]

    @cached_property
    def loads(self) -> dict[str, complex]:
        """The water's loads, without any seepage."""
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
    """List the water's results in groups, each of which is judged against its own size."""
    radius, pressure = water.pier.outer_radius, water.vertical.bed_pressure
    at_rim = [pressure * np.array([mode.outside, mode.slope * radius]) for mode in water.radial]
    return [*at_rim, *map(np.array, water.loads.values())]


@dataclass(frozen=True)
class WantedPoints:
    """The points for which the mesh is refined too, and the error that each is allowed."""

    probes: Sequence[Probe]
    allowed: Array

    def __add__(self, other: "WantedPoints") -> "WantedPoints":
        return WantedPoints([*self.probes, *other.probes], np.append(self.allowed, other.allowed))


class SolvedPier:
    """The bed on one mesh, whose orders are solved as they are needed. Errors by cause are those of that mesh."""

    def __init__(self, water: CheckedWater, solver: PierBedSolver, tolerance: float) -> None:
        self.water, self.solver, self.tolerance = water.fine, solver, tolerance
        self.relative_error = water.error + _ROUNDING  # that comes on top of the bed's
        self.order: Callable[[int], BedSolution] = cache(self._solve)

    @cached_property
    def loads(self) -> Array:
        """The complex loads, in the order of `LOADS`."""
        return loads(self.water.vertical, self.water.radial, np.array([self.order(n).under_base for n in (0, 1)]))

    @cached_property
    def load_errors(self) -> Array:
        """The errors of the loads, as [load, cause]."""
        calm = [RadialMode(), RadialMode()]
        influence = np.abs([loads(self.water.vertical, calm, under_base=unit) for unit in np.eye(2)]).T  # [load, order]
        return np.asarray(influence @ np.array([self.order(n).under_base_errors for n in (0, 1)]))

    @property
    def motions(self) -> Array:
        """The heave, the sway and the rotation in radians. There are none unless the pier is free."""
        return np.concatenate([self.order(n).motions for n in (0, 1)])

    @property
    def motion_errors(self) -> Array:
        return np.vstack([self.order(n).motion_errors for n in (0, 1)])

    @cached_property
    def order_count(self) -> int:
        sizes = [self.water.size_at_rim(mode) for mode in self.water.modes]
        return max(2, int(np.sum(np.cumsum(sizes[::-1]) > _LEFT_OUT * self.tolerance)))

    @property
    def pressure_left_out(self) -> float:
        """The most that the other orders could add."""
        return abs(self.water.vertical.bed_pressure) * sum(
            map(self.water.size_at_rim, self.water.modes[self.order_count :])
        )

    def probe_errors(self, orders: int) -> Array:
        """Sum the errors [probe, cause] of so many orders."""
        return np.asarray(sum(self.order(n).probe_errors for n in range(orders)))

    def field(self, rough: bool = False) -> PierField:
        solutions = [self.order(n) for n in range(self.order_count)]
        coefficients = [each.rough if rough else each.coefficients for each in solutions]
        at_wall = [mode.outside for mode in self.water.modes]
        return PierField(self.solver, self.water.vertical.bed_pressure, at_wall, coefficients)

    def allowed(self, values: Array) -> Array:
        return np.asarray(self.tolerance * np.maximum(np.abs(values), _FAINTEST))

    def _solve(self, n: int) -> BedSolution:
        progress.report("Solving each order round the pier", n)
        water, pressure = self.water, self.water.vertical.bed_pressure
        mode = water.radial[n] if n < 2 else water.modes[n]
        names = {0: ["net_vertical_force"], 1: ["horizontal_force", "net_moment"]}.get(n, [])
        return self.solver.solve(
            n, pressure * mode.outside, pressure * mode.slope, [water.loads[name] for name in names]
        )


@dataclass(frozen=True)
class _PierRound:
    solved: SolvedPier
    excess: Array


def solve_pier(water: CheckedWater, level: LevelField, solver: Solver, wanted: WantedPoints) -> SolvedPier:
    """Refine the bed's mesh: first for orders 0 and 1, since they are few, and then for any points, which need all."""
    pier = water.fine.pier
    first = PierBedSolver(level, pier, first_pier_section(level, pier, solver.tolerance).fixed(solver), wanted.probes)
    on_mesh = lru_cache(maxsize=2)(lambda bed_solver: SolvedPier(water, bed_solver, solver.tolerance))

    def assessed(all_orders: bool, bed_solver: PierBedSolver) -> _PierRound:
        solved = on_mesh(bed_solver)
        orders = solved.order_count if all_orders else 2
        errors = np.vstack([solved.load_errors, solved.motion_errors, solved.probe_errors(orders)])
        allowed = np.concatenate([solved.allowed(solved.loads), solved.allowed(solved.motions), wanted.allowed])
        return _PierRound(solved, errors / ((1 - WATER_SHARE) * allowed[:, None]))

    best, found = refine(first, partial(assessed, False))
    return refine(best, partial(assessed, True))[1].solved if wanted.probes else found.solved
