"""The rules that keep a span's or a route's answer on the safe side, and what must hold between the two."""

import csv
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mudline

DIAMETER, WALL = 0.4, 0.015
PIPE = {
    "diameter": DIAMETER,
    "wall_thickness": WALL,
    "youngs_modulus": 207e9,
    "density": 7850,
    "contents_density": 800,
    "allowable_stress": 400e6,
}
WEIBULL = {"current_scale": 0.3, "current_shape": 2}
SOIL = {"soil": "medium sand", "tension": 1e5}
SPAN = mudline.Case(
    analysis="span",
    water={"depth": 40, "current": 0.8},
    pipe=PIPE,
    span={"length": 28, "gap": 1, "ends": "soil"} | SOIL,
    fatigue=WEIBULL,
)


def run(changes):
    return mudline.run(SPAN.with_values(changes))


def check(result, name):
    return next(each for each in result.checks if each["name"] == name)


def route_over(folder, x, z):
    np.savetxt(folder / "bed.csv", np.column_stack([x, z]), "%.6f", ",", header="x [m],level [m]", comments="")
    return run(
        {"analysis": "route", "span": None, "route": {"profile": folder / "bed.csv", "longest_step": 500} | SOIL}
    )


def hollow(folder, length, depth):
    return route_over(
        folder, [0, 150, 150.01, 149.99 + length, 150 + length, 300 + length], [0, 0, -depth, -depth, 0, 0]
    )


def test_concrete_stiffens_a_little_and_carries_no_stress():
    coating = {"thickness": 0.06, "density": 3000, "youngs_modulus": 30e9}
    pinned = {"span.ends": "pinned", "span.tension": 0, "span.gap": None, "water.current": 0, "fatigue": None}
    cracked, bonded = (run(pinned | {"pipe.coating": coating | {"bonded": each}}).results for each in (False, True))
    inertia = math.pi / 64 * (DIAMETER**4 - (DIAMETER - 2 * WALL) ** 4)
    ratio = 30e9 * math.pi / 64 * ((DIAMETER + 0.12) ** 4 - DIAMETER**4) / (207e9 * inertia)
    assert cracked["stress_max"] == pytest.approx(cracked["moment_max"] * DIAMETER / 2 / inertia)
    assert cracked["stress_max"] / bonded["stress_max"] == pytest.approx(1 + ratio)
    stiffer = cracked["deflection_max"] / bonded["deflection_max"]
    assert stiffer == pytest.approx((1 + ratio) / (1 + 0.25 * ratio**0.75))


def test_vibration_counts_in_the_stress_check():
    static = run({"fatigue": None, "span.length": 40, "water.current": 1.2})
    limit = {"pipe.allowable_stress": 1.2 * static.results["stress_max"], "span.length": 40, "water.current": 1.2}
    assert check(run(limit | {"fatigue": None}), "stress")["status"] == "passed"
    assert check(run(limit), "stress")["status"] == "failed"


def test_the_lift_of_a_current_does_not_excuse_the_stress_at_slack_water():
    near_bed = {"fatigue": None, "span.length": 24, "span.gap": 0.05, "pipe.allowable_stress": 24e6}
    flowing = run(near_bed).results
    assert flowing["stress_max"] < 24e6 and flowing["verdict"] == "unsafe"
    screens_aside = {"span.inline_onset": 20, "span.cross_flow_onset": 20}
    allowable = run(near_bed | screens_aside | {"analysis": "allowable-span"}).results
    assert allowable["screened_by"] == "stress" and allowable["screened_length"] < 24


@pytest.mark.parametrize(
    ("changes", "key"),
    [({"span.soil": None}, "span.soil"), ({"pipe.contents_density": None}, "pipe.contents_density")],
)
def test_an_input_that_is_left_out_gives_the_shorter_life(changes, key):
    found = run(changes)
    assert list(found.to_dict()["assumed"]) == [key]
    assert found.results["fatigue_life"] < found.to_dict()["if_favourable"]["fatigue_life"]


