"""The sea as a run of steady states on one set of harmonics, and the cycles of shear that each causes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from mudline.analytic.bed.build_up import Cycles
from mudline.analytic.waves import irregular
from mudline.analytic.waves.irregular import SpectralSea
from mudline.analytic.waves.sea import PeriodicSea, Sea
from mudline.analytic.waves.solitary import SolitarySea
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements, Spectrum, Storm
from mudline.model.outcome.outcome import Caution, Fact, Notes
from mudline.model.waves.water import Water
from mudline.model.waves.wave import Wave
from mudline.studies.sea.current import SHIFTED, lost_to_current
from mudline.studies.sea.harmonics import heading, sea_of, water_felt
from mudline.studies.sea.sampling import Sampling
from mudline.studies.sea.storm import storm_of

_LOG_STEP = 0.01  # between a storm's frequencies
_LOWEST, _HIGHEST = 0.3, 30  # times the peak frequency
_PERIODS_KEPT = 32  # a buoy's peak periods come from a short list, so their sums are worth keeping
_POINTS_AT_A_TIME = 2000


@dataclass(frozen=True, kw_only=True)
class SeaStates:
    sea: Sea  # for a storm, the envelope of its spectra
    durations: list[float]
    heights: list[float | None]  # to draw; significant ones in an irregular sea
    storm: Storm | None = None
    peak_enhancement: float = 3.3

    def cycles(self, shear: Array, sampling: Sampling) -> Callable[[int], Cycles]:
        """For each state, from the shear's values [..., chosen] at the sampled harmonics."""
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
            density = irregular.jonswap(sea.frequency / (2 * np.pi), 1, peak_period, self.peak_enhancement)
            return _irregular_cycles(sea, density * sea.bandwidth * sea.response**2, shear, weights)

        def in_state(state: int) -> Cycles:
            unit = for_one_metre(storm.peak_period[state])
            return Cycles(
                amplitude=storm.significant_height[state] * unit.amplitude, period=unit.period, irregular=True
            )

        return in_state


def sea_states(
    case: Case, measurements: Measurements, known: tuple[Sea, Notes] | None = None
) -> tuple[SeaStates, Notes]:
    """A steady sea that is `known` already need not be found again."""
    wave = required(case.wave, "[wave]", f"the {case.analysis} analysis needs a wave")
    if wave.theory == "storm":
        water = water_felt(case, measurements)
        storm, notes = storm_of(wave, water, measurements)
        sea, of_current = _envelope(storm, wave, water)
        states = SeaStates(
            sea=sea,
            durations=storm.duration.tolist(),
            heights=storm.significant_height.tolist(),
            storm=storm,
            peak_enhancement=wave.peak_enhancement,
        )
        return states, [*notes, *of_current, *heading(wave)]

    steady, notes = known or sea_of(case, measurements)
    facts = {note.key: note.value for note in notes if isinstance(note, Fact)}
    height = facts.get("significant_height", facts.get("wave_height"))
    if isinstance(steady, SolitarySea):
        notes.append(Caution("A solitary wave is a single cycle, so it builds up nothing. Give a train of waves."))
    return SeaStates(sea=steady, durations=[wave.duration], heights=[height]), notes


def _envelope(storm: Storm, wave: Wave, water: Water) -> tuple[SpectralSea, Notes]:
    """Harmonics that are chosen for it serve every row, so the soil is solved once."""
    periods = storm.peak_period
    frequency = np.exp(np.arange(np.log(_LOWEST / periods.max()), np.log(_HIGHEST / periods.min()), _LOG_STEP))
    density = np.zeros_like(frequency)
    for period in np.unique(periods):
        height = storm.significant_height[periods == period].max()
        density = np.maximum(density, irregular.jonswap(frequency, height, period, wave.peak_enhancement))
    notes = [*lost_to_current(frequency, density * frequency, water), *([SHIFTED] if water.current else [])]
    spectrum, duration = Spectrum(frequency, density), storm.duration.sum()
    sea = SpectralSea.of(spectrum, duration, water.depth_under_wave, water.unit_weight, water.current)
    return replace(sea, current=water.current), notes


def _irregular_cycles(sea: Sea, variances: Array, shear: Array, weights: Array) -> Cycles:
    """`variances` are the bed pressure's, by harmonic. Summing over those first spares a transfer at every point."""

    def variance(by_harmonic: Array) -> Array:
        between_chosen = weights * by_harmonic @ weights.T
        total: Array = np.sum(shear @ between_chosen * shear.conj(), axis=-1).real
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
