"""The quantities of a level bed at a list of depths."""

import numpy as np

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.model.arrays import Array
from mudline.model.bed.state import LevelField, SoilState, StateRow
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.sea.quantity import Quantity
from mudline.studies.sea.sampling import closed_form

_QUANTITIES = {
    StateRow.PRESSURE: Quantity("pore_pressure"),
    StateRow.STRESS_ZZ: Quantity("vertical_effective_stress", signed=False),
    StateRow.STRESS_XX: Quantity("horizontal_effective_stress", signed=False),
    StateRow.STRESS_XZ: Quantity("shear_stress", signed=False),
    StateRow.DISPLACEMENT_Z: Quantity("vertical_displacement", signed=False),
    StateRow.DISPLACEMENT_X: Quantity("horizontal_displacement", signed=False),
}


class Profiles:
    """Lays the quantities out as one vector, depth by depth within each."""

    def __init__(self, setting: WaveOnBed, depths: Array) -> None:
        self._setting, self.depths = setting, np.minimum(depths, setting.bed.thickness)
        self._rows = list(_QUANTITIES) if setting.bed.deforms else [StateRow.PRESSURE]
        self.quantities = [_QUANTITIES[row] for row in self._rows]

    def of(self, field: LevelField) -> Array:
        return state_at(self._setting, field, -self.depths).rows[self._rows].ravel()

    def exact(self) -> Array:
        """The transfer of the closed form."""
        bed, sea = self._setting.bed, self._setting.sea
        return closed_form(sea, lambda *harmonic: self.of(UndisturbedField(bed, *harmonic)), self.scales)

    def by_quantity(self, vector: Array) -> Array:
        return vector.reshape(len(self._rows), len(self.depths), *vector.shape[1:])

    def scales(self, transfer: Array) -> Array:
        """What the tolerance is relative to: the bed pressure for stresses, and the largest displacement."""
        sea = self._setting.sea
        scales = np.full(len(transfer), sea.pressure_scale)
        moves = np.repeat([quantity.unit == "m" for quantity in self.quantities], len(self.depths))
        if moves.any():
            scales[moves] = sea.reach(transfer[moves]).max()
        return scales


def state_at(setting: WaveOnBed, field: LevelField, z: Array, layer: Array | None = None) -> SoilState:
    """The state at x = 0, with its displacement measured from the setting's datum if there is one."""
    state, datum = field.at(0, z, layer), setting.displacement_datum
    return state.moved_by(-field.at(0, [-datum]).displacement) if datum else state
