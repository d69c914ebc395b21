"""Sumer (2014): the build-up of pore pressure in a layer of silt."""

import numpy as np

from mudline.model import Case, Layer, Output, Water, Wave
from mudline.validation.comparison import Comparison, Row, charts_of, solve

SILT = Layer(
    thickness=1,
    hydraulic_conductivity=1e-6,
    youngs_modulus=2.5e6,
    poisson_ratio=0.35,
    porosity=0.333,
    fluid_bulk_modulus=1.9e9,
    submerged_unit_weight=10800,
    earth_pressure_coefficient=0.4,
    cyclic_strength=0.246,
    cyclic_exponent=0.165,
)
DEPTHS = np.array([0.01, 1.0])
EXAMPLE = Case(
    analysis="build-up",
    water=Water(depth=19, density=1000),
    wave=Wave(height=6, period=13.7),
    layer=(SILT,),
    output=Output(depths=tuple(DEPTHS)),
)
MEAN_STRESS = (1 + 2 * 0.4) / 3 * 10800 * DEPTHS
NULIMAS = {2: (0.201, 0.164), 4: (0.393, 0.301), 8: (0.733, 0.524)}  # P / σ0' at the DEPTHS, by the minute
SHORT_SERIES = "Early and near the bed the series converges slowly: three terms give 0.199, and all of them 0.1946."


def compare() -> Comparison:
    notes = (
        "A layer of silt 1 m thick on rock, under waves 6 m high in 19 m of water. The NuLIMAS project's values are "
        "computed, from a short series, and are allowed 3%. Nothing here is measured."
    )
    found = Comparison("Sumer (2014)", notes)
    for minutes, published in NULIMAS.items():
        run = solve(EXAMPLE, {"wave.duration": 60 * minutes})
        ratios = run.results["residual_pressure_max"] / MEAN_STRESS
        for place, ratio, reference in zip(("near the bed", "at 1 m"), ratios, published, strict=True):
            quantity = f"P / σ0' {place} after {minutes} min"
            reason = SHORT_SERIES if (minutes, place) == (2, "near the bed") else ""
            found.rows.append(Row(quantity, ratio, reference, "NuLIMAS", 0.03 * reference, reason=reason))

    pressure, series = run.results["residual_pressure_max"][-1], run.analytic["residual_pressure_max"][-1]
    found.rows.append(Row("P at 1 m after 8 min (Pa)", pressure, series, "The series", 1e-3 * series))
    found.charts.append(charts_of(run)["residual_profile"])
    return found
