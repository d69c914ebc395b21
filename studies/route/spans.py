"""The spans of a laid pipe, each with its stress and its frequency."""

from dataclasses import dataclass

import numpy as np
import scipy

from mudline.analytic.beam.loads import Kinematics, SpanLoads
from mudline.analytic.beam.section import BeamSection
from mudline.fem.beam.half_span import HalfSpan
from mudline.fem.beam.route import LaidPipe, stretches
from mudline.fem.beam.straight_span import StraightSpan
from mudline.model.arrays import Array
from mudline.model.beam.span import Route, Span
from mudline.studies.levels import FIRST_LEVEL

_FREQUENCY_SOLVES = 24
_SHORTEST = 0.1  # m


@dataclass(frozen=True)
class RouteSpans:
    """Those whose gap passes the route's `minimum_gap`, in order along it."""

    start: Array
    end: Array
    gap: Array
    stress: Array
    frequency: Array

    @classmethod
    def of(cls, section: BeamSection, route: Route, laid: LaidPipe) -> "RouteSpans":
        off_bed = stretches(laid)
        start, end, gap = (each[off_bed.gap > route.minimum_gap] for each in off_bed)
        # A span's largest moment is often on its shoulder, just outside the gap. Neighbours share theirs halfway.
        shoulder = 2 * section.decay_length(route.soil_stiffness or 1)
        reach_back, reach_on = start - shoulder, end + shoulder
        halfway = (end[:-1] + start[1:]) / 2
        reach_back[1:], reach_on[:-1] = np.maximum(reach_back[1:], halfway), np.minimum(reach_on[:-1], halfway)
        firsts, lasts = np.searchsorted(laid.x, reach_back), np.searchsorted(laid.x, reach_on)
        moments = [np.abs(laid.moment[first : last + 1]).max() for first, last in zip(firsts, lasts, strict=True)]
        stress = section.stress_per_moment * np.array(moments)
        return cls(start=start, end=end, gap=gap, stress=stress, frequency=_frequencies(section, route, end - start))


def _frequencies(section: BeamSection, route: Route, lengths: Array) -> Array:
    """Solved at each length, or at a spread of lengths and interpolated if there are many. NaN past buckling."""
    span = Span(ends="soil", soil_stiffness=route.soil_stiffness, tension=route.tension)
    loads = SpanLoads(section=section, span=span, density=0, current=0, wave=Kinematics.still())

    def solved(length: float) -> float:
        straight = StraightSpan(HalfSpan(loads, length, FIRST_LEVEL))
        return np.nan if straight.buckles else straight.frequencies(1)[0] or np.nan

    lengths = np.maximum(lengths, _SHORTEST)
    if len(lengths) <= _FREQUENCY_SOLVES or route.tension < 0 or np.ptp(lengths) <= 1e-3:
        return np.array([solved(length) for length in lengths.tolist()])
    tried = np.geomspace(lengths.min(), lengths.max(), _FREQUENCY_SOLVES)
    in_logarithms = scipy.interpolate.CubicSpline(np.log(tried), np.log([solved(length) for length in tried.tolist()]))
    return np.asarray(np.exp(in_logarithms(np.log(lengths))))
