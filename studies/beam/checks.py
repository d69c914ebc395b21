"""The checks of a span, one function for each. `span`, `allowable-span` and `route` all use them."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from mudline.analytic.beam.loads import WaveKinematics
from mudline.analytic.beam.on_bed import Stability
from mudline.analytic.beam.service import Service
from mudline.model.beam.fatigue import Fatigue
from mudline.model.beam.span import OnSeabed, Span
from mudline.model.case import Case
from mudline.model.outcome.checks import Check, Margin, Status
from mudline.studies.beam.setting import pipe_of
from mudline.studies.levels import Estimate
from mudline.studies.reporting import life_in_words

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

    @classmethod
    def of(cls, case: Case, seabed: OnSeabed, service: Service, wave: WaveKinematics) -> Self:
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
    lateral_buckling_force: float | None = None  # None if there is no compression
    compression: float = 0.0  # the largest on the route


class Buckle(NamedTuple):
    share: float | None  # of the pressure and temperature that the pipe bears; None if its weight alone buckles it
    place: float | None = None  # along a route
    way: str = ""


@dataclass(frozen=True, kw_only=True)
class SpanState:
    """What the checks read of one span, or of the worst places on a route. What could not be computed is None."""

    stress: Estimate | None = None  # of bending, or in service the equivalent stress
    deflection: Estimate | None = None  # vertical, over the span's length
    sag: float | None = None  # the larger of the vertical and the sideways deflection, over the span's length
    slope: float = 0.0
    buckling: Estimate | None = None  # the compression over the buckling load
    frequencies: dict[str, Estimate] = field(default_factory=dict)  # in each plane, with no credit for touching
    lowest_frequency: float | None = None  # as the pipe lies
    life: Estimate | None = None  # in years, and inf if there is no damage
    buckle: Buckle | None = None
    snapped: bool = False


def beam_checks(state: SpanState, criteria: Criteria, screens: BedScreens | None = None) -> list[Check]:
    """Only a route has `screens`."""
    return [*own_checks(state, criteria), _stability(criteria, screens), _lateral_buckling(screens)]


def own_checks(state: SpanState, criteria: Criteria) -> list[Check]:
    """Make the checks that belong to a span itself, and not to the pipe on the bed beside it."""
    return [
        _stress(state, criteria),
        _deflection(state, criteria),
        _buckling(state, criteria),
        _snapping(state, criteria),
        *(_vibration(plane, state, criteria) for plane in WAYS),
        _fatigue(state, criteria),
        _wave_response(state, criteria),
        _small_slopes(state),
    ]


def onset_frequencies(seabed: OnSeabed, speed: float, diameter: float) -> dict[str, float]:
    """Return for each plane the natural frequency under which this flow may start a vibration."""
    return {
        "inline": speed / (seabed.inline_onset * diameter),
        "cross_flow": speed / (seabed.cross_flow_onset * diameter),
    }


def wave_response_ratio(frequency: float, wave_period: float) -> float:
    """Return a span's natural period over the longest for which the wave's loads act statically."""
    return _QUASI_STATIC / (frequency * wave_period) if frequency else math.inf


def slope_ratio(sag: float, slope: float) -> float:
    """Return how near a span is to the limits of the theory of small slopes, which are at 1."""
    return max(sag / _LARGEST_SAG, slope / _STEEPEST_SLOPE)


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
        check = _against_limit("stress", state.stress, allowable, compared)
    return replace(check, own_title="Equivalent stress") if criteria.operating else check


def _deflection(state: SpanState, criteria: Criteria) -> Check:
    span = criteria.span
    if span is None:
        return Check("deflection", "not applicable", "a route's spans have no limit on their deflection")
    if span.deflection_limit == math.inf:
        return Check("deflection", "not applicable", "span.deflection_limit is inf")
    if state.deflection is None:
        return _not_computed("deflection", state)
    compared = f"{state.deflection.value:.3g} of the span against {span.deflection_limit:g}"
    if criteria.own_deflection_limit:
        return _against_limit("deflection", state.deflection, span.deflection_limit, compared)
    compared += ", the limit of Li et al. (2010)"
    if state.deflection.value > span.deflection_limit:
        compared += " and of no design code. Give your own, or span.deflection_limit = inf for none"
    return _against_limit("deflection", state.deflection, span.deflection_limit, compared, beyond="inconclusive")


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
    return _against_limit(name, Estimate(onset, onset * error / frequency), frequency, compared, beyond="inconclusive")


def _fatigue(state: SpanState, criteria: Criteria) -> Check:
    if (rules := criteria.fatigue) is None:
        return Check("fatigue", "not applicable", "without [fatigue], only the onset of vibration is screened")
    if state.life is None:
        if state.buckle or not state.frequencies:
            return _not_computed("fatigue", state)
        return Check("fatigue", "inconclusive", "only its touch on the bed keeps the span stiff across the flow")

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
    if check.status == "failed" or not left_out:
        return check
    reason = f"{' and '.join(left_out)}. With that flow left out, the life is {life_in_words(life)}"
    return Check("fatigue", "not checked", reason)


def _wave_response(state: SpanState, criteria: Criteria) -> Check:
    frequency, wave_period = state.lowest_frequency, criteria.wave_period
    if not criteria.has_wave:
        return Check("wave-response", "not applicable", "no wave is given")
    if not frequency:
        return _not_computed("wave-response", state)
    if frequency == math.inf:
        return Check("wave-response", "passed", "the pipe does not span")
    period = f"the span's natural period, {1 / frequency:.3g} s,"
    if wave_response_ratio(frequency, wave_period) <= 1:
        return Check("wave-response", "passed", f"{period} is under a third of the wave's")
    moves_more = f"{period} is not short beside the wave's, so it will move more than these static results say"
    return Check("wave-response", "inconclusive", f"{moves_more}. A dynamic analysis would settle it")


def _small_slopes(state: SpanState) -> Check:
    if state.sag is None:
        return _not_computed("small-slopes", state)
    shape = f"the pipe deflects by {state.sag:.1%} of its span and its slope reaches {state.slope:.2g}"
    if slope_ratio(state.sag, state.slope) <= 1:
        return Check(
            "small-slopes", "passed", f"{shape}, within the theory's {_LARGEST_SAG:.0%} and {_STEEPEST_SLOPE:g}"
        )
    doubtful = f"{shape}, and the theory is of small slopes, so these results are doubtful"
    return Check("small-slopes", "inconclusive", f"{doubtful}. Check the units, or use a large-deflection analysis")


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
            f"the flow's peak lift of {found.loads.lift:.4g} N/m exceeds its weight of {found.weight:.4g} N/m",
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
