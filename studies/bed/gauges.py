"""The gauges in a bed: their pore pressures, and the wave's effective stresses there."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np

from mudline.analytic.waves.sea import Sea
from mudline.model.arrays import Array
from mudline.model.bed.soil import Layer, Material
from mudline.model.outcome.catalogue import Reported
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.strength import along_widest
from mudline.studies.sea.response import Statistics

STRESS_STEMS = ("point_horizontal_effective_stress", "point_vertical_effective_stress", "point_shear_stress")


@dataclass(frozen=True, kw_only=True)
class GaugeStresses:
    """The transfers of σ'xx, σ'zz and τxz, positive in tension, and their errors, as [stress, gauge, harmonic]."""

    sea: Sea
    transfer: Array
    error: Array
    soils: Sequence[Material]  # at each gauge
    weight_above: Array | None  # σ'v at rest, if the soils have weights

    @cached_property
    def statistics(self) -> Annotated[dict[str, Statistics], Reported()]:
        """The largest magnitude of each stress, and the largest radius of Mohr's circle, by the stems of their keys."""
        each = zip(STRESS_STEMS, self.transfer, self.error, strict=True)
        found = {stem: Statistics.of(self.sea, transfer, error, signed=False) for stem, transfer, error in each}
        horizontal, vertical, shear = self.transfer
        error = (self.error[0] + self.error[1]) / 2 + self.error[2]
        radius = Statistics.of(
            self.sea, along_widest(self.sea, (vertical - horizontal) / 2, shear), error, signed=False
        )
        return found | {"point_deviator_stress": Statistics({"max": radius.values["max"]}, radius.errors)}

    @property
    def relative_error(self) -> float:
        """The largest error of any stress, over the pressure on the bed."""
        return float(self.sea.bounds(self.error)["max"].max() / (self.sea.pressure_scale or 1))

    @property
    def at_rest(self) -> Array | None:
        """The stresses at rest [stress, gauge], positive in compression, or None without weights and a K0."""
        coefficients = [soil.at_rest() for soil in self.soils]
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
        soils=soils_at(setting.case.layer, setting.bed.levels, setting.bed.layer_at(z), z),
        weight_above=overburden.stress(-z) if overburden else None,
    )


def soils_at(soils: Sequence[Material], levels: Array, region: Array, z: Array) -> list[Material]:
    """Return the soil at each point. A graded layer is cut there, so that its own keys are those of the point."""
    found = [soils[index] for index in region]
    return [
        soil.lowest(level - levels[index + 1]) if isinstance(soil, Layer) and soil.is_graded else soil
        for soil, index, level in zip(found, region, z, strict=True)
    ]


def stress_errors(differences: Array, tolerance: float) -> Array:
    """Estimate errors [stress, gauge, harmonic] from the differences between two orders of the elements.

    Those can agree by chance in one stress at one point. So each takes the worst of the three, and half the tolerance.
    """
    return np.broadcast_to(differences.max(axis=0) + tolerance / 2, differences.shape)


@dataclass(frozen=True)
class Gauges:
    """The points [axis, gauge] of the soil, and the transfer [gauge, harmonic] of the pore pressure at each."""

    sea: Sea
    points: Array
    transfer: Array
    stresses: GaugeStresses | None = None  # with Biot's model
