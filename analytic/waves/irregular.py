"""Irregular seas as sums of linear waves: spectra, and measured records."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
import scipy
from numpy.typing import ArrayLike

from mudline.analytic.waves.linear import pressure_response, wavenumber_on_current
from mudline.analytic.waves.sea import NEGLIGIBLE, Sea, TimedSea
from mudline.model.arrays import Array
from mudline.model.measurements import Record, Spectrum

_LOG_STEP = 0.01
_RELATIVE_FREQUENCIES = np.exp(_LOG_STEP * np.arange(-140, 500))  # over the peak's: all but 3e-9 of the variance
_TAIL = 0.05  # of the energy on the bed, at each end
_FEWEST_BANDS = 300
_SAMPLES_IN_A_WAVE = 48

SHORTEST_TIDE = 3 * 3600  # s
_CALM = 0.02  # of a record's standard deviation


def jonswap(
    frequency: ArrayLike, significant_height: ArrayLike, peak_period: ArrayLike, peak_enhancement: ArrayLike = 3.3
) -> Array:
    """Return the density [m²/Hz] of Hasselmann et al. (1973) at frequencies in Hz, scaled so that 4 sqrt(m0) = Hs."""

    def shape(relative: Array, enhancement: Array) -> Array:
        relative = np.maximum(relative, 0.1)
        peak = np.exp(-0.5 * ((relative - 1) / np.where(relative < 1, 0.07, 0.09)) ** 2)
        density: Array = relative**-5 * np.exp(-1.25 * relative**-4) * enhancement**peak
        return density

    frequency, height, period, gamma = map(np.asarray, (frequency, significant_height, peak_period, peak_enhancement))
    area = _LOG_STEP * shape(_RELATIVE_FREQUENCIES, gamma[..., None]) @ _RELATIVE_FREQUENCIES
    density: Array = height**2 / 16 * period * shape(frequency * period, gamma) / area
    return density


def jonswap_spectrum(significant_height: float, peak_period: float, peak_enhancement: float) -> Spectrum:
    frequency = _RELATIVE_FREQUENCIES / peak_period
    # The trapezoid rule in frequency is a hair off that in its logarithm, by which the density is scaled.
    density = jonswap(frequency, significant_height, peak_period, peak_enhancement) * _LOG_STEP / np.sinh(_LOG_STEP)
    return Spectrum(frequency, density)


def moment(spectrum: Spectrum, power: int) -> float:
    """Integrate a spectral moment by the trapezoid rule over the listed frequencies."""
    return float(np.trapezoid(spectrum.density * spectrum.frequency**power, spectrum.frequency))


def significant_height(spectrum: Spectrum) -> float:
    return float(4 * np.sqrt(moment(spectrum, 0)))


def peak_period(spectrum: Spectrum) -> float:
    waves = spectrum.frequency > 0
    return float(1 / spectrum.frequency[waves][spectrum.density[waves].argmax()])


def peak_factor(duration: float, zero_crossing_period: Array | float) -> Array:
    """Return the most probable largest value of a narrow Gaussian process, in standard deviations."""
    factor: Array = np.sqrt(2 * np.log(np.maximum(duration / zero_crossing_period, np.e)))
    return factor


def _strong(frequency: Array, pressure: Array) -> Array:
    strong: Array = (frequency > 0) & (np.abs(pressure) > NEGLIGIBLE * np.abs(pressure).max())
    return strong


@dataclass(frozen=True, eq=False)
class SpectralSea(Sea):
    """A sea in which each harmonic stands for a band of frequencies, `bandwidth` [Hz] wide, and has no phase."""

    bandwidth: Array
    response: Array  # the bed pressure for each metre of the surface's elevation
    spectrum: Spectrum
    duration: float

    @classmethod
    def of(cls, spectrum: Spectrum, duration: float, depth: float, unit_weight: float, current: float = 0.0) -> Self:
        """Divide a spectrum into bands, linearly between its listed frequencies.

        Those that the current blocks are lost.
        """
        listed = len(spectrum.frequency)
        pieces = math.ceil(_FEWEST_BANDS / listed)
        places = np.linspace(0, listed - 1, (listed - 1) * pieces + 1)
        hertz, density = (np.interp(places, np.arange(listed), each) for each in (spectrum.frequency, spectrum.density))
        bandwidth = np.convolve(np.diff(hertz), [0.5, 0.5])
        k = wavenumber_on_current(1 / np.maximum(hertz, 1e-12), depth, current)
        response = np.nan_to_num(unit_weight * pressure_response(k, depth))
        pressure = response * np.sqrt(2 * density * bandwidth)
        kept = _strong(hertz, pressure)
        return cls(
            wavenumber=k[kept],
            frequency=2 * np.pi * hertz[kept],
            pressure=pressure[kept].astype(complex),
            bandwidth=bandwidth[kept],
            response=response[kept],
            spectrum=spectrum,
            duration=duration,
        )

    def statistics(self, transfer: Array) -> dict[str, Array]:
        """Return the most probable extremes in the duration, from the response's own zero-crossing period."""
        size, rate = self.deviation(transfer), self.deviation(transfer * self.frequency)
        period = np.divide(2 * np.pi * size, rate, out=np.ones_like(size), where=rate > 0)
        largest = size * peak_factor(self.duration, period)
        return {"std": size, "max": largest, "min": -largest}

    def bounds(self, error: Array) -> dict[str, Array]:
        size = self.deviation(error)
        largest = size * peak_factor(self.duration, 2 * np.pi / self.frequency[self.typical])
        return {"std": size, "max": largest, "min": largest}

    def is_weak(self, frequency: float) -> bool:
        """The tails of a spectrum are weak."""
        energy = np.cumsum(np.abs(self.pressure) ** 2)
        return not _TAIL < np.interp(frequency, self.frequency, energy / energy[-1]) < 1 - _TAIL


