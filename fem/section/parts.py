"""The parts into which a section's field is split.

On a half mesh there is a part whose pressure is even in x, and one whose pressure is odd. A whole mesh is split so only
for a standing wave.
"""

from dataclasses import dataclass

import numpy as np

from mudline.model.arrays import Array
from mudline.model.bed.state import HORIZONTAL, PRESSURE, VERTICAL, SoilState


@dataclass(frozen=True)
class Part:
    parity: int  # the incident pressure's sign in the mirror image, or 0 if it has none
    zero_on_axis: tuple[int, ...] = ()  # fields


EVEN, ODD, WHOLE = Part(1, (HORIZONTAL,)), Part(-1, (VERTICAL, PRESSURE)), Part(0)


@dataclass(frozen=True)
class TravellingWaves:
    """The travelling waves that carry a level bed's profile along: a part of exp(ikx), and any sent out each way."""

    part: Part
    wavenumber: float
    to_left: complex = 0
    to_right: complex = 0
    parting: float = 0.0  # the x from which those go each way

    def factors(self, x: Array | float) -> tuple[Array, Array]:
        """Return the pressure on the bed, and its slope over ik."""
        phase = self.wavenumber * np.asarray(x)
        cosine, sine = np.cos(phase), 1j * np.sin(phase)
        value, slope = {1: (cosine, sine), -1: (sine, cosine), 0: (cosine + sine, cosine + sine)}[self.part.parity]
        if not (self.to_left or self.to_right):
            return value, slope
        is_left = np.asarray(x) < self.parting
        left, right = self.to_left * (cosine - sine) * is_left, self.to_right * (cosine + sine) * ~is_left
        return value + right + left, slope + right - left

    def carried(self, profile: SoilState, x: Array) -> SoilState:
        return profile.scaled(*self.factors(x))
