"""Regular and solitary waves from a case: breaking, the choice of theory, and the harmonics."""

from contextlib import suppress

import numpy as np

from mudline.analytic.cnoidal_wave import cnoidal_wave
from mudline.analytic.linear_wave import DEPTH_LIMIT, angular_frequency, breaking_height, pressure_response, wavenumber
from mudline.analytic.sea import PeriodicSea
from mudline.analytic.solitary_wave import SolitarySea, solitary_shape
from mudline.analytic.steep_waves import SteepWave, stokes_wave, stream_wave
from mudline.model.errors import ConvergenceError, InputError
from mudline.model.outcome import Outcome
from mudline.model.table import required
from mudline.model.wave import Wave

# Ursell numbers H L² / d³. Fifth-order Stokes waves stay sound somewhat into the range of long waves.
LONG_WAVES, STOKES_FAILS = 26, 40
_THEORIES = {
    "linear": "The wave is linear.",
    "stokes": "The wave is Stokes's of fifth order, with no mean current.",
    "stream": "The wave is a stream-function wave, with no mean current.",
    "cnoidal": "The wave is cnoidal, of first order. Its pressure is hydrostatic, so short waves overload the bed.",
}


def regular_sea(outcome: Outcome, wave: Wave, depth: float) -> PeriodicSea:
    water, (k, frequency) = outcome.case.water, linear_harmonic(wave, depth)
    if wave.theory == "linear":
        pressure = linear_bed_pressure(outcome, wave, depth)
        sea = PeriodicSea(np.array([k]), np.array([frequency]), np.array([pressure], complex), wave.standing)
    elif wave.theory == "cnoidal":
        cnoidal = cnoidal_wave(regular_height(outcome, wave, depth), depth, wave.period, wave.length)
        sea = PeriodicSea.from_series(cnoidal.length, cnoidal.period, water.unit_weight * cnoidal.elevations)
    else:
        steep = steep_wave(outcome, wave, depth)
        sea = PeriodicSea.from_series(steep.length, steep.period, steep.bed_pressures(water.density), steep.doubt)
    outcome.add_fact("wave_length", "m", sea.typical_length)
    outcome.add_fact("wave_period", "s", sea.period)
    outcome.assumptions.append(_THEORIES[wave.theory])
    return sea


def solitary_sea(outcome: Outcome, wave: Wave, depth: float) -> SolitarySea:
    height = solitary_height(outcome, wave, depth)
    outcome.assumptions.append("The solitary wave is of first order, and the pressure under it is hydrostatic.")
    return SolitarySea.of(height, depth, outcome.case.water.unit_weight)


def solitary_height(outcome: Outcome, wave: Wave, depth: float) -> float:
    given = required(wave.height, "wave.height", "a solitary wave needs it")
    height = unbroken(outcome, wave, "wave.height", given, DEPTH_LIMIT * depth)
    outcome.add_fact("wave_height", "m", height)
    outcome.add_fact("wave_speed", "m/s", solitary_shape(height, depth)[1])
    return height


def linear_harmonic(wave: Wave, depth: float) -> tuple[float, float]:
    """Wave number and angular frequency by linear theory, unless the case gives both."""
    if wave.length is None:
        period = required(wave.period, "wave.period (or length)", "a regular wave needs it")
        return float(wavenumber(period, depth)), 2 * np.pi / period
    k = 2 * np.pi / wave.length
    return k, 2 * np.pi / wave.period if wave.period else float(angular_frequency(k, depth))


def linear_bed_pressure(outcome: Outcome, wave: Wave, depth: float) -> float:
    if wave.bed_pressure:
        return wave.bed_pressure
    response = pressure_response(linear_harmonic(wave, depth)[0], depth)
    return float(outcome.case.water.unit_weight * regular_height(outcome, wave, depth) / 2 * response)


def regular_height(outcome: Outcome, wave: Wave, depth: float) -> float:
    """The height to use. Breaking and the Ursell number are judged on the linear wavelength."""
    k = linear_harmonic(wave, depth)[0]
    key = "wave.height (or bed_pressure)" if wave.theory == "linear" else "wave.height"
    given = required(wave.height, key, f"a {wave.theory} wave needs it")
    height = unbroken(outcome, wave, "wave.height", given, float(breaking_height(k, depth)))
    ursell = height * (2 * np.pi / k) ** 2 / depth**3
    outcome.add_fact("wave_height", "m", height)
    outcome.add_fact("ursell_number", "", ursell)
    if ursell > {"linear": LONG_WAVES, "stokes": STOKES_FAILS}.get(wave.theory, np.inf):
        better = 'is long and steep for its depth: "stream" or "cnoidal"'
    elif wave.theory == "cnoidal" and ursell < LONG_WAVES:
        better = 'is short or low for its depth: "stokes" or "stream"'
    else:
        return height
    outcome.warnings.append(
        f'The Ursell number is {ursell:.3g}, so this wave {better} fits it better than "{wave.theory}".'
    )
    return height


def steep_wave(outcome: Outcome, wave: Wave, depth: float) -> SteepWave:
    """The case's Stokes or stream-function wave."""
    said = len(outcome.warnings)
    height = regular_height(outcome, wave, depth)
    if wave.theory == "stokes":
        return stokes_wave(height, depth, wave.period, wave.length)
    tolerance = outcome.case.solver.tolerance / 20
    try:
        steep = stream_wave(height, depth, wave.period, wave.length, tolerance)
    except ConvergenceError:
        if wave.breaking == "refuse":
            raise
        height, steep = _highest_stream_wave(wave, height, depth, tolerance)
        outcome.add_fact("wave_height", "m", height)
        outcome.warnings[said:] = [
            f"A wave {wave.height:g} m high is at or past breaking, so the highest stream-function wave that converges "
            f"is used: {height:.3g} m."
        ]
    if steep.doubt > outcome.case.solver.tolerance:
        outcome.warnings.append(
            f"The stream function settles only to {steep.doubt:.1g}, which is coarser than solver.tolerance. "
            "The error estimates include this."
        )
    return steep


def unbroken(outcome: Outcome, wave: Wave, key: str, height: float, limit: float) -> float:
    """The height to use, given the highest that does not break."""
    if height <= limit * (1 + 1e-12):
        return height
    if wave.breaking == "refuse":
        raise InputError(
            f"{key} = {height:g} m: this wave would break, since the highest in {outcome.case.water.depth:g} m "
            f'of water is {limit:.4g} m. Lower it, or set wave.breaking = "limit" to use that highest wave.'
        )
    outcome.warnings.append(
        f"A wave {height:g} m high would break, so the highest unbroken one is used: {limit:.4g} m."
    )
    return limit


def _highest_stream_wave(wave: Wave, too_high: float, depth: float, tolerance: float) -> tuple[float, SteepWave]:
    low, high, found = 0.68 * too_high, too_high, None
    for _ in range(4):
        height, steep = (low + high) / 2, None
        with suppress(ConvergenceError):
            steep = stream_wave(height, depth, wave.period, wave.length, tolerance)
        low, high, found = (height, high, (height, steep)) if steep else (low, height, found)
    if found is None:
        raise ConvergenceError(
            f"No stream-function wave of this length from {high:.3g} to {too_high:.3g} m high converges in {depth:g} m "
            'of water. Use wave.theory = "cnoidal" or "solitary".'
        )
    return found
