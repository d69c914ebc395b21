"""The required cover passes when it is given back, and a higher wave never needs less."""

import numpy as np
import pytest
from cases import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st

import mudline

HOT = {"diameter": 0.3239, "wall_thickness": 0.0159, "youngs_modulus": 207e9, "density": 7850, "contents_density": 850}
SETTLED_BY_COVER = ("seepage", "overburden", "build-up", "upheaval")


def soil(rng, thickness):
    is_clay = rng.random() < 0.4
    layer = {
        "thickness": thickness,
        "hydraulic_conductivity": 10 ** (rng.uniform(-9, -7.1) if is_clay else rng.uniform(-5.5, -3)),
        "youngs_modulus": rng.uniform(8e6, 6e7),
        "poisson_ratio": 0.3,
        "porosity": 0.42,
        "saturation": rng.choice([1, 0.995, 0.98]),
        "submerged_unit_weight": rng.uniform(6000, 10000),
        "friction_angle": rng.uniform(24, 36),
    }
    layer |= {"undrained_strength": rng.uniform(5e3, 4e4)} if is_clay else {"cyclic_strength": "inf"}
    graded = {"youngs_modulus": 3 * layer["youngs_modulus"], "friction_angle": layer["friction_angle"] + 3}
    return layer | ({"base": graded} if rng.random() < 0.4 else {})


def hot_line(rng, with_wave):
    return mudline.Case(
        analysis="burial",
        water={"depth": rng.uniform(14, 25)},
        wave={"height": rng.uniform(1, 5), "period": rng.uniform(7, 11)} if with_wave else None,
        layer=[soil(rng, rng.uniform(0.4, 1.6)), soil(rng, 15)],
        pipe=HOT | {"cover": rng.uniform(0.2, 2)},
        operation={"pressure": 12e6, "temperature_rise": rng.uniform(20, 90), "laid_contents_density": 0},
        burial={"imperfection_height": 0.4, "safety_factor": 1.3, "scour_allowance": rng.choice([0, 0.3])},
    )


def assert_passes_when_given_back(case, shares):
    required = mudline.run(case).results["required_cover"]
    for share in shares:
        again = mudline.run(case.with_values({"pipe.cover": share * required}))
        assert again.results["required_cover"] == pytest.approx(required, rel=1e-9)
        assert {each["status"] for each in again.checks if each["name"] in SETTLED_BY_COVER} <= {
            "passed",
            "not applicable",
        }
    return required


@pytest.mark.slow
@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_in_still_water_it_and_every_deeper_cover_pass(seed):
    assert_passes_when_given_back(hot_line(np.random.default_rng(seed), with_wave=False), (1, 1.05, 1.15, 1.4))


@pytest.mark.slow
@settings(max_examples=5)
@given(st.integers(0, 10**6))
def test_under_a_wave_it_passes_and_a_higher_wave_never_needs_less(seed):
    case = hot_line(np.random.default_rng(seed), with_wave=True)
    required = assert_passes_when_given_back(case, [1])
    assert mudline.run(case.with_values({"wave.height": 1.1 * case.wave.height})).results["required_cover"] >= required


def test_the_download_rises_once_the_pipes_centre_is_in_clay():
    sand = {"thickness": 0.9, "submerged_unit_weight": 9500, "friction_angle": 35}
    clay = {"thickness": 20, "submerged_unit_weight": 6000, "undrained_strength": 1e4, "friction_angle": 25}
    case = hot_line(np.random.default_rng(0), with_wave=False).with_values(
        {"layer": [sand, clay], "operation.temperature_rise": 80, "burial.scour_allowance": 0, "pipe.cover": 0.6}
    )
    in_sand, in_clay = (mudline.run(case.with_values({"pipe.cover": each})).results for each in (0.73, 0.75))
    assert in_clay["upheaval_download"] > 1.1 * in_sand["upheaval_download"]
    assert_passes_when_given_back(case, [1])


@pytest.mark.slow
def test_it_lies_below_the_covers_that_fail_where_the_pipe_straddles_an_interface():
    """In the cable's silt, the build-up is at its worst with the cable's centre on the clay, 4 m down."""
    case = mudline.load_case(ROOT / "examples" / "cable_burial.toml")
    straddling = mudline.run(case.with_values({"pipe.cover": 4 - 0.25 / 2 + case.burial.scour_allowance}))
    assert {each["name"]: each["status"] for each in straddling.checks}["build-up"] != "passed"
    assert straddling.results["required_cover"] > straddling.case.pipe.cover


@pytest.mark.parametrize("specific_gravity", [1.5, 2.1])
def test_the_uplift_on_deep_rock_does_not_hide_that_near_the_bed(specific_gravity):
    shared = {"poisson_ratio": 0.3, "porosity": 0.43, "submerged_unit_weight": 9300, "friction_angle": 33}
    sand = {"thickness": 3, "hydraulic_conductivity": 1e-4, "youngs_modulus": 25e6, "saturation": 0.995}
    tight = {"thickness": 20, "hydraulic_conductivity": 1e-9, "youngs_modulus": 35e6, "saturation": 0.98}
    case = mudline.Case(
        analysis="burial",
        water={"depth": 20},
        wave={"height": 9.5, "period": 10.5},
        pipe={"diameter": 0.25, "specific_gravity": specific_gravity},
        layer=[each | shared | {"cyclic_strength": "inf"} for each in (sand, tight)],
        burial={"criterion": "seepage"},
    )
    critical = mudline.run(case).results["critical_cover"]
    for share, status in ((0.98, "failed"), (1.02, "passed")):
        checks = mudline.run(case.with_values({"pipe.cover": share * critical})).checks
        assert [each["status"] for each in checks if each["name"] == "seepage"] == [status]
