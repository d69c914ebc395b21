"""The `[fatigue]` table: the long-term flow over a span, and the weld that must bear it."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from mudline.model.keys.table import ColumnName, FileName, Table
from mudline.model.keys.units import Measure

CurveName = Annotated[
    Literal["D", "E", "F", "F1", "F3"], BeforeValidator(lambda name: name.upper() if isinstance(name, str) else name)
]


class Fatigue(Table):
    """The `[fatigue]` table."""

    current_scale: Annotated[float | None, Measure("m/s", 1e-3, 5)] = Field(
        default=None, description="the scale of the long-term current's Weibull distribution"
    )
    current_shape: Annotated[float | None, Measure("", 0.7, 10)] = Field(
        default=None, description="the shape of that distribution"
    )
    currents: FileName = Field(default=None, description="the file of currents with their shares, or of their record")
    seas: FileName = Field(default=None, description="the file of seas with their shares, or of their record")
    speed_column: ColumnName = Field(default=None, description="the heading or number of the currents' speeds")
    height_column: ColumnName = Field(default=None, description="the heading or number of the seas' Hs")
    period_column: ColumnName = Field(default=None, description="the heading or number of the seas' Tp")
    share_column: ColumnName = Field(default=None, description="the heading or number of each row's share of the time")
    time_column: ColumnName = Field(default=None, description="the heading or number of a record's times")
    design_life: Annotated[float, Measure("year", 1e-3, 1000)] = Field(default=25.0, description="the life needed")
    curve: CurveName = Field(default="F1", description="the weld's S-N curve")
    environment: Literal["cathodic", "air"] = Field(default="cathodic", description="the S-N curve's environment")
    stress_concentration: Annotated[float, Measure("", 1, 20)] = Field(
        default=1.0, description="the factor on every stress range"
    )
    safety_class: Literal["low", "medium", "high"] = Field(default="medium", description="sets the safety factors")
    damping: Annotated[float, Measure("", 1e-3, 0.3, hint='It is a share of critical: write 0.015 or "1.5%".')] = Field(
        default=0.015, description="the damping ratio of structure, soil and water together"
    )
    frequency_factor: Annotated[float, Measure("", 1, 2)] = Field(
        default=1.1, description="the safety factor on the natural frequencies"
    )

    @model_validator(mode="after")
    def _check_flow(self) -> Self:
        self.refuse_both("currents", "current_scale")
        if (self.current_scale is None) != (self.current_shape is None):
            raise ValueError(
                "current_scale and current_shape make one Weibull distribution, and only one is given. Give both."
            )
        if not (self.has_current or self.seas):
            raise ValueError(
                "there is no long-term flow to do any damage. Give current_scale and current_shape, or a file of "
                "currents, or a file of seas."
            )
        return self

    @property
    def has_current(self) -> bool:
        return bool(self.current_scale or self.currents)

    @property
    def life_needed(self) -> float:
        """The design life over η, the share of the computed life that the safety class allows to be used."""
        return self.design_life / {"low": 1.0, "medium": 0.5, "high": 0.25}[self.safety_class]

    @property
    def damping_factor(self) -> float:
        """The safety factor γk on the stability parameter."""
        return {"low": 1.0, "medium": 1.15, "high": 1.3}[self.safety_class]
