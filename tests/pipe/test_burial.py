import numpy as np
import pytest
from cases import INFINITE_SAND, OMEGA, SILT, K, assert_agree, pipe_case, seabed_case
from reading import read_pvd, read_vtu

import mudline
from mudline.analytic import submerged_weight
from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.model import Pipe, Water
from mudline.model.bed.layers import Bed

STRENGTH = {"submerged_unit_weight": 8000, "friction_angle": 32, "cyclic_strength": np.inf}
SAND = INFINITE_SAND | STRENGTH
GRAVEL = SAND | {"hydraulic_conductivity": 0.05}


def burial(layers=(SAND,), wave=None, model="biot", **pipe):
    case = pipe_case(layers, wave, {"cover": None, "specific_gravity": 1.5} | pipe, model=model)
    return mudline.run(case.with_values({"analysis": "burial", "burial.criterion": "seepage"}))


@pytest.fixture(scope="module")
def example():
    return burial()


def test_the_papers_example(example):
    # Printed by Qi et al. (2016): 0.54 m, and 0.60 m where its equations give 0.615 m.
    assert example.analytic["liquefaction_depth_at_trough"] == pytest.approx(0.54, abs=0.005)
    assert example.analytic["critical_cover_at_trough"] == pytest.approx(0.614694, abs=1e-5)
    assert example.analytic["critical_cover"] == pytest.approx(0.770751, abs=1e-5)
    # With NGSolve's uplift.
    assert abs(example.results["critical_cover"] - 0.697063) <= example.error_estimate["critical_cover"] < 7e-4
    assert "overburden criterion it liquefies to 1.24 m" in example.warnings[0]


def test_the_verdict_turns_at_the_critical_cover(example):
    critical = example.results["critical_cover"]
    assert example.results["safety_factor"] == pytest.approx(1, abs=1e-3) and "verdict" not in example.results
    above, below = (burial(cover=critical + shift).results for shift in (-0.002, 0.002))
    assert (above["verdict"], below["verdict"]) == ("unsafe", "safe")
    assert above["safety_factor"] < 1 < below["safety_factor"]


def test_each_force_is_its_integral_in_layered_soil():
    layers = [
        SAND | {"thickness": 0.3},
        SAND | {"thickness": 0.7, "submerged_unit_weight": 19000, "cohesion": 500},
        GRAVEL | {"friction_angle": 38},
    ]
    result = burial(layers, cover=1.1)
    field, top = UndisturbedField(Bed.from_case(result.case), K, OMEGA), result.analytic["liquefaction_depth"]
    phase = result.results["bed_pressure_max"] * np.exp(-1j * OMEGA * result.analytic["worst_time"])

    def pressure(y):
        return (phase * field.pressure(0, -y)).real

    y = np.linspace(top, 1.35, 200001)
    weight, cohesion = np.where((y > 0.3) & (y < 1), 19000, 8000), np.where((y > 0.3) & (y < 1), 500, 0)
    angle = np.radians(np.where(y > 1, 38, 32))
    stress = np.cumsum(weight) * (y[1] - y[0]) - pressure(y) + pressure(top)
    width = 0.5 - 2 * np.sqrt(np.maximum(0.25**2 - (1.35 - y) ** 2, 0))
    expected = {
        "soil_weight": np.trapezoid(weight * width, y),
        "seepage_force": 0.5 * (pressure(1.155) - pressure(top)),
        "shear_resistance": 2 * np.trapezoid(cohesion + (1 - np.sin(angle)) * np.tan(angle) * stress, y),
    }
    assert top < 1 and {key: result.analytic[key] for key in expected} == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize("cover", [None, 1.2])
@pytest.mark.parametrize("conductivity", [1e-3, 1e-6])
def test_every_estimate_holds_against_a_much_closer_solution(conductivity, cover):
    pipe, layer = {"cover": cover, "specific_gravity": 1.05}, SAND | {"hydraulic_conductivity": conductivity}
    case = pipe_case([layer], pipe=pipe, model="diffusion").with_values({"analysis": "burial"})
    usual, close = (mudline.run(case.with_values({"solver.tolerance": each})) for each in (1e-3, 1e-6))
    assert not any("not met" in warning for warning in usual.warnings + close.warnings)
    assert_agree(usual, close, [key for key, error in usual.error_estimate.items() if error is not None])


