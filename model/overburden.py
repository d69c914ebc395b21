"""The weight of the soil, by depth."""

from dataclasses import dataclass

import numpy as np

from mudline.model.arrays import Array
from mudline.model.bed import Bed
from mudline.model.case import Case
from mudline.model.table import required


@dataclass(frozen=True)
class Overburden:
    faces: Array  # the depth of each layer's top, then of the last one's bottom
    unit_weights: Array  # submerged

    @classmethod
    def from_case(cls, case: Case, bed: Bed) -> "Overburden | None":
        """None if the case gives no weights."""
        if all(layer.submerged_unit_weight is None for layer in case.layer):
            return None
        weights = [
            required(layer.submerged_unit_weight, f"layer.{number}.submerged_unit_weight", "another layer has one")
            for number, layer in enumerate(case.layer, 1)
        ]
        return cls(-bed.levels, np.array(weights))

    def stress(self, depth: Array | float) -> Array:
        """The vertical effective stress in still water."""
        within = np.clip(np.asarray(depth)[..., None], self.faces[:-1], self.faces[1:]) - self.faces[:-1]
        stress: Array = within @ self.unit_weights
        return stress
