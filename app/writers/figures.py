"""Make a figure of a chart or a drawing. pyplot is not used, so the user's backend and style stay as they are."""

import io
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context, rcParams, rcParamsDefault, style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imsave
from matplotlib.rcsetup import cycler

from mudline.model import progress
from mudline.model.outcome.exhibits import Chart, Drawing, Figurable, Sketch, Tornado
from mudline.writers.axes import WIDTH, labelled, plain
from mudline.writers.charts import draw_chart
from mudline.writers.drawings import draw_drawing
from mudline.writers.sketches import draw_sketch

_DOTS_PER_INCH, _QUICK_COMPRESSION = 130, 3
_STYLE = {
    "axes.prop_cycle": cycler(
        color=["#0b5d8f", "#d9730d", "#2e8540", "#a3336b", "#6b5bb5", "#8a6d1f", "#12939a", "#555555"]
    ),
    "lines.linewidth": 1.8,
    "axes.titlesize": "medium",
    "axes.titley": 1.0,  # left to find the place, matplotlib measures every tick's label once more
    "axes.formatter.limits": (-3, 6),
    "axes.formatter.useoffset": False,
    "legend.fontsize": "small",
    "figure.constrained_layout.use": True,
}
_ROW = 0.42  # inches


class NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """Show the figure in a notebook, which shows a plain one only once pyplot has been used."""
        self.savefig(picture := io.BytesIO(), format="png", bbox_inches="tight")
        return picture.getvalue()


def draw(exhibit: Figurable | Tornado) -> Figure:
    """Draw in matplotlib's present settings, with mudline's own style wherever those are still its defaults."""
    ours: Any = {key: value for key, value in _STYLE.items() if not _set_by_user(key)}
    with rc_context(ours):
        figure = NotebookFigure()
        match exhibit:
            case Chart():
                draw_chart(figure, exhibit)
            case Drawing():
                draw_drawing(figure, exhibit)
            case Sketch():
                draw_sketch(figure, exhibit)
            case Tornado():
                draw_tornado(figure, exhibit)
    if _set_by_user("figure.figsize"):
        figure.set_size_inches(rcParams["figure.figsize"])
    for axes in figure.axes:
        axes.spines[:].set_in_layout(False)  # they are slow to measure, and the ticks' labels reach further
    return figure


def in_present_style(
    exhibits: Mapping[str, Figurable | Tornado], drawn: dict[str, dict[str, Figure]]
) -> dict[str, Figure]:
    """Return figures in matplotlib's present settings. `drawn` keeps them by those settings, so that edits last."""
    settings = repr({key: rcParams[key] for key in rcParams if key not in ("backend", "interactive")})
    if settings not in drawn:
        drawn[settings] = {name: draw(each) for name, each in exhibits.items()}
    return drawn[settings]


def _set_by_user(key: Any) -> bool:
    """Say whether a setting has been changed, other than by a notebook's backend as it starts."""
    by_notebook = key == "figure.figsize" and list(rcParams[key]) == [6, 4]
    return bool(rcParams[key] != rcParamsDefault[key]) and not by_notebook


def save_figures(exhibits: Mapping[Path, Figurable | Tornado]) -> None:
    """Save figures for a report, which always has mudline's own style. One is compressed while the next is drawn."""
    with style.context(["default", _STYLE]), ThreadPoolExecutor(1) as helper:
        saving: list[Future[None]] = []
        for path, exhibit in exhibits.items():
            progress.report("Drawing", len(saving), len(exhibits))
            figure = draw(exhibit)
            # savefig would draw it all once more, only to lay it out.
            figure.set_dpi(_DOTS_PER_INCH)
            canvas: Any = FigureCanvasAgg(figure)
            canvas.draw()
            options: Any = {"dpi": _DOTS_PER_INCH, "pil_kwargs": {"compress_level": _QUICK_COMPRESSION}}
            saving.append(helper.submit(partial(imsave, path, canvas.buffer_rgba(), origin="upper", **options)))
    for each in saving:
        each.result()  # raises any error


def draw_tornado(figure: Figure, tornado: Tornado) -> None:
    figure.set_size_inches(WIDTH, 1.5 + _ROW * len(tornado.inputs))
    axes, results = figure.subplots(), np.array(tornado.results)
    with_base = np.column_stack([results, np.full(len(results), tornado.base)])
    least, most = np.nanmin(with_base, axis=1), np.nanmax(with_base, axis=1)
    rows, axes.use_sticky_edges = np.arange(len(results)), False
    axes.barh(rows, most - least, left=least, height=0.6, color="#a9cde6")
    axes.plot(results[:, 0], rows, "v", color="#0b5d8f", label="Low end of the input's range")
    axes.plot(results[:, -1], rows, "^", color="#d9730d", label="High end")
    inner = results[:, 1:-1]
    axes.plot(inner.ravel(), np.repeat(rows, inner.shape[1]), ".", color="0.3", label="Between them")
    axes.axvline(tornado.base, color="0.2", linewidth=1, label="The case as given")
    axes.set_yticks(rows, [plain(name) for name in tornado.inputs])
    axes.set(xlabel=labelled(tornado.label, tornado.unit), ylim=(len(rows) - 0.5, -0.5))
    axes.grid(axis="x", color="0.9")
    axes.set_axisbelow(True)
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
