"""The tables of a pipe and of the rules for its burial."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from mudline.model.keys.table import Table, required
from mudline.model.keys.units import Measure

TOUCHING = 1e-6  # radii: levels this close are taken as one
_IN_METRES = 'A bare number is in metres: write "500 mm".'
_IN_PASCALS = 'A bare number is in pascals: for gigapascals write "207 GPa".'
_DIAMETER = Measure("m", 0.005, 30, hint=_IN_METRES)
_LIGHTEST, _HEAVIEST = 10, 25000  # kg/m^3
Density = Annotated[
    float | None, Measure("kg/m^3", _LIGHTEST, _HEAVIEST, hint="Steel is about 7850 kg/m^3, and concrete 2400.")
]
_WALL = Measure("m", 1e-5, 5, hint='A bare number is in metres: write "12 mm".')
Criterion = Literal["seepage", "overburden"]


class Coating(Table):
    """The `[pipe.coating]` table."""

    thickness: Annotated[float, Measure("m", 0, 5, hint=_IN_METRES)] = Field(description="the coating's thickness")
    density: Density = Field(default=None, description="the coating's density")
    youngs_modulus: Annotated[float, Measure("Pa", 0, 1e13, hint=_IN_PASCALS)] = Field(
        default=0.0, description="the coating's modulus in bending"
    )
    bonded: bool = Field(default=False, description="whether it neither cracks nor slips, even at a field joint")

    @field_validator("youngs_modulus")
    @classmethod
    def _catch_missing_unit(cls, modulus: float) -> float:
        if 0 < modulus < 1e3:
            raise ValueError(f"this is too soft for any coating. {_IN_PASCALS}")
        return modulus


class InnerPipe(Table):
    """The `[pipe.inner]` table: a second pipe of the same steel, which holds the contents."""

    diameter: Annotated[float, _DIAMETER] = Field(description="the inner pipe's outside diameter")
    wall_thickness: Annotated[float, _WALL] = Field(description="the inner pipe's wall")

    @model_validator(mode="after")
    def _check_wall(self) -> Self:
        _refuse_thick_wall(self.diameter, self.wall_thickness)
        return self


class Pipe(Table):
    """The `[pipe]` table."""

    diameter: Annotated[float | None, _DIAMETER] = Field(
        default=None, description="the outside diameter, without coating"
    )
    cover: Annotated[float | None, Measure("m", -30, 1000)] = Field(
        default=None, description="the depth from the original bed to the crown"
    )
    restraint: Literal["free", "fixed"] = Field(default="free", description="whether the pipe moves with the soil")
    specific_gravity: Annotated[float | None, Measure("", 0, 25)] = Field(
        default=None, description="the whole pipe's weight over that of the water it displaces"
    )
    mass: Annotated[float | None, Measure("kg/m", 1e-3, 1e6)] = Field(
        default=None, description="the whole pipe's or cable's mass for each metre, in air"
    )
    wall_thickness: Annotated[float | None, _WALL] = Field(default=None, description="the steel wall's thickness")
    density: Density = Field(default=None, description="the steel's density")
    contents_density: Annotated[float, Measure("kg/m^3", 0, 25000)] = Field(
        default=0.0, description="the density of what the pipe carries"
    )
    youngs_modulus: Annotated[float | None, Measure("Pa", 1e6, 1e13, hint=_IN_PASCALS)] = Field(
        default=None, description="the steel's Young's modulus"
    )
    poisson_ratio: Annotated[float, Measure("", 0, 0.5)] = Field(default=0.3, description="the steel's Poisson's ratio")
    thermal_expansion: Annotated[float, Measure("1/K", 0, 1e-3, hint="Steel's is about 1.17e-5.")] = Field(
        default=1.17e-5, description="the steel's strain for each degree"
    )
    allowable_stress: Annotated[
        float | None, Measure("Pa", 1e4, 1e11, hint='A bare number is in pascals: write "300 MPa".')
    ] = Field(default=None, description="the stress allowed: in bending, or equivalent with [operation]")
    coating: Coating | None = None
    inner: InnerPipe | None = None

    @model_validator(mode="after")
    def _check_section(self) -> Self:
        self.refuse_both("specific_gravity", "density")
        self.refuse_both("mass", "density")
        self.refuse_both("mass", "specific_gravity")
        if self.mass and self.diameter:
            density = self.mass / (math.pi * self.outer_diameter**2 / 4)
            if not _LIGHTEST <= density <= _HEAVIEST:
                raise ValueError(
                    f"mass = {self.mass:g} kg/m in a diameter of {self.outer_diameter:g} m is {density:.3g} kg/m^3, "
                    'which no pipe or cable is. Check both; a mass may carry its unit, as in "0.11 tonne/m".'
                )
        if self.diameter and self.wall_thickness:
            _refuse_thick_wall(self.diameter, self.wall_thickness)
            if self.inner and self.inner.diameter > (bore := self.diameter - 2 * self.wall_thickness):
                raise ValueError(
                    f"inner.diameter = {self.inner.diameter:g} m does not fit the bore of {bore:g} m. Reduce it."
                )
        return self

    @property
    def bare_diameter(self) -> float:
        return required(self.diameter, "pipe.diameter", "the pipe's size depends on it")

    @property
    def outer_diameter(self) -> float:
        return self.bare_diameter + (2 * self.coating.thickness if self.coating else 0)


def _refuse_thick_wall(diameter: float, wall: float) -> None:
    if 2 * wall > diameter:
        raise ValueError(
            f"wall_thickness = {wall:g} m is more than half of diameter = {diameter:g} m. Reduce it, or give its "
            'unit, as in "12 mm".'
        )


@dataclass(frozen=True)
class BuriedPipe:
    """The rigid circle that the soil sees."""

    radius: float
    cover: float
    free: bool = True

    @classmethod
    def from_table(cls, pipe: Pipe | None) -> "BuriedPipe":
        pipe = required(pipe, "[pipe]", "this analysis needs a pipe")
        cover = required(pipe.cover, "pipe.cover", "a buried pipe needs the depth from the bed to its crown")
        return cls(pipe.outer_diameter / 2, cover, pipe.restraint == "free")

    @property
    def centre(self) -> float:
        return -self.cover - self.radius

    def stands_above(self, level: float) -> bool:
        """Say whether the crown stands above this level by more than rounding."""
        return -self.cover - level >= TOUCHING * self.radius

    @property
    def invert_depth(self) -> float:
        return self.cover + 2 * self.radius


class Burial(Table):
    """The `[burial]` table."""

    criterion: Literal["both", "seepage", "overburden"] = Field(
        default="both", description="the criteria of momentary liquefaction to design to"
    )
    safety_factor: Annotated[float, Measure("", 1, 10)] = Field(
        default=1.0, description="the least ratio of what holds the pipe to what lifts it"
    )
    scour_allowance: Annotated[float, Measure("m", 0, 100)] = Field(
        default=0.0, description="the cover that may be lost to scour"
    )
    imperfection_height: Annotated[
        float | None, Measure("m", 0.001, 3, hint='A bare number is in metres: write "300 mm".')
    ] = Field(default=None, description="the height of the hump under the pipe")
    mobilisation: Annotated[
        float | None, Measure("m", 0.001, 0.9, hint='A bare number is in metres: write "20 mm".')
    ] = Field(default=None, description="the lift at which the soil's resistance is full")
    uplift_factor: Annotated[float | None, Measure("", 0, 2)] = Field(
        default=None, description="the side shear's factor, for upheaval"
    )
    tension: Annotated[float, Measure("N", 0, 1e9)] = Field(default=0.0, description="the tension left from laying")

    @property
    def criteria(self) -> tuple[Criterion, ...]:
        return ("seepage", "overburden") if self.criterion == "both" else (self.criterion,)
