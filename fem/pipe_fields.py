"""The values of a pipe's finite-element solution on the wall and in the soil."""

import numpy as np

from mudline.fem.elements import shape_functions
from mudline.fem.pipe import PipeSolution, PipeSolver
from mudline.meshes.whole_section import SectionView
from mudline.model.arrays import Array
from mudline.model.state import SoilState


def wall_pressure(solver: PipeSolver, solution: PipeSolution, angle: Array, standing: bool = False) -> Array:
    """The total pressure at angles [deg] from the down-wave side; 90 is the crown. `standing` keeps the even part."""
    pipe, nodes = solver.pipe, solver.space.nodal_trace("pipe")
    x, rise = pipe.radius * np.cos(np.radians(angle)), pipe.radius * np.sin(np.radians(angle))
    from_crown = np.arctan2(np.abs(x), rise)
    ends = nodes.position[:, :, [0, -1]]
    start, end = np.arctan2(np.abs(ends[0]), ends[1] - pipe.centre).T
    along = (from_crown[:, None] - start) / (end - start)  # an edge's parameter is linear in the angle
    edge = np.abs(along - 0.5).argmin(axis=1)
    shapes = shape_functions(along[np.arange(len(edge)), edge], solver.space.order)[0]
    even, odd = np.sum(solution.scattered[:, -1, nodes.dofs[edge]] * shapes.T, axis=-1)
    profile, phase = (
        solution.undisturbed.pressure(0, np.minimum(pipe.centre + rise, 0)),
        solution.undisturbed.wavenumber * x,
    )
    odd_part = 0 if standing else np.sign(x) * odd + 1j * np.sin(phase) * profile
    pressure: Array = even + np.cos(phase) * profile + odd_part
    return pressure


class ScatteredField:
    """Evaluates solutions at the points of a view of the same patches."""

    def __init__(self, solver: PipeSolver, view: SectionView) -> None:
        self._bed, self._view = solver.bed, view
        mesh, space = solver.mesh, solver.space
        cell, local = mesh.locate(view.patch, view.in_patch)
        self._layer = mesh.region[cell]
        self._tables = [(space.dofs[cell], space.element.tabulate(local)[0].T)]
        cell, local = mesh.locate(view.patch, view.off_tips)
        by_s, by_t = space.element.tabulate(local)[1]
        (xs, xt), (zs, zt) = mesh.map(local[..., None], cell)[1][..., 0]
        for derivative in (zt * by_s - zs * by_t, xs * by_t - xt * by_s):
            self._tables.append((space.dofs[cell], (derivative / (xs * zt - xt * zs)).T))

    def of(self, solution: PipeSolution, standing: bool = False) -> SoilState:
        even, odd = (self._part(coefficients) for coefficients in solution.scattered)
        side = np.where(self._view.mirrored, -1, 1)
        return SoilState(even.scaled(1, side).rows + (0 if standing else odd.scaled(side, 1).rows))

    def _part(self, coefficients: Array) -> SoilState:
        values = (np.einsum("fpn,pn->fp", coefficients[:, dofs], table) for dofs, table in self._tables)
        return SoilState(SoilState.from_gradients(self._bed, self._layer, *values).rows[:, self._view.source])
