"""The weight of the soil, by depth."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.bed.soil import Material
from mudline.model.keys.table import required


@dataclass(frozen=True)
class Overburden:
    faces: Array  # the depth of each layer's top, then of the last one's bottom
    unit_weights: Array  # submerged

    @classmethod
    def of(cls, bed: Bed, soils: Mapping[str, Material]) -> "Overburden | None":
        """`soils` are the bed's, by their keys in the case. None if they have no weights."""
        if all(soil.submerged_unit_weight is None for soil in soils.values()):
            return None
        weights = [
            required(soil.submerged_unit_weight, f"{key}.submerged_unit_weight", "another soil has one")
            for key, soil in soils.items()
        ]
        return cls(-bed.levels, np.array(weights))

    def stress(self, depth: Array | float) -> Array:
        """The vertical effective stress in still water."""
        within = np.clip(np.asarray(depth)[..., None], self.faces[:-1], self.faces[1:]) - self.faces[:-1]
        stress: Array = within @ self.unit_weights
        return stress
