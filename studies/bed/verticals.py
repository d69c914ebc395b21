"""The soil of a section that a wave liquefies for a moment, on verticals down from its own surface."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from mudline.fem.section.solver import SectionSolver
from mudline.meshes.soil_above import SoilAbove
from mudline.meshes.views.sample_points import in_mesh, points_at
from mudline.model.arrays import Array
from mudline.model.bed.state import StateRow
from mudline.model.outcome.sketch import Window
from mudline.studies.bed.liquefaction import GREATEST_SWING
from mudline.studies.bed.readings import state_at
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.zones import Deepest, deepest_on_net, zone_depths
from mudline.studies.levels import Estimate
from mudline.studies.sea.response import Response

_VERTICALS, _LEVELS = 41, 49  # near the bodies and again farther out; down each
_PIECES = 8  # straight ones, in a curved edge
_REFLECTED = 2  # times the open bed's pressure, in front of a wall


@dataclass(frozen=True, kw_only=True)
class Zone:
    """How deep one criterion is met on each vertical. Where a body covers the soil, `surface` is NaN."""

    x: Array
    surface: Array
    depths: Array
    errors: Array
    deepest: Deepest

    def results(self, key: str) -> dict[str, Estimate | None]:
        """Return the greatest depth under this key, with its place and the zone's area."""
        depth, error, (x,), (x_error,) = self.deepest
        place = Estimate(x, x_error) if depth else None
        return {key: Estimate(depth, error), f"{key}_x": place, key.replace("depth", "area"): self.area}

    @property
    def area(self) -> Estimate:
        area, on_half = (np.trapezoid(self.depths[::step], self.x[::step]) for step in (1, 2))
        return Estimate(float(area), float(np.trapezoid(self.errors, self.x) + abs(area - on_half)))


def liquefied_zones(setting: WaveOnBed, response: Response[SectionSolver], bounds: Window) -> list[Zone]:
    """Find the zones by seepage and by overburden, to half a wavelength each side of the bodies."""
    solver, ground, wavelength = response.solver, setting.ground, setting.sea.typical_length
    if ground.unit_weights is None:
        return []
    margin = min(max(bounds.right - bounds.left, -bounds.bottom), wavelength / 4)
    near = np.linspace(bounds.left - margin, bounds.right + margin, _VERTICALS)
    beyond = np.linspace(margin, wavelength / 2, _VERTICALS // 2 + 1)[1:]
    x, (along_bed, _) = np.concatenate([bounds.left - beyond[::-1], near, bounds.right + beyond]), _seabed(solver)
    x = x[(x > along_bed.min()) & (x < along_bed.max())]

    surface, head = _surface(solver, x), setting.sea.pressure_scale / ground.unit_weights.min()
    reach = GREATEST_SWING * head * (_REFLECTED if solver.water else 1)
    depths = min(reach, setting.bed.thickness + np.nanmax(surface)) * np.linspace(1e-3, 1, _LEVELS) ** 2
    on_net = partial(on_verticals, setting, response)
    found, errors = on_net(x, depths)
    return [
        Zone(x=x, surface=surface, depths=np.nan_to_num(own), errors=np.nan_to_num(own_errors), deepest=deepest)
        for own, own_errors, deepest in zip(found, errors, deepest_on_net(found, [x], depths, on_net), strict=True)
    ]


def on_verticals(setting: WaveOnBed, response: Response[SectionSolver], x: Array, depths: Array) -> Array:
    """Return the zones [(depth, error), criterion, vertical], from the soil's own surface down to any body.

    They are NaN where a body covers the soil.
    """
    solver, ground, sea, surface = response.solver, setting.ground, setting.sea, _surface(response.solver, x)
    across, z = np.broadcast_arrays(x[:, None], np.nan_to_num(surface)[:, None] - depths)
    in_soil = in_mesh(solver.mesh, across.ravel(), z.ravel(), solver.slack).reshape(z.shape)
    is_judged = np.logical_and.accumulate(in_soil, axis=1) & np.isfinite(surface)[:, None]
    points = points_at(solver.mesh, across[is_judged], z[is_judged], solver.slack)
    readings = state_at(setting, response, points, [StateRow.SEEPAGE_Z, StateRow.PRESSURE])
    critical_flow, is_sand = ground.critical_flow(points.region, points.z), ~setting.is_clay[points.region]
    stress, vertical_of_point = SoilAbove(solver.mesh, ground).stress(points.x, points.z), np.nonzero(is_judged)[0]

    ratios, doubts = np.full((2, 2, len(depths), len(x)), np.nan)
    for vertical in np.flatnonzero(is_judged[:, 0]).tolist():  # one at a time, since a sea may have many harmonics
        own = np.flatnonzero(vertical_of_point == vertical)
        (flow, pressure), errors = readings.transfers(own)
        weight_above = np.where(stress[own] > stress[own[0]], stress[own] - stress[own[0]], np.inf)
        over_weights = is_sand[own] / np.array([critical_flow[own], weight_above])
        ratios[:, : len(own), vertical] = sea.highest(np.array([flow, pressure - pressure[0]])) * over_weights
        doubts[:, : len(own), vertical] = sea.bounds(errors)["max"] * over_weights
    return np.where(is_judged[:, 0], zone_depths(depths, ratios, doubts), np.nan)


def _seabed(solver: SectionSolver) -> Array:
    """Return the seabed as short straight pieces, [(x, z), piece, end]."""
    along = np.linspace(0, 1, _PIECES + 1)
    places = solver.space.trace_at(("seabed",), along, 0 * along).position
    return np.stack([places[..., :-1], places[..., 1:]], axis=-1).reshape(2, -1, 2)


def _surface(solver: SectionSolver, x: Array) -> Array:
    """Return the level of the soil's surface on each vertical, or NaN where it has none."""
    edges_x, edges_z = _seabed(solver)
    run = np.diff(edges_x).T
    share = np.divide(x[:, None] - edges_x[:, 0], run, out=np.full((len(x), run.size), -1.0), where=run != 0)
    crossed = np.where((share >= 0) & (share <= 1), edges_z[:, 0] + share * np.diff(edges_z).T, -np.inf).max(axis=1)
    return np.where(np.isfinite(crossed), crossed, np.nan)
