"""The sea above the bed."""

from typing import Annotated

from pydantic import Field

from mudline.model.constants import GRAVITY
from mudline.model.table import Table
from mudline.model.units import Measure


class Water(Table):
    """The `[water]` table."""

    depth: Annotated[float | None, Measure("m", 0.01, 12000)] = Field(default=None, description="the still-water depth")
    density: Annotated[float, Measure("kg/m^3", 500, 2000)] = Field(default=1025.0, description="the water's density")

    @property
    def unit_weight(self) -> float:
        return self.density * GRAVITY
