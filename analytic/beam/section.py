"""How a pipe bends."""

import math
from dataclasses import dataclass

from mudline.analytic.pipe.weight import displaced_mass, pipe_mass, submerged_weight
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.pipe.pipe import Pipe
from mudline.model.waves.water import Water


@dataclass(frozen=True, kw_only=True)
class BeamSection:
    diameter: float  # with the coating
    stiffness: float  # EI of the steel and the coating; an inner pipe adds none
    weight: float  # submerged
    mass: float  # vibrating, with the added mass
    stress_per_moment: float  # at the steel's outer fibre

    @classmethod
    def of(cls, pipe: Pipe, water: Water, added_mass_coefficient: float) -> "BeamSection":
        reason = "the pipe's bending stiffness needs it"
        steel = required(pipe.youngs_modulus, "pipe.youngs_modulus", reason)
        bore = pipe.bare_diameter - 2 * required(pipe.wall_thickness, "pipe.wall_thickness", reason)
        stiffness = steel * _second_moment(pipe.bare_diameter, bore)
        if pipe.coating:
            stiffness += pipe.coating.youngs_modulus * _second_moment(pipe.outer_diameter, pipe.bare_diameter)
        mass = pipe_mass(pipe, water) + added_mass_coefficient * displaced_mass(pipe, water)
        if mass == 0:
            raise InputError(
                "pipe.specific_gravity = 0 with no added mass leaves nothing to vibrate. Give the pipe its weight."
            )
        return cls(
            diameter=pipe.outer_diameter,
            stiffness=stiffness,
            weight=submerged_weight(pipe, water),
            mass=mass,
            stress_per_moment=steel * pipe.bare_diameter / 2 / stiffness,
        )

    def decay_length(self, soil_stiffness: float) -> float:
        """1/β, over which bending dies away in a pipe on springs."""
        return float((4 * self.stiffness / soil_stiffness) ** 0.25)


def _second_moment(outside: float, inside: float) -> float:
    """Of a ring with these diameters."""
    return math.pi / 64 * (outside**4 - inside**4)
