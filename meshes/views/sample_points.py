"""Places at which to evaluate a solution: chosen by the user, or spread over a user's mesh to draw on."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.meshes.cells import Cells, find_points, handedness
from mudline.meshes.unit_square import grid_points
from mudline.meshes.views.revolved import as_triangles, grid_quads
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Grid, Picture

_CELLS_TO_AIM_AT = 25_000


@dataclass(frozen=True, kw_only=True)
class SamplePoints:
    """Points of the whole section. `mirrored` ones are images of the place `local` in `cell` of a half mesh."""

    x: Array
    z: Array
    region: Array
    cell: Array
    local: Array
    mirrored: Array

    @classmethod
    def in_level_bed(cls, bed: Bed, x: Array, z: Array) -> "SamplePoints":
        """Such a bed is solved in depth alone, so they lie in no cell."""
        outside = (z > 0) | (z < -bed.thickness * (1 + 1e-9))
        if outside.any():
            raise InputError(f"z = {z[outside][0]:g} m is not in the soil. z is 0 on the bed and negative below it.")
        no_cells = np.zeros(0, int)
        return cls(x=x, z=z, region=bed.layer_at(z), cell=no_cells, local=no_cells, mirrored=no_cells)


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

    def picture(self, **how: Any) -> Picture:
        return Picture(points=np.array([self.points.x, self.points.z]), triangles=self.triangles, **how)


def points_at(mesh: Cells, x: Array, z: Array, slack: float) -> SamplePoints:
    mirrored = (x < 0) & np.any(mesh.boundary == "axis")
    cell, local = find_points(mesh, np.array([np.where(mirrored, -x, x), z]), slack)
    if np.any(cell < 0):
        lost = int(cell.argmin())
        raise InputError(
            f"The point x = {x[lost]:g} m, z = {z[lost]:g} m is not in the meshed soil. z is 0 on the "
            "bed and negative below it."
        )
    return SamplePoints(x=x, z=z, region=mesh.region[cell], cell=cell, local=local, mirrored=mirrored)


def view_of_cells(mesh: Cells) -> View:
    """Each cell divided evenly, with points of its own."""
    pieces = int(np.clip(np.sqrt(_CELLS_TO_AIM_AT / mesh.cell_count), 2, 8))
    local = grid_points(np.linspace(0, 1, pieces + 1))
    points_in_cell = local.shape[1]
    position, _ = mesh.map(local)
    x, z = position.reshape(2, -1)
    cell = np.repeat(np.arange(mesh.cell_count), points_in_cell)
    points = SamplePoints(
        x=x,
        z=z,
        region=mesh.region[cell],
        cell=cell,
        local=np.tile(local, mesh.cell_count),
        mirrored=np.zeros(len(x), bool),
    )

    first_point = points_in_cell * np.arange(mesh.cell_count)
    quads = first_point[:, None, None] + grid_quads(pieces + 1, pieces + 1)
    anticlockwise = np.where(handedness(mesh)[:, None, None] > 0, quads, quads[..., ::-1])
    return View(points, Grid(np.column_stack([x, z, np.zeros_like(x)]), {"quad": anticlockwise.reshape(-1, 4)}))
