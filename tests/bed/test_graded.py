"""Soil that changes with depth, and the strength of a bed."""

import numpy as np
import pytest
from cases import ROOT, assert_agree

import mudline
from mudline import InputError
from mudline.analytic.bed.graded import GradedField
from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.model import Layer
from mudline.model.bed.layers import Bed

TOP = {
    "hydraulic_conductivity": 1e-5,
    "youngs_modulus": 5e6,
    "poisson_ratio": 0.3,
    "porosity": 0.42,
    "saturation": 0.98,
    "submerged_unit_weight": 7000,
    "friction_angle": 28,
    "relative_density": 0.35,
    "cyclic_strength_fit": "cautious",
}
BASE = {
    "hydraulic_conductivity": 1e-7,
    "youngs_modulus": 45e6,
    "saturation": 1,
    "submerged_unit_weight": 11000,
    "friction_angle": 36,
    "relative_density": 0.75,
}
MIDDLE = {key: (TOP[key] + value) / 2 for key, value in BASE.items()} | {"hydraulic_conductivity": 1e-6}
GRADED = mudline.Case.from_dict(
    {
        "analysis": "seabed",
        "water": {"depth": 12},
        "wave": {"height": 3, "period": 9, "duration": 1800},
        "layer": [TOP | {"thickness": 8, "base": BASE}],
        "output": {"depths": [0.5, 3, 7]},
    }
)
PIPE = {"diameter": 0.6, "cover": 1, "specific_gravity": 1.4}
TRENCH = {"depth": 2, "base_width": 1.5, "side_slope": 1, "backfill": TOP}
CLAY = mudline.load_case(ROOT / "examples" / "graded_clay.toml")


@pytest.mark.parametrize("model", ["biot", "diffusion", "potential"])
@pytest.mark.parametrize("conductivity", [1e-9, 1e-2])
def test_the_integrated_field_of_uniform_layers_is_the_exact_one(model, conductivity):
    layers = [
        TOP | {"thickness": 3, "hydraulic_conductivity": conductivity, "saturation": 1},
        TOP | {"thickness": "inf"},
    ]
    bed, z = Bed.from_case(GRADED.with_values({"layer": layers, "solver.model": model})), -np.geomspace(1e-4, 30, 40)
    integrated, exact = (field(bed, 0.07, 0.7).at(0, z).rows for field in (GradedField, UndisturbedField))
    assert np.all(np.abs(integrated - exact).max(axis=1) <= 1e-4 * np.abs(exact).max(axis=1))


@pytest.mark.parametrize("model", ["biot", "diffusion"])
def test_the_elements_agree_with_the_integrated_field(model):
    result = mudline.run(GRADED.with_values({"solver.model": model}))
    for key, exact in result.analytic.items():
        assert result.results[key] == pytest.approx(exact, abs=2e-4 * np.abs(exact).max()), key


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        (
            {"analysis": "pipe", "pipe": PIPE, "trench": TRENCH},
            ["uplift_max", "liquefaction_depth", "shear_failure_depth"],
        ),
        ({"analysis": "burial", "pipe": PIPE}, ["critical_cover", "soil_resistance", "residual_liquefaction_depth"]),
        (
            {"analysis": "build-up", "pipe": PIPE, "trench": TRENCH, "solver.tolerance": 5e-3},
            ["residual_pressure_max", "residual_invert_pressure_max"],
        ),
        (
            {"analysis": "pier", "pier": {"outer_radius": 3, "embedment": 2}},
            ["seepage_uplift_max", "liquefaction_depth"],
        ),
    ],
)
def test_a_graded_layer_may_be_cut_in_two(changes, keys):
    halves = [TOP | {"thickness": 4, "base": MIDDLE}, TOP | MIDDLE | {"thickness": 4, "base": BASE}]
    whole = mudline.run(GRADED.with_values(changes))
    assert_agree(whole, mudline.run(GRADED.with_values(changes | {"layer": halves})), keys)
    assert "soil_profile" in whole.tables


