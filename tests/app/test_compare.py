"""A comparison with gauges, a fit to them, and the plot of a parameter study."""

import json

import numpy as np
import pandas as pd
import pytest
from cases import ROOT, pipe_case

import mudline
from mudline import InputError
from mudline.sweeps import workers
from mudline.sweeps.plot import PlotChoice, sweep_figure

FLUME, GAUGES = ROOT / "examples" / "flume.toml", ROOT / "examples" / "flume_gauges.csv"
TRUE = {"layer.1.saturation": 0.985, "layer.1.hydraulic_conductivity": 3e-4}


def saved(folder, header, *columns):
    np.savetxt(folder / "gauges.csv", np.column_stack(columns), "%.5f", ",", header=header, comments="")
    return folder / "gauges.csv"


@pytest.mark.slow
def test_the_fit_finds_the_soil_and_its_case_runs(command, tmp_path):
    code, out, _ = command("compare", FLUME, GAUGES, *(f"--fit={key}" for key in TRUE), "--json", "--out", "out")
    found = json.loads(out)
    assert code == 0 and found["relative_misfit"] < 0.015 and not found["warnings"]
    for key, value in TRUE.items():
        assert found["fitted"][key]["low"] < value < found["fitted"][key]["high"]
    assert mudline.compare(mudline.load_case(tmp_path / "out" / "fitted.toml"), GAUGES).misfit == pytest.approx(
        found["misfit"]
    )
    assert (tmp_path / "out" / "report.html").read_text(encoding="utf-8").count("data:image/png") == 3


@pytest.mark.slow
def test_amplitudes_alone_cannot_tell_gas_from_conductivity(tmp_path):
    columns = np.loadtxt(GAUGES, delimiter=",", skiprows=2, usecols=(1, 2, 3)).T
    found = mudline.compare(mudline.load_case(FLUME), saved(tmp_path, "x,z,amplitude", *columns), fit=TRUE)
    assert "cannot tell" in found.warnings[0]
    assert all(found.fitted[key]["low"] < value < found.fitted[key]["high"] for key, value in TRUE.items())


def test_a_pipe_agrees_with_its_own_field_in_any_units(tmp_path):
    case = pipe_case()
    angles, radius = np.radians(np.arange(0, 360, 30)), case.pipe.diameter / 2
    x, z = radius * np.cos(angles), radius * (np.sin(angles) - 1) - case.pipe.cover
    result = mudline.run(case)
    amplitude, phase = (result.sample(x, z)[f"pore_pressure_{part}"] for part in ("amplitude", "phase"))
    in_cm = saved(
        tmp_path,
        "x [cm],depth [cm],p [kPa],lag [rad]",
        np.round(100 * x, 1),
        np.round(-100 * z, 1),
        amplitude / 1e3,
        np.radians(phase),
    )
    found = mudline.compare(case, in_cm)
    assert found.relative_misfit < 1e-3 and found.phase_misfit < 0.1 and "gauges_on_wall" in found.figures
    shifted = saved(tmp_path, "x,z,p/p0", x, z, amplitude / result.results["bed_pressure_max"] + 0.02)
    assert mudline.compare(case, shifted).relative_misfit == pytest.approx(0.02, rel=0.01)


@pytest.mark.parametrize(
    ("header", "row", "said"),
    [
        ("x,z,amplitude", [0, -0.6, 100], "line 3.*not in the soil"),
        ("x,z,amplitude", [0, -0.2, -9999], "line 3.*no data"),
        ("x,z,pressure range", [0, -0.2, 100], "half the range"),
    ],
)
def test_a_bad_gauge_is_refused(tmp_path, header, row, said):
    with pytest.raises(InputError, match=said):
        mudline.compare(mudline.load_case(FLUME), saved(tmp_path, header, *np.transpose([[0, -0.1, 300], row])))


def test_phases_of_the_other_sign_get_a_warning(tmp_path):
    x, z, amplitude, phase = np.loadtxt(GAUGES, delimiter=",", skiprows=2, usecols=(1, 2, 3, 4)).T
    found = mudline.compare(
        mudline.load_case(FLUME).with_values(TRUE), saved(tmp_path, "x,z,amplitude,phase", x, z, amplitude, -phase)
    )
    assert "other sign" in found.warnings[0]


