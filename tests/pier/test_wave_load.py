"""The load of a steep wave on a solid pier."""

import numpy as np
import pytest
import raschii
from cases import SAND

import mudline


def loads(height, radius=4.5, depth=30, period=12, current=0, **pier):
    case = mudline.Case(
        analysis="pier",
        water={"depth": depth, "current": current},
        wave={"height": height, "period": period, "breaking": "limit"},
        pier={"outer_radius": radius} | pier,
        layer=[SAND],
        solver={"model": "potential"},
    )
    return mudline.run(case)


@pytest.mark.parametrize(("depth", "period"), [(30, 12), (500, 4)])
def test_a_low_wave_gives_the_linear_load_and_never_less(depth, period):
    found = loads(0.01, depth=depth, period=period).results
    assert 1 <= found["wave_force_max"] / found["horizontal_force_max"] < 1.002
    assert 1 <= found["wave_moment_max"] / found["horizontal_moment_max"] < 1.002


def test_a_slender_pile_takes_the_drag_under_the_crest_of_another_programs_wave():
    wave = raschii.FentonWave(height=12, depth=30, period=12, N=20)
    z = np.linspace(0, wave.surface_elevation(np.zeros(1))[0], 2001)
    drag = 1025 * 0.7 * 0.02 * (wave.velocity(0 * z, z, all_points_wet=True)[:, 0] + 1) ** 2
    found = loads(12, radius=0.03, current=1, drag_coefficient=0.7 * 2 / 3).results
    expected = [np.trapezoid(drag, z), np.trapezoid(drag * z, z)]
    assert [found["wave_force_max"], found["wave_moment_max"]] == pytest.approx(expected, rel=2e-3)


def test_a_wave_too_steep_to_converge_is_scaled_up_and_said_to_be():
    highest, lower = loads(40), loads(17)
    assert "scaled up" in " ".join(highest.findings)
    assert highest.results["wave_moment_max"] > lower.results["wave_moment_max"]


def test_a_wave_too_long_for_a_stream_function_loads_a_pile_no_less_than_a_shorter_one():
    shorter, longest = (loads(2.5, radius=0.5, depth=5, period=period) for period in (14, 200))
    assert "cnoidal" in " ".join(longest.findings) and "cnoidal" not in " ".join(shorter.findings)
    assert 1 < longest.results["wave_moment_max"] / shorter.results["wave_moment_max"] < 2


def test_a_porous_pier_has_only_the_linear_loads():
    assert "wave_force_max" not in loads(2, inner_radius=2, porous_parameter=1).results
