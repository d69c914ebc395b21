"""A storm: a run of JONSWAP seas, as one set of harmonics or by its worst row."""

from dataclasses import replace

import numpy as np

from mudline.analytic.waves.linear import breaking_height, pressure_response, wavenumber, wavenumber_on_current
from mudline.model.arrays import Array
from mudline.model.keys.table import required
from mudline.model.measurements import Measurements, Storm
from mudline.model.outcome.outcome import Caution, Fact, Finding, Notes
from mudline.model.waves.water import Water
from mudline.model.waves.wave import Wave
from mudline.studies.sea.breaking import unbroken

_ALIKE_PERIODS = 0.05
_RIVALS = 0.6  # of the greatest bed pressure; no change of period makes up for a smaller one


def storm_of(wave: Wave, water: Water, measurements: Measurements) -> tuple[Storm, Notes]:
    """The case's, with any sea that would break lowered."""
    storm, depth = required(measurements.storm, "wave.file", "a storm needs it"), water.depth_under_wave
    limits = breaking_height(_peak_wavenumbers(water, storm), depth)
    steepest = int(np.argmax(storm.significant_height / limits))
    key = f'wave.file = "{wave.file}" has at {storm.labels[steepest]} a significant height'
    _, lowered = unbroken(wave, depth, key, storm.significant_height[steepest], limits[steepest])
    notes: Notes = [Fact("sea_states", "", len(storm.start)), Fact("storm_duration", "s", storm.duration.sum())]
    if lowered:
        broken = np.sum(storm.significant_height > limits)
        notes.append(
            Caution(f"{broken} of the storm's seas would break, so each is lowered to the highest unbroken one.")
        )
    return replace(storm, significant_height=np.minimum(storm.significant_height, limits)), notes


def row_as_spectrum(wave: Wave, storm: Storm, row: int) -> Wave:
    """It is taken to last for `wave.duration` at least, since the rows round a storm's peak are nearly as high."""
    return Wave(
        theory="spectrum",
        significant_height=float(storm.significant_height[row]),
        peak_period=float(storm.peak_period[row]),
        peak_enhancement=wave.peak_enhancement,
        duration=max(wave.duration, float(storm.duration[row])),
    )


def row_finding(storm: Storm, row: int) -> Finding:
    return Finding(
        f"The storm's worst row is that of {storm.labels[row]}: significant height "
        f"{storm.significant_height[row]:.3g} m, peak period {storm.peak_period[row]:.3g} s."
    )


def heaviest_rows(water: Water, storm: Storm) -> list[int]:
    """Those that may be the worst: the heaviest on the bed at each period, and the heaviest of all first."""
    depth = water.depth_under_wave
    heads = storm.significant_height * pressure_response(_peak_wavenumbers(water, storm), depth)
    by_period: dict[int, int] = {}
    for row in np.argsort(-heads, kind="stable").tolist():
        if heads[row] >= _RIVALS * heads.max():
            by_period.setdefault(round(np.log(storm.peak_period[row]) / _ALIKE_PERIODS), row)
    return list(by_period.values())


def _peak_wavenumbers(water: Water, storm: Storm) -> Array:
    """A sea whose peak the current blocks counts as in still water: its longer waves get through."""
    on_current = wavenumber_on_current(storm.peak_period, water.depth_under_wave, water.current)
    return np.where(np.isnan(on_current), wavenumber(storm.peak_period, water.depth_under_wave), on_current)
