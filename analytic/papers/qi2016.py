"""Eqs. 1 to 19 of Qi et al. (2016) as printed: the forces on a buried pipe under a wave's trough, in N/m.

z is down from the bed. The pipe has the radius R and the cover d, and the soil the submerged unit weight γ'. Its
pressures are complex, and their real part is taken. The formulas are sound, but the trough is not the worst moment:
`flotation_balance` gives the forces at any time.
"""

from typing import NamedTuple

import numpy as np
import scipy

from mudline.analytic.waves.linear import wavenumber
from mudline.model.arrays import Array, Numbers
from mudline.model.constants import GRAVITY

FRESH_WATER = 1000 * GRAVITY  # γw [N/m³], which the paper does not give
_ANGLES = np.linspace(0, 2 * np.pi, 256, endpoint=False)


class YamamotoField(NamedTuple):
    """The constants of eq. 6: the pressure on the bed, and the share and the rate of decay of each of two terms."""

    p0: float
    shares: Array  # 1 − ξ and ξ
    rates: Array  # λ and λ'


def field(
    H: float,
    T: float,
    h: float,
    k_s: float,
    E: float,
    nu: float,
    n: float,
    S_r: float,
    K: float = 2e9,
    gamma_w: float = FRESH_WATER,
) -> YamamotoField:
    """Return the constants of eq. 6, for a wave of height H and period T in water of depth h.

    The paper leaves ω'' undefined. It is (1 − ν)/(1 − 2ν) ω / (c' λ²), as in Yamamoto et al. (1978).
    """
    omega, rate = 2 * np.pi / T, float(wavenumber(T, h))
    G, fluid_storage = E / (2 * (1 + nu)), n * (1 / K + (1 - S_r) / (gamma_w * h))
    m = fluid_storage * G / (1 - 2 * nu)
    consolidation = k_s / gamma_w / (fluid_storage + (1 - 2 * nu) / (2 * (1 - nu) * G))
    fast_rate = np.sqrt(rate**2 + 1j * omega / consolidation)
    scaled_omega = (1 - nu) / (1 - 2 * nu) * omega / (consolidation * rate**2)
    xi = 1j * m * scaled_omega / (-(fast_rate - rate) / rate + 1j * (1 + m) * scaled_omega)
    return YamamotoField(gamma_w * H / (2 * np.cosh(rate * h)), np.array([1 - xi, xi]), np.array([rate, fast_rate]))


def pressure_ratio(field: YamamotoField, z: Numbers) -> Array:
    """Return the complex p / p0 of eq. 6, for a wave that varies as exp i(λx + ωt)."""
    ratio: Array = _decay(field, z) @ field.shares
    return ratio


def trough_pressure(field: YamamotoField, z: Numbers) -> Numbers:
    """Return p of eq. 7, the pressure under the trough."""
    return -field.p0 * pressure_ratio(field, z).real


def submerged_weight(s_p: Numbers, R: Numbers, gamma_w: float = FRESH_WATER) -> Numbers:
    """Return W'p of eq. 2, for a pipe of specific gravity s_p."""
    return (s_p - 1) * gamma_w * np.pi * R**2


def magda_factor(d: Numbers, D: Numbers) -> Numbers:
    """Return γF of eq. 4, the upper envelope of Magda's (2000) results for a pipe of diameter D."""
    return 1.42 - 0.4 * np.exp(-4 * d / D)


def undisturbed_uplift(field: YamamotoField, d: Numbers, R: float) -> Numbers:
    """Return F'w of eq. 9, the uplift if the pipe did not disturb the pressure."""
    slow, fast = field.rates
    on_wall = np.exp(fast * R * (np.cos(_ANGLES) - 1)) * np.cos(slow * R * np.sin(_ANGLES)) * np.cos(_ANGLES)
    of_terms = np.array([slow * np.pi * R**2 * np.exp(-slow * R), R * 2 * np.pi * on_wall.mean()])
    return field.p0 * (_decay(field, d) @ (field.shares * of_terms)).real


def uplift(field: YamamotoField, d: Numbers, R: float) -> Numbers:
    """Return Fw of eq. 3, the uplift with Magda's factor."""
    return (1 + magda_factor(d, 2 * R)) * undisturbed_uplift(field, d, R)


def liquefaction_depth(field: YamamotoField, gamma: float) -> float:
    """Return z_s, the root of eq. 13, or 0 where it has none."""

    def excess(z: Numbers) -> Numbers:
        return (_decay(field, z) @ (field.shares * field.rates)).real - gamma / field.p0

    depths = np.linspace(0, 3 * field.p0 / gamma, 300)
    first_stable = int(np.argmax(excess(depths) < 0))
    return float(scipy.optimize.brentq(excess, 0, depths[first_stable])) if first_stable else 0.0


def soil_weight(d: Numbers, R: float, z_s: float, gamma: float) -> Numbers:
    """Return Ws of eq. 15, the weight of the soil over the pipe that is not liquefied."""
    return 2 * R * gamma * (d - z_s) + (2 - np.pi / 2) * gamma * R**2


def seepage_force(field: YamamotoField, d: Numbers, R: float, z_s: float) -> Numbers:
    """Return Fws of eq. 16, the upward seepage force on that soil."""
    D = 2 * R
    return D * (trough_pressure(field, d + 0.11 * D) - trough_pressure(field, z_s))


def shear_resistance(
    field: YamamotoField, d: Numbers, R: float, z_s: float, gamma: float, phi: float, c: float = 0
) -> Numbers:
    """Return Fs of eq. 19, the shear on two vertical planes, for the cohesion c and the friction angle φ in degrees."""
    H_c, angle = d + R, np.radians(phi)
    friction = (1 - np.sin(angle)) * np.tan(angle)
    of_weight = gamma * (H_c**2 - z_s**2) - 2 * gamma * z_s * (H_c - z_s)
    of_top = 2 * (H_c - z_s) * trough_pressure(field, z_s)
    of_depth = 2 * field.p0 * ((_decay(field, H_c) - _decay(field, z_s)) @ (field.shares / field.rates)).real
    return 2 * c * (H_c - z_s) + (of_weight + of_top - of_depth) * friction


def soil_resistance(field: YamamotoField, d: Numbers, R: float, gamma: float, phi: float, c: float = 0) -> Numbers:
    """Return Fr of eqs. 10 and 14, the whole resistance of the soil."""
    z_s = liquefaction_depth(field, gamma)
    effective_weight = soil_weight(d, R, z_s, gamma) - seepage_force(field, d, R, z_s)
    return effective_weight + shear_resistance(field, d, R, z_s, gamma, phi, c)


def critical_cover(
    field: YamamotoField, R: float, s_p: float, gamma: float, phi: float, c: float = 0, gamma_w: float = FRESH_WATER
) -> float:
    """Return d_min, the root of eq. 1 that the paper's Fig. 6 searches for, from the liquefied depth down."""

    def net_force(d: Numbers) -> Numbers:
        return submerged_weight(s_p, R, gamma_w) + soil_resistance(field, d, R, gamma, phi, c) - uplift(field, d, R)

    z_s = liquefaction_depth(field, gamma)
    return (
        z_s if net_force(z_s) >= 0 else float(scipy.optimize.brentq(net_force, z_s, z_s + 100 * R + field.p0 / gamma))
    )


def _decay(field: YamamotoField, z: Numbers) -> Array:
    """Return exp(−λz) and exp(−λ'z), along the last axis."""
    decay: Array = np.exp(-np.multiply.outer(z, field.rates))
    return decay
