"""A labelled section at true scale, as plain data. A point is a complex number, x + iz."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from mudline.model.arrays import Array

Fill = Literal["water", "lower water", "soil", "rock", "body", "support", "seepage", "overburden", "build-up"]


class Window(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def round(cls, across: Array, up: Array) -> "Window":
        return cls(across.min(), across.max(), up.min(), up.max())


@dataclass(frozen=True)
class Area:
    """The polygons of one material, or of one kind of liquefied zone. Later areas cover earlier ones."""

    fill: Fill
    label: str
    polygons: Sequence[Array]


class Dimension(NamedTuple):
    text: str
    start: complex
    end: complex


@dataclass(frozen=True)
class SketchView:
    title: str
    window: Window
    dimensions: Sequence[Dimension] = ()


@dataclass(frozen=True)
class Sketch:
    caption: str
    areas: Sequence[Area]
    views: Sequence[SketchView]
    name: str = "section"
    title: str = "The section, at true scale"


def rectangle(left: float, right: float, bottom: float, top: float) -> Array:
    return np.array([left + 1j * bottom, right + 1j * bottom, right + 1j * top, left + 1j * top])


def between(x: Array, lower: Array | float, upper: Array | float) -> Array:
    """Return the polygon between two curves over x."""
    return np.concatenate([x + 1j * lower, np.flip(x + 1j * upper)])
