import io
import sys
import time

import numpy as np
import pytest
import raschii
from cases import INFINITE_SAND, SAND, SILT, assert_agree, pipe_case, seabed_case
from reading import FRAME_ROUNDING, read_pvd, read_table, read_vtu
from scipy.integrate import quad
from scipy.special import ellipj, ellipk

import mudline
from mudline import console
from mudline.analytic import jonswap
from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.analytic.waves.cnoidal import cnoidal_wave
from mudline.analytic.waves.irregular import SpectralSea, jonswap_spectrum
from mudline.analytic.waves.sea import PeriodicSea
from mudline.analytic.waves.solitary import SolitarySea, solitary_shape
from mudline.analytic.waves.steep import stokes_wave, stream_wave
from mudline.model import progress
from mudline.model.bed.layers import Bed
from mudline.studies.sea.sampling import sample

SOLITARY = {"theory": "solitary", "height": 2}
JONSWAP = {"theory": "spectrum", "significant_height": 2.5, "peak_period": 9}


def record_wave(folder, values, step, quantity):
    path = folder / "record.csv"
    np.savetxt(path, np.column_stack([step * np.arange(len(values)), values]), delimiter=",")
    return {"theory": "record", "file": path, "quantity": quantity, "unit": "m" if quantity == "elevation" else "Pa"}


@pytest.mark.parametrize("theory", ["stokes", "stream"])
def test_small_steep_waves_tend_to_the_linear_result(theory):
    def departure(height):
        steep, linear = (
            mudline.run(pipe_case(wave={"theory": name, "height": height, "period": 8}, model="diffusion")).results
            for name in (theory, "linear")
        )
        return steep["uplift_max"] / linear["uplift_max"] - 1

    larger, smaller = departure(0.04), departure(0.01)
    assert abs(smaller) < 1e-3 and larger / smaller == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize("depth", [15, 200])
def test_stokes_and_stream_agree_where_both_hold(depth):
    stokes, stream = stokes_wave(2, depth, period=7), stream_wave(2, depth, period=7)
    assert stokes.length == pytest.approx(stream.length, rel=1e-5)
    np.testing.assert_allclose(stokes.bed_pressures(1), stream.bed_pressures(1), atol=2e-4 * stream.bed_pressures(1)[0])
    assert stream_wave(2, depth, length=stream.length).period == pytest.approx(7, rel=1e-6)


@pytest.mark.parametrize(("height", "depth", "length"), [(5, 10, 80), (2, 4, 70), (8, 60, 90)])
def test_our_stream_function_is_raschiis(height, depth, length):
    ours, theirs = stream_wave(height, depth, length=length), raschii.FentonWave(height, depth, length, N=22, g=9.81)
    phase = np.linspace(0, np.pi, 9)
    on_bed = theirs.velocity(phase * length / (2 * np.pi), 0 * phase, all_points_wet=True)[:, 0]
    series = np.cos(np.outer(phase, np.arange(1, len(ours.velocities) + 1))) @ ours.velocities
    assert ours.period == pytest.approx(theirs.period, rel=2e-5)
    np.testing.assert_allclose(series, on_bed, atol=1e-4 * on_bed.max())


def test_the_cnoidal_series_is_jacobis_function():
    height, depth, m = 1.0, 4.0, 0.95
    length = 4 * ellipk(m) * depth * np.sqrt(m * depth / (3 * height))
    wave = cnoidal_wave(height, depth, length=length)
    sea = PeriodicSea.from_series(wave.length, wave.period, wave.elevations)
    shape = height * ellipj(2 * ellipk(m) * sea.times / wave.period, m)[1] ** 2
    np.testing.assert_allclose(sea.history(np.ones(len(sea.pressure))), shape - shape[:-1].mean(), atol=1e-8)
    assert cnoidal_wave(height, depth, period=wave.period).length == pytest.approx(length)


