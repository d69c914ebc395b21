"""What changes in a pipe between its laying and its service."""

from typing import Annotated

from pydantic import Field

from mudline.model.keys.table import Table
from mudline.model.keys.units import Measure


class Operation(Table):
    """The `[operation]` table."""

    pressure: Annotated[float, Measure("Pa", -1e8, 5e8, hint='A bare number is in pascals: write "150 bar".')] = Field(
        default=0.0, description="the pressure inside, above that at laying"
    )
    temperature_rise: Annotated[float, Measure("K", -250, 500)] = Field(
        default=0.0, description="the steel's temperature, above that at laying"
    )
    laid_contents_density: Annotated[float, Measure("kg/m^3", 0, 25000)] = Field(
        default=0.0, description="the density of what the pipe held when it was laid"
    )
