"""Whether the wave's elastic stresses reach the strength of a level bed, at any depth and instant."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple, Self

import numpy as np

from mudline.analytic.waves.sea import PeriodicSea, Sea, TimedSea
from mudline.fem.bed.column import Column
from mudline.meshes.bed.strip import layer_cuts
from mudline.meshes.grading import subdivided
from mudline.model.arrays import Array, Numbers
from mudline.model.bed.ground import Overburden
from mudline.model.bed.layers import Bed, at_points
from mudline.model.bed.soil import Material
from mudline.model.bed.state import StateRow
from mudline.model.outcome.catalogue import Reported
from mudline.studies.levels import Estimate
from mudline.studies.sea.sampling import sample

STRESS_ROWS = [StateRow.STRESS_XX, StateRow.STRESS_ZZ, StateRow.STRESS_XZ]
_ORDER, _POINTS_IN_A_CELL = 8, 8
_SAMPLING_ERROR = 1e-3  # of the pressure on the bed, between harmonics
_MOST_VALUES = 2_000_000  # of the histories, at a time
_NEARLY_FAILING = 0.95


class MohrCircle(NamedTuple):
    """A plane state of effective stress, positive in compression."""

    centre: Array  # p'
    radius: Array  # q
    angle: Array  # of the major principal stress from the vertical, positive where its top leans down-wave [deg]

    @classmethod
    def of(cls, horizontal: Array, vertical: Array, shear: Array) -> Self:
        half_difference = (vertical - horizontal) / 2
        angle = np.degrees(np.arctan2(shear, half_difference)) / 2
        return cls((horizontal + vertical) / 2, np.hypot(half_difference, shear), angle)


def along_widest(sea: Sea, across: Array, up: Array) -> Array:
    """Return the transfer of a point that moves in a plane, along the direction in which it gets farthest out."""

    def along(direction: Array) -> Array:
        return np.asarray(across * np.cos(direction)[:, None] + up * np.sin(direction)[:, None])

    if not isinstance(sea, TimedSea) or len(sea.pressure) == 1:
        # It runs round an ellipse, or in a spectrum scatters over one, and this is the major axis.
        energy = np.abs(sea.pressure) ** 2
        covariance, spread = (across * up.conj()).real @ energy, (np.abs(across) ** 2 - np.abs(up) ** 2) @ energy
        return along(np.arctan2(2 * covariance, spread) / 2)
    path = sea.history(across) + 1j * sea.history(up)
    _, time = sea.peak(along(np.angle(path[np.arange(len(path)), np.abs(path).argmax(axis=1)])))
    amplitudes = sea.pressure * sea.phases(time)
    return along(np.arctan2((up * amplitudes).real.sum(axis=1), (across * amplitudes).real.sum(axis=1)))


@dataclass(frozen=True, kw_only=True)
class BedShear:
    """The use of the soil's strength down a level bed. Each array is NaN where the soil is not of its kind."""

    depths: Array
    excess: Array  # outside clay: the most by which Mohr's circle, with the stress at rest, passes the failure line
    of_clay: Array  # the largest radius of the wave's own circle, over the strength
    failure_depth: Annotated[Estimate | None, Reported("shear_failure_depth")]  # outside clay (Zen et al. 1998)
    clay_ratio: Annotated[Estimate | None, Reported("clay_shear_ratio")]
    clay_depth: Annotated[Estimate | None, Reported("clay_shear_depth")]  # at which that is reached
    is_outrun: bool  # whether the wave is faster than the slowest shear wave in clay, so that the bed may resonate
    failing_at_rest: list[str]  # the keys of soils that are at the line, or nearly, with no wave


class ClayShear(NamedTuple):
    ratio: Estimate
    is_outrun: bool


def bed_shear(bed: Bed, soils: Mapping[str, Material], overburden: Overburden | None, sea: TimedSea) -> BedShear | None:
    """Return None if the soil does not deform, or if no layer's strength is known."""
    layers = list(soils.values())
    is_clay = np.array([soil.is_cohesive for soil in layers])
    has_friction = np.array([bool(overburden and soil.friction_angle) for soil in layers]) & ~is_clay
    if not (bed.deforms and (is_clay | has_friction).any()):
        return None
    z, layer = _levels(bed, sea)

    def of_soil(value: Callable[[Material, Array], Numbers]) -> Array:
        return at_points(bed.levels, layer, z, lambda index, share: value(layers[index], share))

    angle = np.radians(of_soil(lambda soil, share: soil.at("friction_angle", share) if soil.friction_angle else 0))
    strength = of_soil(
        lambda soil, share: soil.at("undrained_strength" if soil.undrained_strength else "cohesion", share)
    )
    vertical = overburden.stress(-z) if overburden else 0 * z
    at_rest = np.array(
        [of_soil(lambda soil, share: soil.at_rest(share) if soil.at_rest() else 1) * vertical, vertical, 0 * z]
    )
    in_sand, in_clay = has_friction[layer], is_clay[layer]

    def profiles(order: int) -> tuple[Array, Array]:
        excess, of_clay = np.full((2, len(z)), np.nan)
        for stresses in _stresses_along_bed(bed, sea, z[in_sand], layer[in_sand], order):
            past = _past_the_line(sea, stresses, at_rest[:, in_sand], angle[in_sand], strength[in_sand])
            excess[in_sand] = np.fmax(excess[in_sand], past)
        with_inertia = replace(bed, has_inertia=True)  # which raises the shear in soft clay
        for horizontal, upright, shear in _stresses_along_bed(with_inertia, sea, z[in_clay], layer[in_clay], order):
            radius = sea.largest(along_widest(sea, (upright - horizontal) / 2, shear))
            of_clay[in_clay] = np.fmax(of_clay[in_clay], radius / strength[in_clay])
        return excess, of_clay

    (excess, of_clay), (rough_excess, rough_of_clay) = profiles(_ORDER), profiles(_ORDER - 2)
    still = MohrCircle.of(*at_rest)
    is_near = in_sand & (still.radius > _NEARLY_FAILING * (still.centre * np.sin(angle) + strength * np.cos(angle)))
    doubt, (wavenumber, frequency) = _SAMPLING_ERROR * sea.pressure_scale, sea.typical_harmonic
    clay_ratio, clay_depth = _peak(-z, of_clay, rough_of_clay) if in_clay.any() else (None, None)
    return BedShear(
        depths=-z,
        excess=excess,
        of_clay=of_clay,
        failure_depth=_deepest_failure(-z, excess, rough_excess, doubt)
        if has_friction[~is_clay].all() and in_sand.any()
        else None,
        clay_ratio=clay_ratio,
        clay_depth=clay_depth,
        is_outrun=any(frequency / wavenumber > bed.soils[n].shear_speed for n in np.flatnonzero(is_clay)),
        failing_at_rest=[list(soils)[index] for index in np.unique(layer[is_near])],
    )


