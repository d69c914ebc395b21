"""A body is a boundary with a list of motions: none if it is fixed, three if it is rigid, and more if it is a ring."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from mudline.fem.core.space import Space, Trace
from mudline.meshes.cells import is_mirrored
from mudline.meshes.unit_square import SIDE_DIRECTION, points_on_sides
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.pipe.pipe import BuriedPipe

# What can be read of a body. A moment or a rotation is positive where it tips the body down-wave.
LOADS, MOTIONS = ("uplift", "horizontal_force", "moment"), ("heave", "sway", "rotation")
POLE_PRESSURES, POLES = ("crown_pressure", "invert_pressure"), np.array([90.0, 270.0])  # degrees from down-wave
OF_A_BODY = len(LOADS) + len(MOTIONS)
HIGHEST_MODE = 8
_ODD = ("horizontal_force", "moment", "sway", "rotation")  # which a mirror reverses
_ROUND = np.linspace(0, 2 * np.pi, 4 * HIGHEST_MODE, endpoint=False)  # exact for a product of two modes
_ON_EDGE = 1e-7  # radians
_PIECES = 64  # into which an edge is cut to find an angle on it


class Load(IntEnum):
    """What is read of a pipe, by its place in every array of readings. Any gauges follow."""

    UPLIFT = 0
    HORIZONTAL_FORCE = 1
    CROWN_PRESSURE = 2
    INVERT_PRESSURE = 3


FORCES, GAUGES = slice(Load.UPLIFT, Load.HORIZONTAL_FORCE + 1), slice(len(Load), None)


@dataclass(frozen=True, kw_only=True)
class Ring:
    outer_radius: float
    thickness: float
    youngs_modulus: float
    poisson_ratio: float

    @cached_property
    def waves(self) -> Array:
        """The number of waves round the ring in each mode. Those of w come first, and then those of v."""
        return np.tile(np.arange(1, 2 * HIGHEST_MODE + 2) // 2, 2)

    @cached_property
    def stiffness(self) -> Array:
        strain, curvature = self._strains(_ROUND)
        energy = self.thickness * strain @ strain.T + self.thickness**3 / 12 * curvature @ curvature.T
        return np.asarray(self._modulus * energy * 2 * np.pi * self._radius / len(_ROUND))

    def displacements(self, angle: Array) -> Array:
        """Return each mode's displacement of the outer face, as [mode, (x, z), ...]."""
        (w, v), (slope, _) = self._shapes(angle, 0), self._shapes(angle, 1)
        moved = (w + 1j * (v + self.thickness / 2 * (v - slope) / self._radius)) * np.exp(1j * angle)
        return np.stack([moved.real, moved.imag], axis=1)

    def hoop_stresses(self, angle: Array) -> Array:
        """Return each mode's stress on the outer and then the inner face, as [face, angle, mode]."""
        strain, curvature = self._strains(angle)
        return np.array([self._modulus * (strain + side * self.thickness / 2 * curvature).T for side in (1, -1)])

    @property
    def _radius(self) -> float:
        return self.outer_radius - self.thickness / 2

    @property
    def _modulus(self) -> float:
        return self.youngs_modulus / (1 - self.poisson_ratio**2)

    def _strains(self, angle: Array) -> tuple[Array, Array]:
        (w, _), (_, v_slope), (w_bend, _) = (self._shapes(angle, derivative) for derivative in range(3))
        return (v_slope + w) / self._radius, (v_slope - w_bend) / self._radius**2

    def _shapes(self, angle: Array, derivative: int) -> tuple[Array, Array]:
        """Return this derivative of w and of v, each as [mode, ...]. The modes are 1, cos θ, sin θ, cos 2θ, …"""
        terms = np.arange(2 * HIGHEST_MODE + 1).reshape(-1, *[1] * angle.ndim)
        waves, is_sine = (terms + 1) // 2, (terms > 0) & (terms % 2 == 0)
        values = waves**derivative * np.cos(waves * angle + (derivative - is_sine) * np.pi / 2)
        return np.concatenate([values, 0 * values]), np.concatenate([0 * values, values])


@dataclass(frozen=True, kw_only=True)
class Solid:
    """A body, as the solver needs it."""

    wall: str  # the name of its boundary
    centroid: complex
    half_width: float
    is_free: bool
    ring: Ring | None = None
    readings: tuple[str, ...] = (*LOADS, *MOTIONS)
    is_symmetric: bool = False  # about x = 0, so that each reading comes from only one part of the field

    @classmethod
    def of_pipe(cls, pipe: BuriedPipe) -> Self:
        return cls(
            wall="pipe",
            centroid=1j * pipe.centre,
            half_width=pipe.radius,
            is_free=pipe.free,
            readings=tuple(load.name.lower() for load in Load),
            is_symmetric=True,
        )

    def feels(self, name: str, parity: int) -> bool:
        """Say whether a part of the field with this parity adds to a load, a motion or a pressure."""
        return not (self.is_symmetric and parity) or (name in _ODD) == (parity < 0)

    def rigid_motions(self, position: Array) -> Array:
        """Return the displacements [motion, (x, z), ...] of a unit of each of the `MOTIONS`."""
        x, z = position[0] - self.centroid.real, position[1] - self.centroid.imag
        return np.array([[0 * x, 1 + 0 * x], [1 + 0 * x, 0 * x], [z, -x]])

    def loads(self, points: Trace, forces: Array) -> Array:
        """Sum forces [(x, z), edge, point] on the wall into the `LOADS`."""
        return np.asarray(np.einsum("mxep,xep->m", self.rigid_motions(points.position), forces))


