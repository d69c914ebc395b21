"""An input that is left out is tried at both ends."""

import json

import pytest
from cases import ROOT

import mudline
from mudline.model.outcome.checks import Check
from mudline.model.outcome.exhibits import Exhibits
from mudline.model.outcome.outcome import Description, Judged
from mudline.studies.ends import at_both_ends

GASSY = mudline.load_case(ROOT / "examples" / "burial.toml").with_values({"burial": None, "pipe.cover": 0.5})
UNKNOWN = GASSY.with_values({"layer.1.saturation": None})
SAVED = ROOT / "tests" / "saved" / "format_1"


@pytest.fixture(scope="module")
def result():
    return mudline.run(UNKNOWN)


def test_the_results_are_the_cautious_ones_and_the_answer_says_what_there_is_to_gain(result):
    cautious, favourable = (mudline.run(GASSY.with_values({"layer.1.saturation": each})) for each in (0.98, 1))
    assert [each.results["verdict"] for each in (cautious, result, favourable)] == ["unsafe", "unproven", "safe"]
    assert result.results["uplift"] == cautious.results["uplift"] and result.assumed == {"layer.1.saturation": 0.98}
    assert result.results["required_cover"] == cautious.results["required_cover"]
    assert result.if_favourable["required_cover"] == favourable.results["required_cover"]
    assert "layer.1.saturation" in result.checks[0]["reason"] and "give layer.1.saturation" in result.findings[2]
    assert not favourable.assumed and not any("gas" in each for each in [*favourable.findings, *favourable.warnings])


def test_a_saved_result_runs_again_to_the_same_answer_until_its_value_is_edited(result, tmp_path):
    saved = result.to_dict()
    assert saved["case"]["layer"][0]["saturation"] == 1 and "layer.1.saturation" in saved["defaults"]
    (tmp_path / "results.json").write_text(result.to_json())
    assert mudline.run(mudline.load_case(tmp_path / "results.json")).to_dict() == saved
    assert mudline.run(result.case.with_values({"title": "again"})).assumed == result.assumed
    assert not mudline.run(result.case.with_values({"layer.1.saturation": 1})).assumed
    saved["case"]["layer"][0]["saturation"] = 0.999
    assert not mudline.run(mudline.Case.from_dict(saved["case"])).assumed


def test_the_table_of_checks_and_the_reports_inputs_are_those_of_the_answer(result, tmp_path):
    assert result.tables["checks"]["status"].tolist() == [each["status"] for each in result.checks]
    result.write(tmp_path, paraview=False)
    inputs = (tmp_path / "report.html").read_text(encoding="utf-8").partition("<code>layer.1.saturation</code>")[2]
    assert "0.98" in inputs[:60] and ">assumed<" in inputs[:100]


def test_without_a_verdict_the_results_stay_favourable_and_the_answer_gives_both_depths():
    beds = [case.with_values({"analysis": "seabed"}) for case in (UNKNOWN, GASSY)]
    unknown, gassy = map(mudline.run, beds)
    assert unknown.results["liquefaction_depth"] == 0
    assert unknown.results["liquefaction_depth_with_gas"] == gassy.results["liquefaction_depth"] > 0
    assert "0.582 m in place of 0 m" in unknown.findings[0]


@pytest.mark.parametrize(
    ("cautious", "favourable", "statuses", "verdict"),
    [
        (("failed", "passed"), ("passed", "failed"), ["inconclusive", "inconclusive"], "unsafe"),
        (("failed", "passed"), ("passed", "passed"), ["inconclusive", "passed"], "unproven"),
        (("not applicable", "passed"), ("passed", "not applicable"), ["passed", "passed"], "safe"),
        (("failed", "not checked"), ("failed", "passed"), ["failed", "inconclusive"], "unsafe"),
    ],
)
def test_how_the_two_ends_are_weighed(result, cautious, favourable, statuses, verdict):
    def analyse(case):
        own = [*(cautious if case.layer[0].saturation < 1 else favourable), *["passed"] * 5]
        checks = [Check(each["name"], status, "why") for each, status in zip(result.checks, own, strict=True)]
        return Description([Judged("It"), *checks], Exhibits())

    outcome = at_both_ends(UNKNOWN, analyse, depths=lambda case: [])
    assert [check.status for check in outcome.checks[:2]] == statuses and outcome.results["verdict"] == verdict


def test_the_required_cover_is_the_favourable_ends_where_that_is_larger():
    """A backfill with almost no friction is weaker than the cautious uplift factor makes it."""
    backfill = {"submerged_unit_weight": 9000, "friction_angle": 2}
    trench = {"depth": 4, "base_width": 2, "side_slope": 1, "backfill": backfill}
    case = mudline.load_case(ROOT / "examples" / "hot_flowline.toml").with_values({"wave": None, "trench": trench})
    result, cautious = mudline.run(case), mudline.run(case.with_values({"burial.uplift_factor": 0.1}))
    assert (
        result.results["required_cover"] == result.if_favourable["required_cover"] > cautious.results["required_cover"]
    )


def test_a_result_of_an_earlier_release_keeps_the_values_that_it_was_run_with():
    path = SAVED / "upheaval_in_still_water.json"
    saved, again = json.loads(path.read_text(encoding="utf-8")), mudline.run(mudline.load_case(path))
    assert not again.assumed and again.case.solver.gas_pressure == "gauge"
    assert again.results["required_cover"] == pytest.approx(saved["results"]["required_cover"], rel=1e-3)
    earliest = mudline.load_result(SAVED / "cable_burial.json")
    assert [each["status"] for each in earliest.checks] == ["passed", "failed", "failed"]
