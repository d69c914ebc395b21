"""Spectra and records from a case."""

from dataclasses import replace

import numpy as np

from mudline.analytic import irregular_seas
from mudline.analytic.irregular_seas import RecordedSea, SpectralSea
from mudline.analytic.linear_wave import DEPTH_LIMIT, breaking_height, wavenumber
from mudline.model.errors import InputError
from mudline.model.measurements import Record, Spectrum
from mudline.model.outcome import Outcome
from mudline.model.table import required
from mudline.model.wave import Wave
from mudline.studies.steps.regular_waves import unbroken

_FEWEST_WAVES = 5


def _spectrum(outcome: Outcome, wave: Wave, depth: float, measured: Spectrum | None) -> tuple[Spectrum, float]:
    """The case's spectrum, and the height at which a wave of its peak period breaks."""
    spectrum = measured or irregular_seas.jonswap_spectrum(
        required(wave.significant_height, "wave.significant_height (or file)", "a spectrum needs it"),
        required(wave.peak_period, "wave.peak_period", "a JONSWAP spectrum needs it"),
        wave.peak_enhancement,
    )
    given, period = irregular_seas.significant_height(spectrum), irregular_seas.peak_period(spectrum)
    if wave.duration < _FEWEST_WAVES * period:
        raise InputError(
            f"wave.duration = {wave.duration:g} s holds fewer than {_FEWEST_WAVES} waves of the peak period, too few "
            'for statistics. Give the length of the sea state, such as "3 h".'
        )
    limit = float(breaking_height(wavenumber(period, depth), depth))
    key = f'wave.file = "{wave.file}" has a significant height' if measured else "wave.significant_height"
    height = unbroken(outcome, wave, key, given, limit)
    spectrum = replace(spectrum, density=spectrum.density * (height / given) ** 2)
    if spectrum.record:
        outcome.case = outcome.case.with_values({"wave.record": spectrum.record})
        outcome.add_fact("record", "", spectrum.record)
        outcome.findings.append(
            f"The sea is the buoy's record of {spectrum.record} "
            f"UTC{'' if wave.record else ', the highest in the file'}: significant height {given:.3f} "
            f"m, peak period {period:.2f} s."
        )
    outcome.add_fact("significant_height", "m", height)
    outcome.add_fact("peak_period", "s", period)
    return spectrum, limit


def design_wave(outcome: Outcome, wave: Wave, depth: float, measured: Spectrum | None) -> Wave:
    """The linear wave that stands for a spectrum where a history is needed."""
    spectrum, limit = _spectrum(outcome, wave, depth, measured)
    highest, period = highest_wave(spectrum, wave.duration), irregular_seas.peak_period(spectrum)
    height = min(highest, limit)
    outcome.add_fact("design_wave_height", "m", height)
    outcome.add_fact("design_wave_period", "s", period)
    choice = f"the most probable highest wave in {wave.duration:g} s"
    if highest > limit:
        choice = f"the highest unbroken wave, since {choice} ({highest:.3g} m) would break"
    outcome.warnings.append(
        f"A spectrum has no history, so a linear design wave stands for it: {height:.3g} m high, {choice}, "
        f"at the peak period of {period:.3g} s. Other periods may be worse."
    )
    return Wave(height=height, period=period)


def spectral_sea(outcome: Outcome, wave: Wave, depth: float, measured: Spectrum | None) -> SpectralSea:
    spectrum, limit = _spectrum(outcome, wave, depth, measured)
    if (highest := highest_wave(spectrum, wave.duration)) > limit:
        outcome.warnings.append(
            f"The highest waves of this sea, about {highest:.3g} m, would break at {limit:.3g} m. A sum of linear "
            "waves does not break, so its extremes are doubtful: check them with a regular wave of that limit."
        )
    outcome.assumptions.append(
        f"The sea is a sum of long-crested linear waves. An extreme is the most probable one in {wave.duration:g} s, "
        "which is exceeded in about 63% of such seas."
    )
    return SpectralSea.of(spectrum, wave.duration, depth, outcome.case.water.unit_weight)


def highest_wave(spectrum: Spectrum, duration: float) -> float:
    """The most probable largest height, by Rayleigh's distribution."""
    period = float(np.sqrt(irregular_seas.moment(spectrum, 0) / irregular_seas.moment(spectrum, 2)))
    return irregular_seas.significant_height(spectrum) / 2 * float(irregular_seas.peak_factor(duration, period))


def recorded_sea(outcome: Outcome, wave: Wave, depth: float, record: Record) -> RecordedSea:
    unit_weight, at_surface = outcome.case.water.unit_weight, wave.quantity == "elevation"
    swing = float(np.ptp(irregular_seas.without_trend(record.values)))
    if swing <= 1e-9 * np.abs(record.values).max():
        raise InputError(
            f'wave.file = "{wave.file}" holds no waves: its values are level or a straight line. Check wave.column.'
        )
    head = swing if at_surface else swing / unit_weight
    if head > 2 * depth:
        raise InputError(
            f'wave.file = "{wave.file}" swings through {head:.3g} m of water, where the depth is only {depth:g} m. '
            "Check wave.unit, wave.column and water.depth."
        )
    if head > DEPTH_LIMIT * depth:
        outcome.warnings.append(
            f"The record swings through {head:.3g} m of water in a depth of {depth:g} m, so its highest waves are near "
            "breaking or past it, and far from linear."
        )
    sea = RecordedSea.of(record, depth, unit_weight if at_surface else None)
    outcome.add_fact("record_samples", "", sea.samples)
    outcome.add_fact("record_duration", "s", sea.duration)
    outcome.assumptions.append(
        "The record, less its mean and linear trend, is a sum of long-crested linear waves measured over the pipe. "
        "Extremes leave out about one wave at each end, where the series joins the record's end to its start."
    )
    return sea
