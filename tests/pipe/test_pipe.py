from dataclasses import replace

import numpy as np
import pytest
from cases import INFINITE_SAND, OMEGA, SAND, SILT, K, assert_agree, pipe_case
from hypothesis import example, given, settings
from hypothesis import strategies as st

import mudline
from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.analytic.pipe.multipoles import PipeMultipoles
from mudline.fem.core import estimate
from mudline.fem.section.bodies import Solid
from mudline.fem.section.fields import wall_pressure
from mudline.fem.section.first_mesh import first_resolution, first_section
from mudline.fem.section.solver import SectionSolver
from mudline.meshes.grading import Resolution
from mudline.model.bed.ground import Ground
from mudline.model.bed.layers import Bed
from mudline.model.pipe.pipe import BuriedPipe

PIPE = BuriedPipe(0.25, 0.6)
FORCES = ("uplift_max", "horizontal_force_max")
KEYS = (*FORCES, "crown_pressure_max", "invert_pressure_max")


def plain(bed):
    return Ground(bed, bed, ())


def solver_at(bed, resolution):
    return SectionSolver(plain(bed), first_section(plain(bed), PIPE, None, resolution), (Solid.of_pipe(PIPE),))


def solver_for(bed, tolerance):
    return solver_at(bed, first_resolution(plain(bed), PIPE, None, OMEGA, 30, tolerance))


def assert_meets_tolerance(result):
    tolerance, force = result.case.solver.tolerance, max(result.results[key] for key in FORCES)
    for key in KEYS:
        assert result.error_estimate[key] <= tolerance * (
            force if key in FORCES else result.results["bed_pressure_max"]
        )


def uplift_on_halved_meshes(bed, order, extent, pieces):
    section = solver_at(bed, Resolution([0.6], extent, 1e-3, order)).section
    solvers = [
        SectionSolver(plain(bed), replace(section, mesh=section.mesh.subdivided(n)), (Solid.of_pipe(PIPE),))
        for n in pieces
    ]
    return np.array([solver.solve(K, OMEGA).values[0] for solver in solvers])


@pytest.mark.parametrize("order", [2, 3])
def test_uplift_converges_to_the_multipoles_at_twice_the_order(order):
    bed = Bed.from_case(pipe_case([INFINITE_SAND], model="diffusion"))
    exact = PipeMultipoles(UndisturbedField(bed, K, OMEGA), PIPE.radius, PIPE.cover).forces()[0]
    errors = np.abs(uplift_on_halved_meshes(bed, order, 8, (6, 12, 24)) - exact)
    np.testing.assert_allclose(np.log2(errors[:-1] / errors[1:]), 2 * order, atol=0.35)


def test_biot_uplift_converges_at_twice_the_order():
    bed = Bed.from_case(pipe_case([SAND | {"thickness": 2}]))
    steps = np.abs(np.diff(uplift_on_halved_meshes(bed, 2, 8, (4, 8, 16))))
    assert np.log2(steps[0] / steps[1]) == pytest.approx(4, abs=0.35)


@pytest.mark.parametrize(
    ("restraint", "expected"),
    [("free", (1630.528, 113.7227, 6467.498, 3373.123)), ("fixed", (4210.918, 133.6837, 3803.369, 8936.722))],
)
def test_gassy_sand_agrees_with_ngsolve(restraint, expected):
    # The expected values are NGSolve's, on curved triangles of order 7.
    result = mudline.run(pipe_case(pipe={"restraint": restraint}))
    assert_meets_tolerance(result)
    for key, value in zip(KEYS, expected, strict=True):
        assert abs(result.results[key] - value) <= result.error_estimate[key]


@pytest.mark.slow
@settings(max_examples=40)
@given(
    st.floats(-1.7, 1.3),
    st.floats(-7, -1),
    st.sampled_from(["diffusion", "potential"]),
    st.sampled_from([1e-2, 1e-3, 1e-6]),
)
@example(1.3, -7.0, "diffusion", 1e-2)  # the load all but underflows
def test_the_estimate_is_honest_against_multipoles(log_cover, log_conductivity, model, tolerance):
    layer = INFINITE_SAND | {"hydraulic_conductivity": 10**log_conductivity}
    result = mudline.run(pipe_case([layer], pipe={"cover": 0.5 * 10**log_cover}, model=model, tolerance=tolerance))
    rounding = 1e-8 * result.results["bed_pressure_max"]
    for key in KEYS:
        assert abs(result.results[key] - result.analytic[key]) <= 3 * result.error_estimate[key] + rounding


@pytest.mark.parametrize("conductivity", [1e-1, 1e-5, 1e-9])
@pytest.mark.parametrize("cover", [0.01, 10])
def test_gravel_to_clay_and_shallow_to_deep(conductivity, cover):
    case = pipe_case([INFINITE_SAND | {"hydraulic_conductivity": conductivity}], pipe={"cover": cover})
    result = mudline.run(case)
    assert_meets_tolerance(result)
    assert_agree(result, mudline.run(case.with_values({"solver.tolerance": 2e-4})))


