"""Momentary liquefaction round a pier: its depth on a net of verticals, by both criteria, and in the open bed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mudline.fem.pier.bed import Probe
from mudline.fem.pier.field import PierField
from mudline.fem.pier.state import PORE_PRESSURE, SEEPAGE
from mudline.meshes.bed.strip import layer_cuts
from mudline.meshes.grading import graded, subdivided
from mudline.model.arrays import Array
from mudline.model.bed.ground import Overburden
from mudline.model.pier.pier import Pier
from mudline.studies.bed.liquefaction import GREATEST_SWING, Liquefaction
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.pier.refinement import SolvedPier, WantedPoints

STAND_OFF = 0.1  # radii from the wall to the nearest vertical: the corner on the bed is singular
_LOOSER = 10  # times the tolerance, since the depths hang on a gradient beside that corner
_LEAST_ERROR = _LOOSER / 4  # times the tolerance, since two orders can agree at one depth by chance
_PROBED = np.array([0.5, 1, 2, 4])  # times the open bed's depth
_REACH = 4  # radii beyond the wall, or a wavelength if that is less
_CLOSER = 16  # times, on the second look at the deepest place
_LEVELS_IN_A_CELL = 6


class Deepest(NamedTuple):
    depth: float
    error: float
    radius: float
    angle: float  # radians from down-wave, on either side
    radius_error: float
    angle_error: float


@dataclass(frozen=True, kw_only=True)
class RoundPier:
    radii: Array
    angles: Array  # from 0 to π
    depths: Array  # [criterion, radius, angle]
    deepest: list[Deepest]  # by each criterion
    overburden: Overburden

    def excess(self, pier: Pier, tolerance: float) -> list[float]:
        """Return the error of each greatest depth over what the tolerance allows."""
        least = STAND_OFF * pier.outer_radius
        return [each.error / (_LOOSER * tolerance * max(each.depth, least)) for each in self.deepest]

    def along_waves(self) -> tuple[Array, Array]:
        """Return x, and the depths [criterion, x] on the line through the axis, with NaN at the pier."""
        up_wave, down_wave = self.depths[:, ::-1, -1], self.depths[:, :, 0]
        x = np.concatenate([-self.radii[::-1], [0], self.radii])
        return x, np.hstack([up_wave, np.full((2, 1), np.nan), down_wave])


def liquefaction_probes(pier: Pier, setting: WaveOnBed, open_bed: Liquefaction) -> WantedPoints:
    """Place probes of the gradient on the nearest vertical, about where the zone will end."""
    bed, overburden = setting.bed, open_bed.overburden
    boundary_layer = min(bed.shortest_lengths(*setting.sea.typical_harmonic)[0], pier.outer_radius)
    depths = np.minimum(_PROBED * (open_bed.fine.depths.seepage or boundary_layer / 2), bed.thickness)
    probes = [Probe((1 + STAND_OFF) * pier.outer_radius, -depth, of_gradient=True) for depth in depths.tolist()]
    return WantedPoints(probes, _LOOSER * setting.tolerance * overburden.unit_weight(bed.layer_at(-depths), depths))


def round_pier(solved: SolvedPier, overburden: Overburden) -> RoundPier:
    fine, rough = solved.field(), solved.field(rough=True)
    a, level = solved.water.pier.outer_radius, solved.solver.level
    k, bed = level.wavenumber, level.bed
    reach = max(min(_REACH * a, 2 * np.pi / k), a / 2)
    radii = (1 + STAND_OFF) * a + reach * graded(reach, min(a / 20, 0.2 / k), np.inf, 1.3, largest=0.4 / k)
    angles = np.linspace(0, np.pi, 37 + 2 * int(2 * k * a))

    # A pier can more than double the open bed's pressure, and its rocking adds more.
    on_wall = np.abs(
        fine.at(np.full(40, radii[0]), -np.geomspace(1e-3, 1, 40) * min(bed.thickness, 2 * a), angles)[PORE_PRESSURE]
    )
    bottom = min(GREATEST_SWING * on_wall.max() / overburden.lightest, bed.thickness)
    boundary_layer_thicknesses = [min(length, a) / 8 for length in bed.shortest_lengths(k, level.frequency)]
    cuts = layer_cuts(bed.levels, boundary_layer_thicknesses, max(bottom, 1e-6 * min(a, bed.thickness)))
    # Each layer's top is taken from just inside it, since the gradient jumps there.
    levels = -np.concatenate(
        [subdivided(np.append(z[0] + 1e-6 * (z[1] - z[0]), z[1:]), _LEVELS_IN_A_CELL) for z in cuts]
    )

    depths = _depths(fine, overburden, radii, angles, levels)
    deepest = []
    for criterion, on_net in enumerate(depths):
        ring, turn = np.unravel_index(on_net.argmax(), on_net.shape)
        near_radii, near_angles = _about(radii, int(ring)), _about(angles, int(turn))
        near_levels = np.union1d(levels, np.minimum(on_net.max() * np.linspace(0.9, 1.1, 41), levels[-1]))
        near_levels = near_levels[near_levels > 0]
        close, coarse = (
            _depths(each, overburden, near_radii, near_angles, near_levels)[criterion] for each in (fine, rough)
        )
        deepest.append(_deepest(close, coarse, near_radii, near_angles, solved))
    return RoundPier(radii=radii, angles=angles, depths=depths, deepest=deepest, overburden=overburden)


def liquefaction_fields(
    solved: SolvedPier, found: RoundPier, r: Array, z: Array, angle: Array, state: Array
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Return each criterion's complex ratio, and flags where it is met, for a state [row, point, angle].

    Soil under the pier is not flagged, nor any below the greatest depth that was found, since the corners are singular.
    """
    bed, overburden, radius = solved.solver.level.bed, found.overburden, solved.water.pier.outer_radius
    layer, outside = bed.layer_at(z), r >= (1 - 1e-9) * radius
    by_seepage = (
        state[SEEPAGE][2] / (bed.coefficient("mobility", layer, z) * overburden.unit_weight(layer, -z))[:, None]
    )
    on_bed = solved.field().at(np.maximum(r, radius), 0 * z, angle)[PORE_PRESSURE]
    weight = overburden.stress(-z)[:, None]
    by_overburden = np.divide(state[PORE_PRESSURE] - on_bed, weight, out=by_seepage.copy(), where=weight > 0)
    ratios = {"seepage_ratio": by_seepage, "overburden_ratio": by_overburden * outside[:, None]}
    flags = {}
    for name, ratio, deepest in zip(("liquefied", "liquefied_overburden"), ratios.values(), found.deepest, strict=True):
        possible = outside & ~np.isin(layer, overburden.clay_layers) & (-z < deepest.depth)
        flags[name] = (possible[:, None] & (np.abs(ratio) >= 1)).ravel()
    return {name: ratio.ravel() for name, ratio in ratios.items()}, flags


