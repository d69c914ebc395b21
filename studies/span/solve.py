"""The `span` analysis: one free span under its weight, its service and the flow, with its closed forms."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mudline.analytic.beam import spans
from mudline.analytic.beam.fatigue import FatigueModel
from mudline.analytic.beam.fyrileiv_mork import EffectiveSpan
from mudline.analytic.beam.lift import NARROWEST, fitted_lift, modified_flow_lift, potential_flow_lift
from mudline.analytic.beam.loads import SpanLoads
from mudline.fem.beam.banded import Unstable
from mudline.model.beam.span import Span
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements
from mudline.studies.beam.checks import Criteria
from mudline.studies.beam.setting import FLOW_FILES, Flow, fatigue_model, span_loads
from mudline.studies.levels import Refined, refine_by_levels
from mudline.studies.span.model import SpanModel
from mudline.studies.span.response import SpanResponse, buckled_response, refuse_buckling_tension, span_response

FILES = FLOW_FILES
_MOST_ROUNDS = 20
_SETTLED = 1e-6  # of the gap


class FittedSpan(NamedTuple):
    """The fits of Fyrileiv and Mørk (2002), each None outside its range."""

    cross_flow_frequency: float | None
    inline_frequency: float | None
    fyrileiv_mork_deflection: float | None


class ExactBending(NamedTuple):
    deflection_max: float
    lateral_deflection_max: float
    moment_max: float
    moment_midspan: float
    stress_max: float
    contact: str
    contact_length: float
    bed_force: float


class LiftCoefficients(NamedTuple):
    """The three laws of Li et al. (2010) at the straight pipe's gap."""

    fitted: float
    potential: float | None
    modified: float | None


def sliding(loads: SpanLoads) -> Span | None:
    """Return the span with its force in service as its tension. None if feed-in changes that force."""
    return None if loads.service.friction else loads.span.model_copy(update={"tension": loads.service.restrained_force})


def straight_frequency(loads: SpanLoads, length: float) -> float | None:
    span = sliding(loads)
    return spans.first_frequency(loads.section, span, length) if span else None


def fitted_span(loads: SpanLoads, length: float, force: float) -> FittedSpan | None:
    """Apply the fits to a span on springs. They take the effective force as given."""
    section, span = loads.section, loads.span
    if not span.on_springs:
        return None
    static, vertical, lateral = (
        EffectiveSpan(section, length, stiffness or 0, force)
        for stiffness in (span.soil_stiffness, span.vertical_dynamic_stiffness, span.lateral_dynamic_stiffness)
    )
    sag = static.deflection()
    mass = section.vibrating_mass(span.gap and span.gap - (sag or 0))
    hangs_free = sag is not None and sag < (span.gap or np.inf)
    across = vertical.frequency(mass, sag or 0) if hangs_free else None
    return FittedSpan(across, lateral.frequency(mass), sag if hangs_free else None)


def exact_bending(loads: SpanLoads, length: float) -> ExactBending | None:
    """Solve the span in closed form, which needs a steady, uniform load and a known force."""
    section, span = loads.section, sliding(loads)
    across, down = map(float, loads.on_straight_pipe(0))
    if span is None or not loads.steady or loads.follows_gap or (across and span.may_lift):
        return None
    shape, sideways = (spans.hanging_span(section, span, length, load) for load in (down, across))
    if shape and span.gap and shape.deflection > span.gap:
        shape = None if across else spans.resting_span(section, span, length, down, span.gap)
    if shape is None or sideways is None:
        return None
    moment = np.hypot(shape.moment_max, sideways.moment_max)
    return ExactBending(
        deflection_max=abs(shape.deflection),
        lateral_deflection_max=abs(sideways.deflection),
        moment_max=moment,
        moment_midspan=shape.moment_midspan,
        stress_max=moment * section.stress_per_moment,
        contact=shape.contact,
        contact_length=shape.contact_length,
        bed_force=shape.bed_force,
    )


def lift_coefficients(loads: SpanLoads) -> LiftCoefficients | None:
    if not loads.span.gap:
        return None
    ratio = loads.span.gap / loads.section.diameter
    if ratio < NARROWEST:
        return LiftCoefficients(float(fitted_lift(ratio)), None, None)
    return LiftCoefficients(*(float(law(ratio)) for law in (fitted_lift, potential_flow_lift, modified_flow_lift)))


class StraightGap(NamedTuple):
    gap: float


@dataclass(frozen=True, kw_only=True)
class SpanSolution:
    flow: Flow
    fatigue: FatigueModel | None
    criteria: Criteria
    response: SpanResponse
    from_survey: Refined[StraightGap] | None
    straight_frequency: float | None
    exact: ExactBending | None
    fitted: FittedSpan | None
    lift: LiftCoefficients | None


def solve(case: Case, measurements: Measurements) -> SpanSolution:
    span = required(case.span, "[span]", "the span analysis needs it")
    loads, flow = span_loads(case, measurements, span.surveyed_gap)
    fatigue = fatigue_model(case, measurements, loads.span, loads.section)
    length = required(span.length, "span.length", "the span analysis needs it")
    from_survey = None
    try:
        if span.surveyed_gap:
            refuse_buckling_tension(loads, length)
            from_survey = _gap_under_straight_pipe(case, span.surveyed_gap, length)
            loads, flow = span_loads(case, measurements, from_survey.values.gap)
        response = span_response(loads, length, case.solver, fatigue, flow.for_vibration)
    except Unstable:  # it buckles before it hangs as surveyed, so the bed's place is unknown
        response = buckled_response(loads.without_bed(), length)
    return SpanSolution(
        flow=flow,
        fatigue=fatigue,
        criteria=Criteria.of(case, measurements, loads.span, loads.service, loads.wave),
        response=replace(response, loads=loads),
        from_survey=from_survey,
        straight_frequency=straight_frequency(loads, length) if response.bending else None,
        exact=exact_bending(loads, length) if response.bending else None,
        fitted=fitted_span(loads, length, response.force_at_rest) if response.modes else None,
        lift=lift_coefficients(loads),
    )


def _gap_under_straight_pipe(case: Case, surveyed: float, length: float) -> Refined[StraightGap]:
    """Add the sag to the gap that a survey measures. Raise `Unstable` if the span buckles before it hangs so."""
    # The mesh and the laid shape may depend on the bed, so the gap is found by rounds.
    still_water = case.with_values({"wave": None, "water.current": 0})

    def found(level: int) -> StraightGap:
        gap = surveyed
        for _ in range(_MOST_ROUNDS):
            model = SpanModel(span_loads(still_water, Measurements(), gap)[0], length, level)
            sag = float(model.at_rest(bed=False).deflection[0])
            if surveyed + sag <= 0:
                raise InputError(
                    f"span.surveyed_gap = {surveyed:g} m is less than the {-sag:.3g} m by which this pipe arches up, "
                    "so the bed would lie above its ends. Check the gap and the pipe's weight."
                )
            before, gap = gap, surveyed + sag
            if abs(gap - before) <= _SETTLED * gap or model.span.formed_by == "scour":
                break
        return StraightGap(gap)

    return refine_by_levels(found, case.solver.tolerance)
