"""The papers' formulas as printed agree with mudline where they are sound, and miss where they are not."""

import numpy as np
import pytest
from cases import ROOT

from mudline import analytic
from mudline.analytic.papers import fu2015, fu2024, huang2013, li2010, qi2016
from mudline.validation.papers.li2010_figures import CASE
from mudline.validation.papers.qi2016 import EXAMPLE, printed_field

STEP = 1e-5
PIER = huang2013.Inputs(k=0.13, h1=4, h2=6, h=25, a=10, b=4, G=1.5)


def test_no_analysis_uses_a_printed_formula():
    for folder in ("app", "model", "meshes", "fem", "studies"):
        assert not any("analytic.papers" in path.read_text(encoding="utf-8") for path in (ROOT / folder).rglob("*.py"))


@pytest.mark.parametrize("cover", [0.6, 0.9, 2.0])
def test_qis_forces_are_those_of_the_balance_under_the_trough(cover):
    field = printed_field(EXAMPLE)
    ours = analytic.flotation_balance(EXAMPLE, analytic.wavenumber(8, 10), 8, field.p0, cover, time=4)
    assert qi2016.uplift(field, cover, 0.25) == pytest.approx(ours["uplift"], abs=1e-6 * field.p0)
    assert qi2016.soil_resistance(field, cover, 0.25, 8000, 32) == pytest.approx(ours["soil_resistance"], rel=1e-5)


@pytest.mark.parametrize("internal", [False, True])
def test_huangs_corrected_potential_meets_its_conditions_and_the_printed_one_does_not(internal):
    case, angles = PIER._replace(internal=internal), np.linspace(0, np.pi, 5)

    def jump_in_flow(corrected):
        inner, inside, outside, outer = huang2013.potential(
            case, 10 + STEP * np.array([[-2], [-1], [1], [2]]), angles, 3, corrected
        )
        by_darcy = (
            1j
            * case.G
            * case.k
            * huang2013.frequency(case)
            / analytic.angular_frequency(case.k, 10)
            * (inside - outside)
        )
        return (
            np.abs((outer - outside) / STEP / by_darcy - 1).max()
            + np.abs((outer - outside) / (inside - inner) - 1).max()
        )

    assert jump_in_flow(True) < 1e-3 < 0.1 < jump_in_flow(False)
    below, above = huang2013.potential(case, 15, 1, 6 - STEP * np.array([2, 1]), True)
    rising = 1j / huang2013.frequency(case) * (above - below) / STEP
    assert huang2013.interface_elevation(case, 15, 1, True) == pytest.approx(rising, rel=1e-4)
    assert abs(huang2013.surface_elevation(case._replace(a=1e-3, b=0), 400, 1, True)) == pytest.approx(case.A, rel=1e-4)


def test_lis_rule_is_exact_until_the_span_touches_and_then_pulls():
    hanging, lying = (li2010.span(length, 1.0981e9, 4744.3, 1, 0.3, ends="clamped") for length in (40, 100))
    assert hanging.w.max() == pytest.approx(analytic.span_bending(CASE, 40, 4744.3)["deflection"], rel=1e-4)
    assert hanging.moment[[0, 50, -1]] == pytest.approx(4744.3 * 40**2 * np.array([-2, 1, -2]) / 24)
    assert not hanging.bed_force.any() and lying.bed_force.min() < 0 and lying.w.max() == pytest.approx(0.3)


def test_fu_2024s_forces_are_four_and_two_times_morisons():
    x, wave = np.linspace(-9, 9, 7), (2, 5)
    speed = fu2024.horizontal_velocity(x, 0, *wave)
    across = (fu2024.horizontal_velocity(x, STEP, *wave) - fu2024.horizontal_velocity(x, -STEP, *wave)) / (2 * STEP)
    up = (fu2024.vertical_velocity(x, 1, STEP, *wave) - fu2024.vertical_velocity(x, 1, -STEP, *wave)) / (2 * STEP)
    assert fu2024.horizontal_force(x, 0, *wave, 0.6, 2, 1) == pytest.approx(
        fu2024.morison_force(speed, across, 0.6, 8, 2)
    )
    assert fu2024.vertical_force(x, 1, 0, *wave, 0.6, 2, 1) == pytest.approx(fu2024.morison_force(speed, up, 0.6, 8, 2))
    assert fu2024.midspan_stress(5e3, fu2024.allowable_length(5e3, 3e8, 0.3, 0.33), 0.3, 0.33) == pytest.approx(3e8)


def test_fu_2015s_free_field_is_its_exponential_wave_on_the_bed():
    x = np.linspace(-5, 20, 6)
    assert fu2015.free_field_pressure(x, 1.5, 0.3, 2, 5, 1.5, 0.4) == pytest.approx(
        fu2015.exponential_bed_pressure(x, 0.3, 2, 5)
    )
