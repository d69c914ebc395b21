"""The soil of a section that a wave liquefies for a moment, on verticals down from its own surface."""

from dataclasses import dataclass

import numpy as np

from mudline.fem.section.solver import BodiesSolver
from mudline.meshes.views.sample_points import in_mesh, points_at
from mudline.model.arrays import Array
from mudline.model.bed.state import StateRow
from mudline.model.outcome.sketch import Window
from mudline.studies.bed.liquefaction import GREATEST_SWING
from mudline.studies.bed.readings import state_at
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.zones import bottom_of_zone
from mudline.studies.levels import Estimate
from mudline.studies.sea.response import Response

_VERTICALS, _LEVELS = 41, 49  # near the bodies and again farther out; down each
_REFLECTED = 2  # times the open bed's pressure, in front of a wall


@dataclass(frozen=True, kw_only=True)
class Zone:
    """How deep one criterion is met on each vertical. Where a body covers the soil, `surface` is NaN."""

    x: Array
    surface: Array
    depths: Array
    errors: Array

    @property
    def depth(self) -> Estimate:
        """The greatest. It may lie between two verticals, by about as much as a parabola through three does."""
        deepest = int(self.depths.argmax())
        near = slice(max(deepest - 1, 0), deepest + 2)
        between = np.ptp(self.depths[near][np.isfinite(self.surface[near])]) / 4 if self.depths.any() else 0
        return Estimate(float(self.depths[deepest]), float(self.errors[near].max() + between))

    @property
    def place(self) -> Estimate | None:
        if not self.depths.any():
            return None
        x, (depth, error) = self.x[self.depths.argmax()], self.depth
        step = np.gradient(self.x)[self.depths.argmax()]
        return Estimate(float(x), float(np.abs(self.x[self.depths >= depth - error] - x).max() + step))

    @property
    def area(self) -> Estimate:
        area, on_half = (np.trapezoid(self.depths[::step], self.x[::step]) for step in (1, 2))
        return Estimate(float(area), float(np.trapezoid(self.errors, self.x) + abs(area - on_half)))


def liquefied_zones(setting: WaveOnBed, response: Response[BodiesSolver], bounds: Window) -> list[Zone]:
    """Find the zones by seepage and by overburden, to half a wavelength each side of the bodies."""
    solver, ground = response.solver, setting.ground
    if ground.unit_weights is None:
        return []
    x, surface = _verticals(solver, bounds, setting.sea.typical_length)
    reach = (
        GREATEST_SWING * setting.sea.pressure_scale / ground.unit_weights.min() * (_REFLECTED if solver.water else 1)
    )
    depths = min(reach, setting.bed.thickness + np.nanmax(surface)) * np.linspace(1e-3, 1, _LEVELS) ** 2
    across, z = np.broadcast_arrays(x[:, None], np.nan_to_num(surface)[:, None] - depths)
    in_soil = in_mesh(solver.mesh, across.ravel(), z.ravel(), solver.slack / 100).reshape(z.shape)
    is_judged = np.logical_and.accumulate(in_soil, axis=1) & np.isfinite(surface)[:, None]  # not under a body
    points = points_at(solver.mesh, across[is_judged], z[is_judged], solver.slack)
    readings = state_at(setting, response, points, [StateRow.SEEPAGE_Z, StateRow.PRESSURE])
    unit_weight = ground.unit_weight(points.region, points.z)
    lifts_soil = ground.regions.coefficient("mobility", points.region, points.z) * unit_weight
    is_sand = ~np.array([soil.is_clay for soil in setting.case.soils.values()])[points.region]

    found, vertical_of_point = np.zeros((2, 2, len(x))), np.nonzero(is_judged)[0]  # [criterion, (depth, error), x]
    for vertical in np.flatnonzero(is_judged[:, 2]).tolist():
        own = np.flatnonzero(vertical_of_point == vertical)
        (flow, pressure), (flow_error, pressure_error) = readings.transfers(own)
        down = depths[: len(own)]
        weight_above = np.maximum(np.cumsum(unit_weight[own] * np.diff(down, prepend=down[0])), 1e-9)
        by_criterion = ((flow, flow_error, lifts_soil[own]), (pressure - pressure[0], pressure_error, weight_above))
        for criterion, (lift, error, weight) in enumerate(by_criterion):
            ratio, doubt = (
                is_sand[own] * each / weight for each in (setting.sea.highest(lift), setting.sea.bounds(error)["max"])
            )
            doubt[0] *= criterion == 0  # on the surface the overburden's ratio is 0/0
            found[criterion, :, vertical] = _bottom(down, ratio, doubt, must_join_bed=criterion == 0)
    return [Zone(x=x, surface=surface, depths=each, errors=errors) for each, errors in found]


def _bottom(depths: Array, ratio: Array, doubt: Array, must_join_bed: bool) -> tuple[float, float]:
    """Return a zone's depth and its error: from the doubt in the ratio, and from taking every other level."""
    depth, higher, lower = bottom_of_zone(depths, np.column_stack([ratio, ratio + doubt, ratio - doubt]), must_join_bed)
    (on_half,) = bottom_of_zone(depths[::2], ratio[::2, None], must_join_bed)
    return depth, max(higher - depth, depth - lower) + abs(on_half - depth)


def _verticals(solver: BodiesSolver, bounds: Window, wavelength: float) -> tuple[Array, Array]:
    """Return the x of each vertical, and the level of the soil's surface there."""
    edges_x, edges_z = solver.space.trace_at(("seabed",), np.array([0.0, 1.0]), np.zeros(2)).position
    margin = min(max(bounds.right - bounds.left, -bounds.bottom), wavelength / 4)
    near = np.linspace(bounds.left - margin, bounds.right + margin, _VERTICALS)
    beyond = np.linspace(margin, wavelength / 2, _VERTICALS // 2 + 1)[1:]
    x = np.concatenate([bounds.left - beyond[::-1], near, bounds.right + beyond])
    x = x[(x > edges_x.min()) & (x < edges_x.max())]
    run = np.diff(edges_x).T
    share = np.divide(x[:, None] - edges_x[:, 0], run, out=np.full((len(x), run.size), -1.0), where=run != 0)
    crossed = np.where((share >= 0) & (share <= 1), edges_z[:, 0] + share * np.diff(edges_z).T, -np.inf).max(axis=1)
    return x, np.where(np.isfinite(crossed), crossed, np.nan)