def test_long_cnoidal_waves_tend_to_the_solitary_wave():
    beta, speed = solitary_shape(2, 5)
    misses = []
    for period in (40, 160):
        wave = cnoidal_wave(2, 5, period=period)
        sea = PeriodicSea.from_series(wave.length, wave.period, wave.elevations)
        times = np.linspace(-4, 4, 41)
        misses.append(np.abs(sea.at(np.ones(len(sea.pressure)), times) - 2 / np.cosh(beta * speed * times) ** 2).max())
    assert misses[1] < 0.05 and misses[0] / misses[1] == pytest.approx(4, rel=0.1)


def test_the_solitary_harmonics_sum_to_its_shape_and_to_nothing_long_after():
    sea = SolitarySea.of(2, 5, 1.0)
    shape = 2 / np.cosh(np.clip(sea.times / sea.passage, -99, 99)) ** 2
    np.testing.assert_allclose(sea.history(np.ones(len(sea.pressure))), shape, atol=2 * sea.doubt)


@pytest.mark.parametrize("depth", [0.02, 0.5, 3])
def test_a_solitary_wave_diffuses_as_duhamels_integral_says(depth):
    """In tight soil the flow is vertical, and at 3 m the peak comes some thousand passages after the crest."""
    case = seabed_case([SILT | {"thickness": np.inf}], SOLITARY, [depth], water={"depth": 5}, model="diffusion")
    soil, (beta, speed) = Bed.from_case(case).soils[0], solitary_shape(2, 5)
    c = soil.mobility / soil.storage

    def pressure(t):
        def integrand(s):
            kernel = depth / np.sqrt(4 * np.pi * c * (t - s) ** 3) * np.exp(-(depth**2) / (4 * c * (t - s)))
            return kernel * 19620 / np.cosh(beta * speed * s) ** 2

        return quad(integrand, -15, min(t, 15), limit=200)[0]

    expected = max(pressure(t) for t in np.linspace(0.5, 1.5, 41) * (depth**2 / (6 * c) + 0.25))
    result = mudline.run(case)
    assert result.analytic["pore_pressure_max"][0] == pytest.approx(expected, rel=2e-3)
    assert (
        abs(result.results["pore_pressure_max"][0] - expected)
        <= result.error_estimate["pore_pressure_max"][0] + 2e-3 * expected
    )


@pytest.mark.parametrize(
    "wave", [SOLITARY, JONSWAP, {"theory": "cnoidal", "height": 3, "period": 14}], ids=lambda w: w["theory"]
)
@pytest.mark.parametrize("model", ["diffusion", "potential"])
def test_any_wave_matches_multipoles_within_the_estimate(wave, model):
    result = mudline.run(pipe_case([INFINITE_SAND], wave, model=model))
    assert not any("not met" in warning for warning in result.warnings)
    for key in set(result.results) & set(result.analytic):
        assert abs(result.results[key] - result.analytic[key]) <= result.error_estimate[key], key


def test_the_estimate_holds_deep_in_clay_where_only_the_longest_waves_reach():
    layers = [SAND | {"thickness": 3}, INFINITE_SAND | {"hydraulic_conductivity": 2e-7, "saturation": 0.93}]
    result = mudline.run(seabed_case(layers, SOLITARY, [5, 10, 20, 50], model="diffusion"))
    for key in ("pore_pressure_max", "pore_pressure_min"):
        assert np.all(np.abs(result.results[key] - result.analytic[key]) <= 3 * result.error_estimate[key])


def test_the_estimate_covers_the_choice_of_frequencies():
    sea, bed = SpectralSea.of(jonswap_spectrum(2.5, 9, 3.3), 10800, 10, 9810), Bed.from_case(seabed_case())

    def respond(k, frequency):
        return UndisturbedField(bed, k, frequency).pressure(0, [-0.05, -0.2, -0.5, -1, -4, -10])

    exact = np.array([respond(*harmonic) for harmonic in zip(sea.wavenumber, sea.frequency, strict=True)]).T
    for allowed in (100, 1, 0.01):
        sampling, values = sample(sea, respond, lambda _, allowed=allowed: np.full(len(exact), allowed))
        found, estimates = sea.statistics(sampling.spread(values)), sea.bounds(sampling.error(values))
        for name, value in sea.statistics(exact).items():
            assert np.all(np.abs(found[name] - value) <= estimates[name]) and np.all(estimates[name] <= allowed)
        assert len(sampling.chosen) < 25


