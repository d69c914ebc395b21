"""What a build-up is solved from: the soils, the sea as a run of steady states, and the cycles of shear in each."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np

from mudline.analytic.bed.build_up import Cycles
from mudline.analytic.waves import irregular
from mudline.analytic.waves.irregular import SpectralSea
from mudline.analytic.waves.sea import PeriodicSea, Sea
from mudline.analytic.waves.solitary import SolitarySea
from mudline.model.arrays import Array
from mudline.model.bed.cyclic import CyclicSoils
from mudline.model.bed.layers import Soil
from mudline.model.case import Case
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements, Spectrum, Storm
from mudline.model.waves.tables import Wave
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.sea.incident import IncidentSea, incident_sea, water_felt
from mudline.studies.sea.irregular import blocked_waves, unbroken_storm
from mudline.studies.sea.sampling import Sampling

_LOG_STEP = 0.01  # between a storm's frequencies
_LOWEST, _HIGHEST = 0.3, 30  # times the peak frequency
_PERIODS_KEPT = 32  # a buoy's peak periods come from a short list, so their sums are worth keeping
_POINTS_AT_A_TIME = 2000
_RISES_IN_A_STORM = 50  # its duration over the time in which a built-up pressure changes much


@dataclass(frozen=True)
class BuildUpSetting:
    """The bed has Biot's model, which alone has a shear stress. For a storm, the sea is the envelope of its spectra."""

    on_bed: WaveOnBed

    @classmethod
    def of(cls, case: Case, incident: IncidentSea) -> Self:
        coupled = case if case.solver.model == "biot" else case.with_values({"solver.model": "biot"})
        return cls(WaveOnBed.of(coupled, incident))

    @property
    def sea(self) -> Sea:
        return self.on_bed.sea

    @property
    def wave(self) -> Wave:
        assert self.on_bed.case.wave
        return self.on_bed.case.wave

    @property
    def storm(self) -> Storm | None:
        return self.on_bed.incident.storm.rows if self.on_bed.incident.storm else None

    @property
    def durations(self) -> list[float]:
        """How long each sea state lasts."""
        return self.storm.duration.tolist() if self.storm else [self.wave.duration]

    @property
    def typical_period(self) -> float:
        _, frequency = self.sea.typical_harmonic
        return 2 * np.pi / frequency

    def boundary_layer(self, soil: Soil, generates: bool) -> float:
        """Return the least length on which the largest built-up pressures vary.

        Into soil that generates nothing the pressure only seeps, over far more than a wave's boundary layer.
        """
        _, frequency = self.sea.typical_harmonic
        return soil.boundary_layer(frequency if generates else min(_RISES_IN_A_STORM / sum(self.durations), frequency))

    @property
    def layers(self) -> CyclicSoils:
        """The soils on the vertical through the pipe's place."""
        return CyclicSoils.of(self.on_bed.centre_line.soils)

    @property
    def regions(self) -> CyclicSoils:
        """The soils of the whole section."""
        return CyclicSoils.of(self.on_bed.case.soils)

    def cycles(self, shear: Array, sampling: Sampling) -> Callable[[int], Cycles]:
        """Return each state's cycles of shear, from the shear's values [..., chosen] at the sampled harmonics."""
        if self.storm:
            return self._cycles_in_storm(self.storm, shear, sampling)
        if isinstance(self.sea, PeriodicSea):
            steady = Cycles(amplitude=_half_range(self.sea, shear, sampling), period=self.sea.period)
        elif isinstance(self.sea, SolitarySea):
            steady = Cycles(amplitude=np.zeros(shear.shape[:-1]), period=self.sea.passage)
        else:
            steady = _irregular_cycles(self.sea, np.abs(self.sea.pressure) ** 2 / 2, shear, sampling.weights())
        return lambda state: steady

    def _cycles_in_storm(self, storm: Storm, shear: Array, sampling: Sampling) -> Callable[[int], Cycles]:
        sea, weights = self.sea, sampling.weights()
        assert isinstance(sea, SpectralSea)

        @lru_cache(_PERIODS_KEPT)
        def for_one_metre(peak_period: float) -> Cycles:
            density = irregular.jonswap(sea.frequency / (2 * np.pi), 1, peak_period, self.wave.peak_enhancement)
            return _irregular_cycles(sea, density * sea.bandwidth * sea.response**2, shear, weights)

        def in_state(state: int) -> Cycles:
            unit = for_one_metre(storm.peak_period[state])
            return Cycles(
                amplitude=storm.significant_height[state] * unit.amplitude, period=unit.period, irregular=True
            )

        return in_state


def sea_of_all_states(case: Case, measurements: Measurements) -> IncidentSea:
    """Find the case's sea. The harmonics of a storm's envelope serve every row, so the soil is solved once."""
    wave = required(case.wave, "[wave]", f"the {case.analysis} analysis needs a wave")
    if wave.theory != "storm":
        return incident_sea(case, measurements)
    water = water_felt(case, measurements)
    storm = unbroken_storm(wave, water, measurements)
    heights, periods = storm.rows.significant_height, storm.rows.peak_period
    frequency = np.exp(np.arange(np.log(_LOWEST / periods.max()), np.log(_HIGHEST / periods.min()), _LOG_STEP))
    density = np.zeros_like(frequency)
    for period in np.unique(periods):
        height = heights[periods == period].max()
        density = np.maximum(density, irregular.jonswap(frequency, height, period, wave.peak_enhancement))
    lost = blocked_waves(frequency, density * frequency, water)
    spectrum, duration = Spectrum(frequency, density), storm.rows.duration.sum()
    sea = SpectralSea.of(spectrum, duration, water.depth_under_wave, water.unit_weight, water.current)
    return IncidentSea(replace(sea, current=water.current), storm=storm, blocked=lost)


def _irregular_cycles(sea: Sea, variances: Array, shear: Array, weights: Array) -> Cycles:
    """Find the cycles from the bed pressure's `variances` by harmonic, without a transfer at every point."""

    parts = np.concatenate([shear.real, shear.imag]).reshape(-1, shear.shape[-1])  # real products take half the work

    def variance(by_harmonic: Array) -> Array:
        between_chosen = weights * by_harmonic @ weights.T
        total: Array = np.einsum("pc,pc->p", parts @ between_chosen, parts).reshape(2, *shear.shape[:-1]).sum(axis=0)
        return np.maximum(total, 0)

    of_shear, of_its_rate = variance(variances), variance(variances * sea.frequency**2)
    # Where the shear is only rounding, so is its period.
    squared_frequency = np.divide(of_its_rate, of_shear, out=np.ones_like(of_shear), where=of_shear > 0)
    frequency = np.clip(np.sqrt(squared_frequency), sea.frequency[0], sea.frequency[-1])
    return Cycles(amplitude=np.sqrt(2 * of_shear), period=2 * np.pi / frequency, irregular=True)


def _half_range(sea: PeriodicSea, shear: Array, sampling: Sampling) -> Array:
    by_point = shear.reshape(-1, shear.shape[-1])
    halves = []
    for some in np.array_split(by_point, 1 + len(by_point) // _POINTS_AT_A_TIME):
        extremes = sea.statistics(sampling.spread(some))
        halves.append((extremes["max"] - extremes["min"]) / 2)
    return np.concatenate(halves).reshape(shear.shape[:-1])
