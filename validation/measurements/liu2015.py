"""All eleven profiles of the pressure down a column of sand, measured by Liu et al. (2015).

F. Klein (TU Delft, 2024) read the points from the paper's figures, and the conditions are as she gives them.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from mudline.analytic.ratios import pore_pressure_ratio
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.validation.comparison import At, Comparison, Misfit, Row, rms, solve
from mudline.validation.measurements.laboratory import ABSOLUTE, ALLOWED, COLUMN, LIU, MODELS, both_misfits, sand_of

DEPTHS = 1.8 * np.array([0.035, 0.07, 0.15, 0.18, 0.27, 0.29, 0.385, 0.5, 0.615])
# p / p0 at those depths, by the wave's period and height, and then by the sand.
MEASURED = {
    "15 s, 3.5 m": {
        "wet": [0.95, 0.98, 0.945, 0.905, 0.88, 0.87, 0.86, 0.85, 0.84],
        "gassy": [0.93, 0.89, 0.77, 0.74, 0.66, 0.63, 0.55, 0.47, 0.42],
        "loose": [0.99, 0.985, 0.94, 0.895, 0.885, 0.88, 0.875, 0.855, 0.84],
        "dense": [0.99, 0.95, 0.88, 0.82, 0.759, 0.73, 0.67, 0.58, 0.54],
    },
    "9 s, 3.5 m": {
        "wet": [0.96, 0.85, 0.79, 0.75, 0.695, 0.635, 0.61, 0.55, 0.51],
        "gassy": [0.89, 0.85, 0.735, 0.685, 0.605, 0.57, 0.48, 0.38, 0.32],
        "loose": [0.99, 0.96, 0.85, 0.785, 0.73, 0.685, 0.62, 0.55, 0.52],
        "dense": [0.905, 0.87, 0.79, 0.735, 0.675, 0.635, 0.565, 0.485, 0.465],
    },
    "9 s, 1.23 m": {
        "wet": [0.73, 0.71, 0.62, 0.605, 0.57, 0.56, 0.52, 0.51, 0.49],
        "gassy": [0.665, 0.605, 0.505, 0.435, 0.375, 0.35, 0.21, 0.175, 0.14],
        "loose": [0.735, 0.7, 0.625, 0.61, 0.57, 0.56, 0.535, 0.515, 0.5],
    },
}
SANDS: dict[str, dict[str, Any]] = {
    "wet": {},
    "loose": {},
    "gassy": {"layer.1.saturation": 0.951},
    "dense": {"layer.1.porosity": 0.387, "layer.1.hydraulic_conductivity": 1.4e-4},
}
LARGE_WAVE, SMALL_WAVE = "9 s, 3.5 m", "9 s, 1.23 m"


def compare() -> Comparison:
    notes = (
        "F. Klein (2024) read the points from the paper's figures and gives the conditions. No soil value is tuned. "
        "She does not say whether the dense sand's modulus and conductivity were measured. The wet and the loose "
        "profile of a wave are probably two readings of one test, and such readings differ by 0.01 to 0.05. The rows "
        "are judged with the gas at gauge pressure, as for the flume."
    )
    found = Comparison(LIU, notes, subject="Eleven profiles of pressure down a column of sand")
    line = np.linspace(0, 1.2, 61)
    for wave, profiles in MEASURED.items():
        curves: dict[str, Any] = {}
        for sand, measured in profiles.items():
            case = COLUMN.with_values(SANDS[sand] | {"wave.period": float(wave.split()[0])})
            curves |= {sand.capitalize(): _solved(case, line), f"{sand} (on line)": At(DEPTHS, measured)}
            _judge(found, case, wave, sand)
        caption = "Lines are finite elements, and points are measured. The wet and the loose sand have one line."
        found.plot(f"A wave of {wave}", "Depth (m)", line, {"p / p0 (-)": curves}, caption=caption)
    return found


def _solved(case: Case, depths: Array = DEPTHS) -> Array:
    results = solve(case, {"output.depths": depths.tolist()}).results
    return np.asarray(np.divide(results["pore_pressure_max"], results["bed_pressure_max"]))


def _judge(found: Comparison, case: Case, wave: str, sand: str) -> None:
    ours, measured = _solved(case), np.array(MEASURED[wave][sand])
    misfit, if_absolute = rms(ours - measured), rms(_solved(case.with_values(MODELS[ABSOLUTE])) - measured)
    name = f"Down a column of {sand} sand: {LIU}"
    found.misfits.append(Misfit(name, sand_of(case), wave, both_misfits(misfit, if_absolute)))
    row = Row(f"{wave}, {sand} sand: RMS misfit in p / p0", misfit, 0, LIU, ALLOWED)
    if wave == SMALL_WAVE:
        apart = rms(measured - MEASURED[LARGE_WAVE][sand])
        reason = f"The profiles measured under the two waves of 9 s differ by {apart:.2f}. In linear soil they agree."
    elif sand == "gassy":
        with_less_gas = rms(_solved(case.with_values({"layer.1.saturation": 0.994})) - measured)
        reason = f"It acts as if it held less gas. With Klein's saturation of 0.994 the misfit is {with_less_gas:.2f}."
    elif wave != LARGE_WAVE and sand != "dense":
        reason = f"Its water acts as if it were stiffer. With absolute pressure the misfit is {if_absolute:.2f}."
    else:
        found.rows.append(row)
        return
    exact = np.abs(pore_pressure_ratio(case, 2 * np.pi / 1e5, float(wave.split()[0]), DEPTHS))
    error = Row("Largest error in our p / p0", np.abs(ours - exact).max(), 0, "Exact layered solution", 1e-4)
    found.differs(replace(row, reason=reason), error)
