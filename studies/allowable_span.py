"""The `allowable-span` analysis: how long a free span may be (Li et al. 2010, Fu et al. 2024)."""

import math
from functools import cache

import scipy

from mudline.analytic import beams
from mudline.analytic.span_loads import SpanLoads
from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome import Outcome
from mudline.studies.exhibits.allowable_span import AllowableSpanExhibits
from mudline.studies.steps.length_search import LIMITS, LengthSearch, Limits
from mudline.studies.steps.levels import LAST_LEVEL, Values, add_refined
from mudline.studies.steps.span_setting import add_load_closed_forms, span_loads

_UNITS = {"allowable_length": "m", "governed_by": "", "safe_intervals": "m"} | {key: "m" for key, _ in LIMITS.values()}
_LONGEST_BY_DEFAULT = 1000.0


def run(case: Case, measurements: Measurements) -> Outcome:
    outcome = Outcome(case)
    loads = span_loads(outcome, {"span.inline_onset", "span.cross_flow_onset"})
    allowable = case.pipe.allowable_stress if case.pipe else None
    longest = loads.span.length or _longest_of_interest(loads, allowable)
    outcome.case = case.with_values({"span.length": longest})

    @cache
    def search(level: int) -> LengthSearch:
        return LengthSearch(loads, allowable, longest, level, search(level - 1) if level else None)

    level = add_refined(
        outcome, lambda each: _results(search(each).limits()), _UNITS, lambda values: {}, LAST_LEVEL - 1
    )
    _add_closed_forms(outcome, loads, allowable, longest)
    _explain(outcome, longest, allowable)
    return outcome.showing(AllowableSpanExhibits(outcome.results, search(1), search(level)))


def _longest_of_interest(loads: SpanLoads, allowable: float | None) -> float:
    """A round length well past where a clamped span would reach each limit, and where a lying one is safe again."""
    section, span, load = loads.section, loads.span, max(loads.largest, 1e-9)
    lengths = [(384 * section.stiffness * span.deflection_limit / load) ** (1 / 3)]
    if span.gap:
        lengths += [
            (384 * section.stiffness * span.gap / load) ** 0.25,
            min(span.gap / span.deflection_limit / 1.5, 3 * lengths[0]),
        ]
    if allowable:
        lengths.append(math.sqrt(12 * allowable / section.stress_per_moment / load))
    if span.tension > 0:
        lengths.append(8 * span.tension * span.deflection_limit / load)
    step = 10 ** math.floor(math.log10(max(lengths))) / 2
    return min(max(math.ceil(2 * max(lengths) / step) * step, 0.1), _LONGEST_BY_DEFAULT)


def _results(limits: Limits) -> Values:
    allowable = None if limits.governs == "none" else limits.safe[0][1] if limits.safe else 0.0
    lengths = {key: limits.lengths[name] for name, (key, _) in LIMITS.items()}
    return {"allowable_length": allowable, "governed_by": limits.governs, "safe_intervals": limits.safe} | lengths


def _add_closed_forms(outcome: Outcome, loads: SpanLoads, allowable: float | None, longest: float) -> None:
    section, span = loads.section, loads.span
    down = float(loads.on_straight_pipe(0)[1])
    if (
        loads.steady
        and not loads.follows_gap
        and span.tension >= 0
        and not span.on_springs
        and beams.hanging_span(section, span, 1, down)
    ):

        def reaching(slope: float, sag: float) -> float | None:
            def miss(length: float) -> float:
                shape = beams.hanging_span(section, span, length, abs(down))
                return (shape.deflection if shape else 0) - slope * length - sag

            return (
                float(scipy.optimize.brentq(miss, 1e-4 * longest, longest))
                if miss(1e-4 * longest) < 0 < miss(longest)
                else None
            )

        touchdown, bent = reaching(0, span.gap) if span.gap and down > 0 else None, reaching(span.deflection_limit, 0)
        outcome.add_analytic("touchdown_length", "m", touchdown)
        if not (touchdown and span.soil_stiffness):
            outcome.add_analytic(
                "deflection_limit_length", "m", bent if bent and bent < (touchdown or math.inf) else None
            )
    if allowable and loads.largest:
        shoulder, midspan = beams.moment_correction_lengths(section, loads.largest, allowable)
        outcome.add_analytic("moment_correction_length", "m", shoulder)
        outcome.add_analytic("moment_correction_length_midspan", "m", midspan)
        outcome.assumptions.append(
            "moment_correction_length is the stress limit of the three-span model of Fu et al. (2024) with no bed, "
            "at the shoulder. The paper checks midspan, where the moment is smaller, and so allows spans 20% too long."
        )
    add_load_closed_forms(outcome, loads)


def _explain(outcome: Outcome, longest: float, allowable: float | None) -> None:
    results = outcome.results
    length, later = results["allowable_length"], results["safe_intervals"][1:]
    if length is None:
        outcome.findings.append(
            f"No limit is reached up to {longest:g} m, the longest span tried. Raise span.length to look further."
        )
    else:
        again = " and ".join(f"from {start:.4g} to {end:.4g} m" for start, end in later)
        outcome.findings.append(
            f"The span may be {length:.4g} m long, and {results['governed_by']} governs. Lengths up "
            f"to {longest:g} m were tried."
            + (
                f" Resting on the bed, it is safe again {again}, but a growing span must pass the unsafe lengths first."
                if later
                else ""
            )
        )
    if not allowable:
        outcome.warnings.append("pipe.allowable_stress is not given, so the stress is not checked.")
    for name, way in (("cross_flow", "across the flow"), ("inline", "in line")):
        if (screening := results[LIMITS[name][0]]) is not None and screening < (length or longest):
            outcome.warnings.append(
                f"Vortex-induced vibration {way} may start at {screening:.4g} m, short of the "
                "allowable length. Check its fatigue."
            )
            break
    outcome.assumptions.append(
        "The deflection limit applies to the vertical plane. The lengths for vibration are a screening, where the "
        "fastest flow over f1 D reaches the onset. They do not shorten the allowable length, and claim no "
        "compliance with DNV-RP-F105."
    )
