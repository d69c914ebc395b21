"""Regular and solitary waves from a case: the height that does not break, the theory, and the harmonics."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mudline.analytic.waves.cnoidal import cnoidal_wave
from mudline.analytic.waves.linear import (
    DEPTH_LIMIT,
    angular_frequency,
    breaking_height,
    pressure_response,
    wavenumber_on_current,
)
from mudline.analytic.waves.sea import PeriodicSea
from mudline.analytic.waves.solitary import SolitarySea, solitary_shape
from mudline.analytic.waves.steep import SteepWave, stokes_wave, stream_wave
from mudline.model.errors import ConvergenceError, InputError
from mudline.model.keys.table import required
from mudline.model.waves.tables import Water, Wave

# Ursell numbers H L² / d³. Fifth-order Stokes waves stay sound somewhat into the range of long waves.
LONG_WAVES, STOKES_FAILS = 26, 40
_WAVE_SHARE = 1 / 20  # of the tolerance, for the stream function
_LOWEST_TRIED, _BISECTIONS = 0.68, 4  # of the breaking height, in looking for a stream function that converges

_MOST_STEPS, _SETTLED = 8, 1e-6  # of the secant method, for a steep wave's own period


@dataclass(frozen=True, kw_only=True)
class WaveHeight:
    """The height of a regular or solitary wave, as the case gives it and as it is solved."""

    theory: str
    given: float
    used: float
    ursell_number: float | None = None  # a solitary wave has none
    solitary_speed: float | None = None
    lowered_to_converge: bool = False  # no higher stream function converges
    stream_error: float = 0.0  # relative


class RegularSea(NamedTuple):
    sea: PeriodicSea
    height: WaveHeight | None  # a wave that is given by its pressure on the bed has none


def regular_sea(wave: Wave, water: Water, tolerance: float) -> RegularSea:
    k, frequency = linear_harmonic(wave, water)
    if wave.theory == "linear":
        pressure, height = linear_bed_pressure(wave, water)
        sea = PeriodicSea(np.array([k]), np.array([frequency]), np.array([pressure], complex), wave.standing)
        return RegularSea(sea, height)
    if not water.current:
        return _steep_sea(wave, water, tolerance)
    on_current = regular_height(wave, water)
    unbroken_wave = wave.model_copy(update={"height": on_current.used, "breaking": "limit"})
    sea, height = _carried_by_current(lambda each: _steep_sea(each, water.still, tolerance), unbroken_wave, water)
    assert height
    return RegularSea(sea, replace(height, given=on_current.given, ursell_number=on_current.ursell_number))


def solitary_sea(wave: Wave, water: Water) -> tuple[SolitarySea, WaveHeight]:
    height = solitary_height(wave, water)
    if (height.solitary_speed or 0) + water.current <= 0:
        raise blocked(water, "this solitary wave")
    return SolitarySea.of(height.used, water.depth_under_wave, water.unit_weight, water.current), height


def solitary_height(wave: Wave, water: Water) -> WaveHeight:
    given, depth = required(wave.height, "wave.height", "a solitary wave needs it"), water.depth_under_wave
    used = unbroken(wave, depth, "wave.height", given, DEPTH_LIMIT * depth)
    _, speed = solitary_shape(used, depth)
    return WaveHeight(theory=wave.theory, given=given, used=used, solitary_speed=speed)


def linear_harmonic(wave: Wave, water: Water) -> tuple[float, float]:
    """Return the wave number and angular frequency by linear theory, unless the case gives both."""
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


def linear_bed_pressure(wave: Wave, water: Water) -> tuple[float, WaveHeight | None]:
    if wave.bed_pressure:
        return wave.bed_pressure, None
    k, _ = linear_harmonic(wave, water)
    height = regular_height(wave, water)
    return float(water.unit_weight * height.used / 2 * pressure_response(k, water.depth_under_wave)), height


def regular_height(wave: Wave, water: Water) -> WaveHeight:
    """Find the height to use. Breaking and the Ursell number are judged on the linear wavelength."""
    (k, _), depth = linear_harmonic(wave, water), water.depth_under_wave
    key = "wave.height (or bed_pressure)" if wave.theory == "linear" else "wave.height"
    given = required(wave.height, key, f"a {wave.theory} wave needs it")
    used = unbroken(wave, depth, "wave.height", given, float(breaking_height(k, depth)))
    ursell_number = used * (2 * np.pi / k) ** 2 / depth**3
    return WaveHeight(theory=wave.theory, given=given, used=used, ursell_number=ursell_number)


def steep_wave(wave: Wave, water: Water, tolerance: float) -> tuple[SteepWave, WaveHeight]:
    """Solve the case's Stokes or stream-function wave."""
    depth, height = water.depth_under_wave, regular_height(wave, water)
    if wave.theory == "stokes":
        return stokes_wave(height.used, depth, wave.period, wave.length), height
    try:
        steep = stream_wave(height.used, depth, wave.period, wave.length, _WAVE_SHARE * tolerance)
    except ConvergenceError:
        if wave.breaking == "refuse":
            raise
        lowered, steep = _highest_stream_wave(wave, height.used, depth, _WAVE_SHARE * tolerance)
        height = replace(height, used=lowered, lowered_to_converge=True)
    return steep, replace(height, stream_error=steep.doubt)


