"""The values of a pipe's finite-element solution on the wall and in the soil."""

import numpy as np

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.fem.pipe.parts import ODD
from mudline.fem.pipe.solver import PipeSolution, PipeSolver
from mudline.meshes import unit_square
from mudline.meshes.unit_square import S_IS_0, S_IS_1, T_IS_0, T_IS_1
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.bed.state import PRESSURE, Gradients, SoilState

_OFF_TIP = 0.02  # of a cell; where a side has shrunk to a point there is no gradient, so it is taken from just inside
_ON_FACE = 1e-9  # m


def wall_pressure(solver: PipeSolver, solution: PipeSolution, angle: Array, standing: bool = False) -> Array:
    """The total pressure at angles [deg] from the down-wave side; 90 is the crown. `standing` keeps the even part."""
    if standing:
        both_sides = wall_pressure(solver, solution, angle) + wall_pressure(solver, solution, 180 - angle)
        return np.asarray(both_sides / 2)
    points = solver.wall.at(angle)
    x, z = points.position
    pressure = solver.known_pressure(solution.undisturbed, x, z)
    for part, coefficients in solution.parts.items():
        pressure = pressure + (np.sign(x) if part is ODD else 1) * points.values(coefficients[PRESSURE])
    return pressure


class SolvedField:
    """Evaluates solutions at points of the soil, as the level bed's profile and the rest."""

    def __init__(self, solver: PipeSolver, points: SamplePoints) -> None:
        self._ground, self._points = solver.ground, points
        self._dofs = solver.space.dofs[points.cell]
        element = solver.space.element

        margin = _OFF_TIP * solver.mesh.collapsed[:, points.cell]
        off_tips = np.clip(points.local, margin[[S_IS_0, T_IS_0]], 1 - margin[[S_IS_1, T_IS_1]])
        _, local_gradients = element.tabulate(off_tips)
        _, jacobian = solver.mesh.map(off_tips[..., None], points.cell)
        d_dx, d_dz = np.einsum("sxp,sfp->xpf", unit_square.inverse(jacobian[..., 0]), local_gradients)
        values, _ = element.tabulate(points.local)
        self._functions = Gradients(values.T, d_dx, d_dz)  # each [point, function]

    def profile(self, field: UndisturbedField, datum: float | None) -> SoilState:
        """The part that is not in the unknowns, at x = 0, in each point's own soil. Displacement is from any datum."""
        z = np.minimum(self._points.z, 0)
        gradients = field.gradients(np.zeros_like(z), z, self._layer_of_points(z))
        state = SoilState.from_gradients(self._ground.regions, self._points.region, gradients)
        if not self._ground.level:
            state = SoilState(np.zeros_like(state.rows))
        return state.moved_by(-field.at(0, [-datum]).displacement) if datum else state

    def rest(self, solution: PipeSolution, standing: bool = False) -> SoilState:
        """The part in the unknowns. A standing wave has no odd part."""
        side = np.where(self._points.mirrored, -1, 1)
        states = []
        for part, coefficients in solution.parts.items():
            if part is not ODD:
                states.append(self._state(coefficients).scaled(symmetric=1, antisymmetric=side))
            elif not standing:
                states.append(self._state(coefficients).scaled(symmetric=side, antisymmetric=1))
        return SoilState(np.asarray(sum(state.rows for state in states)))

    def _layer_of_points(self, z: Array) -> Array:
        """A point on an interface keeps its own cell's layer. One in other soil has the layer at its depth."""
        bed, region = self._ground.bed, self._points.region
        own = np.minimum(region, len(bed.soils) - 1)
        within_own = (z <= bed.levels[own] + _ON_FACE) & (z >= bed.levels[own + 1] - _ON_FACE)
        return np.where((region == own) & within_own, region, bed.layer_at(z))

    def _state(self, coefficients: Array) -> SoilState:
        at_points = coefficients[:, self._dofs]
        gradients = Gradients(*(np.einsum("fpn,pn->fp", at_points, table) for table in self._functions))
        return SoilState.from_gradients(self._ground.regions, self._points.region, gradients)
