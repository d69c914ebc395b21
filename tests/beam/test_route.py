import csv

import numpy as np
import pytest
from cases import COATED, assert_agree
from hypothesis import given, settings
from hypothesis import strategies as st

import mudline
from mudline.analytic.beam.section import BeamSection
from mudline.fem.beam.route import first_cell_size, route_beam
from mudline.fem.beam.settling import lay
from mudline.model import Case, Pipe, Route, Water
from mudline.model.measurements import Profile
from mudline.readers.profiles import read_profile

SECTION = BeamSection.of(Pipe(**COATED), Water(), 1)
X = np.arange(0, 301.0, 2)
Z = np.round(-20 + 0.8 * np.sin(X / 11) + 0.05 * np.sin(X), 3)
KEYS = ["longest_span", "gap_max", "moment_max"]


def table(folder, header="x,z", row="{x},{z}", x=X, z=Z):
    rows = [row.format(x=a, z=b, kp=a / 1000, depth=-b, cm=round(-100 * b, 1)) for a, b in zip(x, z, strict=True)]
    (folder / "survey.csv").write_text("\n".join([header, *rows]))
    return folder / "survey.csv"


def route_case(path, pipe=None, **route):
    route = {"profile": path, "soil_stiffness": 5e6, "lateral_friction": 0.6, "stability_factor": 1.4} | route
    return Case(analysis="route", pipe=COATED | (pipe or {}), route=route)


def laid_on(x, z, stiffness, cell_size, tension=0):
    soil = Route(profile="survey.csv", soil_stiffness=stiffness)
    return lay(route_beam(SECTION, soil, Profile(x, z), cell_size), SECTION.weight, tension)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.floats(0, 1.5), st.floats(5, 9), st.sampled_from([0, 1e6, -2e5]))
def test_forces_balance_and_the_bed_only_pushes(seed, roughness, log_stiffness, tension):
    rng, stiffness = np.random.default_rng(seed), 10**log_stiffness
    x = np.cumsum(rng.uniform(0.1, 8, 60))
    z = roughness * (np.sin(x / rng.uniform(5, 30)) + rng.normal(0, 0.05, 60))
    laid = laid_on(x, z, stiffness, first_cell_size(SECTION, stiffness) / 2, tension)
    places = x[0] + laid.beam.contacts.points.x
    weight, length = SECTION.weight * np.ptp(x), np.ptp(x)
    on_start, on_end = (tension * slope for _, slope in laid.beam.supports.pulls.values())  # down, from beyond each end
    assert laid.pushes.min() >= 0 and laid.pushes.sum() == pytest.approx(weight + on_start + on_end, rel=1e-5)
    tipping = laid.pushes @ (places - (x[0] + x[-1]) / 2) - tension * (laid.level[-1] - laid.level[0])
    tipping -= (on_end - on_start) * length / 2
    assert abs(tipping) < 1e-5 * weight * length
    assert np.interp(places[laid.pushes > 0], laid.x, laid.gap).max() < 1e-3
    assert np.abs(laid.moment[[0, -1]]).max() < 1e-6 * weight * length


def test_a_level_bed_has_no_spans(tmp_path):
    result = mudline.run(route_case(table(tmp_path, z=0 * X - 3000)))
    assert result.results["longest_span"] == result.results["span_count"] == 0 and result.results["moment_max"] < 0.01
    assert not result.warnings and tmp_path / "out" / "tables" / "spans.csv" in result.write(tmp_path / "out")


def test_the_edges_of_contact_do_not_depend_on_where_the_gap_is_sampled(monkeypatch):
    def edges():
        off_bed = laid_on(X, Z, 2e7, cell_size=1.1).off_bed
        return np.array([off_bed.start, off_bed.end])

    usual = edges()
    monkeypatch.setattr("mudline.fem.beam.route.SAMPLES_IN_A_PIECE", 100)
    assert usual.shape[1] > 5
    np.testing.assert_allclose(usual, edges(), rtol=0, atol=1e-4)


