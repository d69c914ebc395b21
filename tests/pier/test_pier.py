import numpy as np
import pytest
from cases import SAND, assert_agree
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import read_pvd, read_table, read_vtu
from scipy.special import h1vp, hankel1, jv, jvp

import mudline
from mudline.analytic import two_layer_frequencies
from mudline.analytic.pier.diffraction import LOADS
from mudline.model import Case

RHO_G = 1025 * 9.81
FIRM = SAND | {"thickness": 20, "hydraulic_conductivity": 1e-2, "saturation": 0.999}
POROUS = {"inner_radius": 5, "porous_parameter": 1}
SIZES = [f"{name}_max" for name in LOADS]


def pier_case(ka=0.8, pier=None, layers=({"thickness": 20},), model="potential", upper=None, tolerance=1e-3, **wave):
    return Case(
        analysis="pier",
        water={"depth": 10, "upper_layer": upper},
        wave={"height": 0.2, "length": 20 * np.pi / ka} | wave,
        pier={"outer_radius": 10} | (pier or {}),
        layer=layers,
        solver={"model": model, "tolerance": tolerance},
    )


def load(result, name, part="results"):
    table = getattr(result, part)
    return table[f"{name}_max"] * np.exp(1j * np.radians(table[f"{name}_phase"] or 0))


@pytest.mark.parametrize("ka", [0.01, 0.8, 20])
def test_a_solid_pier_has_maccamy_and_fuchss_force(ka):
    result, k = mudline.run(pier_case(ka)), ka / 10
    expected = 4 * RHO_G * 0.1 * np.tanh(10 * k) / (k**2 * h1vp(1, ka))
    assert load(result, "horizontal_force") == pytest.approx(expected, rel=1e-8)
    assert load(result, "horizontal_force", "analytic") == pytest.approx(expected, rel=1e-12)
    assert result.results["horizontal_force_dimensionless"] == pytest.approx(
        abs(expected) / (RHO_G * 0.1 * np.pi * 100)
    )


def test_a_long_wave_lifts_the_whole_base_and_presses_on_the_whole_floor():
    result, pressure = mudline.run(pier_case(0.002, POROUS)), RHO_G * 0.1
    assert load(result, "seepage_uplift") == pytest.approx(pressure * np.pi * 100, rel=2e-3)
    assert load(result, "chamber_floor_force") == pytest.approx(-pressure * np.pi * 75, rel=2e-3)
    assert load(result, "net_vertical_force") == pytest.approx(pressure * np.pi * 25, rel=5e-3)


def test_the_moments_turn_the_right_way():
    """When a long wave pushes hardest, its pressure is higher up-wave, under the base too."""
    result = mudline.run(pier_case(0.05, {"inner_radius": 5, "porous_parameter": 1e4}))
    wave, seepage, floor = (load(result, f"{part}_moment") for part in ("horizontal", "seepage", "chamber_floor"))
    assert np.angle(seepage / wave) == pytest.approx(0, abs=0.01) == np.angle(-floor / wave)
    assert load(result, "net_moment") == pytest.approx(wave + seepage + floor)


def test_a_wall_that_is_wide_open_leaves_only_the_core():
    opened = mudline.run(pier_case(pier={"inner_radius": 5, "porous_parameter": 1e6}))
    core = mudline.run(pier_case(pier={"outer_radius": 5}))
    assert load(opened, "horizontal_force") == pytest.approx(load(core, "horizontal_force"), rel=1e-4)


def test_biot_with_a_rigid_skeleton_is_diffusion():
    rigid = [FIRM | {"youngs_modulus": 1e15}]
    assert_agree(
        *(mudline.run(pier_case(pier=POROUS, layers=rigid, model=model)) for model in ("biot", "diffusion")), SIZES
    )


@pytest.mark.parametrize("model", ["biot", "diffusion"])
def test_two_equal_layers_are_one(model):
    split = [FIRM | {"thickness": 3}, FIRM | {"thickness": 17}]
    assert_agree(*(mudline.run(pier_case(layers=layers, model=model)) for layers in (split, [FIRM])), SIZES)


def test_biot_agrees_with_an_independent_solution():
    # The expected values are from another axisymmetric code, to four digits.
    layer = {
        "thickness": 20,
        "hydraulic_conductivity": 1e-3,
        "shear_modulus": 1e7,
        "poisson_ratio": 0.3,
        "porosity": 0.4,
        "fluid_bulk_modulus": 1e8,
    }
    result = mudline.run(pier_case(layers=[layer], model="biot", height=2).with_values({"water.depth": 15}))
    assert [result.results[key] for key in SIZES[2:4]] == pytest.approx([369.8e3, 2719e3], rel=1e-3)
    assert "seepage_uplift_max" not in result.analytic and result.analytic[
        "diffusion_seepage_uplift_max"
    ] == pytest.approx(249404.1)


@pytest.mark.slow
@settings(max_examples=40)
@given(
    st.floats(-2, 1.3),
    st.sampled_from([None, 0, 0.1, 5, 9.9]),
    st.floats(-2, 1),
    st.sampled_from([0.1, 3, 20, 500, np.inf]),
    st.floats(-9, 0),
    st.sampled_from([None, "surface", "internal"]),
)
def test_finite_elements_match_the_series_within_their_estimate(
    log_ka, core, log_porosity, thickness, log_conductivity, mode
):
    layers = [FIRM | {"thickness": thickness, "hydraulic_conductivity": 10**log_conductivity}]
    pier, upper = (
        {"inner_radius": core, "porous_parameter": 10**log_porosity},
        mode and {"thickness": 4, "density": 1000},
    )
    result = mudline.run(pier_case(10**log_ka, pier, layers, "diffusion", upper, mode=mode or "surface"))
    for name, key in zip(LOADS, SIZES, strict=True):
        exact = load(result, name, "analytic")
        assert abs(load(result, name) - exact) <= 3 * result.error_estimate[key] + 1e-5 * abs(exact), name
        assert result.error_estimate[key] <= 1e-3 * result.results[key]


