"""The bed under a pier, in (r, z), one Fourier order n at a time: p, u_r and u_z go as cos nθ, and u_θ as sin nθ.

Under the base the unknown is the total field. Outside, it is what remains once a level bed's response to the diffracted
wave is taken away; that dies out, so the cells can grow. On the wall and under the rim the unknowns are the total
ones. The horizontal displacements are (u_r ± u_θ)/2, since the axis then holds each or leaves it free.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from mudline.fem.core.equations import CellMatrices, StoredEquations, StrainOperators, cell_matrices, strain, tabulated
from mudline.fem.core.estimate import EstimatingSolver, Problem, RightHandSide, load_on_motions, order_for
from mudline.fem.core.sections import Section
from mudline.fem.core.space import Space, Trace
from mudline.fem.core.unknowns import Unknowns, field_count, field_orders
from mudline.fem.pier.state import PORE_PRESSURE, SEEPAGE, STRESS, level_fields, state_of_order
from mudline.meshes.grading import Resolution
from mudline.meshes.pier.section import cells_outside_rim, locate, pier_section
from mudline.model.arrays import Array
from mudline.model.bed.state import DISPLACEMENTS, PRESSURE, LevelField
from mudline.model.pier.pier import Pier

# How far the mesh reaches beyond the rim. The estimate covers this, so too little costs only a second round.
_LEAST_RADII, _LEAST_DECAY_LENGTHS = 4, 8
_BED_THICKNESSES = 40  # on rock the remainder dies exponentially
_INFINITE_DECAY_LENGTHS = 100
_BOUNDARY_LAYERS_IN_FIRST_CELL = 2  # boundary layers in the first cell against a face


class Probe(NamedTuple):
    """A point whose error the mesh is to answer for."""

    r: float
    z: float
    of_gradient: bool = False  # the pressure's vertical gradient, in place of its value


@dataclass(frozen=True, kw_only=True)
class BedSolution:
    """One Fourier order in the bed, with errors by cause. Outside the rim the coefficients are of the remainder."""

    under_base: complex  # the integral of p r^(n+1) over the base
    under_base_errors: Array
    under_base_if_free: tuple[complex, float] | None  # with its error; only for order 0 of a fixed pier in Biot's soil
    motions: Array  # of a free pier: its heave for order 0, and its sway at the bed and its rotation for order 1
    motion_errors: Array
    probe_errors: Array
    coefficients: Array
    rough: Array  # the same, an order lower on a smaller domain


class _AtRim(NamedTuple):
    """The level bed's response under the rim, for each field."""

    values: list[Array]
    fluxes: list[Array]  # the load that it puts on that field's equation


def first_pier_section(level: LevelField, pier: Pier, tolerance: float) -> Section:
    bed, k, radius = level.bed, level.wavenumber, pier.outer_radius + pier.embedment  # the size of what disturbs it
    # Unbounded by rock, the remainder fades as 1/r² in pressure, but only as 1/r in displacement.
    radii = 10 / tolerance if bed.deforms else 20 / tolerance ** (1 / 3)
    without_rock = max(_INFINITE_DECAY_LENGTHS / k, radii * radius)
    extent = max(min(without_rock, _BED_THICKNESSES * bed.thickness), _LEAST_RADII * radius, _LEAST_DECAY_LENGTHS / k)
    boundary_layer_thicknesses = [
        _BOUNDARY_LAYERS_IN_FIRST_CELL * length for length in bed.shortest_lengths(k, level.frequency)
    ]
    resolution = Resolution(
        boundary_layer_thicknesses=boundary_layer_thicknesses,
        extent=extent,
        tolerance=tolerance,
        order=order_for(tolerance),
    )
    build = partial(pier_section, pier.outer_radius, pier.embedment, bed.levels)
    return Section.first(build, resolution, field_count(bed, directions=3))


