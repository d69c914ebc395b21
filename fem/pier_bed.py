"""The bed under a pier, in (r, z), one Fourier order n at a time: p, u_r and u_z go as cos nθ, and u_θ as sin nθ.

Under the base the unknown is the total field. Outside, it is what remains once a level bed's response to the diffracted
wave is taken away; that dies out, so the cells can grow. The two meet under the rim, where the unknowns are the inner
ones. The horizontal displacements are (u_r ± u_θ)/2, since the axis then holds each at zero or leaves it free.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from mudline.analytic.layered_bed import UndisturbedField
from mudline.fem.cell_matrices import Kinematics, cell_matrices, tabulated
from mudline.fem.estimate import Answer, Problem, solve
from mudline.fem.refinement import order_for
from mudline.fem.sections import Section
from mudline.fem.space import Space, Trace
from mudline.fem.unknowns import Unknowns, field_orders
from mudline.meshes.pier_section import pier_section
from mudline.meshes.resolution import Resolution
from mudline.model.arrays import Array
from mudline.model.wave_modes import RadialMode


@dataclass(frozen=True)
class BedSolution:
    answer: Answer  # its goal is the integral of p r^(n+1) over the base
    pressures: Array  # [cell, function]: of the total field under the base, and of the remainder outside


class PierBedSolver:
    """For a bed pressure of one pascal in the incident wave."""

    def __init__(self, level: UndisturbedField, radius: float, section: Section) -> None:
        self.level, self.radius, self.section = level, radius, section
        mesh, resolution = section.mesh, section.resolution
        self.space = space = Space(mesh, resolution.order)
        orders = field_orders(level.bed, resolution.order, resolution.skins, radius, directions=3)
        self._unknowns = Unknowns(space.dofs, space.element.factors, orders, mesh.strips, space.touching("sides"))
        self._outside = mesh.patch % 2 == 1

    @classmethod
    def for_wave(cls, level: UndisturbedField, radius: float, tolerance: float) -> "PierBedSolver":
        bed, k = level.bed, level.wavenumber
        # Unbounded by rock, the remainder fades as 1/r² in pressure, but only as 1/r in displacement.
        endless = max(100 / k, radius * (10 / tolerance if bed.deforms else 20 / tolerance ** (1 / 3)))
        extent = max(min(endless, 40 * bed.thickness), 4 * radius, 8 / k)
        skins = [2 * min(soil.boundary_layer(level.frequency), 1 / k) for soil in bed.soils]
        resolution = Resolution(skins, extent, tolerance, order_for(tolerance))
        return cls(
            level, radius, Section.first(partial(pier_section, radius, bed.levels), resolution, 4 if bed.deforms else 1)
        )

    def refined(self, excess: Array) -> "PierBedSolver | None":
        section = self.section.refined(excess)
        return PierBedSolver(self.level, self.radius, section) if section else None

    def solve(self, n: int, mode: RadialMode) -> BedSolution:
        space, unknowns, frequency = self.space, self._unknowns, self.level.frequency
        parts = cell_matrices(_kinematics(space, n), self.level.bed, space.mesh.region)
        nodes, rim, base = space.nodal_trace("rim"), space.trace("rim"), space.trace("pier")
        step = np.array([nodes.interpolant(values, space.size) for values in self._level_field(nodes, n, mode)[0]])
        load = np.array(
            [rim.integrals(self.radius * flux, space.size) for flux in self._level_field(rim, n, mode)[1]]
        ).ravel()
        load += unknowns.multiply(parts.at(frequency) * self._outside[:, None, None], step.reshape(-1, 1))[:, 0]
        held, goal = self._held(n), np.zeros(step.shape)
        values = np.zeros_like(step)
        values[-1] = step[-1] * space.on("seabed")
        goal[-1] = base.integrals(base.position[0] ** (n + 1), space.size)
        problem = Problem(held.ravel(), values.ravel(), load, np.zeros((unknowns.size, 0)), goal.reshape(-1, 1))
        (answer,) = solve(unknowns, parts, frequency, [problem])
        return BedSolution(
            answer, answer.solution[-space.size :][space.dofs] - self._outside[:, None] * step[-1][space.dofs]
        )

    def _held(self, n: int) -> Array:
        space, deforms = self.space, self.level.bed.deforms
        held = np.tile(space.on("sides"), (self._unknowns.fields, 1))
        held[-1] |= space.on("seabed")
        if deforms:
            held[:3] |= space.on("pier", "base")
        # Near the axis each field goes as this power of r.
        powers = np.array([n + 1, abs(n - 1), n, n] if deforms else [n])
        held[powers > 0] |= space.on("axis")
        return held

    def _level_field(self, rim: Trace, n: int, mode: RadialMode) -> tuple[list[Array], list[Array]]:
        """Each field of the level bed under the rim, and the load that it puts on that field's equation."""
        bed, k, a = self.level.bed, self.level.wavenumber, self.radius
        state, f, slope = self.level.at(0, rim.position[1], rim.region[:, None]), mode.outside, mode.slope
        p, flow = state.pressure * f, bed.coefficient("mobility", rim.region)[:, None] * state.pressure * slope
        if not bed.deforms:
            return [p], [flow / (1j * self.level.frequency)]
        # The horizontal displacement is this potential times the gradient of f cos nθ.
        potential, shear = state.displacement[0] / (1j * k), bed.coefficient("shear_modulus", rim.region)[:, None]
        radial, around = potential * slope, -potential * n * f / a
        normal = (state.stress[2] - state.pressure) * f + 2 * shear * potential * ((n**2 / a**2 - k**2) * f - slope / a)
        twist = 2 * shear * potential * n * (f / a - slope) / a
        values = [(radial + around) / 2, (radial - around) / 2, state.displacement[1] * f, p]
        return values, [
            normal + twist,
            normal - twist,
            state.stress[3] / (1j * k) * slope,
            flow / (1j * self.level.frequency),
        ]


def _kinematics(space: Space, n: int) -> Kinematics:
    value, (dr, dz) = tabulated(space.basis)
    r = space.basis.mapping.position[0]
    over_r, none = value / r[..., None], np.zeros_like(value)
    stretches = [[dr, dr, none], [(1 + n) * over_r, (1 - n) * over_r, none], [none, none, dz]]
    shears = [[dz, dz, dr], [dz, -dz, -n * over_r], [dr - (1 + n) * over_r, (1 - n) * over_r - dr, none]]
    return Kinematics(
        space.basis.dx * r, value, [dr, dz, n * over_r], [*map(np.dstack, stretches)], [*map(np.dstack, shears)]
    )
