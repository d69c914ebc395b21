"""The `[[body]]` and `[[region]]` tables."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from mudline.model.bed.soil import Material
from mudline.model.keys.table import Table
from mudline.model.keys.units import Measure
from mudline.model.section.shapes import GRAZING, Circle, Polygon, Shape

MOST_BODIES, MOST_REGIONS, MOST_CORNERS = 20, 20, 200
_THICKEST_WALL = 0.1  # of the diameter, for the theory of a thin ring


def _as_pair(given: Any) -> Any:
    given = given.tolist() if isinstance(given, np.ndarray) else given
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise ValueError("this is no place. Give its x and its z, as in [0, -1.2].")
    return given


def _as_corners(given: Any) -> Any:
    given = given.tolist() if isinstance(given, np.ndarray) else given
    if isinstance(given, list | tuple) and not 3 <= len(given) <= MOST_CORNERS:
        raise ValueError(f"there are {len(given)} corners. Give from 3 to {MOST_CORNERS}, each as [x, z].")
    return given


Place = Annotated[tuple[Annotated[float, Measure("m", -1e5, 1e5)], ...], BeforeValidator(_as_pair)]
Corners = Annotated[tuple[Place, ...], BeforeValidator(_as_corners)]


def _polygon(corners: Corners, name: str) -> Polygon:
    """A corner that repeats the one before it, as a last that closes the outline does, is dropped."""
    places = np.array([complex(*corner) for corner in corners])
    polygon = Polygon(places[places != np.roll(places, 1)])
    if len(polygon.extremes) < 3 or polygon.crosses_itself:
        raise ValueError(f"corners: the outline of {name} crosses itself, or has no area. List them in order round it.")
    return polygon


class Body(Table):
    """A `[[body]]` table: an impermeable circle or convex polygon, which is bonded to the soil and has no mass."""

    name: str = Field(default="", max_length=100, description="its name; with [mesh], that of its wall's group")
    diameter: Annotated[float | None, Measure("m", 0.005, 1000)] = Field(default=None, description="of a circle")
    centre: Place | None = Field(default=None, description="the x and z of a circle's centre")
    corners: Corners | None = Field(default=None, description="the x and z of each corner of a polygon")
    restraint: Literal["free", "fixed"] = Field(
        default="free", description="whether it is carried by the soil, or held still"
    )
    wall_thickness: Annotated[float | None, Measure("m", 1e-4, 10)] = Field(
        default=None, description="the thickness of an elastic wall"
    )
    youngs_modulus: Annotated[float | None, Measure("Pa", 1e6, 1e15)] = Field(
        default=None, description="Young's modulus of an elastic wall"
    )
    poisson_ratio: Annotated[float | None, Measure("", 0, 0.5)] = Field(
        default=None, description="Poisson's ratio of an elastic wall"
    )

    @property
    def called(self) -> str:
        return f'"{self.name}"' if self.name else "this body"

    @property
    def shape(self) -> Shape | None:
        if self.corners:
            return _polygon(self.corners, self.called)
        return Circle(complex(*self.centre), self.diameter / 2) if self.centre and self.diameter else None

    @property
    def meets_water(self) -> bool:
        shape = self.shape
        return shape is not None and bool(shape.extremes.imag.max() >= -GRAZING * (self.diameter or 0) / 2)

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        self.refuse_both("diameter", "corners")
        if (self.diameter is None) != (self.centre is None):
            raise ValueError(f"diameter and centre make a circle, and {self.called} has only one. Give both.")
        if isinstance(shape := self.shape, Polygon) and not shape.is_convex:
            raise ValueError(f"corners: {self.called} is not convex. Simplify it, or draw the section as a [mesh].")
        of_wall = [self.wall_thickness, self.youngs_modulus, self.poisson_ratio]
        if of_wall.count(None) == len(of_wall):
            return self
        if None in of_wall or self.corners or self.restraint == "fixed":
            raise ValueError(
                f"wall_thickness, youngs_modulus and poisson_ratio make an elastic wall. Give {self.called} all three "
                "if it is a free circle, and otherwise none."
            )
        if self.diameter and (self.wall_thickness or 0) > _THICKEST_WALL * self.diameter:
            raise ValueError(
                f"wall_thickness = {self.wall_thickness:g} m is over a tenth of the diameter of {self.called}, so it "
                "is no thin ring. Leave the wall's keys out to make it rigid."
            )
        return self


class Region(Material):
    """A `[[region]]` table: a polygon of soil, in the place of the layers, the water and any regions before it."""

    name: str = Field(default="", max_length=100, description="its name")
    corners: Corners = Field(description="the x and z of each corner")

    @property
    def shape(self) -> Polygon:
        return _polygon(self.corners, f'"{self.name}"' if self.name else "this region")

    @model_validator(mode="after")
    def _check_outline(self) -> Self:
        _ = self.shape  # which refuses an outline that crosses itself
        return self
