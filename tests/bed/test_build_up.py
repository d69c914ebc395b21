"""Pore pressure that builds up: its limits, its convergence and its inputs."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mudline
from mudline.validation.papers.sumer2014 import EXAMPLE

SUMER = EXAMPLE.with_values({"wave.duration": 480, "output.depths": [0.1, 0.5, 1]})
SILT = {
    "thickness": 8,
    "hydraulic_conductivity": 2e-6,
    "youngs_modulus": 12e6,
    "poisson_ratio": 0.33,
    "porosity": 0.45,
    "submerged_unit_weight": 8800,
    "friction_angle": 30,
    "cyclic_strength": 0.25,
    "cyclic_exponent": 0.18,
}
SEA = {"theory": "spectrum", "significant_height": 3, "peak_period": 9, "duration": 7200}
IRREGULAR = mudline.Case.from_dict(
    {"analysis": "build-up", "water": {"depth": 16}, "wave": SEA, "layer": [SILT], "output": {"depths": [1, 4]}}
)
ROUND_PIPE = IRREGULAR.with_values(
    {"wave": {"height": 3, "period": 9, "duration": 1800}, "pipe": {"diameter": 0.8, "cover": 1}}
)


def pressure(case, changes=None, key="residual_pressure_max"):
    return mudline.run(case.with_values(changes or {})).results[key]


def under_storm(folder, text, name="storm.csv"):
    (folder / name).write_text(text)
    return IRREGULAR.with_values({"wave": {"theory": "storm", "file": folder / name}})


@pytest.mark.parametrize("case", [SUMER, IRREGULAR])
def test_the_elements_agree_with_the_series_within_their_estimate(case):
    result = mudline.run(case)
    error = np.abs(result.results["residual_pressure_max"] - result.analytic["residual_pressure_max"])
    assert np.all(error <= result.error_estimate["residual_pressure_max"] + 1e-5 * pressure(case).max())
    assert error.max() > 0


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.floats(-7.5, -4.5), st.floats(2, 5), st.floats(0.12, 0.35))
def test_the_estimate_covers_the_error(log_conductivity, height, exponent):
    changes = {"layer.1.hydraulic_conductivity": 10**log_conductivity, "layer.1.cyclic_exponent": exponent}
    case = IRREGULAR.with_values({**changes, "wave": {"height": height, "period": 9, "duration": 3600}})
    rough, close = (mudline.run(case.with_values({"solver.tolerance": each})) for each in (1e-2, 1e-4))
    for key in ("residual_pressure_max", "residual_liquefaction_depth"):
        allowed = np.max(rough.error_estimate[key]) + np.max(close.error_estimate[key])
        assert np.max(np.abs(rough.results[key] - close.results[key])) <= allowed


def test_soil_that_cannot_drain_follows_its_curve_of_cyclic_strength():
    tight = {"layer.1.hydraulic_conductivity": 1e-12, "output.depths": [0.5], "wave.duration": 60}
    shear = mudline.run(SUMER.with_values({**tight, "analysis": "seabed"})).analytic["shear_stress_max"][0]
    mean_stress = 0.6 * 10800 * 0.5
    cycles_to_liquefy = (0.246 * mean_stress / shear) ** (1 / 0.165)
    assert pressure(SUMER, tight)[0] == pytest.approx(mean_stress * 60 / 13.7 / cycles_to_liquefy, rel=2e-3)


def test_the_pressure_stops_at_the_mean_effective_stress():
    result = mudline.run(SUMER.with_values({"wave.duration": 1800}))
    assert result.results["residual_pressure_max"][:2] == pytest.approx(6480 * np.array([0.1, 0.5]))
    assert 480 < result.results["time_to_liquefaction"] < 1800
    assert 0.5 < result.results["residual_liquefaction_depth"] < 1
    assert "residual_pressure_max" not in result.analytic


def test_cutting_a_layer_in_two_changes_nothing():
    halves = [{**SILT, "thickness": 3}, {**SILT, "thickness": 5}]
    assert pressure(IRREGULAR, {"layer": halves}) == pytest.approx(pressure(IRREGULAR), rel=2e-3)


def test_a_tight_cap_traps_the_pressure():
    cap = {**SILT, "thickness": 0.5, "hydraulic_conductivity": 1e-9, "cyclic_strength": math.inf}
    assert pressure(IRREGULAR, {"layer": [cap, SILT]})[0] > 2 * pressure(IRREGULAR)[0]


@pytest.mark.parametrize(
    "changes",
    [
        {"layer.1.cyclic_strength": math.inf},
        {
            "layer.1.cyclic_strength": None,
            "layer.1.cyclic_exponent": None,
            "layer.1.undrained_strength": 4e4,
            "layer.1.hydraulic_conductivity": 1e-7,
        },
        {"wave": {"theory": "solitary", "height": 4}},
    ],
)
def test_rock_fill_clay_and_a_solitary_wave_generate_nothing(changes):
    assert not pressure(IRREGULAR, changes).any()


def test_the_fit_to_density_is_used_and_in_dense_sand_also_tried_with_fewer_cycles():
    fitted = {"layer.1.cyclic_strength": None, "layer.1.cyclic_exponent": None, "layer.1.relative_density": 0.6}
    result = mudline.run(IRREGULAR.with_values(fitted))
    stated = {"layer.1.cyclic_strength": 0.34 * 0.6 + 0.084, "layer.1.cyclic_exponent": 0.46 - 0.37 * 0.6}
    assert result.results["residual_pressure_max"] == pytest.approx(pressure(IRREGULAR, stated))
    dense = result.case.with_values({"layer.1.relative_density": 0.8})
    published, cautious = (pressure(dense, {"layer.1.cyclic_strength_fit": each}) for each in ("published", "cautious"))
    assert mudline.run(dense).results["residual_pressure_max"] == pytest.approx(published)
    assert cautious == pytest.approx(3.7 * published, rel=2e-3)


def test_a_steady_storm_is_a_spectrum(tmp_path):
    storm = under_storm(tmp_path, "time (h),Hs,Tp\n0,3,9\n0.5,3,9\n1,3,9\n1.5,3,9\n")
    assert pressure(storm) == pytest.approx(pressure(IRREGULAR), rel=3e-3)


def test_the_pressure_drains_after_a_storm_whose_rows_come_in_any_order(tmp_path):
    rows = ["0,1,7", "2,3.2,9", "4,,", "6,1,7", "8,0.5,6", "10,0.5,6"]
    ordered = mudline.run(under_storm(tmp_path, "\n".join(["time (h),Hs,Tp", *rows]))).results
    shuffled = pressure(under_storm(tmp_path, "\n".join(["time (h),Hs,Tp", *rows[3:], *rows[:3]])))
    assert shuffled == pytest.approx(ordered["residual_pressure_max"])
    assert np.all(ordered["residual_pressure_end"] < 0.5 * ordered["residual_pressure_max"])


def test_a_buoys_file_gives_what_its_table_does(tmp_path):
    heading = "#YY  MM DD hh mm WDIR WVHT   DPD\n#yr  mo dy hr mn degT    m   sec\n"
    rows = "2024 01 05 01 00 120 3.00 9.00\n2024 01 05 00 30 120 99.00 99.00\n2024 01 05 00 00 120 2.00 8.00\n"
    table = under_storm(tmp_path, "time (h),Hs,Tp\n0,2,8\n1,3,9\n")
    assert pressure(under_storm(tmp_path, heading + rows, "buoy.txt")) == pytest.approx(pressure(table))


def test_a_hole_in_a_storm_is_refused(tmp_path):
    with pytest.raises(mudline.InputError, match="hole"):
        mudline.run(under_storm(tmp_path, "time (h),Hs,Tp\n0,3,9\n1,3,9\n2,3,9\n12,3,9\n13,3,9\n"))


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ({"layer.1.cyclic_exponent": -0.165}, "write 0.165"),
        ({"layer.1.cyclic_exponent": None}, "Add cyclic_exponent"),
        ({"layer.1.cyclic_strength": None, "layer.1.cyclic_exponent": None, "layer.1.relative_density": 35}, "35%"),
        ({"layer.1.cyclic_strength": None, "layer.1.cyclic_exponent": None}, "relative_density"),
        ({"layer.1.friction_angle": None}, "earth_pressure_coefficient"),
    ],
)
def test_bad_soil_is_refused_with_the_remedy(changes, remedy):
    with pytest.raises(mudline.InputError, match=remedy):
        pressure(IRREGULAR, changes)


def test_a_pipe_raises_the_pressure_at_its_invert_but_not_far_away():
    result = mudline.run(ROUND_PIPE.with_values({"output.depths": [1.8]}))
    (level,) = result.results["residual_pressure_max"]
    assert result.results["residual_invert_pressure_max"] > 1.1 * level
    assert result.sample(np.array([25.0]), np.array([-1.8]))["residual_pressure"] == pytest.approx(level, rel=0.02)


def test_a_trench_of_the_same_soil_changes_nothing():
    backfill = {key: value for key, value in SILT.items() if key != "thickness"}
    trench = {"trench": {"depth": 2.4, "base_width": 2, "side_slope": 1.5, "backfill": backfill}}
    key = "residual_invert_pressure_max"
    assert pressure(ROUND_PIPE, trench, key) == pytest.approx(pressure(ROUND_PIPE, key=key), rel=0.01)


def test_a_steep_source_at_a_fixed_pipe_leaves_no_suction_and_converges():
    """The bed settles past a fixed pipe, so the soil liquefies all round it, and the uplift is that of the cap."""
    gassy = {"pipe.restraint": "fixed", "pipe.cover": 0.15, "wave.height": 5, "layer.1.saturation": 0.98}
    result = mudline.run(ROUND_PIPE.with_values(gassy))
    mean_over_vertical = (1 + 2 * (1 - math.sin(math.radians(30)))) / 3
    of_the_cap = mean_over_vertical * SILT["submerged_unit_weight"] * math.pi * 0.4**2
    assert result.results["residual_uplift_max"] == pytest.approx(of_the_cap, rel=0.01)
    depths = np.linspace(0.01, 2, 100)
    assert result.sample(np.full(100, 0.41), -depths)["residual_pressure"].min() > 0


def test_a_front_whose_coarse_levels_agree_by_chance_is_within_three_estimates():
    changes = {"layer.1.hydraulic_conductivity": 1e-5, "layer.1.cyclic_exponent": 0.3125}
    case = IRREGULAR.with_values({**changes, "wave": {"height": 3, "period": 9, "duration": 3600}})
    rough, close = (mudline.run(case.with_values({"solver.tolerance": each})) for each in (1e-2, 1e-4))
    key = "residual_liquefaction_depth"
    assert abs(rough.results[key] - close.results[key]) <= 3 * rough.error_estimate[key]
