"""The field round a pier in three dimensions, summed from its Fourier orders."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import h1vp, hankel1, jv, jvp

from mudline.analytic.pier.diffraction import incident_share
from mudline.fem.pier.bed import PierBedSolver
from mudline.fem.pier.state import GOES_AS_SINE, level_fields, state_of_order, turned
from mudline.meshes.pier.section import locate
from mudline.model.arrays import Array
from mudline.model.bed.state import Gradients, SoilState

_OFF_AXIS = 1e-7  # radii: the hoop strains are 0/0 on the axis itself


@dataclass(frozen=True)
class PierField:
    """The whole field round a pier: what was solved, and outside the rim the level bed's response to the waves."""

    solver: PierBedSolver
    bed_pressure: float  # of the incident wave
    at_wall: Sequence[complex]  # each order of the plan pattern there
    coefficients: Sequence[Array]  # of the orders that were solved, which are the first ones

    def at(self, r: Array, z: Array, angle: Array) -> SoilState:
        """Return the state at [point, angle]. `angle` is [angle], or [point, 1]."""
        points, angle = _FieldPoints(self.solver, r, z), np.atleast_2d(angle)
        terms = np.stack([self._order(points, n, with_incident=False).T for n in range(len(self.at_wall))], axis=-1)
        multiples = np.arange(len(self.at_wall))[:, None] * angle[:, None, :]
        summed = np.where(GOES_AS_SINE[:, None], terms @ np.sin(multiples), terms @ np.cos(multiples))

        level = self.solver.level
        incident = SoilState.from_gradients(level.bed, points.layer, z, points.profile).rows * points.outside
        along_bed = self.bed_pressure * np.exp(1j * level.wavenumber * r[:, None] * np.cos(angle))
        rows = turned(summed.swapaxes(0, 1), angle)
        rows[: len(incident)] += incident[..., None] * along_bed
        return SoilState(rows)

    def order(self, n: int, r: Array, z: Array) -> Array:
        """Return the whole of one Fourier order, as [row, point] in (r, θ, z)."""
        return self._order(_FieldPoints(self.solver, r, z), n, with_incident=True)

    def _order(self, points: "_FieldPoints", n: int, with_incident: bool) -> Array:
        level, a = self.solver.level, self.solver.pier.outer_radius
        k, r = level.wavenumber, np.maximum(points.r, a)
        radii, ring = np.unique(r, return_inverse=True)
        scattered = (self.at_wall[n] - incident_share(n) * jv(n, k * a)) / hankel1(n, k * a)
        pattern = scattered * np.array([hankel1(n, k * radii), k * h1vp(n, k * radii)])
        if with_incident:
            pattern += incident_share(n) * np.array([jv(n, k * radii), k * jvp(n, k * radii)])
        f, df_dr = self.bed_pressure * points.outside * pattern[:, ring]

        fields = np.array(level_fields(points.profile, k, n, r, f, df_dr))
        if n < len(self.coefficients):
            fields += np.einsum("fpn,gpn->gfp", self.coefficients[n][:, points.cell], points.functions)
        return state_of_order(level.bed, points.layer, points.z, n, points.r, Gradients(*fields))


class _FieldPoints:
    def __init__(self, solver: PierBedSolver, r: Array, z: Array) -> None:
        mesh = solver.section.patches
        self.r, self.z = np.maximum(r, _OFF_AXIS * solver.pier.outer_radius), z
        self.cell, local = locate(mesh, self.r, z)
        self.layer, self.outside = (
            np.maximum(mesh.region[self.cell], solver.level.bed.layer_at(z)),
            solver.outside[self.cell],
        )
        self.functions = np.array(solver.space.functions_at(self.cell, local))
        self.profile = solver.level.gradients(0 * z, z, self.layer)
