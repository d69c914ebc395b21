"""A level bed with no pipe: the total field on elements in depth, times exp(ikx) along the bed."""

import numpy as np
from numpy.typing import ArrayLike
from skfem import CellBasis, MeshLine

from mudline.fem.cell_matrices import Kinematics, cell_matrices, tabulated
from mudline.fem.condensation import Loading
from mudline.fem.elements import Hierarchical
from mudline.fem.unknowns import Unknowns
from mudline.meshes.strip import layer_cuts
from mudline.model.arrays import Array
from mudline.model.bed import Bed
from mudline.model.state import SoilState


def column_cuts(bed: Bed, wavenumber: float, frequency: float, order: int) -> list[Array]:
    """The cuts in each layer. An endless layer ends where the field is gone, and deeper at a higher order."""
    skins = [min(soil.boundary_layer(frequency), 1 / wavenumber) for soil in bed.soils]
    depth = -bed.levels[-2] + (12 + 2 * order) / wavenumber if bed.endless else bed.thickness
    return layer_cuts(bed.levels, skins, depth)


class Column:
    """The response to a bed pressure exp(i(kx − ωt)) of one pascal."""

    def __init__(self, bed: Bed, wavenumber: float, frequency: float, order: int, cuts: list[Array]) -> None:
        self.bed, self.wavenumber, self.cuts = bed, wavenumber, cuts
        self._depths = -np.concatenate([*(z[:-1] for z in cuts), cuts[-1][-1:]])
        region = np.concatenate([np.full(len(z) - 1, layer) for layer, z in enumerate(cuts)])
        self._first_cell = np.searchsorted(region, np.arange(len(cuts) + 1))
        self._element = Hierarchical(order, 1)
        basis = CellBasis(MeshLine(self._depths), self._element, intorder=2 * order, disable_doflocs=True)
        self._dofs = basis.element_dofs.T
        # Pressure is an order below displacement, which keeps undrained soil free of wiggles.
        orders = [order, order, order - 1] if bed.deforms else [order]
        unknowns = Unknowns(self._dofs, self._element.factors, orders, region[None], np.zeros(basis.N, bool))
        matrices = cell_matrices(_kinematics(basis, wavenumber), bed, region).at(frequency)
        held = np.zeros((len(orders), basis.N), bool)
        values, load = np.zeros((2, *held.shape), complex)
        held[-1, 0], values[-1, 0] = True, 1
        if bed.deforms:
            held[:2, len(region)] = True
            load[1, 0] = -1  # the water's weight on the bed, which leaves no effective stress there
        loading = Loading(held.ravel(), np.zeros((held.size, 0)), load.reshape(-1, 1), values.reshape(-1, 1))
        self._coefficients = unknowns.solve(matrices, [loading])[0].reshape(held.shape)
        if bed.deforms:
            self._coefficients[0] *= 1j

    @property
    def cell_count(self) -> int:
        return len(self._dofs)

    def at(self, x: ArrayLike, z: ArrayLike, layer: Array | None = None) -> SoilState:
        """As `UndisturbedField.at`. Below the mesh of an endless bed the field is zero."""
        x, z = np.broadcast_arrays(np.asarray(x, float), np.asarray(z, float))
        layer = self.bed.layer_at(z) if layer is None else layer
        cell = np.clip(np.searchsorted(self._depths, -z) - 1, self._first_cell[layer], self._first_cell[layer + 1] - 1)
        height = np.diff(self._depths)[cell]
        local = (-z - self._depths[cell]) / height
        shapes, (slopes,) = self._element.tabulate(np.minimum(local, 1)[None])
        coefficients = np.moveaxis(self._coefficients[:, self._dofs[cell]], -1, 1)
        phase = np.exp(1j * self.wavenumber * x) * (local < 1 + 1e-6)
        values, d_dz = (np.sum(coefficients * table, axis=1) * phase for table in (shapes, -slopes / height))
        return SoilState.from_gradients(self.bed, layer, values, 1j * self.wavenumber * values, d_dz)


def _kinematics(basis: CellBasis, k: float) -> Kinematics:
    """With ux = iU exp(ikx), each strain is real or imaginary throughout, and the matrices are real and symmetric."""
    value, (by_depth,) = tabulated(basis)
    dz, none = -by_depth, np.zeros_like(value)
    stretches = [np.dstack([-k * value, none]), np.dstack([none, dz])]
    return Kinematics(basis.dx, value, [k * value, dz], stretches, [np.dstack([dz, k * value])])
