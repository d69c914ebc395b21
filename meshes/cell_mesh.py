"""A mesh of any triangles and quadrilaterals of first or second order, and what every mesh of cells can do."""

from typing import Protocol

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from mudline.meshes.patch_mesh import CORNERS
from mudline.meshes.patches import SIDE_CORNERS
from mudline.model.arrays import Array

_SIDES = np.array(SIDE_CORNERS).T


class Cells(Protocol):
    """Quadrilaterals, some with a side shrunk to a point. Neighbours run the same way along their common edge."""

    vertices: Array  # [corner, cell]
    boundary: Array  # [side, cell]: a name, or ""
    collapsed: Array  # [side, cell]
    region: Array
    strips: Array  # [(s, t), cell]: the groups among which an error is shared out

    @property
    def cell_count(self) -> int: ...

    def map(self, local: Array, cells: Array | slice = ...) -> tuple[Array, Array]: ...

    def points(self) -> Array: ...


class CellMesh:
    """Each cell is a biquadratic map of the unit square, given by 3 × 3 `nodes` [(x, z), s, t, cell]."""

    def __init__(self, nodes: Array, vertices: Array) -> None:
        _, numbers = np.unique(vertices, return_inverse=True)  # nodes that no cell uses drop out
        self.nodes, self.vertices, self.original = nodes.copy(), numbers.reshape(4, -1), vertices.copy()
        self._align_neighbours()
        self.collapsed: Array = np.equal(*self.vertices[_SIDES])
        self.boundary: Array = np.full((4, self.cell_count), "", "U6")
        self.region: Array = np.zeros(self.cell_count, int)
        self.strips: Array = np.zeros((2, self.cell_count), int)

    @property
    def cell_count(self) -> int:
        return int(self.vertices.shape[1])

    def map(self, local: Array, cells: Array | slice = slice(None)) -> tuple[Array, Array]:
        """As `PatchMesh.map`."""
        y = local if local.ndim == 3 else local[:, None]
        (s, t), (ds, dt) = (
            np.stack(each, axis=1)
            for each in ([(1 - y) * (1 - 2 * y), 4 * y * (1 - y), y * (2 * y - 1)], [4 * y - 3, 4 - 8 * y, 4 * y - 1])
        )
        nodes = self.nodes[..., cells, None]
        offsets = nodes - nodes[:, 1:2, 1:2]  # so that a thin cell far from the origin keeps its digits
        position, by_s, by_t = (
            sum(offsets[:, i, j] * a[i] * b[j] for i in range(3) for j in range(3))
            for a, b in ((s, t), (ds, t), (s, dt))
        )
        return position + nodes[:, 1, 1], np.stack([by_s, by_t], axis=1)

    def points(self) -> Array:
        points = np.zeros((2, self.vertices.max() + 1))
        points[:, self.vertices.T] = self.map(CORNERS)[0]
        return points

    def edges(self) -> Array:
        """A number for each side [side, cell], which neighbours share."""
        start, end = np.sort(self.vertices[_SIDES], axis=0)
        edges: Array = np.unique(start * (self.vertices.max() + 1) + end, return_inverse=True)[1].reshape(4, -1)
        return edges

    def _align_neighbours(self) -> None:
        """Opposite sides must run alike. That links directed edges into chains, of which one direction each is kept."""
        start, end = self.vertices[_SIDES]
        directed = 2 * self.edges() + (start > end)
        linked = (start[:2] != end[:2]) & (start[2:] != end[2:])
        one, other = directed[:2][linked], directed[2:][linked]
        size = (directed.max() | 1) + 1
        graph = coo_matrix(
            (np.ones(2 * len(one)), (np.append(one, one ^ 1), np.append(other, other ^ 1))), (size, size)
        )
        chain = connected_components(graph, directed=False)[1]
        against = (chain[directed] > chain[directed ^ 1]) & (start != end)
        for axis, corners in ((0, [1, 0, 3, 2]), (1, [3, 2, 1, 0])):
            flipped = against[axis] | against[axis + 2]
            self.nodes[..., flipped] = np.flip(self.nodes[..., flipped], axis + 1)
            for numbers in (self.vertices, self.original):
                numbers[:, flipped] = numbers[corners][:, flipped]


def as_biquadratic(points: Array, cells: Array) -> tuple[Array, Array]:
    """Nodes and corner numbers for `CellMesh`, from points [(x, z), point] and cells of 3, 4, 6, 8 or 9 nodes."""
    count, given = cells.shape[1], points[:, cells.T]
    corners = 3 if count in (3, 6) else 4
    at = given[:, :corners]
    between = given[:, corners : 2 * corners] if count > 4 else (at + np.roll(at, -1, axis=1)) / 2
    if corners == 3:  # the side s = 0 shrinks to the first corner
        a, b, c, ab, bc, ca = np.hstack([at, between]).transpose(1, 0, 2)
        grid = [[a, a, a], [ab, (ab + ca) / 2 + bc / 4 - (b + c) / 8, ca], [b, bc, c]]
        return np.moveaxis(np.array(grid), 2, 0), cells.T[[0, 1, 2, 0]]
    a, b, c, d, ab, bc, cd, da = np.hstack([at, between]).transpose(1, 0, 2)
    centre = given[:, 8] if count == 9 else between.sum(axis=1) / 2 - at.sum(axis=1) / 4
    return np.moveaxis(np.array([[a, da, d], [ab, centre, cd], [b, bc, c]]), 2, 0), cells.T[:4]


def handedness(mesh: Cells) -> Array:
    """1 for a cell whose (s, t) is anticlockwise throughout, −1 for clockwise, and 0 for one that folds or is flat."""
    along = np.linspace(0.02, 0.98, 5)
    (xs, xt), (zs, zt) = mesh.map(np.array([np.repeat(along, 5), np.tile(along, 5)]))[1]
    signs = np.sign(xs * zt - xt * zs)
    return np.where(signs.min(axis=1) == signs.max(axis=1), signs[:, 0], 0)


def find_points(mesh: Cells, points: Array, slack: float) -> tuple[Array, Array]:
    """The cell of each point [(x, z), point] and its place there. The cell is −1 beyond `slack` from the mesh."""
    along = np.linspace(0, 1, 5)
    outline = mesh.map(np.array([np.repeat(along, 5), np.tile(along, 5)]))[0]
    margin = 0.1 * np.ptp(outline, axis=2) + slack
    low, high = outline.min(axis=2) - margin, outline.max(axis=2) + margin
    near = [np.flatnonzero(np.all((low <= point[:, None]) & (point[:, None] <= high), axis=0)) for point in points.T]
    owner, cell = np.repeat(np.arange(len(near)), [len(each) for each in near]), np.concatenate(near)
    local, found, place = np.full((2, len(cell)), 0.5), np.full(len(near), -1), np.zeros(points.shape)
    for _ in range(40):  # Newton's method, kept within the cell and off any side that has shrunk to a point
        position, jacobian = mesh.map(local[..., None], cell)
        miss = points[:, owner] - position[..., 0]
        step = np.linalg.pinv(jacobian[..., 0].transpose(2, 0, 1)) @ miss.T[..., None]
        local = np.clip(local + np.clip(step[..., 0].T, -0.3, 0.3), 1e-9, 1 - 1e-9)
    distance = np.hypot(*miss)
    best = np.argsort(-distance)[np.sort(-distance) >= -slack]  # the nearest comes last, and so is the one kept
    found[owner[best]], place[:, owner[best]] = cell[best], local[:, best]
    return found, place
