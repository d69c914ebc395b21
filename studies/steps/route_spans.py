"""The spans of a laid pipe, each with its stress and its frequency."""

from dataclasses import dataclass

import numpy as np
import scipy

from mudline.analytic.pipe_section import BeamSection
from mudline.analytic.span_loads import Kinematics, SpanLoads
from mudline.fem.route import LaidPipe, stretches
from mudline.fem.span import SpanModel
from mudline.model.arrays import Array
from mudline.model.span import Route, Span

_FREQUENCY_SOLVES = 24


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
        starts, ends, gaps = stretches(laid)
        starts, ends, gaps = (each[gaps > route.minimum_gap] for each in (starts, ends, gaps))
        stress = np.abs(laid.moment) * section.stress_per_moment
        # A span's largest moment is often on its shoulder, just outside the gap.
        shoulder = 2 * section.decay_length(route.soil_stiffness or 1)
        middles = (ends[:-1] + starts[1:]) / 2
        firsts = np.searchsorted(laid.x, np.maximum(starts - shoulder, np.append(-np.inf, middles)[: len(starts)]))
        lasts = np.searchsorted(laid.x, np.minimum(ends + shoulder, np.append(middles, np.inf)[: len(starts)]))
        stresses = np.array([stress[first : last + 1].max() for first, last in zip(firsts, lasts, strict=True)])
        return cls(starts, ends, gaps, stresses, _frequencies(section, route, ends - starts))


def _frequencies(section: BeamSection, route: Route, lengths: Array) -> Array:
    """Solved at each length, or at a spread of lengths and interpolated if there are many. NaN past buckling."""
    span = Span(ends="soil", soil_stiffness=route.soil_stiffness, tension=route.tension)
    loads, lengths = SpanLoads(section, span, 0, 0, Kinematics.still()), np.maximum(lengths, 0.1)
    many = len(lengths) > _FREQUENCY_SOLVES and route.tension >= 0 and np.ptp(lengths) > 1e-3
    tried = np.geomspace(lengths.min(), lengths.max(), _FREQUENCY_SOLVES) if many else lengths

    def solved(length: float) -> float:
        model = SpanModel(loads, length, 2)
        return np.nan if model.buckles else model.frequencies(1)[0] or np.nan

    frequencies = np.array([solved(length) for length in tried.tolist()])
    return (
        np.exp(scipy.interpolate.CubicSpline(np.log(tried), np.log(frequencies))(np.log(lengths)))
        if many
        else frequencies
    )
