"""The soils as the build-up of pore pressure sees them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mudline.model.arrays import Array
from mudline.model.bed.soil import Material
from mudline.model.errors import InputError
from mudline.model.keys.table import required

_ANY_EXPONENT = 1.0  # of a soil that generates nothing
# In triaxial tests on sand of over this relative density, the fit to it gave up to this many times the measured cycles.
DENSE_SAND, MOST_OVERSTATED = 0.6, 3.6


@dataclass(frozen=True, kw_only=True)
class CyclicSoils:
    """The cyclic strength of each soil: a stress ratio τ/σ0' = strength × N^−exponent liquefies it in N cycles."""

    strength: Array  # inf where nothing is generated
    exponent: Array
    unit_weight: Array
    mean_over_vertical: Array  # of the effective stress at rest: (1 + 2 K0) / 3

    @classmethod
    def of(cls, soils: Mapping[str, Material]) -> "CyclicSoils":
        """Read the soils, which are given by their keys in the case."""
        reason = "the build-up of pore pressure depends on the soil's weight"
        weights = [
            required(soil.submerged_unit_weight, f"{key}.submerged_unit_weight", reason) for key, soil in soils.items()
        ]
        strength, exponent = np.array([_curve(key, soil) for key, soil in soils.items()]).T
        at_rest = np.array([_earth_pressure_coefficient(key, soil) for key, soil in soils.items()])
        return cls(
            strength=strength,
            exponent=exponent,
            unit_weight=np.array(weights),
            mean_over_vertical=(1 + 2 * at_rest) / 3,
        )


def lacks_cyclic_strength(soil: Material) -> bool:
    return soil.cyclic_strength is None and soil.relative_density is None and not soil.is_clay


def _curve(key: str, soil: Material) -> tuple[float, float]:
    if lacks_cyclic_strength(soil):
        raise InputError(
            f"{key}.cyclic_strength is missing, and the build-up of pore pressure needs it. Give it with "
            "cyclic_exponent, or give relative_density. For rock fill write cyclic_strength = inf, and for clay give "
            "undrained_strength."
        )
    if soil.relative_density is not None:  # the fit of Sumer et al. (2012)
        return 0.34 * soil.relative_density + 0.084, 0.46 - 0.37 * soil.relative_density
    return soil.cyclic_strength or math.inf, soil.cyclic_exponent or _ANY_EXPONENT


def _earth_pressure_coefficient(key: str, soil: Material) -> float:
    return required(
        soil.at_rest, f"{key}.friction_angle (or earth_pressure_coefficient)", "the soil's stress at rest needs it"
    )
