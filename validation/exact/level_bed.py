"""A wave over a level bed, infinite or finite."""

import numpy as np

from mudline.analytic import wavenumber
from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.analytic.papers import qi2016
from mudline.fem.bed.column import Column, column_cuts
from mudline.meshes.grading import subdivided
from mudline.model.bed.layers import Bed
from mudline.validation.comparison import Comparison, Row, solve
from mudline.validation.papers.qi2016 import EXAMPLE, printed_field

K, OMEGA, DEPTHS = float(wavenumber(8, 10)), 2 * np.pi / 8, np.linspace(0, 4, 401)


def compare() -> Comparison:
    yamamoto = np.conj(qi2016.pressure_ratio(printed_field(EXAMPLE), DEPTHS))  # the paper's time runs the other way
    found = Comparison("A level bed", "The gassy sand of Qi et al. (2016), infinite and 4 m thick, with Biot's model.")
    for name, thickness, source in (
        ("Infinite bed", "inf", "Yamamoto et al. (1978)"),
        ("Finite layer", 4, "Exact layered solution"),
    ):
        run = solve(
            EXAMPLE, {"analysis": "seabed", "pipe": None, "layer.1.thickness": thickness, "output.depths": list(DEPTHS)}
        )
        bed = Bed.from_case(run.case)
        exact = yamamoto if bed.is_infinite else UndisturbedField(bed, K, OMEGA).pressure(0, -DEPTHS)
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
