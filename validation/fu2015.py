"""Fu et al. (2015): a solitary wave over a buried pipe."""

import numpy as np

from mudline.model import Case, Layer, Pipe, Solver, Water, Wave
from mudline.model.arrays import Array
from mudline.model.outcome.outcome import Outcome
from mudline.validation.comparison import Comparison, Row, charts_of, solve

# From Table 1: conductivity, modulus, Poisson's ratio, centre's depth, radius. Ours: water depth, wave height, bed.
SOILS = {
    "Sudhan's flume": (8.1e-4, 4.8e7, 0.25, 0.18, 0.1, 0.5, 0.15, 0.6),
    "Qu's bed": (1e-3, 1e8, 0.33, 1.5, 0.5, 5, 2, 4),
}
ANGLES = np.linspace(0, 360, 145)
TEXT = "Stated in the text"


def wall(run: Outcome) -> list[Array]:
    """Return the largest pressure round the wall, over the bed's: by finite elements, then any multipoles."""
    chart = charts_of(run)["wall_pressure"]
    return [curve.values / run.results["bed_pressure_max"] for curve in chart.panels[0].curves]


def compare() -> Comparison:
    notes = (
        "The paper gives the soils of its Table 1 but not the waves. Assumed: a solitary wave 0.15 m high in 0.5 m "
        "of water, and one 2 m high in 5 m; finite beds of 0.6 and 4 m; saturated soil; the table's burial depth as "
        "that of the centre; and a linear wave of the same height with a period of 10 sqrt(d/g)."
    )
    found = Comparison("Fu et al. (2015)", notes)
    for name, (conductivity, modulus, poisson, centre, radius, depth, height, finite) in SOILS.items():
        soil = Layer(
            thickness=np.inf,
            hydraulic_conductivity=conductivity,
            youngs_modulus=modulus,
            poisson_ratio=poisson,
            porosity=0.4,
        )
        pipe, wave = Pipe(diameter=2 * radius, cover=centre - radius), Wave(theory="solitary", height=height)
        case = Case(
            analysis="pipe",
            water=Water(depth=depth),
            wave=wave,
            pipe=pipe,
            layer=(soil,),
            solver=Solver(model="diffusion"),
        )
        ours, exact, _ = wall(solve(case))
        others: dict[str, dict[str, object]] = {
            "Finite bed": {"layer.1.thickness": finite},
            "Biot": {"solver.model": "biot"},
            "Linear wave": {"wave": {"height": height, "period": 10 * np.sqrt(depth / 9.81)}},
        }
        curves = {label: wall(solve(case, changes))[0] for label, changes in others.items()}
        found.plot(
            name,
            "Angle, 90 at the crown (deg)",
            ANGLES,
            {"Largest p / p0 (-)": {"Finite elements": ours, "Multipoles (dashed)": exact} | curves},
        )
        harmonics = np.abs(np.fft.rfft(ours[:-1]))
        found.rows += [
            Row(f"{name}: largest error in p / p0 on the wall", np.abs(ours - exact).max(), 0, "Multipoles", 1e-3),
            Row(
                f"{name}: second harmonic in angle over the first",
                harmonics[2] / harmonics[1],
                0.2,
                TEXT + ": nearly a sinusoid",
                relation="<",
            ),
            Row(
                f"{name}: mean p / p0 in the infinite bed, against the finite",
                ours.mean(),
                curves["Finite bed"].mean(),
                TEXT,
                relation="<",
            ),
            Row(
                f"{name}: mean p / p0 by diffusion, against Biot", ours.mean(), curves["Biot"].mean(), "Finite elements"
            ),
            Row(
                f"{name}: mean p / p0, solitary against linear",
                ours.mean(),
                curves["Linear wave"].mean(),
                "Finite elements",
            ),
        ]
    return found
