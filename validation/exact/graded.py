"""A bed whose soil changes with depth, against its integrated equations and against many thin uniform layers."""

import numpy as np

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.analytic.waves.linear import wavenumber
from mudline.model import Case, Layer, LayerBase, Output, Water, Wave
from mudline.model.bed.layers import Bed
from mudline.validation.comparison import At, Comparison, Row, near, solve
from mudline.validation.exact.plain_solve import PLAIN_SOLVE, plain_uplift

THICKNESS, DEPTHS, LAYERS = 20.0, np.linspace(0, 20, 81), 160
SAND = Layer(
    thickness=THICKNESS,
    hydraulic_conductivity=1e-4,
    youngs_modulus=5e6,
    poisson_ratio=0.3,
    porosity=0.42,
    saturation=0.98,
    base=LayerBase(hydraulic_conductivity=1e-5, youngs_modulus=80e6),
)
CASE = Case(
    analysis="seabed",
    water=Water(depth=10),
    wave=Wave(height=4, period=8),
    layer=(SAND,),
    output=Output(depths=tuple(DEPTHS)),
)


def compare() -> Comparison:
    notes = "Gassy sand 20 m thick, whose modulus grows from 5 to 80 MPa while its conductivity falls tenfold."
    found, run = Comparison("A graded bed", notes), solve(CASE)
    ours, integrated = (
        np.divide(each["pore_pressure_max"], run.results["bed_pressure_max"]) for each in (run.results, run.analytic)
    )
    faces = (1 - np.cos(np.linspace(0, np.pi, LAYERS + 1))) / 2
    soils = [Bed.from_case(CASE).soils[0].at(share) for share in (faces[:-1] + faces[1:]) / 2]
    stack = UndisturbedField(
        Bed("biot", tuple(THICKNESS * np.diff(faces)), tuple(soils)), float(wavenumber(8, 10)), 2 * np.pi / 8
    )
    in_layers, pipe = (
        np.abs(stack.pressure(0, -DEPTHS)),
        solve(CASE, {"analysis": "pipe", "pipe": {"diameter": 0.8, "cover": 0.8}}),
    )
    found.rows += [
        Row("Largest error in p / p0", np.abs(ours - integrated).max(), 0, "The integrated equations", 1e-4),
        Row("The same", np.abs(ours - in_layers).max(), 0, f"The exact field of {LAYERS} layers", 1e-3),
        near("Uplift on a free pipe (N/m)", pipe.results["uplift_max"], abs(plain_uplift(pipe)), PLAIN_SOLVE),
    ]
    found.plot(
        "The pressure",
        "Depth (m)",
        DEPTHS,
        {"p / p0 (-)": {"Integrated": integrated, "Solved (on line)": At(DEPTHS[::4], ours[::4])}},
    )
    return found
