"""The wave that loads the bed."""

from datetime import UTC, date, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from mudline.model.keys.table import ColumnName, FileName, Table
from mudline.model.keys.units import Measure

Height = Annotated[float | None, Measure("m", 1e-6, 200)]
Period = Annotated[float | None, Measure("s", 0.1, 1e5)]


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
