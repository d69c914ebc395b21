"""The parts into which the field round a pipe is split, and what each holds, moves and yields.

On a half mesh there is a part whose pressure is even in x, and one whose pressure is odd. A user's mesh is whole, and
is split so only for a standing wave.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np

from mudline.model.arrays import Array
from mudline.model.bed.state import HORIZONTAL, PRESSURE, VERTICAL, SoilState

Motion = Literal["heave", "sway", "roll"]


class Load(IntEnum):
    """The results of a solve, by their place in every array of them. Any gauges follow."""

    UPLIFT = 0
    HORIZONTAL_FORCE = 1
    CROWN_PRESSURE = 2
    INVERT_PRESSURE = 3


FORCES, GAUGES = slice(Load.UPLIFT, Load.HORIZONTAL_FORCE + 1), slice(len(Load), None)


@dataclass(frozen=True, kw_only=True)
class Part:
    loads: tuple[Load, ...]  # those to which it adds
    motions: tuple[Motion, ...]  # of a free pipe on a half mesh
    parity: int  # the incident pressure's sign in the mirror image, or 0 if it has none
    zero_on_axis: tuple[int, ...] = ()  # fields


EVEN = Part(
    loads=(Load.UPLIFT, Load.CROWN_PRESSURE, Load.INVERT_PRESSURE),
    motions=("heave",),
    parity=1,
    zero_on_axis=(HORIZONTAL,),
)
ODD = Part(loads=(Load.HORIZONTAL_FORCE,), motions=("sway", "roll"), parity=-1, zero_on_axis=(VERTICAL, PRESSURE))
WHOLE = Part(loads=tuple(Load), motions=("heave", "sway", "roll"), parity=0)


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
