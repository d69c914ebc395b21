"""`span`, `allowable-span` and `route` make the same checks, and so agree."""

import json

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import mudline
from mudline.model import Case
from mudline.model.outcome.checks import CHECKLISTS
from mudline.studies.span import describe

PIPE = {
    "diameter": 0.5,
    "wall_thickness": 0.02,
    "youngs_modulus": 207e9,
    "density": 7850,
    "contents_density": 200,
    "allowable_stress": 150e6,
    "coating": {"thickness": 0.04, "density": 3000},
}
SPAN = Case(analysis="span", water={"depth": 30}, pipe=PIPE, span={"length": 55, "ends": "clamped"})


def run(case, changes):
    return mudline.run(case.with_values(changes))


def by_name(result, key="status"):
    return {check["name"]: check[key] for check in result.checks}


@pytest.mark.parametrize(("allowed", "status"), [(1.02, "inconclusive"), (1.5, "passed")])
def test_a_check_that_passes_only_in_a_long_linear_wave_is_inconclusive(allowed, status):
    long_wave = SPAN.with_values({"water.depth": 10, "wave": {"height": 5, "period": 12}, "span.length": 25})
    stress = mudline.run(long_wave).results["stress_max"]
    assert run(long_wave, {"wave.theory": "stream"}).results["stress_max"] > 1.05 * stress
    result = run(long_wave, {"pipe.allowable_stress": allowed * stress})
    assert by_name(result)["stress"] == status and result.results["stress_max"] == pytest.approx(stress)


def test_a_long_linear_wave_allows_no_longer_a_span_than_a_steep_one():
    changes = {"analysis": "allowable-span", "water.depth": 10, "wave": {"height": 5, "period": 12}}
    linear, steep = (run(SPAN, changes | {"wave.theory": each}).results for each in ("linear", "stream"))
    assert linear["screened_length"] <= steep["screened_length"]


def route_over(folder, x, z):
    np.savetxt(folder / "bed.csv", np.column_stack([x, z]), "%.6f", ",", header="x,z", comments="")
    route = {"profile": folder / "bed.csv", "soil": "medium sand", "longest_step": 1000}
    return Case(analysis="route", water={"depth": 30}, pipe=PIPE, route=route)


def hollow(folder, length, depth):
    return route_over(
        folder, [0, 200, 200.01, 199.99 + length, 200 + length, 400 + length], [0, 0, -depth, -depth, 0, 0]
    )


@pytest.mark.slow
@settings(max_examples=12)
@given(
    ends=st.sampled_from(["pinned", "clamped", "soil"]),
    gap=st.floats(0.1, 1),
    current=st.sampled_from([0, 0.1, 0.6]),
    wave=st.sampled_from([None, {"height": 0.4, "period": 5}, {"height": 2, "period": 9}]),
    limit=st.sampled_from([None, 0.002, "inf"]),
    share=st.floats(0.1, 0.99),
)
def test_a_span_is_safe_up_to_the_screened_length_and_no_further(ends, gap, current, wave, limit, share):
    keys = {"span.ends": ends, "span.gap": gap, "span.soil": "medium sand", "span.deflection_limit": limit}
    case = SPAN.with_values({**keys, "water.current": current, "wave": wave})
    allowable = run(case, {"analysis": "allowable-span", "span.length": 120})
    length = allowable.results["screened_length"]
    assume(length)  # a span that lies on the bed may reach no limit
    at_limit = run(case, {"span.length": length})
    assert at_limit.results["verdict"] == allowable.results["verdict"] == "safe"
    assert by_name(at_limit, "usage") == pytest.approx(by_name(allowable, "usage"))
    shortest = allowable.results["safe_intervals"][0][0]
    assert run(case, {"span.length": shortest + share * (length - shortest)}).results["verdict"] == "safe"
    beyond = by_name(run(case, {"span.length": 1.005 * length}))
    assert beyond[allowable.results["screened_by"].replace("_", "-")] in ("failed", "inconclusive")


def test_the_headline_names_the_short_spans_that_settle_past_their_limit():
    case = SPAN.with_values({"span.ends": "soil", "span.soil": "medium sand", "span.deflection_limit": 0.002})
    allowable = run(case, {"analysis": "allowable-span", "span.length": 40})
    shortest = allowable.results["safe_intervals"][0][0]
    assert [run(case, {"span.length": n * shortest}).results["verdict"] for n in (0.99, 1.01)] == ["unsafe", "safe"]
    assert "Under 2.32 m, its settlement" in allowable.findings[0]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [({"wave": {"height": 0.4, "period": 5}}, "wave-response"), ({"pipe.allowable_stress": 5e9}, "small-slopes")],
)
def test_the_screened_length_ends_where_the_model_does(changes, cause):
    found = run(
        SPAN,
        {
            "analysis": "allowable-span",
            "span.length": 200,
            "span.deflection_limit": "inf",
            "pipe.allowable_stress": 1e9,
            **changes,
        },
    )
    assert found.results["screened_by"] == cause and "unproven" in found.findings[0]


def test_an_allowable_length_with_no_limit_on_stress_is_unproven():
    found = run(SPAN, {"analysis": "allowable-span", "span.length": 120, "pipe.allowable_stress": None})
    assert found.results["verdict"] == "unproven" and "pipe.allowable_stress" in found.findings[0]


