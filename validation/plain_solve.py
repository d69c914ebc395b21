"""The buried pipe by scikit-fem alone, which checks mudline's own elements, assembly and linear solver from outside."""

import numpy as np
import skfem

from mudline import fem, meshes
from mudline.analytic import wavenumber
from mudline.model import Case, Layer, Pipe, Water, Wave
from mudline.validation.comparison import Comparison, Row, solve

SHEAR, POISSON, POROSITY, FLUID, CONDUCTIVITY = 8e6, 0.3, 0.4, 1e7, 5e-4
CASE = Case(
    analysis="pipe",
    water=Water(depth=10),
    wave=Wave(bed_pressure=1e4, period=8),
    pipe=Pipe(diameter=0.8, cover=0.8, restraint="fixed"),
    layer=(
        Layer(
            thickness=10,
            hydraulic_conductivity=CONDUCTIVITY,
            shear_modulus=SHEAR,
            poisson_ratio=POISSON,
            porosity=POROSITY,
            fluid_bulk_modulus=FLUID,
        ),
    ),
)


def compare() -> Comparison:
    notes = (
        "A fixed pipe in sand. Quadratic triangles solve the total field of a standing wave, which has the same uplift."
    )
    plain = plain_uplift()
    row = Row("Uplift (N/m)", solve(CASE).results["uplift_max"], plain, "skfem.asm and skfem.solve", 1e-3 * plain)
    return Comparison("A plain solve by scikit-fem", notes, [row])


def plain_uplift() -> float:
    mesh, k = meshes.section(CASE), wavenumber(8, 10)
    element = skfem.ElementVector(skfem.ElementTriP2()) * skfem.ElementTriP2()
    basis = skfem.Basis(mesh, element, intorder=4)
    matrix = skfem.asm(
        fem.biot,
        basis,
        shear_modulus=SHEAR,
        lame_modulus=2 * SHEAR * POISSON / (1 - 2 * POISSON),
        fluid_storage=POROSITY / FLUID,
        mobility=CONDUCTIVITY / CASE.water.unit_weight,
        frequency=2 * np.pi / 8,
    )
    weight_of_wave = skfem.LinearForm(lambda v, q, w: -1e4 * np.cos(k * w.x[0]) * v[1])
    load = skfem.asm(weight_of_wave, basis.boundary("seabed")).astype(complex)

    drained = basis.get_dofs("seabed").all("u^2")
    still = [basis.get_dofs({"base", "pipe"}).all(["u^1^1", "u^2^1"]), basis.get_dofs("sides").all("u^1^1")]
    known = basis.zeros(dtype=complex)
    known[drained] = 1e4 * np.cos(k * basis.doflocs[0, drained])
    solution = skfem.solve(*skfem.condense(matrix, load, x=known, D=np.concatenate([drained, *still])))

    wall = basis.boundary("pipe")
    _, pressure = wall.interpolate(solution)
    return float(abs(skfem.Functional(lambda w: w.p * w.n[1], dtype=complex).assemble(wall, p=pressure)))
