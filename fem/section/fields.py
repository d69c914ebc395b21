"""The values of a section's solution on a wall, in the water, in the soil, and on the axis of an empty trench."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from mudline.analytic.waves.sea import Sea
from mudline.fem.section.bodies import Wall
from mudline.fem.section.parts import ODD, TravellingWaves
from mudline.fem.section.solver import SectionSolution, SectionSolver
from mudline.meshes.pipe.section import points_on_axis
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.bed.ground import CentreLine
from mudline.model.bed.state import PRESSURE, Gradients, LevelField, SoilState, StateRow

_ON_FACE = 1e-9  # m
_INSIDE = 1e-9  # m: a point on an interface is put this far into its own layer


def wall_pressure(solver: SectionSolver, solution: SectionSolution, angle: Array) -> Array:
    """Return the total pressure round the first body, at angles [deg] from the down-wave side; 90 is the crown."""
    (points, _, is_wet), pressure = solver.walls[0].at(angle), np.zeros(len(angle), complex)
    for part, solved in solution.parts.items():
        if solver.shows(part):
            pressure += solver.known_pressure(solution.undisturbed, solved.incoming.travelling, points.x, points.z)
            pressure += solver.space.weights_at(points, part.parity) @ solved.coefficients[PRESSURE]
    if solver.water and is_wet.any():
        in_water = Wall(solver.water.space, solver.solids[0]).at(angle[is_wet]).points
        pressure[is_wet] = water_pressure(solver, solution, in_water)
    return pressure


def water_pressure(solver: SectionSolver, solution: SectionSolution, points: SamplePoints) -> Array:
    """Return the water's pressure at points of the water's mesh."""
    assert solver.water
    waves = [solved.incoming.water for part, solved in solution.parts.items() if solver.shows(part)]
    return np.asarray(np.sum([solver.water.pressure_at(wave, points) for wave in waves if wave], axis=0))


class SolvedField:
    """A solution at points of the soil, as the level bed's profile and the rest."""

    def __init__(self, solver: SectionSolver, points: SamplePoints) -> None:
        self._ground, self._points, self._subtracted = solver.ground, points, solver.subtracts_level_bed
        tables = solver.space.functions_at(points.cell, points.local)
        self._functions = [solver.space.as_rows(table, points.cell) for table in tables]

    def profile(self, field: LevelField, datum: float | None) -> SoilState:
        """Return the part that is not in the unknowns, at x = 0, in each point's own soil.

        Displacement is from any datum.
        """
        z, layer, of_point = self._levels
        gradients = Gradients(*(each[:, of_point] for each in field.gradients(np.zeros_like(z), z, layer)))
        state = SoilState.from_gradients(self._ground.regions, self._points.region, self._points.z, gradients)
        if not self._subtracted:
            state = SoilState(np.zeros_like(state.rows))
        return state.moved_by(-field.at(0, [-datum]).displacement) if datum else state

    def rest(self, solution: SectionSolution, standing: bool = False) -> SoilState:
        """Return the part in the unknowns, and that under the waves that the outline sends out.

        Standing, it is even.
        """
        side, x = np.where(self._points.mirrored, -1, 1), self._points.x
        rows = np.zeros((len(StateRow), len(x)), complex)
        for part, solved in solution.parts.items():
            if standing and part is ODD:
                continue
            state = self._state(solved.coefficients)
            rows += (state.scaled(side, 1) if part is ODD else state.scaled(1, side)).rows
            if solved.incoming.water and self._subtracted:
                level, with_outgoing = self.profile(solution.undisturbed, datum=None), solved.incoming.travelling
                rows += (
                    with_outgoing.carried(level, x).rows
                    - TravellingWaves(part, with_outgoing.wavenumber).carried(level, x).rows
                )
        return SoilState(rows)

    @cached_property
    def _levels(self) -> tuple[Array, Array, Array]:
        """The distinct levels of the points and their layers, and each point's number among those."""
        z = np.minimum(self._points.z, 0)
        levels, of_point = np.unique(z + 1j * self._layer_of_points(z), return_inverse=True)
        return levels.real, levels.imag.astype(int), of_point

    def _layer_of_points(self, z: Array) -> Array:
        """Find each point's layer: on an interface its own cell's, and in other soil the one at its depth."""
        bed, region = self._ground.bed, self._points.region
        own = np.minimum(region, len(bed.soils) - 1)
        within_own = (z <= bed.levels[own] + _ON_FACE) & (z >= bed.levels[own + 1] - _ON_FACE)
        return np.where((region == own) & within_own, region, bed.layer_at(z))

    def _state(self, coefficients: Array) -> SoilState:
        parts_side_by_side = np.ascontiguousarray(coefficients.T).view(
            float
        )  # or SciPy would copy the table as complex
        gradients = Gradients(*((table @ parts_side_by_side).view(complex).T for table in self._functions))
        return SoilState.from_gradients(self._ground.regions, self._points.region, self._points.z, gradients)


class TrenchAxis:
    """The field on the axis of a solver's half mesh, for any harmonic of a sea."""

    def __init__(self, solver: SectionSolver, line: CentreLine, sea: Sea) -> None:
        self._solver, self._line, self._sea = solver, line, sea
        # Every harmonic is asked for the same levels. The copy is only for reading, so it holds no large matrices.
        self._fields_at = cache(partial(_field_on_axis, replace(solver)))

    def fine(self, wavenumber: float, frequency: float) -> "TrenchLine":
        solution = self._solver.solve(wavenumber, frequency, is_weak=self._sea.is_weak(frequency))
        return TrenchLine(self._fields_at, self._line, solution, wavenumber)

    def rough(self, wavenumber: float, frequency: float) -> "TrenchLine":
        """Return the field an order lower, on a smaller domain."""
        return TrenchLine(self._fields_at, self._line, self._solver.solve_roughly(wavenumber, frequency), wavenumber)


@dataclass
class TrenchLine:
    """A `VerticalField` for x = 0, with z from the soil's surface there."""

    fields_at: Callable[[bytes], SolvedField]
    line: CentreLine
    solution: SectionSolution
    wavenumber: float

    def at(self, x: ArrayLike, z: ArrayLike, layer: Array | None = None) -> SoilState:
        levels, z = self.line.bed.levels, np.asarray(z, float)
        layer = self.line.bed.layer_at(z) if layer is None else layer
        within = np.clip(z, levels[layer + 1] + _INSIDE, levels[layer] - _INSIDE)
        field = self.fields_at((within + self.line.surface).tobytes())
        return SoilState(field.profile(self.solution.undisturbed, datum=None).rows + field.rest(self.solution).rows)


def _field_on_axis(solver: SectionSolver, levels: bytes) -> SolvedField:
    return SolvedField(solver, points_on_axis(solver.section.patches, np.frombuffer(levels)))
