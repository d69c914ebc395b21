import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline.studies.search import passes_until, passing_intervals, past_doubt

TRIALS = np.linspace(0.1, 12, 30).tolist()


@given(st.floats(-0.8, 0.8))
def test_every_interval_is_found_in_either_direction_and_its_ends_pass(offset):
    def margin(x):
        return math.sin(x) - offset

    up, down = (list(passing_intervals(margin, trials, 1e-9)) for trials in (TRIALS, TRIALS[::-1]))
    assert np.ravel(up) == pytest.approx(np.ravel(down)[::-1], abs=1e-8)
    assert all(margin(end) >= 0 for end in np.ravel([*up, *down]))
    assert up[1][0] == pytest.approx(2 * math.pi + math.asin(offset), abs=1e-8)


def test_a_search_stops_at_the_first_failure_and_lands_on_the_passing_side_of_a_jump():
    tried = []

    def margin(x):
        tried.append(x)
        return 1 if x > 7 or x < 3 else -1

    assert 7 < passes_until(margin, TRIALS[::-1], 1e-6) < 7 + 2e-6 and min(tried) > 6
    assert passes_until(margin, [5, 1], 1e-6) is None


def test_steps_past_doubt_go_either_way_and_end_at_the_limit():
    assert 1.1 <= past_doubt(lambda x: x >= 1.1, 1, 0.01, 5) < 1.4
    assert 0.6 < past_doubt(lambda x: x <= 0.9, 1, 0.01, 0) <= 0.9
    assert past_doubt(lambda x: x > 5, 1, 0.01, 5) is None
