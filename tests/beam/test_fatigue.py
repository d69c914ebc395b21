import math

import numpy as np
import pytest
import scipy
from cases import ROOT

import mudline
from mudline.analytic.beam import climate, vortex_shedding
from mudline.analytic.beam.fatigue import SNCurve
from mudline.analytic.waves.irregular import jonswap
from mudline.analytic.waves.linear import wavenumber

DIAMETER, WALL, STEEL = 0.4, 0.015, 207e9
PIPE = {"diameter": DIAMETER, "wall_thickness": WALL, "youngs_modulus": STEEL, "density": 7850, "contents_density": 800}
BORE = DIAMETER - 2 * WALL
MASS = math.pi / 4 * (7850 * (DIAMETER**2 - BORE**2) + 800 * BORE**2 + 1025 * DIAMETER**2)
STIFFNESS = STEEL * math.pi / 64 * (DIAMETER**4 - BORE**4)
WEIBULL = {"current_scale": 0.25, "current_shape": 2}
SEAS = str(ROOT / "examples" / "made_up_seas.csv")
YEAR = 365.25 * 86400


def span(length=24, fatigue=WEIBULL, **changes):
    case = mudline.Case(
        analysis="span",
        water={"depth": 40},
        pipe=PIPE | {"allowable_stress": 400e6},
        span={"length": length, "ends": "pinned", "deflection_limit": math.inf},
        fatigue=fatigue,
    )
    return case.with_values({key.replace("__", "."): value for key, value in changes.items()})


def saved(folder, name, text):
    (folder / name).write_text(text)
    return str(folder / name)


def pinned_mode(length):
    """Return the first frequency and unit stress of a pinned beam."""
    return math.pi / (2 * length**2) * math.sqrt(STIFFNESS / MASS), STEEL * (DIAMETER * math.pi / length) ** 2 / 2


def cycles_borne(stress_range):
    return np.maximum(10**11.299 / (stress_range / 1e6) ** 3, 10**14.832 / (stress_range / 1e6) ** 5)


def method(result):
    return result.to_dict()["method"]


def status(result, name="fatigue"):
    return next(check for check in result.checks if check["name"] == name)["status"]


@pytest.mark.parametrize("reduced_velocity", [1.05, 1.6])
def test_one_mode_in_line_in_one_current_has_its_closed_form(tmp_path, reduced_velocity):
    frequency, unit_stress = pinned_mode(24)
    currents = saved(tmp_path, "u.csv", f"speed [m/s],probability\n{reduced_velocity * frequency * DIAMETER / 1.1},1\n")
    found = mudline.run(span(fatigue={"currents": currents})).results

    onset = max(0.6 + 4 * math.pi * MASS * 0.015 / (1025 * DIAMETER**2 * 1.15), 1) / 1.1
    stress_range = 2.6 * unit_stress * (reduced_velocity - onset) / 10
    assert found["fatigue_life_inline"] == pytest.approx(cycles_borne(stress_range) / frequency / YEAR, rel=2e-3)
    assert found["fatigue_life_cross_flow"] is None and found["fatigue_life"] == found["fatigue_life_inline"]


def test_one_mode_across_one_current_has_its_closed_form(tmp_path):
    frequency, unit_stress = pinned_mode(40)
    currents = saved(tmp_path, "u.csv", f"speed [m/s],probability\n{7.5 * frequency * DIAMETER / 1.1},1\n")
    found = mudline.run(span(40, {"currents": currents})).results

    amplitude = 1.3 * (1 - 0.15 * 4 * math.pi * MASS * 0.015 / (1025 * DIAMETER**2 * 1.15))
    expected = cycles_borne(2.6 * unit_stress * amplitude) / frequency / YEAR
    assert found["fatigue_life_cross_flow"] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("plateau", [0.7, 0.9, 1.3])
def test_the_amplitude_across_the_flow_passes_through_its_corners(plateau):
    corners = np.array([2, 2.5, 7 - 4.5 * (1.3 - plateau) / 1.15, 16 - 7 * plateau / 1.3, 16])
    found = vortex_shedding.cross_flow_amplitude(corners, np.array(plateau), math.inf, 0)
    assert found == pytest.approx([0, 0.15, plateau, plateau, 0])


@pytest.mark.parametrize("deviation", [3e6, 25e6, 200e6])
def test_rayleighs_damage_is_that_counted_in_a_narrow_time_series(deviation):
    samples, random = 2**21, np.random.default_rng(0)
    hertz = np.fft.rfftfreq(samples, 1 / 40)
    series = np.fft.irfft(np.exp(-(((hertz - 1) / 0.03) ** 2)) * np.exp(2j * np.pi * random.random(len(hertz))))
    series *= deviation / series.std()
    turns = series[1:-1][np.diff(np.sign(np.diff(series))) != 0]
    counted = np.sum(0.5 / cycles_borne(np.abs(np.diff(turns))))
    assert counted == pytest.approx(samples / 40 * SNCurve.named("F1", "cathodic").rayleigh_damage(deviation), rel=0.08)


