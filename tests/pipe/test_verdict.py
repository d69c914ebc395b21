"""A buried pipe is called safe only if it passes every check."""

import math

import numpy as np
import pytest

import mudline
from mudline.validation.papers.qi2016 import EXAMPLE

DENSE = EXAMPLE.with_values({"layer.1.cyclic_strength": math.inf})
SILT = mudline.Case.from_dict(
    {
        "analysis": "burial",
        "water": {"depth": 14},
        "wave": {"height": 4, "period": 9, "duration": 3600},
        "pipe": {"diameter": 0.3, "specific_gravity": 1.4, "cover": 1.5},
        "layer": [
            {
                "thickness": 5,
                "hydraulic_conductivity": 5e-7,
                "youngs_modulus": 12e6,
                "poisson_ratio": 0.33,
                "porosity": 0.45,
                "saturation": 0.999,
                "submerged_unit_weight": 8800,
                "friction_angle": 30,
            }
        ],
    }
)


def run(case, changes):
    return mudline.run(case.with_values(changes))


def test_between_the_two_criteria_the_verdict_is_unproven():
    found = mudline.run(DENSE).results
    seepage, overburden = found["critical_cover"], found["critical_cover_overburden"]
    assert (found["required_cover"], found["governed_by"]) == (pytest.approx(overburden, rel=1e-3), "overburden")
    covers = (0.9 * seepage, (seepage + overburden) / 2, 1.02 * overburden)
    assert [run(DENSE, {"pipe.cover": each}).results["verdict"] for each in covers] == ["unsafe", "unproven", "safe"]
    assert run(DENSE, {"pipe.cover": covers[1], "burial.criterion": "seepage"}).results["verdict"] == "safe"
    assert run(DENSE, {"pipe.cover": covers[1], "burial.criterion": "overburden"}).results["verdict"] == "unsafe"


def test_the_scour_allowance_adds_to_the_cover_and_counts_in_the_verdict():
    needed = mudline.run(DENSE).results["required_cover"]
    found = run(DENSE, {"burial.scour_allowance": 0.5, "pipe.cover": needed + 0.4}).results
    assert found["required_cover"] == pytest.approx(needed + 0.5, rel=2e-3)
    assert found["verdict"] != "safe"


def test_at_the_required_cover_the_safety_factor_is_the_one_asked_for():
    rules = {"burial": {"criterion": "seepage", "safety_factor": 1.5}}
    found = run(DENSE, rules).results
    assert found["critical_cover"] == pytest.approx(mudline.run(DENSE).results["critical_cover"], rel=2e-3)
    at_required = run(DENSE, {**rules, "pipe.cover": found["required_cover"]})
    assert at_required.results["safety_factor"] == pytest.approx(1.5, rel=0.03)


def test_silt_of_unknown_strength_is_never_safe():
    result = mudline.run(SILT)
    assert result.results["verdict"] == "unproven"
    assert any("layer.1.relative_density" in each and "momentary checks alone" in each for each in result.warnings)


@pytest.mark.parametrize(("gravity", "fate"), [(1.4, "float"), (2.6, "sink")])
def test_in_liquefied_soil_a_pipe_floats_or_sinks(gravity, fate):
    result = run(SILT, {"layer.1.relative_density": 0.3, "pipe.specific_gravity": gravity})
    assert (result.results["verdict"], result.results["governed_by"]) == ("unsafe", "build-up")
    assert result.results["required_cover"] is None
    assert any(f"would {fate}" in each for each in result.findings)


def test_sand_that_drains_passes_the_screening():
    result = run(EXAMPLE, {"layer.1.hydraulic_conductivity": 5e-3, "wave.height": 1.5, "pipe.cover": 1.5})
    assert result.results["verdict"] == "safe"
    assert any("only screened" in each for each in result.to_dict()["assumptions"])


def test_without_the_inputs_of_the_shear_stress_nothing_is_proven():
    bare = {"layer": [{"thickness": 10, "submerged_unit_weight": 9000, "friction_angle": 32}]}
    result = run(EXAMPLE, {**bare, "solver.model": "potential", "pipe.cover": 2})
    assert result.results["verdict"] == "unproven"


