"""Regular and solitary waves from a case: the height, the choice of theory, and the harmonics."""

from functools import partial
from typing import NamedTuple

import numpy as np

from mudline.analytic.waves.cnoidal import cnoidal_wave
from mudline.analytic.waves.linear import DEPTH_LIMIT, angular_frequency, breaking_height, pressure_response
from mudline.analytic.waves.sea import PeriodicSea
from mudline.analytic.waves.solitary import SolitarySea, solitary_shape
from mudline.analytic.waves.steep import SteepWave, stokes_wave, stream_wave
from mudline.model.case import Case
from mudline.model.errors import ConvergenceError
from mudline.model.keys.table import required
from mudline.model.outcome.outcome import Assumption, Caution, Fact, Notes, Remark
from mudline.model.waves.water import Water
from mudline.model.waves.wave import Wave
from mudline.studies.sea.breaking import unbroken
from mudline.studies.sea.current import blocked, carried, unblocked_wavenumber

# Ursell numbers H L² / d³. Fifth-order Stokes waves stay sound somewhat into the range of long waves.
LONG_WAVES, STOKES_FAILS = 26, 40
_THEORIES = {
    "linear": "The wave is linear.",
    "stokes": "The wave is Stokes's of fifth order, with no mean current of its own.",
    "stream": "The wave is a stream-function wave, with no mean current of its own.",
    "cnoidal": "The wave is cnoidal, of first order. Its pressure is hydrostatic, so short waves overload the bed.",
}
_WAVE_SHARE = 1 / 20  # of the tolerance, for the stream function
_LOWEST_TRIED, _BISECTIONS = 0.68, 4  # of the breaking height, in looking for a stream function that converges


class _Fitted(NamedTuple):
    height: float
    wave: SteepWave


def regular_sea(case: Case, wave: Wave) -> tuple[PeriodicSea, Notes]:
    water = case.water
    k, frequency = linear_harmonic(wave, water)
    if wave.theory == "linear":
        pressure, notes = linear_bed_pressure(wave, water)
        sea = PeriodicSea(np.array([k]), np.array([frequency]), np.array([pressure], complex), wave.standing)
    elif water.current:
        height, of_height = regular_height(wave, water)
        in_still_water = partial(_steep_sea, case.model_copy(update={"water": water.still}))
        sea, notes = carried(in_still_water, wave.model_copy(update={"height": height, "breaking": "limit"}), water)
        notes = [*of_height, *(note for note in notes if isinstance(note, Fact) and note.key == "wave_height")]
    else:
        sea, notes = _steep_sea(case, wave)
    facts = [Fact("wave_length", "m", sea.typical_length), Fact("wave_period", "s", sea.period)]
    return sea, [*notes, *facts, Assumption(_THEORIES[wave.theory])]


def _steep_sea(case: Case, wave: Wave) -> tuple[PeriodicSea, Notes]:
    water = case.water
    if wave.theory == "cnoidal":
        height, notes = regular_height(wave, water)
        cnoidal = cnoidal_wave(height, water.depth_under_wave, wave.period, wave.length)
        return PeriodicSea.from_series(cnoidal.length, cnoidal.period, water.unit_weight * cnoidal.elevations), notes
    steep, notes = steep_wave(case, wave)
    return PeriodicSea.from_series(steep.length, steep.period, steep.bed_pressures(water.density), steep.doubt), notes


def solitary_sea(wave: Wave, water: Water) -> tuple[SolitarySea, Notes]:
    height, notes = solitary_height(wave, water)
    hydrostatic = Assumption("The solitary wave is of first order, and the pressure under it is hydrostatic.")
    if solitary_shape(height, water.depth_under_wave)[1] + water.current <= 0:
        raise blocked(water, "this solitary wave")
    return SolitarySea.of(height, water.depth_under_wave, water.unit_weight, water.current), [*notes, hydrostatic]


def solitary_height(wave: Wave, water: Water) -> tuple[float, Notes]:
    given, depth = required(wave.height, "wave.height", "a solitary wave needs it"), water.depth_under_wave
    height, notes = unbroken(wave, depth, "wave.height", given, DEPTH_LIMIT * depth)
    _, speed = solitary_shape(height, depth)
    return height, [*notes, Fact("wave_height", "m", height), Fact("wave_speed", "m/s", speed)]


