"""The tables of a free span, a surveyed route and a pipe's operation, and the seabeds that they may name.

The named seabeds' values are DNV-RP-F105's as open programs quote them, and not checked against the standard.
"""

from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from mudline.model.keys.table import ColumnName, FileName, Table
from mudline.model.keys.units import Measure

SoilName = Literal[
    "loose sand",
    "medium sand",
    "dense sand",
    "very soft clay",
    "soft clay",
    "firm clay",
    "stiff clay",
    "very stiff clay",
    "hard clay",
    "rigid",
]
DEFLECTION_LIMIT = 0.004  # of the span (Li et al. 2010)
SoilStiffness = Annotated[
    float | None, Measure("N/m^2", 1e3, 1e11, hint='A bare number is in N/m for each metre: write "2 MN/m^2".')
]
Onset = Annotated[float, Measure("", 0.1, 20)]
_ADDED_MASS = Measure("", 0, 10, hint='Or write "near-bed".')


class NamedSoil(NamedTuple):
    vertical_factor: float  # C_V [N/m^2.5]
    lateral_factor: float  # C_L [N/m^2.5]
    static_stiffness: float  # [N/m^2]
    poisson_ratio: float


_SAND, _CLAY = 0.35, 0.45
NAMED_SOILS: dict[SoilName, NamedSoil] = {
    "loose sand": NamedSoil(10500e3, 9000e3, 250e3, _SAND),
    "medium sand": NamedSoil(14500e3, 12500e3, 530e3, _SAND),
    "dense sand": NamedSoil(21000e3, 18000e3, 1350e3, _SAND),
    "very soft clay": NamedSoil(600e3, 500e3, 75e3, _CLAY),
    "soft clay": NamedSoil(1400e3, 1200e3, 210e3, _CLAY),
    "firm clay": NamedSoil(3000e3, 2600e3, 650e3, _CLAY),
    "stiff clay": NamedSoil(4500e3, 3900e3, 1300e3, _CLAY),
    "very stiff clay": NamedSoil(11000e3, 9500e3, 2500e3, _CLAY),
    "hard clay": NamedSoil(12000e3, 10500e3, 3400e3, _CLAY),
}


def _number_or_near_bed(given: Any) -> Any:
    return given if given == "near-bed" else _ADDED_MASS.read(given)


class OnSeabed(Table):
    """The keys that `[span]` and `[route]` share."""

    soil: SoilName | None = Field(default=None, description="a named soil, which gives the stiffnesses left out")
    soil_stiffness: SoilStiffness = Field(default=None, description="the soil's springs, for each metre of pipe")
    vertical_dynamic_stiffness: SoilStiffness = Field(default=None, description="the springs in vertical vibration")
    lateral_dynamic_stiffness: SoilStiffness = Field(default=None, description="the springs in sideways vibration")
    axial_dynamic_stiffness: SoilStiffness = Field(default=None, description="the springs along the pipe in vibration")
    tension: Annotated[float, Measure("N", -1e10, 1e10)] = Field(
        default=0.0, description="the effective tension left from laying, negative in compression"
    )
    axial_friction: Annotated[float, Measure("", 0, 100, allows_inf=True)] = Field(
        default=0.0, description="the coefficient of friction along the pipe"
    )
    added_mass_coefficient: Annotated[float | Literal["near-bed"], BeforeValidator(_number_or_near_bed)] = Field(
        default="near-bed", description="the added-mass coefficient"
    )
    drag_coefficient: Annotated[float, Measure("", 0, 10)] = Field(default=1.2, description="the drag coefficient")
    inline_onset: Onset = Field(default=0.8, description="U / (f D) at which vibration in line may start")
    cross_flow_onset: Onset = Field(default=1.8, description="U / (f D) at which vibration across the flow may start")


class Span(OnSeabed):
    """The `[span]` table."""

    length: Annotated[float | None, Measure("m", 0.1, 5000)] = Field(
        default=None, description="the span's length, or the longest to search"
    )
    gap: Annotated[float | None, Measure("m", 1e-4, 1000)] = Field(
        default=None, description="from the straight pipe's underside to the bed"
    )
    surveyed_gap: Annotated[
        float | None, Measure("m", 1e-4, 1000, hint="A pipe that touches at midspan is two spans, or needs `gap`.")
    ] = Field(default=None, description="under the sagged pipe at midspan, in service and in still water")
    formed_by: Literal["scour", "laying"] = Field(default="scour", description="how the span came about")
    ends: Literal["pinned", "clamped", "spring", "soil", "three-span"] = Field(description="how the ends are held")
    rotational_stiffness: Annotated[
        float | None, Measure("N*m/rad", 0, 1e18, hint="It is the moment for each radian.")
    ] = Field(default=None, description="the stiffness of spring ends, for each radian")
    soil_pulls: bool = Field(default=False, description="whether the shoulders hold the pipe down")
    lift: Literal["near-bed", "potential", "none"] = Field(default="near-bed", description="the law of the lift")
    deflection_limit: Annotated[float, Measure("", 1e-5, 0.2, allows_inf=True)] = Field(
        default=DEFLECTION_LIMIT, description="the deflection allowed, over the length"
    )

    @model_validator(mode="after")
    def _check_gap(self) -> Self:
        self.refuse_both("gap", "surveyed_gap")
        return self

    @property
    def on_springs(self) -> bool:
        return self.ends == "soil" and self.soil_stiffness is not None

    @property
    def may_lift(self) -> bool:
        """Whether the pipe lies on shoulders that only push."""
        return self.ends == "soil" and not self.soil_pulls


class Route(OnSeabed):
    """The `[route]` table."""

    profile: FileName = Field(description="the file of distance and bed level")

    minimum_gap: Annotated[float, Measure("m", 0, 100)] = Field(
        default=0.01, description="the gap from which a span is listed"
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
    lateral_friction: Annotated[float | None, Measure("", 0.01, 3)] = Field(
        default=None, description="the friction against sliding sideways"
    )
    passive_resistance: Annotated[float, Measure("N/m", 0, 1e6)] = Field(
        default=0.0, description="the soil's resistance to a pipe that has sunk in"
    )
    stability_factor: Annotated[float | None, Measure("", 1, 10)] = Field(
        default=None, description="the safety factor on the flow's peak loads"
    )
    lightest_contents_density: Annotated[float | None, Measure("kg/m^3", 0, 25000)] = Field(
        default=None, description="the density of the contents for stability and lateral buckling"
    )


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