@dataclass(frozen=True, eq=False)
class RecordedSea(TimedSea):
    """The record's Fourier series. Time runs from its first sample."""

    duration: float
    samples: int
    padding: float = 0.0  # the calm that follows a record which starts in calm, so that its end never reaches its start
    has_longest_wave: ClassVar[bool] = False

    @classmethod
    def of(
        cls,
        record: Record,
        depth: float,
        surface_unit_weight: float | None,
        current: float = 0.0,
        most_kd: float = np.inf,
    ) -> Self:
        """Resolve a record into harmonics: one of elevation if `surface_unit_weight` is given, or else of bed pressure.

        Harmonics that the current blocks, or that are shorter than `most_kd` allows, are lost.
        """
        values = followed_by_calm(record.values) if starts_in_calm(record.values) else record.values
        samples, count = len(record.values), len(values)
        frequency, pressure = fourier_series(values, record.step)
        k = wavenumber_on_current(2 * np.pi / frequency, depth, current)
        if surface_unit_weight:
            pressure *= surface_unit_weight * pressure_response(k, depth)
        kept = _strong(frequency, np.where(k * depth <= most_kd, pressure, 0))
        duration, padding = samples * record.step, (count - samples) * record.step
        return cls(k[kept], frequency[kept], pressure[kept], duration=duration, samples=samples, padding=padding)

    @property
    def typical_period(self) -> float:
        return float(2 * np.pi / self.frequency[self.typical])

    @cached_property
    def times(self) -> Array:
        """The instants of the record. Where the series joins its end to its start, a wave is left out at each end."""
        return np.arange(self._steps)[self._trusted] * self._period / self._steps

    def frame_times(self, centre: float) -> Array:
        reach = min(1.5 * self.typical_period, (self.times[-1] - self.times[0]) / 2)
        return float(np.clip(centre, self.times[0] + reach, self.times[-1] - reach)) + np.linspace(-reach, reach, 49)

    def history(self, transfer: Array) -> Array:
        return self._one_cycle(transfer, self._period, self._steps)[..., self._trusted]

    def statistics(self, transfer: Array) -> dict[str, Array]:
        of_record = self.history(transfer).std(axis=-1) if self.padding else self.deviation(transfer)
        return {"std": of_record} | super().statistics(transfer)

    def bounds(self, error: Array) -> dict[str, Array]:
        """Bound an error as a filtered copy of the record, whose peak stands to its deviation much as the record's
        does.
        """
        size = self.deviation(error) * np.sqrt(self._period / self.duration)
        largest = size * self.pressure_scale / self.bed_pressure["std"]
        return {"std": size, "max": largest, "min": largest}

    @property
    def _period(self) -> float:
        return self.duration + self.padding

    @cached_property
    def _steps(self) -> int:
        for_shortest_wave = self.frequency[-1] * self._period / np.pi + 4  # just past its Nyquist rate
        for_typical_wave = _SAMPLES_IN_A_WAVE * self._period / self.typical_period
        return int(scipy.fft.next_fast_len(int(max(for_shortest_wave, for_typical_wave)), real=True))

    @property
    def _trusted(self) -> slice:
        if self.padding:
            return slice(int(self._steps * (1 - 1 / self.samples) * self.duration / self._period) + 1)
        margin = int(self._steps * min(self.typical_period / self.duration, 0.1))
        return slice(margin, self._steps - margin)


