import numpy as np
import pytest
from cases import COATED, assert_agree
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from reading import read_table, read_vtu
from scipy.integrate import solve_bvp

import mudline
from mudline.analytic import fitted_lift, modified_flow_lift, potential_flow_lift, wavenumber
from mudline.analytic.beam.loads import WaveKinematics
from mudline.fem.beam.banded import Supports, factorised
from mudline.fem.beam.beam import BendingPlane, fixed_load
from mudline.fem.beam.hermite import BeamCells, by_cell
from mudline.model import Case
from mudline.model.measurements import Measurements
from mudline.studies.beam.setting import span_loads
from mudline.studies.span.model import SpanModel

EI, Q = 1.0981e9, 4744.3  # of COATED


def span_case(current=0, wave=None, analysis="span", pipe=None, **span):
    span = {"length": 40 if analysis == "span" else None, "ends": "pinned", "added_mass_coefficient": 1} | span
    if span["ends"] == "soil" and not span.get("soil_stiffness"):
        span["soil"] = "rigid"
    return Case(
        analysis=analysis, water={"current": current, "depth": 10}, wave=wave, pipe=COATED | (pipe or {}), span=span
    )


def run(**keys):
    return mudline.run(span_case(**keys))


def allowable(**keys):
    return run(analysis="allowable-span", **keys)


def test_deflection_between_nodes_converges_at_fourth_order_even_100_km_out():
    def error(cells):
        beam = BeamCells(1e5 + np.linspace(0, np.pi, cells + 1), 1)
        load, flat = np.sin(beam.quadrature.x - 1e5), np.zeros((4, cells))
        plane = BendingPlane(beam, Supports(constrained=[0, 2 * cells]), fixed_load(load))
        shape = by_cell(factorised(plane.tangent(flat, 0), plane.supports)(plane.residual(flat, 0)))
        return np.abs(beam.quadrature.of(shape) - load).max()

    errors = np.array([error(cells) for cells in (8, 16, 32)])
    np.testing.assert_allclose(np.log2(errors[:-1] / errors[1:]), 4, atol=0.05)


@pytest.mark.parametrize(
    ("span", "shoulder", "midspan"),
    [
        ({"ends": "pinned"}, 1 / 8, 1 / 8),
        ({"ends": "clamped"}, 1 / 12, 1 / 24),
        ({"ends": "three-span"}, 0.073883, 0.051117),
        ({"ends": "soil"}, 0.070780, 0.054220),
    ],
)
def test_the_moments_of_each_kind_of_end(span, shoulder, midspan):
    results = run(**span).results
    assert [results["moment_max"], results["moment_midspan"]] == pytest.approx(
        np.array([shoulder, midspan]) * Q * 1600, rel=1e-4
    )


@pytest.mark.parametrize(
    "keys",
    [
        {"ends": "spring", "rotational_stiffness": 5e7, "tension": 3e6, "current": 1.5},
        {"ends": "clamped", "tension": -2e7},
        {"ends": "pinned", "tension": 1e9, "length": 300},
        {"ends": "soil", "soil_stiffness": 1e6, "soil_pulls": True, "current": 2},
        {"ends": "soil", "soil_stiffness": 1e5, "soil_pulls": True, "length": 3},
        {"ends": "soil", "soil_pulls": True},
        {"ends": "three-span", "pipe": {"contents_density": 0, "coating": None}},
        {"ends": "pinned", "gap": 0.3, "length": 60},
        {"ends": "pinned", "gap": 0.3, "length": 73},
        {"ends": "clamped", "gap": 0.05, "length": 400},
        {"ends": "spring", "rotational_stiffness": 5e7, "gap": 0.3, "length": 110},
    ],
    ids=range(11),
)
def test_finite_elements_match_each_closed_form_within_their_estimate(keys):
    result = run(**keys)
    assert "moment_max" in result.analytic and not any("not met" in warning for warning in result.warnings)
    fits = {"inline_frequency", "cross_flow_frequency"}
    for key in set(result.results) & set(result.analytic) - fits:
        if key == "contact":
            assert result.results[key] == result.analytic[key]
        else:
            assert abs(result.results[key] - result.analytic[key]) <= 3 * result.error_estimate[key], key


