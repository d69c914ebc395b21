"""Fu et al. (2015): a solitary wave over a buried pipe."""

from typing import NamedTuple

import numpy as np

from mudline.analytic.papers import fu2015
from mudline.model import Case, Layer, Pipe, Solver, Water, Wave
from mudline.model.arrays import Array
from mudline.model.constants import GRAVITY
from mudline.model.outcome.outcome import Outcome
from mudline.validation.comparison import STATED, At, Comparison, Row, charts_of, solve


class _Test(NamedTuple):
    """A column of the paper's Table 1, and then the wave and the finite bed that we assume."""

    conductivity: float
    modulus: float
    poisson_ratio: float
    centre: float
    radius: float
    water_depth: float
    wave_height: float
    thickness: float


TESTS = {
    "Fig. 3, Sudhan's flume": _Test(8.1e-4, 4.8e7, 0.25, 0.18, 0.1, 0.5, 0.15, 0.6),
    "Fig. 5, Qu's bed": _Test(1e-3, 1e8, 0.33, 1.5, 0.5, 5, 2, 4),
}
POROSITY, ANGLES, ANGLE = 0.4, np.linspace(0, 360, 145), "Angle, 90 at the crown (deg)"
FIGURES = {
    "Figs. 1, 2 and 4": "Nothing: they are sketches",
    "Table 1": "Its soils and pipes are the inputs",
    "Fig. 3": "Drawn with an assumed wave. Sudhan's measured points are not in the text",
    "Fig. 5": (
        "Drawn with an assumed wave. Qu's computed points are not in the text. Of Qu's model, mudline has Biot's soil "
        "and, in the section analysis, the wall that deforms. It has neither the contact nor the inertia"
    ),
}


def compare() -> Comparison:
    notes = (
        "The paper gives the soils of its Table 1 but not the waves, and prints no result as a number. Assumed: a "
        "solitary wave 0.15 m high in 0.5 m of water, and one 2 m high in 5 m; finite beds of 0.6 and 4 m; saturated "
        "soil; the table's burial depth as that of the centre; and a linear wave of the same height with a period "
        "of 10 sqrt(d/g)."
    )
    found = Comparison("Fu et al. (2015)", notes, subject="The pressure round a pipe under a solitary wave")
    found.list_figures(FIGURES)
    for name, test in TESTS.items():
        _one_test(found, name, test)
    return found


def _one_test(found: Comparison, name: str, test: _Test) -> None:
    soil = Layer(
        thickness=np.inf,
        hydraulic_conductivity=test.conductivity,
        youngs_modulus=test.modulus,
        poisson_ratio=test.poisson_ratio,
        porosity=POROSITY,
    )
    case = Case(
        analysis="pipe",
        water=Water(depth=test.water_depth),
        wave=Wave(theory="solitary", height=test.wave_height),
        pipe=Pipe(diameter=2 * test.radius, cover=test.centre - test.radius),
        layer=(soil,),
        solver=Solver(model="diffusion", gas_pressure="gauge"),
    )
    ours, exact, _ = _round_the_wall(solve(case))
    others: dict[str, dict[str, object]] = {
        "Finite bed (dashed)": {"layer.1.thickness": test.thickness},
        "Biot (dashed)": {"solver.model": "biot"},
        "Linear wave (dashed)": {
            "wave": {"height": test.wave_height, "period": 10 * np.sqrt(test.water_depth / GRAVITY)}
        },
    }
    variants = {label: _round_the_wall(solve(case, changes))[0] for label, changes in others.items()}
    curves = {"Multipoles": exact, "Solved (on line)": At(ANGLES[::6], ours[::6])} | variants
    caption = "Points and dashes are finite elements. The paper says that the pressure is nearly a sinusoid in angle."
    found.plot(name, ANGLE, ANGLES, {"Largest p / p0 (-)": curves}, caption=caption)
    finite = variants["Finite bed (dashed)"].mean()
    found.rows += [
        Row(f"{name}: largest error in p / p0 on the wall", np.abs(ours - exact).max(), 0, "Multipoles", 1e-3),
        Row(f"{name}: mean p / p0 in the infinite bed, against the finite", ours.mean(), finite, STATED, relation="<"),
    ]


def _round_the_wall(run: Outcome) -> list[Array]:
    """Return the largest pressure round the wall, over the bed's: by finite elements, then any multipoles."""
    chart = charts_of(run)["wall_pressure"]
    return [curve.values / run.results["bed_pressure_max"] for curve in chart.panels[0].curves]


def eq_14_as_printed(test: _Test, count: int) -> Array:
    """Return p / p0 round the wall under the crest, from `count` by `count` terms, less the hydrostatic part."""
    shear_modulus = test.modulus / (2 * (1 + test.poisson_ratio))
    storage = fu2015.storage_coefficient(test.conductivity, POROSITY, shear_modulus, test.poisson_ratio)
    wave, pipe = (test.wave_height, test.water_depth), (test.centre, test.radius)
    pressure = fu2015.pressure(test.radius, np.radians(ANGLES), 0, *wave, *pipe, storage, orders=count, zeros=count)
    return np.asarray((pressure / fu2015.SEA_WATER - test.water_depth) / test.wave_height)