def test_a_gap_that_is_left_out_proves_nothing():
    assert run({"span.length": 15}).results["verdict"] == "safe"
    doubted = check(run({"span.length": 15, "span.gap": None}), "fatigue")
    assert doubted["status"] == "inconclusive" and "gap" in doubted["reason"]


@pytest.mark.parametrize(("days", "status"), [(10, "inconclusive"), (20, "passed")])
def test_a_short_record_is_no_climate(tmp_path, days, status):
    hours = np.arange(24 * days)
    rows = np.column_stack([3600 * hours, 0.3 * np.abs(np.sin(hours / 2))])
    np.savetxt(tmp_path / "u.csv", rows, "%.3f", ",", header="time [s],speed [m/s]", comments="")
    assert check(run({"span.length": 15, "fatigue": {"currents": tmp_path / "u.csv"}}), "fatigue")["status"] == status


def test_a_span_that_its_lift_would_raise_still_has_a_life():
    found = run({"span.gap": 0.02, "span.length": 12, "water.current": 3, "pipe.contents_density": 100})
    assert check(found, "stress")["status"] == "inconclusive" and found.results["fatigue_life"] > 0


def test_a_span_at_the_end_of_the_survey_asks_for_more(tmp_path):
    found = route_over(tmp_path, [0, 150, 150.01, 158], [0, 0, -1, -1])
    assert found.results["verdict"] == "unproven" and "Extend the survey" in check(found, "fatigue")["reason"]


@pytest.mark.slow
@settings(max_examples=10)
@given(length=st.floats(24, 36), touches=st.booleans())
def test_a_route_over_one_hollow_is_that_span_even_if_it_touches_lightly(tmp_path_factory, length, touches):
    sag = run({"span.length": length, "span.gap": 5, "water.current": 0}).results["deflection_max"]
    depth = (0.95 if touches else 1.5) * sag
    span = run({"span.length": length, "span.gap": depth}).results
    route = hollow(tmp_path_factory.mktemp("bed"), length, depth).results
    assert route["stress_usage"] == pytest.approx(span["stress_usage"], rel=0.02)
    assert route["lowest_inline_frequency"] == pytest.approx(span["inline_frequency"], rel=0.01)
    assert route["lowest_fatigue_life"] == pytest.approx(span["fatigue_life"], rel=0.1)


@pytest.mark.slow
@settings(max_examples=8)
@given(seed=st.integers(0, 10**6), shift=st.floats(-1e4, 1e5))
def test_a_reversed_or_shifted_profile_gives_the_same_lives(tmp_path_factory, seed, shift):
    rng, x = np.random.default_rng(seed), np.arange(401.0)
    waves = sum(length / 150 * np.sin(2 * np.pi * x / length + rng.uniform(0, 6)) for length in rng.uniform(25, 70, 3))
    z = waves * np.clip((200 - np.abs(x - 200) - 40) / 60, 0, 1)

    def lives(distance):
        folder = tmp_path_factory.mktemp("bed")
        route_over(folder, distance, z).write(folder / "out", paraview=False, report=False)
        rows = csv.DictReader((folder / "out" / "tables" / "spans.csv").read_text().splitlines())
        return [float(row["fatigue_usage"] or 0) for row in rows]

    usage = lives(x)
    assert lives(shift - x)[::-1] == pytest.approx(usage, rel=0.05, abs=1e-3)


@settings(max_examples=15)
@given(length=st.floats(10, 40), gap=st.floats(0.02, 1), ends=st.sampled_from(["soil", "pinned"]))
def test_a_span_that_passes_the_screens_takes_no_damage_in_that_current(tmp_path_factory, length, gap, ends):
    span = {"span.length": length, "span.gap": gap, "span.ends": ends}
    screened = run(span | {"fatigue": None}).results
    current = 0.99 * 0.8 / max(screened["inline_usage"], screened["cross_flow_usage"])
    currents = tmp_path_factory.mktemp("flow") / "u.csv"
    currents.write_text(f"speed [m/s],probability\n{current},1\n")
    assert run(span | {"water.current": current, "fatigue": {"currents": currents}}).results["fatigue_life"] is None
