"""The bed under a pier, in (r, z), one Fourier order n at a time: p, u_r and u_z go as cos nθ, and u_θ as sin nθ.

Under the base the unknown is the total field. Outside, it is what remains once a level bed's response to the diffracted
wave is taken away; that dies out, so the cells can grow. The two meet under the rim, where the unknowns are the inner
ones. The horizontal displacements are (u_r ± u_θ)/2, since the axis then holds each at zero or leaves it free.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.fem.core.cell_matrices import Kinematics, cell_matrices, strain, tabulated
from mudline.fem.core.estimate import EstimatingSolver, Problem
from mudline.fem.core.refinement import order_for
from mudline.fem.core.sections import Section
from mudline.fem.core.space import Space, Trace
from mudline.fem.core.unknowns import Unknowns, field_count, field_orders
from mudline.meshes.pier.section import cells_outside_rim, pier_section
from mudline.meshes.resolution import Resolution
from mudline.model.arrays import Array
from mudline.model.bed.state import DISPLACEMENTS, PRESSURE
from mudline.model.pier.wave_modes import RadialMode

# How far the mesh reaches beyond the rim. The estimate covers this, so too little costs only a second round.
_LEAST_RADII, _LEAST_DECAY_LENGTHS = 4, 8
_BED_THICKNESSES = 40  # on rock the remainder dies exponentially
_ENDLESS_DECAY_LENGTHS = 100
_SKIN = 2  # boundary layers in the first cell against a face


@dataclass(frozen=True, kw_only=True)
class BedSolution:
    under_base: complex  # the integral of p r^(n+1) over the base
    errors: Array  # of that, by cause
    pressures: Array  # [cell, function]: of the total field under the base, and of the remainder outside


class _AtRim(NamedTuple):
    """The level bed's response under the rim, for each field."""

    values: list[Array]
    fluxes: list[Array]  # the load that it puts on that field's equation


def first_section(level: UndisturbedField, radius: float, tolerance: float) -> Section:
    bed, k = level.bed, level.wavenumber
    # Unbounded by rock, the remainder fades as 1/r² in pressure, but only as 1/r in displacement.
    radii = 10 / tolerance if bed.deforms else 20 / tolerance ** (1 / 3)
    without_rock = max(_ENDLESS_DECAY_LENGTHS / k, radii * radius)
    extent = max(min(without_rock, _BED_THICKNESSES * bed.thickness), _LEAST_RADII * radius, _LEAST_DECAY_LENGTHS / k)
    skins = [_SKIN * length for length in bed.shortest_lengths(k, level.frequency)]
    resolution = Resolution(skins=skins, extent=extent, tolerance=tolerance, order=order_for(tolerance))
    return Section.first(partial(pier_section, radius, bed.levels), resolution, field_count(bed, directions=3))


