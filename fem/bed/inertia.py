"""The soil's inertia in a level bed, by the u-p form of Biot's equations (Zienkiewicz et al. 1980).

Equilibrium is div(σ' − pI) + ρω²u = 0, and Darcy's flow is −κ (grad p − ρw ω² u).
"""

import numpy as np
import scipy

from mudline.fem.core.cell_matrices import StrainOperators, cell_matrices, strain
from mudline.fem.core.linear_solver import Loading
from mudline.fem.core.unknowns import Unknowns
from mudline.meshes.grading import subdivided
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed

ABSORBING_CUTS = 2.0 ** np.arange(-2, 11)  # below the mesh of an infinite bed, over the wave number
_LONGEST_CELL, _MOST_PIECES = 3, 100  # radians of a shear wave
_FAR_SLOWER = 0.5  # of the shear waves' speed: a wave under this sends none down


def cuts_for_shear_waves(bed: Bed, cuts: list[Array], wavenumber: float, frequency: float) -> list[Array]:
    """Divide the cells of each layer in which shear waves may travel."""
    divided = []
    for soil, z in zip(bed.soils, cuts, strict=True):
        of_shear = frequency / soil.shear_speed
        lengths = -np.diff(z) * of_shear * (of_shear > _FAR_SLOWER * abs(wavenumber))
        divided.append(subdivided(z, np.clip(np.ceil(lengths / _LONGEST_CELL), 1, _MOST_PIECES)))
    return divided


def solve_with_inertia(
    unknowns: Unknowns, operators: StrainOperators, bed: Bed, layer: Array, frequency: float, loading: Loading
) -> Array:
    """Solve by SciPy's sparse LU, since these matrices are not symmetric."""
    matrices = _matrices(operators, bed, layer, frequency)
    rows, columns = np.broadcast_arrays(unknowns.dofs[:, :, None], unknowns.dofs[:, None, :])
    matrix = scipy.sparse.csr_array((matrices.ravel(), (rows.ravel(), columns.ravel())))
    used = np.unique(unknowns.dofs[:, unknowns.used()])
    free, solution = used[~loading.constrained[used]], loading.values[:, 0].copy()
    # A pascal and a metre differ so in size that the pivots would be poor without this.
    scale = scipy.sparse.diags_array(np.abs(matrix.diagonal()[free]) ** -0.5)
    load = (loading.loads[:, 0] - matrix @ solution)[free]
    solution[free] = scale @ scipy.sparse.linalg.spsolve((scale @ matrix[free][:, free] @ scale).tocsc(), scale @ load)
    return np.asarray(solution)


def _matrices(operators: StrainOperators, bed: Bed, layer: Array, frequency: float) -> Array:
    def of_soil(name: str) -> Array:
        return bed.coefficient(name, layer[:, None], operators.z)[..., None]

    none = np.zeros_like(operators.value)
    along, up = strain(operators.value, none), strain(none, operators.value)
    mass = sum(operators.integral(way * of_soil("density"), way) for way in (along, up))
    flow = operators.integral(operators.horizontal_gradient[0] * of_soil("horizontal_mobility"), along)
    flow = flow + operators.integral(operators.vertical_gradient * of_soil("mobility"), up)

    matrices, count = cell_matrices(operators, bed, layer).at(frequency), along.shape[-1]
    matrices[:, :count, :count] -= frequency**2 * mass
    matrices[:, count:, :count] += 1j * frequency * bed.soils[0].water_density * flow
    return matrices