class PierBedSolver:
    def __init__(self, level: LevelField, pier: Pier, section: Section, probes: Sequence[Probe] = ()) -> None:
        self.level, self.pier, self.section, self.probes = level, pier, section, probes
        self.space = Space(section.mesh, section.order)
        orders = field_orders(
            level.bed, section.order, section.boundary_layer_thicknesses, pier.outer_radius, directions=3
        )
        self.unknowns = Unknowns(self.space.dofs, self.space.element, orders)
        self.outside = cells_outside_rim(section.patches)
        self._solver = EstimatingSolver(self.unknowns, section.mesh.strips, self.space.touching("sides"))

    def refined(self, excess: Array) -> "PierBedSolver | None":
        section = self.section.refined(excess)
        return PierBedSolver(self.level, self.pier, section, self.probes) if section else None

    def solve(self, n: int, pressure: complex, slope: complex, forces: Sequence[complex] = ()) -> BedSolution:
        """Solve the bed under this order of the bed's pressure at the wall, and of its radial slope.

        `forces` are the water's on the pier: its lift for order 0, and its push and moment for order 1.
        """
        space, bed = self.space, self.level.bed
        matrices = cell_matrices(_strain_operators(space, n, bed.deforms), bed, space.mesh.region)
        right_hand_side, jump = self._loads(n, pressure, slope, matrices)
        goals = [self._on_base(n), *self._probe_weights]
        fixed = Problem(right_hand_side=right_hand_side, constrained=self._constrained(n), goals=goals)
        if not bed.deforms or n > 1 or (n == 1 and self.pier.restraint == "fixed"):
            problems = [fixed]
        else:
            free = self._set_free(fixed, n, forces)
            problems = [free] if self.pier.restraint == "free" else [fixed, replace(free, goals=goals[:1])]
        answer, *if_free = self._solver.solve(StoredEquations(self.unknowns, matrices), self.level.frequency, problems)

        def by_cell(solution: Array) -> Array:
            return np.asarray(solution[:, space.dofs] - self.outside[:, None] * jump[:, space.dofs])

        return BedSolution(
            under_base=answer.goals[0],
            under_base_errors=answer.errors[0],
            under_base_if_free=(if_free[0].goals[0], if_free[0].errors.sum()) if if_free else None,
            motions=answer.goals[len(goals) :],
            motion_errors=answer.errors[len(goals) :],
            probe_errors=answer.errors[1 : len(goals)],
            coefficients=by_cell(answer.solution),
            rough=by_cell(answer.rough),
        )

    def _loads(self, n: int, pressure: complex, slope: complex, matrices: CellMatrices) -> tuple[RightHandSide, Array]:
        """Return the loads and the jump: across the rim the unknown field changes by the level bed's, in value and
        flux.
        """
        space, unknowns = self.space, self.unknowns
        rim, nodes = space.trace("rim", "wall"), space.nodal_trace("rim", "wall")
        jump = np.array([nodes.interpolant(each) for each in self._at_rim(nodes, n, pressure, slope).values])
        fluxes = self._at_rim(rim, n, pressure, slope).fluxes
        load_of_flux = np.array([rim.integrals(self.pier.outer_radius * each) for each in fluxes])
        jump_outside = unknowns.as_columns([jump])[unknowns.dofs] * self.outside[:, None, None]
        load_of_jump = unknowns.summed(matrices.times(self.level.frequency, jump_outside))
        values = unknowns.zeros()
        values[PRESSURE] = jump[PRESSURE] * space.on("seabed")
        return RightHandSide(load=load_of_flux + unknowns.by_field(load_of_jump), values=values), jump

    def _set_free(self, fixed: Problem, n: int, forces: Sequence[complex]) -> Problem:
        """Let the pier move as a rigid body, under the water's forces. The amount of each motion is one more goal."""
        nodes = self.space.nodal_trace("pier", "wall")
        r, z = nodes.position
        none, unit = np.zeros_like(r), np.ones_like(r)
        heave, sway, rock = (none, none, unit, none), (none, unit, none, none), (none, z, -r, none)
        shapes = [sway, rock] if n else [heave]
        motions = [np.array([nodes.interpolant(each) for each in shape]) for shape in shapes]
        round_the_circle = np.pi if n else 2 * np.pi  # the integral of cos² nθ, which the equations leave out
        load = fixed.right_hand_side.load + load_on_motions(motions, [force / round_the_circle for force in forces])
        amounts = [load_on_motions(motions, unit_force) for unit_force in np.eye(len(motions)).tolist()]
        return replace(
            fixed,
            right_hand_side=replace(fixed.right_hand_side, load=load),
            motions=motions,
            goals=[*fixed.goals, *amounts],
        )

    def _on_base(self, n: int) -> Array:
        """Return the weights that integrate the pressure under the base. Only orders 0 and 1 load the pier."""
        base, weights = self.space.trace("pier"), self.unknowns.zeros(float)
        weights[PRESSURE] = base.integrals(base.position[0] ** (min(n, 1) + 1))
        return weights

    @cached_property
    def _probe_weights(self) -> list[Array]:
        weights = [self.unknowns.zeros(float) for _ in self.probes]
        for probe, own in zip(self.probes, weights, strict=True):
            cell, local = locate(self.section.patches, np.array([probe.r]), np.array([probe.z]))
            functions = self.space.functions_at(cell, local)
            own[PRESSURE, self.space.dofs[cell]] = functions.d_dz if probe.of_gradient else functions.values
        return weights

    def _constrained(self, n: int) -> Array:
        space = self.space
        constrained = self.unknowns.zeros(bool)
        constrained[:] = space.on("sides")
        constrained[PRESSURE] |= space.on("seabed")
        constrained[DISPLACEMENTS] |= space.on("pier", "wall", "base")
        power_of_r_at_axis = np.array([n + 1, abs(n - 1), n, n] if self.level.bed.deforms else [n])
        constrained[power_of_r_at_axis > 0] |= space.on("axis")
        return constrained

    def _at_rim(self, rim: Trace, n: int, pressure: complex, slope: complex) -> _AtRim:
        level, (r, z) = self.level, rim.position
        layer = np.broadcast_to(rim.region[:, None], z.shape)
        fields = level_fields(level.gradients(0 * z, z, layer), level.wavenumber, n, r, pressure, slope)
        state = state_of_order(level.bed, layer, z, n, r, fields)
        flow = -state[SEEPAGE][0] / (1j * level.frequency)
        rr, _, _, r_theta, _, r_z = state[STRESS]
        total_rr = rr - state[PORE_PRESSURE]
        of_skeleton = [total_rr + r_theta, total_rr - r_theta, r_z] if level.bed.deforms else []
        return _AtRim(values=list(fields.values), fluxes=[*of_skeleton, flow])


def _strain_operators(space: Space, n: int, deforms: bool) -> StrainOperators:
    """Build the strains of one order, for the three displacements (u_r + u_θ)/2, (u_r − u_θ)/2 and u_z."""
    value, (d_dr, d_dz) = tabulated(space.basis)
    r = space.position[0]
    over_r, none = value / r[..., None], np.zeros_like(value)
    of_water = StrainOperators(
        weight=space.basis.dx * r,
        z=space.position[1],
        value=value,
        horizontal_gradient=[d_dr, n * over_r],
        vertical_gradient=d_dz,
        stretches=[],
        shears=[],
    )
    if not deforms:
        return of_water
    radial = strain(d_dr, d_dr, none)
    hoop = strain((1 + n) * over_r, (1 - n) * over_r, none)
    vertical = strain(none, none, d_dz)
    r_z = strain(d_dz, d_dz, d_dr)
    theta_z = strain(d_dz, -d_dz, -n * over_r)
    r_theta = strain(d_dr - (1 + n) * over_r, (1 - n) * over_r - d_dr, none)
    return replace(of_water, stretches=[radial, hoop, vertical], shears=[r_z, theta_z, r_theta])
