"""The parts into which the field round a pipe is split, and what each holds, moves and yields.

On a half mesh there is a part whose pressure is even in x, and one whose pressure is odd. A user's mesh is whole.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np

from mudline.model.arrays import Array
from mudline.model.bed.state import HORIZONTAL, PRESSURE, VERTICAL, SoilState

Motion = Literal["heave", "sway", "roll"]


class Load(IntEnum):
    """The results of a solve, by their place in every array of them."""

    UPLIFT = 0
    HORIZONTAL_FORCE = 1
    CROWN_PRESSURE = 2
    INVERT_PRESSURE = 3


FORCES = slice(Load.UPLIFT, Load.HORIZONTAL_FORCE + 1)


@dataclass(frozen=True, kw_only=True)
class Part:
    loads: tuple[Load, ...]  # those to which it adds
    motions: tuple[Motion, ...]  # of a free pipe
    parity: int  # the pressure's sign in the mirror image, or 0 if there is none
    zero_on_axis: tuple[int, ...] = ()  # fields

    def of_wave(self, profile: SoilState, wavenumber: float, x: Array) -> SoilState:
        """This part of a level bed's profile that is carried along by exp(ikx)."""
        cosine, sine = np.cos(wavenumber * x), 1j * np.sin(wavenumber * x)
        if self.parity == 0:
            return SoilState(profile.rows * (cosine + sine))
        return profile.scaled(cosine, sine) if self.parity > 0 else profile.scaled(sine, cosine)


EVEN = Part(
    loads=(Load.UPLIFT, Load.CROWN_PRESSURE, Load.INVERT_PRESSURE),
    motions=("heave",),
    parity=1,
    zero_on_axis=(HORIZONTAL,),
)
ODD = Part(loads=(Load.HORIZONTAL_FORCE,), motions=("sway", "roll"), parity=-1, zero_on_axis=(VERTICAL, PRESSURE))
WHOLE = Part(loads=tuple(Load), motions=("heave", "sway", "roll"), parity=0)
