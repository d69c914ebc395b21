"""Pipes that the waves feel: half buried, or in a trench that is not full."""

from collections import Counter

import numpy as np
import pytest
from cases import BACKFILL, NATIVE, SAND, K, assert_agree, pipe_case, trench_case
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import read_vtu

import mudline

KEYS = ("uplift_max", "horizontal_force_max", "crown_pressure_max", "invert_pressure_max")
WEIGHED = {"submerged_unit_weight": 9000, "friction_angle": 32, "cyclic_strength": np.inf}


def exposed_case(cover=-0.25, wave=None, **solver):
    return pipe_case([SAND], wave or {"height": 1, "period": 8}, {"cover": cover}, **solver)


def burial_case(thickness, **changes):
    case = trench_case([NATIVE | WEIGHED], 0.9, backfill=BACKFILL | WEIGHED, backfill_thickness=thickness)
    loose = {"analysis": "burial", "pipe.specific_gravity": 1.2, "solver.tolerance": 3e-3, "wave.height": 3}
    return case.with_values(loose | changes)


def assert_near(one, other, share):
    scales = {"N/m": one.results["uplift_max"], "Pa": one.results["bed_pressure_max"]}
    for key in KEYS:
        assert abs(one.results[key] - other.results[key]) < share * scales[one.units[key]], key


@pytest.mark.parametrize("model", ["biot", "diffusion", "potential"])
def test_results_pass_smoothly_through_zero_cover(model):
    level = mudline.run(exposed_case(0, model=model))
    for cover in (-1e-5, 1e-5):
        assert_near(level, mudline.run(exposed_case(cover, model=model)), 0.02)


def test_results_pass_smoothly_through_a_full_trench():
    full = mudline.run(trench_case())
    assert mudline.run(trench_case(backfill_thickness=1.5)).results == full.results
    assert_near(full, mudline.run(trench_case(backfill_thickness=1.499)), 5e-3)


def test_a_half_buried_pipe_on_a_draining_bed_has_the_inertia_of_a_whole_cylinder():
    """Each half would have Cm = 2 in open flow. The lower one has less, since the bed holds its top to the upper."""
    result = mudline.run(exposed_case(model="potential"))
    undisturbed = np.pi * 0.25**2 * K * result.results["bed_pressure_max"]
    assert result.results["horizontal_force_max"] / undisturbed == pytest.approx(2, rel=0.03)
    assert "uplift_ratio" not in result.results


@pytest.mark.slow
def test_a_random_section_is_within_its_estimate_and_few_are_refused():
    endings = Counter()

    @settings(max_examples=12)
    @given(st.floats(-0.98, 0.3), st.none() | st.floats(0, 1), st.floats(0, 3), st.sampled_from(["biot", "diffusion"]))
    def try_one(cover, fill, slope, model):
        if fill is None:
            case = exposed_case(0.5 * cover, model=model)
        else:
            case = trench_case(cover=0.9 - 0.6 * cover, model=model, side_slope=slope, backfill_thickness=1.5 * fill)
        try:
            usual = mudline.run(case.with_values({"solver.tolerance": 1e-2}))
        except mudline.InputError as error:
            assert "pipe.cover" in str(error)
            endings["refused"] += 1
            return
        close = mudline.run(case.with_values({"solver.tolerance": 3e-4}))
        for key in KEYS:
            allowed = 3 * usual.error_estimate[key] + close.error_estimate[key]
            assert abs(usual.results[key] - close.results[key]) <= allowed, key
        endings["solved"] += 1

    try_one()
    assert endings["solved"] >= 2 * endings["refused"], endings


def test_the_wave_loads_every_wet_face_and_shows_in_paraview(tmp_path):
    result = mudline.run(trench_case(cover=1.2, base_width=3, backfill_thickness=0, backfill=None))
    result.write(tmp_path)
    x = np.array([-2.9, 2.9, -0.9, 0.9])
    z = np.array([-0.8, -0.8, -1.5, -1.5])
    on_faces = result.sample(x, z)
    p0 = result.results["bed_pressure_max"]
    np.testing.assert_allclose(on_faces["pore_pressure_amplitude"], p0, rtol=0.05)
    np.testing.assert_allclose(on_faces["effective_stress_amplitude"][2:, [1, 3]], 0, atol=0.02 * p0)
    points, _ = read_vtu(tmp_path / "paraview" / "water.vtu")
    assert points[:, 1].min() == pytest.approx(-1.5) and points[:, 1].max() == pytest.approx(10)


