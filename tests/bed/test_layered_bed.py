import numpy as np
import pytest
from cases import INFINITE_SAND, OMEGA, SAND, SILT, K, seabed_case
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import iv

from mudline.analytic import angular_frequency, wavenumber
from mudline.analytic.bed.undisturbed import UndisturbedField, decay_rate
from mudline.analytic.pipe.multipoles import undisturbed_forces
from mudline.model.bed.layers import Bed

Z = -np.array([0.01, 0.2, 1, 3, 9])


def field(layers, k=K, omega=OMEGA, **solver):
    return UndisturbedField(Bed.from_case(seabed_case(layers, **solver)), k, omega)


@given(st.floats(-1, 5), st.floats(-2, 4))
def test_wavenumber_inverts_the_dispersion_relation(log_period, log_depth):
    period, depth = 10**log_period, 10**log_depth
    assert angular_frequency(wavenumber(period, depth), depth) == pytest.approx(2 * np.pi / period, rel=1e-13)


@pytest.mark.parametrize("conductivity", [1e-1, 1e-4, 1e-9])
def test_one_infinite_layer_is_yamamotos_solution(conductivity):
    # Qi et al. (2016), eq. 6, whose time factor is the conjugate of ours.
    nu, shear = 0.3, 20e6 / 2.6
    storage = 0.45 * (1 / 2e9 + 0.02 / 98100)
    m = storage * shear / (1 - 2 * nu)
    c = conductivity / 9810 / (storage + (1 - 2 * nu) / (2 * (1 - nu) * shear))
    fast, scaled = np.sqrt(K**2 + 1j * OMEGA / c), (1 - nu) / (1 - 2 * nu) * OMEGA / (c * K**2)
    share = 1j * m * scaled / (-(fast - K) / K + 1j * (1 + m) * scaled)
    expected = (1 - share) * np.exp(K * Z) + share * np.exp(fast * Z)
    found = field([INFINITE_SAND | {"hydraulic_conductivity": conductivity}]).pressure(0, Z)
    np.testing.assert_allclose(found, expected.conj(), rtol=1e-9)


def test_the_field_is_in_equilibrium_and_conserves_water():
    exact, step = field([SILT | {"thickness": 2}, SAND]), 1e-5
    here, above, below = (exact.at(0, Z + shift) for shift in (0, step, -step))
    xx, _, _, xz = here.stress
    _, zz_slope, _, xz_slope = (above.stress - below.stress) / (2 * step)
    np.testing.assert_allclose(1j * K * (xx - here.pressure) + xz_slope, 0, atol=1e-7)
    np.testing.assert_allclose(1j * K * xz + zz_slope, (above.pressure - below.pressure) / (2 * step), atol=1e-7)
    swelling = 1j * K * here.displacement[0] + (above.displacement[1] - below.displacement[1]) / (2 * step)
    outflow = 1j * K * here.seepage[0] + (above.seepage[1] - below.seepage[1]) / (2 * step)
    storage = exact.bed.coefficient("fluid_storage", exact.bed.layer_at(Z), Z)
    np.testing.assert_allclose(1j * OMEGA * (storage * here.pressure + swelling), outflow, atol=1e-14)


@pytest.mark.parametrize("model", ["biot", "diffusion", "potential"])
def test_two_equal_layers_are_one(model):
    split = field([SAND | {"thickness": 0.7}, SAND | {"thickness": 24.3}], model=model)
    np.testing.assert_allclose(split.at(3, Z).rows, field([SAND], model=model).at(3, Z).rows, rtol=1e-9, atol=1e-22)


@pytest.mark.parametrize("omega", [1e-6, 1e-10, 1e-16])
def test_modes_that_merge_give_drained_flow(omega):
    found = field([SAND | {"hydraulic_conductivity": 0.1}], omega=omega).pressure(0, Z)
    np.testing.assert_allclose(found, np.cosh(K * (Z + 25)) / np.cosh(K * 25), atol=3 * omega + 1e-12)


@pytest.mark.parametrize("k", [1e-4, 1e-6, 1e-8])
def test_a_very_long_wave_is_one_dimensional_consolidation(k):
    exact = field([SAND | {"thickness": 10}], k=k, omega=7 * k)
    soil = exact.bed.soils[0]
    carried, rate = 1 / (soil.constrained_modulus * soil.storage), decay_rate(soil, 0, 7 * k)
    expected = carried + (1 - carried) * np.cosh(rate * (Z + 10)) / np.cosh(rate * 10)
    np.testing.assert_allclose(exact.pressure(0, Z), expected, atol=1e-6)


def test_undisturbed_forces_match_the_bessel_integral():
    exact, radius, cover = field([INFINITE_SAND], model="diffusion"), 0.4, 0.1
    rate = decay_rate(exact.bed.soils[0], K, OMEGA)
    a = np.sqrt(rate**2 - K**2)
    mean = 2 * np.pi * radius * iv(1, a * radius) / a * np.exp(-rate * (cover + radius))
    np.testing.assert_allclose(undisturbed_forces(exact, radius, cover), [-rate * mean, -1j * K * mean], rtol=1e-11)
