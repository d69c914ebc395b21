"""The pressure along the bed from probes, and the soil's inertia."""

import numpy as np
import pytest
from cases import OMEGA, SAND, K, pipe_case, seabed_case

import mudline

X, TIMES = np.linspace(-240, 240, 121), np.arange(320) / 2
GAUGES = {"output.points": [[0, -0.5], [11, -3]]}
OF_ONE_WAVE = {"bed_pressure": 1e4, "period": 8}
CLAY = {"thickness": 20, "hydraulic_conductivity": 1e-9, "poisson_ratio": 0.35, "porosity": 0.6}


def pressure(x, reflected=0):
    phases = OMEGA * (TIMES[:, None] - TIMES.mean())  # about the middle, so that there is no trend to take out
    return 1e4 * (np.cos(K * x - phases) + reflected * np.cos(K * x + phases))


def probes(folder, x=X, values=None, **keys):
    head = "\n".join(f"Probe {number} ({place} 0 -10)" for number, place in enumerate(x))
    np.savetxt(folder / "p", np.column_stack([TIMES, pressure(x) if values is None else values]), header=head)
    return {"theory": "field", "file": folder / "p", "unit": "Pa", "longest_period": 100} | keys


def as_section(wave):
    return seabed_case(wave=wave, model="diffusion").with_values(
        {"analysis": "section", "body": [{"diameter": 0.5, "centre": [3, -0.85]}]}
    )


@pytest.mark.parametrize(
    ("case", "stems"),
    [
        (lambda wave: seabed_case(wave=wave, depths=[1, 8]), ["pore_pressure", "shear_stress"]),
        (lambda wave: pipe_case(wave=wave), ["uplift", "horizontal_force"]),
        (as_section, ["body_uplift", "body_horizontal_force"]),
    ],
)
def test_a_field_of_one_linear_wave_gives_that_waves_result(tmp_path, case, stems):
    field, wave = (mudline.run(case(each).with_values(GAUGES)).results for each in (probes(tmp_path), OF_ONE_WAVE))
    for stem in [*stems, "point_pressure"]:
        allowed = 1e-3 * wave["bed_pressure_max"] * ("pressure" in stem)  # a pressure's tolerance is of that on the bed
        assert np.sqrt(2) * field[f"{stem}_std"] == pytest.approx(wave[f"{stem}_max"], rel=5e-3, abs=allowed)


def test_a_whole_reflection_is_a_standing_wave(tmp_path):
    uneven = X + np.random.default_rng(0).uniform(-1, 1, len(X))
    waves = (
        probes(tmp_path, uneven + 500, pressure(uneven, reflected=1) / 2, origin=500, longest_period=600),
        OF_ONE_WAVE | {"standing": True},
    )
    field, standing = (mudline.run(seabed_case(wave=each).with_values(GAUGES)).results for each in waves)
    assert field["point_pressure_max"] == pytest.approx(standing["point_pressure_max"], rel=5e-3)


def test_a_table_and_a_kinematic_pressure_give_what_the_probes_do(tmp_path):
    def result(wave):
        return mudline.run(seabed_case(wave=wave, depths=[1], model="diffusion")).results["pore_pressure_max"]

    rows = np.column_stack([np.repeat(TIMES, len(X)), np.tile(X, len(TIMES)), pressure(X).ravel() / 1000])
    heading = "time [s],x [m],pressure [kPa]"
    np.savetxt(tmp_path / "p.csv", np.random.default_rng(0).permutation(rows), "%.6f", ",", header=heading, comments="")
    plain = result(probes(tmp_path))
    assert result({"theory": "field", "file": tmp_path / "p.csv", "longest_period": 100}) == pytest.approx(
        plain, rel=1e-4
    )
    assert result(probes(tmp_path, values=pressure(X) / 1000, unit="m^2/s^2")) == pytest.approx(plain, rel=1e-4)


@pytest.mark.parametrize("few", [X[::4], X[38:-38]], ids=["far apart", "a short row"])
def test_the_estimate_covers_too_few_probes(tmp_path, few):
    poor, good = (mudline.run(seabed_case(wave=probes(tmp_path, x), depths=[8])) for x in (few, X))
    error = abs(poor.results["shear_stress_std"] - good.results["shear_stress_std"])
    assert good.error_estimate["shear_stress_std"] < error < poor.error_estimate["shear_stress_std"]


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"output.points": [[230, -1]]}, "must be 25 m inside"),
        ({"wave.origin": 300}, "Check wave.origin"),
        ({"pipe.cover": -0.1}, "meets the water"),
        ({"analysis": "burial"}, "serves seabed, pipe and section"),
        ({"wave.unit": None}, "Set wave.unit"),
        ({"solver.inertia": True}, 'needs analysis = "seabed"'),
    ],
)
def test_a_case_that_a_field_cannot_serve_is_refused(tmp_path, changes, said):
    with pytest.raises(mudline.InputError, match=said):
        mudline.run(pipe_case(wave=probes(tmp_path)).with_values(changes))


def test_faults_in_the_probes_are_named(tmp_path):
    lost = np.where(np.arange(len(X)) == 3, -1e300, pressure(X))
    with pytest.raises(mudline.InputError, match="line 122: probe 3 has no value"):
        mudline.run(seabed_case(wave=probes(tmp_path, values=lost)))
    wave = probes(tmp_path)
    wave["file"].write_text(wave["file"].read_text()[:-200])
    with pytest.raises(mudline.InputError, match="cut short"):
        mudline.run(seabed_case(wave=wave))


def test_the_shear_in_clay_always_counts_inertia_and_the_report_gives_the_change():
    soft = CLAY | {"shear_modulus": 3e5, "undrained_strength": 2e4}
    usual, counted = (mudline.run(seabed_case([soft], depths=[20], inertia=each)) for each in (False, True))
    assert usual.results["clay_shear_ratio"] == counted.results["clay_shear_ratio"]
    change = counted.results["shear_stress_max"][0] / usual.results["shear_stress_max"][0] - 1
    assert change > 0.05 and "inertia" in " ".join(usual.warnings) and "inertia" not in " ".join(counted.warnings)
    assert counted.results["shear_stress_max"] == pytest.approx(counted.analytic["shear_stress_max"], rel=1e-4)


@pytest.mark.parametrize(("shear_modulus", "status"), [(3e6, "passed"), (5e4, "inconclusive")])
def test_clay_whose_shear_waves_are_outrun_is_inconclusive(shear_modulus, status):
    clay = CLAY | {"shear_modulus": shear_modulus, "undrained_strength": 1e5, "submerged_unit_weight": 5000}
    case = pipe_case([clay], {"height": 1, "period": 8}, {"specific_gravity": 2}).with_values({"analysis": "burial"})
    assert {each["name"]: each["status"] for each in mudline.run(case).checks}["clay-shear"] == status


def test_inertia_hardly_changes_sand():
    usual, counted = (mudline.run(seabed_case([SAND], inertia=each)).results for each in (False, True))
    assert (
        0 < np.abs(counted["pore_pressure_max"] - usual["pore_pressure_max"]).max() < 5e-3 * usual["bed_pressure_max"]
    )
