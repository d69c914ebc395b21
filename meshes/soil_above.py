"""The weight of the soil on the vertical over any point of a section."""

from dataclasses import replace

import numpy as np

from mudline.meshes.cells import Cells, handedness, is_mirrored, vertex_positions, walls_of
from mudline.meshes.unit_square import SIDE_ENDS, SIDE_SENSE, points_on_sides
from mudline.model.arrays import Array
from mudline.model.bed.ground import Ground

_PIECES = 8  # straight ones, in a curved edge
_ROUNDING = 1e-9  # of the mesh's width


class SoilAbove:
    """The weight of the soil above any point of a section.

    Going up from a point, the unit weight steps at each face between soils, and to zero at the seabed. So the weight is
    the sum of each step times its height over the point. A body counts as the soil that it displaces.
    """

    def __init__(self, mesh: Cells, ground: Ground) -> None:
        assert ground.unit_weights is not None and ground.overburden
        self._layers, self._is_plain = ground.overburden, ground.plain
        self._mirrored = is_mirrored(mesh)

        # Each side steps from its cell's soil to nothing, and its neighbour's side steps back. A soil counts by its
        # weight at the top, and by whether it is a layer's, whose weight may grow with depth.
        is_layer = (mesh.region < len(ground.bed.soils)) * ground.overburden.growth.any()
        soil = np.stack([ground.unit_weights[mesh.region], is_layer], axis=-1) + np.zeros((*mesh.boundary.shape, 1))
        in_bodies = {name: soil[mesh.boundary == name].mean(axis=0) for name in walls_of(mesh)}
        for name, in_body in in_bodies.items():
            soil[mesh.boundary == name] -= in_body
        sense = -handedness(mesh) * SIDE_SENSE[:, None]  # for a side that runs towards +x
        signed_steps = sense[..., None] * soil

        start, end = mesh.vertices[SIDE_ENDS]
        _, first_use, edge = np.unique(start * (end.max() + 1) + end, return_index=True, return_inverse=True)
        net_steps = np.column_stack([np.bincount(edge.ravel(), each) for each in signed_steps.reshape(-1, 2).T])
        stepping = (np.abs(net_steps) > 1e-9 * np.array([ground.unit_weights.max(), 1])).any(axis=1)
        side, cell = np.unravel_index(first_use[stepping], mesh.boundary.shape)
        points, _ = mesh.map(points_on_sides(np.linspace(0, 1, _PIECES + 1))[:, side], cell)
        self._starts, self._ends = points[..., :-1].reshape(2, -1), points[..., 1:].reshape(2, -1)
        self._steps = np.repeat(net_steps[stepping], _PIECES, axis=0)
        for name, in_body in in_bodies.items():
            self._close_over(mesh, name, in_body)
        # Pieces end on whole multiples of this and points lie between, so that none is under a joint and counts twice.
        self._grid = _ROUNDING * np.ptp(points[0])

    def _close_over(self, mesh: Cells, wall: str, step: Array) -> None:
        """Count an exposed body as soil, up to the line between the places where the bed meets it."""
        on_wall, on_bed = (mesh.vertices[SIDE_ENDS][:, mesh.boundary == name] for name in (wall, "seabed"))
        contacts = vertex_positions(mesh)[:, np.intersect1d(on_wall, on_bed)]
        if contacts.size:
            left, right = contacts[:, [contacts[0].argmin()]], contacts[:, [contacts[0].argmax()]]
            self._starts = np.hstack([self._starts, left * [[0], [1]] if self._mirrored else left])
            self._ends = np.hstack([self._ends, right])
            self._steps = np.vstack([self._steps, step])

    def stress(self, x: Array, z: Array) -> Array:
        """Return the vertical effective stress in still water."""
        if self._is_plain:
            return self._layers.stress(-z)
        (start_x, start_z), (end_x, end_z) = self._starts, self._ends
        start_x, end_x = np.rint(start_x / self._grid), np.rint(end_x / self._grid)
        x = (np.abs(x) if self._mirrored else x) / self._grid
        x = np.clip(np.floor(x) + 0.5, min(start_x.min(), end_x.min()) + 0.5, max(start_x.max(), end_x.max()) - 0.5)

        left_to_right = np.argsort(x)
        firsts = np.searchsorted(x[left_to_right], np.minimum(start_x, end_x))
        lasts = np.searchsorted(x[left_to_right], np.maximum(start_x, end_x))
        stress, growth = np.zeros(len(x)), replace(self._layers, unit_weights=0 * self._layers.unit_weights)
        for piece in np.flatnonzero(lasts > firsts):
            under, run = left_to_right[firsts[piece] : lasts[piece]], end_x[piece] - start_x[piece]
            level = start_z[piece] + (end_z[piece] - start_z[piece]) * (x[under] - start_x[piece]) / run
            of_weight, of_growth = np.sign(run) * self._steps[piece]
            stress[under] += of_weight * np.maximum(level - z[under], 0)
            if of_growth:
                stress[under] += of_growth * (growth.stress(-z[under]) - growth.stress(-np.maximum(level, z[under])))
        return np.maximum(stress, 0)
