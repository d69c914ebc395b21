"""Draw a tornado: a bar for each input, over the values that the result takes."""

import numpy as np
from matplotlib.figure import Figure

from mudline.model.outcome.exhibits import Tornado
from mudline.writers.axes import WIDTH, labelled, plain

_ROW = 0.42  # inches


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
