"""Fu et al. (2024): the allowable span in shallow water."""

from typing import NamedTuple

import numpy as np

from mudline.analytic.beam.lift import fitted_lift
from mudline.analytic.beam.section import BeamSection
from mudline.analytic.beam.spans import moment_correction_lengths
from mudline.analytic.papers import fu2024
from mudline.model import Case, InnerPipe, Pipe, Span, Water
from mudline.validation.comparison import PRINTED, Comparison, Row, SideTable, solve

PIPE = Pipe(
    diameter=0.66,
    wall_thickness=0.0127,
    youngs_modulus=207e9,
    density=7850,
    contents_density=850,
    allowable_stress=327e6,
    inner=InnerPipe(diameter=0.508, wall_thickness=0.0159),
)
CASE = Case(
    analysis="span",
    water=Water(density=1030),
    pipe=PIPE,
    span=Span(length=44, ends="three-span", added_mass_coefficient=1, deflection_limit=0.004),
)
# Tables 1 to 3: each span's length, gap, least depth and printed allowable lengths; each storm's current and height.
SPANS = [
    (44, 0.65, 3.7, (59.03, 61.78, 67.30)),
    (49, 0.9, 3.9, (109.57, 297.27, 387.34)),
    (18, 0.78, 3.5, (45.05, 56.16, 58.41)),
    (20, 0.6, 3.9, (32.31, 45.64, 45.80)),
    (14, 0.56, 4.4, (42.40, 73.18, 66.71)),
]
STORMS = {"50-year": (1.29, 4.69), "5-year": (0.93, 3.94), "2-year": (0.87, 3.67)}

DIAMETER, WALL, ALLOWED = 0.66, 0.0127, 327e6
FIGURES = {
    "Figs. 1 to 5": "Nothing: they are sketches. The beam of Fig. 4 is solved, and eqs. 17 and 21 are tested on it",
    "Tables 1 and 2": "They are the inputs",
    "Table 3": "None of its 15 lengths is reproduced, by the printed formulas or by the corrected ones",
}


class _Lengths(NamedTuple):
    """The allowable length of one span in one storm, and our stress at our length over that allowed."""

    in_table: float
    by_printed_formulas: float
    ours: float
    solved_usage: float


def compare() -> Comparison:
    notes = (
        "Assumed: walls of 12.7 and 15.9 mm, contents of 850 kg/m³, drag, lift and inertia coefficients of 1.2, eq. 6 "
        "of Li et al. (2010) and 2, and the least depth of each span. All of the paper's waves are past breaking. We "
        "hold them at 0.78 of the depth, and its formulas take them whole. Our lengths are shorter than two of the "
        "surveyed spans."
    )
    found, still = Comparison("Fu et al. (2024)", notes, subject="The three-span beam, and Table 3"), solve(CASE)
    found.list_figures(FIGURES)
    weight = still.method["submerged_weight"]
    for key, exact in (("moment_max", 0.073883), ("moment_midspan", 0.051117)):
        found.rows.append(
            Row(
                f"Three spans: {key} over qL²",
                still.results[key] / (weight * 44**2),
                exact,
                "Three-moment equation",
                1e-6,
            )
        )

    lengths = {
        (f"{surveyed} m", storm): _lengths(in_table, gap, depth, *flow, weight)
        for surveyed, gap, depth, printed in SPANS
        for (storm, flow), in_table in zip(STORMS.items(), printed, strict=True)
    }
    in_table, by_formulas, ours, usages = np.array(list(lengths.values())).T
    reason = (
        f"The cause is unknown. Table 3 prints {in_table.min():.0f} to {in_table.max():.0f} m, its own formulas give "
        f"{by_formulas.min():.0f} to {by_formulas.max():.0f} m, and the corrected ones {ours.min():.0f} to "
        f"{ours.max():.0f} m."
    )
    found.differs(
        Row("Table 3: the longest allowable length (m)", ours.max(), in_table.max(), PRINTED, 0.005, reason=reason),
        Row(
            "Largest error in the solved stress at our 15 lengths, over that allowed",
            np.abs(usages - 1).max(),
            0,
            "Moment correction",
            0.01,
        ),
        Row(
            "Longest length by the printed formulas, against the table's shortest (m)",
            by_formulas.max(),
            in_table.min(),
            "Eqs. 10, 11 and 25",
            relation="<",
        ),
    )
    headings = ("Surveyed span", "Storm", "Table 3 (m)", "Its formulas (m)", "Ours (m)")
    found.tables.append(
        SideTable(headings, [(*site, *(f"{length:.2f}" for length in each[:3])) for site, each in lengths.items()])
    )
    curves = {"Table 3 (points)": in_table, "Its formulas (points)": by_formulas, "Ours (points)": ours}
    found.plot("Table 3", "Entry of the table, row by row (-)", range(1, 16), {"Allowable length (m)": curves})
    return found


def _lengths(in_table: float, gap: float, depth: float, current: float, height: float, weight: float) -> _Lengths:
    wave = {"theory": "solitary", "height": height, "breaking": "limit"}
    site = CASE.with_values({"water.depth": depth, "water.current": current, "span.gap": gap, "wave": wave})
    load = solve(site, {"span.length": 10}).analytic["load_max"]
    ours = moment_correction_lengths(BeamSection.of(PIPE, CASE.water, 1), load, ALLOWED)[0]
    usage = solve(site, {"span.length": ours}).results["stress_max"] / ALLOWED

    x, lift = np.linspace(-10, 10, 801) * depth, float(fitted_lift(gap / DIAMETER))
    across = fu2024.horizontal_force(x, 0, height, depth, DIAMETER, C_M=2, C_D=1.2)
    up = fu2024.vertical_force(x, gap + DIAMETER / 2, 0, height, depth, DIAMETER, C_M=2, C_L=lift)
    as_printed = fu2024.allowable_length(
        fu2024.load(across, up, weight).max(), ALLOWED, DIAMETER / 2 - WALL, DIAMETER / 2
    )
    return _Lengths(in_table, as_printed, ours, usage)
