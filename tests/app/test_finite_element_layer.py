"""What those who validate with the finite elements rely on."""

import csv

import numpy as np
import pytest
import skfem
from cases import EXAMPLES, INFINITE_SAND, SAND, SILT, K, pipe_case, seabed_case, trench_case

import mudline
from mudline import analytic
from mudline.analytic import pore_pressure_ratio

EXAMPLE = {path.stem: path for path in EXAMPLES}


def fixed(case, order=None, refinements=None):
    return mudline.run(case.with_values({"solver.order": order, "solver.refinements": refinements}))


def method(result):
    return result.to_dict()["method"]


def test_the_first_mesh_depends_on_neither_order_nor_halving():
    first, higher, halved = (method(fixed(pipe_case(), *each)) for each in ((2, 0), (5, 0), (2, 1)))
    assert first["cells"] == higher["cells"] == halved["cells"] / 4
    assert (first["element_order"], higher["element_order"]) == (2, 5)
    assert first["unknowns"] < halved["unknowns"] < higher["unknowns"]


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("layered_seabed", "pore_pressure_max"),
        ("half_buried", "uplift_max"),
        ("burial", "critical_cover"),
        ("pier", "seepage_uplift_max"),
        ("free_span", "deflection_max"),
        ("route", "stress_max"),
    ],
)
def test_a_fixed_discretisation_has_an_estimate_that_covers_its_error(name, key):
    case = mudline.load_case(EXAMPLE[name])
    usual, coarse = mudline.run(case), fixed(case, None if case.span or case.route else 3, 0)
    allowed = 3 * coarse.error_estimate[key] + usual.error_estimate[key]
    assert np.all(np.abs(coarse.results[key] - usual.results[key]) <= allowed)
    assert 0 < method(coarse)["unknowns"] != method(usual)["unknowns"]
    assert not any("ignores" in warning for warning in coarse.warnings)


def test_a_discretisation_past_the_memory_limit_is_refused():
    with pytest.raises(mudline.InputError, match=r"times the memory allowed\. Lower one of them"):
        fixed(pipe_case(), 12, 6)


