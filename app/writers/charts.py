"""Draw a chart: panels of curves over one axis."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mudline.model.exhibits import Chart, Panel
from mudline.writers.axes import ROUND_STEPS, WIDTH, axis_unit, labelled

_COLOURS = ("#0b5d8f", "#d9730d", "#2e8540", "#a3336b", "#6b5bb5", "#8a6d1f", "#12939a", "#555555")
_LINES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.8},
    "dashed": {"linestyle": (0, (4, 3)), "linewidth": 1.6},
    "dotted": {"linestyle": ":", "linewidth": 1.6},
    "points": {"linestyle": "none", "marker": "o", "markersize": 4, "clip_on": False},
    "rings": {"linestyle": "none", "marker": "o", "markersize": 8, "fillstyle": "none"},
    "marked": {"linewidth": 1.8, "marker": "o", "markersize": 3.5, "clip_on": False},
}
_DENSE = 2000  # points in a curve, beyond which it is drawn thin


def draw_chart(figure: Figure, chart: Chart) -> None:
    count = len(chart.panels)
    if chart.downward:
        columns = min(count, 3)
        figure.set_size_inches(WIDTH if count > 1 else 6, 4.2 * math.ceil(count / columns))
        grid = figure.subplots(
            math.ceil(count / columns), columns, sharey=True, squeeze=False, gridspec_kw={"hspace": 0.06}
        )
    else:
        figure.set_size_inches(WIDTH, 1 + 2.5 * count)
        grid = figure.subplots(count, 1, sharex=True, squeeze=False)
    for axes, panel in zip(grid.flat, chart.panels, strict=False):
        _draw_panel(axes, chart, panel, first=axes is grid[0, 0])
    label = labelled(chart.axis.label, chart.axis.unit)
    margin = 0.5 if chart.names else 0
    low, high = float(np.min(chart.axis.values)) - margin, float(np.max(chart.axis.values)) + margin
    for axes in grid[:, 0] if chart.downward else grid[-1]:
        axes.set(
            **({"ylabel": label, "ylim": (high, low)} if chart.downward else {"xlabel": label, "xlim": (low, high)})
        )
        if chart.logarithmic == "xy":
            axes.set_xlim(low / 1.2, high * 1.2)
        if chart.ticks:
            axes.set_xticks(chart.ticks)
        if chart.names:
            axes.set_xticks(chart.axis.values[np.array(chart.names) != ""], list(filter(None, chart.names)))


def _draw_panel(axes: Axes, chart: Chart, panel: Panel, first: bool) -> None:
    values = np.concatenate([curve.values for curve in panel.curves])
    factor, unit = axis_unit(panel.curves[0].unit, values)
    for number, curve in enumerate(panel.curves):
        line: dict[str, Any] = _LINES[curve.style] | ({"linewidth": 0.6} if len(curve.values) > _DENSE else {})
        pair = (chart.axis.values, factor * curve.values)[:: -1 if chart.downward else 1]
        axes.plot(*pair, label=curve.label, color=_COLOURS[number % len(_COLOURS)], **line)
    for low, high in panel.shaded:
        axes.fill_between(chart.axis.values, factor * low, factor * high, color="#dcefdc", linewidth=0)
    label = labelled(panel.label, unit)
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
        tiny = factor * np.abs(np.nan_to_num(values)).max() < 0.01  # then a power of ten stands under the ticks
        axes.set_xlabel(label, labelpad=14 if tiny else None)
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=ROUND_STEPS))
        if first:
            axes.legend(loc="lower right")
    else:
        axes.set_ylabel(textwrap.fill(label, 28, break_long_words=False))
        if len(panel.curves) > 1:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
