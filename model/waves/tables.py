"""The `[water]` and `[wave]` tables: the sea above the bed, and the wave that loads it."""

from datetime import UTC, date, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from mudline.model.constants import GRAVITY
from mudline.model.keys.table import ColumnName, FileName, Table, required
from mudline.model.keys.units import Measure

Height = Annotated[float | None, Measure("m", 1e-6, 200)]
Period = Annotated[float | None, Measure("s", 0.1, 1e5)]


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


class Wave(Table):
    """The `[wave]` table."""

    theory: Literal["linear", "stokes", "cnoidal", "stream", "solitary", "spectrum", "record", "storm", "field"] = (
        Field(default="linear", description="the wave theory")
    )
    height: Height = Field(default=None, description="the height, trough to crest")
    period: Period = Field(default=None, description="the period")
    length: Annotated[float | None, Measure("m", 0.01, 1e6)] = Field(default=None, description="the wavelength")
    bed_pressure: Annotated[float | None, Measure("Pa", 1e-3, 1e7)] = Field(
        default=None, description="the pressure amplitude on the bed"
    )
    standing: bool = Field(default=False, description="whether the wave stands")
    direction: Annotated[float, Measure("deg", -360, 360)] = Field(
        default=0.0, description="the waves' heading, from square on to the pipe"
    )
    breaking: Literal["refuse", "limit"] = Field(default="refuse", description="what to do with a broken wave")

    mode: Literal["surface", "internal"] = Field(default="surface", description="which wave of a two-layer sea")
    measured_on: Literal["free_surface", "interface"] | None = Field(
        default=None, description="the surface that has the height"
    )

    significant_height: Height = Field(default=None, description="a JONSWAP spectrum's significant height")
    peak_period: Period = Field(default=None, description="a JONSWAP spectrum's peak period")
    peak_enhancement: Annotated[float, Measure("", 1, 20)] = Field(default=3.3, description="a JONSWAP spectrum's γ")
    duration: Annotated[float, Measure("s", 10, 1e9, hint='A bare number is in seconds: write "3 h".')] = Field(
        default=10800.0, description="how long the sea state lasts"
    )
    file: FileName = Field(default=None, description="the file of a spectrum, a record, a storm or a field")
    record: str | None = Field(default=None, description="the time (UTC) of the buoy's record")

    column: ColumnName = Field(default=None, description="the heading or number of the record's column")
    time_column: ColumnName = Field(default=None, description="the heading or number of the column of times")
    height_column: ColumnName = Field(default=None, description="the heading or number of a storm's Hs")
    period_column: ColumnName = Field(default=None, description="the heading or number of a storm's Tp")
    longest_period: Annotated[
        float, Measure("s", 1, 1e6, allows_inf=True, hint='A bare number is in seconds: write "10 min".')
    ] = Field(default=600.0, description="what is slower than this is taken out of a record")
    quantity: Literal["elevation", "bed_pressure"] | None = Field(default=None, description="what the record measures")
    unit: str | None = Field(default=None, description="the unit of the record's values")
    origin: Annotated[float, Measure("m", -1e7, 1e7)] = Field(default=0.0, description="a field's x of mudline's x = 0")

    @field_validator("record", mode="before")
    @classmethod
    def _write_time_one_way(cls, given: Any) -> str | None:
        if given is None:
            return None
        try:
            time = datetime.fromisoformat(given.isoformat() if isinstance(given, date) else str(given).strip())
            return (time.astimezone(UTC) if time.tzinfo else time).strftime("%Y-%m-%dT%H:%M")
        except (ValueError, OverflowError):
            raise ValueError('this is not a time. Write it as "2020-06-02T02:50".') from None

    @model_validator(mode="after")
    def _settle_alternatives(self) -> Self:
        self.refuse_both("height", "bed_pressure")
        if self.bed_pressure is None:
            self.refuse_both("period", "length")
        if self.theory == "spectrum":
            self.refuse_both("file", "significant_height")
        if self.standing and self.theory != "linear":
            raise ValueError(f'standing = true needs theory = "linear", not "{self.theory}". Change one of them.')
        return self
