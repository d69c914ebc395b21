"""Fu et al. (2024): the allowable span in shallow water."""

from mudline.analytic.beam.section import BeamSection
from mudline.analytic.beam.spans import moment_correction_lengths
from mudline.model import Case, InnerPipe, Pipe, Span, Water
from mudline.validation.comparison import Comparison, Row, solve

PIPE = Pipe(
    diameter=0.66,
    wall_thickness=0.0127,
    youngs_modulus=207e9,
    density=7850,
    contents_density=850,
    allowable_stress=327e6,
    inner=InnerPipe(diameter=0.508, wall_thickness=0.0159),
)
CASE = Case(analysis="span", water=Water(density=1030), pipe=PIPE, span=Span(length=44, ends="three-span"))
# Tables 1 to 3: each span's length, gap, least depth and printed allowable lengths; each storm's current and height.
SPANS = [
    (44, 0.65, 3.7, (59.03, 61.78, 67.30)),
    (49, 0.9, 3.9, (109.57, 297.27, 387.34)),
    (18, 0.78, 3.5, (45.05, 56.16, 58.41)),
    (20, 0.6, 3.9, (32.31, 45.64, 45.80)),
    (14, 0.56, 4.4, (42.40, 73.18, 66.71)),
]
STORMS = {"50-year": (1.29, 4.69), "5-year": (0.93, 3.94), "2-year": (0.87, 3.67)}
REASON = "The paper gives no walls or coefficients, its waves are past breaking, and it checks midspan."


def compare() -> Comparison:
    notes = (
        "Assumed: walls of 12.7 and 15.9 mm, contents of 850 kg/m³, drag and added-mass coefficients of 1.2 and 1, "
        "and the least depth of each span. Every wave is held at 0.78 of the depth. Our lengths are shorter "
        "than two of the surveyed spans."
    )
    found, still = Comparison("Fu et al. (2024)", notes), solve(CASE)
    for key, exact in (("moment_max", 0.073883), ("moment_midspan", 0.051117)):
        found.rows.append(
            Row(
                f"Three spans: {key} over qL²",
                still.results[key] / (still.method["submerged_weight"] * 44**2),
                exact,
                "Three-moment equation",
                1e-6,
            )
        )
    lengths: dict[str, list[float]] = {storm: [] for storm in STORMS}
    worst = 0.0
    for surveyed, gap, depth, printed in SPANS:
        for (storm, (current, height)), theirs in zip(STORMS.items(), printed, strict=True):
            site = {
                "water.depth": depth,
                "water.current": current,
                "span.gap": gap,
                "wave": {"theory": "solitary", "height": height, "breaking": "limit"},
            }
            load = solve(CASE, site | {"span.length": 10}).analytic["load_max"]
            length = moment_correction_lengths(BeamSection.of(PIPE, CASE.water, 1), load, 327e6)[0]
            worst = max(worst, abs(solve(CASE, site | {"span.length": length}).results["stress_max"] / 327e6 - 1))
            lengths[storm].append(length)
            found.rows.append(
                Row(
                    f"Allowable length at the {surveyed} m span, {storm} storm (m)",
                    length,
                    theirs,
                    "Table 3",
                    0.005,
                    reason=REASON,
                )
            )
    found.rows.append(
        Row(
            "Largest departure of the solved stress from that allowed, at those lengths",
            worst,
            0,
            "Moment correction",
            0.01,
        )
    )
    curves = {"Surveyed (points)": [span[0] for span in SPANS]} | {
        f"Allowed, {storm}": each for storm, each in lengths.items()
    }
    found.plot("The five Bohai spans", "Span, in the order of Table 1 (-)", range(1, 6), {"Length (m)": curves})
    return found
