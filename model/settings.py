"""How to solve a case, and what to report."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from mudline.model.keys.table import Table
from mudline.model.keys.units import Measure

SoilModel = Literal["biot", "diffusion", "potential"]
MOST_DEPTHS = 1000


class Solver(Table):
    """The `[solver]` table."""

    model: SoilModel = Field(default="biot", description="the soil model")
    tolerance: Annotated[float, Measure("", 1e-8, 0.1)] = Field(default=1e-3, description="the relative error allowed")
    gas_pressure: Literal["gauge", "absolute"] = Field(
        default="gauge", description="the pressure that sets the stiffness of gas in the pores"
    )


class Output(Table):
    """The `[output]` table."""

    depths: tuple[Annotated[float, Measure("m", 0, 1e5, hint="Depths count down from the bed.")], ...] | None = Field(
        default=None, description="the depths below the bed at which to report"
    )

    @field_validator("depths", mode="before")
    @classmethod
    def _limit_count(cls, depths: Any) -> Any:
        if isinstance(depths, list | tuple) and not 1 <= len(depths) <= MOST_DEPTHS:
            raise ValueError(f"there are {len(depths)} depths. Give from 1 to {MOST_DEPTHS}.")
        return depths
