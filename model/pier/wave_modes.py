"""The wave that meets a pier, and the parts into which its field separates."""

from dataclasses import dataclass

import numpy as np

from mudline.model.constants import GRAVITY
from mudline.model.pier.pier import Pier


@dataclass(frozen=True, kw_only=True)
class LayeredWave:
    """A linear wave in one or two layers of water, listed from the bed up."""

    thicknesses: tuple[float, ...]
    densities: tuple[float, ...]
    wavenumber: float
    frequency: float
    internal: bool
    on_interface: bool  # where `amplitude` is measured
    amplitude: float

    @property
    def depth(self) -> float:
        return sum(self.thicknesses)

    def wall_admittance(self, pier: Pier) -> float:
        """Return G_eff in u_r = ik G_eff (φ inside − φ outside) (Huang et al. 2013, eqs. 4 and 10).

        It is G in one layer.
        """
        k = self.wavenumber
        return float(pier.porous_parameter * self.frequency / np.sqrt(GRAVITY * k * np.tanh(k * self.depth)))


@dataclass(frozen=True, kw_only=True)
class VerticalMode:
    """What the loads need of a wave's shape in depth, where its plan pattern has the value 1."""

    wavenumber: float
    surface: float  # elevation [m]
    interface: float  # elevation [m]
    bed_pressure: float
    thrust: float  # the pressure's integral over the depth [N/m]
    thrust_moment: float  # that integral's moment about the bed [N]


@dataclass(frozen=True, kw_only=True)
class RadialMode:
    """The same of the plan pattern's term f(r) cos nθ."""

    outside: complex = 0  # f just outside the wall
    slope: complex = 0  # df/dr there
    push: complex = 0  # a (f outside − f inside) + b f(b)
    floor: complex = 0  # the integral of f r^(n+1) over the chamber
