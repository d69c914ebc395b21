"""The quantities of a level bed at a list of depths."""

import numpy as np

from mudline.model.arrays import Array
from mudline.model.state import LevelField, SoilState
from mudline.studies.steps.wave_on_bed import Quantity, WaveOnBed

# Each quantity by its row in a SoilState.
_QUANTITIES = {
    0: Quantity("pore_pressure", "Pa"),
    6: Quantity("vertical_effective_stress", "Pa", signed=False),
    5: Quantity("horizontal_effective_stress", "Pa", signed=False),
    8: Quantity("shear_stress", "Pa", signed=False),
    4: Quantity("vertical_displacement", "m", signed=False),
    3: Quantity("horizontal_displacement", "m", signed=False),
}


class Profiles:
    """Lays the quantities out as one vector, depth by depth within each."""

    def __init__(self, setting: WaveOnBed, depths: Array) -> None:
        self._setting, self.depths = setting, np.minimum(depths, setting.bed.thickness)
        self._rows = list(_QUANTITIES) if setting.bed.deforms else [0]
        self.quantities = [_QUANTITIES[row] for row in self._rows]

    def of(self, field: LevelField) -> Array:
        return state_at(self._setting, field, -self.depths).rows[self._rows].ravel()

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
    state = field.at(0, z, layer)
    if setting.displacement_datum:
        state.displacement[:] -= field.at(0, [-setting.displacement_datum]).displacement
    return state
