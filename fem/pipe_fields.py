"""The values of a pipe's finite-element solution on the wall and in the soil."""

import numpy as np

from mudline.analytic.layered_bed import UndisturbedField
from mudline.fem.pipe import PipeSolution, PipeSolver
from mudline.meshes.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.state import SoilState

_OFF_TIP = 0.02  # of a cell; where a side has shrunk to a point there is no gradient, so it is taken from just inside


def wall_pressure(solver: PipeSolver, solution: PipeSolution, angle: Array, standing: bool = False) -> Array:
    """The total pressure at angles [deg] from the down-wave side; 90 is the crown. `standing` keeps the even part."""
    dofs, shapes, position = solver.on_wall(angle)
    even, *odd = np.sum(solution.parts[:, -1, dofs] * shapes, axis=-1)
    pressure: Array = even + np.sign(position[0]) * sum(odd) + solver.known_pressure(solution.undisturbed, position)
    return (pressure + wall_pressure(solver, solution, 180 - angle)) / 2 if standing else pressure


class SolvedField:
    """Evaluates solutions at points of the soil, as the level bed's profile and the rest."""

    def __init__(self, solver: PipeSolver, points: SamplePoints) -> None:
        self._ground, self._points, self._dofs = solver.ground, points, solver.space.dofs[points.cell]
        mesh, element = solver.mesh, solver.space.element
        shrunk = _OFF_TIP * mesh.collapsed[:, points.cell]
        inside = np.clip(points.local, shrunk[[3, 0]], 1 - shrunk[[1, 2]])
        by_s, by_t = element.tabulate(inside)[1]
        (xs, xt), (zs, zt) = mesh.map(inside[..., None], points.cell)[1][..., 0]
        gradients = np.array([zt * by_s - zs * by_t, xs * by_t - xt * by_s]) / (xs * zt - xt * zs)
        self._tables = [element.tabulate(points.local)[0].T, *gradients.transpose(0, 2, 1)]

    def profile(self, field: UndisturbedField, datum: float | None) -> SoilState:
        """The part that is not in the unknowns, at x = 0, in each point's own soil. Displacement is from any datum."""
        points, bed = self._points, self._ground.bed
        z = np.minimum(points.z, 0)
        faces = bed.levels[np.minimum(points.region, len(bed.soils) - 1) + np.array([[0], [1]])]
        native = (points.region < len(bed.soils)) & (z <= faces[0] + 1e-9) & (z >= faces[1] - 1e-9)
        gradients = field.gradients(0 * z, z, np.where(native, points.region, bed.layer_at(z)))
        state = SoilState(
            SoilState.from_gradients(self._ground.regions, points.region, *gradients).rows * self._ground.level
        )
        if datum:
            state.displacement[:] -= field.at(0, [-datum]).displacement
        return state

    def rest(self, solution: PipeSolution, standing: bool = False) -> SoilState:
        even, *odd = (self._part(coefficients) for coefficients in solution.parts)
        side = np.where(self._points.mirrored, -1, 1)
        return SoilState(even.scaled(1, side).rows + (odd[0].scaled(side, 1).rows if odd and not standing else 0))

    def _part(self, coefficients: Array) -> SoilState:
        at_points = coefficients[:, self._dofs]
        values = (np.einsum("fpn,pn->fp", at_points, table) for table in self._tables)
        return SoilState.from_gradients(self._ground.regions, self._points.region, *values)
