"""The `allowable-span` analysis: how long a free span may be (Li et al. 2010, Fu et al. 2024)."""

import math
from functools import cache

from mudline.analytic.beam.loads import SpanLoads
from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome.notes import Assumption, Caution, FilledIn, Finding, Notes
from mudline.model.outcome.outcome import Outcome
from mudline.studies.allowable_span.closed_forms import of_hanging_span, of_moment_correction
from mudline.studies.allowable_span.figures import AllowableSpanExhibits
from mudline.studies.allowable_span.length_search import LIMITS, LengthSearch, Limits
from mudline.studies.levels import LAST_LEVEL, Values, refine_by_levels
from mudline.studies.reporting import ignored_keys
from mudline.studies.span.closed_forms import of_loads
from mudline.studies.span.setting import pipe_of, span_keys_used, span_loads

_UNITS = {"allowable_length": "m", "governed_by": "", "safe_intervals": "m"} | {key: "m" for key, _ in LIMITS.values()}
_SHORTEST_BY_DEFAULT, _LONGEST_BY_DEFAULT = 0.1, 1000.0
_SCREENING = Assumption(
    "The deflection limit applies to the vertical plane. The lengths for vibration are a screening, where the "
    "fastest flow over f1 D reaches the onset. They do not shorten the allowable length, and claim no "
    "compliance with DNV-RP-F105."
)


def run(case: Case, measurements: Measurements) -> Outcome:
    loads, of_setting = span_loads(case)
    allowable = pipe_of(case).allowable_stress
    longest = loads.span.length or _longest_of_interest(loads, allowable)

    @cache
    def search(level: int) -> LengthSearch:
        return LengthSearch(loads, allowable, longest, level, rough=search(level - 1) if level else None)

    refined = refine_by_levels(lambda n: _results(search(n).limits()), case.solver.tolerance, last=LAST_LEVEL - 1)

    notes = [
        *of_setting,
        FilledIn("span.length", longest),
        *ignored_keys(case, span_keys_used(case, loads.span) | {"span.inline_onset", "span.cross_flow_onset"}),
        *refined.notes(case, _UNITS),
        *of_hanging_span(loads, longest),
        *of_moment_correction(loads, allowable),
        *of_loads(loads),
        _finding(refined.values, longest),
        *_warnings(refined.values, longest, allowable),
        _SCREENING,
    ]
    return Outcome.of(case, notes, AllowableSpanExhibits(refined.values, search(1), search(refined.level)))


def _longest_of_interest(loads: SpanLoads, allowable: float | None) -> float:
    """A round length well past where a clamped span would reach each limit, and where a lying one is safe again."""
    section, span, load = loads.section, loads.span, max(loads.largest, 1e-9)
    too_bent = (384 * section.stiffness * span.deflection_limit / load) ** (1 / 3)
    lengths = [too_bent]
    if span.gap:
        touching = (384 * section.stiffness * span.gap / load) ** 0.25
        safe_again = span.gap / span.deflection_limit
        lengths += [touching, min(safe_again / 1.5, 3 * too_bent)]
    if allowable:
        lengths.append(math.sqrt(12 * allowable / section.stress_per_moment / load))
    if span.tension > 0:  # as a cable
        lengths.append(8 * span.tension * span.deflection_limit / load)
    step = 10 ** math.floor(math.log10(max(lengths))) / 2
    rounded_up = math.ceil(2 * max(lengths) / step) * step
    return min(max(rounded_up, _SHORTEST_BY_DEFAULT), _LONGEST_BY_DEFAULT)


def _results(limits: Limits) -> Values:
    _, end_of_first = limits.safe[0] if limits.safe else (0.0, 0.0)
    return {
        "allowable_length": None if limits.governs == "none" else end_of_first,
        "governed_by": limits.governs,
        "safe_intervals": limits.safe,
        **{limit.key: limits.lengths[name] for name, limit in LIMITS.items()},
    }


def _finding(results: Values, longest: float) -> Finding:
    length, later = results["allowable_length"], results["safe_intervals"][1:]
    if length is None:
        return Finding(
            f"No limit is reached up to {longest:g} m, the longest span tried. Raise span.length to look further."
        )
    text = (
        f"The span may be {length:.4g} m long, and {results['governed_by']} governs. "
        f"Lengths up to {longest:g} m were tried."
    )
    if later:
        again = " and ".join(f"from {start:.4g} to {end:.4g} m" for start, end in later)
        text += f" Resting on the bed, it is safe again {again}, but a growing span must pass the unsafe lengths first."
    return Finding(text)


def _warnings(results: Values, longest: float, allowable: float | None) -> Notes:
    notes: Notes = [] if allowable else [Caution("pipe.allowable_stress is not given, so the stress is not checked.")]
    for name, way in (("cross_flow", "across the flow"), ("inline", "in line")):
        onset = results[LIMITS[name].key]
        if onset is not None and onset < (results["allowable_length"] or longest):
            warning = (
                f"Vortex-induced vibration {way} may start at {onset:.4g} m, short of the allowable length. "
                "Check its fatigue."
            )
            return [*notes, Caution(warning)]
    return notes