def unbroken(wave: Wave, depth: float, key: str, height: float, limit: float) -> float:
    """Return a height that does not pass the breaking `limit`, or refuse the one that the case gives under `key`."""
    if height <= limit * (1 + 1e-12):
        return height
    if wave.breaking == "refuse":
        raise InputError(
            f"{key} = {height:g} m: this wave would break, since the highest in {depth:g} m "
            f'of water is {limit:.4g} m. Lower it, or set wave.breaking = "limit" to use that highest wave.'
        )
    return limit


def unblocked_wavenumber(period: float, water: Water) -> float:
    k = float(wavenumber_on_current(period, water.depth_under_wave, water.current))
    if np.isnan(k):
        raise blocked(water, f"a wave of {period:.4g} s")
    return k


def blocked(water: Water, what: str) -> InputError:
    return InputError(
        f"water.current = {water.current:g} m/s blocks {what}: it cannot travel against so strong a current. Check its "
        "sign, which is positive with the waves, or give a longer wave."
    )


def _steep_sea(wave: Wave, water: Water, tolerance: float) -> RegularSea:
    if wave.theory == "cnoidal":
        height = regular_height(wave, water)
        cnoidal = cnoidal_wave(height.used, water.depth_under_wave, wave.period, wave.length)
        pressures = water.unit_weight * cnoidal.elevations
        return RegularSea(PeriodicSea.from_series(cnoidal.length, cnoidal.period, pressures), height)
    steep, height = steep_wave(wave, water, tolerance)
    pressures = steep.bed_pressures(water.density)
    return RegularSea(PeriodicSea.from_series(steep.length, steep.period, pressures, steep.doubt), height)


def _carried_by_current(in_still_water: Callable[[Wave], RegularSea], wave: Wave, water: Water) -> RegularSea:
    """Return a steep wave of still water as the bed sees it. Its own period is found by the secant method."""
    if wave.period is None:
        sea, height = in_still_water(wave)
        return RegularSea(replace(sea, frequency=sea.frequency + sea.wavenumber * water.current), height)
    seen = 2 * np.pi / wave.period
    own = float(angular_frequency(unblocked_wavenumber(wave.period, water), water.depth_under_wave))
    slope, before = 1.0, None
    for _ in range(_MOST_STEPS):
        sea, height = in_still_water(wave.model_copy(update={"period": 2 * np.pi / own}))
        misfit = own + sea.wavenumber[0] * water.current - seen
        if abs(misfit) < _SETTLED * seen:
            break
        slope = (misfit - before[1]) / (own - before[0]) if before else slope
        own, before = float(np.clip(own - misfit / slope, own / 1.5, 1.5 * own)), (own, misfit)
    doubt = sea.doubt + abs(misfit) / seen
    return RegularSea(replace(sea, frequency=seen * np.arange(1, len(sea.frequency) + 1), doubt=doubt), height)


def _highest_stream_wave(wave: Wave, too_high: float, depth: float, tolerance: float) -> tuple[float, SteepWave]:
    low, high, found = _LOWEST_TRIED * too_high, too_high, None
    for _ in range(_BISECTIONS):
        height = (low + high) / 2
        try:
            found = (height, stream_wave(height, depth, wave.period, wave.length, tolerance))
            low = height
        except ConvergenceError:
            high = height
    if found is None:
        raise ConvergenceError(
            f"No stream-function wave of this length from {high:.3g} to {too_high:.3g} m high converges in {depth:g} m "
            'of water. Use wave.theory = "cnoidal" or "solitary".'
        )
    return found