def starts_in_calm(values: Array) -> bool:
    """Say whether a record is of one event, such as a tsunami or a flume's run, with still water before it."""
    return bool(values[: max(len(values) // 20, 4)].std() < _CALM * values.std())


def fourier_series(values: Array, step: float) -> tuple[Array, Array]:
    """Return the angular frequencies and the complex amplitudes of values [..., time], without their mean."""
    count = values.shape[-1]
    amplitudes = 2 * np.conj(np.fft.rfft(values))[..., 1:] / count
    if count % 2 == 0:
        amplitudes[..., -1] /= 2
    return 2 * np.pi * np.fft.rfftfreq(count, step)[1:], amplitudes


def followed_by_calm(values: Array) -> Array:
    """Count a record from its calm start, fade it out past its end, and add calm, to three times its length in all.

    A swell after the fade takes back the record's area. Otherwise a tight soil would still remember that area when the
    series starts again.
    """
    waves, quarter = values - values[: max(len(values) // 20, 4)].mean(), len(values) // 4
    run_on = 2 * waves[-1] - waves[-2 : -quarter - 2 : -1]
    faded = run_on * np.cos(np.linspace(0, np.pi / 2, quarter)) ** 2
    swell = np.sin(np.linspace(0, np.pi, quarter)) ** 2
    taken_back = -(waves.sum() + faded.sum()) * swell / swell.sum()
    return np.concatenate([waves, faded, taken_back, np.zeros(2 * (len(values) - quarter))])


def slow_share(record: Record, waves: Array) -> float:
    """Return the share of a record's variance, tide aside, that is not in the `waves` that a filter has left of it."""
    place = np.linspace(-1, 1, len(waves))
    removed = without_tide(replace(record, values=record.values - waves), SHORTEST_TIDE)
    slow = np.var(
        removed - np.polyval(np.polyfit(place, removed, 2), place)
    )  # in a short record the tide is a parabola
    return float(slow / (slow + np.var(waves) or 1))


def without_tide(record: Record, longest_period: float) -> Array:
    """Return the record less the mean, the trend, and all that is slower than `longest_period`.

    The slow part is a cosine series, which needs no match between the record's ends. Cosines are level there, so a line
    and a parabola are fitted with them. The ends count for less in the fit, or it would follow the last wave.
    """
    count, level = len(record.values), record.values - record.values.mean()
    slow_terms = 1 + int(2 * count * record.step / longest_period)
    place = np.linspace(-1, 1, count)
    if slow_terms == 1 and starts_in_calm(level):  # a trend would be fitted to the waves, and tilt the calm
        return np.asarray(level)
    if slow_terms == 1:
        return np.asarray(level - place * (place @ level) / (place @ place))

    def of_cosines(values: Array) -> Array:
        return np.asarray(scipy.fft.idct(scipy.fft.dct(values)[..., :slow_terms], n=count))

    trends = np.array([place, place**2])
    rest_of_trends = scipy.linalg.orth((trends - of_cosines(trends)).T)

    def slow_part(values: Array) -> Array:
        return np.asarray(of_cosines(values) + rest_of_trends @ (values @ rest_of_trends))

    from_an_end = record.step * np.minimum(np.arange(count), np.arange(count)[::-1])
    weight = np.sin(np.pi / 2 * np.minimum(10 * from_an_end / longest_period, 1)) ** 2
    normal = scipy.sparse.linalg.LinearOperator((count, count), lambda tide: slow_part(weight * tide), dtype=float)
    tide, _ = scipy.sparse.linalg.cg(normal, slow_part(weight * level), rtol=1e-12, maxiter=50)
    return np.asarray(level - tide)