def test_the_build_up_is_the_limit_of_thin_layers():
    layer = GRADED.layer[0]
    thin = [TOP | {key: float(layer.at(key, (n + 0.5) / 40)) for key in BASE} | {"thickness": 0.2} for n in range(40)]
    graded, stacked = (
        mudline.run(GRADED.with_values({"analysis": "build-up", "wave.height": 1.5} | each)).results
        for each in ({}, {"layer": thin})
    )
    assert graded["residual_pressure_max"] == pytest.approx(stacked["residual_pressure_max"], rel=0.02)


def test_the_weight_over_a_gauge_grows_with_the_layer_but_not_in_backfill():
    case = GRADED.with_values({"analysis": "pipe", "pipe": PIPE, "trench": TRENCH, "output.points": [[0, -4], [9, -4]]})
    history = mudline.run(case).tables["point_stress_history"]
    at_rest = [history[f"point_vertical_stress_at_rest_{number}"][0] for number in (1, 2)]
    assert at_rest == pytest.approx([2 * 7000 + 2 * 8500, 4 * 8000], rel=1e-6)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"thickness": "inf", "base": BASE}, "infinite layer has no base"),
        ({"base": {"shear_modulus": 1e7}}, "no value at the top"),
        ({"base": {"porosity": 4}}, r"base.porosity = 4.*out of range"),
        ({"base": {"thickness": 4}}, "no such key"),
        ({"saturation": None, "fluid_bulk_modulus": 1e7, "base": {"fluid_bulk_modulus": "inf"}}, "one end"),
    ],
)
def test_a_bad_base_is_refused(keys, said):
    with pytest.raises(InputError, match=said):
        Layer(**TOP | {"thickness": 5} | keys)


def test_in_a_deep_saturated_bed_the_strength_has_its_closed_form():
    """The wave's circle has the radius p0 kz exp(−kz), and the centre 0."""
    sand = TOP | {
        "thickness": "inf",
        "saturation": None,
        "fluid_bulk_modulus": "inf",
        "earth_pressure_coefficient": 0.41,
    }
    result, k = mudline.run(GRADED.with_values({"layer": [sand]})), mudline.analytic.wavenumber(9, 12)
    p0, reserve = result.results["bed_pressure_max"], 7000 * (1.41 * np.sin(np.radians(28)) - 0.59) / 2
    assert result.results["shear_failure_depth"] == pytest.approx(np.log(p0 * k / reserve) / k, rel=2e-3)
    stiff = {"undrained_strength": 9000, "youngs_modulus": None, "shear_modulus": 1e10}  # so that inertia is nothing
    clay = mudline.run(GRADED.with_values({"layer": [sand | stiff]})).results
    assert clay["clay_shear_ratio"] == pytest.approx(p0 / np.e / 9000, rel=1e-3) and "shear_failure_depth" not in clay
    assert clay["clay_shear_depth"] == pytest.approx(1 / k, rel=0.03)


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({}, "passed"),
        (
            {
                "wave.height": 14,
                "wave.period": 14,
                "layer.1.undrained_strength": 2000,
                "layer.1.base.undrained_strength": 9000,
            },
            "inconclusive",
        ),
        ({"solver.model": "diffusion"}, "passed"),
    ],
)
def test_clay_that_the_wave_shears_leaves_the_pipe_unproven(changes, status):
    (check,) = (each for each in mudline.run(CLAY.with_values(changes)).checks if each["name"] == "clay-shear")
    assert check["status"] == status and (check["usage"] < 1) == (status == "passed")


@pytest.mark.slow
def test_sensitivity_moves_the_base_with_the_top_and_tries_the_rock():
    case = GRADED.with_values({"layer.1.relative_density": None, "layer.1.base.relative_density": None})
    rows = mudline.sensitivity(case, workers=1).rows
    assert [row["value"] for row in rows if row["key"] == "layer.1.thickness"][::2] == [4, 8, 16]
    stiffest = [row for row in rows if row["key"] == "layer.1.youngs_modulus"][-1]
    doubled = mudline.run(case.with_values({"layer.1.youngs_modulus": 1e7, "layer.1.base.youngs_modulus": 9e7}))
    assert stiffest["liquefaction_depth"] == pytest.approx(doubled.results["liquefaction_depth"])
