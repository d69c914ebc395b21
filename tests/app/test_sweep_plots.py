import itertools
import math

import numpy as np
import pytest
from cases import pipe_case

from mudline.model.outcome.exhibits import Drawing
from mudline.sweeps.plot import sweep_figure
from mudline.writers.figures import draw

UNITS = {"pipe.cover": "m", "wave.height": "m", "layer.1.thickness": "m", "uplift_max": "N/m"}


def figure_of(vary):
    """Each case's uplift is its place in the table."""
    grid = itertools.product(*vary.values())
    table = [dict(zip(vary, values, strict=True), uplift_max=float(n), error=None) for n, values in enumerate(grid)]
    return sweep_figure(pipe_case(), table, list(vary), UNITS)


def tick_labels(chart):
    figure = draw(chart)
    figure.draw_without_rendering()
    return [label.get_text() for label in figure.axes[-1].get_xticklabels()]


def test_one_number_gives_a_line_in_its_order_whatever_else_stays_the_same():
    chart = figure_of({"pipe.cover": [2, 1, 3], "wave.height": [4]})
    assert chart.axis.values.tolist() == [1, 2, 3] and chart.panels[0].curves[0].values.tolist() == [1, 0, 2]


def test_two_numbers_give_curves_or_on_a_fine_grid_contours():
    curves = figure_of({"pipe.cover": [2, 1], "wave.height": [3, 4, 5]}).panels[0].curves
    assert [curve.values.tolist() for curve in curves] == [[0, 1, 2], [3, 4, 5]]
    drawing = figure_of({"pipe.cover": range(1, 10), "wave.height": range(3, 12)})
    (picture,) = drawing.pictures
    assert isinstance(drawing, Drawing) and picture.points[:, picture.values == 10].ravel().tolist() == [2, 4]


def test_a_number_and_a_choice_give_a_line_for_each_choice():
    curves = figure_of({"solver.model": ["biot", "diffusion"], "pipe.cover": [2, 1]}).panels[0].curves
    assert {curve.label: curve.values.tolist() for curve in curves} == {
        "Solver model: biot": [1, 0],
        "Solver model: diffusion": [3, 2],
    }


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("vary", "labels"),
    [
        ({"solver.model": ["biot", "potential"]}, ["biot", "potential"]),
        ({"layer.1.thickness": [10.0, math.inf]}, ["10", "inf"]),
        ({"wave.file": ["/data/north.txt", "/data/south.txt"]}, ["north.txt", "south.txt"]),
        ({"title": ["$x^$", "KP 2"]}, [r"\$x^\$", "KP 2"]),
        ({"title": ["海底", "KP 2"]}, ["1", "2"]),
        ({"pipe.cover": [1]}, ["1"]),
        ({key: [1, 2, 3, 4, 5] for key in list(UNITS)[:3]}, [str(n) for n in range(1, 126, 13)]),
    ],
)
def test_any_other_sweep_gives_a_point_for_each_case(vary, labels):
    chart = figure_of(vary)
    assert tick_labels(chart) == labels
    assert np.array_equal(chart.panels[0].curves[0].values, chart.axis.values)


def test_a_profile_is_drawn_at_a_depth_that_every_case_has():
    table = [
        {"wave.height": 1, "output.depths": [0, 0.5, 1], "pore_pressure_max": [9.0, 8.0, 7.0], "error": None},
        {"wave.height": 2, "output.depths": [0, 1, 2], "pore_pressure_max": [6.0, 5.0, 4.0], "error": None},
        {"wave.height": 3, "output.depths": None, "pore_pressure_max": None, "error": "It breaks."},
    ]
    (panel,) = sweep_figure(pipe_case(), table, ["wave.height"], UNITS | {"pore_pressure_max": "Pa"}).panels
    assert panel.label == "Largest pore pressure, 1 m down"
    np.testing.assert_array_equal(panel.curves[0].values, [7, 5, np.nan])
