"""Places at which to evaluate a solution: chosen by the user, or spread over a user's mesh to draw on."""

from dataclasses import dataclass

import numpy as np

from mudline.meshes.cell_mesh import Cells, find_points, handedness
from mudline.meshes.revolved import as_triangles, grid_quads
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.exhibits import Grid

_CELLS_TO_AIM_AT = 25_000


@dataclass(frozen=True)
class SamplePoints:
    """Points of the whole section. `mirrored` ones are images of the place `local` in `cell` of a half mesh."""

    x: Array
    z: Array
    region: Array
    cell: Array
    local: Array
    mirrored: Array


@dataclass(frozen=True)
class View:
    points: SamplePoints
    grid: Grid

    @property
    def cell_regions(self) -> list[Array]:
        return [self.points.region[block[:, 0]] for block in self.grid.cells.values()]

    @property
    def triangles(self) -> Array:
        return np.vstack([as_triangles(cells) if kind == "quad" else cells for kind, cells in self.grid.cells.items()])


def points_at(mesh: Cells, x: Array, z: Array, slack: float) -> SamplePoints:
    mirrored = (x < 0) & np.any(mesh.boundary == "axis")
    cell, local = find_points(mesh, np.array([np.where(mirrored, -x, x), z]), slack)
    if np.any(cell < 0):
        lost = int(cell.argmin())
        raise InputError(
            f"The point x = {x[lost]:g} m, z = {z[lost]:g} m is not in the meshed soil. z is 0 on the "
            "bed and negative below it."
        )
    return SamplePoints(x, z, mesh.region[cell], cell, local, mirrored)


def view_of_cells(mesh: Cells) -> View:
    """Each cell divided evenly, with points of its own."""
    along = np.linspace(0, 1, 1 + int(np.clip(np.sqrt(_CELLS_TO_AIM_AT / mesh.cell_count), 2, 8)))
    local = np.array([np.repeat(along, len(along)), np.tile(along, len(along))])
    x, z = mesh.map(local)[0].reshape(2, -1)
    cell = np.repeat(np.arange(mesh.cell_count), local.shape[1])
    quads = grid_quads(len(along), len(along)) + local.shape[1] * np.arange(mesh.cell_count)[:, None, None]
    quads = np.where(handedness(mesh)[:, None, None] > 0, quads, quads[..., ::-1]).reshape(-1, 4)
    points = SamplePoints(x, z, mesh.region[cell], cell, np.tile(local, mesh.cell_count), np.zeros(len(x), bool))
    return View(points, Grid(np.column_stack([x, z, 0 * x]), {"quad": quads}))
