"""Draw a drawing: planes coloured by a field or by region."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from mudline.model.outcome.exhibits import Chart, Drawing, Picture
from mudline.writers.axes import ROUND_STEPS, SOIL_COLOURS, WIDTH, axis_unit, labelled
from mudline.writers.charts import draw_curves

_TALLEST, _WIDEST = 0.4, 4  # width over height, of a picture that is drawn to scale
_MOST_TICK_STEPS = 6
_WIDE = 2  # pictures wider than this go one over another


def draw_drawing(figure: Figure, drawing: Drawing) -> None:
    """Draw the pictures, allowing about 1.7 inches of height for each one's title, labels and colour bar."""
    if drawing.banner:
        _draw_under_banner(figure, drawing.banner, *drawing.pictures)
        return
    shapes = [_shape(picture) for picture in drawing.pictures]
    figure.set_layout_engine("compressed", hspace=0.06)
    if min(shapes) > _WIDE:
        figure.set_size_inches(WIDTH, sum(1.6 + 0.9 * WIDTH / shape for shape in shapes))
        grid = figure.subplots(len(shapes), 1, squeeze=False)
    else:
        figure.set_size_inches(WIDTH, 1.8 + 0.85 * WIDTH / max(sum(shapes), 1.4))
        grid = figure.subplots(1, len(shapes), squeeze=False, width_ratios=shapes)
    for axes, picture in zip(grid.flat, drawing.pictures, strict=True):
        _draw_picture(figure, axes, picture)


def _draw_under_banner(figure: Figure, banner: Chart, picture: Picture) -> None:
    figure.set_size_inches(WIDTH, 6.5)
    above, below = figure.subplots(2, 1, sharex=True, height_ratios=[1, 3])
    _draw_picture(figure, below, picture)
    below.set_box_aspect(None)
    (panel,) = banner.panels
    label, largest = draw_curves(above, banner, panel)
    above.set(ylabel=label, ylim=(0, 1.1 * largest))


def _true_shape(picture: Picture) -> float:
    window = picture.window
    return (window.right - window.left) / (window.top - window.bottom)


def _shape(picture: Picture) -> float:
    """Return the width over height as drawn: true to scale, unless that would leave a sliver."""
    shape = _true_shape(picture) if picture.to_scale else 1.2
    return shape if _TALLEST < shape < _WIDEST else float(np.clip(shape, 0.5, 2.5))


def _draw_picture(figure: Figure, axes: Axes, picture: Picture) -> None:
    left, right, bottom, top = picture.window
    across, up = picture.points[:, picture.triangles]
    shown = (across.max(1) >= left) & (across.min(1) <= right) & (up.max(1) >= bottom) & (up.min(1) <= top)
    if picture.colours == "regions":
        for region in np.unique(picture.values[shown]).tolist():  # as one patch each, which is far the quickest
            corners = picture.points.T[picture.triangles[shown & (picture.values == region)]]
            colour = SOIL_COLOURS[(region - 1) % len(SOIL_COLOURS)]
            axes.add_artist(PathPatch(Path.make_compound_path_from_polys(corners), color=colour, linewidth=0))
    else:
        _fill_contours(
            figure, axes, Triangulation(picture.points[0], picture.points[1], picture.triangles[shown]), picture
        )
    line_width = 0.4 if picture.colours == "regions" else 1
    axes.add_collection(LineCollection(list(picture.lines), colors="0.15", linewidths=line_width))

    stretched = picture.to_scale and not math.isclose(_shape(picture), _true_shape(picture))
    axes.set(xlim=(left, right), ylim=(bottom, top), xlabel=picture.axes[0], ylabel=picture.axes[1])
    axes.set(title=picture.title + (" (not to scale)" if stretched else ""), box_aspect=1 / _shape(picture))
    axes.locator_params(nbins=_MOST_TICK_STEPS, steps=ROUND_STEPS)


def _fill_contours(figure: Figure, axes: Axes, mesh: Triangulation, picture: Picture) -> None:
    shown = picture.values[mesh.triangles]
    factor, unit = axis_unit(picture.unit, shown)
    low, high = factor * float(shown.min()), factor * float(shown.max())
    levels = MaxNLocator(24, steps=ROUND_STEPS).tick_values(low, high)
    reach = max(-levels[0], levels[-1])
    centred: dict[str, Any] = {"cmap": colormaps["RdBu_r"], "vmin": -reach, "vmax": reach}
    hair = 1e-9 * (levels[-1] - levels[0])  # a plateau that lies exactly on the last level would be left blank
    values = np.clip(factor * picture.values, levels[0] + hair, levels[-1] - hair)
    filled = axes.tricontourf(mesh, values, levels, **(centred if picture.colours == "signed" else {}))
    round_values = MaxNLocator(5, steps=ROUND_STEPS).tick_values(low, high)
    ticks = [tick for tick in round_values if levels[0] <= tick <= levels[-1]]
    figure.colorbar(filled, ax=axes, label=labelled(picture.label, unit), location="bottom", aspect=30, ticks=ticks)
