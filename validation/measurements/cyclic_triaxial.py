"""The fit of the cyclic strength to the relative density, against 45 undrained triaxial tests on two clean sands.

Karlsruhe fine sand was tested by Wichtmann and Triantafyllidis (2016), and Ottawa F65 by El Ghoraiby, Park and Manzari
(2018). The values were reduced from the extracts of N. Tishin.
"""

from typing import Any, NamedTuple

import numpy as np

from mudline.analytic.bed.build_up import Cycles, generation_rate
from mudline.model.bed.cyclic import DENSE_SAND, CyclicSoils
from mudline.model.bed.soil import Material
from mudline.validation.comparison import At, Comparison, Misfit, Row


class _Tests(NamedTuple):
    """The tests on one sand. The cycles are those in which the pore pressure reaches 95% of the effective stress."""

    densities: list[float]
    stress_ratios: list[float]
    cycles: list[float]


# The eleventh Ottawa record ends before that, so its cycles are those to a strain of 2.5%.
SANDS = {
    "Karlsruhe": _Tests(
        densities=[
            0.27, 0.25, 0.28, 0.25, 0.26, 0.24, 0.67, 0.62, 0.68, 0.61, 0.56, 0.64, 0.59, 0.55, 0.65, 0.63,
            0.87, 0.78, 0.78, 0.79, 0.80, 0.82,
        ],
        stress_ratios=[
            0.079, 0.079, 0.102, 0.128, 0.078, 0.078, 0.151, 0.101, 0.130, 0.150, 0.106, 0.128, 0.152, 0.104,
            0.127, 0.151, 0.155, 0.151, 0.204, 0.253, 0.155, 0.155,
        ],
        cycles=[
            72, 87, 15, 5, 86, 145, 11, 247, 99, 14, 145, 76, 14, 256, 109, 23, 181, 53, 11, 5, 59, 267,
        ],
    ),
    "Ottawa": _Tests(
        densities=[
            0.91, 0.88, 0.92, 0.91, 0.91, 0.94, 0.91, 0.90, 0.90, 0.91, 0.91, 0.77, 0.81, 0.83, 0.81, 0.77,
            0.81, 0.64, 0.63, 0.62, 0.66, 0.57, 0.63,
        ],
        stress_ratios=[
            0.606, 0.510, 0.463, 0.364, 0.383, 0.342, 0.326, 0.310, 0.285, 0.277, 0.235, 0.293, 0.247, 0.231,
            0.219, 0.206, 0.192, 0.207, 0.190, 0.171, 0.153, 0.134, 0.104,
        ],
        cycles=[
            9, 14, 8, 12, 10, 13, 12, 25, 28, 36, 191, 10, 8, 11, 19, 35, 36, 9, 11, 15, 29, 57, 185,
        ],
    ),
}  # fmt: skip
SOURCE = "Triaxial tests"


def compare() -> Comparison:
    notes = (
        "Tests by Wichtmann and Triantafyllidis (2016) and by El Ghoraiby et al. (2018). The fit of Sumer et al. "
        "(2012) is on the unsafe side where it gives more cycles than were measured. The stress ratios are the "
        "triaxial ones, with no correction to simple shear, which would make the fit look less safe. Ottawa's "
        "densities depend on the void ratios taken as its limits."
    )
    found = Comparison("Cyclic triaxial tests", notes, subject="The cyclic strength from the relative density")
    densities, stress_ratios, cycles = np.hstack([np.array(tests) for tests in SANDS.values()])
    ours, cautious = (
        np.array([_cycles_in_mudline(*each, fit) for each in zip(densities.tolist(), stress_ratios, strict=True)])
        for fit in ("published", "cautious")
    )
    by_formula = ((0.34 * densities + 0.084) / stress_ratios) ** (1 / (0.46 - 0.37 * densities))
    ratios, loose = ours / cycles, densities <= DENSE_SAND
    found.rows.append(
        Row(f"Up to Dr = {DENSE_SAND}: most cycles over those measured", ratios[loose].max(), 1, SOURCE, relation="<")
    )
    reason = (
        f"In denser sand the fit is on the unsafe side in {np.sum(ratios > 1)} of the {len(ratios)} tests. A burial's "
        "cautious end lowers it."
    )
    found.differs(
        Row("In denser sand: most cycles over those measured", ratios.max(), 1, SOURCE, relation="<", reason=reason),
        Row("Largest relative error in our cycles", np.abs(ours / by_formula - 1).max(), 0, "The fit's formula", 1e-9),
        Row(
            "With the cautious fit: most cycles over those measured", (cautious / cycles).max(), 1, SOURCE, relation="<"
        ),
    )
    found.misfits.append(
        Misfit(
            f"Cycles to liquefaction in {len(ratios)} triaxial tests",
            f"Two clean sands, of relative density {densities.min():.2f} to {densities.max():.2f}",
            "None: uniform cycles of stress",
            f"The published fit gives {ratios.min():.2g} to {ratios.max():.2g} times the measured cycles, and the "
            f"cautious fit at most {(cautious / cycles).max():.2g} times. Over 1 is unsafe",
        )
    )
    curves: dict[str, Any] = {"As measured (dashed)": [0, 0]}
    for name, tests in SANDS.items():
        own = np.array([_cycles_in_mudline(*each) for each in zip(tests.densities, tests.stress_ratios, strict=True)])
        curves[f"{name} (points)"] = At(tests.densities, np.log10(own / tests.cycles))
    caption = "Above the line, the fit is on the unsafe side."
    found.plot(
        "The fit against the tests",
        "Relative density (-)",
        [0.2, 1],
        {"log10 of cycles by the fit over measured (-)": curves},
        caption=caption,
    )
    return found


def _cycles_in_mudline(density: float, stress_ratio: float, fit: Any = "published") -> float:
    sand = Material(
        relative_density=density, cyclic_strength_fit=fit, submerged_unit_weight=9000, earth_pressure_coefficient=1
    )
    load = Cycles(amplitude=np.array([stress_ratio]), period=1.0)
    return float(
        1
        / generation_rate(
            load, np.ones(1), CyclicSoils.of({"sand": sand}).at(np.array([0, -1]), np.zeros(1, int), np.zeros(1))
        )[0]
    )