def _about(values: Array, index: int) -> Array:
    """Space values closely between the neighbours of one of them."""
    return np.linspace(values[max(index - 1, 0)], values[min(index + 1, len(values) - 1)], _CLOSER + 1)


def _deepest(fine: Array, coarse: Array, radii: Array, angles: Array, solved: SolvedPier) -> Deepest:
    """Find the deepest of these depths [radius, angle]. Its place is in doubt wherever one is within its error."""
    ring, turn = np.unravel_index(fine.argmax(), fine.shape)
    depth, neighbours = float(fine.max()), fine[ring, max(int(turn) - 1, 0) : turn + 2]
    relative = solved.relative_error + solved.pressure_left_out / (abs(solved.water.vertical.bed_pressure) or 1)
    of_mesh = max(np.abs(fine - coarse).max(), _LEAST_ERROR * solved.tolerance * depth)
    error = float(of_mesh + (depth - neighbours.min()) / 4 + relative * depth)
    rings, turns = np.nonzero(fine >= depth - error)
    radius_error = np.abs(radii[rings] - radii[ring]).max() + radii[1] - radii[0]
    angle_error = np.abs(angles[turns] - angles[turn]).max() + angles[1] - angles[0]
    return Deepest(depth, error, radii[ring], angles[turn], radius_error, angle_error)


def _depths(field: PierField, overburden: Overburden, radii: Array, angles: Array, levels: Array) -> Array:
    """Return the liquefied depths [criterion, radius, angle], from each criterion's ratio at the depths `levels`."""
    bed, layer = field.solver.level.bed, field.solver.level.bed.layer_at(-levels)
    lifts_soil = bed.coefficient("mobility", layer, -levels) * overburden.unit_weight(layer, levels)  # as a flow
    in_clay = np.isin(layer, overburden.clay_layers)
    depths = np.zeros((2, len(radii), len(angles)))
    for ring, radius in enumerate(radii):
        state = field.at(np.full(len(levels) + 1, radius), -np.append(0, levels), angles)
        by_seepage = np.abs(state[SEEPAGE][2, 1:]) / lifts_soil[:, None]
        by_overburden = np.abs(state[PORE_PRESSURE, 1:] - state[PORE_PRESSURE, 0]) / overburden.stress(levels)[:, None]
        by_seepage[in_clay], by_overburden[in_clay] = 0, 0
        joins_bed = np.logical_and.accumulate(by_seepage >= 1)
        depths[:, ring] = _bottom(levels, by_seepage, joins_bed), _bottom(levels, by_overburden, by_overburden > 1)
    return depths


def _bottom(levels: Array, ratio: Array, liquefied: Array) -> Array:
    """Find where the ratio [level, vertical] falls through 1, under the last level that is flagged."""
    last = len(levels) - 1 - liquefied[::-1].argmax(axis=0)
    below, vertical = np.minimum(last + 1, len(levels) - 1), np.arange(ratio.shape[1])
    over, under = ratio[last, vertical], ratio[below, vertical]
    share = np.divide(over - 1, over - under, out=np.zeros_like(over), where=over > under)
    return np.where(liquefied.any(axis=0), levels[last] + share * (levels[below] - levels[last]), 0)
