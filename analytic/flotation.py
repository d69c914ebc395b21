"""The vertical balance of a buried pipe, after Qi et al. (2016), for layered soil and at any instant."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy

from mudline.analytic.pressure_profile import PressureProfile
from mudline.analytic.sea import TimedSea
from mudline.model.arrays import Array
from mudline.model.overburden import Overburden

_SHOULDER = 0.22  # radii: the depth of a rectangle as large as the soil on the pipe's shoulders


def envelope_factor(cover: float, diameter: float) -> float:
    """Magda's upper envelope of the uplift over the undisturbed uplift (Qi et al. 2016, eqs. 3 and 4)."""
    return float(2.42 - 0.4 * np.exp(-4 * cover / diameter))


@dataclass(frozen=True)
class Site:
    """All of the balance but the wave. Cohesion and friction angle [deg] are by layer."""

    radius: float
    submerged_weight: float
    overburden: Overburden
    cohesions: Array
    friction_angles: Array


@dataclass(frozen=True)
class Forces:
    """On a metre of pipe [N/m], at one instant or at several."""

    submerged_weight: float  # eq. 2
    soil_weight: float  # eq. 15
    seepage_force: Array  # eq. 16, upward on that soil
    shear_resistance: Array  # eq. 19
    uplift: Array

    @property
    def soil_resistance(self) -> Array:
        """Eqs. 10 and 14."""
        resistance: Array = self.soil_weight - self.seepage_force + self.shear_resistance
        return resistance

    @property
    def margin(self) -> Array:
        """The net downward force. The pipe floats where it is negative (eq. 1)."""
        margin: Array = self.submerged_weight + self.soil_resistance - self.uplift
        return margin

    @property
    def safety_factor(self) -> float | None:
        """What holds the pipe down over what lifts it. A light pipe's buoyancy lifts. None if nothing does."""
        lifting = float(self.uplift) + max(-self.submerged_weight, 0)
        return (lifting + float(self.margin)) / lifting if lifting > 0 else None


class Balance:
    """Soil above the `liquefied` depth neither weighs nor resists. The `uplift` of each method is a transfer."""

    def __init__(self, site: Site, sea: TimedSea, profile: PressureProfile, liquefied: float) -> None:
        self.site, self.sea, self.profile, self.liquefied = site, sea, profile, liquefied
        self._soil, self._uplift = cache(self._soil_terms), cache(profile.uplift)

    def undisturbed_uplift(self, cover: float) -> Array:
        uplift: Array = self._uplift(self.site.radius, cover) @ self.profile.weights
        return uplift

    def envelope_uplift(self, cover: float) -> Array:
        """The paper's uplift (eq. 3)."""
        return envelope_factor(cover, 2 * self.site.radius) * self.undisturbed_uplift(cover)

    def transfers(self, cover: float, uplift: Array) -> Array:
        """What the wave takes off the margin: the seepage force, the loss of shear, and the uplift."""
        return np.vstack([self._soil(cover)[2] @ self.profile.weights, uplift])

    def forces(self, cover: float, uplift: Array, time: float) -> Forces:
        return self._forces(cover, self.sea.at(self.transfers(cover, uplift), np.array([time]))[:, 0])

    def history(self, cover: float, uplift: Array) -> Forces:
        return self._forces(cover, self.sea.history(self.transfers(cover, uplift)))

    def worst_time(self, cover: float, uplift: Array) -> float:
        return float(self.sea.peak(self.transfers(cover, uplift).sum(axis=0))[1])

    def least_margin(self, cover: float, uplift: Array) -> float:
        weight, shear, _ = self._soil(cover)
        lost = self.sea.highest(self.transfers(cover, uplift).sum(axis=0))
        return self.site.submerged_weight + weight + shear - float(lost)

    def _forces(self, cover: float, values: Array) -> Forces:
        weight, shear, _ = self._soil(cover)
        return Forces(self.site.submerged_weight, weight, values[0], shear - values[1], values[2])

    def _soil_terms(self, cover: float) -> tuple[float, float, Array]:
        """The soil's weight and shear in still water, then the wave's seepage force and its cut to the shear."""
        site, top, profile = self.site, self.liquefied, self.profile
        radius, overburden = site.radius, site.overburden
        faces = np.clip(overburden.faces, top, max(top, cover + radius))
        lengths = np.diff(faces)
        # The block between the slip planes, less the pipe's upper half.
        height = np.clip((cover + radius - faces) / radius, 0, 1)
        taken_by_pipe = -(radius**2) * np.diff(np.arcsin(height) + height * np.sqrt(1 - height**2))
        weight = overburden.unit_weights @ (2 * radius * lengths - taken_by_pipe)
        angles = np.radians(site.friction_angles)
        friction = (1 - np.sin(angles)) * np.tan(angles)  # K0 tan φ, in eq. 17
        mean_stress = overburden.stress(faces[:-1] + lengths / 2) - overburden.stress(top)
        shear = 2 * lengths @ (site.cohesions + friction * mean_stress)
        at_top, at_shoulder = profile.pressure([top, max(top, cover + _SHOULDER * radius)])
        relief = 2 * friction @ (np.diff(profile.integral(faces), axis=0) - lengths[:, None] * at_top)
        return float(weight), float(shear), np.array([2 * radius * (at_shoulder - at_top), relief])


def covers_to_try(balance: Balance, deepest: float) -> Array:
    """From the liquefied depth down: close at first, and wherever the pipe would pass an interface."""
    radius, start = balance.site.radius, balance.liquefied
    if start > deepest:
        return np.zeros(0)
    step = radius / 8
    spread = start + 8 * step * np.expm1(np.arange(0, np.log1p((deepest - start) / (8 * step)), 1 / 8))
    passing = np.add.outer(balance.site.overburden.faces[1:-1], radius * np.linspace(-3, 1, 17)).ravel()
    return np.unique(np.concatenate([spread, passing[(passing > start) & (passing < deepest)], [deepest]]))


def critical_cover(margin: Callable[[float], float], covers: Array) -> float | None:
    """The least cover from which on the margin is never negative. None if even the deepest is unsafe."""
    safe = None
    for cover in covers[::-1].tolist():
        if margin(cover) < 0:
            return None if safe is None else float(scipy.optimize.brentq(margin, cover, safe, xtol=1e-9 * safe))
        safe = cover
    return safe