@pytest.mark.slow
@settings(max_examples=10)
@given(st.floats(20, 45), st.floats(0.8, 3), st.floats(0, 0.8), st.floats(1, 7), st.floats(7, 12))
def test_a_route_over_one_hollow_agrees_with_that_span(tmp_path_factory, length, depth, current, height, period):
    flow = {"water.current": current, "wave": {"height": height, "period": period}}
    route = run(hollow(tmp_path_factory.mktemp("route"), length, depth), flow)
    keys = {"span.length": length, "span.ends": "soil", "span.soil": "medium sand", "span.gap": depth}
    span = run(SPAN, flow | keys)
    for name in ("stress", "inline", "cross-flow"):
        assert by_name(route, "usage")[name] == pytest.approx(by_name(span, "usage")[name], rel=0.02), name
    for name in ("buckling", "wave-response", "small-slopes"):
        assert by_name(route)[name] == by_name(span)[name], name


def test_the_flow_counts_in_a_routes_check_but_not_in_its_stress_max(tmp_path):
    still = mudline.run(hollow(tmp_path, 35, 1))
    limit = 1.05 * still.results["stress_max"]
    stormy = run(
        still.case, {"wave": {"height": 9, "period": 11}, "water.current": 0.5, "pipe.allowable_stress": limit}
    )
    assert stormy.results["stress_max"] == still.results["stress_max"] < limit < stormy.results["stress_with_flow_max"]
    assert stormy.results["verdict"] == "unsafe" and "unsafe" in stormy.tables["spans"]["verdict"]
    assert by_name(stormy)["stability"] == "failed" and "SAFE in still water" in str(still)


@pytest.mark.parametrize("slope", [0.02, -0.1])
@pytest.mark.parametrize(
    "changes", [{"route.tension": 8e5}, {"operation.temperature_rise": 50, "route.axial_friction": 0.6}]
)
def test_an_even_slope_is_a_level_bed(tmp_path, slope, changes):
    level, sloping = (
        run(route_over(tmp_path, [0, 300, 600], each * np.array([0, 300, 600])), changes) for each in (0, slope)
    )
    assert by_name(sloping) == by_name(level) and by_name(sloping)["buckling"] == "passed"
    assert sloping.results["span_count"] == 0 and sloping.results["stress_max"] < 1e4
    assert sloping.results["effective_force_min"] == pytest.approx(level.results["effective_force_min"], rel=1e-4)


def test_only_the_users_own_limit_on_deflection_can_fail_and_that_is_never_forgotten(tmp_path):
    long_span = SPAN.with_values({"pipe.allowable_stress": 1e9, "span.length": 70})
    for limit, status, defaults in ((None, "not applicable", ["span.deflection_limit"]), (0.004, "failed", [])):
        result = run(long_span, {"span.deflection_limit": limit})
        (tmp_path / "results.json").write_text(result.to_json())
        assert result.to_dict()["defaults"] == defaults and result.case.span.deflection_limit == 0.004
        copies = [
            mudline.load_case(tmp_path / "results.json"),
            Case.from_dict(result.case.to_dict()),
            result.case.with_values({"title": "Another"}),
        ]
        assert {by_name(mudline.run(each))["deflection"] for each in copies} == {status}
        (row,) = mudline.sweep(result.case, {"water.density": [1025]}, workers=1)
        assert row["verdict"] == result.results["verdict"]

    saved = json.loads((tmp_path / "results.json").read_text())
    del saved["defaults"]
    saved["format"] = 1
    (tmp_path / "results.json").write_text(json.dumps(saved))
    assert by_name(mudline.run(mudline.load_case(tmp_path / "results.json")))["deflection"] == "not applicable"


def test_every_check_is_listed_and_shown_with_what_is_not_covered(tmp_path):
    result = run(SPAN, {"water.current": 1.2, "span.length": 40})
    assert list(by_name(result)) == list(CHECKLISTS["span"].titles)
    assert by_name(result)["inline"] == "inconclusive"
    result.write(tmp_path, paraview=False)
    for shown in (str(result), (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert "trawling" in shown and "inconclusive" in shown and "onset passed" not in shown


def test_a_study_that_leaves_out_a_check_gives_no_verdict(monkeypatch):
    every_check = describe.beam_checks
    monkeypatch.setattr(describe, "beam_checks", lambda *arguments: every_check(*arguments)[1:])
    with pytest.raises(AssertionError, match="must make the checks"):
        mudline.run(SPAN)


def test_each_end_of_a_route_has_its_own_screen_of_stability(tmp_path):
    x = np.arange(0, 300.0)
    route = route_over(tmp_path, x, 0.2 * np.sin(x / 20))
    unknown = route.with_values({"route.soil": None, "route.soil_stiffness": 5e5, "water.current": 1.0})
    on_clay, on_sand = (
        run(unknown, {"route.lateral_friction": friction, "route.stability_factor": factor})
        for friction, factor in ((0.2, 1.4), (0.6, 1.32))
    )
    assert on_clay.results["sliding_ratio"] > 2 * on_sand.results["sliding_ratio"]
    assert mudline.run(unknown).results["sliding_ratio"] == pytest.approx(on_clay.results["sliding_ratio"])
