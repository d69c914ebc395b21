import numpy as np
import pytest
from cases import INFINITE_SAND, OMEGA, SAND, SILT, K, seabed_case
from hypothesis import given, settings
from hypothesis import strategies as st

import mudline
from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.fem.bed.column import Column
from mudline.model.bed.layers import Bed

soils = st.fixed_dictionaries(
    {
        "thickness": st.floats(-2, 2).map(lambda power: 10**power),
        "hydraulic_conductivity": st.floats(-9, -1).map(lambda power: 10**power),
        "youngs_modulus": st.floats(6, 9).map(lambda power: 10**power),
        "poisson_ratio": st.floats(0, 0.49),
        "porosity": st.just(0.4),
        "saturation": st.just(1) | st.floats(0.9, 1),
    }
)


@pytest.mark.parametrize(("model", "order", "rate"), [("diffusion", 2, 3), ("diffusion", 4, 5), ("biot", 3, 3)])
def test_pressure_converges_at_the_theoretical_rate(model, order, rate):
    bed = Bed.from_case(seabed_case([SAND | {"thickness": 2}], model=model))
    z = np.linspace(-2, 0, 1001)
    exact = UndisturbedField(bed, K, OMEGA).pressure(0, z)
    columns = [Column(bed, K, OMEGA, order, [np.linspace(0, -2, cells + 1)]) for cells in (8, 16, 32)]
    errors = np.array([np.linalg.norm(column.at(0, z).pressure - exact) for column in columns])
    np.testing.assert_allclose(np.log2(errors[:-1] / errors[1:]), rate, atol=0.1)


@settings(max_examples=60)
@given(
    st.lists(soils, min_size=1, max_size=4), st.booleans(), st.sampled_from(["biot", "biot", "diffusion", "potential"])
)
def test_any_stack_matches_the_exact_solution_within_its_estimate(layers, infinite, model):
    layers[-1]["thickness"] = np.inf if infinite else layers[-1]["thickness"]
    result = mudline.run(seabed_case(layers, model=model))
    assert not any("not met" in warning for warning in result.warnings)
    moved = np.max([result.analytic.get(f"{way}_displacement_max", 0) for way in ("vertical", "horizontal")])
    for key, exact in result.analytic.items():
        rounding = 1e-7 * (moved if result.units[key] == "m" else result.results["bed_pressure_max"])
        assert np.all(
            np.abs(np.subtract(result.results[key], exact)) <= 3 * np.array(result.error_estimate[key]) + rounding
        ), key


def test_the_estimate_holds_at_every_depth_of_a_thin_boundary_layer():
    clay = SAND | {"thickness": np.inf, "hydraulic_conductivity": 1e-8, "saturation": 1}
    result = mudline.run(seabed_case([clay], depths=list(np.linspace(0, 0.1, 1000)), model="diffusion"))
    error = np.abs(result.results["pore_pressure_max"] - result.analytic["pore_pressure_max"])
    assert np.all(error <= 3 * result.error_estimate["pore_pressure_max"] + 1e-6)


def test_saturated_infinite_sand_has_the_classical_stresses():
    layer = {key: value for key, value in INFINITE_SAND.items() if key != "saturation"} | {"fluid_bulk_modulus": "inf"}
    depths = np.array([0, 1, 5, 30, 900])
    result = mudline.run(seabed_case([layer], depths=depths.tolist())).results
    decay = result["bed_pressure_max"] * np.exp(-K * depths)
    np.testing.assert_allclose(result["pore_pressure_max"], decay, atol=0.01)
    for key in ("vertical_effective_stress_max", "horizontal_effective_stress_max", "shear_stress_max"):
        np.testing.assert_allclose(result[key], K * depths * decay, atol=0.01)


def test_a_tighter_tolerance_is_met():
    layers = [SILT | {"thickness": 1.5}, SAND]
    result = mudline.run(seabed_case(layers, depths=[0.03, 1.4, 1.5], tolerance=1e-8))
    assert not result.warnings
    np.testing.assert_allclose(result.results["pore_pressure_max"], result.analytic["pore_pressure_max"], atol=1.4e-4)


def test_absolute_gas_pressure_stiffens_the_pore_water():
    kf = 1 / (1 / 2e9 + 0.02 / (98100 + 101325))
    direct = seabed_case().with_values({"layer.1.saturation": None, "layer.1.fluid_bulk_modulus": kf})
    absolute = mudline.run(seabed_case(gas_pressure="absolute"))
    assert absolute.results["pore_pressure_max"] == pytest.approx(mudline.run(direct).results["pore_pressure_max"])


def test_diffusion_warns_only_where_it_is_far_from_biot():
    assert "far from Biot" in mudline.run(seabed_case([SILT], model="diffusion")).warnings[0]
    assert not mudline.run(seabed_case([SAND | {"youngs_modulus": 1e9}], model="diffusion")).warnings
