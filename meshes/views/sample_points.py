"""Places at which to evaluate a solution: chosen by the user, or spread over a user's mesh to draw on."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.meshes.cells import Cells, find_points, handedness, is_mirrored, vertex_positions
from mudline.meshes.unit_square import grid_points
from mudline.meshes.views.revolved import as_triangles, grid_quads
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Grid, Picture, Window

_CELLS_TO_AIM_AT = 25_000


@dataclass(frozen=True, kw_only=True)
class SamplePoints:
    """A set of points of the whole section.

    `mirrored` ones are images of the place `local` in `cell` of a half mesh.
    """

    x: Array
    z: Array
    region: Array
    cell: Array
    local: Array
    mirrored: Array
    y: Array | float = 0.0

    def some(self, which: Array) -> "SamplePoints":
        """Return those of a section's points that are flagged or listed."""
        names = ("x", "z", "region", "cell", "local", "mirrored")
        return SamplePoints(**{name: getattr(self, name)[..., which] for name in names})

    @classmethod
    def in_level_bed(cls, bed: Bed, x: Array, z: Array, name: str = "The point at") -> "SamplePoints":
        """Place points in a level bed. It is solved in depth alone, so they lie in no cell."""
        outside = (z > 0) | (z < -bed.thickness * (1 + 1e-9))
        if outside.any():
            raise InputError(
                f"{name} z = {z[outside][0]:g} m is not in the soil. z is 0 on the bed and negative below it."
            )
        no_cells = np.zeros(0, int)
        return cls(x=x, z=z, region=bed.layer_at(z), cell=no_cells, local=no_cells, mirrored=no_cells)


@dataclass(frozen=True)
class View:
    points: SamplePoints
    grid: Grid
    regions: list[Array] | None = None  # of each kind of cell, if cells of two soils share points

    @property
    def cell_regions(self) -> list[Array]:
        return self.regions or [self.points.region[block[:, 0]] for block in self.grid.cells.values()]

    @property
    def triangles(self) -> Array:
        return np.vstack([as_triangles(cells) if kind == "quad" else cells for kind, cells in self.grid.cells.items()])

    @property
    def soil_regions(self) -> dict[str, list[Array]]:
        """The field of cells that gives ParaView the number of each cell's soil."""
        return {"soil_region": [region + 1 for region in self.cell_regions]}

    def picture(self, **how: Any) -> Picture:
        return Picture(points=np.array([self.points.x, self.points.z]), triangles=self.triangles, **how)


def in_mesh(mesh: Cells, x: Array, z: Array, slack: float) -> Array:
    """Flag the points that lie in the mesh."""
    cell, _ = find_points(mesh, np.array([np.abs(x) if is_mirrored(mesh) else x, z]), slack)
    return cell >= 0


def points_at(mesh: Cells, x: Array, z: Array, slack: float, name: str = "The point") -> SamplePoints:
    mirrored = (x < 0) & is_mirrored(mesh)
    cell, local = find_points(mesh, np.array([np.where(mirrored, -x, x), z]), slack)
    if np.any(cell < 0):
        lost = int(cell.argmin())
        raise InputError(
            f"{name} x = {x[lost]:g} m, z = {z[lost]:g} m is not in the meshed soil. z is 0 on the "
            "bed and negative below it."
        )
    return SamplePoints(x=x, z=z, region=mesh.region[cell], cell=cell, local=local, mirrored=mirrored)


def view_of_cells(mesh: Cells, most_pieces: int = 8, within: Window | None = None) -> View:
    """Divide each cell evenly, with points of its own, or each that is `within` a box. A half mesh has its image."""
    cells = np.arange(mesh.cell_count)
    if within:
        x, z = vertex_positions(mesh)[:, mesh.vertices]
        cells = cells[(x.max(axis=0) > within.left) & (x.min(axis=0) < within.right) & (z.max(axis=0) > within.bottom)]
    pieces = int(np.clip(np.sqrt(_CELLS_TO_AIM_AT / len(cells)), 2, most_pieces))
    halves = 2 if is_mirrored(mesh) else 1
    local = grid_points(np.linspace(0, 1, pieces + 1))
    points_in_cell = local.shape[1]
    position, _ = mesh.map(local, cells)
    x, z = np.tile(position.reshape(2, -1), halves)
    cell = np.tile(np.repeat(cells, points_in_cell), halves)
    mirrored = np.arange(len(x)) >= position[0].size
    points = SamplePoints(
        x=np.where(mirrored, -x, x),
        z=z,
        region=mesh.region[cell],
        cell=cell,
        local=np.tile(local, halves * len(cells)),
        mirrored=mirrored,
    )

    first_point = points_in_cell * np.arange(halves * len(cells))
    quads = first_point[:, None, None] + grid_quads(pieces + 1, pieces + 1)
    hand = np.outer([1, -1][:halves], handedness(mesh)[cells]).reshape(-1, 1, 1)
    anticlockwise = np.where(hand > 0, quads, quads[..., ::-1])
    return View(points, Grid(np.column_stack([points.x, z, np.zeros_like(z)]), {"quad": anticlockwise.reshape(-1, 4)}))
