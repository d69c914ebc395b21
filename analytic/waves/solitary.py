"""The first-order solitary wave, as an integral over harmonics.

It is followed for a million passages after its crest, since in tight soil the pressure arrives long after the wave.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
import scipy

from mudline.analytic.waves.sea import TimedSea
from mudline.model.arrays import Array
from mudline.model.constants import GRAVITY

# The trapezoid rule in log k, from 1e-9 to 16 times β. Its error is set by the part left out at k = 0.
_STEP = 0.03
_SCALED_WAVENUMBERS = 16 * np.exp(_STEP * np.arange(-783, 1))
_QUADRATURE_ERROR = 1e-7
_NEAR = 12.0  # β(x − ct) within which the crest is close
_TYPICAL = 0.75  # k/β that about halves the wave's energy
_FADE_MIDDLE, _FADE_WIDTH = 36, 8  # radians of phase, well short of the 2π / _STEP at which the rule aliases


def solitary_shape(height: float, depth: float) -> tuple[float, float]:
    """Return β and c of η = H sech²(β(x − ct)), with β² = 3H/(4d³) and c² = g(d + H) (Fu et al. 2015, eq. 6)."""
    return float(np.sqrt(3 * height / (4 * depth**3))), float(np.sqrt(GRAVITY * (depth + height)))


@dataclass(frozen=True, eq=False)
class SolitarySea(TimedSea):
    """The crest passes x = 0 at t = 0. `passage` is 1/(βc)."""

    passage: float
    has_longest_wave: ClassVar[bool] = False

    @classmethod
    def of(cls, height: float, depth: float, unit_weight: float, current: float = 0.0) -> Self:
        """Build the wave from its bed pressure's Fourier transform, γw H πk / (β² sinh(πk/2β)) with ω = ck."""
        beta, speed = solitary_shape(height, depth)
        speed, scaled = speed + current, _SCALED_WAVENUMBERS
        pressure = unit_weight * height * scaled**2 / np.sinh(np.pi * scaled / 2) * _STEP
        return cls(
            beta * scaled, speed * beta * scaled, pressure.astype(complex), 1 / (beta * speed), doubt=_QUADRATURE_ERROR
        )

    @property
    def typical(self) -> int:
        return int(np.searchsorted(_SCALED_WAVENUMBERS, _TYPICAL))

    @cached_property
    def times(self) -> Array:
        """The instants: close under the crest, then a long tail, since in tight soil the pressure arrives late."""
        under_crest = np.linspace(-8, 8, 321)
        after = under_crest[-1] * 1.04 ** np.arange(1, 300)  # to a million passages
        before = -after[120::-1]  # from a thousand
        times: Array = self.passage * np.concatenate([before, under_crest, after])
        return times

    def frame_times(self, centre: float) -> Array:
        return np.linspace(-6 * self.passage, max(8 * self.passage, 1.5 * centre), 48)

    def phases(self, times: Array) -> Array:
        """Return the time factors. Long after the crest short harmonics cancel, so they fade out before they alias."""
        turns = self.frequency * np.maximum(np.abs(times[..., None]) - _NEAR * self.passage, 0)
        phases: Array = super().phases(times) * scipy.special.erfc((turns - _FADE_MIDDLE) / _FADE_WIDTH) / 2
        return phases

    def history(self, transfer: Array) -> Array:
        values: Array = ((transfer * self.pressure) @ self._sampled_phases.T).real
        return values

    @cached_property
    def _sampled_phases(self) -> Array:
        return self.phases(self.times)
