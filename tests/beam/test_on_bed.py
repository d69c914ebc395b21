"""The screens of a pipe that lies on the bed."""

from dataclasses import replace

import pytest

from mudline.analytic.beam.on_bed import PeakLoads, Stability, lateral_buckling_force


def test_a_fading_wave_leaves_the_loads_of_the_current():
    assert PeakLoads.of(1000, 0.5, 1, 1e-7, 8) == pytest.approx(PeakLoads.of(1000, 0.5, 1, 0, 0), rel=1e-5)
    assert PeakLoads.of(1000, 0.5, 1, 0, 0) == pytest.approx((250, 225))


@pytest.mark.parametrize("passive", [0, 300, 1e5])
def test_the_weight_that_is_advised_just_passes(passive):
    light = Stability(loads=PeakLoads(600, 500), weight=400, friction=0.6, passive_resistance=passive, factor=1.32)
    assert replace(light, weight=light.weight_needed).utilisation == pytest.approx(1)


def test_more_friction_raises_the_buckling_force_by_about_its_root():
    low, high = (lateral_buckling_force(3.8e7, 3.2e9, friction) for friction in (150, 600))
    assert 2 < high / low < 2.5
