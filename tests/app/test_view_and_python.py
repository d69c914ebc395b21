"""The script that opens a run in ParaView, and what Python users meet."""

import ast
import inspect
import pydoc
import shutil
import subprocess

import matplotlib
import meshio
import numpy as np
import pandas
import pytest
from cases import ROOT

import mudline
from mudline.model import Layer

TITLE = 'A $x^$ | """ \\ é管\nimport os'


@pytest.fixture(scope="module")
def result():
    return mudline.run(mudline.load_case(ROOT / "examples" / "buried_pipe.toml").with_values({"title": TITLE}))


@pytest.fixture(scope="module")
def folder(result, tmp_path_factory):
    written = tmp_path_factory.mktemp("run")
    result.write(written, report=False)
    return (written / "paraview").rename(written / "moved é")


def view_in(folder):
    script = ast.parse((folder / "view.py").read_text(encoding="ascii"))
    return next(ast.literal_eval(each.value) for each in script.body if isinstance(each, ast.Assign))


def test_the_view_frames_the_pipe_and_its_colours_hold_every_frame(result, folder):
    view = view_in(folder)
    assert [part["file"] for part in view["parts"]] == ["fields.pvd", "pipe.pvd"]
    assert view["title"] == 'A \\$x^\\$ / """ \\ é管 import os' and view["colour"]["label"] == "Pore pressure (kPa)"
    assert np.ptp(view["box"], axis=0).max() < 10 * result.case.pipe.diameter
    assert view["colour"]["range"] == pytest.approx(
        result.results["bed_pressure_max"] / 1000 * np.array([-1, 1]), rel=0.01
    )


def test_the_pipe_moves_with_the_soil_on_its_wall_and_the_parts_give_the_phase(result, folder):
    pipe = meshio.read(folder / "pipe.vtu")
    x, z, _ = pipe.points[:-1].T
    soil = result.sample(x, z)
    for part in ("real", "imag"):
        np.testing.assert_allclose(
            pipe.point_data[f"displacement_{part}"][:-1], soil[f"displacement_{part}"], atol=1e-8
        )
    whole = soil["pore_pressure_amplitude"] * np.exp(1j * np.radians(soil["pore_pressure_phase"]))
    np.testing.assert_allclose(soil["pore_pressure_real"] + 1j * soil["pore_pressure_imag"], whole)


@pytest.mark.slow
@pytest.mark.skipif(not (shutil.which("pvbatch") and shutil.which("xvfb-run")), reason="ParaView is not installed")
def test_paraview_draws_the_moved_folder(folder):
    screen = "-noreset -screen 0 1280x1024x24"  # a server that resets between ParaView's connections refuses the next
    subprocess.run(["xvfb-run", "-a", "-s", screen, "pvbatch", folder / "view.py"], check=True)
    assert (folder / "view.png").stat().st_size > 20_000


def test_samples_and_tables_go_into_data_frames(result):
    sampled = result.sample(x=1.0, z=[-0.5, -1.0])
    frame = pandas.DataFrame(sampled)
    assert list(frame["z"]) == [-0.5, -1] and "displacement_amplitude" in list(sampled)
    assert list(frame["effective_stress_amplitude_xz"]) == list(sampled["effective_stress_amplitude"][:, 3])
    assert all(len(pandas.DataFrame(table)) for table in result.tables.values())


def test_figures_take_the_users_style_and_keep_their_edits(result):
    plain = result.figures["wall_pressure"]
    style = {"font.size": 7, "figure.figsize": (4, 3), "lines.linewidth": 0.5, "axes.prop_cycle": "cycler(color='k')"}
    with matplotlib.rc_context(style):
        styled = result.figures["wall_pressure"]
    axes = styled.axes[0]
    assert (axes.yaxis.label.get_size(), axes.lines[0].get_linewidth(), tuple(styled.get_size_inches())) == (
        7,
        0.5,
        (4, 3),
    )
    assert result.figures["wall_pressure"] is plain and plain.axes[0].lines[0].get_color() != axes.lines[0].get_color()


@pytest.mark.parametrize("name", [name for name in mudline.model.__all__ if not name.endswith("Error")])
def test_an_input_class_shows_its_keys(name):
    table = getattr(mudline.model, name)
    assert list(inspect.signature(table).parameters) == list(table.model_fields)
    assert "None." not in table.__doc__


def test_help_gives_units_and_defaults():
    text = pydoc.plain(pydoc.render_doc(Layer))
    assert "cohesion [Pa]: the effective cohesion. Default: 0.0." in text and "cohesion: 'Pa' = 0.0" in text


def test_scikit_fem_still_takes_our_mapping_for_thin_cells():
    """It has no public way to give a mesh a mapping, so this fails if its private one changes."""
    basis, _ = mudline.run(mudline.load_case(ROOT / "examples" / "buried_pipe.toml")).to_skfem()
    assert type(basis.mesh.mapping()).__name__ == type(basis.mapping).__name__ == "_ThinCellMapping"
