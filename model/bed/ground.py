"""The soils of a section: the level bed's layers, and any others set into it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mudline.model.arrays import Array, Numbers
from mudline.model.bed.layers import Bed, require_layers, soil_of
from mudline.model.bed.soil import Layer, Material
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required


@dataclass(frozen=True)
class Overburden:
    """The submerged weight of level layers."""

    faces: Array  # the depth of each layer's top, then of the last one's bottom
    unit_weights: Array  # at each layer's top
    growth: Array  # of each unit weight, for a metre of depth
    clay_layers: tuple[int, ...] = ()  # which never count as liquefied

    @classmethod
    def of(cls, thicknesses: Sequence[float], soils: Mapping[str, Material]) -> "Overburden | None":
        """Weigh level soils, which are given by their keys in the case. Return None if they have no weights."""
        if all(soil.submerged_unit_weight is None for soil in soils.values()):
            return None
        at_tops = np.array(
            [
                required(soil.submerged_unit_weight, f"{key}.submerged_unit_weight", "another soil has one")
                for key, soil in soils.items()
            ]
        )
        at_bases = np.array([soil.at("submerged_unit_weight", 1.0) for soil in soils.values()])
        clays = tuple(n for n, soil in enumerate(soils.values()) if soil.is_clay)
        return cls(np.cumsum([0, *thicknesses]), at_tops, (at_bases - at_tops) / np.array(thicknesses), clays)

    @cached_property
    def lightest(self) -> float:
        thicknesses = np.nan_to_num(np.diff(self.faces), posinf=0)
        return float(np.minimum(self.unit_weights, self.unit_weights + self.growth * thicknesses).min())

    def unit_weight(self, layer: Numbers, depth: Numbers) -> Array:
        below_top = np.clip(depth, self.faces[layer], self.faces[layer + 1]) - self.faces[layer]
        return np.asarray(self.unit_weights[layer] + self.growth[layer] * below_top)

    def stress(self, depth: Array | float) -> Array:
        """Return the vertical effective stress in still water."""
        within = np.clip(np.asarray(depth)[..., None], self.faces[:-1], self.faces[1:]) - self.faces[:-1]
        stress: Array = within @ self.unit_weights + within**2 @ self.growth / 2
        return stress


@dataclass(frozen=True)
class Ground:
    """The soils of a section, numbered through the layers and then the others. `regions` holds their coefficients."""

    bed: Bed
    regions: Bed
    names: tuple[str, ...]
    unit_weights: Array | None = None  # by region, if all are given
    overburden: Overburden | None = None  # of the layers, if so
    level: bool = True  # false where an open trench, a berm or an exposed pipe disturbs the water

    @classmethod
    def of(cls, case: Case) -> "Ground":
        bed, others = Bed.from_case(case), case.other_soils
        other_soils = [soil_of(case, soil, key) for key, soil in others.items()]
        layer_names = [f"layer_{number}" for number in range(1, len(bed.soils) + 1)]
        weights = [soil.submerged_unit_weight for soil in case.soils.values()]
        return cls(
            bed=bed,
            regions=replace(bed, soils=(*bed.soils, *other_soils)),
            names=(*layer_names, *(key.replace("region.", "region_").rpartition(".")[2] for key in others)),
            unit_weights=None if None in weights else np.array(weights),
            overburden=None
            if None in weights
            else Overburden.of(bed.thicknesses, dict(zip(layer_names, case.layer, strict=True))),
        )

    def critical_flow(self, region: Array, z: Array) -> Array:
        """Return the upward seepage velocity that carries the soil's whole weight."""
        return np.asarray(self.regions.coefficient("mobility", region, z) * self.unit_weight(region, z))

    def unit_weight(self, region: Array, z: Array) -> Array:
        """Return the submerged unit weight at points, from their regions and levels."""
        assert self.overburden and self.unit_weights is not None
        layer = np.minimum(region, len(self.bed.soils) - 1)
        return np.where(region == layer, self.overburden.unit_weight(layer, -z), self.unit_weights[region])

    @property
    def plain(self) -> bool:
        return self.level and len(self.regions.soils) == len(self.bed.soils)


@dataclass(frozen=True, kw_only=True)
class CentreLine:
    """A level bed of the soils on the vertical through the pipe, from the soil's surface there: a backfill's top."""

    case: Case
    thicknesses: tuple[float, ...]
    soils: dict[str, Material]  # by their keys in the case
    overburden: Overburden | None
    surface: float = 0.0  # its z

    @classmethod
    def of(cls, case: Case) -> "CentreLine":
        require_layers(case)
        trench = case.trench_in_use
        trench_depth = trench.depth if trench else 0.0
        thicknesses = {"trench.backfill": trench.fill} if trench and trench.fill else {}
        bottom = 0.0
        for number, layer in enumerate(case.layer, 1):
            bottom += layer.thickness
            if bottom > trench_depth * (1 + 1e-6):  # so that rounding leaves no sliver under the floor
                thicknesses[f"layer.{number}"] = min(layer.thickness, bottom - trench_depth)
        if not thicknesses:
            raise InputError(f"trench.depth = {trench_depth:g} m lays the rock bare. Make it shallower, or fill it.")
        soils = {key: _lowest(case.soils[key], thickness) for key, thickness in thicknesses.items()}
        return cls(
            case=case,
            thicknesses=tuple(thicknesses.values()),
            soils=soils,
            overburden=Overburden.of(list(thicknesses.values()), soils),
            surface=trench.surface if trench else 0,
        )

    @cached_property
    def bed(self) -> Bed:
        """The soils' coefficients, whose keys a case in still water need not have."""
        coefficients = tuple(soil_of(self.case, soil, key) for key, soil in self.soils.items())
        return Bed(self.case.solver.model, self.thicknesses, coefficients, self.case.solver.inertia)


def _lowest(soil: Material, thickness: float) -> Material:
    return soil.lowest(thickness) if isinstance(soil, Layer) and soil.is_graded else soil
