"""Spectra and records from a case."""

from dataclasses import replace

import numpy as np

from mudline.analytic.waves import irregular
from mudline.analytic.waves.irregular import RecordedSea, SpectralSea
from mudline.analytic.waves.linear import DEPTH_LIMIT, breaking_height
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Record, Spectrum
from mudline.model.outcome.outcome import Assumption, Caution, Fact, FilledIn, Finding, Notes
from mudline.model.waves.water import Water
from mudline.model.waves.wave import Wave
from mudline.studies.sea.breaking import unbroken
from mudline.studies.sea.current import lost_to_current, unblocked_wavenumber

_FEWEST_WAVES = 5
_DEEPEST_WAVE = 6  # kd, at which the bed feels half a percent of the surface


def spectral_sea(wave: Wave, water: Water, measured: Spectrum | None) -> tuple[SpectralSea, Notes]:
    spectrum, notes = _spectrum(wave, water, measured)
    highest, limit = highest_wave(spectrum, wave.duration), _breaking_height(spectrum, water)
    if highest > limit:
        notes.append(
            Caution(
                f"The highest waves of this sea, about {highest:.3g} m, would break at {limit:.3g} m. A sum of linear "
                "waves does not break, so its extremes are doubtful: check them with a regular wave of that limit."
            )
        )
    extremes = Assumption(
        f"The sea is a sum of long-crested linear waves. An extreme is the most probable one in {wave.duration:g} s, "
        "which is exceeded in about 63% of such seas."
    )
    sea = SpectralSea.of(spectrum, wave.duration, water.depth_under_wave, water.unit_weight, water.current)
    return sea, [*notes, extremes]


def design_wave(wave: Wave, water: Water, measured: Spectrum | None) -> tuple[Wave, Notes]:
    """The linear wave that stands for a spectrum where a history is needed."""
    spectrum, notes = _spectrum(wave, water, measured)
    highest, limit = highest_wave(spectrum, wave.duration), _breaking_height(spectrum, water)
    height, period = min(highest, limit), irregular.peak_period(spectrum)
    choice = f"the most probable highest wave in {wave.duration:g} s"
    if highest > limit:
        choice = f"the highest unbroken wave, since {choice} ({highest:.3g} m) would break"
    notes += [
        Fact("design_wave_height", "m", height),
        Fact("design_wave_period", "s", period),
        Caution(
            f"A spectrum has no history, so a linear design wave stands for it: {height:.3g} m high, {choice}, "
            f"at the peak period of {period:.3g} s. Other periods may be worse."
        ),
    ]
    return Wave(height=height, period=period), notes


def highest_wave(spectrum: Spectrum, duration: float) -> float:
    """The most probable largest height, by Rayleigh's distribution."""
    period = float(np.sqrt(irregular.moment(spectrum, 0) / irregular.moment(spectrum, 2)))
    return irregular.significant_height(spectrum) / 2 * float(irregular.peak_factor(duration, period))


def recorded_sea(wave: Wave, water: Water, record: Record, scattered: bool) -> tuple[RecordedSea, Notes]:
    depth, at_surface = water.depth_under_wave, wave.quantity == "elevation"
    waves = replace(record, values=irregular.without_tide(record, wave.longest_period))
    swing = float(np.ptp(waves.values))
    if swing <= 1e-9 * np.abs(record.values).max():
        raise InputError(
            f'wave.file = "{wave.file}" holds no waves: its values are level, or change more slowly than '
            f"wave.longest_period = {wave.longest_period:g} s. Check that, and wave.column."
        )
    head = swing if at_surface else swing / water.unit_weight
    if head > 2 * depth:
        raise InputError(
            f'wave.file = "{wave.file}" swings through {head:.3g} m of water, where the depth is only {depth:g} m. '
            "Check wave.unit, wave.column and water.depth."
        )
    variances = np.abs(np.fft.rfft(waves.values)) ** 2
    of_current = lost_to_current(np.fft.rfftfreq(len(waves.values), waves.step), variances, water)
    most_kd = _DEEPEST_WAVE if scattered and not at_surface else np.inf
    sea = RecordedSea.of(waves, depth, water.unit_weight if at_surface else None, water.current, most_kd)
    noise = Assumption(f"Harmonics with kd over {most_kd:g} cannot reach the bed as waves, and are left out as noise.")
    notes: Notes = [
        *of_current,
        *([noise] if most_kd < np.inf else []),
        Fact("record_samples", "", sea.samples),
        Fact("record_duration", "s", sea.duration),
        Assumption(
            f"The record, less its mean, its trend and all that is slower than {wave.longest_period:g} s, is a sum of "
            "long-crested linear waves measured over the pipe. Extremes leave out about one wave at each end, where "
            "the series joins the record's end to its start."
        ),
    ]
    if head > DEPTH_LIMIT * depth:
        notes.append(
            Caution(
                f"The record swings through {head:.3g} m of water in a depth of {depth:g} m, so its highest waves are "
                "near breaking or past it, and far from linear."
            )
        )
    return sea, notes


def _spectrum(wave: Wave, water: Water, measured: Spectrum | None) -> tuple[Spectrum, Notes]:
    """The case's, lowered if it would break."""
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
    of_current = lost_to_current(spectrum.frequency, spectrum.density * np.gradient(spectrum.frequency), water)
    key = f'wave.file = "{wave.file}" has a significant height' if measured else "wave.significant_height"
    height, notes = unbroken(wave, water.depth_under_wave, key, given, _breaking_height(spectrum, water))
    if spectrum.record:
        why = "" if wave.record else ", the highest in the file"
        notes += [
            FilledIn("wave.record", spectrum.record),
            Fact("record", "", spectrum.record),
            Finding(
                f"The sea is the buoy's record of {spectrum.record} UTC{why}: significant height {given:.3f} m, "
                f"peak period {period:.2f} s."
            ),
        ]
    notes += [*of_current, Fact("significant_height", "m", height), Fact("peak_period", "s", period)]
    return replace(spectrum, density=spectrum.density * (height / given) ** 2), notes


def _breaking_height(spectrum: Spectrum, water: Water) -> float:
    """Of a wave of the peak period."""
    depth = water.depth_under_wave
    return float(breaking_height(unblocked_wavenumber(irregular.peak_period(spectrum), water), depth))
