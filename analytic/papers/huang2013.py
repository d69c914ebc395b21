"""Eqs. 7 to 21 of Huang et al. (2013) as printed: a wave in two layers of water, diffracted by a porous pier.

z is up from the bed, θ is in radians from down-wave, and each complex amplitude goes with exp(−iωt). `corrected=True`
mends eqs. 9, 10, 14 and 15. The corrected loads are also `pier_loads`, which has the seepage loads too.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import h1vp, hankel1, jv, jvp

from mudline.model.arrays import Array, Numbers
from mudline.model.constants import GRAVITY


class Inputs(NamedTuple):
    """The paper's inputs, in its own symbols."""

    k: float  # the wave number
    h1: float  # the upper layer's thickness
    h2: float  # the lower layer's
    h: float  # the seabed's
    a: float  # the porous wall's radius
    b: float  # the core's
    G: float  # the porous parameter
    rho1: float = 900.0
    rho2: float = 1000.0
    A: float = 1.0  # the free surface's amplitude
    internal: bool = False  # the paper's lower sign


def frequency(case: Inputs) -> float:
    """Return ω± of eq. 7, which is sound."""
    T1, T2, ratio = np.tanh(case.k * case.h1), np.tanh(case.k * case.h2), case.rho1 / case.rho2
    root = np.sqrt((T1 + T2) ** 2 - 4 * (1 - ratio) * T1 * T2 * (1 + ratio * T1 * T2))
    return float(
        np.sqrt(GRAVITY * case.k * (T1 + T2 + (-root if case.internal else root)) / (2 * (1 + ratio * T1 * T2)))
    )


def vertical_shape(case: Inputs, z: Numbers, corrected: bool = False) -> Array:
    """Return Z± of eq. 9. It has the seabed's thickness h where the water's depth belongs."""
    below_top = case.k * (z - (case.h1 + case.h2 if corrected else case.h))
    upper = np.cosh(below_top) + _T(case) * np.sinh(below_top)
    return np.asarray(np.where(z >= case.h2, upper, _E(case) * np.cosh(case.k * z)))


def coefficients(case: Inputs, n: int, corrected: bool = False) -> tuple[complex, complex]:
    """Return A_n and B_n of eqs. 10 to 12. The denominator of eq. 10 begins with Hn(ka), where it needs H'n(ka)."""
    ka = case.k * case.a
    J, dJ, H, dH = jv(n, ka), jvp(n, ka), hankel1(n, ka), h1vp(n, ka)
    C, D = dJ - _core_share(case, n) * dH, _chamber_function(case, n, case.a)
    porosity = 1j * case.G * np.sqrt(_T(case) / np.tanh(case.k * (case.h1 + case.h2)))
    A_n = _beta(n) * (porosity * (D * dJ / C - J) - dJ) / ((dH if corrected else H) + porosity * (H - D * dH / C))
    return complex(A_n), complex((_beta(n) * dJ + A_n * dH) / C)


def potential(case: Inputs, r: Numbers, theta: Numbers, z: Numbers, corrected: bool = False) -> Array:
    """Return φ of eq. 8, outside the wall or in the chamber. It has the faults of eqs. 9 and 10."""
    in_plan = _series(case, r, theta, corrected)
    return np.asarray(-1j * GRAVITY * case.A / frequency(case) * vertical_shape(case, z, corrected) * in_plan)


def surface_elevation(case: Inputs, r: Numbers, theta: Numbers, corrected: bool = False) -> Array:
    """Return the free surface's elevation, iωφ / g, which follows from eqs. 2 and 8. The paper prints no formula."""
    return 1j * frequency(case) / GRAVITY * potential(case, r, theta, case.h1 + case.h2, corrected)


def interface_elevation(case: Inputs, r: Numbers, theta: Numbers, corrected: bool = False) -> Array:
    """Return the interface's elevation, (i/ω) ∂φ/∂z, which follows from eqs. 6 and 8. The paper prints no formula."""
    return np.asarray(case.A * _E(case) * np.sinh(case.k * case.h2) / _T(case) * _series(case, r, theta, corrected))


