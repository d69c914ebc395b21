import numpy as np
import pytest
from cases import INFINITE_SAND, SAND, SILT, K, assert_agree, pipe_case, seabed_case

import mudline
from mudline.analytic import pore_pressure_ratio

BEDDED = {"horizontal_conductivity": 9e-4}


def test_potential_flow_dies_away_faster_where_it_drains_sideways():
    depths = np.array([0.5, 2, 6])
    ratio = pore_pressure_ratio(seabed_case([INFINITE_SAND | BEDDED], model="potential"), K, 8, depths)
    np.testing.assert_allclose(ratio, np.exp(-3 * K * depths), rtol=1e-10)


@pytest.mark.parametrize("model", ["biot", "diffusion", "potential"])
def test_anisotropic_layers_by_finite_elements_and_exactly(model):
    layers = [SAND | BEDDED | {"thickness": 2}, SILT | {"horizontal_conductivity": 1e-4}]
    result = mudline.run(seabed_case(layers, depths=[0.3, 2, 3, 9], model=model))
    for key, exact in result.analytic.items():
        np.testing.assert_allclose(result.results[key], exact, atol=1e-4 * np.abs(exact).max(), err_msg=key)


def test_a_pipe_in_anisotropic_soil_tends_to_the_isotropic_one_and_differs_from_it():
    def with_ratio(ratio):
        return mudline.run(pipe_case([SAND | {"horizontal_conductivity": ratio * 1e-4}]))

    plain = mudline.run(pipe_case())
    assert_agree(plain, with_ratio(1 + 1e-7))
    assert with_ratio(9).results["uplift_max"] < 0.95 * plain.results["uplift_max"]


@pytest.mark.parametrize("current", [-1.5, 1.5])
def test_a_current_shifts_the_wave_but_the_soil_feels_the_period_from_the_bed(current):
    case = seabed_case(depths=[1], water={"current": current})
    result = mudline.run(case)
    k = 2 * np.pi / result.to_dict()["method"]["wave_length"]
    assert (2 * np.pi / 8 - k * current) ** 2 == pytest.approx(9.81 * k * np.tanh(10 * k))
    assert result.results["bed_pressure_max"] == pytest.approx(9810 * 2 / np.cosh(10 * k))
    expected = result.results["bed_pressure_max"] * abs(pore_pressure_ratio(case, k, 8, 1))
    assert result.results["pore_pressure_max"][0] == pytest.approx(expected, rel=1e-4)
    assert not any("ignores" in warning for warning in result.warnings)


def test_a_low_steep_wave_on_a_current_is_the_linear_one():
    linear, stream = (
        mudline.run(seabed_case(wave={"theory": theory, "height": 0.01, "period": 8}, water={"current": -1}))
        for theory in ("linear", "stream")
    )
    assert stream.results["bed_pressure_max"] == pytest.approx(linear.results["bed_pressure_max"], rel=1e-3)


def test_a_blocked_wave_is_refused_and_a_spectrum_loses_its_short_waves():
    with pytest.raises(mudline.InputError, match=r"water\.current = -4 m/s blocks"):
        mudline.run(seabed_case(water={"current": -4}))
    sea = {"theory": "spectrum", "significant_height": 1, "peak_period": 8}
    assert "current blocks waves shorter" in " ".join(
        mudline.run(seabed_case(wave=sea, water={"current": -2})).findings
    )


@pytest.mark.parametrize(("shear_modulus", "warned"), [(1e6, True), (3e6, False)])
def test_soft_soil_under_a_fast_wave_gets_a_warning_of_inertia(shear_modulus, warned):
    soft = SAND | {"youngs_modulus": None, "shear_modulus": shear_modulus}
    assert any("inertia" in warning for warning in mudline.run(seabed_case([soft])).warnings) == warned
