"""The field round any impermeable bodies, with their loads and motions, and any gauges' pressures."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from mudline.fem.core.estimate import RightHandSide, load_on_motions
from mudline.fem.core.space import Space, Trace
from mudline.fem.pipe.parts import WHOLE, Part
from mudline.fem.pipe.right_hand_sides import IncidentPart
from mudline.fem.pipe.section_solver import Method, SectionSolution, SectionSolver
from mudline.model.arrays import Array
from mudline.model.bed.state import DISPLACEMENTS, LevelField

HIGHEST_MODE = 8
_ROUND = np.linspace(0, 2 * np.pi, 4 * HIGHEST_MODE, endpoint=False)  # exact for a product of two modes
# What is read of each body. A moment or a rotation is positive where it tips the body down-wave.
LOADS, MOTIONS = ("uplift", "horizontal_force", "moment"), ("heave", "sway", "rotation")
OF_A_BODY = len(LOADS) + len(MOTIONS)
_STANDING = replace(WHOLE, parity=1)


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

    def rigid_motions(self, position: Array) -> Array:
        """Return the displacements [motion, (x, z), ...] of a unit of each of the `MOTIONS`."""
        x, z = position[0] - self.centroid.real, position[1] - self.centroid.imag
        return np.array([[0 * x, 1 + 0 * x], [1 + 0 * x, 0 * x], [z, -x]])

    def loads(self, points: Trace, forces: Array) -> Array:
        """Sum forces [(x, z), edge, point] on the wall into the `LOADS`."""
        return np.asarray(np.einsum("mxep,xep->m", self.rigid_motions(points.position), forces))


@dataclass(frozen=True, eq=False)
class BodiesSolver(SectionSolver):
    """A solver that reads each body's `LOADS` and `MOTIONS`, and then each gauge's pressure.

    Each is over exp(ikx) at its own place, which leaves it smooth in the frequency.
    """

    solids: tuple[Solid, ...]

    @property
    def parts(self) -> tuple[Part, ...]:
        return (_STANDING if self.standing else WHOLE,)

    @property
    def places(self) -> Array:
        """The x of each reading."""
        return np.append(np.repeat([solid.centroid.real for solid in self.solids], OF_A_BODY), self.gauges[0])

    def steady_loads(self, space: Space) -> list[Array]:
        walls = [space.trace(solid.wall) for solid in self.solids]
        return [wall.integrals(wall.normal[1]) for wall in walls]

    def ring_amplitudes(self, solution: SectionSolution, solid: Solid) -> Array:
        """Find how much of each mode an elastic wall has, from coefficients that a lower order has too."""
        (solved,), functions = solution.parts.values(), np.unique(self.space.trace(solid.wall).dofs[:, :3])
        assert solved.at_rest is not None
        moved = (solved.coefficients - solved.at_rest)[DISPLACEMENTS, functions]
        modes = np.array([mode[DISPLACEMENTS, functions].ravel() for mode in self._motions_of[solid]])
        return np.asarray(np.linalg.lstsq(modes.T, moved.ravel())[0])

    @property
    def _size(self) -> float:
        return min((solid.half_width for solid in self.solids), default=1.0)

    def _solve(self, level: LevelField, method: Method) -> SectionSolution:
        solution = super()._solve(level, method)
        solution.values[:] *= np.exp(-1j * level.wavenumber * self.places)
        return solution

    def _weights(self, part: Part) -> dict[int, Array]:
        weights = self._gauge_weights(part, OF_A_BODY * len(self.solids)) if self.gauges.size else {}
        for number, solid in enumerate(self.solids):
            wall = self.space.trace(solid.wall)
            pushes = np.sum(solid.rigid_motions(wall.position) * wall.normal, axis=1)
            readings = [wall.integrals(push) for push in pushes]
            if solid in self._motions_of:
                readings += [self._as_fields([wall.integrals(way) for way in each]) for each in self._measures(solid)]
            weights |= dict(enumerate(readings, OF_A_BODY * number))
        return weights

    def _known_readings(self, level: LevelField, incoming: IncidentPart) -> Array:
        readings, travelling = np.zeros((len(self.solids), 2, len(LOADS)), complex), incoming.travelling
        for (loads, motions), solid in zip(readings, self.solids, strict=True):
            loads += self._loads_of_water(solid, incoming)
            if self.subtracts_level_bed:
                wall = self.space.trace(solid.wall)
                known = travelling.carried(level.at(0, np.minimum(wall.position[1], 0)), wall.position[0])
                loads += solid.loads(wall, known.pressure * wall.weight * wall.normal)
                if solid in self._motions_of:
                    motions += np.einsum("mxep,xep->m", self._measures(solid), known.displacement * wall.weight)
        at_gauges = self.known_pressure(level, travelling, *self.gauges) if self.gauges.size else np.zeros(0)
        return np.append(readings, at_gauges)

    def _loads_of_water(self, solid: Solid, incoming: IncidentPart) -> Array:
        if not (self.water and incoming.water):
            return np.zeros(len(LOADS))
        return solid.loads(*self.water.push_on(solid.wall, incoming.water))

    def _measures(self, solid: Solid) -> Array:
        """Return what to weigh the wall's displacement by, as [motion, (x, z), edge, point], for its mean motions."""
        wall = self.space.trace(solid.wall)
        rigid = solid.rigid_motions(wall.position)
        overlaps = np.einsum("mxep,nxep->mn", rigid * wall.weight, rigid)
        return np.asarray(np.tensordot(np.linalg.inv(overlaps), rigid, 1))

    def _as_fields(self, displacement: list[Array]) -> Array:
        return np.vstack([*displacement, np.zeros(self.space.size)])

    @cached_property
    def _motions_of(self) -> dict[Solid, list[Array]]:
        """The shapes to which alone the wall of each free body is constrained."""
        motions = {}
        for solid in (each for each in self.solids if each.is_free and self.ground.bed.deforms):
            nodes = self.space.nodal_trace(solid.wall)
            x, z = nodes.position
            if solid.ring:
                shapes = solid.ring.displacements(np.angle(x + 1j * z - solid.centroid))
            else:
                shapes = solid.rigid_motions(nodes.position)
            motions[solid] = [self._as_fields([nodes.interpolant(way) for way in shape]) for shape in shapes]
        return motions

    def _motions(self, part: Part) -> list[Array]:
        return [motion for motions in self._motions_of.values() for motion in motions]

    @cached_property
    def _motion_stiffness(self) -> Array | float:
        rigid = np.zeros((len(MOTIONS), len(MOTIONS)))
        blocks = [solid.ring.stiffness if solid.ring else rigid for solid in self._motions_of]
        return np.asarray(scipy.linalg.block_diag(*blocks)) if blocks else 0.0

    def _with_other_loads(self, right_hand_side: RightHandSide, incoming: IncidentPart) -> RightHandSide:
        """Add the water's force and moment on each free body, which the soil must carry."""
        load = right_hand_side.load
        for solid, motions in self._motions_of.items():
            if (of_water := self._loads_of_water(solid, incoming)).any():
                load = load + load_on_motions(motions, of_water.tolist())
        return replace(right_hand_side, load=load)
