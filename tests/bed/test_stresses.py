"""The effective stresses at gauges, and their paths."""

import numpy as np
import pytest
from cases import trench_case

import mudline

SAND = {"thickness": "inf", "hydraulic_conductivity": 1e-3, "shear_modulus": 1e7, "poisson_ratio": 0.3, "porosity": 0.4}
WEIGHTS = {"submerged_unit_weight": 9000, "friction_angle": 30}
BED = mudline.Case.from_dict(
    {
        "analysis": "seabed",
        "water": {"depth": 10},
        "wave": {"height": 3, "period": 9},
        "layer": [SAND | WEIGHTS | {"fluid_bulk_modulus": "inf"}],
        "output": {"points": [[0, -3], [7, -3]]},
    }
)
STEMS = ("horizontal_effective", "vertical_effective", "shear", "deviator")
KEYS = [f"point_{stem}_stress_max" for stem in STEMS]
SEAS = {
    "standing": {"height": 3, "period": 9, "standing": True},
    "steep": {"height": 5, "period": 11, "theory": "stream"},
    "spectrum": {"theory": "spectrum", "significant_height": 2, "peak_period": 9, "duration": 3600},
}


def test_in_a_deep_saturated_bed_the_axes_turn_and_the_deviator_stays():
    result = mudline.run(BED)
    k, history = mudline.analytic.wavenumber(9, 10), result.tables["point_stress_history"]
    radius = result.results["bed_pressure_max"] * 3 * k * np.exp(-3 * k)
    half_difference = (
        history["point_vertical_effective_stress_1"] - history["point_horizontal_effective_stress_1"]
    ) / 2
    assert np.hypot(half_difference, history["point_shear_stress_1"]) == pytest.approx(radius, rel=1e-4)
    assert result.results["point_deviator_stress_max"] == pytest.approx(radius, rel=1e-4)
    turned = np.unwrap(history["point_wave_principal_angle_1"], period=180)
    assert turned[0] == pytest.approx(0, abs=0.01) and np.abs(np.diff(turned)) == pytest.approx(
        180 / (len(turned) - 1), rel=1e-3
    )
    assert {"stress_rotation", "stress_path"} <= set(result.figures)


def test_a_crest_adds_compression_to_the_stress_at_rest():
    result = mudline.run(BED.with_values({"wave": SEAS["steep"]}))
    history = result.tables["point_stress_history"]
    assert history["point_vertical_stress_at_rest_1"][0] == pytest.approx(27000)
    assert history["point_deviator_stress_1"][0] == pytest.approx(
        27000 / 4 + result.results["point_deviator_stress_max"][0], rel=1e-4
    )
    assert history["point_mean_stress_1"] == pytest.approx(27000 * 0.75, rel=1e-3)


@pytest.mark.parametrize("sea", SEAS)
def test_far_from_a_small_pipe_the_stresses_are_the_level_beds(sea):
    case = BED.with_values(
        {
            "wave": SEAS[sea],
            "layer": [SAND | {"thickness": 20, "saturation": 0.99}],
            "output.points": [[-9, -3], [14, -6]],
        }
    )
    level, pipe = (
        mudline.run(case),
        mudline.run(case.with_values({"analysis": "pipe", "pipe": {"diameter": 0.1, "cover": 0.5}})),
    )
    for key in KEYS:
        assert level.results[key] == pytest.approx(level.analytic[key], rel=1e-3)
        assert pipe.results[key] == pytest.approx(level.results[key], abs=2e-3 * level.results["bed_pressure_max"])


def test_the_estimate_covers_the_error_of_the_stresses_at_a_pipe():
    case = BED.with_values(
        {
            "analysis": "pipe",
            "pipe": {"diameter": 0.8, "cover": 0.6},
            "layer": [SAND | {"saturation": 0.98}],
            "output.points": [[0, -0.55], [0.45, -1], [-1, -2]],
        }
    )
    usual, close = mudline.run(case), mudline.run(case.with_values({"solver.tolerance": 1e-6}))
    for key in KEYS:
        assert np.all(np.abs(usual.results[key] - close.results[key]) <= 3 * usual.error_estimate[key])


@pytest.mark.slow
def test_far_from_a_slender_pier_the_stresses_and_the_liquefied_zone_are_the_level_beds():
    case = BED.with_values(
        {
            "layer": [SAND | WEIGHTS | {"thickness": 15, "saturation": 0.97, "hydraulic_conductivity": 1e-4}],
            "wave.height": 5,
        }
    )
    level = mudline.run(case)
    pier = mudline.run(
        case.with_values(
            {"analysis": "pier", "pier": {"outer_radius": 0.5}, "output.points": [[0, 40, -3], [7, 40, -3]]}
        )
    )
    for key in KEYS:
        assert pier.results[key] == pytest.approx(level.results[key], rel=0.01)
    for flag, key in (("liquefied", "liquefaction_depth"), ("liquefied_overburden", "liquefaction_depth_overburden")):
        assert list(pier.sample(0, -level.results[key] * np.array([0.9, 1.1]), 40)[flag]) == [True, False]


def test_a_trench_gives_the_liquefied_depth_of_each_bed():
    loose = (
        {key: value for key, value in SAND.items() if key != "thickness"}
        | WEIGHTS
        | {"saturation": 0.97, "hydraulic_conductivity": 5e-5}
    )
    case = trench_case(
        [SAND | WEIGHTS | {"thickness": 10, "saturation": 0.999}],
        cover=2.2,
        wave={"height": 5, "period": 8},
        backfill=loose,
        depth=3,
    )
    result = mudline.run(case.with_values({"pipe.diameter": 0.2}))
    found = result.results
    assert found["open_bed_liquefaction_depth"] == 0 < found["liquefaction_depth"]
    assert found["liquefaction_depth_at_pipe"] == pytest.approx(found["liquefaction_depth"], rel=0.01)
    assert "m over the pipe and " in " ".join(str(result).split())
