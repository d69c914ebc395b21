"""Draw a drawing: planes coloured by a field or by region."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from mudline.model.exhibits import Drawing, Picture
from mudline.writers.axes import ROUND_STEPS, WIDTH, axis_unit, labelled

_SOILS = ("#f0e0b8", "#cdb58a", "#dfe3c0", "#b9a99a", "#e8c9a8", "#c5ccb0")


def draw_drawing(figure: Figure, drawing: Drawing) -> None:
    shapes = [_shape(picture) for picture in drawing.pictures]
    stacked = min(shapes) > 2
    count = len(shapes)
    height = (
        sum(1.6 + 0.9 * WIDTH / shape for shape in shapes) if stacked else 1.8 + 0.85 * WIDTH / max(sum(shapes), 1.4)
    )
    figure.set_size_inches(WIDTH, height)
    figure.set_layout_engine("compressed", hspace=0.06)
    grid = figure.subplots(
        *((count, 1) if stacked else (1, count)), squeeze=False, width_ratios=None if stacked else shapes
    )
    for axes, picture in zip(grid.flat, drawing.pictures, strict=True):
        _draw_picture(figure, axes, picture)


def _shape(picture: Picture) -> float:
    """Width over height as drawn: true to scale, unless that would leave a sliver."""
    left, right, bottom, top = picture.window
    shape = (right - left) / (top - bottom) if picture.to_scale else 1.2
    return shape if 0.4 < shape < 4 else float(np.clip(shape, 0.5, 2.5))


def _draw_picture(figure: Figure, axes: Axes, picture: Picture) -> None:
    left, right, bottom, top = picture.window
    across, up = picture.points[:, picture.triangles]
    shown = (across.max(1) >= left) & (across.min(1) <= right) & (up.max(1) >= bottom) & (up.min(1) <= top)
    mesh = Triangulation(picture.points[0], picture.points[1], picture.triangles[shown])
    if picture.colours == "regions":
        colours = (picture.values[shown] - 1) % len(_SOILS)
        axes.tripcolor(mesh, facecolors=colours, cmap=ListedColormap(_SOILS), vmin=-0.5, vmax=len(_SOILS) - 0.5)
    else:
        values = picture.values[picture.triangles[shown]]
        factor, unit = axis_unit(picture.unit, values)
        low, high = factor * float(values.min()), factor * float(values.max())
        levels = MaxNLocator(24, steps=ROUND_STEPS).tick_values(low, high)
        reach = max(-levels[0], levels[-1])
        scale: dict[str, Any] = {"cmap": colormaps["RdBu_r"], "vmin": -reach, "vmax": reach}
        filled = axes.tricontourf(
            mesh, factor * picture.values, levels, **(scale if picture.colours == "signed" else {})
        )
        ticks = [
            tick for tick in MaxNLocator(5, steps=ROUND_STEPS).tick_values(low, high) if levels[0] <= tick <= levels[-1]
        ]
        figure.colorbar(filled, ax=axes, label=labelled(picture.label, unit), location="bottom", aspect=30, ticks=ticks)
    axes.add_collection(
        LineCollection(list(picture.lines), colors="0.15", linewidths=0.4 if picture.colours == "regions" else 1)
    )
    to_scale = not picture.to_scale or math.isclose(_shape(picture), (right - left) / (top - bottom))
    axes.set(xlim=(left, right), ylim=(bottom, top), xlabel=picture.axes[0], ylabel=picture.axes[1])
    axes.set(title=picture.title + ("" if to_scale else " (not to scale)"), box_aspect=1 / _shape(picture))
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=ROUND_STEPS))
