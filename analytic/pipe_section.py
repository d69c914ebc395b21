"""What a metre of pipe weighs, and how it bends."""

import math
from dataclasses import dataclass

from mudline.model.constants import GRAVITY
from mudline.model.errors import InputError
from mudline.model.pipe import Pipe
from mudline.model.table import required
from mudline.model.water import Water


@dataclass(frozen=True)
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
        coating = pipe.coating.youngs_modulus if pipe.coating else 0
        stiffness = (
            math.pi
            / 64
            * (steel * (pipe.bare_diameter**4 - bore**4) + coating * (pipe.outer_diameter**4 - pipe.bare_diameter**4))
        )
        mass = pipe_mass(pipe, water) + added_mass_coefficient * displaced_mass(pipe, water)
        if mass == 0:
            raise InputError(
                "pipe.specific_gravity = 0 with no added mass leaves nothing to vibrate. Give the pipe its weight."
            )
        return cls(
            pipe.outer_diameter,
            stiffness,
            submerged_weight(pipe, water),
            mass,
            steel * pipe.bare_diameter / 2 / stiffness,
        )

    def decay_length(self, soil_stiffness: float) -> float:
        """1/β, over which bending dies away in a pipe on springs."""
        return float((4 * self.stiffness / soil_stiffness) ** 0.25)


def displaced_mass(pipe: Pipe, water: Water) -> float:
    return water.density * _disc(pipe.outer_diameter)


def pipe_mass(pipe: Pipe, water: Water) -> float:
    """[kg/m], with coating and contents. The space round an inner pipe is empty."""
    if pipe.specific_gravity is not None:
        return pipe.specific_gravity * displaced_mass(pipe, water)
    reason = "the pipe's weight needs it, or else pipe.specific_gravity"
    steel = required(pipe.density, "pipe.density", reason)
    bore = pipe.bare_diameter - 2 * required(pipe.wall_thickness, "pipe.wall_thickness", reason)
    mass = steel * (_disc(pipe.bare_diameter) - _disc(bore))
    if pipe.coating:
        coating = required(pipe.coating.density, "pipe.coating.density", reason)
        mass += coating * (_disc(pipe.outer_diameter) - _disc(pipe.bare_diameter))
    if pipe.inner:
        bore = pipe.inner.diameter - 2 * pipe.inner.wall_thickness
        mass += steel * (_disc(pipe.inner.diameter) - _disc(bore))
    return mass + pipe.contents_density * _disc(bore)


def submerged_weight(pipe: Pipe, water: Water) -> float:
    """[N/m], negative for a pipe lighter than water (Qi et al. 2016, eq. 2)."""
    return GRAVITY * (pipe_mass(pipe, water) - displaced_mass(pipe, water))


def weight_keys(pipe: Pipe) -> set[str]:
    """The keys on which the weight depends."""
    section = "wall_thickness density contents_density coating.density inner"
    keys = "diameter coating.thickness " + ("specific_gravity" if pipe.specific_gravity is not None else section)
    return {f"pipe.{key}" for key in keys.split()}


def _disc(diameter: float) -> float:
    return math.pi * diameter**2 / 4
