"""A buried pipe is called safe only if it passes every check."""

import math

import numpy as np
import pytest

import mudline
from mudline.validation.qi2016 import EXAMPLE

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
    assert (found["required_cover"], found["governed_by"]) == (overburden, "overburden")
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


def test_a_bed_with_no_gas_is_warned_of_with_the_depth_that_gas_would_give():
    result = run(DENSE, {"layer.1.saturation": None})
    assert any("saturation" in each for each in result.warnings)
    with_gas = mudline.run(DENSE).results["liquefaction_depth"]
    assert result.results["liquefaction_depth_with_gas"] == pytest.approx(with_gas, rel=2e-3)


def test_clay_is_never_marked_as_liquefied():
    pipe = DENSE.with_values({"analysis": "pipe", "pipe.cover": 1})
    x, z = np.full(3, 2.0), np.array([-0.02, -0.1, -0.2])
    assert mudline.run(pipe).sample(x, z)["liquefied"].all()
    clay = run(pipe, {"layer.1.undrained_strength": 1.2e5, "layer.1.friction_angle": None})
    assert not clay.sample(x, z)["liquefied"].any()