@pytest.mark.parametrize(("ends", "factor"), [("pinned", 24), ("clamped", 72)])
def test_the_hanging_part_of_a_lying_span(ends, factor):
    results = run(ends=ends, gap=0.3, length=150).results
    assert results["contact"] == "line" and 150 - results["contact_length"] == pytest.approx(
        2 * (factor * EI * 0.3 / Q) ** 0.25, rel=1e-3
    )


def test_stiff_springs_tend_to_rigid_shoulders():
    rigid, misses = run(ends="soil").results["deflection_max"], []
    for stiffness in (1e7, 1e9, 1e11):
        misses.append(run(ends="soil", soil_stiffness=stiffness).results["deflection_max"] / rigid - 1)
    assert misses[0] > 10 * misses[1] > 100 * misses[2] > 0


def test_a_pinned_span_has_frequencies_in_squares():
    results = run().results
    assert [results[f"{n}_frequency"] / results["first_frequency"] for n in ("second", "third")] == pytest.approx(
        [4, 9], rel=1e-5
    )


@settings(max_examples=120)
@given(
    ends=st.sampled_from(["pinned", "clamped", "spring", "soil", "three-span"]),
    length=st.floats(5, 250),
    gap=st.none() | st.floats(0.01, 2),
    stiffness=st.none() | st.floats(5, 9).map(lambda power: 10**power),
    tension=st.floats(-0.7, 0) | st.floats(0, 20),
    current=st.floats(0, 2.5),
)
def test_forces_balance_and_the_bed_neither_pulls_nor_is_penetrated(ends, length, gap, stiffness, tension, current):
    euler = np.pi**2 * EI / (length + 8 * (EI / (stiffness or np.inf)) ** 0.25) ** 2
    case = span_case(
        current,
        ends=ends,
        length=length,
        gap=gap,
        soil_stiffness=stiffness,
        tension=tension * euler,
        rotational_stiffness=1e8,
    )
    assume(gap or length < 100)
    model = SpanModel(span_loads(case, Measurements())[0], length, 2)
    state, cells = model.at(0), model.mesh.cells
    _, down, lift = model.loads.terms(0)
    under = np.where(model.mesh.over_gap, (gap or np.inf) - cells.quadrature.of(state.shape), gap or np.inf)
    load = np.sum(
        (down - lift * model.loads.lift_coefficient(under)[0]) * cells.quadrature.weight * model.mesh.over_gap
    )
    # The shear at the span's edge carries what the bed under it does not.
    edge = np.searchsorted(cells.nodes, length / 2 * (1 - 1e-12)) - 1
    shear = state.moment_field[3, edge] + state.cell_forces[0] * state.shape[3, edge]
    assert model.mesh.bed_force(state) / 2 - shear == pytest.approx(load, rel=1e-5, abs=1e-5 * Q * length)
    assert state.pushes.min(initial=0) >= 0
    kind = model.mesh.touch(state, Q).kind
    assert (kind == "none") == (model.mesh.bed_force(state) == 0)
    if gap and not stiffness:
        # The bed holds the nodes. Where the pipe lifts off between two, their cubic dips as the cube of the cell's
        # size, and the shape that is reported has that taken off.
        in_span = model.mesh.in_span
        assert state.deflection[model.mesh.x < length / 2].max() <= gap
        assert state.beam.samples.of(state.shape)[in_span].max() < gap * (1 + 1 / 32**3)
        assert kind == "none" or state.deflection[in_span].max() == pytest.approx(gap)