def _levels(bed: Bed, sea: TimedSea) -> tuple[Array, Array]:
    """Return levels from face to face of each layer, closest in its boundary layers, and the layer of each."""
    depth = min(bed.thickness, bed.depth_of_last_layer + sea.typical_length)
    lengths = [min(each, sea.typical_length / 30) / 2 for each in bed.shortest_lengths(*sea.typical_harmonic)]
    by_layer = []
    for cuts in layer_cuts(bed.levels, lengths, depth):
        pieces = np.clip(np.ceil(-np.diff(cuts) * 200 / sea.typical_length), _POINTS_IN_A_CELL, 100).astype(int)
        by_layer.append(subdivided(cuts, pieces))
    return np.concatenate(by_layer), np.repeat(np.arange(len(by_layer)), [len(each) for each in by_layer])


def _stresses_along_bed(bed: Bed, sea: TimedSea, z: Array, layer: Array, order: int) -> list[Array]:
    """Return the transfers [stress, level, harmonic]: at one place, or under a standing wave from antinode to node."""
    if not len(z):
        return []

    def respond(wavenumber: float, frequency: float) -> Array:
        return np.asarray(Column(bed, wavenumber, frequency, order).at(0, z, layer).rows[STRESS_ROWS].ravel())

    sampling, values = sample(sea, respond, lambda values: np.full(len(values), _SAMPLING_ERROR * sea.pressure_scale))
    transfer = sampling.spread(values).reshape(3, len(z), -1)
    if not (isinstance(sea, PeriodicSea) and sea.standing):
        return [transfer]
    phases = np.linspace(0, np.pi / 2, 19)
    return [
        transfer * np.array([cos, cos, 1j * sin])[:, None, None]
        for cos, sin in zip(np.cos(phases), np.sin(phases), strict=True)
    ]


def _past_the_line(sea: TimedSea, stresses: Array, at_rest: Array, angle: Array, cohesion: Array) -> Array:
    """Return the most by which the radius of Mohr's circle passes p' sin φ + c cos φ, at each level."""
    excess = np.zeros(len(angle))
    for part in np.array_split(
        np.arange(len(angle)), min(len(angle), 1 + 3 * len(angle) * len(sea.times) // _MOST_VALUES)
    ):
        circle = MohrCircle.of(*(at_rest[:, part, None] - sea.history(stresses[:, part])))
        excess[part] = (circle.radius - circle.centre * np.sin(angle[part, None])).max(axis=1)
    return np.asarray(excess - cohesion * np.cos(angle))


def _deepest_failure(depths: Array, excess: Array, rough: Array, doubt: float) -> Estimate:
    def deepest(depths: Array, excess: Array) -> float:
        (failing,) = np.nonzero(excess > 0)
        last = failing[-1] if len(failing) else 0
        if not len(failing) or last + 1 == len(depths) or np.isnan(excess[last + 1]):
            return float(depths[last]) if len(failing) else 0.0
        return float(np.interp(0, excess[[last + 1, last]], depths[[last + 1, last]]))

    depth = deepest(depths, excess)
    others = [deepest(depths, rough), deepest(depths, excess + doubt), deepest(depths, excess - doubt)]
    return Estimate(depth, max(abs(each - depth) for each in others))


def _peak(depths: Array, ratios: Array, rough: Array) -> tuple[Estimate, Estimate]:
    """Return the largest ratio, and its depth, which is in doubt wherever the ratio is within its error of that."""
    best = int(np.nanargmax(ratios))
    around = ratios[max(best - 1, 0) : best + 2]
    is_inside = len(around) == 3 and depths[best - 1] < depths[best] < depths[best + 1]  # and not on a layer's face
    between_levels = abs(np.diff(around, 2)[0]) / 8 if is_inside else 0
    error = float(np.nanmax(np.abs(ratios - rough)) + np.nan_to_num(between_levels) + _SAMPLING_ERROR * ratios[best])
    as_large = np.append(depths[ratios >= ratios[best] - error], depths[max(best - 1, 0) : best + 2])
    return Estimate(float(ratios[best]), error), Estimate(
        float(depths[best]), float(np.abs(as_large - depths[best]).max())
    )
