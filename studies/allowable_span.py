"""The `allowable-span` analysis: how long a free span may be (Li et al. 2010, Fu et al. 2024)."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import scipy

from mudline.analytic import beams
from mudline.analytic.span_loads import SpanLoads
from mudline.fem.span import SpanModel
from mudline.model import progress
from mudline.model.case import Case
from mudline.model.exhibits import Chart, Curve, Panel, Scene
from mudline.model.measurements import Measurements
from mudline.model.outcome import Outcome
from mudline.studies.length_search import LengthSearch, Limits
from mudline.studies.levels import Values, add_refined
from mudline.studies.span import LAST_LEVEL
from mudline.studies.span_exhibits import SpanExhibits
from mudline.studies.span_passage import Passage
from mudline.studies.span_setting import add_load_closed_forms, span_loads

# Each limit's key among the results, and its name in a legend.
_LIMITS = {
    "touchdown": ("touchdown_length", "Touchdown"),
    "deflection": ("deflection_limit_length", "Deflection limit"),
    "stress": ("stress_limit_length", "Stress limit"),
    "buckling": ("buckling_length", "Buckling"),
    "inline": ("inline_screening_length", "Vibration in line"),
    "cross_flow": ("cross_flow_screening_length", "Vibration across"),
}
_UNITS = {"allowable_length": "m", "governed_by": "", "safe_intervals": "m"} | {key: "m" for key, _ in _LIMITS.values()}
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
    shown = (outcome.results["allowable_length"] or longest) * (1 - 1e-3)

    def scenes() -> list[Scene]:
        if math.isnan(search(level).usage("deflection", shown)):
            return []
        passage = Passage(SpanModel(loads, shown, level))
        return SpanExhibits(passage, passage.peak(passage.moment)[1]).scenes()

    outcome.figures = lambda: [
        _usage_chart(outcome, search(1), longest, allowable),
        _zone_chart(loads, allowable, longest),
    ]
    outcome.scenes = scenes
    return outcome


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
    lengths = {key: limits.lengths[name] for name, (key, _) in _LIMITS.items()}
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
        if (screening := results[_LIMITS[name][0]]) is not None and screening < (length or longest):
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


def _usage_chart(outcome: Outcome, search: LengthSearch, longest: float, allowable: float | None) -> Chart:
    corners = [outcome.results[key] for key in ("touchdown_length", "allowable_length") if outcome.results[key]]
    end = 0.99 * (outcome.results["buckling_length"] or math.inf)
    lengths = np.union1d(np.linspace(0.02, 1, 60) * min(longest, end), [each for each in corners if each < end])
    curves = [
        Curve(
            f"{name}_usage",
            "",
            np.array([search.usage(name, length) for length in lengths.tolist()]),
            name.capitalize(),
        )
        for name in (("deflection", "stress") if allowable else ("deflection",))
    ]
    curves.append(Curve("limit", "", np.ones(len(lengths)), "Limit", "dotted"))
    marks = [(outcome.results["touchdown_length"], "touchdown")] if outcome.results["touchdown_length"] else []
    axis = Curve("length", "m", lengths, "Span length")
    return Chart(
        "usage",
        "The limits against length",
        "A span is safe where every curve is under 1.",
        axis,
        [Panel("Share of the limit", curves)],
        marks=marks,
    )


def _zone_chart(loads: SpanLoads, allowable: float | None, longest: float) -> Chart:
    currents = np.linspace(0, 1, 17 if loads.steady else 7) * math.copysign(
        max(1.0, 2 * abs(loads.current)), loads.current
    )
    found = []
    for done, current in enumerate(currents.tolist()):
        progress.report("Mapping the safe zones", done, len(currents))
        flow = replace(loads, current=current)
        if flow.span.ends == "soil" and not flow.span.soil_pulls and flow.least_downward <= 0:
            found.append(Limits(dict.fromkeys(_LIMITS), [], "lift"))
        else:
            found.append(LengthSearch(flow, allowable, longest, 0).limits())
    curves = [
        Curve(
            key,
            "m",
            np.array([each.lengths[name] for each in found], float),
            label,
            "line" if name in ("deflection", "stress", "buckling") else "dashed",
        )
        for name, (key, label) in _LIMITS.items()
    ]
    count = max(len(each.safe) for each in found)
    edges = np.array([each.safe + [[np.nan] * 2] * (count - len(each.safe)) for each in found], float).reshape(
        len(found), count, 2
    )
    curves += [Curve(f"safe_again_{n}", "m", edges[:, n, 0], "Safe again", "dotted") for n in range(1, count)]
    panel = Panel(
        "Span length",
        [curve for curve in curves if np.isfinite(curve.values).any()] or curves[:1],
        [(low, high) for low, high in edges.transpose(1, 2, 0)],
    )
    caption = "After Li et al. (2010). Shaded lengths meet the limits on deflection and stress, but may still vibrate."
    return Chart(
        "safe_zones",
        "Safe lengths against current",
        caption,
        Curve("current", "m/s", currents, "Current"),
        [panel],
        marks=[(loads.current, "this case")],
    )
