"""The sea above the bed."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from mudline.model.constants import GRAVITY
from mudline.model.keys.table import Table, required
from mudline.model.keys.units import Measure


class UpperLayer(Table):
    """The `[water.upper_layer]` table: lighter water on top."""

    thickness: Annotated[float, Measure("m", 0.001, 12000)] = Field(description="the upper layer's thickness")
    density: Annotated[float, Measure("kg/m^3", 100, 2000)] = Field(description="the upper layer's density")


class Water(Table):
    """The `[water]` table."""

    depth: Annotated[float | None, Measure("m", 0.01, 12000)] = Field(default=None, description="the still-water depth")
    density: Annotated[float, Measure("kg/m^3", 500, 2000)] = Field(default=1025.0, description="the water's density")
    current: Annotated[float, Measure("m/s", -20, 20)] = Field(
        default=0.0, description="the current across the pipe, with the waves"
    )
    upper_layer: UpperLayer | None = None

    @model_validator(mode="after")
    def _check_layers(self) -> Self:
        upper = self.upper_layer
        if upper and upper.density >= self.density:
            raise ValueError(
                f"upper_layer.density = {upper.density:g} kg/m^3 is not less than density = {self.density:g} kg/m^3, "
                "the lower layer's, so the water would overturn or be one layer. Lower it, or remove the upper layer."
            )
        if upper and self.depth and upper.thickness >= self.depth:
            raise ValueError(
                f"upper_layer.thickness = {upper.thickness:g} m leaves no lower layer, since depth = {self.depth:g} m "
                "is that of both together. Make it thinner."
            )
        return self

    @property
    def still(self) -> Self:
        """The same water without its current."""
        return self.model_copy(update={"current": 0.0})

    @property
    def unit_weight(self) -> float:
        return self.density * GRAVITY

    @property
    def depth_under_wave(self) -> float:
        return required(self.depth, "water.depth", "a wave needs it")
