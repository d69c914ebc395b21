"""Stokes waves of fifth order (Fenton 1985), through raschii, and stream-function waves.

Both have no mean current at a fixed point.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from mudline.analytic.waves.linear import pressure_response, wavenumber
from mudline.analytic.waves.stream_function import NoWave, StreamFunction, WaveTarget, stream_function
from mudline.model.arrays import Array
from mudline.model.constants import GRAVITY
from mudline.model.errors import ConvergenceError

_ORDERS = (8, 12, 16, 22, 30, 40, 56)
_ROUGHEST = 2e-3  # the change between orders beyond which a stream function has not converged
_SAMPLES = 256


@dataclass(frozen=True)
class SteepWave:
    length: float
    period: float
    velocities: Array  # the cosine series of the velocity on the bed, from the first harmonic
    doubt: float = 0.0
    at_still_level: Array | None = None  # of a stream function: the same series of the velocity there
    elevations: Array | None = None  # and that of the surface

    def bed_pressures(self, density: float) -> Array:
        """Return the cosine series of −ρ(u − c)²/2, by Bernoulli's equation in the wave's frame."""
        u = np.fft.irfft(np.concatenate([[0], self.velocities]), _SAMPLES) * _SAMPLES / 2
        return _cosine_series(density * u * (self.length / self.period - u / 2))


def stokes_wave(height: float, depth: float, period: float | None = None, length: float | None = None) -> SteepWave:
    with suppress(NoWave):
        wave = _stokes(height, depth, period, length)
        if np.abs(wave.velocities[1:]).max() < wave.velocities[0]:
            return wave
    raise ConvergenceError(
        f"Stokes's series does not converge for a wave {height:g} m high and this long in {depth:g} m of water. "
        'Use wave.theory = "stream" or "cnoidal".'
    )


def stream_wave(
    height: float, depth: float, period: float | None = None, length: float | None = None, tolerance: float = 1e-5
) -> SteepWave:
    """Raise the order until the bed pressure and the speed change by less than the tolerance, or stop improving."""
    k = 2 * np.pi / length if length else float(wavenumber(period or 0, depth))
    sought = WaveTarget(k * height, k * depth, None if length else (period or 0) * math.sqrt(GRAVITY * k))
    solved: StreamFunction | None = None
    last: SteepWave | None = None
    best: SteepWave | None = None
    failures = 0
    for order in _ORDERS:
        try:
            solved = stream_function(sought, order, solved)
        except NoWave:
            failures += 1
            if best or failures == 3:
                break
            continue
        wave, surface = _in_si(solved, k, depth), solved.surface / k
        # Ripples in the trough mean too few terms, or a false solution with a second crest.
        if last and np.sum(np.maximum(np.diff(surface), 0)) < 0.01 * height:
            now, before = wave.bed_pressures(1), last.bed_pressures(1)
            speeds = wave.length / wave.period * last.period / last.length
            change = float(np.abs(now - before).sum() / np.abs(now).sum() + abs(speeds - 1))
            if best and change > best.doubt:
                break
            best = replace(wave, doubt=change)
            if change < tolerance:
                break
        last = wave
    if best is None or best.doubt > _ROUGHEST:
        raise ConvergenceError(
            f"The stream function does not converge for a wave {height:g} m high in {depth:g} m of water: it is too "
            'near breaking, or too long. Set wave.breaking = "limit" for the highest that converges, or use '
            'wave.theory = "cnoidal" or "solitary" in shallow water and "stokes" in deep.'
        )
    return best


def _in_si(solved: StreamFunction, k: float, depth: float) -> SteepWave:
    """Convert a solution to SI units, given the wave number `k` by which it was scaled."""
    length, unit_speed = 2 * np.pi / (k * solved.wavenumber), math.sqrt(GRAVITY / k)
    whole_surface = np.concatenate([solved.surface, solved.surface[-2:0:-1]]) / k
    elevations = np.fft.rfft(whole_surface).real[1:] / solved.order
    elevations[-1] /= 2
    return SteepWave(
        length=length,
        period=length / (unit_speed * solved.speed),
        velocities=unit_speed * solved.bed_velocities(k * depth),
        at_still_level=unit_speed * solved.wavenumber * np.arange(1, solved.order + 1) * solved.terms,
        elevations=elevations,
    )


def _stokes(height: float, depth: float, period: float | None, length: float | None) -> SteepWave:
    import raschii

    @cache
    def solved(span: float) -> Any:
        # Below one wavelength the surface no longer feels the bed, and the series would only overflow.
        return raschii.StokesWave(height, min(depth, span), span, N=5, g=GRAVITY)

    try:
        with np.errstate(all="ignore"):
            if length is None:
                assert period is not None
                start = 1.05 * 2 * np.pi / float(wavenumber(period, depth))
                length = _length_of_period(lambda span: solved(span).period / period, start)
            wave, x = solved(length), np.arange(_SAMPLES) * length / _SAMPLES
            velocities = _cosine_series(wave.velocity(x, np.zeros_like(x), all_points_wet=True)[:, 0])
    except (raschii.RaschiiError, np.linalg.LinAlgError, ArithmeticError):
        raise NoWave from None
    if not (np.isfinite(velocities).all() and wave.period > 0):
        raise NoWave
    if depth > length:
        velocities[1:] = 0
        velocities[0] *= pressure_response(2 * np.pi / length, depth) / pressure_response(2 * np.pi, 1)
    return SteepWave(length, wave.period, velocities)


def _length_of_period(ratio: Callable[[float], float], length: float) -> float:
    """Find a length by the secant method, in logarithms, on the ratio of its period to the wanted one."""
    slope, miss = 0.8, np.log(ratio(length))
    for _ in range(20):
        if not np.isfinite(miss):
            break
        if abs(miss) < 1e-8:
            return length
        step = float(np.clip(-miss / slope, -0.2, 0.2))
        length, before = length * float(np.exp(step)), miss
        miss = np.log(ratio(length))
        slope = (miss - before) / step
    raise NoWave


def _cosine_series(samples: Array) -> Array:
    series: Array = 2 * np.fft.rfft(samples).real[1:-1] / len(samples)
    return series
