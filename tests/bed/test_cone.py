"""Soil layers from a cone test."""

import json
import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mudline
from mudline.analytic.bed import cone
from mudline.model.measurements import ConeTest
from mudline.studies.cone.layers import cone_layers, cone_profile

DEPTH = np.arange(1, 301) * 0.02


def readings(clay_from=np.inf, clay_to=np.inf):
    """Return the depth [m], qc [MPa], fs [kPa] and u2 [kPa] of a sand with a band of clay."""
    is_clay = (clay_from < DEPTH) & (clay_to >= DEPTH)
    resistance = np.where(is_clay, 0.1 + 0.05 * DEPTH, 2 + 3 * DEPTH)
    return np.column_stack([DEPTH, resistance, resistance * np.where(is_clay, 45, 6), 10 * DEPTH])


def table(folder, rows, heading="depth [m],qc [MPa],fs [kPa],u2 [kPa]"):
    np.savetxt(folder / "cpt.csv", rows, "%.6f", ",", header=heading, comments="")
    return folder / "cpt.csv"


def ags(folder, **tests):
    lines = [["GROUP", "SCPG"], ["HEADING", "LOCA_ID", "SCPG_TESN", "SCPG_CAR"], ["UNIT", "", "", ""]]
    lines += [["DATA", name, "1", "0.6"] for name in tests]
    lines += [
        [],
        ["GROUP", "SCPT"],
        ["HEADING", "LOCA_ID", "SCPG_TESN", "SCPT_DPTH", "SCPT_RES", "SCPT_FRES", "SCPT_PWP2"],
    ]
    lines += [["UNIT", "", "", "m", "MN/m2", "kN/m2", "kN/m2"]]
    lines += [["DATA", name, "1", *(f"{each:.6f}" for each in row)] for name, rows in tests.items() for row in rows]
    (folder / "cpt.ags").write_text("\r\n".join(",".join(f'"{cell}"' for cell in line) for line in lines))
    return folder / "cpt.ags"


def test_the_correlations_give_values_worked_by_hand():
    resistance, friction, stress = np.array([1e7]), np.array([1e5]), np.array([1e5])
    assert cone.unit_weight(resistance, friction) == pytest.approx(10055 * (0.72 + 1.236))
    assert cone.behaviour_index(resistance, friction, stress) == pytest.approx(1.9103, abs=1e-4)  # Q = 100, F = 1
    assert cone.conductivity(np.array([2, 4])) == pytest.approx([7.447e-6, 1e-10], rel=1e-3)
    assert cone.shear_modulus(np.array([2]), resistance, np.array([19620])) == pytest.approx(60.26e6, rel=1e-3)
    assert cone.friction_angle(resistance, stress) == pytest.approx(39.6)
    assert cone.fines_factor(np.array([1.5, 2])) == pytest.approx([1, 1.3])
    assert cone.relative_density(resistance, np.array([1.5]), 1.5 * stress) == pytest.approx(0.4692, abs=1e-4)
    assert cone.relative_density(resistance, np.array([1.5]), stress / 10) == pytest.approx(0.6399, abs=1e-4)
    assert cone.porosity(19620) == pytest.approx(0.4, abs=1e-3)


def test_the_index_solves_its_own_equation_just_under_the_bed():
    (index,) = cone.behaviour_index(np.array([3e5]), np.array([1e3]), np.array([200.0]))
    normalised = 3 * 500 ** (0.381 * index + 1e-4 - 0.15)
    assert index == pytest.approx(np.hypot(3.47 - np.log10(normalised), np.log10(1 / 3) + 1.22), abs=1e-6)


def test_the_printed_layers_run_as_a_burial(tmp_path):
    found = mudline.soil("example:made_up_cone_test.csv")
    assert tomllib.loads(str(found))["layer"] == found.layers == json.loads(json.dumps(found.to_dict()))["layers"]
    assert "The test ends at 12 m" in str(found) and "saturation =" not in str(found)
    assert "relative_density" in found.layers[0] and found.layers[-1]["thickness"] == pytest.approx(7, abs=0.05)
    tables = {
        "water": {"depth": 20},
        "wave": {"height": 2, "period": 8},
        "pipe": {"diameter": 0.3, "specific_gravity": 2},
    }
    assert mudline.run(mudline.Case(analysis="burial", layer=found.layers, **tables)).results["required_cover"] >= 0
    assert {path.name for path in found.write(tmp_path)} >= {"layers.toml", "cone_log.png"}


def test_ags_gives_what_a_table_does_with_its_own_area_ratio(tmp_path):
    rows = readings(3.5)
    of_ags = mudline.soil(ags(tmp_path, A=readings(), B=rows), test="B").layers
    assert of_ags == mudline.soil(table(tmp_path, rows[::-1]), area_ratio=0.6).layers
    assert of_ags != mudline.soil(table(tmp_path, rows)).layers


@pytest.mark.parametrize(
    ("top", "base", "is_kept"), [(1.3, 1.56, True), (0.88, 1.12, True), (1.3, 1.4, False), (4.5, 4.8, False)]
)
def test_thin_clay_is_kept_only_near_the_bed(tmp_path, top, base, is_kept):
    layers = mudline.soil(table(tmp_path, readings(top, base))).layers
    clay = sum(layer["thickness"] for layer in layers if "undrained_strength" in layer)
    assert clay == pytest.approx((base - top) * is_kept, abs=0.03)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(1, 40))
def test_any_log_gives_a_dozen_layers_at_most_that_fill_its_depth(seed, readings_in_a_band):
    rng, depth = np.random.default_rng(seed), np.arange(1, 801) * 0.02
    resistance, ratio = (
        np.repeat(10 ** rng.uniform(*ends, 800), readings_in_a_band)[:800] for ends in ((5.7, 7.5), (-2.6, -1.2))
    )
    test = ConeTest(
        name="",
        depth=depth,
        resistance=resistance,
        friction=ratio * resistance,
        pore_pressure=0 * depth,
        area_ratio=0 * depth + 1,
    )
    layers = cone_layers(*cone_profile(test, 15))
    assert len(layers) <= 12 and sum(layer.soil.thickness for layer in layers) == pytest.approx(15)
    assert min(layer.soil.thickness for layer in layers) >= 0.2 - 1e-9


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda folder: table(folder, readings()[40:]), "starts 0.82 m down"),
        (lambda folder: table(folder, np.delete(readings(), slice(100, 160), 0)), "stop above it with --depth 2"),
        (lambda folder: table(folder, readings(), "depth,qc,fs,u2"), "has no unit"),
        (lambda folder: table(folder, readings(), "depth [m],qc [MPa],fs [MPa],u2 [kPa]"), "Check the units"),
        (lambda folder: table(folder, readings(), "depth [m],qc [MPa],ratio,u2 [kPa]"), "0 columns for fs"),
        (lambda folder: ags(folder, A=readings(), B=readings()), "Choose with --test, among: A, B"),
        (lambda folder: ags(folder, A=readings()[:, :3]), "line 9: the group SCPT has 5 values under 6"),
        (lambda folder: ags(folder, A=[]), "no data in a group SCPT"),
    ],
)
def test_a_test_that_cannot_serve_is_refused(tmp_path, make, said):
    with pytest.raises(mudline.InputError, match=said):
        mudline.soil(make(tmp_path))
