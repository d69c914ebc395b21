"""The vertical balance of a buried pipe, after Qi et al. (2016), for layered soil and at any instant."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from mudline.analytic.bed.liquefaction import PressureProfile
from mudline.analytic.pipe.weight import submerged_weight
from mudline.analytic.waves.sea import TimedSea
from mudline.model.arrays import Array
from mudline.model.bed.ground import CentreLine, Overburden
from mudline.model.bed.soil import Material
from mudline.model.case import Case
from mudline.model.keys.table import required
from mudline.model.pipe.pipe import Pipe

_BEARING_FACTOR = 9  # of clay that flows round the pipe
_SLICES = 32  # into which a graded layer is cut, over the pipe
_SHOULDER = 0.22  # radii: the depth of a rectangle as large as the soil on the pipe's shoulders

# Of a `Forces`, in the order of the report.
FORCE_NAMES = (
    "submerged_weight",
    "soil_weight",
    "seepage_force",
    "shear_resistance",
    "soil_resistance",
    "uplift",
    "margin",
)


def envelope_factor(cover: float, diameter: float) -> float:
    """Return Magda's upper envelope of the uplift over the undisturbed uplift (Qi et al. 2016, eqs. 3 and 4)."""
    return float(2.42 - 0.4 * np.exp(-4 * cover / diameter))


@dataclass(frozen=True, kw_only=True)
class PipeInSoil:
    """The pipe and the soil of a balance, without the wave. Cohesion and friction angle [deg] are by layer."""

    radius: float
    submerged_weight: float
    overburden: Overburden
    cohesions: Array  # [layer, (top, base)]
    friction_angles: Array
    uplift_factors: Array | None = None  # by layer, in place of K0 tan φ where they are not NaN
    flows_round: Array | None = None  # by layer: whether it is a clay that can flow round a rising pipe

    @classmethod
    def of(cls, case: Case, pipe: Pipe) -> "PipeInSoil":
        line, reason = CentreLine.of(case), "the soil's resistance needs it"
        top_soil = next(iter(line.soils))
        cohesions, friction_angles = np.array(
            [[_strength(key, soil, share) for share in (0.0, 1.0)] for key, soil in line.soils.items()]
        ).transpose(2, 0, 1)
        return cls(
            radius=pipe.outer_diameter / 2,
            submerged_weight=submerged_weight(pipe, case.water),
            overburden=required(line.overburden, f"{top_soil}.submerged_unit_weight", reason),
            cohesions=cohesions,
            friction_angles=friction_angles,
        )

    @cached_property
    def is_graded(self) -> bool:
        return bool(
            self.overburden.growth.any() or np.diff(self.cohesions).any() or np.diff(self.friction_angles).any()
        )

    def strength(self, layer: Array, depth: Array) -> tuple[Array, Array]:
        """Return the cohesion, and the friction angle in radians, at these depths in these layers."""
        top, base = self.overburden.faces[layer], self.overburden.faces[layer + 1]
        share = np.clip((depth - top) / (base - top), 0, 1)
        cohesion, angle = (
            each[layer, 0] + share * np.diff(each)[layer, 0] for each in (self.cohesions, self.friction_angles)
        )
        return cohesion, np.radians(angle)


class _Slices(NamedTuple):
    """The soil between the slip planes in still water, as level slices."""

    faces: Array
    friction: Array
    weight: float
    shear: float


