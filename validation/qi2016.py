"""Qi et al. (2016): the critical cover."""

from dataclasses import replace

import numpy as np

from mudline.model import Case, Layer, Pipe, Water, Wave
from mudline.model.arrays import Array
from mudline.validation.comparison import Comparison, Row, charts_of, solve

SAND = Layer(
    thickness=np.inf,
    hydraulic_conductivity=1e-4,
    youngs_modulus=20e6,
    poisson_ratio=0.3,
    porosity=0.45,
    saturation=0.98,
    submerged_unit_weight=8000,
    friction_angle=32,
)
EXAMPLE = Case(
    analysis="burial",
    water=Water(depth=10, density=1000),
    wave=Wave(height=4, period=8),
    pipe=Pipe(diameter=0.5, specific_gravity=1.5),
    layer=(SAND,),
)
STUDIES: dict[str, tuple[str, list[float]]] = {
    "pipe.diameter": ("Diameter (m)", [0.2, 0.5, 1, 1.5]),
    "pipe.specific_gravity": ("Specific gravity (-)", [1.1, 1.5, 2, 3]),
    "water.depth": ("Water depth (m)", [6, 10, 15, 20]),
    "wave.period": ("Period (s)", [5, 8, 11, 14]),
    "wave.height": ("Wave height (m)", [3, 4, 5, 6]),
    "layer.1.hydraulic_conductivity": ("Conductivity (m/s)", [2e-5, 1e-4, 2.5e-4, 5e-4, 1e-3, 2e-3]),
    "layer.1.youngs_modulus": ("Young's modulus (Pa)", [5e6, 2e7, 5e7, 1e8]),
    "layer.1.saturation": ("Saturation (-)", [0.98, 0.99, 0.994, 0.997, 0.999]),
    "layer.1.cohesion": ("Cohesion (Pa)", [0, 1000, 2500, 5000]),
    "layer.1.friction_angle": ("Friction angle (deg)", [25, 32, 40]),
}
PAPER, TEXT = "Printed", "Stated in the text"


def compare() -> Comparison:
    notes = (
        "The figures are redrawn from the stated inputs. The water's density, 1000 kg/m³, and the ranges of Fig. 8 are "
        "assumed. The paper's trends are tested on its own method, under the trough."
    )
    found, example = Comparison("Qi et al. (2016)", notes), solve(EXAMPLE)
    unexplained = (
        "Its equations, solved exactly, give this. The paper's own stopping rule is too tight to explain the gap."
    )
    found.rows += [
        Row(
            "Liquefaction depth under the trough (m)",
            example.analytic["liquefaction_depth_at_trough"],
            0.54,
            PAPER,
            0.005,
        ),
        Row(
            "Critical cover under the trough (m)",
            example.analytic["critical_cover_at_trough"],
            0.60,
            PAPER,
            0.005,
            reason=unexplained,
        ),
        Row(
            "Critical cover at the worst instant (m)",
            example.results["critical_cover"],
            0.60,
            PAPER,
            0.005,
            reason="The trough is not the worst moment.",
        ),
    ]
    found.charts.append(replace(charts_of(example)["forces_against_cover"], title="Fig. 7"))
    trough, liquefied = {}, {}
    for letter, (key, (label, values)) in zip("abcdefghij", STUDIES.items(), strict=True):
        runs, name = [solve(EXAMPLE, {key: value}) for value in values], key.rpartition(".")[2]
        trough[name], liquefied[name] = (
            np.array([run.analytic[f"{each}_at_trough"] for run in runs])
            for each in ("critical_cover", "liquefaction_depth")
        )
        curves = {
            "Finite elements": [run.results["critical_cover"] for run in runs],
            "Paper, trough (dashed)": trough[name],
            "Liquefied, trough (dashed)": liquefied[name],
        }
        found.plot(
            f"Fig. 8({letter})", label, values, {"Critical cover (m)": curves}, "x" if "conductivity" in key else ""
        )
    _trends(found, trough, liquefied)
    _magda(found)
    return found


def _trends(found: Comparison, cover: dict[str, Array], liquefied: dict[str, Array]) -> None:
    for name in ("diameter", "specific_gravity"):
        found.rows.append(
            Row(
                f"Cover at the least {name}, less at the greatest (m)",
                cover[name][0] - cover[name][-1],
                0,
                TEXT,
                relation=">",
            )
        )
        found.rows.append(
            Row(
                f"Cover at the greatest {name} is the liquefied depth (m)",
                cover[name][-1],
                liquefied[name][-1],
                TEXT,
                0.005,
            )
        )
    spread, slopes = (
        {name: float(np.ptp(values)) for name, values in cover.items()},
        np.diff(cover["youngs_modulus"]) / np.diff([5, 20, 50, 100]),
    )
    most_critical = STUDIES["layer.1.hydraulic_conductivity"][1][cover["hydraulic_conductivity"].argmax()]
    found.rows += [
        Row(
            "Spread with wave height, against with water depth (m)",
            spread["height"],
            spread["depth"],
            TEXT,
            relation="<",
        ),
        Row("Spread with wave height, against with period (m)", spread["height"], spread["period"], TEXT, relation="<"),
        Row("Most critical of the conductivities tried (m/s)", most_critical, 5e-4, TEXT, 1e-4),
        Row(
            "Growth with the modulus, last over first",
            slopes[-1] / slopes[0],
            0.5,
            TEXT + ": it levels off",
            relation="<",
        ),
        Row(
            "Share of the fall with saturation from 0.994 to 0.999",
            (cover["saturation"][2] - cover["saturation"][-1]) / spread["saturation"],
            0.5,
            TEXT + ": most of it",
            relation=">",
        ),
        Row("Spread with cohesion (m)", spread["cohesion"], 0.1, TEXT + ": limited", relation="<"),
        Row("Spread with friction angle (m)", spread["friction_angle"], 0.01, TEXT + ": almost none", relation="<"),
    ]


def _magda(found: Comparison) -> None:
    covers, curves = np.array([0.05, 0.25, 0.5, 1, 2]), {}
    for clearance in (0.02, 0.25, 1, np.inf):
        changes = [
            {
                "analysis": "pipe",
                "pipe": {"diameter": 1, "cover": cover},
                "layer": [{"thickness": cover + 1 + clearance}],
                "solver.model": "potential",
            }
            for cover in covers
        ]
        runs = [solve(EXAMPLE, each) for each in changes]
        curves[f"{clearance:g} D over the rock" if clearance < np.inf else "Infinite bed"] = np.array(
            [run.results["uplift_max"] / run.analytic["undisturbed_uplift_max"] for run in runs]
        )
    envelope = 2.42 - 0.4 * np.exp(-4 * covers)
    found.plot(
        "Fig. 3: Magda's factor",
        "Cover over diameter (-)",
        covers,
        {"Uplift over undisturbed (-)": curves | {"Envelope, eq. 4 (dashed)": envelope}},
    )
    found.rows.append(
        Row(
            "Largest uplift factor over Magda's envelope",
            float(np.max(np.array(list(curves.values())) / envelope)),
            1,
            "Eq. 4",
            relation="<",
        )
    )
    found.rows.append(
        Row(
            "Uplift factor in a deep bed, under 2 D of cover",
            curves["Infinite bed"][-1],
            2,
            "A cylinder in unbounded flow",
            0.03,
        )
    )