def bed_pressure(case: Inputs, r: Numbers, theta: Numbers, corrected: bool = False) -> Array:
    """Return Pw of eq. 21, the pressure on the bed. It has the fault of eq. 10."""
    return case.A * GRAVITY * case.rho2 * _E(case) * _series(case, r, theta, corrected)


def wall_loads(case: Inputs, corrected: bool = False) -> tuple[complex, complex]:
    """Return F1a and M1a of eqs. 14 and 15, on the porous wall. Their last factor has the wrong sign."""
    A_1, B_1 = coefficients(case, 1, corrected)
    ka = case.k * case.a
    jump = _chamber_function(case, 1, case.a) * B_1 - 2j * jv(1, ka) - hankel1(1, ka) * A_1
    return _loads(case, case.a, -jump if corrected else jump)


def core_loads(case: Inputs, corrected: bool = False) -> tuple[complex, complex]:
    """Return F1b and M1b of eqs. 17 and 18, on the core. They have the fault of eq. 10."""
    _, B_1 = coefficients(case, 1, corrected)
    return _loads(case, case.b, _chamber_function(case, 1, case.b) * B_1) if case.b else (0, 0)


def _loads(case: Inputs, radius: float, last_factor: complex) -> tuple[complex, complex]:
    k, T, E = case.k, _T(case), _E(case)
    kh1, kh2 = k * case.h1, k * case.h2
    force = case.rho2 * E * np.sinh(kh2) + case.rho1 * (np.sinh(kh1) + T * (1 - np.cosh(kh1)))
    of_lower = case.rho2 * E * (kh2 * np.sinh(kh2) - np.cosh(kh2) + 1)
    of_upper = case.rho1 * (kh2 * np.sinh(kh1) - 1 + np.cosh(kh1) + T * (kh1 + kh2 - kh2 * np.cosh(kh1) - np.sinh(kh1)))
    scale = -case.A * GRAVITY * np.pi * radius * last_factor
    return complex(scale * force / k), complex(scale * (of_lower + of_upper) / k**2)


def _series(case: Inputs, r: Numbers, theta: Numbers, corrected: bool) -> Array:
    """Sum the series in n of eq. 8."""
    r, theta = np.broadcast_arrays(r, theta)
    kr, total = case.k * np.maximum(r, case.a), np.zeros(r.shape, complex)
    for n in range(int(1.2 * kr.max()) + 15):
        A_n, B_n = coefficients(case, n, corrected) if n < 1.2 * case.k * case.a + 15 else (0, 0)
        outside = _beta(n) * jv(n, kr) + (A_n * hankel1(n, kr) if A_n else 0)
        inside = B_n * _chamber_function(case, n, np.maximum(r, case.b)) if B_n else 0
        total += np.where(r >= case.a, outside, inside) * np.cos(n * theta)
    return np.where(r >= case.b, total, np.nan)


def _chamber_function(case: Inputs, n: int, r: Numbers) -> Numbers:
    """Return the cylinder function that has no slope on the core, which at the wall is D_n of eq. 12."""
    return jv(n, case.k * r) - (_core_share(case, n) * hankel1(n, case.k * r) if case.b else 0)


def _core_share(case: Inputs, n: int) -> complex:
    return complex(jvp(n, case.k * case.b) / h1vp(n, case.k * case.b)) if case.b else 0


def _beta(n: int) -> complex:
    return (2 if n else 1) * 1j**n


def _T(case: Inputs) -> float:
    """Return T±, which the paper leaves undefined. Eq. 2 makes it ω² / gk."""
    return frequency(case) ** 2 / (GRAVITY * case.k)


def _E(case: Inputs) -> float:
    return float((_T(case) * np.cosh(case.k * case.h1) - np.sinh(case.k * case.h1)) / np.sinh(case.k * case.h2))