def _slices_over(site: PipeInSoil, top: float, cover: float) -> _Slices:
    radius, overburden = site.radius, site.overburden
    faces = np.clip(overburden.faces, top, max(top, cover + radius))
    pieces = _SLICES if site.is_graded else 1
    layer = np.repeat(np.arange(len(faces) - 1), pieces)
    faces = np.interp(np.arange(len(layer) + 1) / pieces, np.arange(len(faces)), faces)
    lengths = np.diff(faces)
    middles = faces[:-1] + lengths / 2
    cohesions, angles = site.strength(layer, middles)
    # The block between the slip planes, less the pipe's upper half.
    height = np.clip((cover + radius - faces) / radius, 0, 1)
    taken_by_pipe = -(radius**2) * np.diff(np.arcsin(height) + height * np.sqrt(1 - height**2))
    weight = overburden.unit_weight(layer, middles) @ (2 * radius * lengths - taken_by_pipe)
    friction = (1 - np.sin(angles)) * np.tan(angles)  # K0 tan φ, in eq. 17
    if site.uplift_factors is not None:
        friction = np.where(np.isnan(site.uplift_factors[layer]), friction, site.uplift_factors[layer])
    mean_stress = overburden.stress(middles) - overburden.stress(top)
    shear = 2 * lengths @ (cohesions + friction * mean_stress)
    at_centre = np.searchsorted(overburden.faces[1:-1], [cover + radius])
    if site.flows_round is not None and site.flows_round[at_centre[0]]:
        strength, _ = site.strength(at_centre, np.array([cover + radius]))
        shear = min(shear, _BEARING_FACTOR * strength[0] * 2 * radius - weight)
    return _Slices(faces, friction, float(weight), float(shear))


def _strength(key: str, soil: Material, share: float) -> tuple[float, float]:
    """Return the cohesion and the friction angle. A wave is too quick for clay to drain."""
    if soil.undrained_strength is not None:
        return soil.at("undrained_strength", share), 0.0
    named = f"{key}.friction_angle (or undrained_strength)"
    return soil.at("cohesion", share), required(
        soil.at("friction_angle", share), named, "the soil's resistance needs it"
    )


@dataclass(frozen=True, kw_only=True)
class Forces:
    """The forces on a metre of pipe [N/m], at one instant or at several."""

    submerged_weight: float  # eq. 2
    soil_weight: float  # eq. 15
    seepage_force: Array  # eq. 16, upward on that soil
    shear_resistance: Array  # eq. 19
    uplift: Array

    @property
    def soil_resistance(self) -> Array:
        """The soil's whole resistance (Qi et al. 2016, eqs. 10 and 14)."""
        resistance: Array = self.soil_weight - self.seepage_force + self.shear_resistance
        return resistance

    @property
    def margin(self) -> Array:
        """The net downward force. The pipe floats where it is negative (eq. 1)."""
        margin: Array = self.submerged_weight + self.soil_resistance - self.uplift
        return margin

    @property
    def lifting(self) -> float:
        """A light pipe's buoyancy lifts too."""
        return float(self.uplift) + max(-self.submerged_weight, 0)

    def factored_margin(self, safety_factor: float) -> float:
        """Return what holds the pipe, less the safety factor times what lifts it."""
        return float(self.margin) - (safety_factor - 1) * self.lifting

    @property
    def safety_factor(self) -> float | None:
        """What holds the pipe down over what lifts it. None if nothing does."""
        return (self.lifting + float(self.margin)) / self.lifting if self.lifting > 0 else None


def still_water_forces(site: PipeInSoil, cover: float, download: float = 0.0) -> Forces:
    soil = _slices_over(site, 0.0 if cover >= 0 else 2 * site.radius, cover)
    return Forces(
        submerged_weight=site.submerged_weight,
        soil_weight=soil.weight,
        seepage_force=np.array(0.0),
        shear_resistance=np.array(soil.shear),
        uplift=np.array(download),
    )


class _SoilBlock(NamedTuple):
    """The soil between the slip planes."""

    weight: float  # in still water
    shear: float
    of_wave: Array  # its seepage force and its loss of shear, for the profile's own harmonics
    of_steady: Array  # the same, for a pore pressure that has built up


