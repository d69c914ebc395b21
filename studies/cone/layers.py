"""Find the soil's properties at each reading of a cone test, and join those into cautious layers, a dozen at most."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mudline.analytic.bed import cone
from mudline.model.arrays import Array
from mudline.model.bed.soil import Layer, LayerBase
from mudline.model.errors import InputError
from mudline.model.measurements import ConeTest

SAND, SILTY_SAND, CLAY = range(3)
_DEEPEST_START, _LONGEST_HOLE, _SHORTEST = 0.5, 1.0, 0.5  # m
_LIKELY_RESISTANCES, _LIKELY_FRICTION_RATIOS = (1e4, 1.5e8), (0.02, 20)  # Pa and percent, for the medians
MOST_LAYERS = 12
_SPLITS = (1.0, 2.0, 4.0)  # m: where a pipe lies
_THINNEST, _THINNEST_CLAY, _CLAY_KEPT_WITHIN = 0.5, 0.2, 3.0  # m: thin clay near the bed traps pressure
_ROUNDING = 1e-6  # m
_LEAST_MODULUS, _LEAST_STRENGTH = 0.1, 100.0  # of the layer's mean; Pa


@dataclass(frozen=True, kw_only=True)
class ConeProfile:
    """Each quantity in SI at each depth. One that does not apply to the soil there is NaN."""

    depth: Array
    cone_resistance: Array
    corrected_resistance: Array
    friction_ratio: Array  # percent
    behaviour_index: Array
    unit_weight: Array
    effective_stress: Array
    hydraulic_conductivity: Array
    shear_modulus: Array
    porosity: Array
    friction_angle: Array
    relative_density: Array
    undrained_strength: Array

    @property
    def soil_class(self) -> Array:
        return class_of(self.behaviour_index)


def class_of(index: Array | float) -> Array:
    return np.asarray(np.digitize(index, [cone.SILTY_FROM, cone.CLAY_FROM]))


def cone_profile(test: ConeTest, deepest: float) -> tuple[ConeProfile, float]:
    """Return the profile, and the depth at which the layers end. Readings with no positive stresses are passed over."""
    resistance = cone.corrected_resistance(test.resistance, test.pore_pressure, test.area_ratio)
    rows = np.flatnonzero((test.friction > 0) & (resistance > 0))
    weight = cone.unit_weight(resistance[rows], test.friction[rows])
    total, effective = cone.stresses(test.depth[rows], weight)
    is_sound = (resistance[rows] > total) & (effective > 0)
    bottom = _bottom(test, test.depth[rows][is_sound], deepest)
    kept = is_sound & (test.depth[rows] <= bottom)
    rows, weight, total, effective = (each[kept] for each in (rows, weight, total, effective))

    resistance, friction = resistance[rows], test.friction[rows]
    _refuse_unlikely(test, resistance, 100 * friction / resistance)
    index = cone.behaviour_index(resistance - total, friction, effective)
    is_clay = class_of(index) == CLAY
    return ConeProfile(
        depth=test.depth[rows],
        cone_resistance=test.resistance[rows],
        corrected_resistance=resistance,
        friction_ratio=100 * friction / resistance,
        behaviour_index=index,
        unit_weight=weight,
        effective_stress=effective,
        hydraulic_conductivity=cone.conductivity(index),
        shear_modulus=cone.shear_modulus(index, resistance - total, weight),
        porosity=cone.porosity(weight),
        friction_angle=np.where(is_clay, np.nan, cone.friction_angle(resistance, effective)),
        relative_density=np.where(is_clay, np.nan, cone.relative_density(test.resistance[rows], index, effective)),
        undrained_strength=np.where(is_clay, cone.undrained_strength(resistance - total), np.nan),
    ), bottom


def _bottom(test: ConeTest, depths: Array, deepest: float) -> float:
    if not len(depths):
        raise InputError(f"The test {test.name} has no reading with qc above the overburden. Check its units.")
    if depths[0] > _DEEPEST_START:
        raise InputError(
            f"The test {test.name} starts {depths[0]:g} m down, and a pipe lies in the soil above that. Give one that "
            f"starts within {_DEEPEST_START:g} m of the seabed."
        )
    bottom = float(min(deepest, depths[-1]))
    if bottom < max(_SHORTEST, depths[0]):
        raise InputError(f"The test {test.name} reaches only {bottom:g} m. Give one of {_SHORTEST:g} m or more.")
    for row in np.flatnonzero((np.diff(depths) > _LONGEST_HOLE + 1e-9) & (depths[:-1] < bottom))[:1].tolist():
        raise InputError(
            f"The test {test.name} has no sound reading from {depths[row]:g} to {depths[row + 1]:g} m, and a hole may "
            f"be {_LONGEST_HOLE:g} m at most. Fill it in, or stop above it with --depth {depths[row]:g}."
        )
    return bottom


def _refuse_unlikely(test: ConeTest, resistance: Array, friction_ratio: Array) -> None:
    (least, most), (lowest, highest) = _LIKELY_RESISTANCES, _LIKELY_FRICTION_RATIOS
    usual, ratio = np.median(resistance), np.median(friction_ratio)
    if not (least < usual < most and lowest < ratio < highest):
        raise InputError(
            f"The test {test.name} has a usual qt of {usual / 1e6:.3g} MPa and a friction ratio of {ratio:.3g}%, "
            "which no soil has. Check the units of qc and fs."
        )


class ConeLayer(NamedTuple):
    top: float
    base: float
    soil_class: int
    behaviour_index: float
    soil: Layer


@dataclass(frozen=True)
class _Band:
    top: float
    base: float
    rows: Array
    soil_class: int
    index: float  # the mean of its rows

    @property
    def thickness(self) -> float:
        return self.base - self.top + _ROUNDING

    @property
    def traps_pressure(self) -> bool:
        return self.soil_class == CLAY and self.thickness >= _THINNEST_CLAY and self.top < _CLAY_KEPT_WITHIN

    @property
    def is_too_thin(self) -> bool:
        return self.thickness < _THINNEST and not self.traps_pressure


def cone_layers(profile: ConeProfile, bottom: float) -> list[ConeLayer]:
    stretches = _split_near_bed(profile, _of_one_class(profile, bottom))
    while len(stretches) > 1 and (thin := [n for n, each in enumerate(stretches) if each.is_too_thin]):
        thinnest = min(thin, key=lambda n: stretches[n].thickness)
        pairs = [n for n in (thinnest - 1, thinnest) if 0 <= n < len(stretches) - 1]
        _join(profile, stretches, min(pairs, key=lambda n: abs(stretches[n].index - stretches[n + 1].index)))
    while len(stretches) > MOST_LAYERS:
        _join(profile, stretches, min(range(len(stretches) - 1), key=lambda n: _unlikeness(*stretches[n : n + 2])))
    return [_layer(profile, each) for each in stretches]


def _stretch(profile: ConeProfile, top: float, base: float, rows: Array, soil_class: int) -> _Band:
    return _Band(top, base, rows, soil_class, float(profile.behaviour_index[rows].mean()))


def _of_one_class(profile: ConeProfile, bottom: float) -> list[_Band]:
    """Split halfway between two readings of different classes, to the nearest centimetre."""
    classes = profile.soil_class
    firsts = 1 + np.flatnonzero(np.diff(classes))
    faces = [0.0, *np.round((profile.depth[firsts - 1] + profile.depth[firsts]) / 2, 2).tolist(), bottom]
    groups = np.split(np.arange(len(classes)), firsts)
    return [
        _stretch(profile, *ends, rows, classes[rows[0]]) for ends, rows in zip(pairwise(faces), groups, strict=True)
    ]


def _split_near_bed(profile: ConeProfile, stretches: list[_Band]) -> list[_Band]:
    """Split at each of `_SPLITS`, unless that would cut a clay which is to be kept into slivers which are not."""
    for level in _SPLITS:
        for number, each in enumerate(stretches):
            is_above = profile.depth[each.rows] <= level
            least = _THINNEST_CLAY if each.traps_pressure else 0
            if each.top + least < level < each.base - least and is_above.any() and not is_above.all():
                stretches[number : number + 1] = [
                    _stretch(profile, each.top, level, each.rows[is_above], each.soil_class),
                    _stretch(profile, level, each.base, each.rows[~is_above], each.soil_class),
                ]
                break
    return stretches


def _unlikeness(upper: _Band, lower: _Band) -> tuple[bool, bool, float]:
    """Rank last the joins that would lose a clay near the bed, and then those that would lose a split there."""
    loses_clay = upper.soil_class != lower.soil_class and (upper.traps_pressure or lower.traps_pressure)
    return loses_clay, upper.base in _SPLITS, abs(upper.index - lower.index)


def _join(profile: ConeProfile, stretches: list[_Band], first: int) -> None:
    """Join a stretch to the next. The class is that of any clay which is to be kept, or else that of most readings."""
    upper, lower = stretches[first : first + 2]
    rows = np.append(upper.rows, lower.rows)
    usual = int(np.bincount(profile.soil_class[rows]).argmax())
    soil_class = CLAY if upper.traps_pressure or lower.traps_pressure else usual
    stretches[first : first + 2] = [_stretch(profile, upper.top, lower.base, rows, soil_class)]


def _layer(profile: ConeProfile, stretch: _Band) -> ConeLayer:
    rows = stretch.rows[profile.soil_class[stretch.rows] == stretch.soil_class]
    weight, (at_top, at_base) = profile.unit_weight[rows].mean(), _moduli(profile, stretch, rows)
    values = {
        "hydraulic_conductivity": 1 / np.mean(1 / profile.hydraulic_conductivity[rows]),
        "shear_modulus": at_top,
        "poisson_ratio": 0.35 if stretch.soil_class == CLAY else 0.3,
        "porosity": cone.porosity(weight),
        "submerged_unit_weight": weight - cone.WATER_UNIT_WEIGHT,
    }
    strengths = ["undrained_strength"] if stretch.soil_class == CLAY else ["friction_angle", "relative_density"]
    values |= {key: np.quantile(getattr(profile, key)[rows], 0.25) for key in strengths}
    for key, least in (("undrained_strength", _LEAST_STRENGTH), ("hydraulic_conductivity", 1e-12)):
        if key in values:
            values[key] = max(values[key], least)
    given = {key: _three_digits(value) for key, value in values.items()}
    base = LayerBase(shear_modulus=_three_digits(at_base))
    soil = Layer.from_dict({"thickness": round(stretch.base - stretch.top, 3), **given, "base": base})
    return ConeLayer(stretch.top, stretch.base, stretch.soil_class, float(profile.behaviour_index[rows].mean()), soil)


def _moduli(profile: ConeProfile, stretch: _Band, rows: Array) -> Array:
    """Return the shear modulus at the top and at the base, on the straight line that best fits the readings."""
    depth, modulus = profile.depth[rows], profile.shear_modulus[rows]
    line = np.polyfit(depth, modulus, 1) if np.ptp(depth) else [modulus.mean()]
    return np.asarray(np.maximum(np.polyval(line, [stretch.top, stretch.base]), _LEAST_MODULUS * modulus.mean()))


def _three_digits(value: float) -> float:
    return float(f"{value:.3g}")
