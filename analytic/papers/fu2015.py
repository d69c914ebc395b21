"""Eqs. 3 to 14 of Fu et al. (2015) as printed: the pore pressure round a pipe under a solitary wave.

The wave has the height H in water of depth d. The pipe has the radius R, and its centre lies d_t below the bed. z is up
from that centre, and θ is in radians from the x axis. Eqs. 8, 9 and 11 only state the problem.

The scanned text has the time t under the root of g(d + H). That is taken to be the scan's fault.
"""

import numpy as np
from scipy.special import jn_zeros, jv

from mudline.model.arrays import Array, Numbers
from mudline.model.constants import GRAVITY

SEA_WATER = 1025 * GRAVITY  # γw of its Table 1 [N/m³]
_ANGLES = np.linspace(0, 2 * np.pi, 256, endpoint=False)


def storage_coefficient(
    k: Numbers, n: Numbers, G: Numbers, nu: Numbers, K: Numbers = 2.18e9, gamma_w: float = SEA_WATER
) -> Numbers:
    """Return Cs of eq. 3 [s/m²], which is sound."""
    return gamma_w / k * (n / K + (1 - 2 * nu) / (2 * G * (1 - nu)))


def bed_pressure(x: Numbers, t: Numbers, H: float, d: float, gamma_w: float = SEA_WATER) -> Numbers:
    """Return p_w of eq. 6. It is sound, but it includes the hydrostatic pressure."""
    return gamma_w * H / np.cosh(_phase(x, t, H, d)) ** 2 + gamma_w * d


def exponential_bed_pressure(x: Numbers, t: Numbers, H: float, d: float, gamma_w: float = SEA_WATER) -> Numbers:
    """Return p_w of eq. 7, which is meant to stand for `bed_pressure`.

    Far ahead of the crest it lacks a factor of 4, and behind the crest it grows without limit.
    """
    return gamma_w * H * np.exp(-2 * _phase(x, t, H, d)) + gamma_w * d


def decay_rate(H: float, d: float, Cs: float, gamma_w: float = SEA_WATER) -> float:
    """Return C of eq. 10. It does not satisfy eq. 9, which needs C² = 2βc Cs − 3H/d³."""
    return float(np.sqrt(3 * H / d**3 - Cs / gamma_w * np.sqrt(3 * GRAVITY * (d + H) / (d**3 * H))))


def free_field_pressure(
    x: Numbers, z: Numbers, t: Numbers, H: float, d: float, d_t: float, Cs: float, gamma_w: float = SEA_WATER
) -> Numbers:
    """Return p1 of eq. 10, the pressure with no pipe.

    It has the faults of eq. 7 and of C. The corrected field is `pore_pressure_ratio`, summed over the wave's spectrum.
    """
    decay = decay_rate(H, d, Cs, gamma_w) * (z - d_t)
    return gamma_w * H * np.exp(decay - 2 * _phase(x, t, H, d)) + gamma_w * d


def perturbation_pressure(
    r: Numbers, theta: Numbers, t: Numbers, A: float, d_t: float, Cs: float, orders: int = 4, zeros: int = 4
) -> Numbers:
    """Return p2 of eq. 12, the pipe's disturbance, from the first `orders` in m and `zeros` in j.

    It decays in time, and vanishes on a circle, which touches the bed at one point. See `wall_pressure_ratio`.
    """
    return A * sum(
        np.cos(m * theta) * jv(m, rate * r) * np.exp(-(rate**2) / Cs * t) for m, rate in _terms(d_t, orders, zeros)
    )


def series_amplitude(
    t: float,
    H: float,
    d: float,
    d_t: float,
    R: float,
    Cs: float,
    gamma_w: float = SEA_WATER,
    orders: int = 4,
    zeros: int = 4,
) -> float:
    """Return A of eq. 13, which at t = 0 is A' of eq. 14. It is one sum, where each term needs an amplitude of its own.

    The integral is taken outside the exponential, as eq. 14 has it.
    """
    C, beta = decay_rate(H, d, Cs, gamma_w), np.sqrt(3 * H / (4 * d**3))
    sine, cosine = np.sin(_ANGLES), np.cos(_ANGLES)
    f: Array = (C * sine - 2 * np.sqrt(3 * H / d**3) * cosine) * np.exp(C * R * sine - 2 * beta * R * cosine)
    total = 0.0
    for m, rate in _terms(d_t, orders, zeros):
        integral = 2 * np.pi * np.mean(np.cos(m * _ANGLES) * f)
        slope = rate * jv(m - 1, rate * R) - m / R * jv(m, rate * R)
        total += np.exp(-2 * _phase(0, t, H, d) + rate**2 / Cs * t) * integral / slope
    return float(-gamma_w * H / np.exp(C * d_t) * total)


def pressure(
    r: Numbers,
    theta: Numbers,
    t: Numbers,
    H: float,
    d: float,
    d_t: float,
    R: float,
    Cs: float,
    gamma_w: float = SEA_WATER,
    orders: int = 4,
    zeros: int = 4,
) -> Numbers:
    """Return p of eq. 14, the whole pressure. It has every fault of eqs. 10, 12 and 13: see `wall_pressure_ratio`."""
    amplitude = series_amplitude(0, H, d, d_t, R, Cs, gamma_w, orders, zeros)
    of_pipe = perturbation_pressure(r, theta, 0, amplitude, d_t, Cs, orders, zeros) * np.exp(-2 * _phase(0, t, H, d))
    return free_field_pressure(r * np.cos(theta), r * np.sin(theta), t, H, d, d_t, Cs, gamma_w) + of_pipe


def _phase(x: Numbers, t: Numbers, H: float, d: float) -> Numbers:
    return np.sqrt(3 * H / (4 * d**3)) * (x - np.sqrt(GRAVITY * (d + H)) * t)


def _terms(d_t: float, orders: int, zeros: int) -> list[tuple[int, float]]:
    """List the order m and the radial rate μ / d_t of each term of the series."""
    return [(m, mu / d_t) for m in range(orders) for mu in jn_zeros(m, zeros)]
