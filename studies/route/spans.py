"""The spans of a pipe on its route."""

from dataclasses import dataclass

import numpy as np
import scipy

from mudline.analytic.beam.loads import SpanLoads, WaveKinematics
from mudline.analytic.beam.service import Service
from mudline.fem.beam.route.laying import LaidPipe, stretches
from mudline.fem.beam.span.half_span import HalfSpan
from mudline.fem.beam.span.straight import StraightSpan
from mudline.model.arrays import Array
from mudline.model.beam.span import Route, Span
from mudline.studies.levels import FIRST_LEVEL

_FREQUENCY_SOLVES = 24
_SHORTEST = 0.1  # m


@dataclass(frozen=True, kw_only=True)
class RouteSpans:
    """The spans whose gap passes the route's `minimum_gap`, in order along it."""

    start: Array
    end: Array
    gap: Array
    # A span's largest moment is often on its shoulder, just outside the gap. Neighbours share theirs halfway.
    reach_back: Array
    reach_on: Array

    @classmethod
    def of(cls, route: Route, pipe: LaidPipe) -> "RouteSpans":
        off_bed = stretches(pipe)
        start, end, gap = (each[off_bed.gap > route.minimum_gap] for each in off_bed)
        shoulder = 2 * pipe.mesh.section.decay_length(route.soil_stiffness or 1)
        reach_back, reach_on = start - shoulder, end + shoulder
        halfway = (end[:-1] + start[1:]) / 2
        reach_back[1:], reach_on[:-1] = np.maximum(reach_back[1:], halfway), np.minimum(reach_on[:-1], halfway)
        return cls(start=start, end=end, gap=gap, reach_back=reach_back, reach_on=reach_on)

    def __len__(self) -> int:
        return len(self.start)

    @property
    def middle(self) -> Array:
        middle: Array = (self.start + self.end) / 2
        return middle

    def sags(self, pipe: LaidPipe) -> Array:
        """Return how far the pipe in each span departs from the straight line between the span's ends."""
        sags = np.zeros(len(self))
        for span, inside in enumerate(
            map(slice, np.searchsorted(pipe.x, self.start), np.searchsorted(pipe.x, self.end))
        ):
            ends = [self.start[span], self.end[span]]
            chord = np.interp(pipe.x[inside], ends, np.interp(ends, pipe.x, pipe.pipe))
            sags[span] = np.abs(pipe.pipe[inside] - chord).max(initial=0)
        return sags

    def largest(self, x: Array, values: Array, among: slice = slice(None)) -> Array:
        """Return the largest of values [..., x], none negative, in each span with its shoulders: [..., span]."""
        firsts, lasts = np.searchsorted(x, self.reach_back[among]), np.searchsorted(x, self.reach_on[among])
        peaks = [
            values[..., first : last + 1].max(axis=-1, initial=0) for first, last in zip(firsts, lasts, strict=True)
        ]
        return np.array(peaks).T


def straight_frequencies(pipe: LaidPipe, route: Route, service: Service, lengths: Array) -> Array:
    """Return the frequencies of straight spans on level shoulders, with the tension from laying. NaN is buckled.

    They are solved at each length, or at a spread of lengths and interpolated if there are many.
    """
    span = Span(ends="soil", soil_stiffness=route.soil_stiffness, tension=route.tension)
    loads = SpanLoads(
        section=pipe.mesh.section, span=span, service=service, density=0, current=0, wave=WaveKinematics.still()
    )

    def solved(length: float) -> float:
        straight = StraightSpan(HalfSpan(loads, length, FIRST_LEVEL), route.tension)
        return np.nan if straight.buckles else straight.frequencies(1)[0] or np.nan

    lengths = np.maximum(lengths, _SHORTEST)
    if len(lengths) <= _FREQUENCY_SOLVES or route.tension < 0 or np.ptp(lengths) <= 1e-3:
        return np.array([solved(length) for length in lengths.tolist()])
    tried = np.geomspace(lengths.min(), lengths.max(), _FREQUENCY_SOLVES)
    in_logarithms = scipy.interpolate.CubicSpline(np.log(tried), np.log([solved(length) for length in tried.tolist()]))
    return np.asarray(np.exp(in_logarithms(np.log(lengths))))
