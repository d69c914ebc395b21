"""Li et al. (2010): a free span near the bed."""

import numpy as np

from mudline.analytic.beam.lift import modified_flow_lift, potential_flow_lift
from mudline.analytic.papers import li2010
from mudline.analytic.structures import span_bending
from mudline.model.arrays import Array
from mudline.model.outcome.outcome import Outcome
from mudline.validation.comparison import PRINTED, Comparison, Row, near, solve
from mudline.validation.papers import li2010_figures as figures
from mudline.validation.papers.li2010_figures import (
    ALLOWED_DEFLECTION,
    ALLOWED_STRESS,
    CASE,
    GAP,
    SEARCH,
    by_the_papers_method,
    section_of,
)

ITS_METHOD = "The paper's method"
PRINTED_STRESS_LIMITS = {"pinned": 60.5, "clamped": 93.5}
_ELEMENT_COUNTS = (*range(4, 21), 30, 50, 100)  # the paper does not give its own


def compare() -> Comparison:
    notes = (
        "The paper omits four inputs, which were fitted to its results: contents of 800 kg/m³, water of 1025 kg/m³, "
        "concrete with a tenth of the steel's modulus, and 300 MPa allowed. So agreement here is no independent "
        "check of those. A printed value is allowed its rounding. Drag is left out, as in the paper."
    )
    found = Comparison("Li et al. (2010)", notes, subject="A span's deflection, touchdown and limits")
    found.list_figures(figures.FIGURES)
    _lift(found)
    figures.draw_against_cam(found)
    _one_span(found)
    _in_a_current(found)
    _supports(found)
    _limits(found)
    return found


def _deflection_usage(run: Outcome) -> float:
    return float(run.results["deflection_max"] / (ALLOWED_DEFLECTION * run.case.to_dict()["span"]["length"]))


def _lift(found: Comparison) -> None:
    figures.draw_lift(found)
    ours = float(modified_flow_lift(GAP))
    reason = "Eq. 6 is not the flow that the paper describes, and may be a fit to experiments."
    found.differs(
        Row(
            "Modified flow's lift at e/D = 0.3",
            ours,
            li2010.lift_coefficient(GAP),
            f"{PRINTED}: eq. 6",
            0.02,
            reason=reason,
        ),
        near("Our lift", ours, _lift_by_vortices(GAP), "Point vortices"),
    )


