"""The layered bed as the equations see it: coefficients in place of the user's keys."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from mudline.model.arrays import Array, Numbers
from mudline.model.bed.soil import Material
from mudline.model.case import Case
from mudline.model.constants import ATMOSPHERIC_PRESSURE, GRAIN_DENSITY, GRAVITY, WATER_BULK_MODULUS
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.settings import SoilModel

_NOMINAL_CONDUCTIVITY = 1e-4  # potential flow in one layer does not depend on it


def at_points(levels: Array, region: Array, z: Numbers, value: Callable[[int, Array], Numbers]) -> Array:
    """Return `value(region, share)` at each point, where the share runs from 0 at its layer's top to 1 at its base.

    `levels` are the z of the layers' faces. A region past the layers is uniform. Above the bed the top's values hold.
    """
    region, z = np.broadcast_arrays(region, z)
    values = np.zeros(z.shape)
    for index in np.unique(region).tolist():
        own = region == index
        top, base = levels[index : index + 2] if index + 1 < len(levels) else (0, -np.inf)
        values[own] = value(index, np.clip((top - z[own]) / (top - base), 0, 1))
    return values


@dataclass(frozen=True)
class Soil:
    """One soil's coefficients. The defaults are those of potential flow: nothing stores water."""

    mobility: float  # κ, vertical conductivity over the water's unit weight [m²/(Pa s)]
    shear_modulus: float = math.inf  # G [Pa]
    lame_modulus: float = math.inf  # λ [Pa]
    fluid_storage: float = 0.0  # S, porosity over the pore fluid's bulk modulus [1/Pa]
    anisotropy: float = 1.0  # the horizontal conductivity over the vertical
    density: float = 0.0  # ρ, of grains and water together [kg/m³]
    water_density: float = 0.0
    graded: "Callable[[Numbers], Soil] | None" = (
        None  # the coefficients at a share of the way down. Those above are the top's
    )

    def at(self, share: Numbers) -> "Soil":
        return self.graded(share) if self.graded else self

    @cached_property
    def even_share(self) -> float:
        """The share of the layer's thickness over which its coefficients stay much the same."""
        if not self.graded:
            return math.inf
        top, base = self, self.at(1.0)
        linear = [(top.shear_modulus, base.shear_modulus), (top.fluid_storage, base.fluid_storage)]
        ratios = [max(pair) / min(pair) for pair in linear if 0 < min(pair) < math.inf]
        return 1 / max(1, abs(math.log(base.mobility / top.mobility)), *ratios)

    @property
    def horizontal_mobility(self) -> float:
        return self.anisotropy * self.mobility

    @property
    def constrained_modulus(self) -> float:
        return self.lame_modulus + 2 * self.shear_modulus

    @property
    def storage(self) -> float:
        """The water stored for each pascal, by fluid and skeleton, when the soil cannot spread sideways."""
        return self.fluid_storage + 1 / self.constrained_modulus

    @property
    def shear_speed(self) -> float:
        """The speed of shear waves: the lesser, at top or base."""
        at_top = math.sqrt(self.shear_modulus / self.density) if self.density else math.inf
        return min(at_top, self.at(1.0).shear_speed) if self.graded else at_top

    def boundary_layer(self, frequency: float) -> float:
        """Return the depth δ to which drainage reaches at this angular frequency: the lesser, at top or base."""
        mobility = min(self.mobility, self.horizontal_mobility)
        at_top = math.sqrt(2 * mobility / (frequency * self.storage)) if self.storage else math.inf
        return min(at_top, self.at(1.0).boundary_layer(frequency)) if self.graded else at_top


