"""The pipe."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from mudline.model.table import Table, required
from mudline.model.units import Measure


class Pipe(Table):
    """The `[pipe]` table."""

    diameter: Annotated[float, Measure("m", 0.005, 30, hint='A bare number is in metres: write "500 mm".')] = Field(
        description="the outside diameter"
    )
    cover: Annotated[float | None, Measure("m", 0, 1000)] = Field(
        default=None, description="the depth from bed to crown"
    )
    restraint: Literal["free", "fixed"] = Field(default="free", description="whether the pipe moves with the soil")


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
        return cls(pipe.diameter / 2, cover, pipe.restraint == "free")

    @property
    def centre(self) -> float:
        return -self.cover - self.radius

    @property
    def invert_depth(self) -> float:
        return self.cover + 2 * self.radius
