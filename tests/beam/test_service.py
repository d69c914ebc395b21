import math
import re

import numpy as np
import pytest
from cases import ROOT, assert_agree
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import read_vtu

import mudline
from mudline.fem.beam import contact
from mudline.model import Case
from mudline.model.measurements import Measurements
from mudline.studies.beam.setting import span_loads
from mudline.studies.span.model import SpanModel

D, WALL, E = 0.4, 0.02, 207e9
STEEL, BORE = math.pi * (D - WALL) * WALL, math.pi * (D / 2 - WALL) ** 2
EI = E * math.pi / 64 * (D**4 - (D - 2 * WALL) ** 4)
PIPE = {
    "contents_density": 0,
    "diameter": D,
    "wall_thickness": WALL,
    "youngs_modulus": E,
    "density": 7850,
    "allowable_stress": 400e6,
}


def case(analysis="span", operation=None, current=0, pipe=None, tolerance=1e-3, **keys):
    keys = {"added_mass_coefficient": 1} | keys
    if keys.get("ends") == "soil" and not (keys.get("soil_stiffness") or keys.get("soil")):
        keys["soil"] = "rigid"
    table = {"route": keys} if analysis == "route" else {"span": {"length": 25, "ends": "pinned"} | keys}
    return Case(
        analysis=analysis,
        water={"current": current},
        pipe=PIPE | (pipe or {}),
        operation=operation,
        solver={"tolerance": tolerance},
        **table,
    )


def run(*arguments, **keys):
    return mudline.run(case(*arguments, **keys))


def survey(folder, x, z):
    np.savetxt(folder / "survey.csv", np.column_stack([x, z]), "%.5f", ",", header="x,z", comments="")
    return {"profile": folder / "survey.csv", "soil": "medium sand", "longest_step": 1000}


def trenches(folder, *edges, end=400):
    corners = [(x + step, z) for a, b in edges for x, step, z in ((a, 0, 0), (a, 0.01, -2), (b, -0.01, -2), (b, 0, 0))]
    return survey(folder, *np.transpose([(0, 0), *corners, (end, 0)]))


def test_a_sliding_span_keeps_the_restrained_force_and_slows_as_euler_says():
    result = run(operation={"pressure": "30 bar", "temperature_rise": "5 degC"}, tension=1e5)
    force = 1e5 - 30e5 * BORE * 0.4 - E * STEEL * 1.17e-5 * 5
    share = -force / (math.pi**2 * EI / 25**2)
    assert result.results["effective_force"] == pytest.approx(force)
    assert result.results["buckling_usage"] == pytest.approx(share, rel=1e-4)
    slowed = run().results["inline_frequency"] * math.sqrt(1 - share)
    assert result.results["inline_frequency"] == pytest.approx(slowed, rel=1e-4)


@settings(max_examples=30)
@given(
    st.floats(10, 90),
    st.floats(0.05, 1),
    st.sampled_from(["pinned", "clamped", "three-span", "soil"]),
    st.sampled_from([None, 2e5, 2e7]),
    st.floats(-0.3, 3),
    st.booleans(),
)
def test_the_first_mode_alone_is_the_lowest_of_several(length, gap, ends, soil_stiffness, eulers, bed):
    tension = eulers * math.pi**2 * EI / (2 * length) ** 2
    span = case(length=length, gap=gap, ends=ends, soil_stiffness=soil_stiffness, tension=tension)
    model = SpanModel(span_loads(span, Measurements())[0], length, level=1)
    (alone,), (lowest, *_) = model.modes("cross_flow", 1, bed), model.modes("cross_flow", 3, bed)
    assert alone.frequency == pytest.approx(lowest.frequency, rel=1e-5)


def test_the_modes_of_a_pinned_span_are_sines():
    expected = E * D / 2 * D * (math.pi / 25) ** 2
    result = run()
    results, mass = result.results, result.to_dict()["method"]["vibrating_mass"]
    assert results["inline_frequency"] == pytest.approx(math.pi / 2 / 25**2 * math.sqrt(EI / mass), rel=1e-3)
    assert [results["inline_unit_stress"], results["cross_flow_unit_stress"]] == pytest.approx([expected] * 2, rel=1e-3)
    assert results["inline_frequencies"] / results["inline_frequency"] == pytest.approx([1, 4, 9], rel=1e-3)


