"""What a user of the Python API relies on."""

import subprocess
import sys

import numpy as np
import pytest
from cases import INFINITE_SAND, ROOT, SAND, pipe_case, seabed_case
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from reading import read_table

import mudline
from mudline import analytic, model
from mudline.model.outcome.outcome import Outcome, Solved
from mudline.summary.tables import text_tables

UNCHANGED = """
import gc, logging, os, sys, warnings
import matplotlib, numpy, scipy.special, scipy.sparse, threadpoolctl

def state():
    matplotlib_settings = dict(dict.items(matplotlib.rcParams))  # asking for the backend would choose one
    threads = {pool["num_threads"] for pool in threadpoolctl.threadpool_info()}
    python = dict(os.environ), logging.root.handlers[:], logging.root.level, sys.excepthook, gc.get_freeze_count()
    return matplotlib_settings, threads, python, numpy.geterr(), numpy.get_printoptions(), warnings.filters[:]

matplotlib.rcParams["font.size"] = 17
before = state()
import mudline
assert state() == before
result = mudline.run(mudline.load_case(sys.argv[1]))
result.figures, result.write("out")
assert state()[:-1] == before[:-1] and "matplotlib.pyplot" not in sys.modules
"""


@pytest.mark.slow
def test_importing_running_and_drawing_change_no_global_state(tmp_path):
    example = ROOT / "examples" / "layered_seabed.toml"
    subprocess.run([sys.executable, "-c", UNCHANGED, example], cwd=tmp_path, check=True)


def test_a_result_gives_the_arrays_and_figures_that_it_writes(tmp_path):
    result = mudline.run(seabed_case(depths=[0.5, 2]))
    np.testing.assert_allclose(result.results["pore_pressure_max"] / result.analytic["pore_pressure_max"], 1, 1e-4)
    result.write(tmp_path)
    assert set(result.figures) == {path.stem for path in tmp_path.glob("figures/*")}
    assert set(result.tables) == {path.stem for path in tmp_path.glob("tables/*")}
    table, written = result.tables["depth_profiles"], read_table(tmp_path / "tables" / "depth_profiles.csv")
    for key, values in written.items():
        np.testing.assert_allclose(table[key], values, rtol=1e-8)

    figure = result.figures["depth_profiles"]
    assert isinstance(figure, Figure) and figure._repr_png_().startswith(b"\x89PNG")
    for axes, key, unit, factor in ((0, "pore_pressure", "kPa", 1e-3), (4, "vertical_displacement", "mm", 1e3)):
        assert figure.axes[axes].get_xlabel().endswith(f"({unit})")
        np.testing.assert_allclose(figure.axes[axes].lines[0].get_xdata(), factor * table[f"{key}_max"])


def test_a_result_shows_as_a_table_whose_text_stays_text():
    result = mudline.run(
        seabed_case(model="potential").with_values({"mesh": {"file": "a", "soil": {"<b>": {"porosity": 0.4}}}})
    )
    assert "<table" in result._repr_html_() and "mesh.soil.&lt;b&gt;.porosity" in result._repr_html_()


def test_a_case_prints_as_the_code_that_builds_it():
    case = pipe_case([SAND])
    assert eval(str(case), vars(model)) == case and "None" not in str(case) and "restraint" not in str(case)


WAVE = ([0.05, 0.09], [[6], [8], [10]])
CLOSED_FORMS = [
    (analytic.wavenumber, ([6, 8], [[5], [10], [20]])),
    (analytic.angular_frequency, WAVE),
    (analytic.pressure_response, WAVE),
    (analytic.breaking_height, WAVE),
    (lambda *each: analytic.two_layer_frequencies(*each)[1], (*WAVE, [20, 30], [0.9, 0.99])),
    (analytic.jonswap, ([0.1, 0.2], [2, 3], [[6], [8], [10]], [1, 3.3])),
    (lambda *each: analytic.pore_pressure_ratio(seabed_case(), *each), (*WAVE, [0.5, 3])),
    (
        lambda *each: analytic.wall_pressure_ratio(pipe_case([INFINITE_SAND], model="diffusion"), *each),
        (*WAVE, [0, 90]),
    ),
    *(
        (lift, ([[0.1, 0.2], [0.3, 0.5], [1, 2]],))
        for lift in (analytic.fitted_lift, analytic.potential_flow_lift, analytic.modified_flow_lift)
    ),
]


@pytest.mark.parametrize(("function", "arguments"), CLOSED_FORMS)
def test_a_closed_form_of_arrays_is_the_array_of_its_values(function, arguments):
    one_by_one = [function(*each) for each in np.broadcast(*arguments)]
    np.testing.assert_allclose(function(*arguments), np.reshape(one_by_one, (3, 2)), rtol=1e-12)


@given(st.floats(-1e10, 1e10), st.sampled_from(["stress_max", "moment_max", "gap", "pier_sway_max"]))
def test_a_printed_number_is_true_to_its_digits_and_its_unit(value, key):
    outcome = Outcome.of(seabed_case(), [Solved(key, value, 0.0)])
    ((_, shown, printed, _),) = text_tables(outcome)[0].rows
    factor = {"m": 1e-3, "": 1, "k": 1e3, "M": 1e6, "G": 1e9}[shown.removesuffix(outcome.units[key])]
    assert abs(factor * float(printed) - value) <= 5.01e-3 * abs(value) + 1e-320
    assert len(printed.partition("e")[0].strip("-0.").replace(".", "")) <= 3
