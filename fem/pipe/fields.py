"""The values of a pipe's finite-element solution on the wall and in the soil."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from mudline.fem.pipe.parts import ODD, TravellingWaves
from mudline.fem.pipe.section_solver import SectionSolution, SectionSolver
from mudline.fem.pipe.solver import PipeSolver
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.bed.state import PRESSURE, Gradients, LevelField, SoilState, StateRow

_ON_FACE = 1e-9  # m


def wall_pressure(solver: PipeSolver, solution: SectionSolution, angle: Array) -> Array:
    """Return the total pressure at angles [deg] from the down-wave side; 90 is the crown."""
    points, pressure = solver.wall.at(angle), np.zeros(len(angle), complex)
    mirrored = solver.section.is_mirrored & (points.position[0] < 0)
    for part, solved in solution.parts.items():
        if solver.shows(part):
            pressure += solver.known_on_wall(solution.undisturbed, solved.incoming, points)
            pressure += np.where(mirrored, part.parity, 1) * points.values(solved.coefficients[PRESSURE])
    return pressure


def water_pressure(solver: SectionSolver, solution: SectionSolution, points: SamplePoints) -> Array:
    """Return the water's pressure at points of the water's mesh."""
    assert solver.water
    space, pressure = solver.water.space, np.zeros(len(points.x), complex)
    shapes, _ = space.element.tabulate(points.local)
    for part, solved in solution.parts.items():
        if (wave := solved.incoming.water) and solver.shows(part):
            scattered = np.sum(wave.scattered[space.dofs[points.cell]] * shapes.T, axis=1)
            pressure += wave.incident(points.x, points.z) + np.where(points.mirrored, part.parity, 1) * scattered
    return pressure


class SolvedField:
    """A solution at points of the soil, as the level bed's profile and the rest."""

    def __init__(self, solver: SectionSolver, points: SamplePoints) -> None:
        self._ground, self._points, self._subtracted = solver.ground, points, solver.subtracts_level_bed
        dofs, tables = solver.space.dofs[points.cell], solver.space.functions_at(points.cell, points.local)
        row_starts, shape = np.arange(0, dofs.size + 1, dofs.shape[1]), (len(dofs), solver.space.size)
        self._functions = [csr_array((table.ravel(), dofs.ravel(), row_starts), shape=shape) for table in tables]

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