def test_pressure_alone_is_worst_at_the_bore():
    weightless = {"specific_gravity": 1 + 1e-9, "density": None, "thermal_expansion": 0}
    result = run(operation={"pressure": 1e7}, tension=1e7 * BORE * 0.4, pipe=weightless)
    assert result.results["equivalent_stress_max"] == pytest.approx(math.sqrt(3) * 1e7 * (BORE + STEEL) / STEEL)


def test_more_friction_relieves_more_and_ends_at_the_anchored_span():
    forces = [
        run(operation={"temperature_rise": 8}, axial_friction=friction).results["effective_force"]
        for friction in (0, 0.3, 3, 100, math.inf)
    ]
    assert forces == sorted(set(forces))


def test_an_anchored_span_is_stretched_by_its_own_sag():
    """The gain in force is EA times the strain ½ ∫ w'² / L, where w is the sine series of a pinned beam in tension."""
    length, result = 40, run(length=40, axial_friction=math.inf)
    force, method = result.results["effective_force"], result.to_dict()["method"]
    odd = np.arange(1, 400, 2)
    k = odd * np.pi / length
    amplitudes = 4 * method["submerged_weight"] / (odd * np.pi) / (method["bending_stiffness"] * k**4 + force * k**2)
    pipe = result.case.pipe
    steel_area = np.pi * pipe.wall_thickness * (pipe.diameter - pipe.wall_thickness)
    assert force == pytest.approx(E * steel_area * np.sum((amplitudes * k) ** 2) / 4, rel=1e-3)


def test_sag_stiffens_the_span_across_the_flow_only():
    saved = run(length=45, axial_friction=math.inf).to_dict()
    results, mass = saved["results"], saved["method"]["vibrating_mass"]
    of_a_sine = E * STEEL * results["deflection_max"] ** 2 * (math.pi / 45) ** 4 / (2 * mass) / (2 * math.pi) ** 2
    gained = results["cross_flow_frequency"] ** 2 - results["inline_frequency"] ** 2
    assert gained == pytest.approx(of_a_sine, rel=0.02)


def test_buckling_in_service_is_an_answer_with_a_report(tmp_path):
    result = run(operation={"temperature_rise": 60})
    euler_share = math.pi**2 * EI / 25**2 / (E * STEEL * 1.17e-5 * 60)
    assert (result.results["verdict"], result.results["governed_by"]) == ("unsafe", "buckling")
    assert 0 <= euler_share - result.results["buckling_share"] <= 3 * result.error_estimate["buckling_share"]
    assert result.results["stress_max"] is None and tmp_path / "report.html" in result.write(tmp_path)
    with pytest.raises(mudline.InputError, match="past the buckling load"):
        run(operation={"temperature_rise": 1}, tension=-3e6)


def test_a_pipe_that_lifts_behind_the_edges_is_slower_than_a_bonded_one():
    keys = {"ends": "soil", "soil_stiffness": 1e8, "length": 40}
    lifting, bonded = run(**keys).results, run(**keys, soil_pulls=True).results
    assert lifting["cross_flow_frequency"] < 0.95 * bonded["cross_flow_frequency"]


def test_waves_along_compressed_shoulders_are_not_taken_for_modes():
    springs, force = 1e6, -3e6
    result = run(ends="soil", soil_stiffness=springs, soil_pulls=True, length=6, tension=force)
    mass = result.to_dict()["method"]["vibrating_mass"]
    slowest_wave = math.sqrt((springs - force**2 / (4 * EI)) / mass) / (2 * math.pi)
    assert result.results["first_frequency"] < slowest_wave
    assert result.results["third_frequency"] is None


def test_a_touch_under_the_span_earns_no_higher_frequency_in_screening():
    results = run(ends="clamped", length=60, gap=0.2, current=0.3, lift="none").results
    assert results["contact"] != "none"
    assert results["cross_flow_frequency"] > 2 * results["cross_flow_screening_frequency"]


