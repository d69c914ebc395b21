"""A free span, and a surveyed route."""

from typing import Annotated, Literal

from pydantic import Field

from mudline.model.keys.table import ColumnName, FileName, Table
from mudline.model.keys.units import Measure

SoilStiffness = Annotated[
    float | None, Measure("N/m^2", 1e3, 1e11, hint='A bare number is in N/m for each metre: write "2 MN/m^2".')
]
Tension = Annotated[float, Measure("N", -1e10, 1e10)]
Onset = Annotated[float, Measure("", 0.1, 20)]


class Span(Table):
    """The `[span]` table."""

    length: Annotated[float | None, Measure("m", 0.1, 5000)] = Field(
        default=None, description="the span's length, or the longest to search"
    )
    gap: Annotated[float | None, Measure("m", 1e-4, 1000)] = Field(
        default=None, description="from the straight pipe's underside to the bed"
    )
    ends: Literal["pinned", "clamped", "spring", "soil", "three-span"] = Field(description="how the ends are held")
    rotational_stiffness: Annotated[float | None, Measure("N*m", 0, 1e18, hint="It is the moment for each radian.")] = (
        Field(default=None, description="the stiffness of spring ends, for each radian")
    )
    soil_stiffness: SoilStiffness = Field(default=None, description="the soil's springs, for each metre of pipe")
    soil_pulls: bool = Field(default=False, description="whether the shoulders hold the pipe down")
    tension: Tension = Field(default=0.0, description="the effective tension, negative in compression")
    lift: Literal["near-bed", "potential", "none"] = Field(default="near-bed", description="the law of the lift")
    drag_coefficient: Annotated[float, Measure("", 0, 10)] = Field(default=1.2, description="the drag coefficient")
    added_mass_coefficient: Annotated[float, Measure("", 0, 10)] = Field(
        default=1.0, description="the added-mass coefficient"
    )
    deflection_limit: Annotated[float, Measure("", 1e-5, 0.2)] = Field(
        default=0.004, description="the deflection allowed, over the length"
    )
    inline_onset: Onset = Field(default=1.0, description="U / (f D) at which vibration in line may start")
    cross_flow_onset: Onset = Field(default=3.0, description="U / (f D) at which vibration across the flow may start")

    @property
    def on_springs(self) -> bool:
        return self.ends == "soil" and self.soil_stiffness is not None

    @property
    def may_lift(self) -> bool:
        """Whether the pipe lies on shoulders that only push."""
        return self.ends == "soil" and not self.soil_pulls


class Route(Table):
    """The `[route]` table."""

    profile: FileName = Field(description="the file of distance and bed level")
    soil_stiffness: SoilStiffness = Field(description="the soil's springs, in N/m for each metre of pipe")
    tension: Tension = Field(default=0.0, description="the effective tension, negative in compression")
    minimum_gap: Annotated[float, Measure("m", 0, 100)] = Field(
        default=0.01, description="the gap from which a span is listed"
    )
    added_mass_coefficient: Annotated[float, Measure("", 0, 10)] = Field(
        default=1.0, description="the added-mass coefficient"
    )
    vertical: Literal["level", "depth"] | None = Field(
        default=None, description="whether the profile counts up or down"
    )
    distance_column: ColumnName = Field(default=None, description="the heading or number of the distances")
    vertical_column: ColumnName = Field(default=None, description="the heading or number of the levels or depths")
    distance_unit: str | None = Field(default=None, description="the unit of the distances")
    vertical_unit: str | None = Field(default=None, description="the unit of the levels or depths")
    longest_step: Annotated[float | None, Measure("m", 0.001, 1e6)] = Field(
        default=None, description="the longest step allowed between surveyed points"
    )