def test_the_seepage_converges_to_the_series():
    result = mudline.run(pier_case(pier=POROUS, tolerance=1e-6))
    assert [result.results[key] for key in SIZES] == pytest.approx([result.analytic[key] for key in SIZES], rel=3e-6)


def test_the_internal_root_survives_nearly_equal_densities():
    surface, internal = two_layer_frequencies(1e-4, 4, 6, 1 - 2**-40)
    assert surface == pytest.approx(1e-4 * np.sqrt(9.81 * 10), rel=1e-6)
    assert internal == pytest.approx(1e-4 * np.sqrt(9.81 * 2**-40 * 2.4), rel=1e-6)


@pytest.mark.parametrize("mode", ["surface", "internal"])
def test_a_period_gives_the_same_wave_as_its_length(mode):
    case = pier_case(upper={"thickness": 4, "density": 1000}, mode=mode)
    by_length = mudline.run(case)
    period = by_length.to_dict()["method"]["wave_period"]
    assert_agree(mudline.run(case.with_values({"wave.length": None, "wave.period": period})), by_length, SIZES)


@pytest.mark.parametrize(("key", "ka"), [("seepage_uplift_max", 1.02), ("seepage_moment_max", 0.82)])
def test_the_internal_mode_overtakes_the_surface_mode_where_the_paper_says(key, ka):
    def ratio(ka):
        common = {
            "pier": POROUS,
            "layers": [{"thickness": 10}],
            "upper": {"thickness": 4, "density": 922.5},
            "measured_on": "free_surface",
        }
        internal, surface = (
            mudline.run(pier_case(ka, mode=mode, **common)).results[key] for mode in ("internal", "surface")
        )
        return internal / surface

    assert ratio(ka - 0.01) < 1 < ratio(ka + 0.01)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"wave.mode": "internal"}, r"wave.mode.*\[water.upper_layer\]"),
        ({"water.upper_layer": {"thickness": 4, "density": 1030}}, "upper_layer.density = 1030"),
        ({"water.upper_layer": {"thickness": 10, "density": 1000}}, "upper_layer.thickness = 10"),
        ({"pier.inner_radius": 11}, "inner_radius = 11 m makes the core wider"),
        ({"wave.theory": "stokes"}, "linear waves only"),
        ({"wave.height": 9}, "break"),
        ({"pier.outer_radius": 900}, "ka = 72"),
    ],
)
def test_impossible_piers_are_refused(changes, said):
    with pytest.raises(mudline.InputError, match=said):
        mudline.run(pier_case().with_values(changes))


def test_a_large_internal_wave_gets_a_warning():
    case = pier_case(upper={"thickness": 4, "density": 1020}, mode="internal")
    assert not mudline.run(case).warnings
    assert "The interface moves" in mudline.run(case.with_values({"wave.measured_on": "free_surface"})).warnings[0]


def test_the_fields_carry_the_diffracted_wave_and_sum_to_the_loads(tmp_path):
    result = mudline.run(pier_case(1.5, upper={"thickness": 4, "density": 900}))
    result.write(tmp_path)

    def complex_field(name, field):
        points, fields = read_vtu(tmp_path / "paraview" / f"{name}.vtu")
        return *points.T, fields[f"{field}_amplitude"] * np.exp(1j * np.radians(fields[f"{field}_phase"]))

    def pattern(x, y):
        n, kr = np.arange(25)[:, None], 0.15 * np.hypot(x, y)
        terms = (jv(n, kr) - jvp(n, 1.5) / h1vp(n, 1.5) * hankel1(n, kr)) * np.cos(n * np.arctan2(y, x))
        return np.sum(np.where(n, 2, 1) * 1j**n * terms, axis=0)

    x, y, z, elevation = complex_field("water", "elevation")
    assert set(z) == {6, 10}
    np.testing.assert_allclose(elevation[z == 10], 0.1 * pattern(x[z == 10], y[z == 10]), atol=1e-6)
    x, y, z, pressure = complex_field("bed", "pore_pressure")
    r = np.hypot(x, y)
    outside, under = (z == 0) & (r > 9.99999), (z == 0) & (r < 10.00001)
    ratio = pressure[outside] / pattern(x[outside], y[outside])
    np.testing.assert_allclose(ratio, ratio[0], rtol=1e-5)
    rings = np.unique(r[under].round(6))
    means = [pressure[under & (r.round(6) == ring)].mean() for ring in rings]
    assert np.trapezoid(2 * np.pi * rings * means, rings) == pytest.approx(load(result, "seepage_uplift"), rel=0.01)
    assert len(read_pvd(tmp_path / "paraview" / "bed.pvd")) == len(read_pvd(tmp_path / "paraview" / "water.pvd")) == 24
    assert read_table(tmp_path / "tables" / "load_history.csv")["net_moment"][0] == pytest.approx(
        load(result, "net_moment").real
    )
