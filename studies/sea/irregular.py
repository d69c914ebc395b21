"""Spectra, records and storms from a case."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import scipy

from mudline.analytic.waves import irregular
from mudline.analytic.waves.irregular import RecordedSea
from mudline.analytic.waves.linear import breaking_height, pressure_response, wavenumber, wavenumber_on_current
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements, Record, Spectrum, Storm
from mudline.model.waves.tables import Water, Wave
from mudline.studies.sea.regular import blocked, unblocked_wavenumber, unbroken

_FEWEST_WAVES = 5
_DEEPEST_WAVE = 6  # kd, at which the bed feels half a percent of the surface

_LEFT_OF_TIDE, _MOST_REMOVED = 2e-3, 0.2  # of a record's range, and of its variance
_ALIKE_PERIODS = 0.05
_RIVALS = 0.6  # of the greatest bed pressure; no change of period makes up for a smaller one


class BlockedWaves(NamedTuple):
    """The short waves that cannot travel against the current."""

    longest_period: float
    share_of_variance: float


@dataclass(frozen=True, kw_only=True)
class SeaSpectrum:
    """The case's spectrum, lowered if it would break, and the highest wave that it holds."""

    spectrum: Spectrum
    given_height: float  # significant
    significant_height: float
    peak_period: float
    duration: float
    highest_wave: float  # the most probable largest height
    breaking_height: float  # of a wave of the peak period
    blocked: BlockedWaves | None
    raised_height: float = 0.0  # of a wave that stands for more than the highest one
    raised_to: str = ""  # what that wave is

    @property
    def design_wave(self) -> Wave:
        """The linear wave that stands for the spectrum where a history is needed."""
        height = min(max(self.highest_wave, self.raised_height), self.breaking_height)
        return Wave(height=height, period=self.peak_period)

    def raised(self, height: float, to: str) -> Self:
        return (
            replace(self, raised_height=height, raised_to=to)
            if height > max(self.highest_wave, self.raised_height)
            else self
        )

    def of_response(self, response: Callable[[Array], Array]) -> Spectrum:
        """Return a quantity's spectrum, from its amplitude for each metre of the surface's, by frequency in hertz."""
        gain = np.nan_to_num(response(np.maximum(self.spectrum.frequency, 1e-6)))
        return replace(self.spectrum, density=self.spectrum.density * gain**2)

    def raised_for(self, response: Callable[[Array], Array], quantity: str) -> Self:
        """Raise the design wave until it gives the spectrum's own most probable largest value of some quantity."""
        own = self.of_response(response)
        at_peak = float(response(np.array(1 / self.peak_period)))
        if not (at_peak > 0 and own.density.any()):
            return self
        wave = f"the wave that gives the sea's most probable largest {quantity} in {self.duration:g} s"
        return self.raised(highest_wave(own, self.duration) / at_peak, wave)


@dataclass(frozen=True, kw_only=True)
class SeaRecord:
    """A measured record as a sum of linear waves."""

    sea: RecordedSea
    swing: float  # from its lowest to its highest, in metres of water
    most_kd: float  # of the harmonics that are kept
    blocked: BlockedWaves | None
    removed: float  # the share of the variance, tide aside, that `longest_period` took out


@dataclass(frozen=True)
class UnbrokenStorm:
    """The case's storm, with the seas that would break lowered."""

    rows: Storm
    lowered_count: int


def sea_spectrum(wave: Wave, water: Water, measured: Spectrum | None) -> SeaSpectrum:
    spectrum = measured or irregular.jonswap_spectrum(
        required(wave.significant_height, "wave.significant_height (or file)", "a spectrum needs it"),
        required(wave.peak_period, "wave.peak_period", "a JONSWAP spectrum needs it"),
        wave.peak_enhancement,
    )
    given, period = irregular.significant_height(spectrum), irregular.peak_period(spectrum)
    if wave.duration < _FEWEST_WAVES * period:
        raise InputError(
            f"wave.duration = {wave.duration:g} s holds fewer than {_FEWEST_WAVES} waves of the peak period, too few "
            'for statistics. Give the length of the sea state, such as "3 h".'
        )
    lost = blocked_waves(spectrum.frequency, spectrum.density * np.gradient(spectrum.frequency), water)
    key = f'wave.file = "{wave.file}" has a significant height' if measured else "wave.significant_height"
    limit = float(breaking_height(unblocked_wavenumber(period, water), water.depth_under_wave))
    height = unbroken(wave, water.depth_under_wave, key, given, limit)
    spectrum = replace(spectrum, density=spectrum.density * (height / given) ** 2)
    return SeaSpectrum(
        spectrum=spectrum,
        given_height=given,
        significant_height=height,
        peak_period=period,
        duration=wave.duration,
        highest_wave=highest_wave(spectrum, wave.duration),
        breaking_height=limit,
        blocked=lost,
    )


def highest_wave(spectrum: Spectrum, duration: float) -> float:
    """Return the most probable largest height, by Rayleigh's distribution."""
    period = float(np.sqrt(irregular.moment(spectrum, 0) / irregular.moment(spectrum, 2)))
    return irregular.significant_height(spectrum) / 2 * float(irregular.peak_factor(duration, period))


