"""The soils as the build-up of pore pressure sees them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array, Numbers
from mudline.model.bed.layers import at_points
from mudline.model.bed.soil import Material
from mudline.model.errors import InputError
from mudline.model.keys.table import required

_ANY_EXPONENT = 1.0  # of a soil that generates nothing
# In triaxial tests on dense sand the published fit gives too many cycles. The cautious one divides them by a factor
# that rises between these relative densities to this, which covers all 45 tests in `mudline validate`.
DENSE_SAND, _VERY_DENSE_SAND, _MOST_OVERSTATED = 0.58, 0.68, 3.7


class CyclicStrength(NamedTuple):
    """The soil at some points: a stress ratio τ/σ0' = strength × N^−exponent liquefies it in N cycles."""

    strength: Array  # inf where nothing is generated
    exponent: Array
    mean_over_vertical: Array  # of the effective stress at rest: (1 + 2 K0) / 3


@dataclass(frozen=True)
class CyclicSoils:
    """The soils of a bed, by their keys in the case, each with all that the build-up needs of it."""

    soils: Mapping[str, Material]

    @classmethod
    def of(cls, soils: Mapping[str, Material]) -> "CyclicSoils":
        reason = "the build-up of pore pressure depends on the soil's weight"
        for key, soil in soils.items():
            required(soil.submerged_unit_weight, f"{key}.submerged_unit_weight", reason)
            _properties(key, soil, 0.0)
        return cls(soils)

    @property
    def at_faces(self) -> CyclicStrength:
        """The values at the top and at the base of each soil, as [soil, face]."""
        values = [[_properties(key, soil, share) for share in (0.0, 1.0)] for key, soil in self.soils.items()]
        return CyclicStrength(*np.moveaxis(np.array(values), -1, 0))

    @property
    def generates(self) -> Array:
        """Flags of the soils that generate any pressure."""
        return np.asarray(np.isfinite(self.at_faces.strength).any(axis=1))

    def at(self, levels: Array, region: Array, z: Array) -> CyclicStrength:
        """Return the values at points, in a bed whose layers have their faces at these `levels`."""
        named = list(self.soils.items())

        def of_points(number: int) -> Array:
            return at_points(levels, region, z, lambda index, share: _properties(*named[index], share)[number])

        return CyclicStrength(*map(of_points, range(3)))


def lacks_cyclic_strength(soil: Material) -> bool:
    return soil.cyclic_strength is None and soil.relative_density is None and not soil.is_clay


def _properties(key: str, soil: Material, share: Numbers) -> CyclicStrength:
    if lacks_cyclic_strength(soil):
        raise InputError(
            f"{key}.cyclic_strength is missing, and the build-up of pore pressure needs it. Give it with "
            "cyclic_exponent, or give relative_density. For rock fill write cyclic_strength = inf. A clay needs "
            "neither: give it undrained_strength, and a hydraulic_conductivity of 1e-7 m/s or less."
        )
    if soil.relative_density is not None:  # the fit of Sumer et al. (2012)
        density = soil.at("relative_density", share)
        strength, exponent = 0.34 * density + 0.084, 0.46 - 0.37 * density
        if soil.cyclic_strength_fit == "cautious":
            cycles_divisor = _MOST_OVERSTATED ** np.interp(density, [DENSE_SAND, _VERY_DENSE_SAND], [0, 1])
            strength = strength / cycles_divisor**exponent
    else:
        strength = soil.at("cyclic_strength", share) if soil.cyclic_strength else math.inf
        exponent = soil.at("cyclic_exponent", share) if soil.cyclic_exponent else _ANY_EXPONENT
    named = f"{key}.friction_angle (or earth_pressure_coefficient)"
    at_rest = required(soil.at_rest(share), named, "the soil's stress at rest needs it")
    return CyclicStrength(strength, exponent, (1 + 2 * at_rest) / 3)