def test_two_equal_layers_are_one(example):
    assert_agree(burial([SAND | {"thickness": 0.4}, SAND]), example, ["critical_cover", "liquefaction_depth"])


def test_a_safe_shallow_cover_does_not_hide_an_unsafe_deeper_one():
    """A light pipe is safe in a cohesive crust of gravel until it meets the lift under a skin of silt."""
    crust = GRAVEL | {"thickness": 0.9, "submerged_unit_weight": 3000}
    layers = [crust, SILT | STRENGTH | {"thickness": 0.1, "hydraulic_conductivity": 1e-7}, GRAVEL]
    result = burial(layers, model="diffusion", cover=0.1)
    assert result.results["verdict"] == "safe" and result.results["critical_cover"] > 0.9
    assert any("deeper than the given one fail" in warning for warning in result.warnings)
    assert any("as it can at an interface" in warning for warning in result.warnings)
    assert burial(layers, model="diffusion", cover=0.75).results["verdict"] == "unsafe"


def test_a_heavy_pipe_must_still_lie_below_the_liquefied_zone():
    result = burial(specific_gravity=6, cover=0.3)
    assert result.results["critical_cover"] == result.results["liquefaction_depth"] > 0.3
    assert result.results["margin"] > 0 and result.results["verdict"] == "unsafe"


def test_a_pipe_lighter_than_water_needs_more_cover(example):
    result = burial(specific_gravity=0.4)
    assert result.results["submerged_weight"] < 0 and any("lighter than water" in each for each in result.warnings)
    assert result.results["critical_cover"] > example.results["critical_cover"] + 0.1
    assert result.results["safety_factor"] == pytest.approx(1, abs=1e-3)


def test_a_pipe_can_be_safe_with_no_cover():
    result = burial([GRAVEL], specific_gravity=2.5)
    assert (
        result.results["critical_cover"]
        == result.analytic["critical_cover"]
        == result.results["liquefaction_depth"]
        == 0
    )
    assert "no cover" in str(result) and not result.warnings


@pytest.mark.parametrize(("thickness", "gravity"), [(0.9, 1.5), (0.6, 0.0)])
def test_a_bed_can_be_too_thin_for_any_cover(tmp_path, thickness, gravity):
    result = burial(
        [SAND | {"thickness": thickness, "hydraulic_conductivity": 1e-4 if gravity else 0.05}],
        specific_gravity=gravity,
        model="diffusion",
    )
    assert result.results["critical_cover"] is None is result.analytic["critical_cover"]
    assert result.results["required_cover"] is None and result.findings[0].startswith("No cover is enough")
    assert tmp_path / "report.html" in result.write(tmp_path)


def test_a_bed_thinner_than_the_pipe_is_refused():
    with pytest.raises(mudline.InputError, match="cannot be buried"):
        burial([SAND | {"thickness": 0.4}])


def test_the_weight_can_come_from_the_section():
    section = {
        "diameter": 0.4,
        "wall_thickness": 0.01,
        "density": 7850,
        "contents_density": 800,
        "coating": {"thickness": 0.05, "density": 2400},
    }
    mass = np.pi / 4 * (7850 * (0.4**2 - 0.38**2) + 800 * 0.38**2 + 2400 * (0.5**2 - 0.4**2))
    gravity = mass / (1000 * np.pi * 0.25**2)
    assert_agree(
        burial(specific_gravity=None, **section),
        burial(specific_gravity=gravity),
        ["critical_cover", "submerged_weight"],
    )
    inner = Pipe(**section, inner={"diameter": 0.2, "wall_thickness": 0.01})
    change = np.pi / 4 * (7850 * (0.2**2 - 0.18**2) + 800 * (0.18**2 - 0.38**2))
    assert submerged_weight(inner, Water()) - submerged_weight(Pipe(**section), Water()) == pytest.approx(9.81 * change)
    with pytest.raises(mudline.InputError, match=r"pipe\.density is missing.*specific_gravity"):
        burial(specific_gravity=None)


