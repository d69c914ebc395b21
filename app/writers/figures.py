"""Make a figure of a chart or a drawing. pyplot is not used, so the user's backend and style stay as they are."""

import io
from pathlib import Path
from typing import Any

from matplotlib import style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from mudline.model.outcome.exhibits import Chart, Drawing, Figurable, Tornado
from mudline.model.outcome.sketch import Sketch
from mudline.writers.charts import draw_chart
from mudline.writers.drawings import draw_drawing
from mudline.writers.sketches import draw_sketch
from mudline.writers.tornado import draw_tornado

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


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows a plain figure only once pyplot has been used."""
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
