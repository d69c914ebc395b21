"""How a pipe bends, and the springs that a named soil gives it."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mudline.analytic.pipe.weight import displaced_mass, pipe_mass, submerged_weight
from mudline.model.arrays import Array
from mudline.model.beam.span import NamedSoil
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.pipe.pipe import Pipe
from mudline.model.waves.tables import Water

_CLEAR_OF_BED = 0.8  # diameters


@dataclass(frozen=True, kw_only=True)
class BeamSection:
    diameter: float  # with the coating
    stiffness: float  # EI of the steel and the coating; an inner pipe adds none
    weight: float  # submerged
    own_mass: float  # with the contents
    displaced_mass: float
    added_mass_coefficient: float | Literal["near-bed"]
    stress_per_moment: float  # at the steel's outer fibre

    @classmethod
    def of(cls, pipe: Pipe, water: Water, added_mass_coefficient: float | Literal["near-bed"]) -> "BeamSection":
        reason = "the pipe's bending stiffness needs it"
        steel = required(pipe.youngs_modulus, "pipe.youngs_modulus", reason)
        bore = pipe.bare_diameter - 2 * required(pipe.wall_thickness, "pipe.wall_thickness", reason)
        of_steel = steel * _second_moment(pipe.bare_diameter, bore)
        stiffness = at_joint = of_steel
        if coating := pipe.coating:
            share = coating.youngs_modulus * _second_moment(pipe.outer_diameter, pipe.bare_diameter) / of_steel
            # Concrete cracks and slips (DNV-RP-F105, as open programs give it), and a field joint has none.
            stiffness *= 1 + (share if coating.bonded else min(share, 0.25 * share**0.75))
            at_joint = stiffness if coating.bonded else of_steel
        if pipe_mass(pipe, water) == added_mass_coefficient == 0:
            raise InputError(
                "pipe.specific_gravity = 0 with no added mass leaves nothing to vibrate. Give the pipe its weight."
            )
        return cls(
            diameter=pipe.outer_diameter,
            stiffness=stiffness,
            weight=submerged_weight(pipe, water),
            own_mass=pipe_mass(pipe, water),
            displaced_mass=displaced_mass(pipe, water),
            added_mass_coefficient=added_mass_coefficient,
            stress_per_moment=steel * pipe.bare_diameter / 2 / at_joint,
        )

    @property
    def sagging_length(self) -> float:
        """A span three or four times as long sags by about its diameter. The pipe must be heavier than water."""
        return float((self.stiffness * self.diameter / self.weight) ** 0.25)

    def added_mass(self, gap: ArrayLike) -> Array:
        """Return the added mass of each metre of pipe that is this far off the bed."""
        if self.added_mass_coefficient == "near-bed":
            return self.displaced_mass * near_bed_added_mass(np.divide(gap, self.diameter))
        return np.full(np.shape(gap), self.displaced_mass * self.added_mass_coefficient)

    def vibrating_mass(self, gap: float | None) -> float:
        """Return the pipe's own mass and its added mass. With no gap, it is far from any bed."""
        return self.own_mass + float(self.added_mass(math.inf if gap is None else gap))

    def decay_length(self, soil_stiffness: float) -> float:
        """Return the length 1/β, over which bending dies away in a pipe on springs."""
        return float((4 * self.stiffness / soil_stiffness) ** 0.25)


def _second_moment(outside: float, inside: float) -> float:
    """Return the second moment of area of a ring with these diameters."""
    return math.pi / 64 * (outside**4 - inside**4)


def dynamic_stiffnesses(soil: NamedSoil, diameter: float, specific_gravity: float) -> tuple[float, float]:
    """Return the vertical and the lateral stiffness, K_V and K_L [N/m²]."""
    size = (2 * specific_gravity + 1) / 3 * diameter**0.5
    vertical = soil.vertical_factor / (1 - soil.poisson_ratio) * size
    lateral = soil.lateral_factor * (1 + soil.poisson_ratio) * size
    return vertical, lateral


def near_bed_added_mass(gap_ratio: ArrayLike) -> Array:
    """Return the added-mass coefficient, which falls from 2.28 on the bed to 1 clear of it."""
    coefficient: Array = 0.68 + 1.6 / (1 + 5 * np.clip(gap_ratio, 0, _CLEAR_OF_BED))
    return coefficient