def test_jonswap_has_its_height_and_without_enhancement_is_piersons_spectrum():
    f = np.linspace(0.01, 5, 50000)
    assert 4 * np.sqrt(np.trapezoid(jonswap(f, 3, 10), f)) == pytest.approx(3, rel=1e-6)
    np.testing.assert_allclose(
        jonswap(f, 3, 10, 1), 5 / 16 * 9 * 0.1**4 / f**5 * np.exp(-1.25 * (0.1 / f) ** 4), rtol=1e-6, atol=1e-20
    )


def test_a_narrow_spectrum_is_a_linear_wave(tmp_path):
    (tmp_path / "narrow.csv").write_text("frequency,density\n0.1249,0\n0.125,1250\n0.1251,0\n")
    waves = {"theory": "spectrum", "file": tmp_path / "narrow.csv"}, {"height": 1, "period": 8}
    spectral, linear = (
        mudline.run(pipe_case(wave=each).with_values({"solver.tolerance": 1e-5})).results for each in waves
    )
    amplitude = linear["uplift_max"]
    assert spectral["uplift_std"] == pytest.approx(amplitude / np.sqrt(2), rel=1e-5)
    assert spectral["uplift_max"] == pytest.approx(spectral["uplift_std"] * np.sqrt(2 * np.log(10800 / 8)), rel=1e-5)


def test_a_recorded_sinusoid_on_a_tide_is_a_linear_wave(tmp_path):
    t = 0.5 * np.arange(320)
    wave = record_wave(tmp_path, 2 * np.cos(2 * np.pi * (t - t.mean()) / 8) + 10 + 0.002 * t, 0.5, "elevation")
    recorded, linear = mudline.run(pipe_case(wave=wave)), mudline.run(pipe_case())
    assert_agree(linear, recorded)
    assert recorded.results["uplift_std"] == pytest.approx(linear.results["uplift_max"] / np.sqrt(2))


def test_a_record_runs_forward_in_time(tmp_path):
    """The soil lags, so it tells a sharp rise from a sharp fall."""
    t, bed = 0.25 * np.arange(3200), Bed.from_case(seabed_case())
    omegas, amplitudes = np.array([2, 4]) * np.pi / 8, np.array([5000, 2500j])
    wave = record_wave(tmp_path, (amplitudes @ np.exp(-1j * np.outer(omegas, t))).real, 0.25, "bed_pressure")
    ratios = [
        UndisturbedField(bed, float(mudline.analytic.wavenumber(2 * np.pi / w, 10)), w).pressure(0, -0.4)
        for w in omegas
    ]
    expected = ((amplitudes * ratios) @ np.exp(-1j * np.outer(omegas, np.linspace(0, 8, 999)))).real
    result = mudline.run(seabed_case(wave=wave, depths=[0.4])).results
    assert [*result["pore_pressure_max"], *result["pore_pressure_min"]] == pytest.approx(
        [expected.max(), expected.min()], rel=0.01
    )


def test_an_infinite_bed_under_a_solitary_wave_has_a_datum():
    result = mudline.run(seabed_case([INFINITE_SAND], SOLITARY, [0, 100]))
    assert result.to_dict()["method"]["displacement_datum"] == 100
    top, datum = result.results["vertical_displacement_max"]
    assert datum < 1e-12 and top == pytest.approx(result.analytic["vertical_displacement_max"][0], rel=1e-3)


