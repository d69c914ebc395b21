"""One harmonic in the soil of a section, and in the water over it if the bed is not level.

The unknown is the total field less the level bed's exact one. On a user's mesh under an uneven bed it is the total.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import zip_longest
from typing import Self

import numpy as np

from mudline.fem.bed.column import level_field
from mudline.fem.core.cell_matrices import CellMatrices, cell_matrices, plane_strain
from mudline.fem.core.equations import Equations, LowMemoryEquations, StoredEquations
from mudline.fem.core.estimate import Answer, EstimatingSolver, Problem, RightHandSide
from mudline.fem.core.sections import Section
from mudline.fem.core.space import Space
from mudline.fem.core.unknowns import Unknowns, field_orders
from mudline.fem.pipe.parts import ODD, Part, TravellingWaves
from mudline.fem.pipe.right_hand_sides import IncidentPart, ScatteredFieldLoads, TotalFieldLoads, UnevenBedLoads
from mudline.fem.pipe.water import WaterSolver
from mudline.meshes.cells import Cells
from mudline.meshes.views.sample_points import SamplePoints, points_at
from mudline.model.arrays import Array
from mudline.model.bed.ground import Ground
from mudline.model.bed.state import DISPLACEMENTS, PRESSURE, LevelField

Method = Callable[[Equations, float, Sequence[Problem]], list[Answer]]  # of an `EstimatingSolver`

_MOST_ENTRIES_KEPT = 15e6  # of the cells' matrices
# In sizes of a body. A drawn wall is only near the circle that the user has in mind.
_OFF_OWN_MESH, _OFF_DRAWN_MESH = 1e-6, 2e-3
_WATER_SHARE = 0.15  # of the error allowed


@dataclass(frozen=True, kw_only=True)
class SolvedPart:
    incoming: IncidentPart
    coefficients: Array  # of the unknown field, [field, function]
    rough: Array  # the same an order lower on a smaller domain, or NaN if the errors were not solved
    at_rest: Array | None = None  # those on walls that have not moved, if any is elastic


@dataclass(frozen=True, kw_only=True)
class SectionSolution:
    """The response to a bed pressure of one pascal."""

    undisturbed: LevelField
    parts: dict[Part, SolvedPart]
    values: Array  # of each reading
    errors: Array  # [reading, cause]: as in `Answer`, and then any water's


@dataclass(frozen=True, eq=False)
class SectionSolver(ABC):
    """A solver that holds what all frequencies share on one mesh. A subclass says what is read from the solution."""

    ground: Ground
    section: Section
    water: WaterSolver | None = field(default=None, kw_only=True)
    gauges: Array = field(default_factory=lambda: np.zeros((2, 0)), kw_only=True)  # [(x, z), gauge]
    standing: bool = field(default=False, kw_only=True)

    @property
    def mesh(self) -> Cells:
        return self.section.mesh

    @property
    def slack(self) -> float:
        """How far off the mesh a point may be."""
        return self._size * (_OFF_DRAWN_MESH if self.section.is_drawn else _OFF_OWN_MESH)

    @property
    def subtracts_level_bed(self) -> bool:
        return not self.section.is_drawn or self.water is None

    @cached_property
    def space(self) -> Space:
        return Space(self.mesh, self.section.order)

    @cached_property
    def unknowns(self) -> Unknowns:
        orders = field_orders(
            self.ground.regions, self.section.order, self.section.boundary_layer_thicknesses, self._size
        )
        return Unknowns(self.space.dofs, self.space.element, orders)

    @property
    def unknown_count(self) -> int:
        return self.unknowns.count + (self.water.unknowns.count if self.water else 0)

    def refined(self, excess: Array) -> Self | None:
        if self.section.halvings is not None:
            return None
        water, section = None, None
        if self.water:
            water = self.water.refined() if excess[:, -1].max() > _WATER_SHARE else None
            excess = excess[:, :-1] / (1 - _WATER_SHARE)
        if excess.sum(axis=1).max() > 1:
            section = self.section.refined(excess)
        return replace(self, section=section or self.section, water=water or self.water) if section or water else None

    def solve(
        self, wavenumber: float, frequency: float, with_errors: bool = False, is_weak: bool = False
    ) -> SectionSolution:
        """Solve one harmonic, an order lower if it `is_weak`. Unless they are asked for, its errors may be NaN."""
        harmonic = (wavenumber, frequency)
        if harmonic not in self._solutions or (with_errors and np.isnan(self._solutions[harmonic].errors).any()):
            level = level_field(self.ground.bed, wavenumber, frequency)
            method = self._solver.solve if with_errors else partial(self._solver.solve_without_errors, coarse=is_weak)
            self._solutions[harmonic] = self._solve(level, method)
        return self._solutions[harmonic]

    def solve_roughly(self, wavenumber: float, frequency: float) -> SectionSolution:
        """Return the field of one harmonic an order lower, on a smaller domain. Its readings are not to be used."""
        fine = self.solve(wavenumber, frequency)
        if any(np.isnan(solved.rough.flat[0]) for solved in fine.parts.values()):
            return self._solve(fine.undisturbed, partial(self._solver.solve_without_errors, coarse=True))
        parts = {part: replace(solved, coefficients=solved.rough) for part, solved in fine.parts.items()}
        return replace(fine, parts=parts, values=np.nan * fine.values)

    def shows(self, part: Part) -> bool:
        """Say whether the part is in the field that is shown."""
        return not (self.standing and part is ODD)

    def known_pressure(self, level: LevelField, travelling: TravellingWaves, x: Array, z: Array) -> Array:
        """Return the part of the pressure that is not in the unknowns."""
        if not self.subtracts_level_bed:
            return np.zeros(z.shape, complex)
        on_axis = level.pressure_on_axis(np.minimum(z, 0))  # rounding may lift a crown that touches the bed
        return np.asarray(on_axis * travelling.factors(x)[0])

    def steady_loads(self, space: Space) -> list[Array]:
        """Return the weights of a pressure's coefficients in another space, for the loads that a build-up reads."""
        return []

    @property
    @abstractmethod
    def parts(self) -> tuple[Part, ...]: ...

    @property
    @abstractmethod
    def _size(self) -> float:
        """The size of what disturbs the field."""

    @abstractmethod
    def _weights(self, part: Part) -> dict[int, Array]:
        """Return the weights of the pressure's coefficients, or of each field's, by the readings that the part has."""

    @abstractmethod
    def _known_readings(self, level: LevelField, incoming: IncidentPart) -> Array:
        """Return what the part adds to every reading from outside the unknowns."""

    def _motions(self, part: Part) -> list[Array]:
        return []

    @property
    def _motion_stiffness(self) -> Array | float:
        return 0.0

    def _gauge_weights(self, part: Part, first: int) -> dict[int, Array]:
        """Return the gauges' weights, as the readings from the `first` on."""
        points = self._gauge_points
        shapes, _ = self.space.element.tabulate(points.local)
        weights = np.zeros((len(points.cell), self.space.size))
        signed = shapes.T * np.where(points.mirrored, part.parity, 1)[:, None]
        np.add.at(weights, (np.arange(len(weights))[:, None], self.space.dofs[points.cell]), signed)
        return dict(enumerate(weights, first))

    @cached_property
    def _gauge_points(self) -> SamplePoints:
        x, z = self.gauges
        return points_at(self.mesh, x, z, self.slack, name="output.points: the point")

    def _with_other_loads(self, right_hand_side: RightHandSide, incoming: IncidentPart) -> RightHandSide:
        return right_hand_side

    @cached_property
    def _solutions(self) -> dict[tuple[float, float], SectionSolution]:
        return {}

    @cached_property
    def _equations(self) -> Equations:
        if self.mesh.cell_count * self.unknowns.dofs.shape[1] ** 2 > _MOST_ENTRIES_KEPT:
            return LowMemoryEquations(self.unknowns, self._matrices_of)
        return StoredEquations(self.unknowns, self._matrices_of(slice(None)))

    def _matrices_of(self, cells: slice) -> CellMatrices:
        return cell_matrices(plane_strain(self.space, cells), self.ground.regions, self.mesh.region[cells])

    @cached_property
    def _solver(self) -> EstimatingSolver:
        # A user's domain is taken as drawn, and a total field does not vanish at the sides.
        outermost = self.space.touching("sides") & (self.section.builder is not None and self.subtracts_level_bed)
        return EstimatingSolver(self.unknowns, self.mesh.strips, outermost)

    @cached_property
    def _loads(self) -> ScatteredFieldLoads | UnevenBedLoads | TotalFieldLoads:
        if self.water is None:
            return ScatteredFieldLoads(
                self.ground, self.space, self.section.is_drawn, bool(np.any(self._motion_stiffness))
            )
        return (TotalFieldLoads if self.section.is_drawn else UnevenBedLoads)(self.ground, self.space, self.water)

    def _solve(self, level: LevelField, method: Method) -> SectionSolution:
        waves, rough_waves = self._incoming(level.wavenumber)
        right_hand_side_of, weights = self._loads.under(level), [self._weights(part) for part in self.parts]

        def problem(wave: IncidentPart, rough: IncidentPart | None, readings: dict[int, Array]) -> Problem:
            constrained, goals = (
                self._constrained(wave.travelling.part),
                np.array([self.unknowns.zeros(float)] * len(readings)),
            )
            for goal, of_fields in zip(goals, map(np.atleast_2d, readings.values()), strict=True):
                goal[-len(of_fields) :] = of_fields

            def right_hand_side(incoming: IncidentPart) -> RightHandSide:
                found = self._with_other_loads(right_hand_side_of(incoming), incoming)
                return RightHandSide(load=found.load, values=found.values * constrained)

            alternative, motions = right_hand_side(rough) if rough else None, self._motions(wave.travelling.part)
            return Problem(
                right_hand_side=right_hand_side(wave),
                constrained=constrained,
                goals=list(goals),
                motions=motions,
                motion_stiffness=self._motion_stiffness,
                alternative=alternative,
            )

        problems = [problem(*each) for each in zip_longest(waves, rough_waves, weights)]
        answers = method(self._equations, level.frequency, problems)

        values = sum(self._known_readings(level, wave) for wave in waves) + np.zeros(1, complex)
        with_rough_water = sum(self._known_readings(level, wave) for wave in rough_waves) + 0 * values
        errors = np.zeros((len(values), answers[0].errors.shape[1]))
        parts = {}
        for wave, readings, posed, answer in zip(waves, weights, problems, answers, strict=True):
            values[list(readings)] += answer.goals
            with_rough_water[list(readings)] += answer.goals_of_alternative
            errors[list(readings)] += answer.errors
            parts[wave.travelling.part] = SolvedPart(
                incoming=wave,
                coefficients=answer.solution,
                rough=answer.rough,
                at_rest=posed.right_hand_side.values if np.any(posed.motion_stiffness) else None,
            )
        if self.water:
            errors = np.column_stack([errors, np.abs(values - with_rough_water)])
        return SectionSolution(undisturbed=level, parts=parts, values=values, errors=errors)

    def _incoming(self, wavenumber: float) -> tuple[list[IncidentPart], list[IncidentPart]]:
        """Return each part of the incident wave, and the same with the water solved an order lower."""
        if self.water is None:
            return [IncidentPart(TravellingWaves(part, wavenumber)) for part in self.parts], []
        fine, rough = self.water.solve(wavenumber, self.parts)
        return [IncidentPart(wave.travelling, wave) for wave in fine], [
            IncidentPart(wave.travelling, wave) for wave in rough
        ]

    def _constrained(self, part: Part) -> Array:
        space, deforms = self.space, self.ground.bed.deforms
        constrained = self.unknowns.zeros(bool)
        constrained[:] = space.void | space.on("sides")
        constrained[PRESSURE] |= space.on("seabed")
        constrained[DISPLACEMENTS] |= space.on(*self.section.bodies, "base")
        for unknown in part.zero_on_axis:
            if deforms or unknown == PRESSURE:
                constrained[unknown] |= space.on("axis")
        return constrained
