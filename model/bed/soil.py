"""Soil layers as the user describes them."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from mudline.model.arrays import Numbers
from mudline.model.errors import InputError
from mudline.model.keys.table import Table
from mudline.model.keys.units import Measure

Modulus = Annotated[
    float | None, Measure("Pa", 1e3, 1e18, hint='A bare number is in pascals: for megapascals write "20 MPa".')
]
_MOST_ANISOTROPY = 1000
_TIGHT, _FREE_DRAINING = 1e-7, 0.01  # m/s: the most of a clay, and the least of a rock fill
_ROCK_MODULUS = 1e9  # Pa
_FRACTION = 'A bare number is a fraction: write 0.98 or "98%".'
_CYCLIC_STRENGTH = "It is α in τ/σ0' = α N^−b, a ratio of about 0.1 to 0.5, or inf for soil that generates nothing."
_CYCLIC_EXPONENT = "It is b in τ/σ0' = α N^−b. Where a paper prints β = −0.165, write 0.165."
_CONDUCTIVITY = "An intrinsic permeability in m^2 times about 1e7 is the conductivity in m/s."


class SoilKeys(Table):
    """The keys that describe a soil."""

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


class Material(SoilKeys):
    """A soil: that of a layer, a backfill or a region of a mesh."""

    cyclic_strength_fit: Literal["published", "cautious"] | None = Field(
        default=None,
        description="the fit to the relative density: as published, or lowered to cover tests on dense sand",
    )

    def at(self, key: str, share: Numbers = 0.0) -> Numbers:
        """Return a key's value at this share of the way down through the soil, or None if it is not given."""
        return getattr(self, key)

    @property
    def is_graded(self) -> bool:
        return False

    @property
    def anisotropy(self) -> float:
        """The horizontal conductivity over the vertical."""
        horizontal = self.horizontal_conductivity
        return horizontal / (self.hydraulic_conductivity or math.inf) if horizontal else 1.0

    def at_rest(self, share: Numbers = 0.0) -> Numbers:
        """Return K0 as it is given, or else Jaky's 1 − sin φ, or None with neither."""
        if self.earth_pressure_coefficient is not None:
            return self.at("earth_pressure_coefficient", share)
        if self.friction_angle is None:
            return 1.0 if self.is_cohesive else None
        return 1 - np.sin(np.radians(self.at("friction_angle", share)))

    @property
    def is_cohesive(self) -> bool:
        """Whether cohesion alone holds it under a wave."""
        return self.undrained_strength is not None or (self.cohesion > 0 and not self.friction_angle)

    @property
    def is_clay(self) -> bool:
        """Whether it is cohesive and tight, and so cannot liquefy. A cohesive soil that drains faster is a silt."""
        return self.is_cohesive and max(self.at_faces("hydraulic_conductivity")) <= _TIGHT

    @property
    def is_rock(self) -> bool:
        """Whether it is solid rock, or rock fill or gravel that drains at once. Gas in neither matters."""
        modulus = min(self.at_faces("youngs_modulus")) or 2 * min(self.at_faces("shear_modulus"))
        return min(self.at_faces("hydraulic_conductivity")) >= _FREE_DRAINING or modulus >= _ROCK_MODULUS

    def at_faces(self, key: str) -> tuple[float, float]:
        """Return a key's values at the top and at the base, or zeros if it is not given."""
        return self.at(key, 0.0) or 0.0, self.at(key, 1.0) or 0.0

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


class LayerBase(SoilKeys):
    """The `[layer.base]` table: the values at a layer's base, of any keys that change with depth."""

    cohesion: Annotated[float | None, Measure("Pa", 0, 1e7)] = Field(  # type: ignore[assignment]
        default=None, description="the effective cohesion"
    )


class Layer(Material):
    """One `[[layer]]` table."""

    thickness: Annotated[float, Measure("m", 1e-4, 1e5, allows_inf=True)] = Field(
        description="the layer's thickness, or inf for an infinite last layer"
    )
    base: LayerBase | None = Field(default=None, description="the values at the layer's base, where they differ")

    def at(self, key: str, share: Numbers = 0.0) -> Numbers:
        """Interpolate from top to base: a conductivity's logarithm, the fluid's compressibility, or else the value."""
        top, base = getattr(self, key), getattr(self.base, key, None)
        if base is None or base == top:
            return top
        if key.endswith("conductivity"):
            return top * (base / top) ** share
        if key == "fluid_bulk_modulus":
            return 1 / ((1 - share) / top + share / base)
        return top + share * (base - top)

    @property
    def is_graded(self) -> bool:
        return bool(self.graded_keys)

    @property
    def graded_keys(self) -> list[str]:
        return [key for key, value in self.base or () if value not in (None, getattr(self, key))]

    def lowest(self, thickness: float) -> "Layer":
        """Return the lowest part of the layer, of this thickness, as is left under a trench."""
        at_top = {key: float(self.at(key, 1 - thickness / self.thickness)) for key in self.graded_keys}
        return self.model_copy(update={"thickness": thickness, **at_top})

    @model_validator(mode="after")
    def _check_base(self) -> Self:
        given = {key: value for key, value in self.base or () if value is not None}
        if given and self.thickness == math.inf:
            raise ValueError(
                "an infinite layer has no base. Give the part that changes a thickness, and put a uniform infinite "
                "layer under it."
            )
        for key, value in given.items():
            if getattr(self, key) is None:
                raise ValueError(
                    f"base.{key} = {value:g} has no value at the top to run from. Give the layer its own {key}, or "
                    "use in the base the key that the layer has."
                )
            if (value == math.inf) != (getattr(self, key) == math.inf):
                raise ValueError(
                    f"base.{key} = {value:g}: this is infinite at one end of the layer only. Give it a finite value "
                    "at both."
                )
        if given:
            own = {key: getattr(self, key) for key in SoilKeys.model_fields}
            try:
                at_base = Material.from_dict(own | given)
            except InputError as error:
                raise ValueError(f"at its base, {error}") from None
            if at_base.is_cohesive != self.is_cohesive:
                raise ValueError("its base makes it clay at one end only. Split it into two layers.")
        return self
