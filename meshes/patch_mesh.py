"""A mesh of quadrilaterals made by cutting patches into grids."""

from collections.abc import Sequence
from itertools import count
from typing import Self

import numpy as np

from mudline.meshes.grading import subdivided
from mudline.meshes.patches import Patch, Point, place
from mudline.meshes.unit_square import SIDE_CORNERS, SIDE_ENDS
from mudline.model.arrays import Array

_TOWARDS_EDGE = 0.2  # how far from its middle the first or last strip of a patch is cut


class PatchMesh:
    """A mesh of `Cells` that keep their patch's exact shape.

    Each *axis* is a list of cuts from 0 to 1, which patches that lie side by side share. An interval between two cuts
    is a *strip*: a chain of cells that can be split without hanging nodes. Strips are numbered through all the axes.
    """

    def __init__(self, patches: Sequence[Patch], cuts: Sequence[Array]) -> None:
        self.patches, self.cuts = patches, cuts
        self._first_strip = np.cumsum([0, *(len(axis) - 1 for axis in cuts)])
        self._starts = np.concatenate([axis[:-1] for axis in cuts])
        self._widths = np.concatenate([np.diff(axis) for axis in cuts])
        self._axes = np.array([patch.axes for patch in patches]).T  # [(s, t), patch]

        grids = self._number_vertices()
        place_in_patch = [np.indices((grid.shape[0] - 1, grid.shape[1] - 1)).reshape(2, -1) for grid in grids]
        self.patch = np.repeat(np.arange(len(patches)), [each.shape[1] for each in place_in_patch])
        self.strips: Array = np.hstack(place_in_patch) + self._first_strip[self._axes[:, self.patch]]
        self.region: Array = np.array([patch.region for patch in patches])[self.patch]
        self.vertices: Array = np.hstack([_corners_of_cells(grid) for grid in grids])
        self.boundary: Array = self._boundary_names()
        start, end = self.vertices[SIDE_ENDS]
        self.collapsed: Array = start == end

    @property
    def cell_count(self) -> int:
        return len(self.patch)

    @property
    def strip_count(self) -> int:
        return len(self._starts)

    def map(self, local: Array, cells: Array | slice = slice(None)) -> tuple[Array, Array]:
        width_in_s, width_in_t = self._widths[self.strips[:, cells, None]]
        position, by_s, by_t = place(self.patches, self.patch[cells], *self.in_patch(local, cells))
        return position, np.stack([by_s * width_in_s, by_t * width_in_t], axis=1)

    def split(self, flagged_strips: Array) -> Self:
        """Cut each flagged strip in two. Trouble lies at the edges of patches, so a strip there is cut nearer it."""
        cuts = []
        for axis, flagged in zip(self.cuts, self._by_axis(flagged_strips), strict=True):
            fractions = np.full(len(flagged), 0.5)
            fractions[0] -= _TOWARDS_EDGE
            fractions[-1] += _TOWARDS_EDGE
            new_cuts = axis[:-1] + fractions * np.diff(axis)
            cuts.append(np.union1d(axis, new_cuts[flagged]))
        return type(self)(self.patches, cuts)

    def subdivided(self, pieces: Array | int) -> Self:
        """Cut each strip evenly into so many pieces."""
        counts = self._by_axis(np.broadcast_to(pieces, self.strip_count))
        return type(self)(self.patches, [subdivided(axis, n) for axis, n in zip(self.cuts, counts, strict=True)])

    def in_patch(self, local: Array, cells: Array | slice = slice(None)) -> Array:
        """Return the patch's own (s, t) of points in cells; `local` is as in `map`."""
        strips = self.strips[:, cells, None]
        in_each_cell = local if local.ndim == 3 else local[:, None]
        coordinates: Array = self._starts[strips] + self._widths[strips] * in_each_cell
        return coordinates

    def locate(self, patch: Array, in_patch: Array) -> tuple[Array, Array]:
        """Give the cell and the place [(s, t), point] in it, of points given by their patch and their place in that."""
        axes = self._axes[:, patch]
        strips = np.zeros(axes.shape, int)
        for axis in np.unique(axes):
            along = axes == axis
            strips[along] = self._first_strip[axis] + np.searchsorted(self.cuts[axis][1:-1], in_patch[along])
        cell_at_crossing = np.full((self.strip_count, self.strip_count), -1, np.int32)
        cell_at_crossing[tuple(self.strips)] = np.arange(self.cell_count)
        return cell_at_crossing[tuple(strips)], (in_patch - self._starts[strips]) / self._widths[strips]

    def _by_axis(self, of_strips: Array) -> list[Array]:
        return np.split(of_strips, self._first_strip[1:-1])

    def _boundary_names(self) -> Array:
        first_in_s, first_in_t = np.isin(self.strips, self._first_strip)
        last_in_s, last_in_t = np.isin(self.strips + 1, self._first_strip)
        on_side_of_patch = np.array([first_in_t, last_in_s, last_in_t, first_in_s])
        names = np.array([patch.boundaries for patch in self.patches]).T[:, self.patch]
        return np.where(on_side_of_patch, names, "")

    def _number_vertices(self) -> list[Array]:
        """Return for each patch a grid [s, t] of vertex numbers that agrees with its neighbours'."""
        new_number = count()
        at_corner: dict[Point, int] = {}
        on_edge: dict[tuple[int, int], list[int]] = {}
        grids = []
        for patch in self.patches:
            for corner in patch.corners:
                if corner not in at_corner:
                    at_corner[corner] = next(new_number)
            grid = np.empty([len(self.cuts[axis]) for axis in patch.axes], int)
            sides = (grid[:, 0], grid[-1, :], grid[:, -1], grid[0, :])
            for side, corners in zip(sides, SIDE_CORNERS, strict=True):
                start, end = (at_corner[patch.corners[corner]] for corner in corners)
                if start == end:  # the side has shrunk to a point
                    side[:] = start
                    continue
                if (start, end) not in on_edge:
                    on_edge[start, end] = [start, *(next(new_number) for _ in side[1:-1]), end]
                side[:] = on_edge[start, end]
            inside = grid[1:-1, 1:-1]
            inside[:] = np.fromiter(new_number, int, inside.size).reshape(inside.shape)
            grids.append(grid)
        return grids


def _corners_of_cells(grid: Array) -> Array:
    """Return the vertices [corner, cell], from a grid of vertex numbers."""
    return np.reshape([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], (4, -1))
