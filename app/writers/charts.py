"""Draw a chart: panels of curves over one axis."""

import math
import textwrap
from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import colormaps, rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mudline.model.outcome.exhibits import Chart, Curve, Panel
from mudline.writers.axes import ROUND_STEPS, WIDTH, axis_unit, labelled

_LINES: dict[str, dict[str, Any]] = {
    "line": {},
    "dashed": {"linestyle": (0, (4, 3))},
    "dotted": {"linestyle": ":"},
    "points": {"linestyle": "none", "marker": "o", "markersize": 4, "clip_on": False},
    "on line": {"linestyle": "none", "marker": "o", "markersize": 4.5},
    "rings": {"linestyle": "none", "marker": "o", "markersize": 8, "fillstyle": "none"},
    "marked": {"marker": "o", "markersize": 3.5, "clip_on": False},
    **{
        verdict: {"color": colour, "linewidth": 7, "solid_capstyle": "butt", "marker": "|", "markersize": 13, "mew": 2}
        for verdict, colour in {"safe": "#1d7034", "unproven": "#e09b1a", "unsafe": "#b3261e"}.items()
    },
}
_MARK: dict[str, Any] = {"color": "0.45", "linewidth": 0.7, "zorder": 1.8}
_BAND: dict[str, Any] = {"color": "#dcefdc", "linewidth": 0}
_PANEL_HEIGHT, _PROFILE_HEIGHT, _NARROW_WIDTH = 2.5, 4.2, 6  # inches
_MOST_COLUMNS, _LEGEND_ROWS = 3, 12
_LETTERS_UP = 28  # that fit along a panel's side
_LETTERS_IN_A_NAME = 20
_DENSE = 2000  # points in a curve, beyond which it is drawn thin


def draw_chart(figure: Figure, chart: Chart) -> None:
    if chart.downward:
        _draw_side_by_side(figure, chart)
    elif chart.is_path:
        _draw_paths(figure, chart)
    else:
        _draw_stacked(figure, chart)


def _draw_paths(figure: Figure, chart: Chart) -> None:
    """Draw curves in a plane, with both axes in one unit and to one scale."""
    figure.set_size_inches(WIDTH, _PROFILE_HEIGHT)
    axes, (panel,) = figure.subplots(), chart.panels
    factor, unit = axis_unit(chart.axis.unit, np.concatenate([curve.values for curve in panel.curves]))
    for curve in panel.curves:
        assert curve.own_axis is not None
        axes.plot(factor * curve.own_axis, factor * curve.values, label=curve.label, **_line_of(curve))
    axes.set(xlabel=labelled(chart.axis.label, unit), ylabel=labelled(panel.label, unit))
    axes.set_aspect("equal", adjustable="datalim")
    axes.grid(color="0.9")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _colours(count: int) -> Iterator[Any]:
    """Yield the style's colours, or where those are too few a range of others, so that no two curves share one."""
    usual = rcParams["axes.prop_cycle"].by_key().get("color", ["k"])
    return (
        cycle(usual)
        if count <= len(usual) or len(usual) == 1
        else iter(colormaps["turbo"](np.linspace(0.03, 0.97, count)))
    )


def _line_of(curve: Curve) -> dict[str, Any]:
    return _LINES[curve.style] | ({"linewidth": 0.6} if len(curve.values) > _DENSE else {})


