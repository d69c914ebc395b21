"""The lengths at which a span's checks stop passing. Safe lengths need not be one interval.

A utilisation goes about as a power of the length, so the search works on the logarithms of both.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from mudline.analytic.beam.fatigue import FatigueModel, PipeFlow
from mudline.analytic.beam.loads import SpanLoads
from mudline.fem.beam.banded import Unstable
from mudline.model import progress
from mudline.studies.beam.checks import CHECKS, WAYS, Criteria, SpanState
from mudline.studies.levels import Estimate
from mudline.studies.search import passes_until, passing_intervals, with_near_misses
from mudline.studies.span.model import Snapped, SpanModel, WaveEnvelope


class Limit(NamedTuple):
    key: str  # of its length, among the results
    label: str


LIMITS = {
    "touchdown": Limit("touchdown_length", "Touchdown"),
    "deflection": Limit("deflection_limit_length", "Deflection limit"),
    "stress": Limit("stress_limit_length", "Stress limit"),
    "buckling": Limit("buckling_length", "Buckling"),
    "inline": Limit("inline_screening_length", "Vibration in line"),
    "cross_flow": Limit("cross_flow_screening_length", "Vibration across"),
    "fatigue": Limit("fatigue_length", "Fatigue"),
}
_VIBRATING, _SLACK = "stress with vibration", "stress in still water"  # which the stress check covers too
SAME_LENGTH = 1 - 1e-6  # a span that buckles also has no frequency left
_FRACTIONS_TRIED = np.linspace(0.06, 1, 28) ** 1.5  # of the longest length; closer among the short ones
_STRIDE = 3  # lengths; a utilisation that only rises needs fewer
_NEAR, _FAR_UNDER = 0.08, 0.5  # margins: one worth a finer mesh, and one that no other instant of a wave can undo
_PRECISION, _ROUND_AN_EDGE = 5e-8, 1e-3
_SAME_WORST_TIME = 3e-3  # between two lengths. A peak is flat, so a margin is then out by about the square of this
_NO_EQUILIBRIUM, _UNLOADED = -2.2, 20.0  # margins
_SHORT_OF_AN_END = 1e-4
_UNDER_THE_WAVE = ("touchdown", "deflection", "stress", _VIBRATING, "small-slopes")


class _Unsafe(NamedTuple):
    start: float
    end: float
    cause: str


@dataclass(frozen=True, kw_only=True)
class Strength:
    """The intervals of length that are within some limits on strength, and what ends the first."""

    safe: list[list[float]]
    governs: str

    @classmethod
    def outside(cls, unsafe: list[_Unsafe], longest: float) -> "Strength":
        safe, ended_by, unsafe_until = [], [], 0.0
        for stretch in [*sorted(unsafe), _Unsafe(longest, longest, "none")]:
            if stretch.start > unsafe_until:
                safe.append([unsafe_until, stretch.start])
                ended_by.append(stretch.cause)
            unsafe_until = max(unsafe_until, stretch.end)
        return cls(safe=safe, governs=ended_by[0] if safe else min(unsafe).cause)

    @property
    def allowable(self) -> float | None:
        """The end of the first interval. None if no limit is reached."""
        return None if self.governs == "none" else self.safe[0][1] if self.safe else 0.0


@dataclass(frozen=True, kw_only=True)
class Limits:
    lengths: dict[str, float | None]  # where each of `LIMITS` is first reached
    strength: Strength  # with the deflection limit of Li et al. (2010) if the case has none
    checked: Strength  # by the case's own checks
    screens: dict[str, float] = field(default_factory=dict)  # where each of its other checks first stops passing

    @property
    def screened(self) -> tuple[float | None, str]:
        """The length at which any check first stops passing, and that check."""
        strength = math.inf if self.checked.allowable is None else SAME_LENGTH * self.checked.allowable
        sooner = {name: length for name, length in self.screens.items() if length <= strength}
        first = min(sooner, key=lambda name: sooner[name], default=None)
        return (sooner[first], first.split()[0]) if first else (self.checked.allowable, self.checked.governs)


@dataclass(frozen=True, kw_only=True)
class SpanProblem:
    """A span of any length up to the `longest`."""

    loads: SpanLoads
    criteria: Criteria
    longest: float
    fatigue: FatigueModel | None
    extreme: PipeFlow


class LengthSearch:
    """A search at one level of the mesh. A `rough` search lends its margins where they are clear."""

    def __init__(
        self, problem: SpanProblem, level: int, rough: "LengthSearch | None" = None, precision: float = _PRECISION
    ) -> None:
        self.problem, self._rough, self._precision = problem, rough, precision
        self.model = cache(lambda log_length: SpanModel(problem.loads, math.exp(log_length), level))
        self._margins: dict[tuple[str, float], float] = {}
        self._edges: dict[str, list[float]] = {}
        self._worst_instants: dict[tuple[str, float], list[float]] = rough._worst_instants if rough else {}
        # The lengths by strength and by onset are given whether or not the case makes those checks.
        self._criteria = replace(problem.criteria, own_deflection_limit=True, fatigue=None)

    @property
    def checked(self) -> list[str]:
        """The limits on strength, whose utilisation may rise and fall."""
        span, allowable = self.problem.loads.span, self.problem.criteria.allowable_stress
        return [
            name
            for name, applies in (("deflection", span.deflection_limit < math.inf), ("stress", allowable))
            if applies
        ]

    @property
    def screened(self) -> list[str]:
        return list(WAYS) if self._criteria.has_flow else []

    @cached_property
    def limits(self) -> Limits:
        loads, longest, criteria = self.problem.loads, self.problem.longest, self.problem.criteria
        trials, service = np.log(longest * _FRACTIONS_TRIED).tolist(), loads.service
        reached: dict[str, float | None] = dict.fromkeys(LIMITS)
        unsafe = []

        def ending_at(length: float) -> list[float]:
            last = math.log(length) - _SHORT_OF_AN_END if length else -math.inf
            return [*(each for each in trials if each < last), *([last] if length else [])]

        for plane in self.screened:  # with feed-in the sag stiffens a span, so its frequency may fall, rise, and fall
            reached[plane] = self._first_reached(plane, trials, only_rises=not service.friction)
        if min(service.tension, service.restrained_force) < 0:
            reached["buckling"] = self._first_reached("buckling", trials)
        if buckling := reached["buckling"]:
            unsafe, trials = [_Unsafe(buckling, longest, "buckling")], ending_at(buckling)
        if self.problem.fatigue:  # a longer span may vibrate less, once it is past the flow's range
            reached["fatigue"] = self._first_reached("fatigue", trials, only_rises=False)
        touchdown = reached["touchdown"] = self._first_reached("touchdown", trials) if loads.span.gap else None
        if touchdown and loads.is_sucked:
            unsafe, trials = [*unsafe, _Unsafe(touchdown, longest, "snapping")], ending_at(touchdown)
        elif touchdown:  # the utilisations have a corner here, and most often their peak
            trials = sorted({*trials, math.log(touchdown)})
        for name in self.checked:
            failing = self._failing(name, trials)
            reached[name] = next((stretch.start for stretch in failing if stretch.start > 0), None)
            unsafe += failing

        own = [each for each in unsafe if each.cause != "deflection" or criteria.own_deflection_limit]
        screens = {name: reached[name] for name in (["fatigue"] if self.problem.fatigue else WAYS)}
        limits = Limits(
            lengths=reached,
            strength=Strength.outside(unsafe, longest),
            checked=Strength.outside(own, longest),
            screens={name: length for name, length in screens.items() if length is not None},
        )
        # The other checks matter only short of those limits.
        others = ["small-slopes", *(["wave-response"] if criteria.has_wave else [])]
        if criteria.has_flow and criteria.allowable_stress:
            others.append(_VIBRATING if self.problem.fatigue else _SLACK)
        if (before := limits.screened[0]) is not None:
            trials = ending_at(min(before, math.exp(trials[-1])))
        found = {name: self._first_reached(name, trials, name == "wave-response") for name in others if trials}
        return replace(limits, screens=limits.screens | {name: at for name, at in found.items() if at is not None})

    def utilisation(self, name: str, length: float) -> float:
        """Return a limit's utilisation at this length, or NaN where the span has no equilibrium."""
        margin = self.margin(name, math.log(length))
        return math.nan if margin == _NO_EQUILIBRIUM else math.exp(-margin)

    def margin(self, name: str, log_length: float) -> float:
        """Return minus the logarithm of a limit's utilisation."""
        if (name, log_length) not in self._margins:
            rough = self._rough._margins.get((name, log_length)) if self._rough else None
            is_clear = rough is not None and abs(rough) > _NEAR
            self._margins[name, log_length] = rough if rough and is_clear else self._over_the_wave(name, log_length)
            progress.report("Trying lengths", len(self._margins))
        return self._margins[name, log_length]

    def _first_reached(self, name: str, trials: list[float], only_rises: bool = True) -> float | None:
        margin = partial(self.margin, name)
        trials = self._trials(name, [*trials[:: _STRIDE if only_rises else 1], trials[-1]])
        edge = passes_until(margin, trials, self._precision)
        self._edges[name] = [] if edge in (None, trials[-1]) else [edge or 0.0]
        return 0.0 if edge is None else None if edge == trials[-1] else math.exp(edge)

    def _failing(self, name: str, trials: list[float]) -> list[_Unsafe]:
        margin = partial(self.margin, name)
        trials = self._trials(name, with_near_misses(margin, trials))
        ends = [end for interval in passing_intervals(margin, trials, self._precision) for end in interval]
        self._edges[name] = [end for end in ends if end not in (trials[0], trials[-1])]
        as_lengths = {trials[0]: 0.0, trials[-1]: self.problem.longest}
        edges = [0.0, *(as_lengths.get(end, math.exp(end)) for end in ends), self.problem.longest]
        return [_Unsafe(start, end, name) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end]

    def _trials(self, name: str, trials: list[float]) -> list[float]:
        """Add a very short span if the shortest fails, and two lengths round each edge that the rough search found."""
        edges = self._rough._edges.get(name, []) if self._rough else []
        near_edges = [round(edge, 5) + side * _ROUND_AN_EDGE for edge in edges for side in (-1, 1)]
        shorter = (
            [trials[0] - math.log(10 if name in self.checked else 1000)] if self.margin(name, trials[0]) < 0 else []
        )
        first, last = min([*shorter, trials[0]]), trials[-1]
        return sorted({*shorter, *trials, *(each for each in near_edges if first < each < last)})

    def _over_the_wave(self, name: str, log_length: float) -> float:
        """Find the least margin as a wave passes. The nearer it is to zero, the more instants are tried."""
        model = self.model(log_length)

        def at(instants: list[float]) -> tuple[float, list[float]]:
            envelope = WaveEnvelope(model, bed=name != "touchdown", instants=instants)
            return self._of_check(name, envelope), envelope.worst_instants

        if model.loads.steady or name not in _UNDER_THE_WAVE:
            return at([])[0]
        for (other_name, other_length), instants in self._worst_instants.items():
            if other_name == name and abs(other_length - log_length) < _SAME_WORST_TIME:
                return at(instants)[0]
        margin, _ = at(model.loads.peak_instants.tolist())
        if _NEAR < margin < _FAR_UNDER:
            margin, _ = at(model.loads.instants.tolist())
        if abs(margin) <= _NEAR:
            margin, self._worst_instants[name, log_length] = at([])
        return margin

    def _of_check(self, name: str, envelope: WaveEnvelope) -> float:
        try:
            if name == "touchdown":  # which is no check
                return -math.log(max(envelope.peak(envelope.sag).value / (envelope.model.span.gap or 1), 1e-9))
            state = self._state(name, envelope)
        except (Snapped, Unstable):
            return _NO_EQUILIBRIUM
        criteria = self.problem.criteria if name == "fatigue" else self._criteria
        check = CHECKS[name.split()[0].replace("_", "-")](state, criteria)
        if check.margin is None:
            return _UNLOADED if check.status == "passed" else _NO_EQUILIBRIUM
        return -math.log(max(1 - check.margin.value, math.exp(-_UNLOADED)))

    def _state(self, name: str, envelope: WaveEnvelope) -> SpanState:
        """Solve only what one check reads."""
        model, fatigue = envelope.model, self.problem.fatigue
        if name in WAYS:
            return SpanState(frequencies={name: Estimate(model.modes(name, 1)[0].frequency, 0)})
        if name == "wave-response":
            return SpanState(lowest_frequency=min(model.modes(plane, 1, True)[0].frequency for plane in WAYS))
        if name == "buckling":
            model.modes("inline", 1)  # raises if it has buckled
            return SpanState(buckling=Estimate(model.buckling_utilisation(), 0))
        if name == "deflection":
            return SpanState(deflection=Estimate(envelope.peak(envelope.deflection).value / model.length, 0))
        if name == "small-slopes":
            sag = max(envelope.peak(each).value for each in (envelope.deflection, envelope.sway))
            return SpanState(sag=sag / model.length, slope=envelope.peak(envelope.slope, closely=False).value)
        if name == _SLACK:
            return SpanState(stress=Estimate(envelope.checked_stress(model.at_rest()), 0))
        if name == "stress":
            return SpanState(stress=Estimate(envelope.peak(envelope.checked_stress).value, 0))
        modes = model.modal_stresses()
        if name == "fatigue":
            life = fatigue.damage(*modes).lives.fatigue_life if fatigue and modes else None
            return SpanState(life=Estimate(life or math.inf, 0) if modes else None)
        vibration = fatigue.vibration_stress(*modes, self.problem.extreme) if fatigue and modes else 0.0
        return SpanState(stress=Estimate(envelope.worst_checked_stress(vibration), 0))