class PierBedSolver:
    """For a bed pressure of one pascal in the incident wave."""

    def __init__(self, level: UndisturbedField, radius: float, section: Section) -> None:
        self.level, self.radius, self.section = level, radius, section
        self.space = Space(section.mesh, section.order)
        orders = field_orders(level.bed, section.order, section.skins, radius, directions=3)
        self.unknowns = Unknowns(self.space.dofs, self.space.element, orders)
        self._solver = EstimatingSolver(self.unknowns, section.mesh.strips, self.space.touching("sides"))
        self._outside = cells_outside_rim(section.mesh)

    def refined(self, excess: Array) -> "PierBedSolver | None":
        section = self.section.refined(excess)
        return PierBedSolver(self.level, self.radius, section) if section else None

    def solve(self, n: int, mode: RadialMode) -> BedSolution:
        space, unknowns = self.space, self.unknowns
        matrices = cell_matrices(_kinematics(space, n), self.level.bed, space.mesh.region).at(self.level.frequency)

        # Across the rim the unknown field jumps by the level bed's, in value and in flux.
        rim, rim_nodes = space.trace("rim"), space.nodal_trace("rim")
        jump = np.array([rim_nodes.interpolant(each) for each in self._at_rim(rim_nodes, n, mode).values])
        load_of_flux = np.array([rim.integrals(self.radius * each) for each in self._at_rim(rim, n, mode).fluxes])
        load_of_jump = unknowns.multiply(matrices * self._outside[:, None, None], unknowns.as_columns([jump]))
        values = unknowns.zeros()
        values[PRESSURE] = jump[PRESSURE] * space.on("seabed")

        base, goal = space.trace("pier"), unknowns.zeros(float)
        goal[PRESSURE] = base.integrals(base.position[0] ** (n + 1))
        load = load_of_flux + unknowns.by_field(load_of_jump)
        (answer,) = self._solver.solve(matrices, [Problem(load=load, held=self._held(n), values=values, goals=[goal])])
        pressures = answer.solution[PRESSURE][space.dofs] - self._outside[:, None] * jump[PRESSURE][space.dofs]
        return BedSolution(under_base=answer.goals[0], errors=answer.errors[0], pressures=pressures)

    def _held(self, n: int) -> Array:
        space = self.space
        held = self.unknowns.zeros(bool)
        held[:] = space.on("sides")
        held[PRESSURE] |= space.on("seabed")
        held[DISPLACEMENTS] |= space.on("pier", "base")
        power_of_r_at_axis = np.array([n + 1, abs(n - 1), n, n] if self.level.bed.deforms else [n])
        held[power_of_r_at_axis > 0] |= space.on("axis")
        return held

    def _at_rim(self, rim: Trace, n: int, mode: RadialMode) -> _AtRim:
        """A plane wave's profile, with its exp(ikx) replaced by the plan pattern f(r) cos nθ."""
        bed, k, a = self.level.bed, self.level.wavenumber, self.radius
        f, df_dr, layer = mode.outside, mode.slope, rim.region[:, None]
        profile = self.level.at(0, rim.position[1], layer)
        pressure = profile.pressure * f
        flow = bed.coefficient("mobility", layer) * profile.pressure * df_dr / (1j * self.level.frequency)
        if not bed.deforms:
            return _AtRim(values=[pressure], fluxes=[flow])

        # The horizontal displacement is this potential times the gradient of f cos nθ.
        (along, vertical), (_, _, stress_across, stress_xz) = profile.displacement, profile.stress
        potential = along / (1j * k)
        radial, around = potential * df_dr, -potential * n * f / a
        d2f_dr2 = (n**2 / a**2 - k**2) * f - df_dr / a  # by Bessel's equation
        shear_modulus = bed.coefficient("shear_modulus", layer)
        stress_rr = (stress_across - profile.pressure) * f + 2 * shear_modulus * potential * d2f_dr2
        stress_r_theta = 2 * shear_modulus * potential * n * (f / a - df_dr) / a
        stress_rz = stress_xz / (1j * k) * df_dr
        return _AtRim(
            values=[(radial + around) / 2, (radial - around) / 2, vertical * f, pressure],
            fluxes=[stress_rr + stress_r_theta, stress_rr - stress_r_theta, stress_rz, flow],
        )


def _kinematics(space: Space, n: int) -> Kinematics:
    """The three displacements are (u_r + u_θ)/2, (u_r − u_θ)/2 and u_z."""
    value, (d_dr, d_dz) = tabulated(space.basis)
    r = space.position[0]
    over_r, none = value / r[..., None], np.zeros_like(value)
    radial = strain(d_dr, d_dr, none)
    hoop = strain((1 + n) * over_r, (1 - n) * over_r, none)
    vertical = strain(none, none, d_dz)
    r_z = strain(d_dz, d_dz, d_dr)
    theta_z = strain(d_dz, -d_dz, -n * over_r)
    r_theta = strain(d_dr - (1 + n) * over_r, (1 - n) * over_r - d_dr, none)
    return Kinematics(
        weight=space.basis.dx * r,
        value=value,
        gradient=[d_dr, d_dz, n * over_r],
        stretches=[radial, hoop, vertical],
        shears=[r_z, theta_z, r_theta],
    )