def test_a_named_soil_gives_its_three_stiffnesses_unless_they_are_given():
    method = run(ends="soil", soil="soft clay", lateral_dynamic_stiffness=3e6).to_dict()["method"]
    gravity = 7850 * STEEL / (1025 * math.pi * D**2 / 4)
    assert method["vertical_dynamic_stiffness"] == pytest.approx(1.4e6 / 0.55 * (2 * gravity + 1) / 3 * math.sqrt(D))
    assert (method["soil_stiffness"], method["lateral_dynamic_stiffness"]) == (210e3, 3e6)


def test_the_near_bed_mass_slows_a_span_only_near_the_bed():
    def ratio(gap):
        near, plain = (run(length=10, gap=gap, added_mass_coefficient=each) for each in ("near-bed", 1))
        return near.results["inline_frequency"] / plain.results["inline_frequency"]

    assert ratio(0.02) < 0.9 and ratio(D) == pytest.approx(1)


def test_a_surveyed_gap_is_what_is_left_under_the_sag():
    keys = {"ends": "soil", "soil": "loose sand", "axial_friction": 0.5, "operation": {"temperature_rise": 5}}
    surveyed = run(**keys, surveyed_gap=0.1)
    assert surveyed.results["gap"] == pytest.approx(0.1 + surveyed.results["deflection_max"], rel=1e-3)
    assert_agree(run(**keys, gap=surveyed.results["gap"]), surveyed, ["stress_max", "inline_frequency"])
    with pytest.raises(mudline.InputError, match="surveyed_gap"):
        run(**keys, surveyed_gap=0.1, gap=0.2)


@pytest.mark.parametrize(
    ("keys", "verdict", "said"),
    [
        ({"length": 15}, "safe", "vibration was not screened"),
        ({"length": 15, "current": 0.2, "gap": 1}, "safe", "passes every check"),
        ({"length": 15, "current": 0.2}, "unproven", "span.gap"),
        ({"length": 15, "current": 1.5}, "unproven", "onset of vibration in line"),
        ({"length": 15, "pipe": {"allowable_stress": None}}, "unproven", "allowable_stress"),
        ({"length": 15, "pipe": {"allowable_stress": 1e6}, "current": 1.5}, "unsafe", "stress is"),
        ({"length": 40}, "safe", "not screened"),
        ({"length": 40, "deflection_limit": 0.004}, "unsafe", "deflection is"),
        ({"length": 40, "deflection_limit": "inf"}, "safe", "not screened"),
    ],
)
def test_the_verdict_claims_only_what_was_checked(keys, verdict, said):
    result = run(**keys)
    assert result.results["verdict"] == verdict and said in " ".join(result.to_dict()["answer"])


def test_the_screened_length_is_where_a_span_meets_the_onset():
    keys = {"ends": "soil", "soil": "medium sand", "current": 0.8, "axial_friction": 0.4}
    keys["operation"] = {"temperature_rise": 6}
    found = run("allowable-span", length=60, **keys)
    length = found.results["screened_length"]
    printed = float(re.search(r"may be ([\d.]+) m long", found.findings[0])[1])
    assert length - 0.01 < printed <= length < found.results["allowable_length"]
    assert run(length=length, **keys).results["inline_usage"] == pytest.approx(1, abs=3e-3)


@pytest.mark.slow
@settings(max_examples=15)
@given(st.floats(12, 45), st.floats(0, 12), st.sampled_from([0.2, 1, math.inf]), st.floats(0.05, 1))
def test_a_tighter_tolerance_moves_no_result_by_three_estimates(length, rise, friction, gap):
    keys = {"ends": "soil", "soil": "firm clay", "length": length, "gap": gap, "axial_friction": friction}
    usual, fine = (run(operation={"temperature_rise": rise}, tolerance=each, **keys) for each in (1e-3, 2e-5))
    assert usual.results["verdict"] == fine.results["verdict"]
    for key in ("effective_force", "equivalent_stress_max", "inline_frequency", "cross_flow_frequency"):
        if usual.results[key] is not None:
            assert abs(usual.results[key] - fine.results[key]) <= 3 * usual.error_estimate[key], key


