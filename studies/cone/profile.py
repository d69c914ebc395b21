"""The soil's properties at each reading of a cone test."""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.bed import cone
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.measurements import ConeTest

SAND, SILTY_SAND, CLAY = range(3)
_DEEPEST_START, _LONGEST_HOLE, _SHORTEST = 0.5, 1.0, 0.5  # m
_LIKELY_RESISTANCES, _LIKELY_FRICTION_RATIOS = (1e4, 1.5e8), (0.02, 20)  # Pa and percent, for the medians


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
