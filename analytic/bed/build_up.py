"""The pore pressure that cycles of shear generate (Seed and Rahman 1978; Sumer 2014), and its series in one layer."""

from dataclasses import dataclass

import numpy as np
import scipy

from mudline.model.arrays import Array
from mudline.model.bed.cyclic import CyclicStrength

_FEWEST_CYCLES = 1e-6  # to liquefaction; any fewer is as instant, and would only overflow
_SERIES_TERMS = 2**14


@dataclass(frozen=True, kw_only=True)
class Cycles:
    """The cycles of the shear stress τxz, at some points.

    In an irregular sea the `amplitude` is √2 standard deviations.
    """

    amplitude: Array
    period: Array | float
    irregular: bool = False


def generation_rate(cycles: Cycles, mean_stress: Array, soil: CyclicStrength) -> Array:
    """Return the rate f = σ0' / (N T) [Pa/s], where N = (α σ0' / τ)^(1/b) cycles liquefy the soil.

    Irregular amplitudes follow Rayleigh's distribution, over which the mean of 1/N is Γ(1 + 1/(2b)) times as large.
    """
    strength, exponent, _ = soil
    stress_ratio = np.divide(cycles.amplitude, mean_stress, out=np.zeros_like(mean_stress), where=mean_stress > 0)
    share_in_a_cycle = np.minimum(stress_ratio / strength, _FEWEST_CYCLES**-exponent) ** (1 / exponent)
    if cycles.irregular:
        share_in_a_cycle *= scipy.special.gamma(1 + 1 / (2 * exponent))
    rate: Array = mean_stress * share_in_a_cycle / cycles.period
    return rate


def series_depths(thickness: float) -> Array:
    """Return the depths where `series_pressure` takes the rate of generation, and gives the pressure."""
    return thickness * (np.arange(_SERIES_TERMS) + 0.5) / _SERIES_TERMS


def series_pressure(rate: Array, thickness: float, consolidation: float, time: float) -> Array:
    """Solve ∂P/∂t = c ∂²P/∂y² + f in one layer on rock, as a series in sin((m − ½)πy/thickness) (Sumer 2014).

    It has no cap, so it holds until the bed liquefies. The sine transform of type 4 has just those terms.
    """
    decay = consolidation * (np.pi * (np.arange(_SERIES_TERMS) + 0.5) / thickness) ** 2
    amounts = scipy.fft.dst(rate, type=4) * -np.expm1(-decay * time) / decay
    pressure: Array = scipy.fft.idst(amounts, type=4)
    return pressure
