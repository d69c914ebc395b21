"""How to solve a case, and what to report."""

import datetime
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field, field_validator

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.keys.table import Table
from mudline.model.keys.units import Measure

SoilModel = Literal["biot", "diffusion", "potential"]
MOST_DEPTHS, MOST_POINTS = 1000, 100
LOWEST_ORDER, HIGHEST_ORDER = 2, 12


def _whole(least: int, most: int) -> BeforeValidator:
    def read(given: Any) -> int | None:
        value = Measure("", least, most).read(given)
        if value is not None and value % 1:
            raise ValueError(f"this is not a whole number. Give one from {least} to {most}.")
        return None if value is None else int(value)

    return BeforeValidator(read)


class Solver(Table):
    """The `[solver]` table."""

    model: SoilModel = Field(default="biot", description="the soil model")
    tolerance: Annotated[float, Measure("", 1e-8, 0.1)] = Field(default=1e-3, description="the relative error allowed")
    order: Annotated[int | None, _whole(LOWEST_ORDER, HIGHEST_ORDER)] = Field(
        default=None, description="the elements' order, which fixes the discretisation"
    )
    refinements: Annotated[int | None, _whole(0, 8)] = Field(
        default=None, description="how often the first mesh is halved, which fixes the discretisation"
    )
    gas_pressure: Literal["gauge", "absolute"] = Field(
        default="absolute", description="the pressure that sets the stiffness of gas in the pores"
    )
    inertia: bool = Field(default=False, description="whether the soil of a level bed has inertia")

    @property
    def is_fixed(self) -> bool:
        return self.order is not None or self.refinements is not None


class Output(Table):
    """The `[output]` table."""

    depths: tuple[Annotated[float, Measure("m", 0, 1e5, hint="Depths count down from the bed.")], ...] | None = Field(
        default=None, description="the depths below the bed at which to report"
    )

    points: tuple[tuple[Annotated[float, Measure("m", -1e5, 1e5)], ...], ...] | None = Field(
        default=None, description="the places of gauges of pore pressure"
    )

    def points_with(self, axes: str) -> Array:
        """Return the gauges as an array [axis, point], where `axes` is "xz" or "xyz"."""
        for point in self.points or ():
            if len(point) != len(axes):
                raise InputError(
                    f"output.points holds {list(point)}, and in this analysis each is [{', '.join(axes)}], with z up "
                    "from the bed. Give each point so."
                )
        return np.reshape(self.points or (), (-1, len(axes))).T

    @field_validator("points", mode="before")
    @classmethod
    def _check_points(cls, points: Any) -> Any:
        points = points.tolist() if isinstance(points, np.ndarray) else points
        if isinstance(points, list | tuple) and not 1 <= len(points) <= MOST_POINTS:
            raise ValueError(f"there are {len(points)} points. Give from 1 to {MOST_POINTS}.")
        if isinstance(points, list | tuple) and any(np.isscalar(point) for point in points):
            raise ValueError("this is not a list of points. Put each in its own brackets, as in [[0, -0.5]].")
        return points

    @field_validator("depths", mode="before")
    @classmethod
    def _limit_count(cls, depths: Any) -> Any:
        if isinstance(depths, list | tuple) and not 1 <= len(depths) <= MOST_DEPTHS:
            raise ValueError(f"there are {len(depths)} depths. Give from 1 to {MOST_DEPTHS}.")
        return depths


def _as_text(given: Any) -> Any:
    """Turn a date or a number back into text, since TOML reads revision = 2 as a number."""
    return str(given) if isinstance(given, datetime.date) or type(given) in (int, float) else given


Words = Annotated[str | None, Field(max_length=1000), BeforeValidator(_as_text)]


class Report(Table):
    """The `[report]` table: the report's title block."""

    project: Words = Field(default=None, description="the project's name")
    author: Words = Field(default=None, description="who made the calculation")
    date: Words = Field(default=None, description="the date of issue")
    revision: Words = Field(default=None, description="the revision")