def test_a_spectrum_is_replaced_by_a_stated_design_wave():
    result = burial(wave={"theory": "spectrum", "significant_height": 2, "peak_period": 8}, model="diffusion")
    method = result.to_dict()["method"]
    assert 1.85 * 2 < method["design_wave_height"] < 2 * 2 and "design wave" in " ".join(result.findings)
    regular = burial(wave={"height": method["design_wave_height"], "period": 8}, model="diffusion")
    assert_agree(result, regular, ["critical_cover"])


@pytest.mark.parametrize(
    "wave",
    [
        {"theory": "solitary", "height": 6},
        {"theory": "stokes", "height": 4, "period": 8},
        {"theory": "record", "file": "example:made_up_pressure.csv", "quantity": "bed_pressure"},
    ],
    ids=lambda wave: wave["theory"],
)
def test_every_wave_with_a_history_has_a_critical_cover(wave):
    result = burial(wave=wave, model="diffusion", specific_gravity=0.8)
    assert result.results["liquefaction_depth"] < result.results["critical_cover"] < result.analytic["critical_cover"]
    assert abs(result.results["margin"]) < 3 * result.error_estimate["margin"]
    assert (result.analytic["critical_cover_at_trough"] is None) == (wave["theory"] == "solitary")


@pytest.mark.parametrize("conductivity", [1e-4, 1e-6, 1e-8])
@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-8])
def test_liquefaction_by_diffusion_meets_its_closed_form_to_the_tolerance(tolerance, conductivity):
    layer = SAND | {"hydraulic_conductivity": conductivity}
    result = mudline.run(seabed_case([layer], model="diffusion", tolerance=tolerance))
    soil = Bed.from_case(result.case).soils[0]
    rate, p0 = np.sqrt(K**2 - 1j * OMEGA * soil.storage / soil.mobility), result.results["bed_pressure_max"]
    assert (
        abs(result.results["liquefaction_depth"] - np.log(p0 * abs(rate) / 8000) / rate.real)
        < result.error_estimate["liquefaction_depth"]
        < tolerance * result.results["liquefaction_depth"]
    )
    depth = result.results["liquefaction_depth_overburden"]
    assert p0 * abs(1 - np.exp(-rate * depth)) == pytest.approx(8000 * depth, rel=1e-6)


def test_the_liquefied_zone_in_paraview_reaches_the_reported_depths(tmp_path):
    result = mudline.run(seabed_case([SAND]))
    result.write(tmp_path)
    points, still = read_vtu(tmp_path / "paraview" / "fields.vtu")
    frame = read_vtu(read_pvd(tmp_path / "paraview" / "fields.pvd")[12][1])[1]
    for field, key in (("liquefied", "liquefaction_depth"), ("liquefied_overburden", "liquefaction_depth_overburden")):
        np.testing.assert_array_equal(still[field], -points[:, 1] < result.results[key])
        assert 0 < frame[field].sum() < still[field].sum()


def test_a_pipe_in_the_liquefied_zone_gets_a_warning():
    assert "below the pipe's crown" in mudline.run(pipe_case([SAND], pipe={"cover": 0.3})).warnings[0]


def test_a_design_wave_gives_the_spectrums_own_largest_pressure_on_a_deep_bed():
    sea = {"theory": "spectrum", "significant_height": 4, "peak_period": 7}
    case = pipe_case([SAND], sea, {"specific_gravity": 1.5}, water={"depth": 45}, model="potential")
    own, designed = (mudline.run(case.with_values({"analysis": each})) for each in ("seabed", "burial"))
    assert designed.to_dict()["method"]["design_wave_height"] > 2 * 4
    assert designed.results["bed_pressure_max"] == pytest.approx(own.results["bed_pressure_max"], rel=2e-3)


def test_a_storms_design_wave_is_the_highest_of_all_its_rows(tmp_path):
    def design_height(wave):
        return burial(wave=wave, model="potential").to_dict()["method"]["design_wave_height"]

    (tmp_path / "storm.csv").write_text("time [h],Hs [m],Tp [s]\n" + "".join(f"{n},2,10\n" for n in range(48)))
    one_long_sea = {"theory": "spectrum", "significant_height": 2, "peak_period": 10, "duration": "48 h"}
    of_storm = design_height({"theory": "storm", "file": str(tmp_path / "storm.csv")})
    assert of_storm == pytest.approx(design_height(one_long_sea), rel=1e-3)
    assert of_storm > 1.15 * design_height(one_long_sea | {"duration": "3 h"})
