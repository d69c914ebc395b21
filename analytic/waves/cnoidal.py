"""First-order cnoidal waves: η = trough + H cn²(2K(x − ct)/L | m) (Korteweg and de Vries 1895)."""

from dataclasses import dataclass

import numpy as np
import scipy

from mudline.analytic.waves.sea import NEGLIGIBLE
from mudline.model.arrays import Array
from mudline.model.constants import GRAVITY
from mudline.model.errors import ConvergenceError

# The parameter is handled as y = −log(1 − m), since m rounds to 1 for long waves.
_SHAPES = np.geomspace(1e-9, 600, 400)


@dataclass(frozen=True)
class CnoidalWave:
    length: float
    period: float
    elevations: Array  # the cosine series of η, from the first harmonic


def cnoidal_wave(height: float, depth: float, period: float | None = None, length: float | None = None) -> CnoidalWave:
    """Find the wave with L = 4Kd sqrt(md/3H) and c² = gd (1 + H (2 − m − 3E/K) / (md)), which tends to the solitary
    wave's g(d + H).
    """

    def length_and_speed(shape: Array) -> tuple[Array, Array]:
        m, first_kind = -np.expm1(-shape), scipy.special.ellipkm1(np.exp(-shape))
        squared = GRAVITY * (depth + height * (2 - m - 3 * scipy.special.ellipe(m) / first_kind) / m)
        return 4 * first_kind * depth * np.sqrt(m * depth / (3 * height)), np.sqrt(np.maximum(squared, 1e-300))

    def mismatch(shape: Array) -> Array:
        found, speed = length_and_speed(shape)
        return found - length if length else found / speed - np.float64(period)

    # A period has two roots. The long wave is the last; the other has a speed near zero, and no meaning.
    below = np.flatnonzero(mismatch(_SHAPES) < 0)
    if len(below) and below[-1] == len(_SHAPES) - 1:
        raise ConvergenceError(
            'This cnoidal wave is so long that its crests do not feel each other. Use wave.theory = "solitary".'
        )
    shape = _SHAPES[0]
    if len(below):
        shape = scipy.optimize.brentq(mismatch, _SHAPES[below[-1]], _SHAPES[below[-1] + 1], xtol=1e-300)
    found, speed = map(float, length_and_speed(shape))
    if not len(below) or speed**2 < 0.1 * GRAVITY * depth:
        raise ConvergenceError(
            f'Cnoidal theory has no wave this short in {depth:g} m of water. Use wave.theory = "stokes" or "stream".'
        )
    return CnoidalWave(length=found, period=found / speed, elevations=height * _cosine_series(shape))


def _cosine_series(shape: float) -> Array:
    """Return the cosine series of cn², whose terms fall as the powers of the nome exp(−decay)."""
    m, first_kind = -np.expm1(-shape), scipy.special.ellipkm1(np.exp(-shape))
    complementary = scipy.special.ellipk(np.exp(-shape)) if shape > 1 else scipy.special.ellipkm1(m)
    decay = np.pi * complementary / first_kind
    n = np.arange(1, 3 - 1.3 * np.log(NEGLIGIBLE) / decay)  # with room for the factor n
    series: Array = np.pi**2 / (m * first_kind**2) * n / np.sinh(n * decay)
    return series
