"""The checks of a span, one function for each. `span`, `allowable-span` and `route` all use them."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Annotated, NamedTuple, Self

import numpy as np

from mudline.analytic.beam.loads import WaveKinematics
from mudline.analytic.beam.on_bed import Stability
from mudline.analytic.beam.service import Service
from mudline.model.beam.fatigue import Fatigue
from mudline.model.beam.span import OnSeabed, Span
from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome.catalogue import Reported
from mudline.model.outcome.checks import Check, Margin, Status, governing
from mudline.studies.beam.setting import pipe_of, short_records
from mudline.studies.levels import Estimate
from mudline.studies.reporting import force, life_in_words

WAYS = {"inline": "in line", "cross_flow": "across the flow"}  # by plane of vibration
_LARGEST_SAG, _STEEPEST_SLOPE = 1 / 20, 0.2  # for the theory of small slopes; the sag is over the span's length
_QUASI_STATIC = 3  # natural periods in a wave's


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """What the case asks of a span."""

    allowable_stress: float | None
    operating: bool
    in_compression: bool
    has_wave: bool
    onsets: dict[str, float]  # in each plane, the natural frequency under which the flow may start a vibration
    wave_period: float
    span: Span | None  # None on a route
    fatigue: Fatigue | None
    has_current: bool
    own_deflection_limit: bool
    short_records: str  # which records of the long-term flow are too short, if any are

    @classmethod
    def of(
        cls, case: Case, measurements: Measurements, seabed: OnSeabed, service: Service, wave: WaveKinematics
    ) -> Self:
        pipe, speed = pipe_of(case), wave.top_speed(case.water.current)
        return cls(
            allowable_stress=pipe.allowable_stress,
            operating=service.operating,
            in_compression=service.restrained_force < 0,
            has_wave=case.wave is not None,
            onsets=onset_frequencies(seabed, speed, pipe.outer_diameter),
            wave_period=float(np.ptp(wave.times)),
            span=seabed if isinstance(seabed, Span) else None,
            fatigue=case.fatigue,
            has_current=bool(case.water.current),
            own_deflection_limit=case.gives("span.deflection_limit"),
            short_records=short_records(measurements),
        )

    @property
    def has_flow(self) -> bool:
        """Whether there is an extreme flow, for the checks other than fatigue."""
        return self.has_wave or self.has_current

    @property
    def scope(self) -> str:
        """What must follow the verdict if there is no such flow."""
        return "" if self.has_flow else "with no extreme flow" if self.fatigue else "in still water"


class BedScreens(NamedTuple):
    stability: Stability | None
    lateral_buckling_force: Annotated[float | None, Reported()] = None  # None if there is no compression
    compression: float = 0.0  # the largest on the route

    @property
    def sliding_ratio(self) -> Annotated[float | None, Reported()]:
        return self.stability.sliding_ratio if self.stability else None


class Utilisations(NamedTuple):
    """The check that governs, and how much is used of each that has a result of its own."""

    governed_by: Annotated[str, Reported()]
    by_key: Annotated[dict[str, Estimate | None], Reported()]

    @classmethod
    def of(cls, checks: list[Check], names: Collection[str]) -> Self:
        used = {
            each.name: None if each.utilisation is None else Estimate(each.utilisation, each.error) for each in checks
        }
        by_key = {f"{name.replace('-', '_')}_usage": each for name, each in used.items() if name in names}
        return cls(governing(checks).name, by_key)


class Buckle(NamedTuple):
    share: float | None  # of the pressure and temperature that the pipe bears; None if its weight alone buckles it
    place: float | None = None  # along a route
    way: str = ""


@dataclass(frozen=True, kw_only=True)
class SpanState:
    """What the checks read of one span, or of the resting pipe on a route. What could not be computed is None."""

    stress: Estimate | None = None  # of bending, or in service the equivalent stress
    vibration_stress: float = 0.0  # which that includes
    deflection: Estimate | None = None  # vertical, over the span's length
    sag: float | None = None  # the larger of the vertical and the sideways deflection, over the span's length
    slope: float = 0.0
    buckling: Estimate | None = None  # the compression over the buckling load
    frequencies: dict[str, Estimate] = field(default_factory=dict)  # in each plane, with no credit for touching
    lowest_frequency: float | None = None  # as the pipe lies
    life: Estimate | None = None  # in years, and inf if there is no damage
    buckle: Buckle | None = None
    snapped: bool = False
    is_lifted: bool = False  # the flow would raise the pipe off the bed beside the span
    place: float | None = None  # along a route
    is_cut: bool = False  # it reaches the end of the survey


def beam_checks(states: Sequence[SpanState], criteria: Criteria, screens: BedScreens | None = None) -> list[Check]:
    """Give each check as it stands in the worst of these states. Only a route has several, and `screens`."""
    by_state = [own_checks(state, criteria) for state in states]
    return [*map(governing, zip(*by_state, strict=True)), _stability(criteria, screens), _lateral_buckling(screens)]


def own_checks(state: SpanState, criteria: Criteria) -> list[Check]:
    """Make the checks that belong to a span itself, and not to the pipe on the bed beside it."""
    checks = [check(state, criteria) for check in CHECKS.values()]
    if state.is_cut:
        checks = [_of_cut_span(check) for check in checks]
    if state.place is None:
        return checks
    return [
        check
        if check.name == "buckling" or check.status.startswith("not")
        else replace(check, reason=f"at {state.place:.0f} m, {check.reason}")
        for check in checks
    ]


def _of_cut_span(check: Check) -> Check:
    if check.status.startswith("not") or (check.name, check.status) == ("buckling", "passed"):
        return check
    reason = "a span reaches the end of the survey, so its length is not known. Extend the survey past it"
    fault = "a span reaches the end of the survey, which must be extended"
    return Check(check.name, "inconclusive", reason, own_title=check.own_title, own_fault=fault)


def onset_frequencies(seabed: OnSeabed, speed: float, diameter: float) -> dict[str, float]:
    """Return for each plane the natural frequency under which this flow may start a vibration."""
    return {
        "inline": speed / (seabed.inline_onset * diameter),
        "cross_flow": speed / (seabed.cross_flow_onset * diameter),
    }


def _against_limit(name: str, value: Estimate, limit: float, compared: str, beyond: Status = "failed") -> Check:
    utilisation, error = float(value.value / limit), float(value.error / limit)
    check = Check.of(name, Margin(1 - utilisation, error), compared, beyond, tolerance_helps=name != "fatigue")
    return replace(check, utilisation=utilisation, error=error)


def _not_computed(name: str, state: SpanState) -> Check:
    if state.buckle or state.snapped:
        return Check(name, "not checked", "the pipe buckles first" if state.buckle else "the span snaps down first")
    return Check(
        name, "inconclusive", "the pipe is too near buckling for the flow's load to be added; run it as a span"
    )


def _stress(state: SpanState, criteria: Criteria) -> Check:
    allowable = criteria.allowable_stress
    if allowable is None:
        check = Check("stress", "not checked", "pipe.allowable_stress is not given")
    elif state.stress is None:
        check = _not_computed("stress", state)
    else:
        compared = f"{state.stress.value / 1e6:.4g} MPa against {allowable / 1e6:.4g} MPa"
        if state.vibration_stress:
            compared += f", with {state.vibration_stress / 1e6:.3g} MPa of bending by vibration"
        check = _against_limit("stress", state.stress, allowable, compared)
    if state.is_lifted:
        held = "But the flow's lift would raise the pipe off the bed beside the span, where it was taken as held down"
        check = check.doubted(held, "the flow would lift the pipe off the bed beside the span")
    return replace(check, own_title="Equivalent stress") if criteria.operating else check


def _deflection(state: SpanState, criteria: Criteria) -> Check:
    span = criteria.span
    if span is None:
        return Check("deflection", "not applicable", "a route's spans have no limit on their deflection")
    if span.deflection_limit == math.inf or not criteria.own_deflection_limit:
        return Check("deflection", "not applicable", "no span.deflection_limit is given")
    if state.deflection is None:
        return _not_computed("deflection", state)
    compared = f"{state.deflection.value:.3g} of the span against {span.deflection_limit:g}"
    return _against_limit("deflection", state.deflection, span.deflection_limit, compared)


def _buckling(state: SpanState, criteria: Criteria) -> Check:
    if state.buckle:
        share, place, way = state.buckle
        where = "" if place is None else f" {way} near {place:.0f} m,".replace("  ", " ")
        when = "under its weight alone" if share is None else f"at {share:.0%} of its pressure and temperature"
        return Check("buckling", "failed", f"it buckles{where} {when}")
    if state.buckling and state.buckling.value:
        compared = "the compression over the buckling load of the span as it lies"
        return _against_limit("buckling", state.buckling, 1, compared)
    if criteria.span is None and criteria.in_compression:
        return Check("buckling", "passed", "the pipe finds a stable shape under its whole compression")
    return Check("buckling", "passed", "there is no compression", 0.0, state.buckling.error if state.buckling else 0.0)


def _snapping(state: SpanState, criteria: Criteria) -> Check:
    span = criteria.span
    if not (span and span.lift == "potential" and span.gap and criteria.has_flow):
        return Check("snapping", "not applicable", 'only lift = "potential" sucks a span towards a bed under it')
    if state.snapped:
        return Check("snapping", "failed", "it snaps onto the bed")
    if state.sag is None:
        return _not_computed("snapping", state)
    return Check("snapping", "passed", "the span stays clear of the bed under the flow's suction")


def _vibration(plane: str, state: SpanState, criteria: Criteria) -> Check:
    name, onset = plane.replace("_", "-"), criteria.onsets[plane]
    if criteria.fatigue:
        return Check(name, "not applicable", "the check of fatigue takes its place")
    if not criteria.has_flow:
        return Check(name, "not applicable", "no current or wave is given, so vibration was not screened")
    if plane not in state.frequencies:
        return _not_computed(name, state)
    frequency, error = state.frequencies[plane]
    if not frequency:
        return Check(name, "inconclusive", "only its touch on the bed keeps the span stiff this way")
    if frequency == math.inf:
        return Check(name, "passed", "the pipe does not span", 0.0)
    compared = f"{frequency:.3g} Hz, where this flow needs {onset:.3g} Hz or more"
    compared += ". A check of fatigue would settle it: add [fatigue]" if onset > frequency else ""
    check = _against_limit(name, Estimate(onset, onset * error / frequency), frequency, compared, beyond="inconclusive")
    return _if_gap_is_known(check, criteria)


def _if_gap_is_known(check: Check, criteria: Criteria) -> Check:
    if criteria.span is None or criteria.span.gap is not None:
        return check
    reason = "But that is with no bed, and one close under the span would slow it: give span.gap"
    return check.doubted(reason, "span.gap is not given")


def _fatigue(state: SpanState, criteria: Criteria) -> Check:
    if (rules := criteria.fatigue) is None:
        return Check("fatigue", "not applicable", "without [fatigue], only the onset of vibration is screened")
    if state.life is None:
        if state.buckle or not state.frequencies:
            return _not_computed("fatigue", state)
        return Check("fatigue", "inconclusive", "only its touch on the bed keeps the span stiff")

    (life, error), needed = state.life, rules.life_needed
    compared = (
        f"a life of {life_in_words(life)}, where safety class {rules.safety_class} needs {needed:g} years for a design "
        f"life of {rules.design_life:g}. No compliance with DNV-RP-F105 is claimed"
    )
    check = _against_limit("fatigue", Estimate(needed, needed * error / life), life, compared)
    left_out = [
        *(["there is a [wave] but no fatigue.seas"] if criteria.has_wave and not rules.seas else []),
        *(
            ["there is a water.current but no fatigue.current_scale or fatigue.currents"]
            if criteria.has_current and not rules.has_current
            else []
        ),
    ]
    if left_out and check.status != "failed":
        reason = f"{' and '.join(left_out)}. With that flow left out, the life is {life_in_words(life)}"
        return Check("fatigue", "not checked", reason, margin=check.margin)
    if criteria.short_records:
        check = check.doubted(f"But {criteria.short_records}", "the record of the long-term flow is too short")
    return _if_gap_is_known(check, criteria)


def _wave_response(state: SpanState, criteria: Criteria) -> Check:
    frequency, wave_period = state.lowest_frequency, criteria.wave_period
    if not criteria.has_wave:
        return Check("wave-response", "not applicable", "no wave is given")
    if frequency is None:
        return _not_computed("wave-response", state)
    if not frequency:
        return Check("wave-response", "inconclusive", "only its touch on the bed keeps the span stiff")
    if frequency == math.inf:
        return Check("wave-response", "passed", "the pipe does not span")
    period = f"the span's natural period, {1 / frequency:.3g} s,"
    margin = Margin(1 - _QUASI_STATIC / (frequency * wave_period))
    reason = f"{period} is under a third of the wave's"
    if margin.fails:
        reason = f"{period} is not short beside the wave's, so it will move more than these static results say"
        reason += ". A dynamic analysis would settle it"
    return Check.of("wave-response", margin, reason, beyond="inconclusive")


def _small_slopes(state: SpanState, criteria: Criteria) -> Check:
    if state.sag is None:
        return _not_computed("small-slopes", state)
    margin = Margin(1 - max(state.sag / _LARGEST_SAG, state.slope / _STEEPEST_SLOPE))
    reason = f"the pipe deflects by {state.sag:.1%} of its span and its slope reaches {state.slope:.2g}"
    if margin.fails:
        reason += ", and the theory is of small slopes, so these results are doubtful"
        reason += ". Check the units, or use a large-deflection analysis"
    else:
        reason += f", within the theory's {_LARGEST_SAG:.0%} and {_STEEPEST_SLOPE:g}"
    return Check.of("small-slopes", margin, reason, beyond="inconclusive")


CHECKS: dict[str, Callable[[SpanState, Criteria], Check]] = {
    "stress": _stress,
    "deflection": _deflection,
    "buckling": _buckling,
    "snapping": _snapping,
    "inline": partial(_vibration, "inline"),
    "cross-flow": partial(_vibration, "cross_flow"),
    "fatigue": _fatigue,
    "wave-response": _wave_response,
    "small-slopes": _small_slopes,
}


def _stability(criteria: Criteria, screens: BedScreens | None) -> Check:
    if screens is None:
        return Check("stability", "not applicable", "it belongs to a route")
    if not criteria.has_flow:
        return Check("stability", "not applicable", "no current or wave is given")
    if (found := screens.stability) is None:
        return Check("stability", "not checked", "the pipe buckles first")
    status: Status = "passed"
    reason = (
        f"by a screen that allows no movement, the flow uses {found.utilisation:.0%} of what holds the pipe, with a "
        f"factor of {found.factor:g}"
    )
    if found.loads.lift > found.weight:
        status, reason = (
            "failed",
            f"the flow's peak lift of {force(found.loads.lift)}/m exceeds its weight of {force(found.weight)}/m",
        )
    elif found.utilisation > 1:
        status, reason = "inconclusive", f"{reason}, which calls for a study of how far it moves"
    if status != "passed":
        reason += f". A submerged weight of {math.ceil(found.weight_needed)} N/m would pass the screen"
    return Check("stability", status, reason, utilisation=found.utilisation)


def _lateral_buckling(screens: BedScreens | None) -> Check:
    if screens is None:
        return Check("lateral-buckling", "not applicable", "it belongs to a route")
    if (force := screens.lateral_buckling_force) is None:
        return Check("lateral-buckling", "not applicable", "there is no compression")
    utilisation = screens.compression / force
    reason = (
        f"the compression reaches {screens.compression / 1e3:.4g} kN, and by Hobbs's screen a route that is "
        f"straight in plan can hold a buckle from {force / 1e3:.4g} kN"
    )
    if utilisation < 1:
        return Check("lateral-buckling", "passed", reason, utilisation=utilisation)
    return Check(
        "lateral-buckling", "inconclusive", f"{reason}. That calls for a study of the buckles", utilisation=utilisation
    )
