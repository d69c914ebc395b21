"""The results and sentences of the `span` analysis."""

from mudline.analytic.beam.loads import SpanLoads
from mudline.analytic.beam.service import Service
from mudline.model.case import Case
from mudline.model.outcome.outcome import Assumption, Caution, ClosedForm, Danger, Description, Fact, Finding, Notes
from mudline.studies.beam.checks import beam_checks
from mudline.studies.beam.describe import MODES_ASSUMED, fatigue_notes, size_of, span_setting_notes, verdict_notes
from mudline.studies.reporting import (
    closed_form_results,
    force,
    no_results,
    refined_results,
    results_of,
    tolerance_missed,
)
from mudline.studies.span.figures import SpanExhibits
from mudline.studies.span.response import (
    MODE_KEYS,
    BendingResults,
    FatigueLife,
    FatigueResults,
    LimitState,
    ModeResults,
    ModesOfSpan,
)
from mudline.studies.span.solve import SpanSolution

_WITH_RESULTS = ("stress", "deflection", "buckling", "inline", "cross-flow")
_FITS = Assumption(
    "The closed forms beside cross_flow_frequency and inline_frequency are the fits of Fyrileiv and Mørk (2002) for a "
    "pipe bonded to its shoulders, with the effective force found here. They are for comparison, and are null outside "
    "their range. Their sag stiffens the pipe even where it slides freely."
)


def describe(case: Case, solution: SpanSolution) -> Description:
    response, loads, frequency = solution.response, solution.response.loads, solution.straight_frequency
    checks = beam_checks([response.state], solution.criteria)
    notes = [
        *verdict_notes("span", checks, solution.criteria, _WITH_RESULTS),
        *(_life_results(response.life) if solution.fatigue else []),
        *(refined_results(case, response.bending) if response.bending else []),
        *(_buckling_results(loads.service, response.limit_state) if response.limit_state else []),
        *_mode_results(case, response.modes),
        *size_of(response.cells),
        *([ClosedForm("first_frequency", frequency)] if frequency else []),
        *closed_form_results(solution.exact),
        *([*closed_form_results(solution.fitted), _FITS] if solution.fitted else []),
        *([_lifted(loads)] if loads.floats_off else []),
        *([_snapping(loads)] if response.snapped else []),
        *([] if loads.steady or response.worst_time is None else [Fact("worst_time", "s", response.worst_time)]),
        *(refined_results(case, solution.from_survey) if solution.from_survey else []),
        *span_setting_notes(case, loads, solution.flow),
        *fatigue_notes(case, solution.fatigue),
        ClosedForm("load_max", loads.largest),
        *closed_form_results(solution.lift, prefix="lift_coefficient_"),
    ]
    return Description(notes, SpanExhibits(response, solution.fatigue))


def _life_results(life: FatigueLife | None) -> Notes:
    return results_of(life) if life else no_results(FatigueResults._fields)


def _mode_results(case: Case, modes: ModesOfSpan | None) -> Notes:
    if modes is None:
        return no_results(MODE_KEYS)
    return [*results_of(modes), *tolerance_missed(case, ModeResults._fields, modes.refined.excess), MODES_ASSUMED]


def _buckling_results(service: Service, limit: LimitState) -> Notes:
    relief = "Even with feed-in" if service.friction else "With no axial_friction its sag does not relieve that, and"
    explanation = Finding(
        f"Held straight, the pipe would carry {-service.restrained_force / 1e3:.4g} kN of compression. {relief} it has "
        "no stable shape, so there are no stresses or frequencies. Shorten or support the span, or lay it with more "
        "tension."
    )
    return [explanation, *results_of(limit), *no_results(BendingResults._fields)]


def _lifted(loads: SpanLoads) -> Finding:
    return Finding(
        f"The flow's lift exceeds the pipe's weight by up to {force(-loads.least_downward)}/m, so it would raise the "
        "pipe off its shoulders. The bending is that of a pipe that is held down there. Study its stability on the bed."
    )


def _snapping(loads: SpanLoads) -> Caution:
    return Danger(
        f"The span snaps onto the bed: at {loads.top_speed:.3g} m/s the suction of potential flow grows faster "
        "with the sag than the pipe resists it, so it has no equilibrium clear of the bed. That suction has no "
        'limit at a closed gap, so no moments are given. Measured lift is upward: see span.lift = "near-bed".'
    )
