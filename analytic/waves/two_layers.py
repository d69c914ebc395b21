"""Linear waves in two layers of water (Huang et al. 2013, eqs. 7 and 9)."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from mudline.analytic.waves.linear import angular_frequency
from mudline.model.arrays import Array
from mudline.model.constants import GRAVITY
from mudline.model.pier.pier import LayeredWave, VerticalMode
from mudline.model.waves.tables import Water


def two_layer_frequencies(
    wavenumber: ArrayLike, upper: ArrayLike, lower: ArrayLike, density_ratio: ArrayLike
) -> tuple[Array, Array]:
    """Return ω of the surface and the internal wave, for these thicknesses and ρ1/ρ2 (Huang et al. 2013, eq. 7)."""
    k, upper, lower, density_ratio = map(np.asarray, (wavenumber, upper, lower, density_ratio))
    first, second = np.tanh(k * upper), np.tanh(k * lower)
    weight, product = 1 + density_ratio * first * second, (1 - density_ratio) * first * second
    total = first + second + np.sqrt(np.maximum((first + second) ** 2 - 4 * product * weight, 0))
    # The internal root is a quotient: as a difference it cancels when the densities are close.
    return np.sqrt(GRAVITY * k * total / (2 * weight)), np.sqrt(GRAVITY * k * 2 * product / total)


def two_layer_wavenumber(period: float, upper: float, lower: float, density_ratio: float, internal: bool) -> float:
    def miss(log_k: float) -> float:
        return float(
            np.log(two_layer_frequencies(np.exp(log_k), upper, lower, density_ratio)[internal] * period / (2 * np.pi))
        )

    return float(np.exp(scipy.optimize.brentq(miss, -40, 50, xtol=1e-14)))


def vertical_mode(wave: LayeredWave) -> VerticalMode:
    """Evaluate eqs. 9, 14 and 15 of Huang et al. (2013), with the water's depth where the paper prints the bed's.

    It is written in the two elevations, so that nothing overflows or cancels in deep water.
    """
    k, nu = wave.wavenumber, wave.frequency**2 / GRAVITY
    lower, heavy = wave.thicknesses[0], wave.densities[0]
    surface, interface = elevations(wave)
    thrust, moment = heavy * interface, heavy * interface * (lower - np.tanh(k * lower / 2) / k)
    if len(wave.thicknesses) == 2:
        light, arm = wave.densities[1], np.tanh(k * wave.thicknesses[1] / 2) / k
        thrust += light * (surface - interface)
        moment += light * (surface * (wave.depth - arm) - interface * (lower + arm))
    scale = GRAVITY * nu / k**2
    return VerticalMode(
        wavenumber=k,
        surface=surface,
        interface=interface,
        bed_pressure=scale * heavy * interface * k * _csch(k * lower),
        thrust=scale * thrust,
        thrust_moment=scale * moment,
    )


def elevations(wave: LayeredWave) -> tuple[float, float]:
    """Return the amplitudes of the free surface and of the top of the lower layer, which in one layer are the same."""
    if len(wave.thicknesses) == 1:
        return wave.amplitude, wave.amplitude
    k, ratio = wave.wavenumber, wave.densities[1] / wave.densities[0]
    (lower, upper), speed = wave.thicknesses, wave.frequency**2 / (GRAVITY * k)
    first, second = 1 / np.tanh(k * upper), 1 / np.tanh(k * lower)
    # Each mode uses the condition on the other surface, where it is the weaker.
    if wave.internal:
        surface, interface = _csch(k * upper) / (first - 1 / speed), 1.0
    else:
        surface, interface = 1.0, ratio * speed * _csch(k * upper) / (speed * (second + ratio * first) - (1 - ratio))
    scale = wave.amplitude / np.float64(interface if wave.on_interface else surface)
    return float(scale * surface), float(scale * interface)


def _csch(x: float) -> float:
    return float(-2 * np.exp(-x) / np.expm1(-2 * x))


def wave_in_layers(water: Water, k: float, internal: bool, on_interface: bool, amplitude: float) -> LayeredWave:
    """Build the wave of this wave number, in water of one layer or two."""
    depth, upper = water.depth_under_wave, water.upper_layer
    frequency = angular_frequency(k, depth)
    if upper:
        modes = two_layer_frequencies(k, upper.thickness, depth - upper.thickness, upper.density / water.density)
        frequency = modes[internal]
    return LayeredWave(
        thicknesses=(depth - upper.thickness, upper.thickness) if upper else (depth,),
        densities=(water.density, upper.density) if upper else (water.density,),
        wavenumber=k,
        frequency=float(frequency),
        internal=internal,
        on_interface=on_interface,
        amplitude=amplitude,
    )