class WallPoints(NamedTuple):
    points: SamplePoints
    normal: Array  # as x + iz, of either sign
    is_off: Array  # flags the angles at which this mesh has no wall. Their points are the nearest that it has


class Wall:
    """A body's boundary in one space, which is the soil's or the water's."""

    def __init__(self, space: Space, solid: Solid) -> None:
        self.solid, self.trace, self._space = solid, space.trace(solid.wall), space
        self.halves = 2 if is_mirrored(space.mesh) else 1

    @cached_property
    def poles(self) -> WallPoints:
        return self.at(POLES)

    def at(self, angle: Array) -> WallPoints:
        """Return the points at angles [deg] about the centroid, from the down-wave side."""
        direction = np.exp(1j * np.radians(angle))
        mirrored = (direction.real < 0) & (self.halves == 2)
        edge, along, is_off = self._find(np.where(mirrored, -direction.conj(), direction))
        return self.on_edges(edge, along, mirrored)._replace(is_off=is_off)

    def on_edges(self, edge: Array, along: Array, mirrored: Array) -> WallPoints:
        """Return the points at a fraction `along` each of these edges, or their images."""
        mesh, each = self._space.mesh, np.arange(len(edge))
        side, cell = (of_edges[edge] for of_edges in np.nonzero(mesh.boundary == self.solid.wall))
        local, sign = points_on_sides(along)[:, side, each], np.where(mirrored, -1, 1)
        (x, z), jacobian = (part[..., 0] for part in mesh.map(local[..., None], cell))
        tangent_x, tangent_z = jacobian[:, SIDE_DIRECTION[side], each]
        normal = (sign * tangent_z - 1j * tangent_x) / np.hypot(tangent_x, tangent_z)
        points = SamplePoints(x=sign * x, z=z, region=mesh.region[cell], cell=cell, local=local, mirrored=mirrored)
        return WallPoints(points, normal, np.zeros(len(edge), bool))

    def weights(self, name: str) -> Array:
        """Return the weights of the pressure's coefficients in a reading, or for a motion those of every field."""
        trace = self.trace
        if name in POLE_PRESSURES:
            pole = POLE_PRESSURES.index(name)
            return np.asarray(self._space.weights_at(self.poles.points).toarray()[pole] * ~self.poles.is_off[pole])
        if name in MOTIONS:
            return self._as_fields([trace.integrals(way) for way in self.measures[MOTIONS.index(name)]])
        # The normal is out of the soil, which is the way that its pressure pushes.
        push = np.sum(self.solid.rigid_motions(trace.position)[LOADS.index(name)] * trace.normal, axis=0)
        return self.halves * trace.integrals(push)

    @cached_property
    def measures(self) -> Array:
        """What to weigh the wall's displacement by, as [motion, (x, z), edge, point], for its mean motions."""
        rigid = self.solid.rigid_motions(self.trace.position)
        overlaps = np.einsum("mxep,nxep->mn", rigid * self.trace.weight, rigid)
        return np.asarray(np.tensordot(np.linalg.inv(overlaps), rigid, 1))

    @cached_property
    def motions(self) -> list[Array]:
        """The shapes [field, function] to which alone a free body's wall is constrained."""
        nodes, ring = self._space.nodal_trace(self.solid.wall), self.solid.ring
        x, z = nodes.position
        if ring:
            shapes = ring.displacements(np.angle(x + 1j * z - self.solid.centroid))
        else:
            shapes = self.solid.rigid_motions(nodes.position)
        return [self._as_fields([nodes.interpolant(way) for way in shape]) for shape in shapes]

    def motions_in(self, parity: int) -> list[int]:
        """List those of the `motions` that a part of the field has. On a whole mesh that is all."""
        if self.halves == 1:
            return list(range(len(self.motions)))
        return [number for number, name in enumerate(MOTIONS) if self.solid.feels(name, parity)]

    def _as_fields(self, displacement: list[Array]) -> Array:
        return np.vstack([*displacement, np.zeros(self._space.size)])

    def _find(self, direction: Array) -> tuple[Array, Array, Array]:
        """Give the edge in each complex direction from the centroid, the fraction along it, and flags of misses."""
        cuts = np.linspace(0, 1, _PIECES + 1)
        x, z = self._space.trace_at((self.solid.wall,), cuts, weights=np.zeros_like(cuts)).position
        miss = np.angle((x + 1j * z - self.solid.centroid) / direction[:, None, None])  # [direction, edge, cut]
        at_start = miss[..., :-1].reshape(len(direction), -1)
        at_end = miss[..., 1:].reshape(len(direction), -1)

        # This is zero for a piece that spans the direction. So it is on the far side, where the angle jumps by 2π.
        distance = np.abs(at_start) + np.abs(at_end) - np.abs(at_end - at_start)
        distance = np.where(np.abs(at_start) > np.pi / 2, np.inf, distance)
        piece, each = distance.argmin(axis=1), np.arange(len(direction))

        share = at_start[each, piece] / (at_start[each, piece] - at_end[each, piece])
        edge, piece_of_edge = np.divmod(piece, _PIECES)
        return edge, (piece_of_edge + np.clip(share, 0, 1)) / _PIECES, distance[each, piece] >= _ON_EDGE