def test_lift_follows_the_deflected_gap():
    # By shooting; at the undeflected gap the lift would leave 0.2084 m.
    assert run(current=1.5, gap=0.3, length=45, drag_coefficient=0).results["deflection_max"] == pytest.approx(
        0.1929276, rel=1e-6
    )


def test_a_span_hovers_where_the_lift_near_the_bed_outweighs_it():
    current, gap, length = 5, 0.9, 100
    result = run(current=current, gap=gap, length=length, drag_coefficient=0)
    stiffness, weight = (result.to_dict()["method"][key] for key in ("bending_stiffness", "submerged_weight"))

    def slopes(x, w):
        """x is in span lengths, since solve_bvp's tolerance is absolute."""
        return np.vstack([w[1:], (weight - 1025 * current**2 / 2 * fitted_lift(gap - w[0])) * length**4 / stiffness])

    x, start = np.linspace(0, 0.5, 200), np.outer([gap / 2, 0, 0, 0], np.ones(200))
    sag = solve_bvp(slopes, lambda middle, end: np.append(middle[1::2], end[::2]), x, start, tol=1e-6).sol(x)[0].max()
    assert result.results["contact"] == "none" and result.results["deflection_max"] == pytest.approx(sag, rel=1e-5)


def test_the_lift_coefficients():
    ratios = [0.1, 0.3, 1]
    np.testing.assert_allclose(potential_flow_lift(ratios), [-1.8977, -0.50905, -0.061858], rtol=3e-5)
    np.testing.assert_allclose(modified_flow_lift(ratios), [1.5929, 0.53701, 0.064685], rtol=3e-5)
    np.testing.assert_allclose(fitted_lift(ratios), [0.783, 0.397, 0.037], atol=5e-4)
    assert potential_flow_lift(50) == pytest.approx(-np.pi / 2 / 101**3, rel=1e-3)


def test_potential_flow_snaps_the_span_onto_the_bed():
    holds, snaps = (run(current=speed, gap=0.3, lift="potential") for speed in (1.744, 1.748))
    assert holds.results["contact"] == "none" and holds.results["deflection_max"] < 0.27
    assert (
        snaps.results["contact"] == "snapped" and snaps.results["moment_max"] is None and "snaps" in snaps.warnings[-1]
    )
    limits = allowable(current=1.746, gap=0.3, lift="potential", deflection_limit=0.1).results
    assert limits["governed_by"] == "snapping" and limits["allowable_length"] == pytest.approx(40, abs=0.01)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"tension": -7e6}, "past the buckling load of this span, 6.77"),
        ({"ends": "soil", "tension": -2e7}, "buckles this span"),
        ({"ends": "soil", "pipe": {"contents_density": 0, "coating": None}}, "lighter than water"),
        ({"ends": "spring"}, "span.rotational_stiffness is missing"),
        ({"wave": {"theory": "spectrum"}}, "significant_height"),
        ({"pipe": {"youngs_modulus": 211}}, "pipe.youngs_modulus = 211"),
    ],
)
def test_a_span_with_no_answer_is_refused(keys, said):
    with pytest.raises(mudline.InputError, match=said):
        run(**keys)


def test_a_linear_wave_gives_morisons_largest_load():
    k, omega, phase = wavenumber(8, 10), 2 * np.pi / 8, np.linspace(0, 2 * np.pi, 100001)
    along, up = 1.5 * omega * np.array([np.cosh(k * 0.5), np.sinh(k * 0.5)]) / np.sinh(k * 10)
    u, inertia = 0.4 + along * np.cos(phase), 2 * 1025 * np.pi / 4 * omega
    load = np.hypot(
        0.6 * 1025 * u * np.abs(u) - inertia * along * np.sin(phase), Q + inertia * up * np.cos(phase)
    ).max()
    result = run(current=0.4, wave={"height": 3, "period": 8})
    assert result.analytic["load_max"] == pytest.approx(load, rel=2e-5)
    assert result.results["moment_max"] == pytest.approx(result.analytic["load_max"] * 200, rel=1e-6)


