"""Make a figure of a chart or a drawing. pyplot is not used, so the user's backend and style stay as they are."""

import io
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from mudline.model.outcome.exhibits import Chart, Drawing, Figurable, Tornado
from mudline.model.outcome.sketch import Sketch
from mudline.writers.axes import WIDTH, labelled, plain
from mudline.writers.charts import draw_chart
from mudline.writers.drawings import draw_drawing
from mudline.writers.sketches import draw_sketch

_DOTS_PER_INCH, _QUICK_COMPRESSION = 130, 3
_STYLE = {
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.titley": 1.0,  # left to find the place, matplotlib measures every tick's label once more
    "axes.formatter.limits": (-3, 6),
    "axes.formatter.useoffset": False,
    "legend.fontsize": 9,
    "figure.constrained_layout.use": True,
}
_ROW = 0.42  # inches


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Show the figure in a notebook, which shows a plain one only once pyplot has been used."""
        self.savefig(picture := io.BytesIO(), format="png", bbox_inches="tight")
        return picture.getvalue()


def draw(exhibit: Figurable | Tornado) -> Figure:
    with style.context(["default", _STYLE]):
        figure = _Figure()
        match exhibit:
            case Chart():
                draw_chart(figure, exhibit)
            case Drawing():
                draw_drawing(figure, exhibit)
            case Sketch():
                draw_sketch(figure, exhibit)
            case Tornado():
                draw_tornado(figure, exhibit)
    for axes in figure.axes:
        axes.spines[:].set_in_layout(False)  # they are slow to measure, and the ticks' labels reach further
    return figure


def save_figure(exhibit: Figurable | Tornado, path: Path) -> None:
    with style.context(["default", _STYLE]):
        figure = draw(exhibit)
        # savefig would draw it all once more, only to lay it out.
        figure.set_dpi(_DOTS_PER_INCH)
        canvas: Any = FigureCanvasAgg(figure)
        canvas.print_png(path, pil_kwargs={"compress_level": _QUICK_COMPRESSION})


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
