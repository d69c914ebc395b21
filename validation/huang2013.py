"""Huang et al. (2013): a porous pier in a two-layer sea."""

from functools import cache

import numpy as np
from scipy.optimize import brentq

from mudline.model import Case, Layer, Pier, Solver, UpperLayer, Water, Wave
from mudline.model.arrays import Array
from mudline.model.outcome.outcome import Outcome
from mudline.validation.comparison import Comparison, Row, solve

KA, MODES = np.array([0.25, 0.5, 0.75, 1, 1.5, 2, 3]), ("surface", "internal")
TEXT = "Stated in the text"
# Each figure's load, the parameter that it varies, and the depth over the radius.
FIGURES = {
    "2": ("horizontal_moment", "porosity", 1),
    "3": ("seepage_uplift", "porosity", 1),
    "4": ("seepage_moment", "porosity", 1),
    "5": ("horizontal_moment", "core", 1),
    "6": ("seepage_uplift", "core", 0.75),
    "7": ("seepage_moment", "core", 0.75),
    "8(a)": ("horizontal_force", "", 1),
    "8(b)": ("horizontal_moment", "", 1),
    "9(a)": ("seepage_uplift", "", 1),
    "9(b)": ("seepage_moment", "", 1),
    "10": ("seepage_uplift", "ratio", 1),
    "11": ("seepage_moment", "ratio", 1),
}
VARIED = {
    "porosity": ("G", (0, 1, 2)),
    "core": ("b/a", (1, 0.5, 0.25)),
    "ratio": ("ρ1/ρ2", (0.9, 0.7)),
    "": ("G", (1,)),
}


def compare() -> Comparison:
    notes = (
        "The paper's case is d = h = a, h1/h2 = 2/3, b/a = 0.5, ρ1/ρ2 = 0.9, G = 1 and potential flow, with the "
        "free surface's amplitude in both modes. The other values of G, b/a and ρ1/ρ2 are assumed. Lines are the "
        "series, and points finite elements."
    )
    found, run, worst = Comparison("Huang et al. (2013)", notes), cache(_run), 0.0

    def curve(load: str, mode: str, part: str = "results", **changes: float) -> Array:
        settings = {"porosity": 1, "core": 0.5, "ratio": 0.9, "depth": 1} | changes
        return np.array([getattr(run(ka, mode, **settings), part)[f"{load}_dimensionless"] for ka in KA.tolist()])

    for number, (load, varied, depth) in FIGURES.items():
        (symbol, values), panels = VARIED[varied], dict[str, dict[str, Array]]()
        for mode in MODES:
            curves = panels[f"{mode.capitalize()} wave (-)"] = {}
            for value in values:
                ours, series = (
                    curve(load, mode, part, depth=depth, **{varied or "porosity": value})
                    for part in ("results", "analytic")
                )
                curves |= {f"{symbol} = {value:g}": series, f"{symbol} = {value:g}, solved (points)": ours}
                worst = max(worst, np.abs(ours / series - 1).max())
        found.plot(f"Fig. {number}: {load.replace('_', ' ')}", "ka (-)", KA, panels)
    found.rows.append(Row("Largest relative difference in Figs. 2 to 11", worst, 0, "The series", 1e-3))
    for load, printed in (("seepage_uplift", 1.0), ("seepage_moment", 0.8)):
        found.rows.append(
            Row(
                f"ka at which the internal mode's {load} passes the surface mode's",
                _crossing(load),
                printed,
                TEXT,
                0.05,
            )
        )
    for name, before, after in (
        ("a porous wall", {"porosity": 0.0}, {}),
        ("a smaller core", {"core": 0.9}, {"core": 0.25}),
    ):
        loads = ("horizontal_moment", "seepage_moment", "seepage_uplift")
        cuts = [
            1 - curve(load, "surface", "results", **after).max() / curve(load, "surface", "results", **before).max()
            for load in loads
        ]
        found.rows.append(
            Row(
                f"Cut by {name} in the peak wave moment, against the seepage moment",
                cuts[0],
                cuts[1],
                TEXT,
                relation=">",
            )
        )
        found.rows.append(
            Row("The same for the seepage moment, against the uplift", cuts[1], cuts[2], TEXT, relation=">")
        )
    shift = max(
        abs(0.7 * curve(load, mode, ratio=0.7).max() / (0.9 * curve(load, mode).max()) - 1)
        for load in ("seepage_uplift", "seepage_moment")
        for mode in MODES
    )
    found.rows.append(
        Row(
            "Largest change in a peak seepage load, from ρ1/ρ2 = 0.9 to 0.7",
            shift,
            0.25,
            TEXT + ": small",
            relation="<",
        )
    )
    return found


def _run(ka: float, mode: str, porosity: float = 1, core: float = 0.5, ratio: float = 0.9, depth: float = 1) -> Outcome:
    water = Water(depth=10 * depth, density=1000, upper_layer=UpperLayer(thickness=4 * depth, density=1000 * ratio))
    wave = Wave(height=0.02, length=20 * np.pi / ka, measured_on="free_surface")
    pier = Pier(outer_radius=10, inner_radius=10 * core, porous_parameter=porosity)
    case = Case(
        analysis="pier",
        water=water,
        wave=wave,
        pier=pier,
        layer=(Layer(thickness=10 * depth),),
        solver=Solver(model="potential"),
    )
    return solve(case, {"wave.mode": mode})


def _crossing(load: str) -> float:
    return float(
        brentq(lambda ka: np.subtract(*(_run(ka, mode).results[f"{load}_max"] for mode in MODES)), 0.5, 1.5, xtol=1e-3)
    )
