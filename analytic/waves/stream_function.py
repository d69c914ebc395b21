"""The equations of a stream-function wave (Rienecker and Fenton 1981, eqs. 8 to 13), solved by Newton's method.

raschii solves them too, and a test holds the two together. It can start neither from a period nor from a wave of
fewer terms, which makes it a hundred times slower in a search for the highest wave.
Lengths are over 1/k0, the linear wave's, and g is 1.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy

from mudline.analytic.waves.linear import pressure_response
from mudline.model.arrays import Array

_HEIGHT_STEPS, _MOST_ITERATIONS = 10, 25
_SOLVED = 1e-9  # of the wave's height


class NoWave(Exception):
    """The theory has no wave of this height and length, or the method did not find it."""


class WaveTarget(NamedTuple):
    height: float
    depth: float
    period: float | None  # None if the length is given, and k is then 1


@dataclass(frozen=True)
class StreamFunction:
    surface: Array  # its elevation at even steps from crest to trough
    terms: Array  # B1 to BN
    speed: float
    flux: float  # the stream function on the surface
    head: float  # Bernoulli's constant
    wavenumber: float

    @property
    def order(self) -> int:
        return len(self.terms)

    def bed_velocities(self, depth: float) -> Array:
        """Return the cosine series of the velocity on the bed, from the first harmonic."""
        jk = self.wavenumber * np.arange(1, self.order + 1)
        return np.asarray(jk * self.terms * pressure_response(jk, depth))

    def at_order(self, order: int) -> "StreamFunction":
        """Return the same wave with more terms, as a first guess."""
        series = scipy.fft.dct(self.surface, type=1) / self.order
        series[[0, -1]] /= 2
        surface = np.cos(np.outer(np.linspace(0, np.pi, order + 1), np.arange(len(series)))) @ series
        return replace(self, surface=surface, terms=np.pad(self.terms, (0, order - self.order)))

    def moved_by(self, step: Array) -> "StreamFunction":
        on_surface, of_terms, (speed, flux, head, wavenumber) = np.split(step, [self.order + 1, -4])
        return StreamFunction(
            surface=self.surface + on_surface,
            terms=self.terms + of_terms,
            speed=self.speed + speed,
            flux=self.flux + flux,
            head=self.head + head,
            wavenumber=self.wavenumber + wavenumber,
        )


def stream_function(sought: WaveTarget, order: int, fewer_terms: StreamFunction | None) -> StreamFunction:
    """Solve the wave from a wave of fewer terms if that leads to one, and otherwise up from a low linear wave."""
    if fewer_terms:
        with suppress(NoWave):
            return _newton(fewer_terms.at_order(order), sought)
    heights = sought.height * np.arange(1, _HEIGHT_STEPS + 1) / _HEIGHT_STEPS
    speed, amplitude = math.sqrt(math.tanh(sought.depth)), heights[0] / 2
    terms = np.pad([amplitude / speed], (0, order - 1))
    wave = StreamFunction(amplitude * np.cos(np.linspace(0, np.pi, order + 1)), terms, speed, 0, 0, wavenumber=1)
    for height in heights:
        wave = _newton(wave, sought._replace(height=height))
    return wave


def _newton(wave: StreamFunction, sought: WaveTarget) -> StreamFunction:
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        for _ in range(_MOST_ITERATIONS):
            flow = _SurfaceFlow(wave, sought)
            residuals = flow.residuals()
            if np.abs(residuals).max() < _SOLVED * sought.height:
                return wave
            wave = wave.moved_by(np.linalg.solve(flow.jacobian(), -residuals))
            if not (wave.wavenumber > 0 and np.abs(wave.surface).max() < 2 * sought.height):
                break
    raise NoWave


@cache
def _cosines_and_sines(order: int) -> tuple[Array, Array]:
    """Tabulate each term's cosine and sine as [point, term]."""
    phase = np.outer(np.linspace(0, np.pi, order + 1), np.arange(1, order + 1))
    return np.cos(phase), np.sin(phase)


class _SurfaceFlow:
    """The flow at the points of the surface, in the frame of the wave. Arrays are [point] or [point, term]."""

    def __init__(self, wave: StreamFunction, sought: WaveTarget) -> None:
        self._wave, self._sought = wave, sought
        jk, elevation = np.arange(1, wave.order + 1) * wave.wavenumber, wave.surface[:, None]
        cos, sin = _cosines_and_sines(wave.order)
        # sinh and cosh of jk(d + η) over cosh jkd, written so that neither overflows.
        rising, falling = np.exp(jk * elevation), np.exp(-jk * (elevation + 2 * sought.depth))
        sinh, cosh = np.array([rising - falling, rising + falling]) / (1 + np.exp(-2 * jk * sought.depth))

        self._to_psi = sinh * cos
        self._to_u, self._to_w = jk * cosh * cos, jk * sinh * sin
        self._u, self._w = self._to_u @ wave.terms - wave.speed, self._to_w @ wave.terms
        self._du_dz = jk**2 * self._to_psi @ wave.terms
        self._dw_dz = jk**2 * cosh * sin @ wave.terms
        self._to_mean = np.concatenate([[0.5], np.ones(wave.order - 1), [0.5]]) / wave.order

    def residuals(self) -> Array:
        """Return the misfits of the surface as a streamline with no pressure, then of its mean level, height and
        period.
        """
        wave, (height, _, period) = self._wave, self._sought
        streamline = self._to_psi @ wave.terms - wave.speed * wave.surface + wave.flux
        pressure = (self._u**2 + self._w**2 - wave.speed**2) / 2 + wave.surface - wave.head
        size = wave.wavenumber * wave.speed - 2 * np.pi / period if period else wave.wavenumber - 1
        of_shape = [self._to_mean @ wave.surface, wave.surface[0] - wave.surface[-1] - height, size]
        return np.concatenate([streamline, pressure, of_shape])

    def jacobian(self) -> Array:
        """Return the residuals' derivatives, with columns in the order of the fields of a `StreamFunction`."""
        wave, u, w = self._wave, self._u, self._w
        points, ones, none = wave.order + 1, np.ones_like(u), np.zeros_like(u)
        streamline = np.column_stack([np.diag(u), self._to_psi, -wave.surface, ones, none])
        with_surface = np.diag(1 + u * self._du_dz + w * self._dw_dz)
        with_terms = u[:, None] * self._to_u + w[:, None] * self._to_w
        pressure = np.column_stack([with_surface, with_terms, -u - wave.speed, none, -ones])

        mean, height, size = of_shape = np.zeros((3, streamline.shape[1]))
        mean[:points] = self._to_mean
        height[[0, points - 1]] = 1, -1
        size[-3] = wave.wavenumber if self._sought.period else 0  # the speed's column

        step = 1e-7  # the wave number is in every term, so its column is found by a difference
        shorter = _SurfaceFlow(replace(wave, wavenumber=wave.wavenumber + step), self._sought)
        with_wavenumber = (shorter.residuals() - self.residuals()) / step
        return np.column_stack([np.vstack([streamline, pressure, of_shape]), with_wavenumber])