def _lift_by_vortices(gap: float, count: int = 120) -> float:
    """Return the lift on a pipe of unit diameter, from a ring of vortices inside it and their images in the bed.

    They make its wall a streamline, with the same speed at the crown and the invert (eqs. 2 to 5).
    """
    normals = np.exp(2j * np.pi * np.arange(count) / count)
    wall, vortices = (1j * (gap + 0.5) + radius * normals for radius in (0.5, 0.4))
    to_vortex, to_image = wall[:, None] - vortices, wall[:, None] - vortices.conj()
    stream, velocity = np.log(np.abs(to_vortex / to_image)), 1j * (1 / to_vortex - 1 / to_image)
    crown_less_invert = (velocity[count // 4] - velocity[3 * count // 4]).real
    matrix = np.vstack([stream[1:] - stream[0], crown_less_invert])
    strengths = np.linalg.solve(matrix, np.append(wall[0].imag - wall[1:].imag, 0))
    return float(np.pi * np.mean(np.abs(1 + velocity @ strengths) ** 2 * normals.imag))


def _one_span(found: Comparison) -> None:
    near_bed, potential = solve(CASE), solve(CASE, {"span.lift": "potential"})
    stiff, soft = (solve(CASE, {"span.length": 20, "pipe.coating.youngs_modulus": modulus}) for modulus in (21.1e9, 0))
    figures.draw_shapes(found, "Fig. 5", {"Near-bed lift": near_bed, "Potential flow": potential})
    figures.draw_shapes(found, "Fig. 6", {"With the concrete": stiff, "Without it": soft})
    found.rows += [
        Row("w / 0.004 L at 20 m, without the concrete's stiffness", _deflection_usage(soft), 0.05, PRINTED, 0.005),
        Row("The same with it", _deflection_usage(stiff), 0.02, PRINTED, 0.005),
    ]
    ours, reason = _deflection_usage(near_bed), "Its deflection of 0.17 contradicts its own limit of 71 m."
    found.differs(
        Row("w / 0.004 L at 40 m", ours, 0.17, PRINTED, 0.005, reason=reason),
        near(
            "Our deflection (m)", near_bed.results["deflection_max"], by_the_papers_method(40, 0.5).w.max(), ITS_METHOD
        ),
        near("Our value, against (40 / 71)³", ours, (40 / 71) ** 3, "The paper's deflection limit", 3 * 0.5 / 71),
    )
    section, suction = section_of(CASE), -CASE.water.density * 0.5**2 * float(potential_flow_lift(GAP)) / 2
    for_unit_load = float(span_bending(CASE, 40, 1)["deflection"]) / (ALLOWED_DEFLECTION * 40)
    sucked, needed = _deflection_usage(potential), (0.52 / for_unit_load - section.weight) / suction
    reason = f"Its deflection of 0.52 needs {needed:.0f} times the suction of potential flow."
    found.differs(
        Row("The same with potential lift", sucked, 0.52, PRINTED, 0.005, reason=reason),
        near(
            "Our value",
            sucked,
            for_unit_load * (section.weight + suction),
            "Closed form, at the undeflected gap",
            0.005,
        ),
    )


def _in_a_current(found: Comparison) -> None:
    figures.draw_against_current(found)

    def falls(contents: float) -> Array:
        """Return by how many percent the deflection and the stress fall, from still water to 1.2 m/s."""
        still, fast = (
            solve(CASE, {"water.current": each, "pipe.contents_density": contents}).results for each in (0, 1.2)
        )
        return np.array([100 * (1 - fast[key] / still[key]) for key in ("deflection_max", "stress_max")])

    still, fast = by_the_papers_method(40, 0), by_the_papers_method(40, 1.2)
    by_its_method = 100 * (1 - np.array([fast.w.max() / still.w.max(), fast.moment[0] / still.moment[0]]))
    ours, other_weights = falls(800), np.array([falls(contents) for contents in (400, 1600)])
    reason = "No weight gives both of its falls with the current, for no known cause."
    found.differs(
        Row("Fall in deflection from 0 to 1.2 m/s (%)", ours[0], 6.2, PRINTED, 0.05, reason=reason),
        near("Our fall (%)", ours[0], by_its_method[0], ITS_METHOD),
        Row(
            "Least ratio of the two falls, for contents of 400 to 1600 kg/m³",
            np.min(other_weights[:, 1] / other_weights[:, 0]),
            5.95 / 6.15,
            "The printed falls, at their closest",
            relation=">",
        ),
    )
    found.differs(
        Row("Fall in stress from 0 to 1.2 m/s (%)", ours[1], 5.9, PRINTED, 0.05, reason=reason),
        near("Our fall (%)", ours[1], by_its_method[1], ITS_METHOD),
        Row(
            "Ratio of our two falls",
            ours[1] / ours[0],
            5.95 / 6.15,
            "The printed falls, at their closest",
            relation=">",
        ),
    )


def _supports(found: Comparison) -> None:
    springs = {
        f"k = {each:.0e} N m/rad": solve(CASE, {"span.ends": "spring", "span.rotational_stiffness": each})
        for each in (2e7, 2e8)
    }
    runs = {"Pinned": solve(CASE, {"span.ends": "pinned"}), **springs, "Clamped": solve(CASE)}
    figures.draw_shapes(found, "Fig. 8", runs)
    ratio = _deflection_usage(runs["Pinned"]) / _deflection_usage(runs["Clamped"])
    found.rows.append(Row("Pinned deflection over clamped", ratio, 5.0, PRINTED, 0.05))


def _limits(found: Comparison) -> None:
    pinned, clamped = (solve(CASE, SEARCH | {"span.ends": ends}) for ends in ("pinned", "clamped"))
    equal = solve(CASE, {"span.length": 36, "water.current": 0.3})
    stress_usage = equal.results["stress_max"] / ALLOWED_STRESS
    found.rows += [
        Row("Pinned: deflection limit (m)", pinned.results["deflection_limit_length"], 42, PRINTED, 0.5),
        Row("Clamped: deflection limit (m)", clamped.results["deflection_limit_length"], 71, PRINTED, 0.5),
        Row("Clamped: touchdown (m)", clamped.results["touchdown_length"], 72, PRINTED, 0.5),
        Row("Clamped: safe again (m)", clamped.results["safe_intervals"][1][0], 75, PRINTED, 0.5),
        Row(
            "Clamped, 36 m: deflection's use over stress's",
            _deflection_usage(equal) / stress_usage,
            1,
            PRINTED,
            0.5 / 36,
        ),
    ]
    touchdown = pinned.results["touchdown_length"]
    found.differs(
        Row(
            "Pinned: touchdown (m)",
            touchdown,
            50,
            PRINTED,
            0.5,
            reason="Its pinned touchdown of 50 m contradicts its clamped one of 72 m.",
        ),
        near(
            "The deflection just short of our length (m)",
            by_the_papers_method(0.9999 * touchdown, 0.3, "pinned").w.max(),
            GAP,
            ITS_METHOD,
        ),
        near("Our length, against 72 m / ⁴√5", touchdown, 72 / 5**0.25, "Pinned ends sag five times as far", 0.5 / 72),
    )
    _stress_limits(found, {"pinned": pinned, "clamped": clamped})
    figures.draw_against_length(found, "Fig. 9", "pinned", longest=70)
    figures.draw_lying_span(found)
    figures.draw_against_length(found, "Fig. 11", "clamped", longest=100)
    figures.draw_safe_zones(found, "Fig. 12", "pinned")
    figures.draw_safe_zones(found, "Fig. 13", "clamped")


def _stress_limits(found: Comparison, runs: dict[str, Outcome]) -> None:
    """Run the paper's rule for contact on many meshes, to see whether any of them gives both printed limits."""
    by_rule = {count: [_stress_limit_by_rule(ends, count) for ends in runs] for count in _ELEMENT_COUNTS}
    nearest = np.abs(np.array(list(by_rule.values())) - list(PRINTED_STRESS_LIMITS.values())).max(axis=1).min()
    reason = (
        "A bed that only pushes never reaches the stress limit. The paper's rule lets the bed pull, and reaches it at "
        f"{by_rule[100][0]:.0f} m pinned and {by_rule[100][1]:.0f} m clamped. With 4 to 100 elements it misses "
        f"one of the printed lengths by {nearest:.1f} m or more, for no known cause."
    )
    for ends, run in runs.items():
        printed = PRINTED_STRESS_LIMITS[ends]
        still = solve(CASE, {"span.ends": ends, "span.length": printed, "water.current": 0})
        found.differs(
            Row(
                f"{ends.capitalize()}: stress limit (m)",
                run.results["stress_limit_length"],
                printed,
                PRINTED,
                0.05,
                reason=reason,
            ),
            near(
                "Our stress at the printed length, in still water (Pa)",
                still.results["stress_max"],
                still.analytic["stress_max"],
                "Closed form",
            ),
        )


def _stress_limit_by_rule(ends: str, elements: int) -> float:
    """Return the shortest length, in steps of 0.25 m, at which the paper's rule exceeds the allowed stress."""
    allowed_moment = ALLOWED_STRESS / section_of(CASE).stress_per_moment
    lengths = np.arange(45 if ends == "pinned" else 70, 200, 0.25).tolist()
    broken = (
        each
        for each in lengths
        if np.abs(by_the_papers_method(each, 0.3, ends, elements).moment).max() > allowed_moment
    )
    return float(next(broken, np.inf))