def test_a_mass_stands_for_the_section():
    mass = 1.5 * 1000 * math.pi * 0.25**2
    by_mass = run(DENSE, {"pipe": {"diameter": 0.5, "mass": mass}}).results
    assert by_mass["critical_cover"] == pytest.approx(mudline.run(DENSE).results["critical_cover"])


def test_clay_is_never_marked_as_liquefied():
    pipe = DENSE.with_values({"analysis": "pipe", "pipe.cover": 1})
    x, z = np.full(3, 2.0), np.array([-0.02, -0.1, -0.2])
    assert mudline.run(pipe).sample(x, z)["liquefied"].all()
    cohesive = pipe.with_values({"layer.1.undrained_strength": 1.2e5, "layer.1.friction_angle": None})
    silt, clay = (run(cohesive, {"layer.1.hydraulic_conductivity": each}) for each in (1.1e-7, 1e-7))
    assert silt.sample(x, z)["liquefied_overburden"].all() and not clay.sample(x, z)["liquefied_overburden"].any()


CALM = DENSE.with_values({"water.depth": 25, "wave.height": 2, "pipe.cover": 1.5, "burial": None})
CLAY = {"layer.1.undrained_strength": 5e3, "layer.1.friction_angle": None, "layer.1.hydraulic_conductivity": 1e-8}


@pytest.mark.parametrize(
    ("changes", "name", "status", "verdict"),
    [
        ({}, "build-up", "passed", "safe"),
        ({"burial.criterion": "seepage"}, "overburden", "not applicable", "safe"),
        ({"operation": {"pressure": "200 bar", "temperature_rise": 90}}, "upheaval", "not checked", "unproven"),
        ({"operation": {"temperature_rise": -10}}, "upheaval", "not applicable", "safe"),
        (CLAY, "clay-shear", "passed", "safe"),
        ({"water.depth": 3.5, "pipe.cover": 3}, "scour", "not checked", "unproven"),
        ({"water.depth": 3.5, "pipe.cover": 3, "burial.scour_allowance": 0}, "scour", "passed", "safe"),
        ({"burial.scour_allowance": 2}, "scour", "failed", "unsafe"),
        ({"pipe.cover": -0.1, "wave.height": 0.5}, "exposure", "not checked", "unproven"),
    ],
)
def test_each_check_applies_where_it_should_and_a_saved_result_runs_to_the_same_verdict(
    changes, name, status, verdict, tmp_path
):
    result = run(CALM, changes)
    assert {each["name"]: each["status"] for each in result.checks}[name] == status
    (tmp_path / "results.json").write_text(result.to_json())
    again = mudline.run(mudline.load_case(tmp_path / "results.json"))
    assert result.results["verdict"] == again.results["verdict"] == verdict


def test_no_check_governs_a_pipe_that_needs_no_cover():
    result = run(CALM, {"pipe.cover": None, "wave.height": 0.5})
    assert (result.results["required_cover"], result.results["governed_by"]) == (0, "none")
    assert "verdict" not in result.results and len(result.checks) == 7 and "anchors" in result.not_covered[0]


@pytest.mark.slow
def test_a_front_above_the_pipe_leaves_it_unproven_unless_a_firm_layer_stops_it():
    silt = SILT.layer[0].to_dict() | {"thickness": 20, "hydraulic_conductivity": 2e-6, "saturation": 1}
    silt |= {"cyclic_strength": 0.22, "cyclic_exponent": 0.18}
    storm = {"water.depth": 12, "wave.height": 3.6, "wave.period": 5, "pipe.cover": 6, "pipe.specific_gravity": 1.8}
    deep = run(SILT, {**storm, "layer": [silt]})
    assert 0 < deep.results["residual_liquefaction_depth"] < 2 and deep.checks[2]["status"] == "inconclusive"
    assert "Even so it is unproven" in deep.findings[1]
    firm = {key: value for key, value in silt.items() if key != "cyclic_exponent"} | {"cyclic_strength": "inf"}
    stopped = run(SILT, {**storm, "layer": [silt | {"thickness": 4}, firm]})
    assert stopped.results["residual_liquefaction_depth"] > 0 and stopped.results["verdict"] == "safe"


def level_bed(*layers):
    sand = DENSE.layer[0].to_dict() | {"thickness": 10}
    return run(DENSE, {"analysis": "seabed", "layer": [sand | each for each in layers]})


