"""The results and sentences of the `allowable-span` analysis."""

from mudline.model.beam.span import DEFLECTION_LIMIT
from mudline.model.case import Case
from mudline.model.outcome.checks import Check
from mudline.model.outcome.outcome import (
    Assumption,
    ClosedForm,
    Danger,
    Description,
    FilledIn,
    Finding,
    Headline,
    Judged,
    Notes,
    Solved,
)
from mudline.studies.allowable_span.figures import AllowableSpanExhibits
from mudline.studies.allowable_span.length_search import LIMITS, SAME_LENGTH
from mudline.studies.allowable_span.solve import AllowableLengths, AllowableSpanSolution
from mudline.studies.beam.checks import WAYS, beam_checks
from mudline.studies.beam.describe import fatigue_notes, size_of, span_setting_notes
from mudline.studies.levels import Refined
from mudline.studies.reporting import closed_form_results, refined_results, rounded_down, rounded_up

_SCREENING = Assumption(
    f"The deflection limit applies to the vertical plane, and its default of {DEFLECTION_LIMIT} is that of Li et al. "
    "(2010), not of a design code. The lengths for vibration are a screening, where the fastest flow over f D reaches "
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
    loads, lengths, longest = solution.loads, solution.refined.values, solution.final.longest
    checks = beam_checks(solution.checked.state, solution.criteria)
    scope = f"up to {rounded_down(solution.checked.length)} m" if lengths.screened_length != 0 else "at any length"
    notes = [
        Judged(scope=", ".join(filter(None, [scope, solution.criteria.scope]))),
        _headline(solution, checks),
        *checks,
        *span_setting_notes(case, loads, solution.flow, solution.spectrum),
        *fatigue_notes(case, solution.final.fatigue),
        FilledIn("span.length", longest),
        *_lengths(case, solution.refined),
        *size_of(solution.final.model(longest).mesh.beam),
        *(ClosedForm(LIMITS[name].key, length) for name, length in solution.exact_lengths.items()),
        ClosedForm("load_max", loads.largest),
        *closed_form_results(solution.lift, prefix="lift_coefficient_"),
        *_of_strength(lengths, longest),
        *_warnings(solution),
    ]
    if solution.moment_correction:
        keys = ("moment_correction_length", "moment_correction_length_midspan")
        notes += [*map(ClosedForm, keys, solution.moment_correction), _MOMENT_CORRECTION]
    return Description([*notes, _SCREENING], AllowableSpanExhibits(solution))


def _headline(solution: AllowableSpanSolution, checks: list[Check]) -> Headline:
    length, cause = solution.refined.values.screened_length, solution.refined.values.screened_by
    state = "In service" if solution.criteria.operating else "As laid"
    if length is None:
        longest = solution.final.longest
        text = f"No limit is reached up to {longest:g} m, the longest span tried. Raise span.length to look further."
    elif length == 0:
        text = f"{state}, no span passes, however short, and {cause} governs."
    elif cause in _UNPROVEN_BEYOND:
        beyond = f"A longer one {_UNPROVEN_BEYOND[cause]}, and is unproven."
        text = f"{state}, the span may be {rounded_down(length)} m long. {beyond}"
    else:
        text = f"{state}, the span may be {rounded_down(length)} m long, and {cause} governs."
    intervals = solution.refined.values.safe_intervals
    if length and intervals and (shortest := intervals[0][0]):
        text += (
            f" Under {rounded_up(shortest)} m, its settlement into the bed is more than the deflection limit allows."
        )
    for check in checks:
        if check.status == "not checked":
            text += f" That length is unproven: its {check.title.lower()} was not checked, since {check.reason}."
    if not (solution.criteria.has_flow or solution.criteria.fatigue):
        text += " With no current or wave given, vibration was not screened."
    return Headline(text)


def _lengths(case: Case, refined: Refined[AllowableLengths]) -> Notes:
    notes = refined_results(case, refined)
    return notes if case.fatigue else [note for note in notes if note != Solved("fatigue_length", None)]


def _of_strength(lengths: AllowableLengths, longest: float) -> Notes:
    if lengths.allowable_length is None:
        return []
    text = f"Lengths up to {longest:g} m were tried."
    if lengths.screened_by in WAYS:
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
    limits = solution.final.limits
    for plane, way in reversed(WAYS.items()):
        onset = limits.lengths[plane]
        if (
            onset is not None
            and not limits.has_fatigue
            and onset < SAME_LENGTH * (limits.allowable or solution.final.longest)
        ):
            text = f"Vortex-induced vibration {way} may start at {onset:.4g} m, short of the allowable length."
            return [*notes, Danger(f"{text} Add [fatigue] to find its life.")]
    return notes
