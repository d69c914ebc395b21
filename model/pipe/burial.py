"""What a buried pipe is checked against."""

from typing import Annotated, Literal

from pydantic import Field

from mudline.model.keys.table import Table
from mudline.model.keys.units import Measure

Criterion = Literal["seepage", "overburden"]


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

    @property
    def criteria(self) -> tuple[Criterion, ...]:
        return ("seepage", "overburden") if self.criterion == "both" else (self.criterion,)