def test_gas_feels_the_atmosphere_unless_gauge_pressure_is_asked_for():
    case = mudline.load_case(FLUME)
    chosen = mudline.run(case.with_values({"solver.gas_pressure": "gauge", "water.depth": 0.5}))
    assert case.solver.gas_pressure == "absolute"
    assert not chosen.warnings and "21.7 times too soft" in " ".join(chosen.to_dict()["assumptions"])


def test_a_piers_series_takes_its_amplitude_on_either_surface():
    case = mudline.load_case(ROOT / "examples" / "pier_internal_wave.toml").with_values(
        {"wave.measured_on": "free_surface", "wave.height": 0.002}
    )
    result = mudline.run(case)
    loads = mudline.analytic.pier_loads(case, 2 * np.pi / result.to_dict()["method"]["wave_length"], "free_surface")
    assert 0.001 * abs(loads["horizontal_force"]) == pytest.approx(result.results["horizontal_force_max"], rel=1e-3)


@pytest.mark.slow
def test_a_sweep_is_redrawn_on_the_papers_axes_without_solving(tmp_path, monkeypatch):
    case = mudline.load_case(ROOT / "examples" / "pipe_multipoles.toml")
    vary = {"wave.period": [7, 9, 11], "pipe.cover": [0.5, 1], "layer.1.hydraulic_conductivity": [1e-3, 1e-2]}
    rows = mudline.sweep(case, vary, out=tmp_path, workers=1)
    first, before = rows[0], (tmp_path / "sweep.png").read_bytes()
    assert first["kd"] == pytest.approx(mudline.analytic.wavenumber(7, case.water.depth) * case.water.depth)
    assert first["uplift_max_over_p0_D"] * first["bed_pressure_max"] * case.pipe.diameter == pytest.approx(
        first["uplift_max"]
    )

    monkeypatch.setattr(workers, "study", None)
    choice = PlotChoice(("uplift_max_over_p0_D",), "kd", "pipe.cover")
    assert (
        mudline.sweep(case, vary, out=tmp_path, workers=1, plot=choice.results, along="kd", curves="pipe.cover") == rows
    )
    assert (tmp_path / "sweep.png").read_bytes() != before
    chart = sweep_figure(case, rows, list(vary), {"uplift_max": "N/m"}, choice)
    assert [[curve.style for curve in panel.curves] for panel in chart.panels] == [["line", "on line"] * 2] * 2
    with pytest.raises(InputError, match="Did you mean kd"):
        mudline.sweep(case, vary, out=tmp_path, workers=1, along="kdd")


def test_a_data_frame_is_compared_as_its_file_is():
    frame, case = pd.read_csv(GAUGES, comment="#"), mudline.load_case(FLUME)
    assert mudline.compare(case, frame).misfit == pytest.approx(mudline.compare(case, GAUGES).misfit)


@pytest.mark.parametrize("heading", ["z/h", "z [-]", "depth/L"])
def test_a_place_that_is_a_ratio_is_refused(tmp_path, heading):
    with pytest.raises(InputError, match="ratio"):
        mudline.compare(
            mudline.load_case(FLUME), saved(tmp_path, f"x,{heading},p/p0", [0, 0], [-0.1, -0.2], [0.9, 0.8])
        )


def test_gauges_on_many_verticals_get_a_map_that_leaves_out_the_pipe():
    case = pipe_case()
    x, z = (each.ravel() for each in np.meshgrid(np.linspace(-2, 2, 41), np.linspace(-2, -0.05, 20)))
    in_soil = np.hypot(x, z + 0.85) > 0.26
    frame = pd.DataFrame({"x": x[in_soil], "z": z[in_soil]})
    frame["amplitude"] = mudline.run(case).sample(frame.x, frame.z)["pore_pressure_amplitude"] * (1 + frame.x / 10)
    (picture,) = mudline.compare(case, frame)._undrawn["differences"].pictures
    assert np.all(picture.values * picture.points[0] <= 1e-9)
    across, up = picture.points[:, picture.triangles].mean(axis=-1)
    assert np.hypot(across, up + 0.85).min() > 0.249
