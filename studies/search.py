"""The one search: for the covers, the backfills or the lengths at which a margin is not negative."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import scipy

from mudline.model.outcome.checks import Margin
from mudline.studies.levels import Estimate

_GROWTH = 3  # of each step past the band of doubt


def passing_intervals(
    margin: Callable[[float], float], trials: Sequence[float], precision: float
) -> Iterator[tuple[float, float]]:
    """Yield the two ends of each interval in which the margin is not negative, in the order of the `trials`.

    An interval is found only when it is asked for. Both ends pass, and each lies within `precision` of one that does
    not, or is the first or the last trial. Between two trials the margin may change its sign only once.
    """
    start = trials[0] if margin(trials[0]) >= 0 else None
    for before, trial in pairwise(trials):
        passes = margin(trial) >= 0
        if passes and start is None:
            start = _edge(margin, trial, before, precision)
        elif not passes and start is not None:
            yield start, _edge(margin, before, trial, precision)
            start = None
    if start is not None:
        yield start, trials[-1]


def passes_until(margin: Callable[[float], float], trials: Sequence[float], precision: float) -> float | None:
    """Return how far from the first trial the margin stays positive, or None if even the first fails."""
    if not trials or margin(trials[0]) < 0:
        return None
    _, end = next(passing_intervals(margin, trials, precision))
    return end


def with_near_misses(margin: Callable[[float], float], trials: list[float]) -> list[float]:
    """Add to rising trials each peak or dip of the margin that may pass zero between them."""
    found = []
    for before, middle, after in zip(trials, trials[1:], trials[2:], strict=False):
        away_from_zero = math.copysign(1, margin(middle))
        gains = [away_from_zero * (margin(neighbour) - margin(middle)) for neighbour in (before, after)]
        if min(gains) > 0 and abs(margin(middle)) < max(gains):
            nearest = scipy.optimize.minimize_scalar(
                lambda place, sign=away_from_zero: sign * margin(place),
                bounds=(before, after),
                options={"xatol": (after - before) / 100},
            )
            found.append(float(nearest.x))
    return sorted([*trials, *found])


def past_doubt(passes: Callable[[float], bool], edge: float, step: float, limit: float) -> float | None:
    """Step from an edge towards a limit until the real check passes, since a search works on cheaper margins.

    Return None if it does not pass even at the limit.
    """
    tried = edge
    while not passes(tried):
        if tried == limit:
            return None
        tried = tried + math.copysign(step, limit - edge) if step < abs(limit - tried) else limit
        step *= _GROWTH
    return tried


def with_error(margin: Callable[[float], Margin], edge: float, step: float) -> Estimate:
    """Turn the margin's error at an edge into the edge's, by the margin's slope over a step to the passing side."""
    here, beyond = margin(edge), margin(edge + step)
    slope = abs((beyond.value - here.value) / step)
    in_doubt = max(here.error - abs(here.value), 0)  # a margin that jumps past zero leaves its edge in no doubt
    return Estimate(edge, min(in_doubt / slope, max(edge, step)) if slope else 0.0)


def _edge(margin: Callable[[float], float], passing: float, failing: float, precision: float) -> float:
    """Close in on the change of sign, and return the nearest place to it that was seen to pass."""
    seen = {passing: max(margin(passing), 0.0), failing: min(margin(failing), -math.ulp(0))}

    def remembered(place: float) -> float:
        if place not in seen:
            seen[place] = margin(place)
        return seen[place]

    scipy.optimize.brentq(remembered, passing, failing, xtol=precision)
    return min((place for place, value in seen.items() if value >= 0), key=lambda place: abs(place - failing))
