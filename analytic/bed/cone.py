"""A soil's properties from a cone test. Stresses are in Pa, and each formula takes arrays."""

from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.model.constants import GRAIN_DENSITY, GRAVITY

REFERENCE_PRESSURE, WATER_UNIT_WEIGHT = 1e5, 10_055.0
SILTY_FROM, CLAY_FROM = 2.05, 2.62  # of the behaviour index
CONE_FACTOR = 18
_ITERATIONS = 50
_LEAST_STRESS_OF_FIT = 50e3


class Stresses(NamedTuple):
    """The vertical stress from the seabed down."""

    total: Array
    effective: Array


def corrected_resistance(resistance: Array, pore_pressure: Array, area_ratio: Array) -> Array:
    """Return qt = qc + (1 − a) u2."""
    return np.asarray(resistance + (1 - area_ratio) * pore_pressure)


def unit_weight(resistance: Array, friction: Array) -> Array:
    """Return the total unit weight of Robertson and Cabal (2010), from qt and fs."""
    relative = 0.27 * np.log10(100 * friction / resistance) + 0.36 * np.log10(resistance / REFERENCE_PRESSURE) + 1.236
    return np.asarray(np.clip(WATER_UNIT_WEIGHT * relative, 14e3, 22e3))


def stresses(depth: Array, unit_weights: Array) -> Stresses:
    total = np.cumsum(unit_weights * np.diff(depth, prepend=0))
    return Stresses(total, total - WATER_UNIT_WEIGHT * depth)


def behaviour_index(net_resistance: Array, friction: Array, effective_stress: Array) -> Array:
    """Return Ic of Robertson (2009), from qt − σv. The usual cap on (Pa/σv')^n would turn the top of a sand to clay."""
    stress, exponent = effective_stress / REFERENCE_PRESSURE, np.ones_like(net_resistance)
    of_friction = np.log10(100 * friction / net_resistance) + 1.22
    for _ in range(_ITERATIONS):
        index = np.hypot(3.47 - np.log10(net_resistance / REFERENCE_PRESSURE / stress**exponent), of_friction)
        wanted = np.minimum(1, 0.381 * index + 0.05 * stress - 0.15)
        exponent = (exponent + wanted) / 2  # whole steps swing to and fro near the bed
    return np.asarray(index)


def conductivity(index: Array) -> Array:
    """Return k [m/s] of Robertson and Cabal (2010)."""
    return np.asarray(10 ** np.where(index <= 3.27, 0.952 - 3.04 * index, -4.52 - 1.37 * index))


def shear_modulus(index: Array, net_resistance: Array, unit_weights: Array) -> Array:
    """Return half of ρ Vs², for the strains under a wave, with Vs of Robertson and Cabal (2010)."""
    speed_squared = 10 ** (0.55 * index + 1.68) * net_resistance / REFERENCE_PRESSURE
    return np.asarray(unit_weights / GRAVITY * speed_squared / 2)


def porosity(unit_weights: Array | float) -> Array:
    of_grains = GRAIN_DENSITY * GRAVITY
    return np.asarray((of_grains - unit_weights) / (of_grains - WATER_UNIT_WEIGHT))


def friction_angle(resistance: Array, effective_stress: Array) -> Array:
    """Return φ [deg] of Kulhawy and Mayne (1990), from qt."""
    return np.asarray(
        np.clip(17.6 + 11 * np.log10(resistance / np.sqrt(REFERENCE_PRESSURE * effective_stress)), 25, 42)
    )


def fines_factor(index: Array) -> Array:
    """Return Kc of Robertson and Wride (1998), which turns qc into that of a clean sand."""
    return np.where(index <= 1.64, 1, np.polyval([-0.403, 5.581, -21.63, 33.75, -17.88], np.minimum(index, CLAY_FROM)))


def relative_density(resistance: Array, index: Array, effective_stress: Array) -> Array:
    """Return Dr of Jamiolkowski et al. (2003), from qc. Under 50 kPa the fit is taken at that, which is looser."""
    mean_stress = 2 / 3 * np.maximum(effective_stress, _LEAST_STRESS_OF_FIT) / REFERENCE_PRESSURE
    clean = fines_factor(index) * resistance / REFERENCE_PRESSURE
    return np.asarray(np.clip(np.log(np.maximum(clean / (24.94 * mean_stress**0.46), 1)) / 2.96, 0.15, 0.9))


def undrained_strength(net_resistance: Array) -> Array:
    """Return (qt − σv) / Nkt, with a cone factor on the cautious side."""
    return net_resistance / CONE_FACTOR
