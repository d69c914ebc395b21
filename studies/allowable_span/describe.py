"""The results and sentences of the `allowable-span` analysis."""

import math

from mudline.model.beam.span import DEFLECTION_LIMIT
from mudline.model.case import Case
from mudline.model.outcome.outcome import (
    Assumption,
    ClosedForm,
    Danger,
    Description,
    FilledIn,
    Finding,
    Judged,
    Notes,
    Requirement,
)
from mudline.studies.allowable_span.figures import AllowableSpanExhibits
from mudline.studies.allowable_span.length_search import LIMITS, SAME_LENGTH
from mudline.studies.allowable_span.solve import AllowableLengths, AllowableSpanSolution
from mudline.studies.beam.checks import WAYS, beam_checks
from mudline.studies.beam.describe import fatigue_notes, size_of, span_setting_notes, with_faults
from mudline.studies.reporting import closed_form_results, refined_results, results_of, rounded_down, rounded_up

_SCREENING = Assumption(
    "The deflection limit applies to the vertical plane. Without span.deflection_limit it is no check, but "
    f"allowable_length takes the {DEFLECTION_LIMIT} of Li et al. (2010), which is of no design code. The lengths for "
    "vibration are a screening, where the fastest flow over f D reaches "
    "the onset, with the frequencies of the pipe as it lies. They claim no compliance with DNV-RP-F105."
)

_MOMENT_CORRECTION = Assumption(
    "moment_correction_length is the stress limit of the three-span model of Fu et al. (2024) with no bed, at the "
    "shoulder. The paper checks midspan, where the moment is smaller, and so allows spans 20% too long."
)
_UNPROVEN_BEYOND = {
    **{plane: f"may vibrate {way}" for plane, way in WAYS.items()},
    "wave-response": "may resonate with the wave",
    "small-slopes": "deflects too far for the theory of small slopes",
}


def describe(case: Case, solution: AllowableSpanSolution) -> Description:
    loads, lengths, longest = solution.loads, solution.refined.values, solution.curves.final.problem.longest
    notes: Notes = [
        _screened_length(solution),
        *span_setting_notes(case, loads, solution.flow),
        *fatigue_notes(case, solution.curves.final.problem.fatigue),
        FilledIn("span.length", longest),
        *refined_results(case, solution.refined, [*solution.screened, *([] if case.fatigue else ["fatigue_length"])]),
        *size_of(solution.checked.cells),
        *(ClosedForm(LIMITS[name].key, length) for name, length in solution.exact_lengths.items()),
        ClosedForm("load_max", loads.largest),
        *closed_form_results(solution.lift, prefix="lift_coefficient_"),
        *_of_strength(lengths, longest, solution.criteria.own_deflection_limit),
        *_warnings(solution),
    ]
    if solution.moment_correction:
        keys = ("moment_correction_length", "moment_correction_length_midspan")
        notes += [*map(ClosedForm, keys, solution.moment_correction), _MOMENT_CORRECTION]
    return Description([*notes, _SCREENING], AllowableSpanExhibits(solution))


def _screened_length(solution: AllowableSpanSolution) -> Requirement:
    length = solution.refined.values.screened_length
    scope = f"up to {rounded_down(solution.checked.length)} m" if length != 0 else "at any length"
    return Requirement(
        demand=-math.inf if length is None else -length if length else math.inf,
        sentence=_in_words(solution),
        in_short="reach no limit" if length is None else f"pass up to {rounded_down(length)} m",
        checks=with_faults(beam_checks([solution.checked.state], solution.criteria)),
        has_the_checks=True,
        notes=[
            Judged(scope=", ".join(filter(None, [scope, solution.criteria.scope]))),
            *results_of(solution),
        ],
    )


def _in_words(solution: AllowableSpanSolution) -> str:
    length, cause = solution.refined.values.screened_length, solution.refined.values.screened_by
    state = "In service" if solution.criteria.operating else "As laid"
    if length is None:
        longest = solution.curves.final.problem.longest
        text = f"No limit is reached up to {longest:g} m, the longest span tried. Raise span.length to look further."
    elif length == 0:
        text = f"{state}, no span passes, however short, and {cause} governs."
    elif cause in _UNPROVEN_BEYOND:
        beyond = f"A longer one {_UNPROVEN_BEYOND[cause]}, and is unproven."
        text = f"{state}, the span may be {rounded_down(length)} m long. {beyond}"
    else:
        text = f"{state}, the span may be {rounded_down(length)} m long, and {cause} governs."
    intervals = solution.curves.final.limits.checked.safe
    if length and intervals and (shortest := intervals[0][0]):
        text += (
            f" Under {rounded_up(shortest)} m, its settlement into the bed is more than the deflection limit allows."
        )
    if not (solution.criteria.has_flow or solution.criteria.fatigue):
        text += " With no current or wave given, vibration was not screened."
    return text


def _of_strength(lengths: AllowableLengths, longest: float, has_own_limit: bool) -> Notes:
    if lengths.allowable_length is None:
        return []
    text = f"Lengths up to {longest:g} m were tried."
    if lengths.governed_by == "deflection" and not has_own_limit:
        text = (
            f"The deflection limit of Li et al. (2010), which is no check here, is reached at "
            f"{rounded_down(lengths.allowable_length)} m. {text}"
        )
    elif lengths.screened_by in WAYS:
        text = (
            f"Vibration aside, {lengths.governed_by} would limit it to {rounded_down(lengths.allowable_length)} m. "
            f"Only a check of [fatigue] could allow that. {text}"
        )
    elif lengths.screened_by == "fatigue":
        text = (
            f"Fatigue aside, {lengths.governed_by} would limit it to {rounded_down(lengths.allowable_length)} m. {text}"
        )
    if later := lengths.safe_intervals[1:]:
        again = " and ".join(f"from {start:.4g} to {end:.4g} m" for start, end in later)
        text += (
            f" Resting on the bed, it meets the limits on deflection and stress again {again}, but a growing span must "
            "pass the unsafe lengths first."
        )
    return [Finding(text)]


def _warnings(solution: AllowableSpanSolution) -> Notes:
    notes: Notes = []
    if solution.criteria.allowable_stress is None:
        notes.append(Danger("pipe.allowable_stress is not given, so the stress is not checked."))
    limits = solution.curves.final.limits
    for plane, way in reversed(WAYS.items()):
        onset = limits.lengths[plane]
        if (
            onset is not None
            and not solution.criteria.fatigue
            and onset < SAME_LENGTH * (limits.checked.allowable or solution.curves.final.problem.longest)
        ):
            text = f"Vortex-induced vibration {way} may start at {onset:.4g} m, short of the allowable length."
            return [*notes, Danger(f"{text} Add [fatigue] to find its life.")]
    return notes