def test_a_liquefied_zone_ends_at_clay():
    clay = {"undrained_strength": 2e4, "friction_angle": None, "hydraulic_conductivity": 1e-8}
    silt = {"thickness": 0.1, "hydraulic_conductivity": 1e-6}
    assert level_bed(silt, silt | {"thickness": 10}).results["liquefaction_depth_overburden"] > 1
    for layers, depth in (([clay], 0), ([silt, clay], 0.1)):
        result, key = level_bed(*layers), "liquefaction_depth_overburden"
        assert result.results[key] == result.analytic[key] == pytest.approx(depth)
        assert result.results["liquefaction_depth"] <= depth


def test_the_depth_with_gas_does_not_hang_on_how_a_layer_is_split():
    no_gas = {"saturation": None}
    whole = level_bed(no_gas, {})
    split = level_bed(no_gas | {"thickness": 0.05}, no_gas | {"thickness": 9.95}, {})
    assert split.results["liquefaction_depth_with_gas"] == pytest.approx(
        whole.results["liquefaction_depth_with_gas"], rel=2e-3
    )


def test_gas_is_not_tried_in_rock_fill():
    rock_fill = {"thickness": 0.2, "hydraulic_conductivity": 0.1, "saturation": None}
    assert not any("gas" in each for each in level_bed(rock_fill, {}).findings)
    (said,) = [each for each in level_bed(rock_fill, {"saturation": None}).findings if "gas" in each]
    assert "layer.2.saturation" in said and "layer.1" not in said


@pytest.mark.slow
def test_a_search_solves_few_covers_and_its_estimate_holds_in_very_anisotropic_soil():
    case = DENSE.with_values({"layer.1.horizontal_conductivity": 0.1, "pipe.cover": 0.3})
    usual, close = mudline.run(case), run(case, {"solver.tolerance": 1e-4})
    assert usual.to_dict()["method"]["covers_solved"] <= 5  # one of them confirms the required cover
    for key in ("uplift", "critical_cover", "required_cover"):
        assert abs(usual.results[key] - close.results[key]) <= 3 * usual.error_estimate[key]


def test_a_margin_within_three_errors_is_inconclusive_and_the_required_cover_lies_past_it():
    case = DENSE.with_values({"burial.criterion": "seepage"})
    found = mudline.run(case).results
    at_critical, at_required = (run(case, {"pipe.cover": found[key]}) for key in ("critical_cover", "required_cover"))
    assert at_critical.checks[0]["status"] == "inconclusive" and "solver.tolerance" in at_critical.checks[0]["reason"]
    assert at_required.results["verdict"] == "safe"


@pytest.mark.slow
def test_a_cover_that_liquefies_only_over_the_pipe_fails():
    soil = {"layer.1.cyclic_strength": 0.22, "layer.1.cyclic_exponent": 0.18, "layer.1.saturation": 0.99}
    shallow = {"pipe.diameter": 0.8, "pipe.cover": 0.5, "pipe.specific_gravity": 5, "wave.height": 2}
    case = SILT.with_values(soil | shallow | {"burial.criterion": "seepage"})
    result, field = mudline.run(case), run(case, {"analysis": "build-up"})
    assert result.results["residual_liquefaction_depth"] == 0 < field.results["residual_liquefaction_depth_at_pipe"]
    assert result.checks[2]["status"] == "failed" and "from its wall" in result.checks[2]["reason"]
    assert run(case, {"pipe.cover": result.results["required_cover"]}).checks[2]["status"] == "passed"


@pytest.mark.slow
def test_soil_that_liquefies_under_a_pipe_in_rock_fill_leaves_it_unproven_at_any_cover():
    rock_fill = SILT.layer[0].to_dict() | {"hydraulic_conductivity": 0.05, "cyclic_strength": "inf"}
    del rock_fill["thickness"]
    trench = {"depth": 2, "base_width": 2, "side_slope": 2, "backfill": rock_fill}
    result = run(SILT, {"layer.1.relative_density": 0.2, "trench": trench, "pipe.cover": 1})
    assert result.checks[2]["status"] == "inconclusive" and "under it" in result.checks[2]["reason"]
    assert result.results["required_cover"] < 1 and "Even so it is unproven" in result.findings[1]