@pytest.mark.slow
def test_the_modes_are_written_for_a_fatigue_program(tmp_path):
    result = run(ends="soil", soil="medium sand")
    result.write(tmp_path)
    table = result.tables["inline_modes"]
    assert np.abs(table["mode_1_shape"]).max() == pytest.approx(D)
    assert np.abs(table["mode_1_stress"]).max() == pytest.approx(result.results["inline_unit_stress"])
    assert any("inline" in name for name in read_vtu(tmp_path / "paraview" / "modes.vtu")[1])


@pytest.mark.parametrize("stiffness", [None, 1e6])
def test_plain_steps_find_the_same_contact(monkeypatch, stiffness):
    keys = {"ends": "soil", "length": 120, "gap": 0.3, "soil_stiffness": stiffness}
    bold = run(**keys)
    monkeypatch.setattr(contact, "_mehrotra_step", lambda system, state, weight: system.step(0 * weight))
    assert_agree(bold, run(**keys), ["moment_max", "contact_length", "bed_force"])


def test_a_route_over_one_trench_is_the_span_on_soil(tmp_path):
    common = {"operation": {"temperature_rise": 4}, "tension": 1e5, "current": 0.5}
    route = run("route", **trenches(tmp_path, (185, 215)), **common)
    span = run(ends="soil", soil="medium sand", length=30, lift="none", drag_coefficient=0, **common).results
    for plane in ("inline", "cross_flow"):
        assert route.results[f"lowest_{plane}_frequency"] == pytest.approx(span[f"{plane}_frequency"], rel=3e-3)
        assert max(route.tables["spans"][f"{plane}_unit_stress"]) >= 0.99 * span[f"{plane}_unit_stress"]
    assert route.results["equivalent_stress_max"] == pytest.approx(span["equivalent_stress_max"], rel=3e-3)
    assert route.results["inline_usage"] == pytest.approx(span["inline_usage"], rel=3e-3)


def test_close_spans_are_named_as_moving_together_and_a_far_one_is_not(tmp_path):
    result = run("route", **trenches(tmp_path, (100, 130), (131, 161), (300, 330)), minimum_gap=0.5)
    assert list(result.tables["spans"]["moves_with"]) == ["2", "1", ""]


def test_friction_bounds_how_fast_the_force_changes_along_a_route(tmp_path):
    result = run("route", {"temperature_rise": 10}, **trenches(tmp_path, (180, 220)), axial_friction=0.5)
    relief = result.results["effective_force_max"] - result.results["effective_force_min"]
    assert 0 < relief <= 0.5 * result.to_dict()["method"]["submerged_weight"] * 200 * 1.001
    assert result.results["effective_force_min"] >= result.analytic["restrained_force"] * 1.001


@pytest.mark.slow
def test_a_hot_pipe_on_a_crest_lifts_and_then_buckles_there(tmp_path):
    x = np.arange(0, 601.0, 2)
    crest = survey(tmp_path, x, 0.5 * np.exp(-(((x - 250) / 25) ** 2)))
    hot, hotter = (run("route", {"temperature_rise": rise}, **crest) for rise in (60, 120))
    assert hot.results["verdict"] == "unsafe" and hot.results["buckling_distance"] == pytest.approx(250, abs=10)
    assert hot.results["buckling_share"] == pytest.approx(2 * hotter.results["buckling_share"], abs=0.02)
    assert tmp_path / "out" / "report.html" in hot.write(tmp_path / "out")


@pytest.mark.slow
def test_no_length_that_is_too_bent_is_shaded_as_safe():
    result = mudline.run(mudline.load_case(ROOT / "examples" / "allowable_span.toml"))
    (_, too_bent_from), (too_bent_until, _) = result.results["safe_intervals"][:2]
    (axes,) = result.figures["safe_zones"].axes
    lengths = np.concatenate([path.vertices[:, 1] for band in axes.collections for path in band.get_paths()])
    assert lengths.max() > too_bent_until
    assert not np.any((lengths > 1.05 * too_bent_from) & (lengths < 0.995 * too_bent_until))
