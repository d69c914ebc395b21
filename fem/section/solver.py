"""One harmonic in the soil of a section, and in the water over it if the bed is not level.

The unknown is the total field less the level bed's exact one. On a whole mesh under an uneven bed it is the total.
"""

from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, partial
from itertools import zip_longest
from typing import Self

import numpy as np
import scipy

from mudline.fem.bed.column import level_field
from mudline.fem.core.equations import (
    CellMatrices,
    Equations,
    LowMemoryEquations,
    StoredEquations,
    cell_matrices,
    plane_strain,
)
from mudline.fem.core.estimate import EstimatingSolver, Problem, RightHandSide, load_on_motions
from mudline.fem.core.sections import Section
from mudline.fem.core.space import Space
from mudline.fem.core.unknowns import Unknowns, field_orders
from mudline.fem.section.bodies import LOADS, MOTIONS, POLE_PRESSURES, Solid, Wall
from mudline.fem.section.parts import EVEN, ODD, WHOLE, Part, TravellingWaves
from mudline.fem.section.right_hand_sides import (
    IncidentPart,
    RightHandSideOf,
    ScatteredFieldLoads,
    TotalFieldLoads,
    UnevenBedLoads,
)
from mudline.fem.section.water import WaterSolver
from mudline.meshes.cells import Cells
from mudline.meshes.views.sample_points import points_at
from mudline.model.arrays import Array
from mudline.model.bed.ground import Ground
from mudline.model.bed.state import DISPLACEMENTS, PRESSURE, LevelField

_MOST_ENTRIES_KEPT = 15e6  # of the cells' matrices
# In sizes of a body. Only patches have an exact circle for a wall.
_OFF_PATCHES, _OFF_TRIANGLES = 1e-6, 2e-3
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
    has_errors: bool  # or else they are NaN