@dataclass(frozen=True)
class Balance:
    """The vertical balance of a pipe, in which soil above the `liquefied` depth neither weighs nor resists.

    The `uplift` that each method takes is a transfer.
    """

    site: PipeInSoil
    sea: TimedSea
    profile: PressureProfile
    liquefied: float
    safety_factor: float = 1.0  # on all that lifts, in `least_margin` and the choice of the worst instant
    steady_uplift: float = 0.0  # of a pressure that has built up, and any download that compression calls for

    @cached_property
    def _block(self) -> Callable[[float], _SoilBlock]:
        return cache(partial(_block_over, self.site, self.profile, self.liquefied))

    @cached_property
    def _uplift(self) -> Callable[[float, float], Array]:
        return cache(self.profile.uplift)

    def undisturbed_uplift(self, cover: float) -> Array:
        uplift: Array = self._uplift(self.site.radius, cover) @ self.profile.weights
        return uplift

    def envelope_uplift(self, cover: float) -> Array:
        """Return the uplift by Magda's envelope (Qi et al. 2016, eq. 3)."""
        return envelope_factor(cover, 2 * self.site.radius) * self.undisturbed_uplift(cover)

    def transfers(self, cover: float, uplift: Array) -> Array:
        """Return what the wave takes off the margin: the seepage force, the loss of shear, and the uplift."""
        return np.vstack([self._block(cover).of_wave @ self.profile.weights, uplift])

    def forces(self, cover: float, uplift: Array, time: float) -> Forces:
        return self._forces(cover, self.sea.at(self.transfers(cover, uplift), np.array([time]))[:, 0])

    def history(self, cover: float, uplift: Array) -> Forces:
        return self._forces(cover, self.sea.history(self.transfers(cover, uplift)))

    def worst(self, cover: float, uplift: Array) -> tuple[float, Forces]:
        """Return the instant of least margin, and the forces then."""
        _, time = self.sea.peak(self._margin_lost(cover, uplift))
        return float(time), self.forces(cover, uplift, float(time))

    def least_margin(self, cover: float, uplift: Array) -> float:
        """Return what holds the pipe, less the safety factor times what lifts it."""
        margin_in_calm = self._forces(cover, np.zeros(3)).factored_margin(self.safety_factor)
        return margin_in_calm - float(self.sea.highest(self._margin_lost(cover, uplift)))

    def _margin_lost(self, cover: float, uplift: Array) -> Array:
        lost: Array = self.transfers(cover, self.safety_factor * uplift).sum(axis=0)
        return lost

    def _forces(self, cover: float, of_wave: Array) -> Forces:
        block, (seepage_force, shear_lost, uplift) = self._block(cover), of_wave
        steady_seepage, steady_shear_lost = block.of_steady
        return Forces(
            submerged_weight=self.site.submerged_weight,
            soil_weight=block.weight,
            seepage_force=seepage_force + steady_seepage,
            shear_resistance=block.shear - shear_lost - steady_shear_lost,
            uplift=uplift + self.steady_uplift,
        )


def _block_over(site: PipeInSoil, profile: PressureProfile, top: float, cover: float) -> _SoilBlock:
    """Find the block of soil from the depth `top` down to the pipe's centre. A pipe whose crown is exposed has none."""
    radius = site.radius
    top = top if cover >= 0 else 2 * radius
    faces, friction, weight, shear = _slices_over(site, top, cover)
    lengths = np.diff(faces)

    def taken_by(pressure: Callable[[Array], Array], integral: Callable[[Array], Array]) -> Array:
        at_top, at_shoulder = pressure(np.array([top, max(top, cover + _SHOULDER * radius)]))
        seepage_force = 2 * radius * (at_shoulder - at_top)
        shear_lost = 2 * friction @ (np.diff(integral(faces), axis=0) - np.multiply.outer(lengths, at_top))
        return np.array([seepage_force, shear_lost])

    return _SoilBlock(
        weight=weight,
        shear=shear,
        of_wave=taken_by(profile.pressure, profile.integral),
        of_steady=taken_by(profile.steady, profile.steady_integral),
    )