def test_an_exported_open_section_reads_back_to_the_same_answer(command, tmp_path):
    case = exposed_case(model="diffusion")
    (tmp_path / "case.json").write_text(mudline.run(case).to_json())
    assert command("mesh", "case.json", "section.msh")[0] == 0
    for standing in (False, True):
        own = case.with_values({"wave.standing": standing})
        drawn = own.with_values({"pipe": None, "mesh": {"file": tmp_path / "section.msh"}})
        assert_near(mudline.run(own), mudline.run(drawn), 5e-3)


@pytest.mark.parametrize(
    ("wave", "said"),
    [
        ({"theory": "stream", "height": 4, "period": 8}, "scattered linearly"),
        ({"theory": "solitary", "height": 2}, "scattered linearly"),
        ({"theory": "spectrum", "significant_height": 2, "peak_period": 8}, "drag, lift and scour matter"),
    ],
)
def test_any_wave_is_scattered_and_what_that_leaves_out_is_said(wave, said):
    result = mudline.run(exposed_case(wave=wave, model="diffusion", tolerance=1e-2))
    assert said in " ".join(result.warnings + result.to_dict()["assumptions"])
    assert 0 < result.results["uplift_max"] < np.inf


@pytest.mark.parametrize(
    ("make", "remedy"),
    [
        (lambda: exposed_case(-0.495), "Give a cover of -0.49 m or more"),
        (lambda: trench_case(backfill_thickness=0.1), "or more trench.backfill_thickness"),
        (lambda: trench_case(backfill_thickness=1.6), "Reduce it, or draw the berm"),
        (lambda: trench_case(backfill_thickness=1, backfill=None), "backfill_thickness = 0"),
    ],
)
def test_an_impossible_section_is_refused_with_the_remedy(make, remedy):
    with pytest.raises(mudline.InputError, match=remedy):
        mudline.run(make())


@pytest.mark.slow
def test_the_required_backfill_is_the_least_that_passes():
    result = mudline.run(burial_case(0.4))
    needed, error = result.results["required_backfill_thickness"], result.error_estimate["required_backfill_thickness"]
    assert result.results["verdict"] == "unsafe" and result.results["soil_resistance"] == 0
    assert mudline.run(burial_case(needed + error)).results["verdict"] == "safe"
    assert mudline.run(burial_case(needed - 0.02)).results["verdict"] != "safe"


def test_an_exposed_pipe_is_never_called_safe():
    result = mudline.run(burial_case(0.4, **{"pipe.specific_gravity": 4, "wave.height": 0.3}))
    assert result.results["verdict"] == "unproven" and "drag and lift" in " ".join(result.findings)


def test_a_wide_trench_liquefies_as_a_level_layer_and_a_narrow_one_does_not():
    def depths(width):
        layers = [NATIVE | WEIGHED | {"hydraulic_conductivity": 1e-2, "saturation": 1}]
        result = mudline.run(trench_case(layers, backfill=BACKFILL | WEIGHED, base_width=width, side_slope=0))
        return result.results["liquefaction_depth_overburden"], result.analytic["liquefaction_depth_overburden"]

    wide, level = depths(150)
    assert wide == pytest.approx(level, rel=0.02, abs=1e-3) and depths(0.7)[0] != pytest.approx(level, rel=0.1)


def test_pressure_builds_up_under_an_exposed_pipe_but_not_on_its_wet_crown():
    loose = SAND | WEIGHED | {"hydraulic_conductivity": 1e-5, "cyclic_strength": None, "relative_density": 0.6}
    case = pipe_case([loose], {"height": 1.5, "period": 8, "duration": 600}, {"cover": -0.2}, tolerance=1e-2)
    result = mudline.run(case.with_values({"analysis": "build-up"}))
    assert result.results["residual_crown_pressure_max"] == 0 < result.results["residual_invert_pressure_max"]


def test_a_heading_changes_nothing_and_the_result_says_why():
    square, oblique = (mudline.run(pipe_case(wave={"height": 4, "period": 8, "direction": each})) for each in (0, 60))
    assert_agree(square, oblique)
    assert "square" in " ".join([*oblique.warnings, *oblique.findings])
