"""The spans of a pipe on its route."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from mudline.analytic.beam.loads import SpanLoads, WaveKinematics
from mudline.analytic.beam.service import Service
from mudline.fem.beam.beam import BeamState, Stretches, points_outside
from mudline.fem.beam.hermite import BeamCells, BeamPoints
from mudline.fem.beam.span import HalfSpan
from mudline.model.arrays import Array
from mudline.model.beam.span import Route, Span
from mudline.studies.levels import FIRST_LEVEL
from mudline.studies.route.laying import LIFTED

_FREQUENCY_SOLVES = 24
_SHORTEST = 0.1  # m
_LIGHT = 0.25  # of the weight of the two spans beside a contact


@dataclass(frozen=True, kw_only=True)
class RouteSpans:
    """Some spans of a route, in order along it."""

    start: Array
    end: Array
    gap: Array
    # A span's largest moment is often on its shoulder, just outside the gap. Neighbours share theirs halfway.
    reach_back: Array
    reach_on: Array

    @classmethod
    def over(cls, least_gap: float, state: BeamState) -> "RouteSpans":
        return cls.of(state.off_bed.where(state.off_bed.gap > least_gap), state)

    @classmethod
    def of(cls, stretches: Stretches, state: BeamState) -> "RouteSpans":
        start, end, gap = stretches
        shoulder = 2 * state.beam.section.decay_length(state.beam.soil.soil_stiffness or 1)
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

    def sags(self, pipe: BeamState) -> Array:
        """Return how far the pipe in each span departs from the straight line between the span's ends."""
        sags = np.zeros(len(self))
        for span, inside in enumerate(
            map(slice, np.searchsorted(pipe.x, self.start), np.searchsorted(pipe.x, self.end))
        ):
            ends = [self.start[span], self.end[span]]
            chord = np.interp(pipe.x[inside], ends, np.interp(ends, pipe.x, pipe.level))
            sags[span] = np.abs(pipe.level[inside] - chord).max(initial=0)
        return sags

    def largest(self, x: Array, values: Array, among: slice = slice(None)) -> Array:
        """Return the largest of values [..., x], none negative, in each span with its shoulders: [..., span]."""
        reach_back, reach_on = self.reach_back[among], self.reach_on[among]
        insides = map(slice, np.searchsorted(x, reach_back), np.searchsorted(x, reach_on))
        peaks = np.array([values[..., inside].max(axis=-1, initial=0) for inside in insides]).T
        # A neighbour's stress falls steeply into the span, so its largest is at the very end of the reach.
        for ends in (reach_back, reach_on):
            position = np.interp(ends, x, np.arange(len(x)))
            before, after = values[..., np.floor(position).astype(int)], values[..., np.ceil(position).astype(int)]
            peaks = np.maximum(peaks, before + position % 1 * (after - before))
        return peaks

    def spread(self, x: Array, values: Sequence[float] | Array) -> Array:
        """Give each place the value of the span in whose reach it lies, or else zero."""
        span = np.searchsorted(self.reach_on, x)
        is_inside = x >= np.append(self.reach_back, np.inf)[span]
        return np.asarray(np.append(values, 0)[span] * is_inside)


