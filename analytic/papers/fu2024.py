"""Eqs. 4 to 11 and 21 to 25 of Fu et al. (2024) as printed: the allowable span under a solitary wave.

The wave has the height H in water of depth d, and z is up from the bed. R is the pipe's diameter, as the paper defines
it under eq. 8. R1 and R2 are the steel's inner and outer radii.
The analysis `allowable-span` solves the corrected problem.
"""

import numpy as np

from mudline.model.arrays import Numbers
from mudline.model.constants import GRAVITY

SEA_WATER = 1030.0  # ρw of its Table 2 [kg/m³]


def elevation(x: Numbers, t: Numbers, H: float, d: float) -> Numbers:
    """Return η of eq. 4. Its crest is 3H/2 and not H, and its phase has a unit: β should be sqrt(3H / 4d³)."""
    return 3 * H / 2 * _shape(x, t, H, d)[0]


def horizontal_velocity(x: Numbers, t: Numbers, H: float, d: float) -> Numbers:
    """Return v_x of eq. 5, which has the faults of eq. 4."""
    return elevation(x, t, H, d) * np.sqrt(GRAVITY / d)


def surface_slope(x: Numbers, t: Numbers, H: float, d: float) -> Numbers:
    """Return ∂η/∂x of eq. 6, which has the faults of eq. 4."""
    sech_squared, tanh = _shape(x, t, H, d)
    return -3 * H / (2 * d**2) * np.sqrt(3 * H) * sech_squared * tanh


def vertical_velocity(x: Numbers, z: Numbers, t: Numbers, H: float, d: float) -> Numbers:
    """Return v_z of eq. 7, which has the faults of eq. 4."""
    return -z * np.sqrt(GRAVITY / d) * surface_slope(x, t, H, d)


def morison_force(
    v_x: Numbers, acceleration: Numbers, R: float, C_M: float, C_D: float, rho: float = SEA_WATER
) -> Numbers:
    """Return F_H of eq. 8, which is sound. With the vertical acceleration, and C_L for C_D, it is F_V of eq. 9."""
    return rho * np.pi * R**2 / 4 * C_M * acceleration + rho * R / 2 * C_D * v_x**2


def horizontal_force(
    x: Numbers, t: Numbers, H: float, d: float, R: float, C_M: float, C_D: float, rho: float = SEA_WATER
) -> Numbers:
    """Return F_H of eq. 10. It takes R for a radius, so its inertia is 4 times that of eq. 8 and its drag twice."""
    sech_squared, tanh = _shape(x, t, H, d)
    inertia = 3 * GRAVITY * H * rho * C_M * np.pi * R**2 / (2 * d**2) * np.sqrt(3 * H * (d + H) / d)
    drag = 9 * rho * R * C_D * GRAVITY * H**2 / (4 * d)
    return inertia * sech_squared * tanh + drag * sech_squared**2


def vertical_force(
    x: Numbers, z: Numbers, t: Numbers, H: float, d: float, R: float, C_M: float, C_L: float, rho: float = SEA_WATER
) -> Numbers:
    """Return F_V of eq. 11, which departs from eq. 9 as eq. 10 does from eq. 8."""
    sech_squared, tanh = _shape(x, t, H, d)
    inertia = z * 9 * rho * GRAVITY * C_M * np.pi * R**2 * H**2 / (4 * d**4) * np.sqrt((d + H) / d)
    lift = 9 * rho * R * C_L * GRAVITY * H**2 / (4 * d)
    return inertia * sech_squared * (2 * tanh**2 - sech_squared) + lift * sech_squared**2


def load(F_H: Numbers, F_V: Numbers, F_P: Numbers) -> Numbers:
    """Return q, as defined under eq. 12. It adds the lift F_V to the weight F_P, and does not say that they oppose."""
    return np.hypot(F_H, F_V + F_P)


def midspan_moment(q: Numbers, length: Numbers) -> Numbers:
    """Return M_D of eq. 21. It is sound, but the shoulder's moment is larger: see `span_bending`."""
    return 769 * q * length**2 / 15000


def section_modulus(R1: Numbers, R2: Numbers) -> Numbers:
    """Return W_z of eq. 22, which is in m⁷. It should be π (R2⁴ − R1⁴) / (4 R2)."""
    return 4 * np.pi * R2**3 * (R2**4 - R1**4)


def midspan_stress(q: Numbers, length: Numbers, R1: Numbers, R2: Numbers) -> Numbers:
    """Return σ of eq. 23, which has the faults of eqs. 21 and 22."""
    return midspan_moment(q, length) / section_modulus(R1, R2)


def allowable_length(q: Numbers, allowable_stress: Numbers, R1: Numbers, R2: Numbers) -> Numbers:
    """Return l_max of eq. 25, at which eq. 24 is just met. The corrected result is `moment_correction_length`."""
    return np.sqrt(60000 * np.pi * allowable_stress * R2**3 * (R2**4 - R1**4) / (769 * q))


def _shape(x: Numbers, t: Numbers, H: float, d: float) -> tuple[Numbers, Numbers]:
    """Return sech² and tanh of the printed phase."""
    tanh = np.tanh(np.sqrt(3 * H) / (2 * d**2) * (x - t * np.sqrt(GRAVITY * (d + H))))
    return 1 - tanh**2, tanh
