"""What the seabed adds to a pipe that vibrates on or near it (DNV-RP-F105, as open programs quote it)."""

import numpy as np
from numpy.typing import ArrayLike

from mudline.model.arrays import Array
from mudline.model.beam.soils import NamedSoil

_CLEAR_OF_BED = 0.8  # diameters


def dynamic_stiffnesses(soil: NamedSoil, diameter: float, specific_gravity: float) -> tuple[float, float]:
    """K_V and K_L [N/m²]."""
    size = (2 * specific_gravity + 1) / 3 * diameter**0.5
    vertical = soil.vertical_factor / (1 - soil.poisson_ratio) * size
    lateral = soil.lateral_factor * (1 + soil.poisson_ratio) * size
    return vertical, lateral


def near_bed_added_mass(gap_ratio: ArrayLike) -> Array:
    """The coefficient, from 2.28 on the bed to 1 clear of it."""
    coefficient: Array = 0.68 + 1.6 / (1 + 5 * np.clip(gap_ratio, 0, _CLEAR_OF_BED))
    return coefficient
