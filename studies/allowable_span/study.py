"""The `allowable-span` analysis: how long a free span may be (Li et al. 2010, Fu et al. 2024)."""

import math
from functools import cache

from mudline.analytic.beam.loads import SpanLoads
from mudline.model.beam.span import DEFLECTION_LIMIT
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Assumption, Danger, FilledIn, Finding, Headline, Notes, Outcome
from mudline.studies.allowable_span.closed_forms import of_hanging_span, of_moment_correction
from mudline.studies.allowable_span.figures import AllowableSpanExhibits
from mudline.studies.allowable_span.length_search import LIMITS, LengthSearch, Limits
from mudline.studies.levels import LAST_LEVEL, Values, refine_by_levels
from mudline.studies.reporting import ignored_keys
from mudline.studies.span.closed_forms import of_loads
from mudline.studies.span.setting import pipe_of, size_of, span_keys_used, span_loads
from mudline.studies.span.verdict import WAYS

_SHORTEST_BY_DEFAULT, _LONGEST_BY_DEFAULT = 0.1, 1000.0
_SAME_LENGTH = 1 - 1e-6  # a span that buckles also has no frequency left
_SCREENING = Assumption(
    f"The deflection limit applies to the vertical plane, and its default of {DEFLECTION_LIMIT} is that of Li et al. "
    "(2010), not of a design code. The lengths for vibration are a screening, where the fastest flow over f D reaches "
    "the onset, with the frequencies of the pipe as it lies. They claim no compliance with DNV-RP-F105."
)


def run(case: Case, measurements: Measurements) -> Outcome:
    if case.span and case.span.surveyed_gap:
        raise InputError(
            f"span.surveyed_gap = {case.span.surveyed_gap:g} m belongs to one length, and this analysis tries many. "
            'Run analysis = "span" first, and give its result `gap` as span.gap.'
        )
    loads, of_setting = span_loads(case)
    allowable = pipe_of(case).allowable_stress
    longest = loads.span.length or _longest_of_interest(loads, allowable)

    @cache
    def search(level: int) -> LengthSearch:
        return LengthSearch(loads, allowable, longest, level, rough=search(level - 1) if level else None)

    def results(level: int) -> Values:
        return _results(search(level).limits)

    refined = refine_by_levels(results, case.solver.tolerance, last=LAST_LEVEL - 1, fixed=case.solver.refinements)

    notes = [
        *of_setting,
        FilledIn("span.length", longest),
        *ignored_keys(case, span_keys_used(case, loads.span)),
        *refined.notes(case),
        *size_of(search(refined.level).model(longest).mesh.beam),
        *of_hanging_span(loads, longest),
        *of_moment_correction(loads, allowable),
        *of_loads(loads),
        _headline(refined.values, loads, longest, allowable),
        *_of_strength(refined.values, longest),
        *_warnings(refined.values, longest, allowable),
        _SCREENING,
    ]
    return Outcome.of(case, notes, AllowableSpanExhibits(refined.values, search(0), search(refined.level)))


def _longest_of_interest(loads: SpanLoads, allowable: float | None) -> float:
    """A round length well past where a clamped span would reach each limit, and where a lying one is safe again."""
    section, span, load = loads.section, loads.span, max(loads.largest, 1e-9)
    limit = span.deflection_limit if span.deflection_limit < math.inf else DEFLECTION_LIMIT
    too_bent = (384 * section.stiffness * limit / load) ** (1 / 3)
    lengths = [too_bent]
    if span.gap:
        touching = (384 * section.stiffness * span.gap / load) ** 0.25
        safe_again = span.gap / limit
        lengths += [touching, min(safe_again / 1.5, 3 * too_bent)]
    if allowable:
        lengths.append(math.sqrt(12 * allowable / section.stress_per_moment / load))
    if span.tension > 0:  # as a cable
        lengths.append(8 * span.tension * limit / load)
    step = 10 ** math.floor(math.log10(max(lengths))) / 2
    rounded_up = math.ceil(2 * max(lengths) / step) * step
    return min(max(rounded_up, _SHORTEST_BY_DEFAULT), _LONGEST_BY_DEFAULT)


def _results(limits: Limits) -> Values:
    _, end_of_first = limits.safe[0] if limits.safe else (0.0, 0.0)
    allowable = None if limits.governs == "none" else end_of_first
    ends = [(allowable, limits.governs), *((limits.lengths[plane], plane) for plane in WAYS)]
    reached = [(length, cause) for length, cause in ends if length is not None]
    screened, cause = min(reached, key=lambda end: end[0], default=(None, "none"))
    if cause in WAYS and allowable and screened is not None and screened > _SAME_LENGTH * allowable:
        screened, cause = allowable, limits.governs
    return {
        "screened_length": screened,
        "screened_by": cause,
        "allowable_length": allowable,
        "governed_by": limits.governs,
        "safe_intervals": limits.safe,
        **{limit.key: limits.lengths[name] for name, limit in LIMITS.items()},
    }


def _headline(results: Values, loads: SpanLoads, longest: float, allowable: float | None) -> Headline:
    length, cause = results["screened_length"], results["screened_by"]
    state = "In service" if loads.service.operating else "As laid"
    if length is None:
        text = f"No limit is reached up to {longest:g} m, the longest span tried. Raise span.length to look further."
    elif cause in WAYS:
        text = f"{state}, the span may be {length:.4g} m long. A longer one may vibrate {WAYS[cause]}, and is unproven."
    else:
        text = f"{state}, the span may be {length:.4g} m long, and {cause} governs."
    text += "" if allowable else " Its stress was not checked."
    return Headline(text if loads.top_speed else f"{text} With no current or wave given, vibration was not screened.")


def _of_strength(results: Values, longest: float) -> Notes:
    length, later = results["allowable_length"], results["safe_intervals"][1:]
    if length is None:
        return []
    text = f"Lengths up to {longest:g} m were tried."
    if results["screened_by"] in WAYS:
        text = (
            f"Vibration aside, {results['governed_by']} would limit it to {length:.4g} m. Only a check of fatigue "
            f"could allow that. {text}"
        )
    if later:
        again = " and ".join(f"from {start:.4g} to {end:.4g} m" for start, end in later)
        text += (
            f" Resting on the bed, it meets the limits on deflection and stress again {again}, but a growing span must "
            "pass the unsafe lengths first."
        )
    return [Finding(text)]


def _warnings(results: Values, longest: float, allowable: float | None) -> Notes:
    notes: Notes = [] if allowable else [Danger("pipe.allowable_stress is not given, so the stress is not checked.")]
    for name, way in reversed(WAYS.items()):
        onset = results[LIMITS[name].key]
        if onset is not None and onset < _SAME_LENGTH * (results["allowable_length"] or longest):
            warning = (
                f"Vortex-induced vibration {way} may start at {onset:.4g} m, short of the allowable length. "
                "Check its fatigue."
            )
            return [*notes, Danger(warning)]
    return notes
