"""How deep a bed liquefies on vertical lines through a field, and on which line of a net that is deepest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from mudline.fem.section.solver import SectionSolver
from mudline.meshes.soil_above import SoilAbove
from mudline.meshes.views.sample_points import in_mesh, points_at
from mudline.model.arrays import Array
from mudline.model.bed.state import StateRow
from mudline.model.outcome.exhibits import Window
from mudline.studies.bed.gauges import state_at
from mudline.studies.bed.liquefaction import GREATEST_SWING
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.levels import Estimate
from mudline.studies.sea.response import Response

# From the places along each axis of a net, and last from depths, to the zones' depths and errors [criterion, *net].
DepthsOnNet = Callable[..., Array]
_CLOSER = 16  # times, on the second look at the deepest place
_VERTICALS, _LEVELS = 41, 49  # near the bodies and again farther out; down each
_PIECES = 8  # straight ones, in a curved edge
_REFLECTED = 2  # times the open bed's pressure, in front of a wall


class Deepest(NamedTuple):
    depth: float
    error: float
    place: Array  # along each axis of the net
    place_error: Array


def zone_depths(depths: Array, ratios: Array, doubts: Array) -> Array:
    """Return each zone's depth and its error [(depth, error), criterion, vertical].

    `ratios` and their `doubts` are [criterion, depth, vertical], and NaN from where a vertical leaves the soil.
    """
    by_criterion = []
    for ratio, doubt, must_join_bed in zip(ratios, doubts, (True, False), strict=True):
        depth, higher, lower = (_bottom(depths, ratio + sign * doubt, must_join_bed) for sign in (0, 1, -1))
        on_half = _bottom(depths[::2], ratio[::2], must_join_bed)
        by_criterion.append([depth, np.maximum(higher - depth, depth - lower) + np.abs(on_half - depth)])
    return np.array(by_criterion).swapaxes(0, 1)


def _bottom(depths: Array, ratio: Array, must_join_bed: bool) -> Array:
    """Find where a ratio [depth, vertical] falls through 1, under the last depth that is liquefied."""
    liquefied = np.logical_and.accumulate(ratio >= 1) if must_join_bed else ratio > 1
    last = len(depths) - 1 - liquefied[::-1].argmax(axis=0)
    below, vertical = np.minimum(last + 1, len(depths) - 1), np.arange(ratio.shape[1])
    over, under = ratio[last, vertical], ratio[below, vertical]
    share = np.divide(over - 1, over - under, out=np.zeros_like(over), where=over > under)
    return np.where(liquefied.any(axis=0), depths[last] + share * (depths[below] - depths[last]), 0)


def deepest_on_net(
    found: Array, axes: Sequence[Array], depths: Array, on_net: DepthsOnNet, least_error: float = 0.0
) -> list[Deepest]:
    """Look closely round the deepest of the depths `found` by each criterion, which are NaN where there is no soil.

    Its place is in doubt wherever another is within its error. `least_error` is relative.
    """
    deepest = []
    for criterion, first in enumerate(np.nan_to_num(found)):
        if not first.any():
            deepest.append(Deepest(0.0, 0.0, np.array([axis[0] for axis in axes]), np.zeros(len(axes))))
            continue
        start = np.unravel_index(first.argmax(), first.shape)
        closer = list(map(_about, axes, start))
        near = np.union1d(depths, np.minimum(first.max() * np.linspace(0.9, 1.1, 41), depths[-1]))
        close, errors = on_net(*closer, near)[:, criterion]
        best = np.unravel_index(np.nanargmax(close), close.shape)
        depth, beside = float(close[best]), tuple(slice(max(int(index) - 1, 0), index + 2) for index in best)
        elsewhere = _peaks_between(found[criterion])
        elsewhere[start] = 0
        unseen = max(_peaks_between(close)[best], elsewhere.max(), depth) - depth
        error = float(max(np.nanmax(errors[beside]), least_error * depth) + unseen)
        place = np.array([axis[index] for axis, index in zip(closer, best, strict=True)])
        as_deep = np.hstack([_places(closer, close >= depth - error), _places(axes, first >= depth - error)])
        steps = [axis[1] - axis[0] for axis in closer]
        deepest.append(Deepest(depth, error, place, np.abs(as_deep - place[:, None]).max(axis=1) + steps))
    return deepest


def _peaks_between(depths: Array) -> Array:
    """Return how deep each peak along a net's last axis may be between its verticals, and zero off the peaks.

    A parabola rises by a quarter of the step down to a neighbour. Towards a wall the whole step may come again.
    """
    padded = np.pad(depths, [(0, 0)] * (depths.ndim - 1) + [(1, 1)], mode="edge")
    before, after = padded[..., :-2], padded[..., 2:]
    rise = np.nan_to_num(depths - np.fmin(before, after)) * np.where(np.isnan(before + after), 1, 1 / 4)
    return np.where(depths >= np.fmax(before, after), depths + rise, 0)


def _places(axes: Sequence[Array], flags: Array) -> Array:
    """Return the places [axis, place] of those verticals of a net that are flagged."""
    return np.array([axis[indices] for axis, indices in zip(axes, np.nonzero(flags), strict=True)])


def _about(values: Array, index: int | np.intp) -> Array:
    """Space values closely between the neighbours of one of them."""
    return np.linspace(values[max(int(index) - 1, 0)], values[min(int(index) + 1, len(values) - 1)], _CLOSER + 1)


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
    return np.where(np.isfinite(crossed), crossed.round(9) + 0.0, np.nan)  # a level bed is at 0, with no noise or sign
