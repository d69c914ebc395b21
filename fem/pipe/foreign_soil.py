"""The load that the level bed's field leaves in cells whose soil is not the layer's at the same depth."""

from collections.abc import Callable

import numpy as np

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.fem.core.batches import real_times
from mudline.fem.core.cell_matrices import tabulated
from mudline.fem.core.space import Space
from mudline.fem.core.unknowns import field_count
from mudline.fem.pipe.parts import Carrier
from mudline.model.arrays import Array
from mudline.model.bed.ground import Ground
from mudline.model.bed.state import HORIZONTAL, PRESSURE, VERTICAL, Row, SoilState


class ForeignSoil:
    def __init__(self, ground: Ground, space: Space, drawn: bool) -> None:
        self._ground, self._space, region = ground, space, space.mesh.region
        self._shape = (field_count(ground.bed), space.size)
        if drawn:
            self._cells = np.flatnonzero((ground.bed.layer_at(space.position[1]) != region[:, None]).any(axis=1))
        else:
            self._cells = np.flatnonzero(region >= len(ground.bed.soils))
        if len(self._cells):
            self._value, self._gradient = tabulated(space.basis, self._cells)

    def under(self, field: UndisturbedField) -> Callable[[Carrier], Array]:
        """The load [field, function] of each part of this harmonic."""
        if not len(self._cells):
            return lambda carrier: np.zeros(self._shape, complex)
        imbalance, x = self._imbalance(field), self._space.position[0, self._cells]
        return lambda carrier: self._weak_form(carrier.carried(imbalance, x), field.frequency)

    def _imbalance(self, field: UndisturbedField) -> SoilState:
        """Stress and seepage in the layers' soil, less in the cell's. The pressure's row holds the water stored."""
        layers, regions = self._ground.bed, self._ground.regions
        z = self._space.position[1, self._cells]
        layer = layers.layer_at(z)
        region = np.broadcast_to(self._space.mesh.region[self._cells, None], z.shape)
        gradients = field.gradients(np.zeros_like(z), z, layer)
        native = SoilState.from_gradients(layers, layer, gradients)
        actual = SoilState.from_gradients(regions, region, gradients)
        storage = "fluid_storage" if layers.deforms else "storage"
        more_storage = layers.coefficient(storage, layer) - regions.coefficient(storage, region)
        rows = native.rows - actual.rows
        rows[Row.PRESSURE] = more_storage * native.pressure
        return SoilState(rows)

    def _weak_form(self, imbalance: SoilState, frequency: float) -> Array:
        """The terms of `fem.forms` that depend on the soil."""
        value, (d_dx, d_dz) = self._value, self._gradient
        weight, dofs = self._space.basis.dx[self._cells], self._space.dofs[self._cells]

        def integral(density: Array, test: Array) -> Array:
            return real_times(test.mT, (density * weight)[..., None])[..., 0]

        load = np.zeros(self._shape, complex)
        stored, (flow_x, flow_z) = imbalance.pressure, -imbalance.seepage / (1j * frequency)
        np.add.at(load[PRESSURE], dofs, integral(-stored, value) + integral(flow_x, d_dx) + integral(flow_z, d_dz))
        if self._ground.bed.deforms:
            xx, zz, _, xz = imbalance.stress
            np.add.at(load[HORIZONTAL], dofs, integral(xx, d_dx) + integral(xz, d_dz))
            np.add.at(load[VERTICAL], dofs, integral(xz, d_dx) + integral(zz, d_dz))
        return load
