"""The net of verticals round a pier on which its liquefaction is sought."""

from dataclasses import dataclass

import numpy as np

from mudline.fem.pier.bed import Probe
from mudline.fem.pier.field import PierField
from mudline.meshes.bed.strip import layer_cuts
from mudline.meshes.grading import graded, subdivided
from mudline.model.arrays import Array
from mudline.model.bed.ground import Overburden
from mudline.model.pier.pier import Pier
from mudline.studies.bed.liquefaction import GREATEST_SWING, Liquefaction
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.zones import Deepest, deepest_on_net, zone_depths
from mudline.studies.pier.refinement import SolvedPier, WantedPoints
from mudline.studies.pier.view import FieldRoundPier

STAND_OFF = 0.1  # radii from the wall to the nearest vertical: the corner on the bed is singular
_LOOSER = 10  # times the tolerance, since the depths hang on a gradient beside that corner
_LEAST_ERROR = _LOOSER / 4  # times the tolerance, since two orders can agree at one depth by chance
_PROBED = np.array([0.5, 1, 2, 4])  # times the open bed's depth
_REACH = 4  # radii beyond the wall, or a wavelength if that is less
_LEVELS_IN_A_CELL = 6


@dataclass(frozen=True, kw_only=True)
class RoundPier:
    radii: Array
    angles: Array  # from 0 to π
    depths: Array  # [criterion, radius, angle]
    deepest: list[Deepest]  # by each criterion, with its radius and its angle from down-wave, on either side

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


def round_pier(setting: WaveOnBed, solved: SolvedPier, overburden: Overburden) -> RoundPier:
    fine, rough = solved.field(), solved.field(rough=True)
    a, level = solved.water.pier.outer_radius, solved.solver.level
    k, bed = level.wavenumber, level.bed
    reach = max(min(_REACH * a, 2 * np.pi / k), a / 2)
    radii = (1 + STAND_OFF) * a + reach * graded(reach, min(a / 20, 0.2 / k), np.inf, 1.3, largest=0.4 / k)
    angles = np.linspace(0, np.pi, 37 + 2 * int(2 * k * a))

    # A pier can more than double the open bed's pressure, and its rocking adds more.
    on_wall = np.abs(
        fine.at(np.full(40, radii[0]), -np.geomspace(1e-3, 1, 40) * min(bed.thickness, 2 * a), angles).pressure
    )
    bottom = min(GREATEST_SWING * on_wall.max() / overburden.lightest, bed.thickness)
    boundary_layer_thicknesses = [min(length, a) / 8 for length in bed.shortest_lengths(k, level.frequency)]
    cuts = layer_cuts(bed.levels, boundary_layer_thicknesses, max(bottom, 1e-6 * min(a, bed.thickness)))
    # Each layer's top is taken from just inside it, since the gradient jumps there.
    levels = -np.concatenate(
        [subdivided(np.append(z[0] + 1e-6 * (z[1] - z[0]), z[1:]), _LEVELS_IN_A_CELL) for z in cuts]
    )

    def ratios(field: PierField, radius: float, angles: Array, levels: Array) -> Array:
        ring = FieldRoundPier(setting, field, np.full(len(levels), radius), -levels, angles)
        amplitudes = np.abs(list(ring.liquefaction_ratios(ring.harmonic(0)).values()))
        return np.where(ring.in_clay, 0, amplitudes).reshape(-1, len(levels), len(angles))

    def on_net(radii: Array, angles: Array, levels: Array, other: PierField | None = rough) -> Array:
        rings = []
        for radius in radii.tolist():
            found = ratios(fine, radius, angles, levels)
            doubts = np.abs(found - ratios(other, radius, angles, levels)) if other else 0 * found
            rings.append(zone_depths(levels, found, doubts))
        return np.stack(rings, axis=2)

    depths, _ = on_net(radii, angles, levels, other=None)
    deepest = deepest_on_net(depths, (radii, angles), levels, on_net, _LEAST_ERROR * solved.tolerance)
    of_water = solved.relative_error + solved.pressure_left_out / (abs(solved.water.vertical.bed_pressure) or 1)
    deepest = [each._replace(error=each.error + of_water * each.depth) for each in deepest]
    return RoundPier(radii=radii, angles=angles, depths=depths, deepest=deepest)
