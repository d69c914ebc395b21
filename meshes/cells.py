"""What every mesh of cells can do, whether mudline built it or a user drew it."""

from typing import Protocol

import numpy as np

from mudline.meshes.unit_square import CORNERS, determinant, grid_points, inverse
from mudline.model.arrays import Array

_NEWTON_STEPS = 40
_SETTLED = 1e-11
_LONGEST_STEP = 0.3  # of a cell, so that a curved one cannot throw Newton's method far off
_INSIDE = 1e-9  # keeps a point off any side that has shrunk to a point, where the map has no inverse


class Cells(Protocol):
    """A mesh of quadrilaterals, some with a side shrunk to a point.

    Neighbours run the same way along their common edge.
    """

    vertices: Array  # [corner, cell]
    boundary: Array  # [side, cell]: a name, or ""
    collapsed: Array  # [side, cell]
    region: Array  # [cell]: the number of its soil
    strips: Array  # [(s, t), cell]: the groups among which an error is shared out

    @property
    def cell_count(self) -> int: ...

    def map(self, local: Array, cells: Array | slice = ...) -> tuple[Array, Array]:
        """Return the position [(x, z), cell, point] and Jacobian [(x, z), (s, t), cell, point] of points in the unit
        square.

        `local` is [(s, t), point], or [(s, t), cell, point] where the cells differ.
        """


def is_mirrored(mesh: Cells) -> bool:
    """Say whether a mesh is the right half of its section."""
    return bool(np.any(mesh.boundary == "axis"))


def walls_of(mesh: Cells) -> tuple[str, ...]:
    """Return the names of the boundaries that are bodies' walls: "pipe", or "body1", "body2" and so on."""
    return tuple(name for name in np.unique(mesh.boundary).tolist() if name == "pipe" or name.startswith("body"))


def vertex_positions(mesh: Cells) -> Array:
    """Return the vertices as an array [(x, z), vertex]."""
    corners, _ = mesh.map(CORNERS)
    positions = np.zeros((2, mesh.vertices.max() + 1))
    positions[:, mesh.vertices.T] = corners
    return positions


def handedness(mesh: Cells) -> Array:
    """Return 1 for a cell whose (s, t) is anticlockwise throughout, −1 for clockwise, and 0 for one that folds or is
    flat.
    """
    _, jacobian = mesh.map(grid_points(np.linspace(0.02, 0.98, 5)))
    signs = np.sign(determinant(jacobian))
    return np.where(signs.min(axis=1) == signs.max(axis=1), signs[:, 0], 0)


def find_points(mesh: Cells, points: Array, slack: float) -> tuple[Array, Array]:
    """Return the cell of each point [(x, z), point] and its place there.

    The cell is −1 beyond `slack` from the mesh.
    """
    point, cell = _candidates(mesh, points, slack)
    local, distance = _nearest_places(mesh, cell, points[:, point])

    # Where several cells hold a point, the nearest is written last, and so is the one kept.
    farthest_first = np.argsort(-distance)
    close = farthest_first[distance[farthest_first] <= slack]
    found_cell, found_place = np.full(points.shape[1], -1), np.zeros(points.shape)
    found_cell[point[close]] = cell[close]
    found_place[:, point[close]] = local[:, close]
    return found_cell, found_place


def _candidates(mesh: Cells, points: Array, slack: float) -> tuple[Array, Array]:
    """Return each pair of a point and a cell whose bounding box holds it."""
    samples, _ = mesh.map(grid_points(np.linspace(0, 1, 5)))
    margin = 0.1 * np.ptp(samples, axis=2) + slack  # a curved side bulges between the samples
    low, high = samples.min(axis=2) - margin, samples.max(axis=2) + margin
    left_to_right = np.argsort(points[0])
    x, z = points[:, left_to_right]
    firsts, lasts = np.searchsorted(x, low[0]), np.searchsorted(x, high[0], "right")
    near = [np.zeros(0, int)] * mesh.cell_count
    for cell in np.flatnonzero(lasts > firsts):
        column = slice(firsts[cell], lasts[cell])
        near[cell] = left_to_right[column][(low[1, cell] <= z[column]) & (z[column] <= high[1, cell])]
    return np.concatenate(near), np.repeat(np.arange(mesh.cell_count), [len(each) for each in near])


def _nearest_places(mesh: Cells, cell: Array, targets: Array) -> tuple[Array, Array]:
    """Return the place in each cell that is nearest to its target, by Newton's method, and the distance left."""
    local, distance, moving = np.full((2, len(cell)), 0.5), np.zeros(len(cell)), np.arange(len(cell))
    for _ in range(_NEWTON_STEPS):
        position, jacobian = mesh.map(local[:, moving, None], cell[moving])
        miss = targets[:, moving] - position[..., 0]
        distance[moving] = np.hypot(*miss)
        with np.errstate(divide="ignore", invalid="ignore"):  # at a cusp
            step = np.nan_to_num(np.einsum("sxc,xc->sc", inverse(jacobian[..., 0]), miss))
        before = local[:, moving]
        local[:, moving] = np.clip(before + np.clip(step, -_LONGEST_STEP, _LONGEST_STEP), _INSIDE, 1 - _INSIDE)
        moving = moving[np.abs(local[:, moving] - before).max(axis=0) > _SETTLED]
        if not len(moving):
            break
    return local, distance
