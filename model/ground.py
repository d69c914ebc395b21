"""The soils of a section: the level bed's layers, and any others set into it."""

from dataclasses import dataclass, replace

import numpy as np

from mudline.model.arrays import Array
from mudline.model.bed import Bed, soil_of
from mudline.model.case import Case
from mudline.model.soil import Material


@dataclass(frozen=True)
class Ground:
    """Regions are numbered through the layers and then the other soils. `regions` serves for their coefficients."""

    bed: Bed
    regions: Bed
    names: tuple[str, ...]
    unit_weights: Array | None = None  # by region, if all are given
    level: bool = True

    @classmethod
    def of(cls, case: Case, bed: Bed, others: dict[str, Material]) -> "Ground":
        """`others` are by their keys in the case."""
        soils = (*bed.soils, *(soil_of(case, soil, key) for key, soil in others.items()))
        names = (*(f"layer_{n}" for n in range(1, len(bed.soils) + 1)), *(key.rpartition(".")[2] for key in others))
        weights = [soil.submerged_unit_weight for soil in (*case.layer, *others.values())]
        return cls(bed, replace(bed, soils=soils), names, None if None in weights else np.array(weights))

    @property
    def plain(self) -> bool:
        return self.level and len(self.regions.soils) == len(self.bed.soils)


def centre_line(case: Case) -> tuple[Bed, dict[str, Material]]:
    """A level bed of the soils on the vertical through a trench, and those soils by their keys in the case."""
    depth = case.trench.depth if case.trench and case.other_soils else 0.0
    stack = {"trench.backfill": (depth, case.other_soils["trench.backfill"])} if depth else {}
    bottom = 0.0
    for number, layer in enumerate(case.layer, 1):
        bottom += layer.thickness
        if bottom > depth * (1 + 1e-6):
            stack[f"layer.{number}"] = (min(layer.thickness, bottom - depth), layer)
    soils = {key: soil for key, (_, soil) in stack.items()}
    thicknesses = tuple(thickness for thickness, _ in stack.values())
    return Bed(case.solver.model, thicknesses, tuple(soil_of(case, soil, key) for key, soil in soils.items())), soils