@pytest.mark.parametrize("theory", ["stokes", "stream", "cnoidal"])
def test_a_small_long_wave_loads_the_span_alike_in_every_theory(theory):
    steep, linear = (run(wave={"theory": name, "height": 0.002, "period": 40}, gap=1) for name in (theory, "linear"))
    assert steep.results["lateral_deflection_max"] == pytest.approx(linear.results["lateral_deflection_max"], rel=0.01)


def test_the_solitary_flow_conserves_water_and_its_accelerations_are_its_rates():
    flow, speed, t, step = WaveKinematics.solitary(2, 5, 0.7), np.sqrt(9.81 * 7), np.linspace(-3, 3, 13), 1e-4
    rates = np.subtract(flow.at(t + step), flow.at(t - step)) / (2 * step)
    np.testing.assert_allclose(flow.at(t)[1:], [rates[0], 0.7 * rates[1] / speed], atol=1e-7)


def test_safe_lengths_are_not_one_interval():
    result = allowable(current=0.3, gap=0.3, ends="clamped", drag_coefficient=0, length=120)
    results = result.results
    np.testing.assert_allclose(results["safe_intervals"], [[0, 71.04046], [75, 120]], rtol=1e-6)
    assert results["allowable_length"] == results["deflection_limit_length"] and results["governed_by"] == "deflection"
    assert results["touchdown_length"] == pytest.approx(72.01719) and results["stress_limit_length"] is None


def test_a_narrow_peak_of_stress_at_touchdown_is_found():
    peak = Q * np.sqrt(384 * EI * 0.3 / Q) / 12 * 211e9 * 0.4 / EI
    results = allowable(gap=0.3, ends="clamped", deflection_limit=0.1, pipe={"allowable_stress": 0.999 * peak}).results
    (_, end), (start, _) = results["safe_intervals"]
    assert results["governed_by"] == "stress" and end < results["touchdown_length"] < start < end + 0.5


def test_the_limits_match_their_closed_forms():
    result = allowable(current=2, ends="three-span", inline_onset=1.5)
    assert result.results["stress_limit_length"] == pytest.approx(result.analytic["moment_correction_length"], rel=1e-6)
    assert result.results["deflection_limit_length"] == pytest.approx(
        result.analytic["deflection_limit_length"], rel=1e-6
    )
    assert result.analytic["moment_correction_length_midspan"] / result.analytic[
        "moment_correction_length"
    ] == pytest.approx(1.2022, abs=1e-4)
    assert run(ends="three-span", length=result.results["inline_screening_length"]).results[
        "first_frequency"
    ] == pytest.approx(2 / 1.5)


def test_compression_ends_the_safe_lengths_at_buckling():
    results = allowable(tension=-4e6, gap=0.05, length=100).results
    assert results["buckling_length"] == pytest.approx(np.pi * np.sqrt(EI / 4e6), rel=1e-4)
    assert results["safe_intervals"][-1][1] == results["buckling_length"]


def test_the_tube_carries_the_stress_and_lies_on_its_bed(tmp_path):
    result = run(ends="soil", gap=0.1, length=70, current=1)
    result.write(tmp_path)
    points, fields = read_vtu(tmp_path / "paraview" / "pipe.vtu")
    assert fields["stress"].max() == pytest.approx(result.results["stress_max"], rel=1e-4)
    assert points[:, 2].min() == pytest.approx(-0.1) == read_vtu(tmp_path / "paraview" / "bed.vtu")[0][:, 2].min()
    assert read_table(tmp_path / "tables" / "span.csv")["lateral_deflection"].max() == pytest.approx(
        result.results["lateral_deflection_max"]
    )


def test_a_current_either_way_gives_the_same_span():
    keys = ["moment_max", "deflection_max", "lateral_deflection_max"]
    assert_agree(run(current=1, gap=0.2), run(current=-1, gap=0.2), keys)
