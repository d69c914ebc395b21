"""A wave over a level bed, infinite or finite."""

import numpy as np

from mudline.analytic import wavenumber
from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.fem.bed.column import Column, column_cuts
from mudline.meshes.grading import subdivided
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed, Soil
from mudline.validation.comparison import Comparison, Row, solve
from mudline.validation.qi2016 import EXAMPLE

K, OMEGA, DEPTHS = float(wavenumber(8, 10)), 2 * np.pi / 8, np.linspace(0, 4, 401)


def yamamoto(soil: Soil) -> Array:
    """Return p / p0 by eq. 6 of Qi et al. (2016). They leave ω'' undefined: it is (1 − ν)/(1 − 2ν) ω / (c k²)."""
    m, consolidation = soil.fluid_storage * (soil.shear_modulus + soil.lame_modulus), soil.mobility / soil.storage
    fast = np.sqrt(K**2 - 1j * OMEGA / consolidation)
    scaled = soil.constrained_modulus / (2 * soil.shear_modulus) * OMEGA / (consolidation * K**2)
    share = 1j * m * scaled / ((fast - K) / K + 1j * (1 + m) * scaled)
    ratio: Array = (1 - share) * np.exp(-K * DEPTHS) + share * np.exp(-fast * DEPTHS)
    return ratio


def compare() -> Comparison:
    found = Comparison("A level bed", "The gassy sand of Qi et al. (2016), infinite and 4 m thick, with Biot's model.")
    for name, thickness, source in (
        ("Infinite bed", "inf", "Yamamoto et al. (1978)"),
        ("Finite layer", 4, "Exact layered solution"),
    ):
        run = solve(
            EXAMPLE, {"analysis": "seabed", "pipe": None, "layer.1.thickness": thickness, "output.depths": list(DEPTHS)}
        )
        bed = Bed.from_case(run.case)
        exact = yamamoto(bed.soils[0]) if bed.is_infinite else UndisturbedField(bed, K, OMEGA).pressure(0, -DEPTHS)
        ours = np.array(run.results["pore_pressure_max"]) / run.results["bed_pressure_max"]
        found.rows.append(Row(f"{name}: largest error in p / p0", np.abs(ours - np.abs(exact)).max(), 0, source, 1e-4))
        found.plot(
            name, "Depth (m)", DEPTHS, {"p / p0 (-)": {"Finite elements": ours, "Exact (dashed)": np.abs(exact)}}
        )
        columns = [
            Column(bed, K, OMEGA, 3, [subdivided(column_cuts(bed, K, OMEGA, 8)[0], pieces)]) for pieces in (2, 4, 8)
        ]
        errors = [np.sqrt(np.mean(np.abs(column.at(0, -DEPTHS).pressure - exact) ** 2)) for column in columns]
        found.converges(f"{name}, quadratic pressure", [1 / 2, 1 / 4, 1 / 8], errors, 3, "Theory")
    return found
