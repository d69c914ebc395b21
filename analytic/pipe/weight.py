"""What a metre of pipe weighs."""

import math

from mudline.model.constants import GRAVITY
from mudline.model.keys.table import required
from mudline.model.pipe.pipe import Pipe
from mudline.model.waves.tables import Water


def displaced_mass(pipe: Pipe, water: Water) -> float:
    return water.density * disc_area(pipe.outer_diameter)


def pipe_mass(pipe: Pipe, water: Water) -> float:
    """Return the mass of a metre of pipe, with its coating and contents. The space round an inner pipe is empty."""
    if pipe.mass is not None:
        return pipe.mass
    if pipe.specific_gravity is not None:
        return pipe.specific_gravity * displaced_mass(pipe, water)
    reason = "the pipe's weight needs it, or else pipe.mass or pipe.specific_gravity"
    steel = required(pipe.density, "pipe.density", reason)
    bore = pipe.bare_diameter - 2 * required(pipe.wall_thickness, "pipe.wall_thickness", reason)
    mass = steel * (disc_area(pipe.bare_diameter) - disc_area(bore))
    if pipe.coating:
        coating = required(pipe.coating.density, "pipe.coating.density", reason)
        mass += coating * (disc_area(pipe.outer_diameter) - disc_area(pipe.bare_diameter))
    if pipe.inner:
        bore = pipe.inner.diameter - 2 * pipe.inner.wall_thickness
        mass += steel * (disc_area(pipe.inner.diameter) - disc_area(bore))
    return mass + pipe.contents_density * disc_area(bore)


def submerged_weight(pipe: Pipe, water: Water) -> float:
    """Return the weight in N/m, which is negative for a pipe lighter than water (Qi et al. 2016, eq. 2)."""
    return GRAVITY * (pipe_mass(pipe, water) - displaced_mass(pipe, water))


def weight_keys(pipe: Pipe) -> set[str]:
    """Return the keys on which the weight depends."""
    of_section = ["wall_thickness", "density", "contents_density", "coating.density", "inner"]
    keys = of_section if pipe.mass is None and pipe.specific_gravity is None else ["mass", "specific_gravity"]
    return {f"pipe.{key}" for key in ["diameter", "coating.thickness", *keys]}


def disc_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4
