"""The loads on a pier by finite elements: first the water, then the bed under its pressure."""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.analytic.pier.diffraction import loads
from mudline.fem.core.refinement import refine
from mudline.fem.pier.bed import PierBedSolver, first_section
from mudline.fem.pier.water import RadialSolver, solve_vertical_mode
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.pier.pier import Pier
from mudline.model.pier.wave_modes import LayeredWave, RadialMode, VerticalMode

_WATER_ORDER, _ROUGH_WATER_ORDER = 10, 8  # the water is so cheap that one close comparison serves every tolerance
_BED_SHARE = 0.99  # of the tolerance
_ROUNDING = 1e-10
_FAINTEST = 1e-200  # a load that is zero still needs an allowance


@dataclass(frozen=True)
class SolvedWater:
    vertical: VerticalMode
    solver: RadialSolver
    radial: list[RadialMode]  # orders 0 and 1, which alone load the pier

    @classmethod
    def of(cls, pier: Pier, wave: LayeredWave, order: int) -> "SolvedWater":
        vertical = solve_vertical_mode(wave, order)
        solver = RadialSolver(pier, wave, vertical.wavenumber, order)
        return cls(vertical, solver, [solver.mode(0), solver.mode(1)])

    def at_rim(self, radius: float) -> Array:
        """[order, (value, slope times the radius)]: all that the bed feels of the water."""
        return np.array([[mode.outside, mode.slope * radius] for mode in self.radial])


@dataclass(frozen=True, kw_only=True)
class SolvedPier:
    water: SolvedWater
    bed: PierBedSolver
    loads: Array  # complex, as in `LOADS`
    errors: Array
    excess: Array  # [load, cause], of the bed's mesh alone


def solve_pier(pier: Pier, wave: LayeredWave, bed: Bed, tolerance: float) -> SolvedPier:
    water, rough = SolvedWater.of(pier, wave, _WATER_ORDER), SolvedWater.of(pier, wave, _ROUGH_WATER_ORDER)
    level = UndisturbedField(bed, water.vertical.wavenumber, wave.frequency)
    first = PierBedSolver(level, pier.outer_radius, first_section(level, pier.outer_radius, tolerance))
    _, solved = refine(first, lambda solver: _on_one_mesh(solver, water, rough, tolerance))
    return solved


def allowed_errors(values: Array, tolerance: float) -> Array:
    allowed: Array = tolerance * np.maximum(np.abs(values), _FAINTEST)
    return allowed


def _on_one_mesh(solver: PierBedSolver, water: SolvedWater, rough: SolvedWater, tolerance: float) -> SolvedPier:
    progress.report("Solving", solver.section.mesh.cell_count)
    solutions = [solver.solve(n, mode) for n, mode in enumerate(water.radial)]
    under_base = np.array([solution.under_base for solution in solutions])
    values = loads(water.vertical, water.radial, under_base)

    # The bed's answer is as far out, relatively, as the water's pattern at the rim is.
    rim, rough_rim = water.at_rim(solver.radius), rough.at_rim(solver.radius)
    rim_error = np.abs(rim - rough_rim).sum(axis=1) / np.abs(rim).sum(axis=1)
    rough_values = loads(rough.vertical, rough.radial, under_base * (1 + rim_error))
    of_water = np.abs(values - rough_values) + _ROUNDING * np.abs(values)

    calm = [RadialMode(), RadialMode()]
    influence = np.abs([loads(water.vertical, calm, under_base=unit) for unit in np.eye(2)]).T  # [load, order]
    of_bed = influence @ np.array([solution.errors for solution in solutions])
    return SolvedPier(
        water=water,
        bed=solver,
        loads=values,
        errors=of_water + of_bed.sum(axis=1),
        excess=of_bed / allowed_errors(values, _BED_SHARE * tolerance)[:, None],
    )
