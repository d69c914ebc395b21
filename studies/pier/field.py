"""The pore pressure round a pier in three dimensions, on rings of points."""

from functools import cached_property

import numpy as np

from mudline.meshes.bed.strip import layer_cuts
from mudline.meshes.grading import graded, subdivided
from mudline.meshes.pier.section import patch_number
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.pier.pier import Pier
from mudline.studies.pier.loads import SolvedPier

_ORDERS_PAST_KA = 11  # J_n(ka) dies fast once n passes ka
_GROWTH = 1.8  # of the rings' spacing, from the rim


class PierField:
    """`inner` and `outer` radii meet at the rim, `r` is both, and `cuts` are the levels in each layer."""

    def __init__(self, pier: Pier, wavenumber: float, solved: SolvedPier) -> None:
        self._water, self._solver = solved.water, solved.bed
        a, k, bed, skins = pier.outer_radius, wavenumber, solved.bed.level.bed, solved.bed.section.skins
        self.orders = int(k * a) + _ORDERS_PAST_KA
        self.angle = np.linspace(0, 2 * np.pi, 4 * (12 + int(2 * k * a)), endpoint=False)  # a point on each axis

        two_wavelengths = 4 * np.pi / k
        reach = min(3 * a, max(a / 2, two_wavelengths))
        at_rim = min(a, bed.thickness, skins[0]) / 20
        self.inner = a * graded(a, np.inf, at_rim, _GROWTH, largest=a / 6)
        self.outer = a + reach * graded(reach, at_rim, np.inf, _GROWTH, largest=min(a / 5, 0.5 / k))
        self.r = np.concatenate([self.inner, self.outer[1:]])

        first_rows = [min(skin / 2, a / 4) for skin in skins]
        self.cuts = [subdivided(z, 3) for z in layer_cuts(bed.levels, first_rows, depth=min(bed.thickness, 2 * a))]
        self.z = np.concatenate([[0], *(z[1:] for z in self.cuts)])

    @cached_property
    def pressure(self) -> Array:
        """[level, ring, angle]: the level bed's response outside the rim, and the solved orders."""
        water, solver = self._water, self._solver
        total = np.zeros((len(self.z), len(self.r), len(self.angle)), complex)
        pattern = water.solver.pattern_outside(self.outer[1:], self.angle, self.orders)
        total[:, len(self.inner) :] = solver.level.pressure(0, self.z)[:, None, None] * pattern

        cell, local = self._places_in_mesh()
        shapes, _ = solver.space.element.tabulate(local)
        for n in range(self.orders):
            progress.report("Solving the other orders", n, self.orders)
            coefficients = solver.solve(n, water.solver.mode(n)).pressures[cell]
            in_plane = np.sum(coefficients * shapes.T, axis=1).reshape(len(self.z), len(self.r))
            total += in_plane[..., None] * np.cos(n * self.angle)
        return water.vertical.bed_pressure * total

    def _places_in_mesh(self) -> tuple[Array, Array]:
        mesh = self._solver.section.mesh
        z, r = (each.ravel() for each in np.meshgrid(self.z, self.r, indexing="ij"))
        outside = np.tile(np.arange(len(self.r)) >= len(self.inner), len(self.z))
        patch = patch_number(self._solver.level.bed.layer_at(z), outside)
        start, _, end, _ = np.array([each.corners for each in mesh.patches])[patch].transpose(1, 2, 0)  # rectangles
        return mesh.locate(patch, (np.array([r, z]) - start) / (end - start))