def test_the_waves_damage_is_that_of_morisons_force_on_the_first_mode(tmp_path):
    """Short waves on a stiff span shed nothing, and their force is all inertia."""
    seas = saved(tmp_path, "seas.csv", "Hs [m],Tp [s],probability\n1,5,1\n")
    found = mudline.run(span(20, {"seas": seas}, water__depth=10, span__drag_coefficient=0)).results

    frequency, unit_stress = pinned_mode(20)
    hertz = np.linspace(0.05, 1, 4000)
    omega, k, natural = 2 * np.pi * hertz, wavenumber(1 / hertz, 10), 2 * np.pi * frequency / 1.1
    force = 2 * 1025 * math.pi * DIAMETER**2 / 4 * omega**2 * np.cosh(k * DIAMETER / 2) / np.sinh(k * 10)
    sway = 4 / math.pi * force / MASS / np.abs(natural**2 - omega**2 + 0.03j * natural * omega)
    spectrum = (1.3 * unit_stress * sway / DIAMETER) ** 2 * jonswap(hertz, 1, 5)
    m0, m2 = (np.trapezoid(spectrum * hertz**power, hertz) for power in (0, 2))
    each_cycle, _ = scipy.integrate.quad(
        lambda a: a * np.exp(-a * a / 2) / cycles_borne(2 * a * m0**0.5), 1e-9, 12, epsabs=0
    )
    assert found["fatigue_life"] == pytest.approx(1 / (YEAR * math.sqrt(m2 / m0) * each_cycle), rel=5e-3)


@pytest.mark.parametrize(("length", "shape", "seas"), [(18, 2, None), (30, 1, SEAS), (45, 3.5, SEAS), (36, 0.8, None)])
def test_the_error_estimate_covers_finer_modes_and_finer_currents(monkeypatch, length, shape, seas):
    fatigue = {"current_scale": 0.2, "current_shape": shape, "seas": seas}
    case = span(length, fatigue, span__ends="soil", span__soil="medium sand", span__gap=1)
    result = mudline.run(case)
    monkeypatch.setattr(climate, "_WEIBULL_SPEEDS", 4000)
    finer = mudline.run(case.with_values({"solver.tolerance": 1e-5})).results["fatigue_life"]
    assert abs(result.results["fatigue_life"] - finer) < result.error_estimate["fatigue_life"] < 0.05 * finer


def test_a_record_in_classes_does_the_damage_of_all_its_rows(tmp_path, monkeypatch):
    random = np.random.default_rng(1)
    heights = 2 * random.weibull(1.5, 1500)
    periods = (5 + 1.3 * heights) * random.lognormal(0, 0.1, 1500)
    rows = "".join(f"{3 * n},{hs:.3f},{tp:.2f}\n" for n, (hs, tp) in enumerate(zip(heights, periods, strict=True)))
    case = span(fatigue=WEIBULL | {"seas": saved(tmp_path, "hindcast.csv", "time [h],Hs [m],Tp [s]\n" + rows)})
    in_classes = mudline.run(case)
    monkeypatch.setattr(climate, "_MOST_CONDITIONS", 2000)
    whole = mudline.run(case)
    assert method(in_classes)["long_term_seas"] < 400 < method(whole)["long_term_seas"]
    assert (
        abs(in_classes.results["fatigue_life"] - whole.results["fatigue_life"])
        < in_classes.error_estimate["fatigue_life"]
    )


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"wave": {"height": 3, "period": 9}}, "fatigue.seas"),
        ({"water.current": 0.5, "fatigue": {"seas": SEAS}}, "fatigue.currents"),
    ],
)
def test_a_flow_that_is_left_out_is_not_checked_unless_the_span_fails_without_it(changes, key):
    short, long = (mudline.run(span(length).with_values(changes)) for length in (10, 45))
    assert status(short) == "not checked" and short.results["verdict"] == "unproven" and key in short.findings[0]
    assert status(long) == "failed" and status(long, "inline") == "not applicable"


def test_a_light_touch_does_not_erase_the_damage():
    sag = mudline.run(span(40, None)).results["deflection_max"]
    clear, touching = (mudline.run(span(40, span__gap=share * sag)).results for share in (1.01, 0.99))
    assert touching["contact"] == "point"
    assert touching["fatigue_life_cross_flow"] == pytest.approx(clear["fatigue_life_cross_flow"], rel=0.05)


def test_the_allowable_span_ends_where_a_span_stops_passing():
    case = span(60, WEIBULL | {"seas": SEAS}, water__current=1, span__gap=2)
    found = mudline.run(case.with_values({"analysis": "allowable-span"})).results
    assert found["screened_by"] == "fatigue" and found["inline_screening_length"] < found["screened_length"]
    assert found["screened_length"] == pytest.approx(found["fatigue_length"], rel=1e-3)
    verdicts = [mudline.run(case.with_values({"span.length": n * found["screened_length"]})) for n in (1, 1.003)]
    assert [each.results["verdict"] for each in verdicts] == ["safe", "unsafe"]


