"""The field round a rigid, impermeable pipe.

Under a level bed the unknown is the scattered field: the total less the exact undisturbed one. It is driven by the
wall, and by any soil that differs from the layers. Under any other bed the unknown is the total field.
"""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.fem.core.cell_matrices import cell_matrices, plane_strain
from mudline.fem.core.estimate import EstimatingSolver, Problem
from mudline.fem.core.sections import DrawnSection, Section
from mudline.fem.core.space import Space
from mudline.fem.core.unknowns import Unknowns, field_orders
from mudline.fem.pipe.drives import ScatteringDrive, TotalDrive
from mudline.fem.pipe.parts import EVEN, ODD, WHOLE, Load, Part
from mudline.fem.pipe.wall import Wall
from mudline.model.arrays import Array
from mudline.model.bed.ground import Ground
from mudline.model.bed.state import DISPLACEMENTS, PRESSURE
from mudline.model.pipe.pipe import BuriedPipe


@dataclass(frozen=True, kw_only=True)
class PipeSolution:
    """The response to a bed pressure of one pascal."""

    undisturbed: UndisturbedField
    parts: dict[Part, Array]  # of the unknown field, each [field, function]
    values: Array  # of each `Load`
    errors: Array  # [load, cause], as in `Answer`


class PipeSolver:
    """Holds what all frequencies share on one mesh."""

    def __init__(self, ground: Ground, pipe: BuriedPipe, section: Section | DrawnSection) -> None:
        self.ground, self.pipe, self.section, self.mesh = ground, pipe, section, section.mesh
        self.halved = isinstance(section, Section)
        self.space = Space(self.mesh, section.order)
        self.wall = Wall(self.space, pipe.centre, self.halved)
        self._parts = (EVEN, ODD) if self.halved else (WHOLE,)

        orders = field_orders(ground.regions, section.order, section.skins, pipe.radius)
        self.unknowns = Unknowns(self.space.dofs, self.space.element, orders)
        outermost = self.space.touching("sides") & self.halved  # a user's domain is taken as drawn
        self._solver = EstimatingSolver(self.unknowns, self.mesh.strips, outermost)
        self._matrices = cell_matrices(plane_strain(self.space.basis), ground.regions, self.mesh.region)
        self._drive = (
            ScatteringDrive(ground, self.space, self._parts) if ground.level else TotalDrive(ground, self.space)
        )
        self._solutions: dict[tuple[float, float], PipeSolution] = {}

    def refined(self, excess: Array) -> "PipeSolver | None":
        section = self.section.refined(excess)
        return PipeSolver(self.ground, self.pipe, section) if section else None

    def solve(self, wavenumber: float, frequency: float) -> PipeSolution:
        harmonic = (wavenumber, frequency)
        if harmonic not in self._solutions:
            self._solutions[harmonic] = self._solve(UndisturbedField(self.ground.bed, wavenumber, frequency))
        return self._solutions[harmonic]

    def known_pressure(self, field: UndisturbedField, x: Array | float, z: Array) -> Array:
        """The part of the pressure that is not in the unknowns."""
        if not self.ground.level:
            return np.zeros(z.shape, complex)
        return field.pressure(x, np.minimum(z, 0))  # rounding may lift a crown that touches the bed

    def _solve(self, field: UndisturbedField) -> PipeSolution:
        problems = [
            Problem(
                load=drive.load,
                values=drive.values,
                held=self._held(part),
                motions=self._motions(part),
                goals=[self._goal(load) for load in part.loads],
            )
            for part, drive in zip(self._parts, self._drive.of(field), strict=True)
        ]
        answers = self._solver.solve(self._matrices.at(field.frequency), problems)

        values = self._known_loads(field)
        errors = np.zeros((len(Load), answers[0].errors.shape[1]))
        for part, answer in zip(self._parts, answers, strict=True):
            values[list(part.loads)] += answer.goals
            errors[list(part.loads)] = answer.errors
        parts = {part: answer.solution for part, answer in zip(self._parts, answers, strict=True)}
        return PipeSolution(undisturbed=field, parts=parts, values=values, errors=errors)

    def _held(self, part: Part) -> Array:
        space, deforms = self.space, self.ground.bed.deforms
        held = self.unknowns.zeros(bool)
        held[:] = space.void | space.on("sides")
        held[PRESSURE] |= space.on("seabed")
        held[DISPLACEMENTS] |= space.on("pipe", "base")
        for field in part.zero_on_axis:
            if deforms or field == PRESSURE:
                held[field] |= space.on("axis")
        return held

    def _motions(self, part: Part) -> list[Array]:
        """A free pipe's wall is held only to its rigid motions."""
        if not (self.ground.bed.deforms and self.pipe.free):
            return []
        no_pressure = np.zeros(self.space.size)
        return [np.vstack([self.wall.displacement(motion), no_pressure]) for motion in part.motions]

    def _goal(self, load: Load) -> Array:
        goal = self.unknowns.zeros(float)
        goal[PRESSURE] = self.wall.weights(load)
        return goal

    def _known_loads(self, field: UndisturbedField) -> Array:
        _, levels = self.wall.trace.position
        uplift, horizontal_force = self.wall.forces_of_wave(self.known_pressure(field, 0, levels), field.wavenumber)
        crown, invert = self.known_pressure(field, *self.wall.poles.position)
        return np.array([uplift, horizontal_force, crown, invert])
