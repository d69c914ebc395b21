"""A mesh of quadrilaterals made by cutting patches into grids."""

from collections.abc import Sequence
from itertools import count
from typing import Self

import numpy as np

from mudline.meshes.grading import subdivided
from mudline.meshes.patches import SIDE_CORNERS, Patch, Point, place
from mudline.model.arrays import Array

CORNERS = np.array([[0.0, 1.0, 1.0, 0.0], [0.0, 0.0, 1.0, 1.0]])


class PatchMesh:
    """Cells keep their patch's exact shape, and neighbours run the same way along their common edge.

    An interval between two cuts of one axis is a *strip*: a chain of cells that can be split without hanging nodes.
    """

    def __init__(self, patches: Sequence[Patch], cuts: Sequence[Array]) -> None:
        self.patches, self.cuts = patches, cuts
        self._first_strip = np.cumsum([0, *(len(axis) - 1 for axis in cuts)])
        self._starts = np.concatenate([axis[:-1] for axis in cuts])
        self._widths = np.concatenate([np.diff(axis) for axis in cuts])
        grids = self._number_vertices()
        index = [np.indices((grid.shape[0] - 1, grid.shape[1] - 1)).reshape(2, -1) for grid in grids]
        self.patch = np.repeat(np.arange(len(patches)), [each.shape[1] for each in index])
        first = self._first_strip[np.array([patch.axes for patch in patches]).T]
        self.strips: Array = np.hstack(index) + first[:, self.patch]  # [(s, t), cell]
        self.region: Array = np.array([patch.region for patch in patches])[self.patch]
        corners = [[grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]] for grid in grids]
        self.vertices: Array = np.hstack([np.reshape(each, (4, -1)) for each in corners])  # [corner, cell]
        at_start = np.isin(self.strips, self._first_strip)
        at_end = np.isin(self.strips + 1, self._first_strip)
        on_side = np.array([at_start[1], at_end[0], at_end[1], at_start[0]])
        names = np.array([patch.boundaries for patch in patches]).T[:, self.patch]
        self.boundary: Array = np.where(on_side, names, "")  # [side, cell]
        self.collapsed: Array = np.array([self.vertices[a] == self.vertices[b] for a, b in SIDE_CORNERS])

    @property
    def cell_count(self) -> int:
        return len(self.patch)

    @property
    def strip_count(self) -> int:
        return len(self._starts)

    def map(self, local: Array, cells: Array | slice = slice(None)) -> tuple[Array, Array]:
        """Position [(x, z), cell, point] and Jacobian [(x, z), (s, t), cell, point] of points in the unit square.

        `local` is [(s, t), point], or [(s, t), cell, point] where the cells differ.
        """
        widths = self._widths[self.strips[:, cells, None]]
        position, by_s, by_t = place(self.patches, self.patch[cells], *self.in_patch(local, cells))
        return position, np.stack([by_s * widths[0], by_t * widths[1]], axis=1)

    def points(self) -> Array:
        """[(x, z), vertex]."""
        points = np.zeros((2, self.vertices.max() + 1))
        points[:, self.vertices.T] = self.map(CORNERS)[0]
        return points

    def split(self, strips: Array) -> Self:
        """Cut each flagged strip in two. Trouble lies at the edges of patches, so a strip there is cut nearer it."""
        cuts = []
        for axis, flagged in zip(self.cuts, self._by_axis(strips), strict=True):
            where = np.full(len(flagged), 0.5)
            where[0] -= 0.2
            where[-1] += 0.2
            cuts.append(np.union1d(axis, (axis[:-1] + where * np.diff(axis))[flagged]))
        return type(self)(self.patches, cuts)

    def subdivided(self, pieces: Array | int) -> Self:
        """Cut each strip evenly into so many pieces."""
        counts = self._by_axis(np.broadcast_to(pieces, self.strip_count))
        return type(self)(self.patches, [subdivided(axis, n) for axis, n in zip(self.cuts, counts, strict=True)])

    def in_patch(self, local: Array, cells: Array | slice = slice(None)) -> Array:
        """The patch's own (s, t) of points in cells; `local` is as in `map`."""
        strips = self.strips[:, cells, None]
        coordinates: Array = self._starts[strips] + self._widths[strips] * (
            local if local.ndim == 3 else local[:, None]
        )
        return coordinates

    def locate(self, patch: Array, in_patch: Array) -> tuple[Array, Array]:
        """The cell, and the place [(s, t), point] in it, of points given by their patch and their place in that."""
        axes = np.array([each.axes for each in self.patches]).T[:, patch]
        strips = np.zeros(axes.shape, int)
        for axis in np.unique(axes):
            along = axes == axis
            strips[along] = self._first_strip[axis] + np.searchsorted(self.cuts[axis][1:-1], in_patch[along])
        cells = np.full((self.strip_count, self.strip_count), -1, np.int32)
        cells[tuple(self.strips)] = np.arange(self.cell_count)
        return cells[tuple(strips)], (in_patch - self._starts[strips]) / self._widths[strips]

    def _by_axis(self, of_strips: Array) -> list[Array]:
        return np.split(of_strips, self._first_strip[1:-1])

    def _number_vertices(self) -> list[Array]:
        """For each patch, a grid of vertex numbers that agrees with its neighbours'."""
        counter = count()
        at_corner: dict[Point, int] = {}
        on_edge: dict[tuple[int, int], list[int]] = {}
        grids = []
        for patch in self.patches:
            for corner in patch.corners:
                if corner not in at_corner:
                    at_corner[corner] = next(counter)
            grid = np.empty([len(self.cuts[axis]) for axis in patch.axes], int)
            for line, (a, b) in zip((grid[:, 0], grid[-1], grid[:, -1], grid[0]), SIDE_CORNERS, strict=True):
                start, end = at_corner[patch.corners[a]], at_corner[patch.corners[b]]
                if start != end and (start, end) not in on_edge:
                    on_edge[start, end] = [start, *(next(counter) for _ in line[1:-1]), end]
                line[:] = on_edge.get((start, end), start)
            inside = grid[1:-1, 1:-1]
            inside[:] = np.fromiter(counter, int, inside.size).reshape(inside.shape)
            grids.append(grid)
        return grids