def waves_in(wave: Wave, water: Water, record: Record) -> tuple[Record, float, float]:
    """Return a record less its tide, its swing in metres of water, and the share of slow waves that went with it."""
    depth, at_surface = water.depth_under_wave, wave.theory == "record" and wave.quantity == "elevation"
    waves = replace(record, values=irregular.without_tide(record, wave.longest_period))
    swing = float(np.ptp(waves.values))
    is_coarse = wave.longest_period < 3 * record.step
    if swing <= max(1e-9 * np.abs(record.values).max(), _LEFT_OF_TIDE * np.ptp(record.values)) or is_coarse:
        raise InputError(
            f'wave.file = "{wave.file}" holds no waves: its values are level, or change more slowly than '
            f"wave.longest_period = {wave.longest_period:g} s. Check that, and wave.column. With "
            'wave.longest_period = "inf" the tide itself is solved.'
        )
    removed = irregular.slow_share(record, waves.values)
    if removed > _MOST_REMOVED and wave.longest_period == Wave.model_fields["longest_period"].default:
        raise InputError(
            f'wave.file = "{wave.file}": {removed:.0%} of its variance, tide aside, is slower than wave.longest_period '
            f'= {wave.longest_period:g} s, as in a tsunami or a seiche. Set that key to "3 h" to solve all but the '
            'tide, or to a period such as "5 min" to take the slow part out.'
        )
    head = swing if at_surface else swing / water.unit_weight
    if head > 2 * depth:
        raise InputError(
            f'wave.file = "{wave.file}" swings through {head:.3g} m of water, where the depth is only {depth:g} m. '
            "Check wave.unit, wave.column and water.depth."
        )
    return waves, head, removed


def sea_record(wave: Wave, water: Water, record: Record, scattered: bool) -> SeaRecord:
    depth, at_surface = water.depth_under_wave, wave.quantity == "elevation"
    waves, head, removed = waves_in(wave, water, record)
    variances = np.abs(np.fft.rfft(waves.values)) ** 2
    lost = blocked_waves(np.fft.rfftfreq(len(waves.values), waves.step), variances, water)
    most_kd = _DEEPEST_WAVE if scattered and not at_surface else np.inf
    sea = RecordedSea.of(waves, depth, water.unit_weight if at_surface else None, water.current, most_kd)
    return SeaRecord(sea=sea, swing=head, most_kd=most_kd, blocked=lost, removed=removed)


def blocked_waves(frequency: Array, variance: Array, water: Water) -> BlockedWaves | None:
    """Find which of these harmonics, with frequencies in hertz, the current blocks."""
    if water.current >= 0:
        return None
    lost = np.isnan(wavenumber_on_current(1 / np.maximum(frequency, 1e-12), water.depth_under_wave, water.current))
    if not variance[~lost & (frequency > 0)].any():
        raise blocked(water, "every wave of this sea")
    return BlockedWaves(1 / frequency[lost].min(), variance[lost].sum() / variance.sum()) if lost.any() else None


def unbroken_storm(wave: Wave, water: Water, measurements: Measurements) -> UnbrokenStorm:
    storm, depth = required(measurements.storm, "wave.file", "a storm needs it"), water.depth_under_wave
    heights, limits = storm.significant_height, breaking_height(_peak_wavenumbers(water, storm), depth)
    steepest = int(np.argmax(heights / limits))
    key = f'wave.file = "{wave.file}" has at {storm.labels[steepest]} a significant height'
    is_lowered = unbroken(wave, depth, key, heights[steepest], limits[steepest]) < heights[steepest]
    lowered_count = int(np.sum(heights > limits)) if is_lowered else 0
    return UnbrokenStorm(replace(storm, significant_height=np.minimum(heights, limits)), lowered_count)


def row_as_spectrum(wave: Wave, storm: Storm, row: int) -> Wave:
    """Make a spectrum of one row. It lasts `wave.duration` at least, since the rows round a peak are nearly as high."""
    return Wave(
        theory="spectrum",
        significant_height=float(storm.significant_height[row]),
        peak_period=float(storm.peak_period[row]),
        peak_enhancement=wave.peak_enhancement,
        duration=max(wave.duration, float(storm.duration[row])),
    )


def highest_of_storm(storm: Storm, peak_enhancement: float) -> float:
    """Return the height that one wave of the whole storm is expected to pass: Σ N exp(−2H²/Hs²) = 1, by Rayleigh."""
    shape = irregular.jonswap_spectrum(1.0, 1.0, peak_enhancement)
    zero_crossing_periods = storm.peak_period * np.sqrt(irregular.moment(shape, 0) / irregular.moment(shape, 2))
    has_waves = storm.significant_height > 0
    counts, heights = (storm.duration / zero_crossing_periods)[has_waves], storm.significant_height[has_waves]

    def waves_over(height: float) -> float:
        return float(counts @ np.exp(-2 * (height / heights) ** 2))

    return (
        scipy.optimize.brentq(lambda height: waves_over(height) - 1, 0, 10 * heights.max()) if counts.sum() > 1 else 0.0
    )


def heaviest_rows(water: Water, storm: Storm) -> list[int]:
    """List the rows that may be the worst: the heaviest on the bed at each period, and the heaviest of all first."""
    depth = water.depth_under_wave
    heads = storm.significant_height * pressure_response(_peak_wavenumbers(water, storm), depth)
    by_period: dict[int, int] = {}
    for row in np.argsort(-heads, kind="stable").tolist():
        if heads[row] >= _RIVALS * heads.max():
            by_period.setdefault(round(np.log(storm.peak_period[row]) / _ALIKE_PERIODS), row)
    return list(by_period.values())


def _peak_wavenumbers(water: Water, storm: Storm) -> Array:
    """Return each sea's peak wave number. One that the current blocks counts as in still water."""
    on_current = wavenumber_on_current(storm.peak_period, water.depth_under_wave, water.current)
    return np.where(np.isnan(on_current), wavenumber(storm.peak_period, water.depth_under_wave), on_current)
