"""The wave that loads the bed."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from mudline.model.table import Table
from mudline.model.units import Measure


class Wave(Table):
    """The `[wave]` table."""

    theory: Literal["linear"] = Field(default="linear", description="the wave theory")
    height: Annotated[float | None, Measure("m", 1e-6, 200)] = Field(
        default=None, description="the height, trough to crest"
    )
    period: Annotated[float | None, Measure("s", 0.1, 1e5)] = Field(default=None, description="the period")
    length: Annotated[float | None, Measure("m", 0.01, 1e6)] = Field(default=None, description="the wavelength")
    bed_pressure: Annotated[float | None, Measure("Pa", 1e-3, 1e7)] = Field(
        default=None, description="the pressure amplitude on the bed"
    )
    standing: bool = Field(default=False, description="whether the wave stands")
    breaking: Literal["refuse", "limit"] = Field(default="refuse", description="what to do with a broken wave")

    @model_validator(mode="after")
    def _settle_alternatives(self) -> Self:
        self.refuse_both("height", "bed_pressure")
        if self.bed_pressure is None:
            self.refuse_both("period", "length")
        return self
