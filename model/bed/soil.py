"""Soil layers as the user describes them."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from mudline.model.keys.table import Table
from mudline.model.keys.units import Measure

Modulus = Annotated[
    float | None, Measure("Pa", 1e3, 1e18, hint='A bare number is in pascals: for megapascals write "20 MPa".')
]
_MOST_ANISOTROPY = 1000
_FRACTION = 'A bare number is a fraction: write 0.98 or "98%".'
_CYCLIC_STRENGTH = "It is α in τ/σ0' = α N^−b, a ratio of about 0.1 to 0.5, or inf for soil that generates nothing."
_CYCLIC_EXPONENT = "It is b in τ/σ0' = α N^−b. Where a paper prints β = −0.165, write 0.165."
_CONDUCTIVITY = "An intrinsic permeability in m^2 times about 1e7 is the conductivity in m/s."


class Material(Table):
    """A soil: that of a layer, a backfill or a region of a mesh."""

    hydraulic_conductivity: Annotated[float | None, Measure("m/s", 1e-12, 10, hint=_CONDUCTIVITY)] = Field(
        default=None, description="Darcy's coefficient, or the vertical one if the horizontal differs"
    )
    horizontal_conductivity: Annotated[float | None, Measure("m/s", 1e-12, 10, hint=_CONDUCTIVITY)] = Field(
        default=None, description="Darcy's coefficient along the bed"
    )
    youngs_modulus: Modulus = Field(default=None, description="the skeleton's drained Young's modulus")
    shear_modulus: Modulus = Field(default=None, description="the skeleton's shear modulus")
    poisson_ratio: Annotated[
        float | None, Measure("", 0, 0.499, hint="Give the drained value: the pore water is modelled apart.")
    ] = Field(default=None, description="the skeleton's drained Poisson's ratio")
    porosity: Annotated[float | None, Measure("", 0.001, 0.99, hint=_FRACTION)] = Field(
        default=None, description="the pores' share of the volume"
    )
    saturation: Annotated[float | None, Measure("", 0.5, 1, hint=_FRACTION)] = Field(
        default=None, description="the water's share of the pores"
    )
    fluid_bulk_modulus: Annotated[
        float | None, Measure("Pa", 1e3, 1e18, allows_inf=True, hint='A bare number is in pascals: write "2 GPa".')
    ] = Field(default=None, description="the bulk modulus of the pore water with its gas")
    submerged_unit_weight: Annotated[
        float | None, Measure("N/m^3", 100, 5e4, hint='A bare number is in N/m^3: write 8000 or "8 kN/m^3".')
    ] = Field(default=None, description="the soil's weight under water")
    friction_angle: Annotated[float | None, Measure("deg", 0, 60)] = Field(
        default=None, description="the effective angle of friction"
    )
    cohesion: Annotated[float, Measure("Pa", 0, 1e7)] = Field(default=0.0, description="the effective cohesion")
    undrained_strength: Annotated[
        float | None, Measure("Pa", 100, 1e7, hint='A bare number is in pascals: write "40 kPa".')
    ] = Field(default=None, description="a clay's undrained shear strength")
    earth_pressure_coefficient: Annotated[float | None, Measure("", 0.1, 5)] = Field(
        default=None, description="K0, the horizontal over the vertical effective stress at rest"
    )
    relative_density: Annotated[
        float | None, Measure("", 0, 1, hint='A bare number is a fraction: write 0.35 or "35%".')
    ] = Field(default=None, description="the relative density, from which the cyclic strength is estimated")
    cyclic_strength: Annotated[float | None, Measure("", 0.01, 10, allows_inf=True, hint=_CYCLIC_STRENGTH)] = Field(
        default=None, description="α, the stress ratio that liquefies the soil in one cycle"
    )
    cyclic_exponent: Annotated[float | None, Measure("", 0.03, 1, hint=_CYCLIC_EXPONENT)] = Field(
        default=None, description="b, the power by which that ratio falls with the number of cycles"
    )

    @property
    def anisotropy(self) -> float:
        """The horizontal conductivity over the vertical."""
        horizontal = self.horizontal_conductivity
        return horizontal / (self.hydraulic_conductivity or math.inf) if horizontal else 1.0

    @property
    def at_rest(self) -> float | None:
        """K0 as it is given, or else Jaky's 1 − sin φ, or None with neither."""
        angle = (self.friction_angle or 0.0) if self.is_clay else self.friction_angle
        if self.earth_pressure_coefficient is not None or angle is None:
            return self.earth_pressure_coefficient
        return 1 - math.sin(math.radians(angle))

    @property
    def is_clay(self) -> bool:
        """Whether cohesion alone holds it."""
        return self.undrained_strength is not None or (self.cohesion > 0 and not self.friction_angle)

    @model_validator(mode="after")
    def _settle_alternatives(self) -> Self:
        self.refuse_both("youngs_modulus", "shear_modulus")
        self.refuse_both("saturation", "fluid_bulk_modulus")
        self.refuse_both("relative_density", "cyclic_strength")
        self.refuse_both("relative_density", "cyclic_exponent")
        if self.horizontal_conductivity and not 1 / _MOST_ANISOTROPY <= self.anisotropy <= _MOST_ANISOTROPY:
            raise ValueError(
                f"horizontal_conductivity = {self.horizontal_conductivity:g} m/s needs a hydraulic_conductivity, the "
                f"vertical one, within {_MOST_ANISOTROPY} times of it. Give both."
            )
        if self.cohesion:
            self.refuse_both("undrained_strength", "cohesion")
        if self.cyclic_exponent is not None and self.cyclic_strength is None:
            raise ValueError(f"cyclic_exponent = {self.cyclic_exponent:g} means nothing alone. Add cyclic_strength.")
        if self.cyclic_exponent is None and self.cyclic_strength not in (None, math.inf):
            raise ValueError(
                f"cyclic_strength = {self.cyclic_strength:g} is half of the soil's curve. Add cyclic_exponent, or give "
                "relative_density in place of both."
            )
        return self


class Layer(Material):
    """One `[[layer]]` table."""

    thickness: Annotated[float, Measure("m", 1e-4, 1e5, allows_inf=True)] = Field(
        description="the layer's thickness, or inf for an infinite last layer"
    )
