"""The field round a rigid, impermeable pipe, with its loads and any gauges' pressures."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mudline.fem.core.elements import shape_functions
from mudline.fem.core.estimate import RightHandSide, load_on_motions
from mudline.fem.core.space import Space
from mudline.fem.pipe.parts import EVEN, GAUGES, ODD, WHOLE, Load, Motion, Part
from mudline.fem.pipe.right_hand_sides import IncidentPart
from mudline.fem.pipe.section_solver import Method, SectionSolution, SectionSolver
from mudline.meshes.cells import is_mirrored
from mudline.model.arrays import Array
from mudline.model.bed.state import LevelField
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


@dataclass(frozen=True, eq=False)
class PipeSolver(SectionSolver):
    """A solver that reads each `Load`, then each gauge's pressure over exp(ikx), which is smooth in the frequency.

    Under a `standing` wave all but the horizontal force are those of the even part.
    """

    pipe: BuriedPipe
    even_only: bool = False  # which has the whole uplift, and no horizontal force

    @cached_property
    def wall(self) -> Wall:
        return Wall(self.space, self.pipe)

    @property
    def parts(self) -> tuple[Part, ...]:
        if self.even_only:
            return (EVEN,)
        return (EVEN, ODD) if self.section.is_mirrored or self.standing else (WHOLE,)

    def steady_loads(self, space: Space) -> list[Array]:
        wall = Wall(space, self.pipe)
        return [wall.weights(load) for load in (Load.UPLIFT, Load.CROWN_PRESSURE, Load.INVERT_PRESSURE)]

    def known_on_wall(self, level: LevelField, incoming: IncidentPart, points: WallPoints) -> Array:
        """Return the pressure on the wall that is not in the unknowns. Where the wall is exposed it is the water's."""
        (x, z), travelling = points.position, incoming.travelling
        pressure = self.known_pressure(level, travelling, x, z)
        if self.water and incoming.water and points.exposed.any():
            wet = self.water.on_outline(np.abs(x) if self.section.is_mirrored else x, z)
            sign = np.where(self.section.is_mirrored & (x < 0), travelling.part.parity, 1)
            pressure = np.where(points.exposed, sign * incoming.water.pressure(wet), pressure)
        return pressure

    @property
    def _size(self) -> float:
        return self.pipe.radius

    def _solve(self, level: LevelField, method: Method) -> SectionSolution:
        solution = super()._solve(level, method)
        solution.values[GAUGES] *= np.exp(-1j * level.wavenumber * self.gauges[0])
        return solution

    def _weights(self, part: Part) -> dict[int, Array]:
        weights: dict[int, Array] = {load: self.wall.weights(load) for load in part.loads}
        return weights | (self._gauge_weights(part, len(Load)) if self.gauges.size and self.shows(part) else {})

    def _known_readings(self, level: LevelField, incoming: IncidentPart) -> Array:
        part, wall = incoming.travelling.part, self.wall
        pressure = self.known_pressure(level, incoming.travelling, *wall.trace.position)
        force = np.sum(pressure * wall.trace.weight * wall.trace.normal, axis=(1, 2)) + self._force_of_water(incoming)
        horizontal_force, uplift = force * (2 if self.section.is_mirrored else 1)
        loads = np.array([uplift, horizontal_force, *self.known_on_wall(level, incoming, wall.poles)])
        at_gauges = self.known_pressure(level, incoming.travelling, *self.gauges) if self.gauges.size else np.zeros(0)
        return np.concatenate([loads * np.isin(list(Load), part.loads), at_gauges * self.shows(part)])

    def _force_of_water(self, incoming: IncidentPart) -> Array:
        if not (self.water and incoming.water):
            return np.zeros(2)
        return np.asarray(self.water.push_on("pipe", incoming.water)[1].sum(axis=(1, 2)))

    def _free_motions(self, part: Part) -> tuple[Motion, ...]:
        return (
            (part if self.section.is_mirrored else WHOLE).motions if self.ground.bed.deforms and self.pipe.free else ()
        )

    def _motions(self, part: Part) -> list[Array]:
        """Return the rigid motions of a free pipe, to which alone its wall is constrained."""
        no_pressure = np.zeros(self.space.size)
        return [np.vstack([self.wall.displacement(motion), no_pressure]) for motion in self._free_motions(part)]

    def _with_other_loads(self, right_hand_side: RightHandSide, incoming: IncidentPart) -> RightHandSide:
        """Add the water's force on a free pipe's exposed part, which passes through its centre and loads the soil."""
        part = incoming.travelling.part
        if not (incoming.water and self._free_motions(part)):
            return right_hand_side
        forces = dict(zip(("sway", "heave", "roll"), (*self._force_of_water(incoming), 0), strict=True))
        pushed = load_on_motions(self._motions(part), [forces[motion] for motion in self._free_motions(part)])
        return replace(right_hand_side, load=right_hand_side.load + pushed)