def over_hollows(folder, *hollows, **route):
    corners = [
        (x, z)
        for start, end, depth in hollows
        for x, z in ((start, 0), (start + 0.01, -depth), (end - 0.01, -depth), (end, 0))
    ]
    x = np.union1d(np.arange(0, 301.0), [x for x, _ in corners])
    rows = "".join(f"{each},{np.interp(each, *zip(*corners, strict=True))}\n" for each in x)
    table = {"profile": saved(folder, "bed.csv", "distance [m],level [m]\n" + rows), "soil_stiffness": 1e6} | route
    return span(fatigue=WEIBULL | {"seas": SEAS}, analysis="route", span=None, route=table)


@pytest.mark.parametrize("keys", [{}, {"axial_friction": math.inf, "axial_dynamic_stiffness": 1e5}])
def test_a_route_over_one_hollow_has_the_life_of_that_span(tmp_path, keys):
    keys = keys | {"lateral_dynamic_stiffness": 2e6}
    route = mudline.run(over_hollows(tmp_path, (140, 160, 1), **keys)).results
    table = {"length": 20, "gap": 1, "ends": "soil", "soil_stiffness": 1e6} | keys
    one = mudline.run(span(fatigue=WEIBULL | {"seas": SEAS}, span=table)).results
    assert route["lowest_fatigue_life"] == pytest.approx(one["fatigue_life"], rel=0.05)
    assert route["lowest_cross_flow_frequency"] == pytest.approx(one["cross_flow_frequency"], rel=5e-3)


def test_a_routes_report_opens_with_its_worst_span_and_no_minimum_gap_hides_it(tmp_path):
    case = over_hollows(tmp_path, (60, 80, 2), (180, 212, 0.5))
    result = mudline.run(case)
    result.write(tmp_path / "out", paraview=False)
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert page.index("<h2>Spans") < page.index("Fatigue life along the route") < page.index("<h2>Checks")
    assert page.index("<td>32.") < page.index("<td>20.")

    hidden = mudline.run(case.with_values({"route.minimum_gap": 1})).results
    assert hidden["span_count"] == 1 and hidden["lowest_fatigue_life"] == result.results["lowest_fatigue_life"]


def test_springs_along_the_pipe_stiffen_only_the_mode_across_the_flow_as_rayleigh_says():
    case = span(40, None, span__ends="soil", span__soil="dense sand", span__axial_friction=math.inf)
    springs, axial = np.array([1e4, 1e5, 1e6]), STEEL * math.pi / 4 * (DIAMETER**2 - BORE**2)
    found = [mudline.run(case.with_values({"span.axial_dynamic_stiffness": k})).results for k in springs.tolist()]
    rise = np.diff([each["cross_flow_frequency"] ** 2 for each in found])
    stiffening = np.diff(1 / (40 / axial + 2 / np.sqrt(axial * springs)))
    assert rise[0] > 0 and rise[1] / rise[0] == pytest.approx(stiffening[1] / stiffening[0], rel=0.01)
    assert len({each["inline_frequency"] for each in found}) == 1


def test_a_spectrum_loads_a_span_as_its_design_wave_does_by_the_part_square_to_the_pipe():
    sea = {"theory": "spectrum", "significant_height": 5, "peak_period": 11}
    by_spectrum = mudline.run(span(fatigue=None, wave=sea))
    wave = {"height": method(by_spectrum)["design_wave_height"], "period": method(by_spectrum)["design_wave_period"]}
    assert 1.8 * 5 < wave["height"] < 1.95 * 5 and by_spectrum.case.wave.theory == "spectrum"
    assert mudline.run(span(fatigue=None, wave=wave)).to_dict()["results"] == by_spectrum.to_dict()["results"]

    oblique = mudline.run(span(fatigue=None, wave=sea | {"direction": 60}))
    assert method(oblique)["flow_speed_max"] == pytest.approx(method(by_spectrum)["flow_speed_max"] / 2)


@pytest.mark.parametrize(
    "table", [{}, {"current_scale": 0.3}, WEIBULL | {"currents": "u.csv"}, WEIBULL | {"damping": 1.5}]
)
def test_a_table_that_gives_no_one_flow_is_refused(table):
    with pytest.raises(mudline.InputError, match="fatigue"):
        span(fatigue=table)


def test_a_sweep_reads_each_rows_own_seas(tmp_path):
    files = [saved(tmp_path, f"{hs}.csv", f"Hs [m],Tp [s],probability\n{hs},10,1\n") for hs in (2, 4)]
    calm, rough = mudline.sweep(span(), {"fatigue.seas": files}, workers=1)
    assert rough["fatigue_life"] < calm["fatigue_life"]
