"""Draw charts and drawings. Nothing here touches pyplot, so the user's backend and style stay as they are."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps, style
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from mudline.model.exhibits import Chart, Drawing, Panel, Picture

_WIDTH = 9.0  # inches
_STYLE = {
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.formatter.limits": (-3, 6),
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": True,
    "legend.fontsize": 9,
    "figure.constrained_layout.use": True,
}
_COLOURS = ("#0b5d8f", "#d9730d", "#2e8540", "#a3336b", "#6b5bb5", "#8a6d1f", "#12939a", "#555555")
_SOILS = ("#f0e0b8", "#cdb58a", "#dfe3c0", "#b9a99a", "#e8c9a8", "#c5ccb0")
_LINES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.8},
    "dashed": {"linestyle": (0, (4, 3)), "linewidth": 1.6},
    "dotted": {"linestyle": ":", "linewidth": 1.6},
    "points": {"linestyle": "none", "marker": "o", "markersize": 4, "clip_on": False},
}
_STEPS = [1, 2, 2.5, 5, 10]
_DENSE = 2000  # points in a curve, beyond which it is drawn thin


def save_figure(exhibit: Chart | Drawing, path: Path) -> None:
    with style.context(["default", _STYLE]):
        figure = _chart(exhibit) if isinstance(exhibit, Chart) else _drawing(exhibit)
        figure.savefig(path, dpi=130, bbox_inches="tight")


def _chart(chart: Chart) -> Figure:
    count = len(chart.panels)
    if chart.downward:
        columns = min(count, 3)
        figure = Figure(figsize=(_WIDTH if count > 1 else 6, 4.2 * math.ceil(count / columns)))
        grid = figure.subplots(math.ceil(count / columns), columns, sharey=True, squeeze=False)
    else:
        figure = Figure(figsize=(_WIDTH, 1 + 2.5 * count))
        grid = figure.subplots(count, 1, sharex=True, squeeze=False)
    for axes, panel in zip(grid.flat, chart.panels, strict=False):
        _draw_panel(axes, chart, panel, first=axes is grid[0, 0])
    label = _labelled(chart.axis.label, chart.axis.unit)
    low, high = float(np.min(chart.axis.values)), float(np.max(chart.axis.values))
    for axes in grid[:, 0] if chart.downward else grid[-1]:
        axes.set(
            **({"ylabel": label, "ylim": (high, low)} if chart.downward else {"xlabel": label, "xlim": (low, high)})
        )
        if chart.logarithmic == "xy":
            axes.set_xlim(low / 1.2, high * 1.2)
        if chart.ticks:
            axes.set_xticks(chart.ticks)
    return figure


def _draw_panel(axes: Axes, chart: Chart, panel: Panel, first: bool) -> None:
    for number, curve in enumerate(panel.curves):
        line: dict[str, Any] = _LINES[curve.style] | ({"linewidth": 0.6} if len(curve.values) > _DENSE else {})
        pair = (curve.values, chart.axis.values) if chart.downward else (chart.axis.values, curve.values)
        axes.plot(*pair, label=curve.label, color=_COLOURS[number % len(_COLOURS)], **line)
    for low, high in panel.shaded:
        axes.fill_between(chart.axis.values, low, high, color="#dcefdc", linewidth=0)
    label = _labelled(panel.label, panel.curves[0].unit)
    axes.grid(color="0.9")
    axes.set(**{f"{direction}scale": "log" for direction in chart.logarithmic})
    for place, name in chart.marks:
        (axes.axhline if chart.downward else axes.axvline)(place, color="0.45", linewidth=0.7, zorder=1.8)
        if first and chart.downward:
            axes.annotate(
                name, (1, place), (4, 0), ("axes fraction", "data"), "offset points", va="center", color="0.3"
            )
        elif first:
            axes.annotate(
                name, (place, 1), (0, 3), ("data", "axes fraction"), "offset points", ha="center", color="0.3"
            )
    if chart.downward:
        axes.set_xlabel(label, labelpad=14)
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=_STEPS))
        if first:
            axes.legend()
    else:
        axes.set_ylabel(label)
        if len(panel.curves) > 1:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _drawing(drawing: Drawing) -> Figure:
    shapes = [_shape(picture) for picture in drawing.pictures]
    stacked = min(shapes) > 2
    count = len(shapes)
    height = (
        sum(1.6 + 0.9 * _WIDTH / shape for shape in shapes) if stacked else 1.8 + 0.85 * _WIDTH / max(sum(shapes), 1.4)
    )
    figure = Figure(figsize=(_WIDTH, height), layout="compressed")
    grid = figure.subplots(
        *((count, 1) if stacked else (1, count)), squeeze=False, width_ratios=None if stacked else shapes
    )
    for axes, picture in zip(grid.flat, drawing.pictures, strict=True):
        _draw_picture(figure, axes, picture)
    return figure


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
        low, high = float(values.min()), float(values.max())
        levels = MaxNLocator(24, steps=_STEPS).tick_values(low, high)
        reach = max(-levels[0], levels[-1])
        scale: dict[str, Any] = {"cmap": colormaps["RdBu_r"], "vmin": -reach, "vmax": reach}
        filled = axes.tricontourf(mesh, picture.values, levels, **(scale if picture.colours == "signed" else {}))
        ticks = [
            tick for tick in MaxNLocator(5, steps=_STEPS).tick_values(low, high) if levels[0] <= tick <= levels[-1]
        ]
        figure.colorbar(filled, ax=axes, label=picture.label, location="bottom", aspect=30, ticks=ticks)
    axes.add_collection(
        LineCollection(list(picture.lines), colors="0.15", linewidths=0.4 if picture.colours == "regions" else 1)
    )
    to_scale = not picture.to_scale or math.isclose(_shape(picture), (right - left) / (top - bottom))
    axes.set(xlim=(left, right), ylim=(bottom, top), xlabel=picture.axes[0], ylabel=picture.axes[1])
    axes.set(title=picture.title + ("" if to_scale else " (not to scale)"), box_aspect=1 / _shape(picture))
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=_STEPS))


def _labelled(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label
