"""The buried pipe by scikit-fem alone, which checks mudline's own elements, assembly and linear solver from outside."""

import numpy as np
import skfem
from scipy.sparse import diags
from scipy.sparse.linalg import splu

from mudline import fem, meshes
from mudline.analytic.waves.linear import wavenumber
from mudline.model import Case, Layer, Pipe, Water, Wave
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.outcome.outcome import Outcome
from mudline.validation.comparison import Comparison, near, solve

CASE = Case(
    analysis="pipe",
    water=Water(depth=10),
    wave=Wave(bed_pressure=1e4, period=8),
    pipe=Pipe(diameter=0.8, cover=0.8),
    layer=(
        Layer(
            thickness=10,
            hydraulic_conductivity=5e-4,
            shear_modulus=8e6,
            poisson_ratio=0.3,
            porosity=0.4,
            fluid_bulk_modulus=1e7,
        ),
    ),
)
PLAIN_SOLVE = "A plain solve by scikit-fem"


def compare() -> Comparison:
    notes = (
        "A pipe in Biot's soil. Quadratic triangles solve the total field of a standing wave, which has the same "
        "uplift."
    )
    found = Comparison(PLAIN_SOLVE, notes)
    for restraint in ("free", "fixed"):
        run = solve(CASE, {"pipe.restraint": restraint})
        found.rows.append(
            near(f"Uplift on a {restraint} pipe (N/m)", run.results["uplift_max"], abs(plain_uplift(run)), PLAIN_SOLVE)
        )
    return found


def plain_uplift(run: Outcome, refinements: int = 1) -> complex:
    """Return the complex uplift for a run of a pipe in one finite layer, of which only the inputs and the bed's
    pressure are used.
    """
    case, bed_pressure = run.case, run.results["bed_pressure_max"]
    assert case.pipe and case.wave and case.wave.period and case.water.depth
    bed, k = Bed.from_case(case), wavenumber(case.wave.period, case.water.depth)
    element = skfem.ElementVector(skfem.ElementTriP2()) * skfem.ElementTriP2()
    basis = skfem.Basis(meshes.section(case.with_values({"solver.refinements": refinements})), element, intorder=4)
    soil = bed.soils[0].at(-np.asarray(basis.global_coordinates())[1] / bed.thickness)
    matrix = skfem.asm(
        fem.biot,
        basis,
        shear_modulus=soil.shear_modulus,
        lame_modulus=soil.lame_modulus,
        fluid_storage=soil.fluid_storage,
        mobility=soil.mobility,
        frequency=2 * np.pi / case.wave.period,
    )
    weight_of_wave = skfem.LinearForm(lambda v, q, w: -bed_pressure * np.cos(k * w.x[0]) * v[1])
    load = skfem.asm(weight_of_wave, basis.boundary("seabed")).astype(complex)
    drained, heaving = basis.get_dofs("seabed").all("u^2"), basis.get_dofs("pipe").all("u^2^1")
    still = [basis.get_dofs({"base", "pipe"}).all(["u^1^1", "u^2^1"]), basis.get_dofs("sides").all("u^1^1")]
    held = np.concatenate([drained, *still])

    free = basis.complement_dofs(held)
    scale = diags(np.abs(matrix.diagonal()[free]) ** -0.5)  # with which the diagonal serves as the pivots
    symmetric = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
    factors = splu((scale @ matrix[free][:, free] @ scale).tocsc(), **symmetric)

    def solved(forces: Array, where: Array, values: Array | float) -> Array:
        known = basis.zeros(dtype=complex)
        known[where] = values
        known[free] = scale @ factors.solve(scale @ (forces - matrix @ known)[free])
        return np.asarray(known)

    solution = solved(load, drained, bed_pressure * np.cos(k * basis.doflocs[0, drained]))
    if case.pipe.restraint == "free":
        # Under a standing wave's crest the pipe only heaves, and it does so until nothing holds it.
        unit_heave = solved(0 * load, heaving, 1.0)
        solution -= unit_heave * (matrix @ solution)[heaving].sum() / (matrix @ unit_heave)[heaving].sum()
    wall = basis.boundary("pipe")
    _, pressure = wall.interpolate(solution)
    return complex(skfem.Functional(lambda w: w.p * w.n[1], dtype=complex).assemble(wall, p=pressure))
