"""A level bed with no pipe: the total field on elements in depth, times exp(ikx) along the bed.

The elements are hierarchical, from order 8. The error is the larger difference from the next two orders down.
"""

from functools import lru_cache

import numpy as np
import scipy
from scipy.sparse import csr_array
from skfem import CellBasis, MeshLine

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.fem.core.elements import Hierarchical
from mudline.fem.core.equations import StrainOperators, cell_matrices, strain, tabulated
from mudline.fem.core.linear_solver import Loading
from mudline.fem.core.unknowns import Unknowns
from mudline.meshes.bed.strip import layer_cuts
from mudline.meshes.grading import subdivided
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.bed.state import DISPLACEMENTS, HORIZONTAL, PRESSURE, VERTICAL, Gradients, LevelField

_ORDER_OF_GRADED = 12  # at which the field is far closer than any section
# An infinite layer is cut off at k y = 12 + 2 × order, where exp(−ky) is smaller than the elements' own error.
_DECAY_LENGTHS, _MORE_FOR_EACH_ORDER = 12, 2
ABSORBING_CUTS = 2.0 ** np.arange(-2, 11)  # below the mesh of an infinite bed, over the wave number
_LONGEST_CELL, _MOST_PIECES = 3, 100  # radians of a shear wave
_FAR_SLOWER = 0.5  # of the shear waves' speed: a wave under this sends none down


def level_field(bed: Bed, wavenumber: float, frequency: float) -> LevelField:
    """Return the level bed's field that the solvers of a pipe, a trench or a pier subtract from the total field."""
    return (_by_elements if bed.is_graded or bed.has_inertia else UndisturbedField)(bed, wavenumber, frequency)


@lru_cache(maxsize=64)
def _by_elements(bed: Bed, wavenumber: float, frequency: float) -> LevelField:
    return Column(bed, wavenumber, frequency, _ORDER_OF_GRADED)


def column_cuts(bed: Bed, wavenumber: float, frequency: float, order: int) -> list[Array]:
    """Return the z of the cuts in each layer."""
    depth = bed.thickness
    if bed.is_infinite:
        slowest_decay = abs(wavenumber) * np.sqrt(min(bed.soils[-1].anisotropy, 1))
        depth = bed.depth_of_last_layer + (_DECAY_LENGTHS + _MORE_FOR_EACH_ORDER * order) / slowest_decay
    cuts = layer_cuts(bed.levels, bed.shortest_lengths(wavenumber, frequency), depth)
    return cuts_for_shear_waves(bed, cuts, wavenumber, frequency) if bed.has_inertia else cuts


class Column(LevelField):
    """The response to a bed pressure exp(i(kx − ωt)) of one pascal."""

    def __init__(
        self, bed: Bed, wavenumber: float, frequency: float, order: int, cuts: list[Array] | None = None
    ) -> None:
        super().__init__(bed, wavenumber, frequency)
        self.cuts = cuts or column_cuts(bed, wavenumber, frequency, order)
        end = self.cuts[-1][-1]
        if bed.has_inertia and bed.is_infinite:
            self.cuts = [*self.cuts[:-1], np.append(self.cuts[-1], end - ABSORBING_CUTS / abs(wavenumber))]
        self._depths = -np.append(np.concatenate([z[:-1] for z in self.cuts]), self.cuts[-1][-1])
        cells_in_layer = [len(z) - 1 for z in self.cuts]
        self._first_cell = np.cumsum([0, *cells_in_layer])
        self._element = Hierarchical(order, dimension=1)
        basis = CellBasis(MeshLine(self._depths), self._element, intorder=2 * order, disable_doflocs=True)
        self._dofs = basis.element_dofs.T

        # Pressure is an order below displacement, which keeps undrained soil free of wiggles.
        unknowns = Unknowns(self._dofs, self._element, [order, order, order - 1] if bed.deforms else [order])
        self.unknown_count = unknowns.count
        layer = np.repeat(np.arange(len(self.cuts)), cells_in_layer)
        operators = _strain_operators(basis, wavenumber, absorbs_below=end if bed.has_inertia else None)
        loading = self._loading(unknowns)
        if bed.has_inertia:
            solution = solve_with_inertia(unknowns, operators, bed, layer, frequency, loading)
        else:
            (solution,) = unknowns.solve(cell_matrices(operators, bed, layer).at(frequency), [loading])
        self._coefficients = unknowns.by_field(solution)
        if bed.deforms:
            self._coefficients[HORIZONTAL] *= 1j  # see `_strain_operators`

    @property
    def cell_count(self) -> int:
        return len(self._dofs)

    def gradients(self, x: Array, z: Array, layer: Array) -> Gradients:
        """Evaluate the elements. Below the mesh of an infinite bed the field is zero."""
        cell = np.searchsorted(self._depths, -z) - 1
        cell = np.clip(cell, self._first_cell[layer], self._first_cell[layer + 1] - 1)
        height = np.diff(self._depths)[cell]
        local = (-z - self._depths[cell]) / height
        shapes, (slopes,) = self._element.tabulate(np.minimum(local, 1).reshape(1, -1))

        along_bed = np.where(local < 1 + 1e-6, np.exp(1j * self.wavenumber * x), 0)
        values = self._summed(shapes, cell) * along_bed
        d_dz = self._summed(slopes, cell) * (-along_bed / height)
        return Gradients(values, 1j * self.wavenumber * values, d_dz)

    def _summed(self, functions: Array, cell: Array) -> Array:
        """Sum functions [function, point] times their coefficients. A sparse product spares a copy for each point."""
        row_starts = np.arange(0, functions.size + 1, len(functions))
        shape = (cell.size, self._coefficients.shape[1])
        by_dof = csr_array((functions.T.ravel(), self._dofs[cell].ravel(), row_starts), shape=shape)
        return np.reshape((by_dof @ self._coefficients.T).T, (len(self._coefficients), *cell.shape))

    def _loading(self, unknowns: Unknowns) -> Loading:
        top_node, bottom_node = 0, self.cell_count
        constrained, values, load = unknowns.zeros(bool), unknowns.zeros(), unknowns.zeros()
        constrained[PRESSURE, top_node] = True
        values[PRESSURE, top_node] = 1
        if self.bed.deforms:
            constrained[DISPLACEMENTS, bottom_node] = True
            load[VERTICAL, top_node] = -1  # the water's weight on the bed, which leaves no effective stress there
        columns = unknowns.as_columns
        return Loading(
            loads=columns([load]), constrained=constrained.ravel(), values=columns([values]), motions=columns([])
        )


def _strain_operators(basis: CellBasis, k: float, absorbs_below: float | None) -> StrainOperators:
    """Build the strains for ux = iU exp(ikx), with which the matrices are real and symmetric.

    Below the level that absorbs, depth is complex, so that waves which go down die away and none comes back.
    """
    (value, (by_depth,)), z = tabulated(basis), -np.asarray(basis.global_coordinates())[0]
    stretch = np.ones_like(z) if absorbs_below is None else np.where(z < absorbs_below, 1 + 1j, 1)
    d_dz, none = -by_depth / stretch[..., None], np.zeros_like(value)
    return StrainOperators(
        weight=basis.dx * stretch,
        z=z,
        value=value,
        horizontal_gradient=[k * value],
        vertical_gradient=d_dz,
        stretches=[strain(-k * value, none), strain(none, d_dz)],
        shears=[strain(d_dz, k * value)],
    )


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
