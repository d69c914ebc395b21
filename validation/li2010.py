"""Li et al. (2010): a free span near the bed."""

from dataclasses import replace
from typing import Any

import numpy as np

from mudline.analytic import fitted_lift, modified_flow_lift, potential_flow_lift
from mudline.model import Case, Coating, Pipe, Span, Water
from mudline.model.outcome.exhibits import Chart
from mudline.model.outcome.outcome import Outcome
from mudline.validation.comparison import Comparison, Row, charts_of, solve

PIPE = Pipe(
    diameter=0.8,
    wall_thickness=0.012,
    youngs_modulus=211e9,
    density=7800,
    contents_density=800,
    allowable_stress=300e6,
    coating=Coating(thickness=0.1, density=2400, youngs_modulus=21.1e9),
)
CASE = Case(
    analysis="span",
    water=Water(current=0.5),
    pipe=PIPE,
    span=Span(length=40, gap=0.3, ends="clamped", drag_coefficient=0),
)
SEARCH: dict[str, Any] = {"analysis": "allowable-span", "span.length": 120, "water.current": 0.3}
PAPER = "Printed"
PULLS = "On a bed that only pushes, it is never reached. The paper clamps each node that touches, so its bed can pull."


def used(run: Outcome) -> float:
    """Return the deflection over its limit."""
    assert run.case.span and run.case.span.length
    return float(run.results["deflection_max"] / (0.004 * run.case.span.length))


def redraw(found: Comparison, title: str, chart: Chart) -> None:
    found.charts.append(replace(chart, title=title))


def compare() -> Comparison:
    notes = (
        "The paper omits four inputs, which were fitted to its results: contents of 800 kg/m³, water of 1025 kg/m³, "
        "concrete with a tenth of the steel's modulus, and 300 MPa allowed. So agreement here is no independent "
        "check of those. A printed value is allowed its rounding. Drag is left out, as in the paper."
    )
    found, ratios = Comparison("Li et al. (2010)", notes), np.linspace(0.1, 1.5, 29)
    laws = {
        "Eq. 6": fitted_lift(ratios),
        "Modified flow": modified_flow_lift(ratios),
        "Potential flow": potential_flow_lift(ratios),
    }
    found.plot("Fig. 2", "Gap over diameter (-)", ratios, {"Lift coefficient (-)": laws})
    found.rows.append(
        Row(
            "Modified flow's lift at e/D = 0.3",
            float(modified_flow_lift(0.3)),
            float(fitted_lift(0.3)),
            "Eq. 6",
            0.02,
            reason="Eq. 6 is a fit to experiments.",
        )
    )
    _one_span(found)
    _limits(found)
    return found


def _one_span(found: Comparison) -> None:
    near, potential = solve(CASE), solve(CASE, {"span.lift": "potential"})
    stiff, soft = (solve(CASE, {"span.length": 20, "pipe.coating.youngs_modulus": modulus}) for modulus in (21.1e9, 0))
    for title, run in (
        ("Fig. 5, near-bed lift", near),
        ("Fig. 5, potential lift", potential),
        ("Fig. 6, with the concrete's stiffness", stiff),
        ("Fig. 6, without it", soft),
    ):
        redraw(found, title, charts_of(run)["span"])
    currents, springs = np.linspace(0, 1.2, 7), np.geomspace(1e5, 1e11, 13)
    flows = [solve(CASE, {"water.current": current}) for current in currents]
    panels = {
        "w / 0.004 L (-)": {"Deflection": [used(run) for run in flows]},
        "Stress (Pa)": {"Stress": [run.results["stress_max"] for run in flows]},
    }
    found.plot("Fig. 7", "Current (m/s)", currents, panels)
    ends = [used(solve(CASE, {"span.ends": "spring", "span.rotational_stiffness": spring})) for spring in springs]
    found.plot("Fig. 8", "Rotational stiffness (N m/rad)", springs, {"w / 0.004 L (-)": {"Deflection": ends}}, "x")
    falls = [100 * (1 - flows[-1].results[key] / flows[0].results[key]) for key in ("deflection_max", "stress_max")]
    fitted = "It depends on the fitted weight and stiffness."
    found.rows += [
        Row("w / 0.004 L at 40 m", used(near), 0.17, PAPER, 0.005, reason=fitted),
        Row(
            "The same with potential lift",
            used(potential),
            0.52,
            PAPER,
            0.005,
            reason="Potential flow's suction here is under 2% of the weight, not twice it.",
        ),
        Row("w / 0.004 L at 20 m, without the concrete's stiffness", used(soft), 0.05, PAPER, 0.005),
        Row("The same with it", used(stiff), 0.02, PAPER, 0.005),
        Row("Fall in deflection from 0 to 1.2 m/s (%)", falls[0], 6.2, PAPER, 0.05, reason=fitted),
        Row("Fall in stress from 0 to 1.2 m/s (%)", falls[1], 5.9, PAPER, 0.05, reason=fitted),
        Row(
            "Pinned deflection over clamped", used(solve(CASE, {"span.ends": "pinned"})) / used(near), 5.0, PAPER, 0.05
        ),
    ]


def _limits(found: Comparison) -> None:
    walls = [0.008, 0.012, 0.016, 0.02]
    far = [
        solve(CASE, SEARCH | {"span.gap": 10, "span.length": 160, "pipe.wall_thickness": wall}).results[
            "stress_limit_length"
        ]
        for wall in walls
    ]
    found.plot("Fig. 4", "Wall thickness (m)", walls, {"Stress limit, clamped (m)": {"Gap of 10 D": far}})
    resting = solve(CASE, {"span.ends": "pinned", "span.length": 80, "water.current": 0.3})
    redraw(found, "Fig. 10", charts_of(resting)["span"])
    coarse = "The closed form for a pinned span agrees with ours; the paper does not give its steps in length."
    for ends, numbers, bent, touching, broken in (
        ("pinned", (9, 12), 42, 50, 60.5),
        ("clamped", (11, 13), 71, 72, 93.5),
    ):
        runs = {
            gap: solve(
                CASE, SEARCH | {"span.ends": ends, "span.gap": gap, "water.current": 0.3 if gap == 0.3 else 0.75}
            )
            for gap in (0.3, 0.5, 0.7)
        }
        results, name = runs[0.3].results, ends.capitalize()
        found.rows += [
            Row(f"{name}: deflection limit (m)", results["deflection_limit_length"], bent, PAPER, 0.5),
            Row(
                f"{name}: touchdown (m)",
                results["touchdown_length"],
                touching,
                PAPER,
                0.5,
                reason=coarse if ends == "pinned" else "",
            ),
            Row(f"{name}: stress limit (m)", results["stress_limit_length"], broken, PAPER, 0.05, reason=PULLS),
        ]
        charts = {gap: charts_of(run) for gap, run in runs.items()}
        redraw(found, f"Fig. {numbers[0]}", charts[0.3]["usage"])
        for gap, each in charts.items():
            redraw(found, f"Fig. {numbers[1]}, e/D = {gap:g}", each["safe_zones"])
    equal = solve(CASE, {"span.length": 36, "water.current": 0.3})
    found.rows.append(Row("Clamped: safe again (m)", results["safe_intervals"][1][0], 75, PAPER, 0.5))
    found.rows.append(
        Row(
            "Clamped, 36 m: deflection's use over stress's",
            used(equal) * 300e6 / equal.results["stress_max"],
            1,
            PAPER,
            0.5 / 36,
        )
    )
