"""Upheaval of a buried pipe, in still water and under a wave."""

from dataclasses import replace

import pytest
from cases import ROOT

import mudline
from mudline.analytic.pipe.hump import PipeOnHump
from mudline.fem.beam.limit_point import limit_point

STORM = mudline.load_case(ROOT / "examples/hot_flowline.toml")
STILL = STORM.with_values({"wave": None})
HUMP = PipeOnHump(stiffness=3.8e7, compression=2e6, weight=900, laid_weight=350, height=0.3, mobilisation=0.02)
CLAY = {
    "thickness": 20,
    "hydraulic_conductivity": 1e-8,
    "youngs_modulus": 6e6,
    "poisson_ratio": 0.35,
    "porosity": 0.65,
    "submerged_unit_weight": 7000,
    "undrained_strength": 2e4,
}


def upheaval(case):
    (check,) = (each for each in mudline.run(case).checks if each["name"] == "upheaval")
    return check


def test_the_download_converges():
    coarse, fine, finest = (limit_point(HUMP, cells).download for cells in (6, 24, 48))
    assert abs(fine - finest) < min(abs(coarse - finest) / 10, 1e-4 * finest)


@pytest.mark.parametrize("change", [{"compression": 2.2e6}, {"height": 0.4}, {"mobilisation": 0.05}])
def test_more_download_is_needed(change):
    assert limit_point(replace(HUMP, **change), 12).download > 1.02 * limit_point(HUMP, 12).download


def test_the_check_turns_at_the_required_cover():
    required = mudline.run(STILL).results["required_cover"]
    statuses = [upheaval(STILL.with_values({"pipe.cover": share * required}))["status"] for share in (0.99, 1.01)]
    assert statuses == ["failed", "passed"]


@pytest.mark.slow
def test_a_wave_adds_cover_and_a_faint_one_adds_none():
    still, faint, storm = (
        mudline.run(case).results for case in (STILL, STORM.with_values({"wave.height": 0.002}), STORM)
    )
    assert faint["required_cover"] == pytest.approx(still["required_cover"], rel=2e-3)
    assert storm["required_cover"] > 1.2 * still["required_cover"] and storm["governed_by"] == "upheaval"
    assert storm["critical_cover"] < storm["critical_cover_upheaval"] < storm["required_cover"]


@pytest.mark.parametrize(
    ("changes", "status", "named"),
    [
        ({"burial.imperfection_height": None, "pipe.cover": 0.5}, "inconclusive", "imperfection_height"),
        ({"layer": [CLAY]}, "inconclusive", "friction_angle"),
        ({"layer": [CLAY | {"friction_angle": 22}], "pipe.cover": 0.5}, "failed", "download"),
        ({"pipe.allowable_stress": 1e8}, "inconclusive", "allowable_stress"),
        ({"pipe.youngs_modulus": None}, "not checked", "youngs_modulus"),
        ({"pipe.wall_thickness": 0.005}, "not checked", "laid_contents_density"),
        ({"burial.tension": 1e7}, "not applicable", "compression"),
    ],
)
def test_the_check_claims_no_more_than_is_known(changes, status, named):
    check = upheaval(STILL.with_values(changes))
    assert check["status"] == status and named in check["reason"]


def test_a_hump_in_millimetres_is_refused():
    with pytest.raises(mudline.InputError, match="300 mm"):
        STILL.with_values({"burial.imperfection_height": 300})


def test_still_water_does_not_claim_to_ignore_the_soil_that_holds_the_pipe():
    (ignored,) = (each for each in mudline.run(STILL).warnings if "ignores" in each)
    assert "hydraulic_conductivity" in ignored and "friction_angle" not in ignored and "unit_weight" not in ignored


def test_still_water_needs_only_the_soils_weight_and_strength():
    bare = {"thickness": 20, "submerged_unit_weight": 9500, "friction_angle": 35}
    whole, without = (mudline.run(case).results for case in (STILL, STILL.with_values({"layer": [bare]})))
    assert without == whole
