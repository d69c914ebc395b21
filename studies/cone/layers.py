"""Join the readings of a cone test into a dozen layers at most, each with cautious values."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mudline.analytic.bed import cone
from mudline.model.arrays import Array
from mudline.model.bed.soil import Layer, LayerBase
from mudline.studies.cone.profile import CLAY, ConeProfile

MOST_LAYERS = 12
_SPLITS = (1.0, 2.0, 4.0)  # m: where a pipe lies
_THINNEST, _THINNEST_CLAY, _CLAY_KEPT_WITHIN = 0.5, 0.2, 3.0  # m: thin clay near the bed traps pressure
_ROUNDING = 1e-6  # m
_LEAST_MODULUS, _LEAST_STRENGTH = 0.1, 100.0  # of the layer's mean; Pa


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
