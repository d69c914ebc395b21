"""The lengths at which a span meets each of its limits. Safe lengths need not be one interval.

Each limit is tried at 28 lengths, and again at any peak that comes near it. Brent's method then finds its crossings.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from mudline.analytic.beam.fatigue import FatigueModel
from mudline.analytic.beam.loads import SpanLoads
from mudline.fem.beam.banded import Unstable
from mudline.fem.beam.span.model import DeflectedSpan, Snapped, SpanModel
from mudline.fem.beam.span.straight import StraightSpan
from mudline.fem.beam.span.vibration import SpanVibration
from mudline.model import progress
from mudline.studies.allowable_span.crossings import Crossings
from mudline.studies.beam.checks import WAYS, onset_frequencies, slope_ratio, wave_response_ratio
from mudline.studies.beam.fatigue import span_damage
from mudline.studies.span.envelope import WaveEnvelope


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
_FRACTIONS_TRIED = np.linspace(0.06, 1, 28) ** 1.5  # of the longest length; closer among the short ones
_NEAR = 0.08  # a utilisation this far from 1 is worth no closer look
_PRECISION, _AT_ROOT = 5e-8, 1e-6
_FAR_UNDER = 0.6  # a utilisation this low when the loads peak does not reach 1 at another instant
_SAME_WORST_TIME = (
    3e-3  # between two lengths. A peak is flat, so the utilisation is then out by about the square of this
)
_FAILED = 9.0  # the utilisation of a span with no equilibrium
SAME_LENGTH = 1 - 1e-6  # a span that buckles also has no frequency left
_SHORT_OF_BUCKLING, _SHORT_OF_SNAPPING = 1 - 1e-4, 1 - 1e-5


class _Unsafe(NamedTuple):
    start: float
    end: float
    cause: str


@dataclass(frozen=True, kw_only=True)
class Limits:
    lengths: dict[str, float | None]  # where each of `LIMITS` is first reached
    safe: list[list[float]]  # the intervals within the limits on strength
    governs: str
    has_fatigue: bool = False  # it then takes the onsets' place
    beyond_model: dict[str, float] = field(
        default_factory=dict
    )  # where a check of the model's own range ends it sooner

    @property
    def allowable(self) -> float | None:
        """The end of the first interval within the limits on strength. None if no limit is reached."""
        return None if self.governs == "none" else self.safe[0][1] if self.safe else 0.0

    @property
    def screens(self) -> dict[str, float]:
        """The lengths from which fatigue fails, or the flow may start a vibration, or the model no longer holds."""
        names = ["fatigue"] if self.has_fatigue else WAYS
        return {name: length for name in names if (length := self.lengths[name]) is not None} | self.beyond_model

    @property
    def screened(self) -> tuple[float | None, str]:
        """The length at which any check first stops passing, and that check."""
        strength = math.inf if self.allowable is None else SAME_LENGTH * self.allowable
        sooner = {name: length for name, length in self.screens.items() if length <= strength}
        first = min(sooner, key=lambda name: sooner[name], default=None)
        return (sooner[first], first) if first else (self.allowable, self.governs)


class LengthSearch:
    """A search up to `longest`, at one level of the mesh. A `rough` search lends its values where they are clear."""

    def __init__(
        self,
        loads: SpanLoads,
        allowable_stress: float | None,
        longest: float,
        level: int,
        rough: "LengthSearch | None" = None,
        precision: float = _PRECISION,
        fatigue: FatigueModel | None = None,
    ) -> None:
        self._precision, self.fatigue = precision, fatigue
        self._worst_times: dict[str, dict[float, float]] = rough._worst_times if rough else defaultdict(dict)
        self.loads, self.allowable_stress, self.longest, self._rough = loads, allowable_stress, longest, rough
        self.model = cache(lambda length: SpanModel(loads, length, level))
        self._vibration = cache(lambda length: SpanVibration(self.model(length)))
        self._onsets = onset_frequencies(loads.span, loads.top_speed, loads.section.diameter)
        self._envelope = cache(lambda length, bed: WaveEnvelope(self.model(length), bed))
        self._utilisations: dict[tuple[str, float], float] = {}
        self._lengths: list[float] = (longest * _FRACTIONS_TRIED).tolist()

    @property
    def checked(self) -> tuple[str, ...]:
        """The limits whose utilisation may rise and fall."""
        applies = {"deflection": self.loads.span.deflection_limit < math.inf, "stress": self.allowable_stress}
        return tuple(name for name in applies if applies[name])

    @property
    def screened(self) -> tuple[str, ...]:
        return tuple(plane for plane, frequency in self._onsets.items() if frequency)

    @cached_property
    def limits(self) -> Limits:
        span, service, tried = self.loads.span, self.loads.service, self._lengths
        reached: dict[str, float | None] = dict.fromkeys(LIMITS)

        for plane in self.screened:
            # With feed-in the sag stiffens a span, so that its frequency may fall, rise, and fall again.
            reached[plane] = self._crossings(plane).first(tried, every=bool(service.friction))
        unsafe = []

        compressed = min(service.tension, service.restrained_force) < 0
        buckling = self._crossings("buckling").first(tried) if compressed else None
        if buckling:
            unsafe.append(_Unsafe(buckling, self.longest, "buckling"))
            tried = [*(length for length in tried if length < 0.99 * buckling), _SHORT_OF_BUCKLING * buckling]

        if self.fatigue:  # a longer span may vibrate less, once it is past the flow's range
            reached["fatigue"] = self._crossings("fatigue").first(tried, every=True)
        touchdown = self._crossings("touchdown").first(tried) if span.gap else None
        if touchdown and span.lift == "potential" and self.loads.follows_gap:
            unsafe.append(_Unsafe(touchdown, self.longest, "snapping"))
            last = _SHORT_OF_SNAPPING * touchdown
            tried = [*(length for length in tried if length < last), last]
        elif touchdown:  # both utilisations have a corner here, and most often their peak
            tried = sorted({*tried, touchdown})

        for name in self.checked:
            stretches = self._crossings(name).stretches_over(tried)
            reached[name] = next((start for start, _ in stretches if start > 0), None)
            unsafe += [_Unsafe(start, self.longest if end == tried[-1] else end, name) for start, end in stretches]
        limits = self._limits(reached | {"buckling": buckling, "touchdown": touchdown}, unsafe)
        return replace(limits, beyond_model=self._beyond_model(tried, before=limits.screened[0]))

    def utilisation(self, name: str, length: float) -> float:
        """Return a limit's utilisation at this length, or NaN where the span has no equilibrium."""
        utilisation = self._utilisation(name, length)
        return np.nan if utilisation == _FAILED else utilisation

    def _beyond_model(self, tried: list[float], before: float | None) -> dict[str, float]:
        """Find where the loads stop acting statically, or the slopes stop being small, short of any other limit."""
        if before is not None:
            last = min(_SHORT_OF_BUCKLING * before, tried[-1])
            tried = [*(length for length in tried if length < last), last] if last else []
        names = ["small-slopes"] if self.loads.steady else ["small-slopes", "wave-response"]
        found = {name: self._crossings(name).first(tried, every=name == "small-slopes") for name in names if tried}
        return {name: length for name, length in found.items() if length is not None}

    def _crossings(self, name: str) -> Crossings:
        """Start a search for crossings, with guesses from where the rough search found this utilisation to be 1."""
        tried = self._rough._utilisations.items() if self._rough else ()
        roots = [length for (each, length), utilisation in tried if each == name and abs(utilisation - 1) < _AT_ROOT]
        guesses = sorted({float(f"{length:.5g}") for length in roots})
        return Crossings(partial(self._utilisation, name), guesses, self._precision)

    def _limits(self, reached: dict[str, float | None], unsafe: list[_Unsafe]) -> Limits:
        safe, ended_by, unsafe_until = [], [], 0.0
        for stretch in [*sorted(unsafe), _Unsafe(self.longest, self.longest, "none")]:
            if stretch.start > unsafe_until:
                safe.append([unsafe_until, stretch.start])
                ended_by.append(stretch.cause)
            unsafe_until = max(unsafe_until, stretch.end)
        governs = ended_by[0] if safe else min(unsafe).cause
        return Limits(lengths=reached, safe=safe, governs=governs, has_fatigue=self.fatigue is not None)

    def _utilisation(self, name: str, length: float) -> float:
        if (name, length) not in self._utilisations:
            rough = self._rough._utilisations.get((name, length)) if self._rough else None
            self._utilisations[name, length] = (
                rough if rough is not None and abs(rough - 1) > _NEAR else self._solved(name, length)
            )
            progress.report("Trying lengths", len(self._utilisations))
        return self._utilisations[name, length]

    def _solved(self, name: str, length: float) -> float:
        try:
            if name == "buckling":
                return self._buckling_utilisation(length)
            if name == "fatigue":
                return self._fatigue_utilisation(length)
            if name == "wave-response":
                return self._wave_response_ratio(length)
            return (
                self._onset_utilisation(name, length)
                if name in self._onsets
                else self._static_utilisation(name, length)
            )
        except (Snapped, Unstable):
            return _FAILED

    def _buckling_utilisation(self, length: float) -> float:
        loads = self.loads
        as_laid = StraightSpan(self.model(length).mesh, loads.span.tension).buckling_utilisation
        # A pipe that lifts off its shoulders buckles sooner. As laid, the deflection limit is passed on the way.
        if as_laid >= 1 or not (loads.service.changes_force or loads.span.deflection_limit == math.inf):
            return as_laid
        vibration = self._vibration(length)
        vibration.inline(1)  # raises if it has buckled
        return max(as_laid, min(vibration.buckling_utilisation(), _SHORT_OF_BUCKLING))

    def _onset_utilisation(self, plane: str, length: float) -> float:
        vibration = self._vibration(length)
        (mode,) = vibration.inline(1) if plane == "inline" else vibration.cross_flow(1, bed=False)
        return min(self._onsets[plane] / mode.frequency, _FAILED) if mode.frequency else _FAILED

    def _fatigue_utilisation(self, length: float) -> float:
        assert self.fatigue
        damage = span_damage(self.fatigue, self.model(length))
        return self.fatigue.rules.life_needed / (damage.lives.fatigue_life or math.inf) if damage else _FAILED

    def _wave_response_ratio(self, length: float) -> float:
        vibration = self._vibration(length)
        frequency = min(mode.frequency for mode in (*vibration.inline(1), *vibration.cross_flow(1)))
        return min(wave_response_ratio(frequency, float(np.ptp(self.loads.wave.times))), _FAILED)

    def _static_utilisation(self, name: str, length: float) -> float:
        loads, envelope = self.loads, self._envelope(length, name != "touchdown")
        allowable = self.allowable_stress or 0

        def of_slopes(state: DeflectedSpan) -> float:
            return slope_ratio(max(envelope.deflection(state), envelope.sway(state)) / length, envelope.slope(state))

        quantity, allowed = {
            "small-slopes": (of_slopes, 1),
            "touchdown": (envelope.sag, loads.span.gap or 0),
            "deflection": (envelope.deflection, loads.span.deflection_limit * length),
            "stress": (envelope.moment, allowable / loads.section.stress_per_moment),
        }[name]
        if name == "stress" and loads.service.operating:
            quantity, allowed = envelope.equivalent_stress, allowable
        return self._worst(name, length, envelope, lambda state: quantity(state) / allowed)

    def _worst(
        self, name: str, length: float, envelope: WaveEnvelope, utilisation_of: Callable[[DeflectedSpan], float]
    ) -> float:
        """Return the largest utilisation as the wave passes. The nearer it is to 1, the more instants are tried."""
        known = self._worst_times[name]
        nearest = min(known, key=lambda each: abs(each - length), default=math.inf)
        if abs(nearest - length) < _SAME_WORST_TIME * length:
            return utilisation_of(envelope.state(known[nearest]))

        utilisation = max(utilisation_of(envelope.state(time)) for time in self.loads.peak_instants.tolist())
        if _FAR_UNDER < utilisation < 1 + _NEAR:
            utilisation = envelope.peak(utilisation_of, closely=False).value
        if abs(utilisation - 1) < _NEAR:
            utilisation, known[length] = envelope.peak(utilisation_of)
        return utilisation
