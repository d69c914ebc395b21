"""The pier, the wave that meets it, and the parts into which that wave's field separates."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from mudline.model.constants import GRAVITY
from mudline.model.keys.table import Table
from mudline.model.keys.units import Measure


class Pier(Table):
    """The `[pier]` table: a solid core inside a thin porous wall, both on one impermeable base."""

    outer_radius: Annotated[float, Measure("m", 0.005, 1000)] = Field(description="the radius of the wall and the base")
    inner_radius: Annotated[float | None, Measure("m", 0, 1000)] = Field(default=None, description="the core's radius")
    porous_parameter: Annotated[float, Measure("", 0, 1e6)] = Field(
        default=0.0, description="the wall's porosity parameter G"
    )

    embedment: Annotated[float, Measure("m", 0, 1000, hint="It counts down from the bed.")] = Field(
        default=0.0, description="the depth of the base below the bed"
    )
    drag_coefficient: Annotated[float, Measure("", 0, 5)] = Field(
        default=1.0, description="the drag coefficient of a solid pier"
    )
    restraint: Literal["fixed", "free"] = Field(
        default="fixed", description="whether the pier is held still, or carried by the soil alone"
    )

    @model_validator(mode="after")
    def _check_core(self) -> Self:
        if self.core_radius > self.outer_radius:
            raise ValueError(
                f"inner_radius = {self.inner_radius:g} m makes the core wider than the wall, whose outer_radius = "
                f"{self.outer_radius:g} m. Reduce it, or leave it out for a solid pier."
            )
        if self.embedment and self.flooded:
            raise ValueError(
                f"embedment = {self.embedment:g} m is for a solid pier, and this one has a porous wall round a "
                "chamber. Remove inner_radius and porous_parameter, or remove embedment."
            )
        return self

    @property
    def core_radius(self) -> float:
        return self.outer_radius if self.inner_radius is None else self.inner_radius

    @property
    def flooded(self) -> bool:
        """Whether waves get into a chamber between wall and core."""
        return self.porous_parameter > 0 and self.core_radius < self.outer_radius * (1 - 1e-9)


@dataclass(frozen=True, kw_only=True)
class LayeredWave:
    """A linear wave in one or two layers of water, listed from the bed up."""

    thicknesses: tuple[float, ...]
    densities: tuple[float, ...]
    wavenumber: float
    frequency: float
    internal: bool
    on_interface: bool  # where `amplitude` is measured
    amplitude: float

    @property
    def depth(self) -> float:
        return sum(self.thicknesses)

    def wall_admittance(self, pier: Pier) -> float:
        """Return G_eff in u_r = ik G_eff (φ inside − φ outside) (Huang et al. 2013, eqs. 4 and 10).

        It is G in one layer.
        """
        k = self.wavenumber
        return float(pier.porous_parameter * self.frequency / np.sqrt(GRAVITY * k * np.tanh(k * self.depth)))


@dataclass(frozen=True, kw_only=True)
class VerticalMode:
    """What the loads need of a wave's shape in depth, where its plan pattern has the value 1."""

    wavenumber: float
    surface: float  # elevation [m]
    interface: float  # elevation [m]
    bed_pressure: float
    thrust: float  # the pressure's integral over the depth [N/m]
    thrust_moment: float  # that integral's moment about the bed [N]


@dataclass(frozen=True, kw_only=True)
class RadialMode:
    """The same of the plan pattern's term f(r) cos nθ."""

    outside: complex = 0  # f just outside the wall
    slope: complex = 0  # df/dr there
    push: complex = 0  # a (f outside − f inside) + b f(b)
    floor: complex = 0  # the integral of f r^(n+1) over the chamber
