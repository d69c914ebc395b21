"""The field round a rigid, impermeable pipe, with its loads and any gauges' pressures."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mudline.fem.core.estimate import RightHandSide, load_on_motions
from mudline.fem.core.space import Space
from mudline.fem.pipe.parts import EVEN, GAUGES, ODD, WHOLE, Load, Motion, Part
from mudline.fem.pipe.right_hand_sides import IncidentPart
from mudline.fem.pipe.section_solver import Method, SectionSolution, SectionSolver
from mudline.fem.pipe.wall import Wall, WallPoints
from mudline.model.arrays import Array
from mudline.model.bed.state import LevelField
from mudline.model.pipe.pipe import BuriedPipe


@dataclass(frozen=True, eq=False)
class PipeSolver(SectionSolver):
    """A solver that reads each `Load`, then each gauge's pressure over exp(ikx), which is smooth in the frequency.

    Under a `standing` wave all but the horizontal force are those of the even part.
    """

    pipe: BuriedPipe

    @cached_property
    def wall(self) -> Wall:
        return Wall(self.space, self.pipe)

    @property
    def parts(self) -> tuple[Part, ...]:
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