@dataclass(frozen=True)
class Bed:
    """The layers from the top down, on rock unless the last is infinite. z is up, and 0 on the bed."""

    model: SoilModel
    thicknesses: tuple[float, ...]
    soils: tuple[Soil, ...]
    has_inertia: bool = False  # which only a level bed's solvers count

    @classmethod
    def from_case(cls, case: Case) -> "Bed":
        """Return the bed of a case, for the case's soil model."""
        require_layers(case)
        soils = tuple(soil_of(case, layer, f"layer.{number}") for number, layer in enumerate(case.layer, 1))
        return cls(case.solver.model, tuple(layer.thickness for layer in case.layer), soils, case.solver.inertia)

    @cached_property
    def levels(self) -> Array:
        """The z of the bed, of each interface and of the rock (-inf if there is none)."""
        return np.concatenate([[0.0], -np.cumsum(self.thicknesses)])

    @property
    def thickness(self) -> float:
        return float(-self.levels[-1])

    @property
    def is_infinite(self) -> bool:
        return self.thickness == math.inf

    @property
    def depth_of_last_layer(self) -> float:
        """The depth of the last layer's top."""
        return float(-self.levels[-2])

    @property
    def deforms(self) -> bool:
        return self.model == "biot"

    @property
    def is_graded(self) -> bool:
        return any(soil.graded for soil in self.soils)

    def shortest_lengths(self, wavenumber: float, frequency: float) -> list[float]:
        """Return for each soil the shortest length over which a harmonic's field changes."""
        fastest_decays = [abs(wavenumber) * math.sqrt(max(soil.anisotropy, 1)) for soil in self.soils]
        thicknesses = [*self.thicknesses, *[math.inf] * len(self.soils)]
        return [
            min(soil.boundary_layer(frequency), 1 / k, soil.even_share * thickness)
            for soil, k, thickness in zip(self.soils, fastest_decays, thicknesses, strict=False)
        ]

    def layer_at(self, z: Array | float) -> Array:
        """Return the index of the layer at each level. An interface belongs to the layer above it."""
        interface_depths = -self.levels[1:-1]
        depth = -np.asarray(z) * (1 - 1e-13)  # so that rounding does not put a point on an interface below it
        return np.asarray(np.searchsorted(interface_depths, depth))

    def coefficient(self, name: str, layer: Array, z: Numbers) -> Array:
        """Return an attribute of `Soil` at points, from their layers and levels.

        In a uniform bed it has the layers' shape.
        """
        if self.is_graded:
            return at_points(self.levels, layer, z, lambda index, share: getattr(self.soils[index].at(share), name))
        return np.asarray(np.array([getattr(soil, name) for soil in self.soils])[layer])


def require_layers(case: Case) -> None:
    if not case.layer:
        raise InputError(f"layer is missing, and the {case.analysis} analysis needs soil. Add a [[layer]] table.")


def soil_of(case: Case, layer: Material, key: str) -> Soil:
    at_share = partial(_coefficients, case, layer, key)
    return replace(at_share(0.0), graded=at_share) if layer.is_graded else at_share(0.0)


def _coefficients(case: Case, layer: Material, key: str, share: Numbers) -> Soil:
    """Work out the coefficients at a share of the way down a layer, from its keys there.

    They are arrays if it is one.
    """
    model, unit_weight = case.solver.model, case.water.unit_weight
    reason = f"the {model} model needs it" + (" when there are several soils" if model == "potential" else "")

    def needed(name: str, alternative: str = "") -> Numbers:
        return required(layer.at(name, share), f"{key}.{name}{alternative}", reason)

    if model == "potential" and len(case.layer) == 1 and not (case.other_soils or layer.hydraulic_conductivity):
        return Soil(mobility=_NOMINAL_CONDUCTIVITY / unit_weight)
    vertical = needed("hydraulic_conductivity")
    anisotropy = needed("horizontal_conductivity") / vertical if layer.horizontal_conductivity else 1.0
    if model == "potential":
        return Soil(mobility=vertical / unit_weight, anisotropy=anisotropy)
    poisson = needed("poisson_ratio")
    shear = (
        needed("shear_modulus")
        if layer.shear_modulus
        else needed("youngs_modulus", " (or shear_modulus)") / (2 * (1 + poisson))
    )
    water = case.water.density
    from_porosity = (1 - needed("porosity")) * (GRAIN_DENSITY - water)
    return Soil(
        density=water + (needed("submerged_unit_weight") / GRAVITY if layer.submerged_unit_weight else from_porosity),
        water_density=water,
        mobility=vertical / unit_weight,
        shear_modulus=shear,
        lame_modulus=2 * shear * poisson / (1 - 2 * poisson),
        fluid_storage=needed("porosity") * _fluid_compressibility(case, layer, share),
        anisotropy=anisotropy,
    )


def missing_biot_key(case: Case) -> str | None:
    """Return the first key that Biot's model needs and the case's soils lack, or None if they have them all."""
    for key, soil in case.soils.items():
        needed = {
            "hydraulic_conductivity": soil.hydraulic_conductivity,
            "poisson_ratio": soil.poisson_ratio,
            "youngs_modulus (or shear_modulus)": soil.youngs_modulus or soil.shear_modulus,
            "porosity": soil.porosity,
        }
        for name, value in needed.items():
            if value is None:
                return f"{key}.{name}"
    return None


def _fluid_compressibility(case: Case, layer: Material, share: Numbers) -> Numbers:
    """Return 1/Kf = 1/Kw + (1 − saturation)/P0, as in Qi et al. (2016)."""
    if layer.fluid_bulk_modulus is not None:
        return 1 / layer.at("fluid_bulk_modulus", share)
    pressure = case.water.unit_weight * required(case.water.depth, "water.depth", "the gas pressure depends on it")
    if case.solver.gas_pressure == "absolute":
        pressure += ATMOSPHERIC_PRESSURE
    return 1 / WATER_BULK_MODULUS + (1 - (layer.at("saturation", share) if layer.saturation else 1.0)) / pressure