@dataclass(frozen=True, eq=False)
class SectionSolver:
    """A solver that holds what all frequencies share on one mesh.

    It reads each body's `readings`, and then each gauge's pressure. Each is over exp(ikx) at its own place, which
    leaves it smooth in the frequency. Under a `standing` wave a symmetric body's odd readings are those under a node.
    """

    ground: Ground
    section: Section
    solids: tuple[Solid, ...] = ()
    _: KW_ONLY
    water: WaterSolver | None = None
    gauges: Array = field(default_factory=lambda: np.zeros((2, 0)))  # [(x, z), gauge]
    standing: bool = False
    even_only: bool = False  # which on a half mesh has the whole uplift, and the whole pressure on the axis
    size_without_body: float = 1.0  # of what disturbs the field

    @property
    def mesh(self) -> Cells:
        return self.section.mesh

    @property
    def slack(self) -> float:
        """How far off the mesh a point may be."""
        return self._size * (_OFF_PATCHES if self.section.is_mirrored else _OFF_TRIANGLES)

    @property
    def subtracts_level_bed(self) -> bool:
        return self.section.is_mirrored or self.water is None

    @property
    def parts(self) -> tuple[Part, ...]:
        if not (self.section.is_mirrored or self.standing):
            return (WHOLE,)
        return (EVEN, ODD) if any(each.is_symmetric for each in self.solids) and not self.even_only else (EVEN,)

    @property
    def places(self) -> Array:
        """The x of each reading."""
        return np.append([solid.centroid.real for solid in self.solids for _ in solid.readings], self.gauges[0])

    @cached_property
    def walls(self) -> list[Wall]:
        return [Wall(self.space, solid) for solid in self.solids]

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
        """Solve one harmonic, an order lower if it `is_weak`."""
        harmonic = (wavenumber, frequency)
        if harmonic not in self._solutions or (with_errors and not self._solutions[harmonic].has_errors):
            self._solutions[harmonic] = self._solve(level_field(self.ground.bed, *harmonic), with_errors, is_weak)
        return self._solutions[harmonic]

    def solve_roughly(self, wavenumber: float, frequency: float) -> SectionSolution:
        """Return the field of one harmonic an order lower, on a smaller domain. Its readings are not to be used."""
        fine = self.solve(wavenumber, frequency)
        if any(np.isnan(solved.rough.flat[0]) for solved in fine.parts.values()):
            return self._solve(fine.undisturbed, with_errors=False, coarse=True)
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

    def ring_amplitudes(self, solution: SectionSolution, wall: Wall) -> Array:
        """Find how much of each mode an elastic wall has, from coefficients that a lower order has too."""
        (solved,), functions = solution.parts.values(), np.unique(wall.trace.dofs[:, :3])
        assert solved.at_rest is not None
        moved = (solved.coefficients - solved.at_rest)[DISPLACEMENTS, functions]
        modes = np.array([mode[DISPLACEMENTS, functions].ravel() for mode in wall.motions])
        return np.asarray(np.linalg.lstsq(modes.T, moved.ravel())[0])

    @property
    def _size(self) -> float:
        return min((solid.half_width for solid in self.solids), default=self.size_without_body)

    @cached_property
    def _free_walls(self) -> list[Wall]:
        return [wall for wall in self.walls if wall.solid.is_free and self.ground.bed.deforms]

    @cached_property
    def _motion_stiffness(self) -> Array | float:
        rings = [wall.solid.ring for wall in self._free_walls]
        rigid = np.zeros((len(MOTIONS), len(MOTIONS)))
        return scipy.linalg.block_diag(*(ring.stiffness if ring else rigid for ring in rings)) if any(rings) else 0.0

    @cached_property
    def _goals(self) -> dict[Part, dict[int, Array]]:
        """The weights [field, function] of those readings that each part adds to, by their numbers."""
        x, z = self.gauges
        of_bodies = list(enumerate((wall, name) for wall in self.walls for name in wall.solid.readings))
        gauges = points_at(self.mesh, x, z, self.slack, "output.points: the point") if len(x) else None

        def goal(weights: Array) -> Array:
            of_every_field = self.unknowns.zeros(float)
            of_every_field[slice(None) if weights.ndim == 2 else PRESSURE] = weights
            return of_every_field

        goals: dict[Part, dict[int, Array]] = {part: {} for part in self.parts}
        for part, own in goals.items():
            for number, (wall, name) in of_bodies:
                if wall.solid.feels(name, part.parity) and (name not in MOTIONS or wall in self._free_walls):
                    own[number] = goal(wall.weights(name))
            if gauges and self.shows(part):
                own |= enumerate(map(goal, self.space.weights_at(gauges, part.parity).toarray()), len(of_bodies))
        return goals

    def _known_readings(self, level: LevelField, incoming: IncidentPart) -> Array:
        """Return what a part adds to every reading from outside the unknowns."""
        part, readings = incoming.travelling.part, list[complex]()
        for wall in self.walls:
            known = self._known_on(wall, level, incoming)
            readings += [known.get(name, 0) * wall.solid.feels(name, part.parity) for name in wall.solid.readings]
        if self.gauges.size:
            readings += list(self.known_pressure(level, incoming.travelling, *self.gauges) * self.shows(part))
        return np.array(readings, complex)

    def _known_on(self, wall: Wall, level: LevelField, incoming: IncidentPart) -> dict[str, complex]:
        solid, trace, travelling = wall.solid, wall.trace, incoming.travelling
        pressure = self.known_pressure(level, travelling, *trace.position)
        loads = solid.loads(trace, pressure * trace.weight * trace.normal) + self._loads_of_water(solid, incoming)
        known = dict(zip(LOADS, wall.halves * loads, strict=True))
        if MOTIONS[0] in solid.readings and wall in self._free_walls and self.subtracts_level_bed:
            moved = travelling.carried(level.at(0, np.minimum(trace.position[1], 0)), trace.position[0]).displacement
            known |= zip(MOTIONS, np.einsum("mxep,xep->m", wall.measures, moved * trace.weight), strict=True)
        if POLE_PRESSURES[0] in solid.readings:
            poles, _, is_wet = wall.poles
            at_poles = self.known_pressure(level, travelling, poles.x, poles.z)
            if self.water and incoming.water and is_wet.any():
                in_water = self.water.pressure_at(incoming.water, Wall(self.water.space, solid).poles.points)
                at_poles = np.where(is_wet, in_water, at_poles)
            known |= zip(POLE_PRESSURES, at_poles, strict=True)
        return known

    def _loads_of_water(self, solid: Solid, incoming: IncidentPart) -> Array:
        if not (self.water and incoming.water):
            return np.zeros(len(LOADS))
        return solid.loads(*self.water.push_on(solid.wall, incoming.water))

    def _problem(self, of_soil: RightHandSideOf, wave: IncidentPart, rough: IncidentPart | None) -> Problem:
        """Pose one part. The water's force and moment on each free body load the soil too."""
        part = wave.travelling.part
        constrained = self._constrained(part)
        motions = {wall: [wall.motions[n] for n in wall.motions_in(part.parity)] for wall in self._free_walls}

        def right_hand_side(incoming: IncidentPart) -> RightHandSide:
            found = of_soil(incoming)
            load = found.load
            for wall, own in motions.items():
                if (of_water := self._loads_of_water(wall.solid, incoming)).any():
                    load = load + load_on_motions(own, of_water[wall.motions_in(part.parity)].tolist())
            return RightHandSide(load=load, values=found.values * constrained)

        return Problem(
            right_hand_side=right_hand_side(wave),
            constrained=constrained,
            goals=list(self._goals[part].values()),
            motions=[motion for own in motions.values() for motion in own],
            motion_stiffness=self._motion_stiffness,
            alternative=right_hand_side(rough) if rough else None,
        )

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
        outermost = self.space.touching("sides") & (not self.section.is_users and self.subtracts_level_bed)
        return EstimatingSolver(self.unknowns, self.mesh.strips, outermost)

    @cached_property
    def _loads(self) -> ScatteredFieldLoads | UnevenBedLoads | TotalFieldLoads:
        if self.water is None:
            return ScatteredFieldLoads(self.ground, self.space, bool(np.any(self._motion_stiffness)))
        return (UnevenBedLoads if self.section.is_mirrored else TotalFieldLoads)(self.ground, self.space, self.water)

    def _solve(self, level: LevelField, with_errors: bool, coarse: bool) -> SectionSolution:
        method = self._solver.solve if with_errors else partial(self._solver.solve_without_errors, coarse=coarse)
        (waves, rough_waves), of_soil = self._incoming(level.wavenumber), self._loads.under(level)
        problems = [self._problem(of_soil, *each) for each in zip_longest(waves, rough_waves)]
        answers = method(self._equations, level.frequency, problems)

        values = np.sum([self._known_readings(level, wave) for wave in waves], axis=0)
        with_rough_water = sum(self._known_readings(level, wave) for wave in rough_waves) + 0 * values
        errors = np.zeros((len(values), answers[0].errors.shape[1]))
        parts = {}
        for wave, posed, answer in zip(waves, problems, answers, strict=True):
            readings = list(self._goals[wave.travelling.part])
            values[readings] += answer.goals
            with_rough_water[readings] += answer.goals_of_alternative
            errors[readings] += answer.errors
            parts[wave.travelling.part] = SolvedPart(
                incoming=wave,
                coefficients=answer.solution,
                rough=answer.rough,
                at_rest=posed.right_hand_side.values if np.any(posed.motion_stiffness) else None,
            )
        if self.water:
            errors = np.column_stack([errors, np.abs(values - with_rough_water)])
        values *= np.exp(-1j * level.wavenumber * self.places)
        return SectionSolution(undisturbed=level, parts=parts, values=values, errors=errors, has_errors=with_errors)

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