@pytest.mark.parametrize(
    ("theory", "height", "period", "better"),
    [
        ("linear", 3, 14, '"stream"'),
        ("stokes", 3, 14, '"stream"'),
        ("cnoidal", 1, 9, '"stokes"'),
        ("stream", 3, 14, None),
    ],
)
def test_a_theory_that_fits_badly_names_a_better_one(theory, height, period, better):
    warnings = mudline.run(seabed_case(wave={"theory": theory, "height": height, "period": period})).warnings
    assert better in warnings[0] if better else not warnings


@pytest.mark.parametrize(
    ("theory", "period", "better"),
    [("stokes", 40, '"stream"'), ("cnoidal", 4, '"stokes"'), ("stream", 300, '"cnoidal"')],
)
def test_a_theory_that_fails_says_which_to_use(command, tmp_path, theory, period, better):
    wave = f'theory = "{theory}", height = 3, period = {period}'
    text = f'analysis = "seabed"\nwater.depth = 10\nwave = {{{wave}}}\n'
    text += 'solver.model = "potential"\n[[layer]]\nthickness = 5'
    (tmp_path / "case.toml").write_text(text)
    code, out, error = command("run", "case.toml", "--json")
    assert (code, out) == (3, "") and better in error


@pytest.mark.parametrize(
    "wave", [SOLITARY | {"height": 8}, JONSWAP | {"significant_height": 9}], ids=lambda w: w["theory"]
)
def test_other_waves_break_too(wave):
    with pytest.raises(mudline.InputError, match="break"):
        mudline.run(seabed_case(wave=wave))
    assert (
        "highest unbroken" in mudline.run(seabed_case(wave=wave | {"breaking": "limit"}, model="diffusion")).warnings[0]
    )


@pytest.mark.slow
def test_the_animation_shows_the_solitary_wave_passing(tmp_path):
    result = mudline.run(pipe_case([SAND], SOLITARY, model="diffusion"))
    result.write(tmp_path)
    (beta, speed), history = solitary_shape(2, 10), read_table(tmp_path / "tables" / "uplift_history.csv")
    for instant, path in read_pvd(tmp_path / "paraview" / "fields.pvd")[14:30:5]:
        points, fields = read_vtu(path)
        x, z, _ = points.T
        on_bed = 19620 / np.cosh(beta * (x[z == 0] - speed * instant)) ** 2
        np.testing.assert_allclose(fields["pore_pressure"][z == 0], on_bed, rtol=FRAME_ROUNDING, atol=0.1)
        crown = fields["pore_pressure"][np.hypot(x, z + 0.6).argmin()]
        assert crown == pytest.approx(np.interp(instant, history["time"], history["crown_pressure"]), abs=10)


@pytest.mark.slow
def test_a_spectrum_writes_deviations_that_match_its_results(tmp_path):
    result = mudline.run(pipe_case([SAND], JONSWAP, model="diffusion"))
    result.write(tmp_path)
    points, fields = read_vtu(tmp_path / "paraview" / "fields.vtu")
    crown = fields["pore_pressure_std"][np.hypot(points[:, 0], points[:, 1] + 0.6).argmin()]
    assert crown == pytest.approx(result.results["crown_pressure_std"], rel=1e-3)
    spectra, gains = (
        read_table(tmp_path / "tables" / f"{name}.csv") for name in ("response_spectrum", "transfer_function")
    )
    assert np.trapezoid(spectra["uplift"], spectra["frequency"]) == pytest.approx(
        result.results["uplift_std"] ** 2, rel=2e-3
    )
    np.testing.assert_allclose(gains["uplift"] ** 2 * spectra["elevation"], spectra["uplift"], rtol=1e-6)


@pytest.mark.parametrize(("terminal", "wait", "shown"), [(True, 0, True), (True, 3600, False), (False, 0, False)])
def test_progress_shows_only_on_a_terminal_and_only_for_long_work(monkeypatch, terminal, wait, shown):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(console, "_QUIET_SECONDS", wait)
    with console.progress_bar():
        progress.report("Solving", 1, 2)
        time.sleep(0.3)
    assert ("Solving" in stream.getvalue()) == shown