@dataclass(frozen=True, kw_only=True)
class FreeSpans:
    """The spans that are free to vibrate: those that only a light touch on the bed parts are one."""

    spans: RouteSpans
    gap: Array  # for fatigue: under each one's middle, or zero if it touches
    is_cut: Array  # whether each reaches the end of the survey
    light_touches: Array  # the two ends of a stretch round each, in turn

    @classmethod
    def of(cls, minimum_gap: float, state: BeamState) -> "FreeSpans":
        """A large `minimum_gap` shortens the list of spans, but must not hide one from the checks."""
        light_touches = _light_touches(state)
        start, end, gap = state.off_bed.where(state.off_bed.gap > min(minimum_gap, LIFTED))
        is_joined = np.searchsorted(light_touches, (end[:-1] + start[1:]) / 2) % 2 == 1
        firsts = np.flatnonzero(np.append(True, ~is_joined)[: len(start)])
        lasts = np.append(firsts[1:], len(start))[: len(firsts)] - 1
        largest_gaps = np.array([gap[first : last + 1].max() for first, last in zip(firsts, lasts, strict=True)])
        spans = RouteSpans.of(Stretches(start[firsts], end[lasts], largest_gaps), state)
        return cls(
            spans=spans,
            gap=np.where(lasts > firsts, 0, np.maximum(np.interp(spans.middle, state.x, state.gap), 0)),
            is_cut=(spans.start <= state.x[0]) | (spans.end >= state.x[-1]),
            light_touches=light_touches,
        )

    def holding(self, listed: RouteSpans) -> Array:
        """Return the number of the free span that holds each listed one."""
        return np.asarray(np.searchsorted(self.spans.start, listed.middle) - 1)

    def supporting(self, rest: BeamState, cells: BeamCells) -> BeamPoints:
        """Return the points at which the bed supports a vibration."""
        origin = rest.beam.origin
        resting = points_outside(cells, rest.off_bed.start - origin, rest.off_bed.end - origin)
        return resting.where(np.searchsorted(self.light_touches, origin + resting.x) % 2 == 0)

    def clamped_frequencies(self, rest: BeamState, sag_stiffens: bool) -> Array:
        """Return each span's first frequency with clamped ends, by the formula of Fyrileiv and Mørk (2002)."""
        section, spans = rest.beam.section, self.spans
        length, force = spans.end - spans.start, np.interp(spans.middle, rest.x, rest.force)
        buckling_load = 4 * math.pi**2 * section.stiffness / length**2
        of_sag = 0.4 * (spans.sags(rest) / section.diameter) ** 2 if sag_stiffens else 0
        stiffness = section.stiffness * np.maximum(1 + force / buckling_load + of_sag, 0)
        return np.asarray(3.56 * np.sqrt(stiffness / (section.own_mass + section.added_mass(spans.gap))) / length**2)


def _light_touches(state: BeamState) -> Array:
    """Find the contacts that carry under a quarter of the weight of the two spans beside them.

    Spans that such a touch joins count as one for their next contacts, which must then carry its load too.
    """
    assert state.beam.contacts
    start, end, _ = state.off_bed.where(state.off_bed.gap > LIFTED)
    middles, weights = (start + end) / 2, state.beam.section.weight * (end - start)
    pushed_up_to = np.interp(middles - state.beam.origin, state.beam.contacts.points.x, np.cumsum(state.pushes))
    carried, is_light = np.diff(pushed_up_to), np.zeros(max(len(start) - 1, 0), bool)
    while len(is_light):
        joined = np.cumsum(np.append(0, ~is_light))  # the number of the joined span that each is part of
        weight, on_touches = np.bincount(joined, weights), np.bincount(joined, np.append(carried * is_light, 0))
        before, after = joined[:-1], joined[1:]
        is_next = ~is_light & (
            carried + on_touches[before] + on_touches[after] < _LIGHT * (weight[before] + weight[after])
        )
        if not is_next.any():
            break
        is_light |= is_next
    return np.column_stack([middles[:-1][is_light], middles[1:][is_light]]).ravel()


def straight_frequencies(pipe: BeamState, route: Route, service: Service, lengths: Array) -> Array:
    """Return the frequencies of straight spans on level shoulders, with the tension from laying. NaN is buckled.

    They are solved at each length, or at a spread of lengths and interpolated if there are many.
    """
    span = Span(ends="soil", soil_stiffness=route.soil_stiffness, tension=route.tension)
    loads = SpanLoads(
        section=pipe.beam.section, span=span, service=service, density=0, current=0, wave=WaveKinematics.still()
    )

    def solved(length: float) -> float:
        (mode,) = HalfSpan(loads, length, FIRST_LEVEL).straight(route.tension).modes(1)
        return mode.frequency or np.nan

    lengths = np.maximum(lengths, _SHORTEST)
    if len(lengths) <= _FREQUENCY_SOLVES or route.tension < 0 or np.ptp(lengths) <= 1e-3:
        return np.array([solved(length) for length in lengths.tolist()])
    tried = np.geomspace(lengths.min(), lengths.max(), _FREQUENCY_SOLVES)
    in_logarithms = scipy.interpolate.CubicSpline(np.log(tried), np.log([solved(length) for length in tried.tolist()]))
    return np.asarray(np.exp(in_logarithms(np.log(lengths))))