def _draw_stacked(figure: Figure, chart: Chart) -> None:
    """Draw panels one over another, with the axis along the bottom."""
    figure.set_size_inches(WIDTH, 1 + _PANEL_HEIGHT * len(chart.panels))
    column = figure.subplots(len(chart.panels), 1, sharex=True, squeeze=False)[:, 0]
    for axes, panel in zip(column, chart.panels, strict=True):
        label, _ = draw_curves(axes, chart, panel)
        axes.set_ylabel(textwrap.fill(label, _LETTERS_UP, break_long_words=False))
        if panel.logarithmic:
            axes.set_yscale("log")
        axes.yaxis.set_inverted(panel.downward)
        if panel.names:
            axes.set_yticks(range(len(panel.names)), [textwrap.fill(name, _LETTERS_IN_A_NAME) for name in panel.names])
            axes.set_ylim(len(panel.names) - 0.5, -0.5)
        for place, _ in chart.marks:
            axes.axvline(place, **_MARK)
        if sum(curve.style not in ("on line", "hidden") for curve in panel.curves) > 1:
            columns = math.ceil(len(axes.get_legend_handles_labels()[1]) / _LEGEND_ROWS)
            if columns <= _MOST_COLUMNS:  # a longer legend would crowd out the chart, and its table names every curve
                axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, ncols=max(columns, 1))

    top, bottom = column[0], column[-1]
    for place, name in chart.marks:
        top.annotate(name, (place, 1), (0, 3), ("data", "axes fraction"), "offset points", ha="center", color="0.3")
    bottom.set(xlabel=labelled(chart.axis.label, chart.axis.unit), xlim=_limits(chart))
    if chart.ticks:
        bottom.set_xticks(chart.ticks)
    if chart.names:
        named = np.array(chart.names) != ""
        bottom.set_xticks(chart.axis.values[named], list(filter(None, chart.names)))


def _draw_side_by_side(figure: Figure, chart: Chart) -> None:
    """Draw panels in rows, with depth down the left."""
    columns = min(len(chart.panels), _MOST_COLUMNS)
    rows = math.ceil(len(chart.panels) / columns)
    figure.set_size_inches(WIDTH if columns > 1 else _NARROW_WIDTH, _PROFILE_HEIGHT * rows)
    grid = figure.subplots(rows, columns, sharey=True, squeeze=False, gridspec_kw={"hspace": 0.06})
    for axes, panel in zip(grid.flat, chart.panels, strict=False):
        label, largest = draw_curves(axes, chart, panel)
        axes.set_xlabel(label, labelpad=14 if largest < 0.01 else None)  # a power of ten then stands under the ticks
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=ROUND_STEPS))
        for place, _ in chart.marks:
            axes.axhline(place, **_MARK)

    first = grid[0, 0]
    first.legend(loc="lower right")
    for place, name in chart.marks:
        first.annotate(name, (1, place), (4, 0), ("axes fraction", "data"), "offset points", va="center", color="0.3")
    shallowest, deepest = _limits(chart)
    for axes in grid[:, 0]:
        axes.set(ylabel=labelled(chart.axis.label, chart.axis.unit), ylim=(deepest, shallowest))


def draw_curves(axes: Axes, chart: Chart, panel: Panel) -> tuple[str, float]:
    """Draw a panel's curves, and return its label with its unit, and the largest value in that unit."""
    values = np.concatenate([curve.values for curve in panel.curves if curve.style != "hidden"])
    factor, unit = axis_unit(panel.curves[0].unit, values)
    colours, colour = _colours(sum(each.style not in ("hidden", "on line") for each in panel.curves)), "k"
    for curve in (each for each in panel.curves if each.style != "hidden"):
        colour, label = (colour, "") if curve.style == "on line" else (next(colours), curve.label)
        along, shown = chart.axis.values if curve.own_axis is None else curve.own_axis, factor * curve.values
        look: dict[str, Any] = {"label": label, "color": colour} | _line_of(curve)
        axes.plot(*((shown, along) if chart.downward else (along, shown)), **look)
    for low, high in panel.shaded:
        # A band ends where its edges cross.
        axes.fill_between(chart.axis.values, factor * low, factor * high, high > low, interpolate=True, **_BAND)
    axes.grid(color="0.9")
    axes.set(**{f"{direction}scale": "log" for direction in chart.logarithmic})
    return labelled(panel.label, unit), factor * np.abs(np.nan_to_num(values)).max()


def _limits(chart: Chart) -> tuple[float, float]:
    low, high = float(np.min(chart.axis.values)), float(np.max(chart.axis.values))
    if chart.logarithmic == "xy":  # room for the points at the ends
        return low / 1.2, high * 1.2
    return (low - 0.5, high + 0.5) if chart.names or low == high else (low, high)
