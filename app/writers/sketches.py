"""Draw a sketch: labelled areas at true scale."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from mudline.model.outcome.exhibits import Area, Dimension, Sketch, Window
from mudline.writers.axes import SOIL_COLOURS, WIDTH, plain

_LOOKS: dict[str, dict[str, Any]] = {
    "water": {"facecolor": "#d3e8f5", "edgecolor": "#d3e8f5"},
    "lower water": {"facecolor": "#a9cde6", "edgecolor": "#a9cde6"},
    "rock": {"facecolor": "#9a9a9a", "edgecolor": "#9a9a9a"},
    "body": {"facecolor": "#46505a", "edgecolor": "#1d2329"},
    "support": {"facecolor": "#d9730d", "edgecolor": "#1d2329"},
    "seepage": {"facecolor": "#c81e1e30", "edgecolor": "#c81e1e", "hatch": "///"},
    "overburden": {"facecolor": "none", "edgecolor": "#d9730d", "hatch": "\\\\"},
    "build-up": {"facecolor": "#6b3fb520", "edgecolor": "#6b3fb5", "hatch": ".."},
}
_TALLEST = 3.2  # inches, of a view
_ROUND_A_VIEW, _LEGEND_ROW = 0.75, 0.22  # inches
_LETTERS_IN_A_COLUMN = 52


def draw_sketch(figure: Figure, sketch: Sketch) -> None:
    looks = _looks(sketch.areas)
    named = {area.label: look for area, look in zip(sketch.areas, looks, strict=True) if area.label}
    keys = [Patch(label=plain(label), **look) for label, look in named.items()]
    columns = 2 if max(len(area.label) for area in sketch.areas) <= _LETTERS_IN_A_COLUMN else 1
    heights = [_height(view.window) for view in sketch.views]
    legend_height = _LEGEND_ROW * (1 + math.ceil(len(keys) / columns))
    figure.set_size_inches(WIDTH, sum(heights) + _ROUND_A_VIEW * len(heights) + legend_height)

    grid = figure.subplots(len(heights), 1, squeeze=False, height_ratios=heights)
    for axes, view in zip(grid.flat, sketch.views, strict=True):
        for area, look in zip(sketch.areas, looks, strict=True):
            polygons = [np.column_stack([polygon.real, polygon.imag]) for polygon in area.polygons]
            axes.add_collection(PolyCollection(polygons, linewidths=0.7, **look), autolim=False)
        for dimension in view.dimensions:
            _draw_dimension(axes, dimension)
        left, right, bottom, top = view.window
        axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", xlabel="x (m)", ylabel="z (m)")
        axes.set_title(view.title)
    figure.legend(handles=keys, loc="outside lower center", ncols=columns, frameon=False)


def _looks(areas: Sequence[Area]) -> list[dict[str, Any]]:
    labels = dict.fromkeys(area.label for area in areas if area.fill == "soil")
    soils = {label: {"facecolor": each, "edgecolor": each} for label, each in zip(labels, cycle(SOIL_COLOURS))}
    return [soils[area.label] if area.fill == "soil" else _LOOKS[area.fill] for area in areas]


def _height(window: Window) -> float:
    return min(0.9 * WIDTH * (window.top - window.bottom) / (window.right - window.left), _TALLEST)


def _draw_dimension(axes: Axes, dimension: Dimension) -> None:
    start, end = ((point.real, point.imag) for point in map(complex, (dimension.start, dimension.end)))
    axes.annotate("", start, end, arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.9})
    middle = complex(dimension.start + dimension.end) / 2
    upright = start[0] == end[0]
    axes.annotate(
        dimension.text,
        (middle.real, middle.imag),
        (7, 0) if upright else (0, 0),
        textcoords="offset points",
        ha="left" if upright else "center",
        va="center",
        bbox={"facecolor": "white", "edgecolor": "none", "pad": 1.5},
    )