def test_a_trench_is_the_span_on_soil(tmp_path):
    path = table(tmp_path, x=[0, 100, 100.001, 139.999, 140, 240], z=[0, 0, -1, -1, 0, 0])
    route = mudline.run(route_case(path, longest_step=100, pipe={"allowable_stress": 30e6}))
    span = mudline.run(
        Case(analysis="span", pipe=COATED, span={"length": 40, "ends": "soil", "soil_stiffness": 5e6})
    ).results
    assert route.results["moment_max"] == pytest.approx(span["moment_max"], rel=1e-3)
    route.write(tmp_path / "out")
    (row,) = csv.DictReader((tmp_path / "out" / "tables" / "spans.csv").read_text().splitlines())
    found = [float(row[key]) for key in ("start [m]", "length [m]", "stress [Pa]", "first_frequency [Hz]")]
    assert found == pytest.approx([100, 40, span["stress_max"], span["first_frequency"]], rel=1e-3)
    assert row["verdict"] == route.results["verdict"] == "unsafe"


def test_the_result_does_not_depend_on_direction_datum_or_spacing(tmp_path):
    plain = mudline.run(route_case(table(tmp_path)))
    assert_agree(plain, mudline.run(route_case(table(tmp_path, x=1e5 - X, z=Z - 2000))), KEYS)
    x = np.union1d(X, np.random.default_rng(0).uniform(0, 300, 900))
    assert_agree(plain, mudline.run(route_case(table(tmp_path, x=x, z=np.interp(x, X, Z)))), KEYS)


@pytest.mark.parametrize(
    ("header", "row", "keys"),
    [
        ("KP;Water depth (m LAT)", "{kp};{depth}", {}),
        ("Easting,Northing,Distance [m],Elevation", "5,7,{x},{z}", {}),
        ("depth_cm\tchainage_km", "{cm}\t{kp}", {}),
        ("KP [m],Seabed level", "{x},{z}", {}),
        ("", "{kp} {depth}", {"vertical": "depth", "distance_unit": "km"}),
        ("KP,Depth", "{kp},{z}", {"vertical": "level"}),
        ("KP,Seabed depth,Pipe depth", "{kp},{depth},1", {"vertical_column": "seabed depth"}),
    ],
)
@pytest.mark.parametrize("way", [1, -1])
def test_a_profile_reads_the_same_however_it_was_exported(tmp_path, header, row, keys, way):
    path = table(tmp_path, header, row, X[::way], Z[::way])
    profile = read_profile(path, Route(profile=path, soil_stiffness=1e6, **keys))
    np.testing.assert_allclose([profile.distance, profile.level], [X, Z])


@pytest.mark.parametrize(
    ("export", "keys", "said"),
    [
        ({"x": np.where(X == 10, 8, X)}, {}, "line 7: the distance 8 m repeats"),
        ({"x": np.where(X == 10, 7, X)}, {}, "line 7: the distance 7 m turns back"),
        ({"x": np.where(X >= 10, X + 60, X)}, {}, "line 7: there is a gap of 62 m"),
        ({"z": np.where(X == 10, -9999, Z)}, {}, "line 7.*missing value"),
        ({"header": ""}, {"distance_unit": "m"}, "route.vertical is missing"),
        ({"header": "KP,Depth", "row": "{kp},{z}"}, {}, "called a depth but is negative"),
        ({"row": "{kp},{z}"}, {}, "route.distance_unit"),
        (
            {"header": "KP,z"},
            {"soil_stiffness": 1e10, "longest_step": 1e4, "distance_unit": "mile"},
            "limit of 1,200,000",
        ),
        ({}, {"pipe": {"contents_density": 0, "coating": None}}, "buoyant"),
        ({}, {"tension": -5e7}, "buckles"),
    ],
)
def test_a_route_with_no_answer_is_refused(tmp_path, export, keys, said):
    with pytest.raises(mudline.InputError, match=said):
        mudline.run(route_case(table(tmp_path, **export), **keys))
