"""The `span` analysis: one free span under its weight, its service and the flow (Li et al. 2010, Fu et al. 2024)."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from mudline.analytic.beam.fatigue import FatigueModel
from mudline.fem.beam.banded import Unstable
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements
from mudline.studies.beam.checks import Criteria
from mudline.studies.beam.fatigue import fatigue_model
from mudline.studies.beam.setting import FLOW_FILES, Flow, span_loads
from mudline.studies.levels import Refined, refine_by_levels
from mudline.studies.span.closed_forms import (
    ExactBending,
    FittedSpan,
    LiftCoefficients,
    exact_bending,
    fitted_span,
    lift_coefficients,
    straight_frequency,
)
from mudline.studies.span.model import SpanModel
from mudline.studies.span.response import SpanResponse, buckled_response, refuse_buckling_tension, span_response

FILES = FLOW_FILES
_MOST_ROUNDS = 20
_SETTLED = 1e-6  # of the gap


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
