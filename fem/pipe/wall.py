"""The pipe's wall in a finite-element space: its points by angle, its rigid motions, and the loads on it."""

from dataclasses import dataclass

import numpy as np

from mudline.fem.core.elements import shape_functions
from mudline.fem.core.space import Space
from mudline.fem.pipe.parts import Load, Motion
from mudline.meshes.cells import is_mirrored
from mudline.model.arrays import Array
from mudline.model.pipe.pipe import BuriedPipe

POLES = np.array([90.0, 270.0])  # the crown and the invert, in degrees from the down-wave side
_ON_EDGE = 1e-7  # radians
_PIECES = 64  # into which an edge is cut to find an angle on it


@dataclass(frozen=True, kw_only=True)
class WallPoints:
    position: Array  # [(x, z), point]
    dofs: Array  # [point, function]; on a half mesh, a point on the left has those of its mirror image
    shapes: Array  # [point, function]
    exposed: Array  # flags those in the water, whose shapes are zero

    def values(self, coefficients: Array) -> Array:
        values: Array = np.sum(coefficients[self.dofs] * self.shapes, axis=-1)
        return values


class Wall:
    def __init__(self, space: Space, pipe: BuriedPipe) -> None:
        self._space, self._centre, self._radius = space, pipe.centre, pipe.radius
        self._mirrored = is_mirrored(space.mesh)
        self.trace, self._nodes = space.trace("pipe"), space.nodal_trace("pipe")
        self.poles = self.at(POLES)

    def at(self, angle: Array) -> WallPoints:
        """Return the points at angles [deg] from the down-wave side."""
        direction = np.exp(1j * np.radians(angle))
        mirrored = self._mirrored & (direction.real < 0)
        edge, along = self._find(np.where(mirrored, -direction.conj(), direction))
        exposed = np.isnan(along)
        shapes = shape_functions(np.nan_to_num(along), self._space.order)[0].T * ~exposed[:, None]
        edge_shapes = self._nodes.position @ np.linalg.inv(self._nodes.values)  # [(x, z), edge, function]
        x, z = np.sum(edge_shapes[:, edge] * shapes, axis=-1)
        on_circle = [self._radius * direction.real, self._centre + self._radius * direction.imag]
        position = np.where(exposed, on_circle, [np.where(mirrored, -x, x), z])
        return WallPoints(position=position, dofs=self._nodes.dofs[edge], shapes=shapes, exposed=exposed)

    def weights(self, load: Load) -> Array:
        """Return the weights of the pressure's coefficients, whose weighted sum is this load."""
        if load in (Load.UPLIFT, Load.HORIZONTAL_FORCE):
            normal_x, normal_z = self.trace.normal  # out of the soil, which is the way that its pressure pushes
            halves = 2 if self._mirrored else 1
            return halves * self.trace.integrals(normal_z if load == Load.UPLIFT else normal_x)
        pole = 0 if load == Load.CROWN_PRESSURE else 1
        weights = np.zeros(self._space.size)
        weights[self.poles.dofs[pole]] = self.poles.shapes[pole]
        return weights

    def displacement(self, motion: Motion) -> Array:
        """Return the wall's displacement [(x, z), function], for a unit of the motion."""
        x, z = self._nodes.position
        none, unit = np.zeros_like(x), np.ones_like(x)
        components = {"heave": (none, unit), "sway": (unit, none), "roll": (self._centre - z, x)}[motion]
        return np.array([self._nodes.interpolant(each) for each in components])

    def _find(self, direction: Array) -> tuple[Array, Array]:
        """Give the edge that lies in each complex direction from the centre, and the fraction along it, or else NaN."""
        cuts = np.linspace(0, 1, _PIECES + 1)
        x, z = self._space.trace_at(("pipe",), cuts, weights=np.zeros_like(cuts)).position
        miss = np.angle((x + 1j * (z - self._centre)) / direction[:, None, None])  # [direction, edge, cut]
        at_start = miss[..., :-1].reshape(len(direction), -1)
        at_end = miss[..., 1:].reshape(len(direction), -1)

        # This is zero for a piece that spans the direction. So it is on the far side, where the angle jumps by 2π.
        distance = np.abs(at_start) + np.abs(at_end) - np.abs(at_end - at_start)
        on_far_side = np.abs(at_start) > np.pi / 2
        distance = np.where(on_far_side, np.inf, distance)
        piece = distance.argmin(axis=1)

        each = np.arange(len(direction))
        share = at_start[each, piece] / (at_start[each, piece] - at_end[each, piece])
        edge, piece_of_edge = np.divmod(piece, _PIECES)
        return edge, np.where(distance[each, piece] < _ON_EDGE, (piece_of_edge + share) / _PIECES, np.nan)
