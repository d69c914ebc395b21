"""Any section: its symmetries and limits, its other commands, and what it refuses."""

import numpy as np
import pytest
from cases import BACKFILL, SAND, SILT, K, pipe_case, seabed_case
from typer.testing import CliRunner

import mudline
from mudline.cli import app

PIPE = {"diameter": 0.5, "centre": [0, -0.85]}
BOX = {"corners": [[0, -3], [4, -3], [4, -1], [0, -1]]}
HEAVY_SAND = SAND | {"submerged_unit_weight": 8000}
MOUND = BACKFILL | {"corners": [[-3, 0], [3, 0], [0, 1]]}


def section(*bodies, layers=(SAND,), wave=None, model="diffusion", **changes):
    return seabed_case(layers, wave, model=model).with_values({"analysis": "section", "body": bodies} | changes)


@pytest.mark.parametrize(
    "wave",
    [
        {"theory": "solitary", "height": 2},
        {"theory": "spectrum", "significant_height": 2, "peak_period": 8},
        {"theory": "stream", "height": 4, "period": 8},
        {"height": 2, "period": 8, "standing": True},
    ],
)
def test_one_circle_is_the_pipe_under_any_wave(wave):
    gauges = {"output.points": [[0.6, -0.7]]}
    ours = mudline.run(section(PIPE, wave=wave, **gauges)).results
    pipe = mudline.run(pipe_case(wave=wave, model="diffusion").with_values(gauges)).results
    statistic = "std" if wave.get("theory") == "spectrum" else "max"
    assert ours[f"body_uplift_{statistic}"][0] == pytest.approx(pipe[f"uplift_{statistic}"], rel=2e-3)
    assert ours[f"point_pressure_{statistic}"] == pytest.approx(pipe[f"point_pressure_{statistic}"], rel=2e-3)


def test_twins_under_a_standing_wave_mirror_each_other():
    twins = [PIPE | {"centre": [x, -0.85]} for x in (-0.4, 0.4)]
    result = mudline.run(section(*twins, wave={"height": 2, "period": 8, "standing": True}))
    for key in ("body_uplift_max", "body_horizontal_force_max"):
        assert result.results[key][0] == pytest.approx(result.results[key][1], rel=2e-3)
    left, right = result.sample([-1, 1], -0.9)["pore_pressure_amplitude"]
    assert left == pytest.approx(right, rel=1e-3)


def test_a_region_of_the_same_soil_changes_nothing_and_liquefies_as_the_open_bed():
    same = {key: value for key, value in HEAVY_SAND.items() if key != "thickness"} | BOX
    results = mudline.run(section(layers=[HEAVY_SAND], model="biot", region=[same])).results
    depth = results["open_bed_liquefaction_depth"]
    assert depth > 0.1 and results["liquefaction_depth"] == pytest.approx(depth, rel=5e-3)
    assert results["liquefaction_area"] == pytest.approx(depth * (2 * np.pi / K + 4), rel=5e-3)


def test_the_way_round_a_polygon_and_a_closing_corner_do_not_matter():
    backwards = {"corners": [*BOX["corners"][::-1], BOX["corners"][-1]]}
    one, other = (mudline.run(section(body)).results["body_moment_max"] for body in (BOX, backwards))
    assert one == pytest.approx(other, rel=1e-3)


def test_the_estimate_covers_the_flow_that_spreads_under_a_tight_layer():
    layers = [SAND | {"thickness": 4, "hydraulic_conductivity": 1e-6}, SAND]
    caisson = {"corners": [[0, -1], [10, -1], [10, 14], [0, 14]]}
    usual, close = (
        mudline.run(section(caisson, layers=layers, model="potential", **{"solver.tolerance": each}))
        for each in (1e-3, 5e-5)
    )
    error = abs(usual.results["body_uplift_max"] - close.results["body_uplift_max"])
    assert error < 3 * usual.error_estimate["body_uplift_max"]


def test_build_up_round_one_circle_is_that_round_the_pipe():
    loose = SILT | {"thickness": 8, "submerged_unit_weight": 9000, "friction_angle": 30, "saturation": 1}
    loose |= {"cyclic_strength": 0.22, "cyclic_exponent": 0.31}
    changes = {"analysis": "build-up", "wave": {"height": 2.5, "period": 8, "duration": 600}}
    pipe = mudline.run(pipe_case([loose]).with_values(changes)).results["residual_uplift_max"]
    (ours,) = mudline.run(section(PIPE, layers=[loose], model="biot", **changes)).results["body_residual_uplift_max"]
    assert pipe > 0 and ours == pytest.approx(pipe, rel=0.02)


def test_an_exported_mesh_gives_the_same_loads_when_it_is_read_back(tmp_path):
    case = section(PIPE, PIPE | {"centre": [1, -1]})
    own = mudline.run(case)
    assert {"body1", "body2", "seabed"} <= set(own.to_skfem()[0].mesh.boundaries)
    (tmp_path / "results.json").write_text(own.to_json())
    assert CliRunner().invoke(app, ["mesh", str(tmp_path / "results.json"), str(tmp_path / "twins.msh")]).exit_code == 0
    drawn = case.with_values({"body": [{"name": "body1"}, {"name": "body2"}], "mesh.file": tmp_path / "twins.msh"})
    assert mudline.run(drawn).results["body_uplift_max"] == pytest.approx(own.results["body_uplift_max"], rel=2e-3)


def test_a_sweep_varies_a_body():
    sweep = mudline.sweep(section(PIPE), {"body.1.diameter": [0.4, 0.6]})
    small, large = np.ravel([row["body_uplift_max"] for row in sweep])
    assert 2 < large / small < 2.6  # about as the area


@pytest.mark.parametrize(
    ("bodies", "changes", "said"),
    [
        ([PIPE | {"name": "a"}, PIPE | {"centre": [0.3, -0.85]}], {}, r'body.1 \("a"\) and body.2 overlap'),
        ([PIPE | {"centre": [0, 2]}], {}, "touches no soil"),
        ([{"name": "bow", "corners": [[0, -1], [1, -2], [1, -1], [0, -2]]}], {}, '"bow" crosses itself'),
        ([{"corners": [[0, -1], [1, -1.5], [2, -1], [1, -3]]}], {}, "not convex"),
        ([PIPE | {"wall_thickness": 0.01}], {}, "all three"),
        ([PIPE | {"centre": [0, -25]}], {}, "the rock"),
        ([PIPE] * 21, {}, "the limit is 20"),
        ([], {"region": [MOUND] * 21}, "the limit is 20"),
        ([], {"region": [MOUND | {"corners": [[x, -1 - x * x] for x in range(101)]}] * 2}, "the limit is 200"),
        ([PIPE], {"pipe": {"diameter": 1, "cover": 1}}, "Give the pipe as a body"),
    ],
)
def test_a_section_that_makes_no_sense_is_refused(bodies, changes, said):
    with pytest.raises(mudline.InputError, match=said):
        mudline.run(section(*bodies, **changes))
