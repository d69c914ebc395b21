"""Huang et al. (2013): a porous pier in a two-layer sea."""

from functools import cache

import numpy as np
from scipy.optimize import brentq

from mudline.analytic.papers import huang2013
from mudline.analytic.pier.diffraction import LOADS
from mudline.analytic.pier.seepage import series_loads
from mudline.analytic.waves.two_layers import wave_in_layers
from mudline.model import Case, Layer, Pier, Solver, UpperLayer, Water, Wave
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.constants import GRAVITY
from mudline.model.outcome.outcome import Outcome
from mudline.validation.comparison import PRINTED, STATED, At, Comparison, Row, near, solve

KA, MODES = np.array([0.25, 0.5, 0.75, 1, 1.5, 2, 3]), ("surface", "internal")
LINE = np.linspace(0.05, 3.05, 76)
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
    found, run, worst = (
        Comparison("Huang et al. (2013)", notes, subject="The wave and seepage loads on a porous pier"),
        cache(_run),
        0.0,
    )

    def curve(load: str, mode: str, part: str = "results", **changes: float) -> Array:
        settings = {"porosity": 1, "core": 0.5, "ratio": 0.9, "depth": 1} | changes
        return np.array([getattr(run(ka, mode, **settings), part)[f"{load}_dimensionless"] for ka in KA.tolist()])

    found.list_figures(
        {"Fig. 1": "Nothing: it is a sketch", "Figs. 2 to 11": "All are drawn, and the stated rankings tested"}
    )
    for number, (load, varied, depth) in FIGURES.items():
        (symbol, values), panels = VARIED[varied], dict[str, dict[str, Array | At]]()
        for mode in MODES:
            curves = panels.setdefault(f"{mode.capitalize()} wave (-)" if varied else "Dimensionless load (-)", {})
            for value in values:
                ours, series = (
                    curve(load, mode, part, depth=depth, **{varied or "porosity": value})
                    for part in ("results", "analytic")
                )
                line = _series(mode, depth=depth, **{varied or "porosity": value})[load]
                name = f"{symbol} = {value:g}" if varied else f"{mode.capitalize()} wave"
                curves |= {name: line, f"{name} (on line)": At(KA, ours)}
                worst = max(worst, np.abs(ours / series - 1).max())
        found.plot(f"Fig. {number}: {load.replace('_', ' ')}", "ka (-)", LINE, panels)
    found.rows.append(Row("Largest relative difference in Figs. 2 to 11", worst, 0, "The series", 1e-3))
    found.rows += [_by_the_papers_formulas(mode) for mode in MODES]
    for load, printed in (("seepage_uplift", 1.0), ("seepage_moment", 0.8)):
        found.rows.append(
            Row(
                f"ka at which the internal mode's {load} passes the surface mode's",
                _crossing(load),
                printed,
                PRINTED,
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
                STATED,
                relation=">",
            )
        )
        found.rows.append(
            Row("The same for the seepage moment, against the uplift", cuts[1], cuts[2], STATED, relation=">")
        )
    return found


def _case(mode: str, porosity: float = 1, core: float = 0.5, ratio: float = 0.9, depth: float = 1) -> Case:
    return Case(
        analysis="pier",
        water=Water(depth=10 * depth, density=1000, upper_layer=UpperLayer(thickness=4 * depth, density=1000 * ratio)),
        wave=Wave.from_dict({"height": 0.02, "length": 20 * np.pi, "measured_on": "free_surface", "mode": mode}),
        pier=Pier(outer_radius=10, inner_radius=10 * core, porous_parameter=porosity),
        layer=(Layer(thickness=10 * depth),),
        solver=Solver(model="potential"),
    )


def _run(ka: float, mode: str, **settings: float) -> Outcome:
    return solve(_case(mode, **settings), {"wave.length": 20 * np.pi / ka})


@cache
def _series(mode: str, **settings: float) -> dict[str, Array]:
    """Return each load along the `LINE` of ka, over ρ1 g A π a² or a³."""
    case = _case(mode, **settings)
    assert case.pier and case.water.upper_layer
    waves = [wave_in_layers(case.water, ka / 10, mode == "internal", on_interface=False, amplitude=1) for ka in LINE]
    loads = [series_loads(case.pier, wave, Bed.from_case(case)) for wave in waves]
    force = case.water.upper_layer.density * GRAVITY * np.pi * 10**2
    return {
        name: np.abs([each[name] for each in loads]) / (force * 10 if is_moment else force)
        for name, is_moment in LOADS.items()
    }


def _by_the_papers_formulas(mode: str) -> Row:
    problem = huang2013.Inputs(k=0.1, h1=4, h2=6, h=10, a=10, b=5, G=1, A=0.01, internal=mode == "internal")
    moment = huang2013.wall_loads(problem, corrected=True)[1] + huang2013.core_loads(problem, corrected=True)[1]
    solved = _run(1, mode).results["horizontal_moment_max"]
    return near(f"Moment of the {mode} wave at ka = 1 (N m)", solved, abs(moment), "Eqs. 15, 18 and 20, corrected")


def _crossing(load: str) -> float:
    return float(
        brentq(lambda ka: np.subtract(*(_run(ka, mode).results[f"{load}_max"] for mode in MODES)), 0.5, 1.5, xtol=1e-3)
    )
