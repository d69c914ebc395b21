"""The load of a steep wave on a solid pier, by Morison's equation from the bed to the moving surface."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import h1vp

from mudline.analytic.waves.cnoidal import cnoidal_wave
from mudline.analytic.waves.steep import SteepWave, stream_wave
from mudline.model.arrays import Array
from mudline.model.constants import GRAVITY
from mudline.model.errors import ConvergenceError

_SHARES_TRIED = (1, 0.98, 0.96, 0.93, 0.9, 0.85, 0.8, 0.7)  # of the height, for a stream function that converges
_CRESTS_APART = 5000  # the Ursell number past which a longer wave has much the same crest
_INSTANTS, _LEVELS = 720, 48
_ROUGH, _CLOSE = 1e-3, 1e-6  # tolerances of the stream function


class WaveLoad(NamedTuple):
    """The largest force, and the largest moment about the bed, with their errors."""

    values: Array
    errors: Array
    solved_height: float | None  # of the stream function. None if there is none, and a cnoidal wave stood in


@dataclass(frozen=True, kw_only=True)
class MorisonPier:
    radius: float
    depth: float
    density: float
    current: float
    drag_coefficient: float
    wavenumber: float  # by linear theory

    @property
    def inertia_coefficient(self) -> float:
        """The coefficient of MacCamy and Fuchs (1954), which is 2 for a slender pile."""
        ka = self.wavenumber * self.radius
        return float(4 / (np.pi * ka**2 * abs(h1vp(1, ka))))

    def load(self, height: float, period: float | None, length: float | None) -> WaveLoad:
        """Where the stream function fails, scale up a lower wave's loads as drag grows, by the height squared."""
        for share in _SHARES_TRIED:
            with suppress(ConvergenceError):
                waves = [stream_wave(share * height, self._reach, period, length, each) for each in (_ROUGH, _CLOSE)]
                rough, close = (self._largest(wave) / share**2 for wave in waves)
                errors = np.abs(close - rough) + (waves[1].doubt + _ROUGH / 10 + 1 - share**2) * close
                return WaveLoad(close, errors, share * height)
        of_long_wave = self._largest(self._cnoidal_wave(height), is_long=True)
        return WaveLoad(of_long_wave, height / self.depth * of_long_wave, None)  # its error is of first order

    @property
    def _reach(self) -> float:
        """The depth that the wave feels. Below two wavelengths there is only the current."""
        return min(self.depth, 4 * np.pi / self.wavenumber)

    def _cnoidal_wave(self, height: float) -> SteepWave:
        length = min(2 * np.pi / self.wavenumber, np.sqrt(_CRESTS_APART * self.depth**3 / height))
        wave = cnoidal_wave(height, self.depth, length=length)
        velocity = wave.elevations * np.sqrt(GRAVITY / self.depth)
        return SteepWave(wave.length, wave.period, velocity, at_still_level=velocity, elevations=wave.elevations)

    def _largest(self, wave: SteepWave, is_long: bool = False) -> Array:
        """Integrate ρ Cm π a² ∂u/∂t + ρ Cd a u|u| (Morison et al. 1950) at each instant, and return the largest."""
        assert wave.at_still_level is not None and wave.elevations is not None
        harmonic, reach = np.arange(1, len(wave.elevations) + 1), self._reach
        phase = np.outer(np.linspace(0, 2 * np.pi, _INSTANTS, endpoint=False), harmonic)  # [instant, harmonic]
        wetted = reach + np.cos(phase) @ wave.elevations
        places, weights = np.polynomial.legendre.leggauss(_LEVELS)
        z, dz = np.outer(wetted, (places + 1) / 2) - reach, np.outer(wetted, weights / 2)  # [instant, level]

        k = 0 * harmonic if is_long else 2 * np.pi / wave.length * harmonic  # a long wave's flow is alike at all depths
        decay = (np.exp(k * z[..., None]) + np.exp(-k * (z[..., None] + 2 * reach))) / (1 + np.exp(-2 * k * reach))
        velocity = self.current + np.einsum("ilh,ih->il", decay, np.cos(phase) * wave.at_still_level)
        rates = -np.sin(phase) * wave.at_still_level * harmonic * 2 * np.pi / wave.period
        acceleration = np.einsum("ilh,ih->il", decay, rates)

        drag = self.density * self.drag_coefficient * self.radius
        inertia = self.density * self.inertia_coefficient * np.pi * self.radius**2
        on_slices = (inertia * acceleration + drag * velocity * np.abs(velocity)) * dz
        below = self.depth - reach
        by_current = drag * self.current * abs(self.current) * below
        force = on_slices.sum(axis=1) + by_current
        moment = (on_slices * (z + self.depth)).sum(axis=1) + by_current * below / 2
        return np.array([np.abs(force).max(), np.abs(moment).max()])
