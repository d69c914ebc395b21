"""The gauges in a bed: their pore pressures, the wave's effective stresses there, and Mohr's circles in (x, z)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from mudline.analytic.waves.sea import Sea, TimedSea
from mudline.model.arrays import Array
from mudline.model.bed.soil import Material
from mudline.model.bed.state import StateRow
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.sea.response import Statistics

STRESS_ROWS = [StateRow.STRESS_XX, StateRow.STRESS_ZZ, StateRow.STRESS_XZ]
STRESS_STEMS = ("point_horizontal_effective_stress", "point_vertical_effective_stress", "point_shear_stress")


class MohrCircle(NamedTuple):
    """A plane state of effective stress, positive in compression."""

    centre: Array  # p'
    radius: Array  # q
    angle: Array  # of the major principal stress from the vertical, positive where its top leans down-wave [deg]

    @classmethod
    def of(cls, horizontal: Array, vertical: Array, shear: Array) -> Self:
        half_difference = (vertical - horizontal) / 2
        angle = np.degrees(np.arctan2(shear, half_difference)) / 2
        return cls((horizontal + vertical) / 2, np.hypot(half_difference, shear), angle)


@dataclass(frozen=True, kw_only=True)
class GaugeStresses:
    """The transfers of σ'xx, σ'zz and τxz, positive in tension, and their errors, as [stress, gauge, harmonic]."""

    sea: Sea
    transfer: Array
    error: Array
    soils: Sequence[Material]  # at each gauge
    weight_above: Array | None  # σ'v at rest, if the soils have weights

    @cached_property
    def statistics(self) -> dict[str, Statistics]:
        """The largest magnitude of each stress, and the largest radius of Mohr's circle, by the stems of their keys."""
        each = zip(STRESS_STEMS, self.transfer, self.error, strict=True)
        found = {stem: Statistics.of(self.sea, transfer, error, signed=False) for stem, transfer, error in each}
        horizontal, vertical, shear = self.transfer
        error = (self.error[0] + self.error[1]) / 2 + self.error[2]
        radius = Statistics.of(
            self.sea, _along_widest(self.sea, (vertical - horizontal) / 2, shear), error, signed=False
        )
        return found | {"point_deviator_stress": Statistics({"max": radius.values["max"]}, radius.errors)}

    @property
    def relative_error(self) -> float:
        """The largest error of any stress, over the pressure on the bed."""
        return float(self.sea.bounds(self.error)["max"].max() / (self.sea.pressure_scale or 1))

    @property
    def at_rest(self) -> Array | None:
        """The stresses at rest [stress, gauge], positive in compression, or None without weights and a K0."""
        coefficients = [soil.at_rest for soil in self.soils]
        if self.weight_above is None or None in coefficients:
            return None
        return np.array([np.array(coefficients) * self.weight_above, self.weight_above, 0 * self.weight_above])


def stresses_in_layers(setting: WaveOnBed, z: Array, transfer: Array, error: Array) -> GaugeStresses:
    """Gather the stresses at gauges at these levels, in a bed whose soils are its layers."""
    overburden = setting.centre_line.overburden
    return GaugeStresses(
        sea=setting.sea,
        transfer=transfer,
        error=error,
        soils=[setting.case.layer[layer] for layer in setting.bed.layer_at(z)],
        weight_above=overburden.stress(-z) if overburden else None,
    )


def stress_errors(differences: Array, tolerance: float) -> Array:
    """Estimate errors [stress, gauge, harmonic] from the differences between two orders of the elements.

    Those can agree by chance in one stress at one point. So each takes the worst of the three, and half the tolerance.
    """
    return np.broadcast_to(differences.max(axis=0) + tolerance / 2, differences.shape)


def _along_widest(sea: Sea, across: Array, up: Array) -> Array:
    """Return the transfer of a point that moves in a plane, along the direction in which it gets farthest out."""

    def along(direction: Array) -> Array:
        return np.asarray(across * np.cos(direction)[:, None] + up * np.sin(direction)[:, None])

    if not isinstance(sea, TimedSea) or len(sea.pressure) == 1:
        # It runs round an ellipse, or in a spectrum scatters over one, and this is the major axis.
        energy = np.abs(sea.pressure) ** 2
        covariance, spread = (across * up.conj()).real @ energy, (np.abs(across) ** 2 - np.abs(up) ** 2) @ energy
        return along(np.arctan2(2 * covariance, spread) / 2)
    path = sea.history(across) + 1j * sea.history(up)
    _, time = sea.peak(along(np.angle(path[np.arange(len(path)), np.abs(path).argmax(axis=1)])))
    amplitudes = sea.pressure * sea.phases(time)
    return along(np.arctan2((up * amplitudes).real.sum(axis=1), (across * amplitudes).real.sum(axis=1)))


@dataclass(frozen=True)
class Gauges:
    """The points [axis, gauge] of the soil, and the transfer [gauge, harmonic] of the pore pressure at each."""

    sea: Sea
    points: Array
    transfer: Array
    stresses: GaugeStresses | None = None  # with Biot's model