@pytest.mark.slow
def test_the_command_shows_the_rate_of_the_elements_against_the_closed_form(command, tmp_path, monkeypatch):
    monkeypatch.setattr("mudline.reruns.convergence._MOST_UNKNOWNS", 10_000)
    code, out, _ = command("converge", EXAMPLE["pipe_multipoles"], "--out", "study")
    with (tmp_path / "study" / "convergence.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if (row["key"], row["series"]) == ("uplift_max", "halving")]
    assert code == 0 and "against the closed form" in out and (tmp_path / "study" / "convergence.png").exists()
    assert float(rows[-1]["rate"]) == pytest.approx(4, abs=0.5)  # twice the order, since the uplift is an integral
    assert all(float(row["error"]) < 3 * float(row["error_estimate"]) for row in rows)


def test_without_a_closed_form_the_finest_solve_is_the_reference():
    study = mudline.converge(mudline.load_case(EXAMPLE["free_span"]).with_values({"wave": None}))
    rows = [row for row in study.rows if row["key"] == "deflection_max"]
    assert {row["reference_from"] for row in rows} == {"finest solve"} and rows[-1]["error"] is None
    assert rows[-2]["error"] < rows[0]["error"] and set(study.figures) == {"convergence", "convergence_in_time"}


@pytest.mark.parametrize(
    "case",
    [
        pipe_case([SILT | {"thickness": 0.9}, SAND]),
        pipe_case([SILT | {"hydraulic_conductivity": 1e-8}], pipe={"diameter": 1.3}),  # thin, curved cells
        trench_case(backfill_thickness=1),
    ],
)
def test_a_plain_functional_of_the_pressure_gives_the_uplift(case):
    result = mudline.run(case)
    basis, fields = result.to_skfem()
    wall = basis.boundary("pipe")
    lift = skfem.Functional(lambda w: w.p * w.n[1], dtype=complex)
    uplift = lift.assemble(wall, p=wall.interpolate(fields["pore_pressure"]))
    assert abs(uplift) == pytest.approx(result.results["uplift_max"], rel=2e-3)
    assert set(fields) == {"pore_pressure", "horizontal_displacement", "vertical_displacement"}
    assert set(basis.mesh.boundaries) == {"seabed", "base", "sides", "pipe"} and "layer_1" in basis.mesh.subdomains


def test_a_level_bed_in_scikit_fem_is_the_exact_field_between_its_nodes_too():
    case = seabed_case()
    result = mudline.run(case)
    basis, fields = result.to_skfem()
    x, z = np.array(basis.global_coordinates())
    exact = pore_pressure_ratio(case, K, 8, -z) * np.exp(1j * K * x)
    found = np.array(basis.interpolate(fields["pore_pressure"])) / result.results["bed_pressure_max"]
    np.testing.assert_allclose(found, exact, atol=2e-3)
    with pytest.raises(mudline.InputError, match="needs a regular wave"):
        mudline.run(seabed_case(wave={"theory": "solitary", "height": 2}, model="potential")).to_skfem()


def test_the_section_is_the_soil_less_the_pipe_and_halves_as_asked():
    mesh = mudline.meshes.section(pipe_case())
    area = skfem.Basis(mesh, skfem.ElementTriP2()).dx.sum()
    assert np.ptp(mesh.p[0]) * 25 - area == pytest.approx(np.pi * 0.25**2, rel=1e-3)
    assert mudline.meshes.section(pipe_case(refinements=1)).nelements == 4 * mesh.nelements


@pytest.mark.parametrize("make", [seabed_case, pipe_case])
def test_gauges_read_the_field_with_its_phase(make):
    x, z = points = np.array([[0.4, -3, 0], [-0.8, -0.3, -0.2]])
    result = mudline.run(make().with_values({"output.points": points.T}))
    field, listed = result.sample(x, z), result.tables["points"]
    np.testing.assert_allclose(result.results["point_pressure_max"], field["pore_pressure_amplitude"], rtol=1e-6)
    np.testing.assert_allclose(listed["point_pressure_phase"], field["pore_pressure_phase"], atol=1e-3)
    history = result.tables["point_history"]["point_pressure_2"]
    assert history.max() == pytest.approx(result.results["point_pressure_max"][1], rel=2e-3)


def test_a_point_in_the_pipe_is_refused_unless_nan_is_asked_for():
    result = mudline.run(pipe_case())
    assert np.isnan(result.sample(0, [-0.3, -0.85], outside="nan")["pore_pressure_amplitude"]).tolist() == [False, True]
    with pytest.raises(mudline.InputError, match=r"output\.points"):
        mudline.run(pipe_case().with_values({"output.points": [[0, -0.85]]}))


def test_the_skeleton_in_an_infinite_saturated_bed_is_yamamotos():
    case = seabed_case([INFINITE_SAND | {"saturation": None, "fluid_bulk_modulus": np.inf}])
    depths = np.array([1, 5, 12])
    found, shape = analytic.skeleton_response(case, K, 8, depths), K * depths * np.exp(-K * depths)
    for name in ("horizontal_effective_stress", "vertical_effective_stress", "shear_stress"):
        np.testing.assert_allclose(abs(found[name]), shape, rtol=1e-6)
    np.testing.assert_allclose(abs(found["horizontal_displacement"]), shape / (2 * K * 20e6 / 2.6), rtol=1e-6)


def test_the_piers_loads_are_those_that_the_finite_elements_find():
    case = mudline.load_case(EXAMPLE["pier_internal_wave"])
    result = mudline.run(case)
    loads = analytic.pier_loads(case, [2 * np.pi / method(result)["wave_length"]])
    for name in ("horizontal_force", "seepage_uplift"):
        assert abs(loads[name][0]) * case.wave.height / 2 == pytest.approx(result.results[f"{name}_max"], rel=2e-3)


def test_the_beam_formulas_are_the_textbooks():
    pipe = {"diameter": 0.5, "wall_thickness": 0.02, "youngs_modulus": 2e11, "density": 7850}
    case = mudline.Case(analysis="span", pipe=pipe, span={"length": 20, "ends": "pinned"})
    stiffness, lengths = 2e11 * np.pi * (0.5**4 - 0.46**4) / 64, np.array([10, 30])
    mass = np.pi / 4 * (7850 * (0.5**2 - 0.46**2) + 1025 * 0.5**2)
    found = analytic.span_bending(case, lengths, 900)
    np.testing.assert_allclose(found["deflection"], 5 * 900 * lengths**4 / (384 * stiffness))
    np.testing.assert_allclose(
        analytic.span_frequency(case, lengths), np.pi / 2 * np.sqrt(stiffness / mass) / lengths**2
    )


def test_qis_balance_changes_sign_at_the_papers_cover():
    case = mudline.load_case(EXAMPLE["burial"])
    under_trough = analytic.flotation_balance(case, K, 8, 9810 * 2 / np.cosh(10 * K), [0.60, 0.63], time=4)
    assert under_trough["margin"][0] < 0 < under_trough["margin"][1]
