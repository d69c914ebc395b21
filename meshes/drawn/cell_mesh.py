"""A mesh of any triangles and quadrilaterals of first or second order."""

import copy

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from mudline.meshes.unit_square import S_IS_0, S_IS_1, SIDE_ENDS, T_IS_0, T_IS_1, grid_points
from mudline.model.arrays import Array

# For s and then t: the two sides that run that way, and the corners' order once that coordinate is reversed.
_OPPOSITE_SIDES = ((T_IS_0, T_IS_1), (S_IS_1, S_IS_0))
_CORNERS_REVERSED = ([1, 0, 3, 2], [3, 2, 1, 0])


class CellMesh:
    """A mesh of `Cells` that are each a biquadratic map of the unit square, given by 3 × 3 `nodes` [(x, z), s, t,
    cell].
    """

    def __init__(self, nodes: Array, vertices: Array) -> None:
        _, renumbered = np.unique(vertices, return_inverse=True)  # nodes that no cell uses drop out
        self.nodes = nodes.copy()
        self.vertices = renumbered.reshape(4, -1)
        self.original = vertices.copy()  # the vertices by their numbers in the file
        self._align_neighbours()
        start, end = self.vertices[SIDE_ENDS]
        self.collapsed: Array = start == end
        self.boundary: Array = np.full((4, self.cell_count), "", "U6")
        self.region: Array = np.zeros(self.cell_count, int)
        self.strips: Array = np.zeros((2, self.cell_count), int)

    @property
    def cell_count(self) -> int:
        return int(self.vertices.shape[1])

    @property
    def centres(self) -> Array:
        """The centre of each cell, as [(x, z), cell]."""
        return self.nodes[:, 1, 1]

    def map(self, local: Array, cells: Array | slice = slice(None)) -> tuple[Array, Array]:
        s, t = local if local.ndim == 3 else local[:, None]
        (in_s, slope_in_s), (in_t, slope_in_t) = _parabolas(s), _parabolas(t)
        nodes = self.nodes[..., cells, None]
        centre = nodes[:, 1, 1]
        offsets = nodes - centre[:, None, None]  # so that a thin cell far from the origin keeps its digits

        def blend(along_s: Array, along_t: Array) -> Array:
            return np.asarray(sum(offsets[:, i, j] * along_s[i] * along_t[j] for i in range(3) for j in range(3)))

        jacobian = np.stack([blend(slope_in_s, in_t), blend(in_s, slope_in_t)], axis=1)
        return blend(in_s, in_t) + centre, jacobian

    def edges(self) -> Array:
        """Return a number for each side [side, cell], which neighbours share."""
        low, high = np.sort(self.vertices[SIDE_ENDS], axis=0)
        _, numbers = np.unique(low * (self.vertices.max() + 1) + high, return_inverse=True)
        return numbers.reshape(4, -1)

    def halved(self) -> "CellMesh":
        """Cut each cell into four that keep its shape. They run as it does, so neighbours stay aligned."""
        start, _ = self.vertices[SIDE_ENDS]
        first_new = self.vertices.max() + 1
        bottom, right, top, left = np.where(self.collapsed, start, first_new + self.edges())
        centre = first_new + self.edges().max() + 1 + np.arange(self.cell_count)
        a, b, c, d = self.vertices
        numbers = np.array([[a, left, d], [bottom, centre, top], [b, right, c]])  # [s, t, cell]
        places, _ = self.map(grid_points(np.linspace(0, 1, 5)))
        nodes = np.moveaxis(places.reshape(2, self.cell_count, 5, 5), 1, -1)

        quarters = [(0, 0), (1, 0), (1, 1), (0, 1)]
        fine = copy.copy(self)
        fine.nodes = np.concatenate([nodes[:, 2 * s : 2 * s + 3, 2 * t : 2 * t + 3] for s, t in quarters], axis=-1)
        fine.original = np.hstack([[numbers[s + i, t + j] for i, j in quarters] for s, t in quarters])
        fine.vertices = np.unique(fine.original, return_inverse=True)[1].reshape(4, -1)
        fine.collapsed = np.equal(*fine.vertices[SIDE_ENDS])
        outer_sides = [np.array([[t == 0], [s == 1], [t == 1], [s == 0]]) for s, t in quarters]
        fine.boundary = np.hstack([np.where(outer, self.boundary, "") for outer in outer_sides])
        fine.region, fine.strips = np.tile(self.region, 4), np.tile(self.strips, 4)
        return fine

    def _align_neighbours(self) -> None:
        """Reverse s or t in some cells, so that neighbours run the same way along their common edge."""
        against = self._sides_running_backwards()
        for direction, (one, other) in enumerate(_OPPOSITE_SIDES):
            flipped = against[one] | against[other]
            self.nodes[..., flipped] = np.flip(self.nodes[..., flipped], axis=1 + direction)
            for numbers in (self.vertices, self.original):
                numbers[:, flipped] = numbers[_CORNERS_REVERSED[direction]][:, flipped]

    def _sides_running_backwards(self) -> Array:
        """Flag the sides that run backwards.

        A cell's opposite sides run alike, which links directed edges into chains. Each chain has a reversed twin, and
        the one with the lower number is taken as forwards.
        """
        start, end = self.vertices[SIDE_ENDS]
        has_length = start != end
        directed = 2 * self.edges() + (start > end)  # edge n is 2n one way, and 2n + 1 the other
        reverse = 2 * self.edges() + (start <= end)
        links = []
        for one, other in _OPPOSITE_SIDES:
            linked = has_length[one] & has_length[other]
            links += [(way[one, linked], way[other, linked]) for way in (directed, reverse)]
        rows, columns = np.hstack(links)
        size = max(directed.max(), reverse.max()) + 1
        _, chain = connected_components(coo_matrix((np.ones(len(rows)), (rows, columns)), (size, size)), directed=False)
        backwards: Array = (chain[directed] > chain[reverse]) & has_length
        return backwards


def _parabolas(y: Array) -> tuple[Array, Array]:
    """Return the three parabolas that are 1 at y = 0, ½ and 1 in turn, and their slopes."""
    values = np.array([(1 - y) * (1 - 2 * y), 4 * y * (1 - y), y * (2 * y - 1)])
    return values, np.array([4 * y - 3, 4 - 8 * y, 4 * y - 1])


def as_biquadratic(points: Array, cells: Array) -> tuple[Array, Array]:
    """Give nodes and corner numbers for `CellMesh`, from points [(x, z), point] and cells of 3, 4, 6, 8 or 9 nodes."""
    node_count = cells.shape[1]
    corner_count = 3 if node_count in (3, 6) else 4
    given = np.moveaxis(points[:, cells], -1, 0)  # [node, (x, z), cell]
    corners = given[:corner_count]
    if node_count > corner_count:
        midsides = given[corner_count : 2 * corner_count]
    else:
        midsides = (corners + np.roll(corners, -1, axis=0)) / 2

    if corner_count == 3:  # the side s = 0 shrinks to the first corner
        (a, b, c), (ab, bc, ca) = corners, midsides
        centre = (ab + ca) / 2 + bc / 4 - (b + c) / 8
        grid, vertices = [[a, a, a], [ab, centre, ca], [b, bc, c]], cells.T[[0, 1, 2, 0]]
    else:
        (a, b, c, d), (ab, bc, cd, da) = corners, midsides
        centre = given[8] if node_count == 9 else midsides.sum(axis=0) / 2 - corners.sum(axis=0) / 4
        grid, vertices = [[a, da, d], [ab, centre, cd], [b, bc, c]], cells.T[:4]
    return np.moveaxis(np.array(grid), 2, 0), vertices
