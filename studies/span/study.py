"""The `span` analysis: one free span under its weight, its service, the current and a wave (Li et al. 2010, Fu et
al. 2024)."""

from functools import cache

from mudline.analytic.beam.loads import SpanLoads
from mudline.fem.beam.banded import Unstable
from mudline.fem.beam.span.model import SpanModel
from mudline.model.case import Case
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Caution, Danger, Fact, Finding, Notes, Outcome, Solved
from mudline.studies.levels import FIRST_LEVEL
from mudline.studies.reporting import ignored_keys
from mudline.studies.span import checks, closed_forms
from mudline.studies.span.bending import RESULTS, bend_to_tolerance
from mudline.studies.span.buckling import limit_state, refuse_buckling_tension
from mudline.studies.span.figures import SpanExhibits
from mudline.studies.span.setting import pipe_of, size_of, span_keys_used, span_loads
from mudline.studies.span.survey import gap_under_straight_pipe
from mudline.studies.span.verdict import Check, each_check, usages, verdict
from mudline.studies.span.vibration import modes_to_tolerance, no_modes

_CHECKED = ("stress", "deflection", "buckling", "inline", "cross_flow")


def run(case: Case, measurements: Measurements) -> Outcome:
    span = required(case.span, "[span]", "the span analysis needs it")
    loads, of_setting = span_loads(case, span.surveyed_gap)
    length = required(span.length, "span.length", "the span analysis needs it")
    refuse_buckling_tension(loads, length)
    of_survey: Notes = []
    try:
        if span.surveyed_gap:
            gap, of_survey = gap_under_straight_pipe(case, span.surveyed_gap, length)
            loads, of_setting = span_loads(case, gap)
        notes, exhibits = _standing(case, loads, length)
    except Unstable:
        notes, exhibits = _buckled(case, loads, length, bed_is_known=bool(of_survey) or not span.surveyed_gap)
    unused = ignored_keys(case, span_keys_used(case, loads.span))
    return Outcome.of(case, [*unused, *notes, *of_survey, *of_setting, *closed_forms.of_loads(loads)], exhibits)


def _standing(case: Case, loads: SpanLoads, length: float) -> tuple[Notes, SpanExhibits]:
    """Raises `Unstable` if the span buckles."""
    model = cache(lambda level: SpanModel(loads, length, level))
    bent, passage = bend_to_tolerance(model, case.solver)
    try:
        modes = modes_to_tolerance(model, case.solver)
    except Unstable:
        if loads.service.thrust > 0:
            raise
        modes = None

    snapped = bent.values["contact"] == "snapped"
    made = [checks.SNAPS] if snapped else checks.of_bending(loads, length, bent, pipe_of(case).allowable_stress)
    made += checks.of_modes(loads, modes) if modes else [checks.buckled("under its weight alone it buckles")]
    doubts = [] if snapped else checks.of_theory(loads, length, bent, modes)
    made += doubts

    notes = [
        *_judged(loads, made),
        *(Danger(f"{doubt.reason[0].upper()}{doubt.reason[1:]}.") for doubt in doubts),
        *bent.notes(case),
        *(modes.notes(case) if modes else no_modes()),
        *size_of(passage.model.mesh.beam),
        *closed_forms.of_straight_span(loads, length),
        *closed_forms.of_bent_span(loads, length),
        *(closed_forms.of_span_on_soil(loads, length, passage.model.at_rest().force) if modes else []),
    ]
    if snapped:
        return [*notes, _snapping(loads)], SpanExhibits(None, made, modes)
    notes += [] if loads.steady else [Fact("worst_time", "s", passage.peak(passage.moment).time)]
    return notes, SpanExhibits(passage, made, modes)


def _buckled(case: Case, loads: SpanLoads, length: float, bed_is_known: bool) -> tuple[Notes, SpanExhibits]:
    stand = limit_state(loads if bed_is_known else loads.without_bed(), length)
    made = [checks.buckled(f"it buckles at {stand.share:.0%} of its pressure and temperature")]
    service = loads.service
    relief = "Even with feed-in" if service.friction else "With no axial_friction its sag does not relieve that, and"
    explanation = Finding(
        f"Held straight, the pipe would carry {-service.restrained_force / 1e3:.4g} kN of compression. {relief} it has "
        "no stable shape, so there are no stresses or frequencies. Shorten or support the span, or lay it with more "
        "tension."
    )
    nothing = [Solved(key, None) for key in RESULTS]
    notes = [*_judged(loads, made), explanation, Solved("buckling_share", stand.share, stand.error), *nothing]
    remark = f"It is shown short of buckling, under {stand.share_shown:.0%} of its pressure and temperature."
    notes += size_of(SpanModel(loads, length, FIRST_LEVEL).mesh.beam)
    return [*notes, *no_modes()], SpanExhibits(stand.passage, made, None, remark)


def _judged(loads: SpanLoads, made: list[Check]) -> Notes:
    """A check that could not be made still has its key."""
    blank = [Solved(f"{name}_usage", None) for name in _CHECKED]
    return [*verdict("span", made, loads.service.operating), *each_check(made), *blank, *usages(made)]


def _snapping(loads: SpanLoads) -> Caution:
    return Danger(
        f"The span snaps onto the bed: at {loads.top_speed:.3g} m/s the suction of potential flow grows faster "
        "with the sag than the pipe resists it, so it has no equilibrium clear of the bed. That suction has no "
        'limit at a closed gap, so no moments are given. Measured lift is upward: see span.lift = "near-bed".'
    )
