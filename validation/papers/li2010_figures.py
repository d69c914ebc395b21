"""The span of Li et al. (2010), and the paper's figures of it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mudline.analytic.beam.lift import modified_flow_lift, potential_flow_lift
from mudline.analytic.beam.section import BeamSection
from mudline.analytic.papers import li2010
from mudline.analytic.structures import span_bending
from mudline.model import Case, Coating, Pipe, Span, Water
from mudline.model.arrays import Array, Numbers
from mudline.model.outcome.outcome import Outcome
from mudline.validation.comparison import At, Comparison, Row, charts_of, solve

PIPE = Pipe(
    diameter=0.8,
    wall_thickness=0.012,
    youngs_modulus=211e9,
    density=7800,
    contents_density=800,
    allowable_stress=300e6,
    coating=Coating(thickness=0.1, density=2400, youngs_modulus=21.1e9, bonded=True),
)
AS_IN_THE_PAPERS: dict[str, Any] = {"added_mass_coefficient": 1, "inline_onset": 1, "cross_flow_onset": 3}
CASE = Case(
    analysis="span",
    water=Water(current=0.5),
    pipe=PIPE,
    span=Span(length=40, gap=0.3, ends="clamped", drag_coefficient=0, deflection_limit=0.004, **AS_IN_THE_PAPERS),
)
SEARCH: dict[str, Any] = {"analysis": "allowable-span", "span.length": 120, "water.current": 0.3}

GAP, ALLOWED_STRESS, ALLOWED_DEFLECTION = 0.3, 300e6, 0.004  # the last is of the length
FIGURES = {
    "Figs. 1 and 3": "Nothing: they are a sketch and a flow chart. The rule for contact is `span`",
    "Fig. 2": "Eq. 6, and the two flows. The measured points are not in the text",
    "Fig. 4": "Drawn. The paper does not give the formula of CAM, so that line is our assumption",
    "Figs. 5 to 8": "Drawn from the stated inputs. The springs of Fig. 8 are assumed",
    "Figs. 9 and 11": "Drawn, with the paper's rule for contact beside a bed that only pushes",
    "Fig. 10": "Drawn for an assumed length of 80 m",
    "Figs. 12 and 13": "Drawn. They have no zone of failure by stress, since the stress limit is never reached",
}
_ALONG = np.linspace(0, 1, 201)
_LEGEND = "Lines are closed forms, with the lift at the undeflected gap. Points are finite elements."
_DEFLECTION, _STRESS = "w / 0.004 L (-)", "Stress over that allowed (-)"


def section_of(case: Case) -> BeamSection:
    assert case.pipe
    return BeamSection.of(case.pipe, case.water, 1)


def by_the_papers_method(length: float, current: float, ends: Any = "clamped", elements: int = 100) -> li2010.SpanNodes:
    section = section_of(CASE)
    return li2010.span(length, section.stiffness, section.weight, section.diameter, GAP, current, ends, elements)


def usages(deflection: Numbers, stress: Numbers, length: Numbers) -> dict[str, Numbers]:
    """Return the deflection and the stress, each over its limit."""
    return {_DEFLECTION: deflection / (ALLOWED_DEFLECTION * length), _STRESS: stress / ALLOWED_STRESS}


def draw_lift(found: Comparison) -> None:
    ratios = np.linspace(0.1, 1.5, 141)
    laws = {
        "Eq. 6": li2010.lift_coefficient(ratios),
        "Modified flow": modified_flow_lift(ratios),
        "Potential flow": potential_flow_lift(ratios),
    }
    found.plot("Fig. 2", "Gap over diameter (-)", ratios, {"Lift coefficient (-)": laws})


def draw_against_cam(found: Comparison) -> None:
    """Draw Fig. 4, and test the solved lengths.

    Far from the bed the limit is where qL² / C reaches the allowed moment.
    """
    walls, solved_at = np.linspace(0.0075, 0.0205, 53), [0.008, 0.012, 0.016, 0.02]

    def lengths(constant: float, walls: ArrayLike) -> Array:
        sections = [section_of(CASE.with_values({"pipe.wall_thickness": wall})) for wall in np.asarray(walls).tolist()]
        return np.sqrt([constant * ALLOWED_STRESS / (each.stress_per_moment * each.weight) for each in sections])

    curves: dict[str, Any] = {}
    for ends, constant in (("clamped", 12), ("pinned", 8)):
        far = SEARCH | {"span.gap": 10, "span.length": 160, "span.ends": ends}
        solved = [solve(CASE, far | {"pipe.wall_thickness": wall}).results["stress_limit_length"] for wall in solved_at]
        curves |= {ends.capitalize(): lengths(constant, walls), f"{ends} (on line)": At(solved_at, solved)}
        worst = np.abs(solved / lengths(constant, solved_at) - 1).max()
        found.rows.append(Row(f"Fig. 4, {ends}: largest relative error in the length", worst, 0, "Closed form", 1e-3))
    curves["CAM, taken as qL²/10 (dashed)"] = lengths(10, walls)
    found.plot("Fig. 4", "Wall thickness (m)", walls, {"Span at the stress limit (m)": curves}, caption=_LEGEND)


def draw_shapes(found: Comparison, title: str, runs: Mapping[str, Outcome]) -> None:
    """Draw the deflection and the stress along spans that hang free."""
    panels: dict[str, dict[str, Any]] = {_DEFLECTION: {}, _STRESS: {}}
    for name, run in runs.items():
        for panel, line in _hanging_shape(run.case).items():
            panels[panel] |= {name: line, f"{name} (on line)": _solved_shape(run)[panel]}
    found.plot(title, "x / L (-)", _ALONG, panels, caption=_LEGEND)


def _net_load(case: Case) -> float:
    assert case.span
    lift = potential_flow_lift(GAP) if case.span.lift == "potential" else li2010.lift_coefficient(GAP)
    return float(section_of(case).weight - case.water.density * case.water.current**2 * lift / 2)


def _hanging_shape(case: Case) -> dict[str, Array]:
    assert case.span and case.span.length
    section, length, load = section_of(case), case.span.length, _net_load(case)
    x, hogging = _ALONG * length, load * length**2 / 8 - span_bending(case, length, load)["moment_midspan"]
    bending = load * x * (length**3 - 2 * length * x**2 + x**3) / 24 - hogging * x * (length - x) / 2
    moment = load * x * (length - x) / 2 - hogging
    return usages(bending / section.stiffness, moment * section.stress_per_moment, length)


def _solved_shape(run: Outcome) -> dict[str, At]:
    chart = charts_of(run)["span"]
    columns, length = {curve.key: curve.values for curve in chart.columns}, np.ptp(chart.axis.values)
    places = _ALONG[::10]
    level, moment = (
        np.interp(length * (places - 0.5), chart.axis.values, columns[key]) for key in ("level", "vertical_moment")
    )
    found = usages(-level, moment * section_of(run.case).stress_per_moment, length)
    return {panel: At(places, values) for panel, values in found.items()}


def draw_against_current(found: Comparison) -> None:
    currents, solved_at = np.linspace(0, 1.2, 49), np.linspace(0, 1.2, 7)
    loads = [_net_load(CASE.with_values({"water.current": current})) for current in currents.tolist()]
    exact = span_bending(CASE, 40, loads)
    lines = usages(exact["deflection"], exact["moment_max"] * section_of(CASE).stress_per_moment, 40)
    points = _solved_usages([solve(CASE, {"water.current": current}) for current in solved_at.tolist()], 40)
    panels = {panel: {"Closed form": lines[panel], "Solved (on line)": At(solved_at, points[panel])} for panel in lines}
    found.plot("Fig. 7", "Current (m/s)", currents, panels, caption=f"{_LEGEND} Their lift grows as the pipe sags.")


def _solved_usages(runs: list[Outcome], length: Numbers) -> dict[str, Array]:
    deflections, stresses = np.array([[run.results["deflection_max"], run.results["stress_max"]] for run in runs]).T
    return usages(deflections, stresses, length)


def draw_against_length(found: Comparison, title: str, ends: str, longest: int) -> None:
    case, per_moment = CASE.with_values({"span.ends": ends, "water.current": 0.3}), section_of(CASE).stress_per_moment
    lengths, solved_at = np.linspace(20, longest, 4 * (longest - 20) + 1), np.arange(20.0, longest + 1, 5)
    exact, by_rule = (
        span_bending(case, lengths, _net_load(case)),
        [by_the_papers_method(each, 0.3, ends) for each in lengths],
    )
    lines = usages(exact["deflection"], exact["moment_max"] * per_moment, lengths)
    points = _solved_usages([solve(case, {"span.length": length}) for length in solved_at.tolist()], solved_at)
    deflections, moments = np.array([[each.w.max(), np.abs(each.moment).max()] for each in by_rule]).T
    dashes = usages(deflections, moments * per_moment, lengths)
    panels = {
        panel: {
            "The bed only pushes": lines[panel],
            "Solved (on line)": At(solved_at, points[panel]),
            "The paper's rule (dashed)": dashes[panel],
        }
        for panel in lines
    }
    found.plot(title, "Span (m)", lengths, panels, caption=_LEGEND)


def draw_lying_span(found: Comparison) -> None:
    length, section = 80, section_of(CASE)
    run = solve(CASE, {"span.ends": "pinned", "span.length": length, "water.current": 0.3})
    load = _net_load(run.case)
    hanging = (24 * section.stiffness * GAP / load) ** 0.25
    x = np.minimum(length * np.minimum(_ALONG, 1 - _ALONG), hanging)
    deflection = GAP - load * (hanging - x) ** 3 * (hanging + x) / (24 * section.stiffness)
    lines, points = (
        usages(deflection, load * x * (hanging - x) / 2 * section.stress_per_moment, length),
        _solved_shape(run),
    )
    by_rule = by_the_papers_method(length, 0.3, "pinned", elements=len(_ALONG) - 1)
    dashes = usages(by_rule.w, by_rule.moment * section.stress_per_moment, length)
    panels = {
        panel: {
            "The bed only pushes": lines[panel],
            "Solved (on line)": points[panel],
            "The paper's rule (dashed)": dashes[panel],
        }
        for panel in lines
    }
    found.plot("Fig. 10", "x / L (-)", _ALONG, panels, caption=_LEGEND)


def draw_safe_zones(found: Comparison, title: str, ends: str) -> None:
    for gap in (0.3, 0.5, 0.7):
        run = solve(CASE, SEARCH | {"span.ends": ends, "span.gap": gap, "water.current": 0.75})
        caption = "By finite elements. Shaded lengths meet the static limits, and are short of any vibration."
        found.charts.append(
            replace(charts_of(run)["safe_zones"], title=f"{title}, e/D = {gap:g}", caption=caption, marks=())
        )