def test_biot_with_a_rigid_skeleton_is_diffusion():
    rigid = [SAND | {"youngs_modulus": 1e15}]
    assert_agree(mudline.run(pipe_case(rigid)), mudline.run(pipe_case(rigid, model="diffusion")))


def test_diffusion_without_storage_is_potential_flow():
    stiff = [SAND | {"youngs_modulus": 1e15, "saturation": 1, "hydraulic_conductivity": 1}]
    assert_agree(mudline.run(pipe_case(stiff, model="diffusion")), mudline.run(pipe_case(stiff, model="potential")))


@pytest.mark.parametrize("depth", [0.3, 0.599, 0.6, 0.601, 0.67, 0.68, 0.85, 1.05, 1.1, 1.4])
def test_two_equal_layers_are_one_wherever_the_interface_lies(depth):
    split = mudline.run(pipe_case([SAND | {"thickness": depth}, SAND | {"thickness": 25 - depth}]))
    assert_meets_tolerance(split)
    assert_agree(split, mudline.run(pipe_case()))


@pytest.mark.parametrize("depth", [0.6, 0.6 + 0.25 * (1 - 0.5**0.5), 1.1])
def test_results_do_not_jump_where_the_mesh_changes_its_pattern(depth):
    def run(shift):
        return mudline.run(pipe_case([SAND | {"thickness": depth + shift}, SAND | {"hydraulic_conductivity": 5e-4}]))

    assert_agree(run(-2e-6), run(2e-6), FORCES)


def test_a_deep_small_pipe_doubles_the_undisturbed_uplift():
    result = mudline.run(pipe_case([{"thickness": np.inf}], pipe={"diameter": 0.1, "cover": 2}, model="potential"))
    assert result.results["uplift_max"] / result.analytic["undisturbed_uplift_max"] == pytest.approx(2, abs=1e-3)


def test_the_wall_pressure_matches_multipoles_all_round():
    bed = Bed.from_case(pipe_case([INFINITE_SAND], model="diffusion"))
    solver, angles = solver_for(bed, 1e-5), np.arange(0, 360, 7.0)
    exact = PipeMultipoles(UndisturbedField(bed, K, OMEGA), PIPE.radius, PIPE.cover).wall_pressure(angles)
    np.testing.assert_allclose(wall_pressure(solver, solver.solve(K, OMEGA), angles), exact, atol=2e-5)


def test_undrained_soil_with_incompressible_water_has_no_wiggles():
    clay = {key: value for key, value in SILT.items() if key != "saturation"}
    bed = Bed.from_case(pipe_case([clay | {"hydraulic_conductivity": 1e-9, "fluid_bulk_modulus": "inf"}]))
    solver = solver_for(bed, 1e-3)
    pressure = wall_pressure(solver, solver.solve(K, OMEGA), np.arange(360.0))
    harmonics = np.abs(np.fft.fft(pressure)) / 360
    assert harmonics[10:-9].max() < 3e-4 < 0.01 < harmonics[2]


def test_a_flume_is_a_scale_model_of_the_sea():
    """Froude's scaling, with the soil's stiffness scaled as the stresses and its conductivity as the speeds."""
    n = 100
    sand = {key: value for key, value in SAND.items() if key != "saturation"} | {"fluid_bulk_modulus": 5e6}
    small = sand | {
        "thickness": 25 / n,
        "hydraulic_conductivity": 1e-5,
        "youngs_modulus": 20e6 / n,
        "fluid_bulk_modulus": 5e6 / n,
    }
    flume = pipe_case(
        [small], {"height": 4 / n, "period": 0.8}, {"diameter": 0.5 / n, "cover": 0.6 / n}, water={"depth": 0.1}
    )
    sea = mudline.run(pipe_case([sand])).results["uplift_max"]
    assert mudline.run(flume).results["uplift_max"] * n**2 == pytest.approx(sea, rel=1e-8)


def test_a_narrow_domain_shows_in_the_estimate_and_is_widened():
    bed = Bed.from_case(pipe_case([{"thickness": np.inf}], model="potential"))
    exact = PipeMultipoles(UndisturbedField(bed, K, OMEGA), PIPE.radius, PIPE.cover).forces()[1]
    solver = solver_at(bed, Resolution([np.inf], 4, 1e-6, 7))
    solution = solver.solve(K, OMEGA, with_errors=True)
    assert 1e-5 * abs(exact) < abs(solution.values[1] - exact) < solution.errors[1, -1]
    assert solver.refined(solution.errors / (1e-6 * abs(exact))).section.resolution.extent > 4


def test_a_tolerance_out_of_reach_gives_results_and_a_warning(monkeypatch):
    monkeypatch.setattr(estimate, "_MOST_ROUNDS", 1)
    result = mudline.run(pipe_case([SILT]))
    assert "tolerance = 0.001 was not met for uplift" in result.warnings[0]
    assert result.error_estimate["uplift_max"] > 1e-3 * result.results["horizontal_force_max"] > 0