def linear_harmonic(wave: Wave, water: Water) -> tuple[float, float]:
    """Wave number and angular frequency by linear theory, unless the case gives both."""
    depth = water.depth_under_wave
    if wave.length is None:
        period = required(wave.period, "wave.period (or length)", "a regular wave needs it")
        return unblocked_wavenumber(period, water), 2 * np.pi / period
    k = 2 * np.pi / wave.length
    frequency = 2 * np.pi / wave.period if wave.period else float(angular_frequency(k, depth)) + k * water.current
    group_speed = float(angular_frequency(1.0001 * k, depth) - angular_frequency(k, depth)) / (0.0001 * k)
    if group_speed + water.current <= 0:
        raise blocked(water, f"a wave {wave.length:g} m long")
    return k, frequency


def linear_bed_pressure(wave: Wave, water: Water) -> tuple[float, Notes]:
    if wave.bed_pressure:
        return wave.bed_pressure, []
    k, _ = linear_harmonic(wave, water)
    height, notes = regular_height(wave, water)
    return float(water.unit_weight * height / 2 * pressure_response(k, water.depth_under_wave)), notes


def regular_height(wave: Wave, water: Water) -> tuple[float, Notes]:
    """The height to use. Breaking and the Ursell number are judged on the linear wavelength."""
    (k, _), depth = linear_harmonic(wave, water), water.depth_under_wave
    key = "wave.height (or bed_pressure)" if wave.theory == "linear" else "wave.height"
    given = required(wave.height, key, f"a {wave.theory} wave needs it")
    height, notes = unbroken(wave, depth, "wave.height", given, float(breaking_height(k, depth)))
    ursell = height * (2 * np.pi / k) ** 2 / depth**3
    facts = [Fact("wave_height", "m", height), Fact("ursell_number", "", ursell)]
    return height, [*notes, *facts, *_better_theory(wave.theory, ursell)]


def steep_wave(case: Case, wave: Wave) -> tuple[SteepWave, Notes]:
    """The case's Stokes or stream-function wave."""
    depth, tolerance = case.water.depth_under_wave, case.solver.tolerance
    height, notes = regular_height(wave, case.water)
    if wave.theory == "stokes":
        return stokes_wave(height, depth, wave.period, wave.length), notes
    try:
        steep = stream_wave(height, depth, wave.period, wave.length, _WAVE_SHARE * tolerance)
    except ConvergenceError:
        if wave.breaking == "refuse":
            raise
        height, steep = _highest_stream_wave(wave, height, depth, _WAVE_SHARE * tolerance)
        lowered = Caution(
            f"A wave {wave.height:g} m high is at or past breaking, so the highest stream-function wave that converges "
            f"is used: {height:.3g} m."
        )
        notes = [*(note for note in notes if isinstance(note, Fact)), Fact("wave_height", "m", height), lowered]
    if steep.doubt > tolerance:
        notes.append(
            Remark(
                f"The stream function settles only to {steep.doubt:.1g}, which is coarser than solver.tolerance. "
                "The error estimates include this."
            )
        )
    return steep, notes


def _better_theory(theory: str, ursell: float) -> Notes:
    if ursell > {"linear": LONG_WAVES, "stokes": STOKES_FAILS}.get(theory, np.inf):
        better = 'is long and steep for its depth: "stream" or "cnoidal"'
    elif theory == "cnoidal" and ursell < LONG_WAVES:
        better = 'is short or low for its depth: "stokes" or "stream"'
    else:
        return []
    return [Remark(f'The Ursell number is {ursell:.3g}, so this wave {better} fits it better than "{theory}".')]


def _highest_stream_wave(wave: Wave, too_high: float, depth: float, tolerance: float) -> _Fitted:
    low, high, found = _LOWEST_TRIED * too_high, too_high, None
    for _ in range(_BISECTIONS):
        height = (low + high) / 2
        try:
            found = _Fitted(height, stream_wave(height, depth, wave.period, wave.length, tolerance))
            low = height
        except ConvergenceError:
            high = height
    if found is None:
        raise ConvergenceError(
            f"No stream-function wave of this length from {high:.3g} to {too_high:.3g} m high converges in {depth:g} m "
            'of water. Use wave.theory = "cnoidal" or "solitary".'
        )
    return found
