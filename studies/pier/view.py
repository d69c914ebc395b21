"""The soil round a pier as a field at rings of points, and the rings on which it is shown."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from mudline.fem.pier.field import PierField
from mudline.meshes.bed.strip import layer_cuts
from mudline.meshes.grading import graded, subdivided
from mudline.meshes.pier.section import for_export
from mudline.meshes.views.revolved import grid_quads, revolved, swept_quads
from mudline.meshes.views.sample_points import SamplePoints, View
from mudline.meshes.views.whole_section import second_order_grid
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.bed.state import SoilState
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Grid
from mudline.model.pier.pier import Pier
from mudline.studies.bed.field import Moment, WaveField
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.view import BedView, interfaces
from mudline.studies.pier.refinement import SolvedPier

_GROWTH = 2  # of the rings' spacing, from the rim


class FieldRoundPier(WaveField):
    """The points (`r`, `z`) are turned through each `angle`, or each through its own if that is [point, 1]."""

    axes = "xyz"

    def __init__(self, setting: WaveOnBed, solved: PierField, r: Array, z: Array, angle: Array) -> None:
        super().__init__(setting, _turned(setting.bed, r, z, angle))
        state, radius = solved.at(r, z, angle), solved.solver.pier.outer_radius
        radii, ring = np.unique(r, return_inverse=True) if angle.ndim == 1 else (r, np.arange(len(r)))
        on_bed = solved.at(np.maximum(radii, radius), 0 * radii, angle).pressure[ring]
        on_bed = np.where((r >= (1 - 1e-9) * radius)[:, None], on_bed, state.pressure)  # nothing lifts under the base
        self._moment = Moment(SoilState(state.rows.reshape(len(state.rows), -1)), on_bed.ravel())

    @classmethod
    def at(cls, setting: WaveOnBed, solved: PierField, x: Array, y: Array, z: Array) -> "FieldRoundPier":
        return cls(setting, solved, np.hypot(x, y), z, np.arctan2(y, x)[:, None])

    def harmonic(self, index: int) -> Moment:
        return self._moment


class PierView(BedView):
    """A net of points (`r`, `z`) in the soil, joined by `quads`, which is turned through each `angle`."""

    def __init__(self, solved: SolvedPier) -> None:
        pier, level = solved.water.pier, solved.solver.level
        a, k, bed, boundary_layer_thicknesses = (
            pier.outer_radius,
            level.wavenumber,
            level.bed,
            solved.solver.section.boundary_layer_thicknesses,
        )
        self._solved, self._pier, self._bed = solved, pier, bed
        self.angle = np.linspace(0, 2 * np.pi, 4 * (9 + int(2 * k * a)), endpoint=False)  # a point on each axis

        two_wavelengths = 4 * np.pi / k
        reach = min(3 * a, max(a / 2, two_wavelengths))
        at_rim = min(a, bed.thickness, boundary_layer_thicknesses[0]) / 20
        inner = a * graded(a, np.inf, at_rim, _GROWTH, largest=a / 6)
        self.outer = a + reach * graded(reach, at_rim, np.inf, _GROWTH, largest=min(a / 3, 0.5 / k))
        self.rings = np.concatenate([inner, self.outer[1:]])

        self.depth = min(bed.thickness, pier.embedment + 2 * a)
        first_rows = [min(boundary_layer / 2, a / 4) for boundary_layer in boundary_layer_thicknesses]
        levels = np.concatenate([subdivided(z, 3) for z in layer_cuts(bed.levels, first_rows, self.depth)])
        near_tip = -pier.embedment + a * np.array([0.5, 0.15, 0, -0.15, -0.5] if pier.embedment else [])
        levels = np.unique(np.append(levels, near_tip.clip(-self.depth, 0)))[::-1]

        r, z = (each.ravel() for each in np.meshgrid(self.rings, levels))
        quads = grid_quads(len(levels), len(self.rings))
        quads = quads[in_soil(pier, bed, r[quads].mean(axis=1), z[quads].mean(axis=1))]
        used, numbers = np.unique(quads, return_inverse=True)
        self.r, self.z, self.quads = r[used], z[used], numbers.reshape(-1, 4)

    @cached_property
    def view(self) -> View:
        around = len(self.angle)
        grid = Grid(revolved(self.r, self.z, self.angle), {"hexahedron": swept_quads(self.quads, around)})
        layers = self._bed.layer_at(self.z[self.quads].mean(axis=1))
        return View(_turned(self._bed, self.r, self.z, self.angle), grid, [np.repeat(layers, around)])

    def points(self, x: Array, y: Array, z: Array) -> SamplePoints:
        require_soil(self._pier, self._bed, x, y, z)
        return replace(SamplePoints.in_level_bed(self._bed, x, z), y=y)

    def in_soil(self, x: Array, y: Array, z: Array) -> Array:
        return in_soil(self._pier, self._bed, np.hypot(x, y), z)

    def outlines(self) -> list[Array]:
        a, tip, levels = self._pier.outer_radius, -self._pier.embedment, self._bed.levels
        lines = interfaces(levels[levels >= -self.depth], self.rings[-1], lambda z: a if z > tip else 0)
        return [*lines, np.array([[-a, 0], [-a, tip], [a, tip], [a, 0]])]

    def mesh(self) -> Grid:
        return second_order_grid(for_export(self._solved.solver.section.patches).subdivided(2))


def _turned(bed: Bed, r: Array, z: Array, angle: Array) -> SamplePoints:
    x, y = r[:, None] * np.cos(angle), r[:, None] * np.sin(angle)
    return replace(SamplePoints.in_level_bed(bed, x.ravel(), np.repeat(z, x.shape[1])), y=y.ravel())


def in_soil(pier: Pier, bed: Bed, r: Array, z: Array) -> Array:
    """Flag the points that are in the soil, as those on the wall and the base are."""
    slack = 1e-9 * pier.outer_radius
    in_pier = (r < pier.outer_radius - slack) & (z > slack - pier.embedment)
    return np.asarray((z <= 0) & (z >= -bed.thickness - slack) & ~in_pier)


def require_soil(pier: Pier, bed: Bed, x: Array, y: Array, z: Array, name: str = "The point") -> None:
    for point in np.array([x, y, z]).T[~in_soil(pier, bed, np.hypot(x, y), z)]:
        raise InputError(
            f"{name} x = {point[0]:g} m, y = {point[1]:g} m, z = {point[2]:g} m is not in the soil. x and y count from "
            "the pier's axis, and z is 0 on the bed and negative below it."
        )
