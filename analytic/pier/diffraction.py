"""A wave diffracted by a porous annular pier, and the loads that follow (Huang et al. 2013, eqs. 8 to 20)."""

from collections.abc import Sequence

import numpy as np
from scipy.special import h1vp, hankel1, jv, jvp, yv, yvp

from mudline.model.arrays import Array
from mudline.model.pier.pier import LayeredWave, Pier, RadialMode, VerticalMode

# Each load, and whether it is a moment. Forces are positive down-wave and up, and moments tip the pier down-wave.
LOADS = {
    "horizontal_force": False,
    "horizontal_moment": True,
    "seepage_uplift": False,
    "seepage_moment": True,
    "chamber_floor_force": False,
    "chamber_floor_moment": True,
    "net_vertical_force": False,
    "net_moment": True,
}


def incident_share(order: int) -> complex:
    """Return β_n in exp(ikx) = Σ β_n J_n(kr) cos nθ."""
    return (2 if order else 1) * 1j**order


def radial_mode(pier: Pier, wave: LayeredWave, order: int) -> RadialMode:
    """Solve one Fourier order by eqs. 8 to 12 of Huang et al. (2013), shortened by the Wronskian.

    The denominator of eq. 10 is corrected to start with H'_n(ka).
    """
    k, a, b, n = wave.wavenumber, pier.outer_radius, pier.core_radius, order
    hankel, hankel_slope = hankel1(n, k * a), h1vp(n, k * a)
    on_solid = incident_share(n) * 2j / (np.pi * k * a) / hankel_slope
    if not pier.flooded:
        return RadialMode(outside=on_solid, push=a * on_solid)
    turn = np.arctan2(jvp(n, k * b), yvp(n, k * b)) if b else 0.0

    def chamber(index: int, r: float, first: np.ufunc = jv, second: np.ufunc = yv) -> float:
        """Return the cylinder function that has no slope on the core."""
        regular = np.cos(turn) * first(index, k * r)
        return float(regular - np.sin(turn) * second(index, k * r) if b else regular)

    value, slope, admittance = chamber(n, a), chamber(n, a, jvp, yvp), 1j * wave.wall_admittance(pier)
    amount = -admittance * on_solid / (slope - admittance * (value - slope * hankel / hankel_slope))
    outside = on_solid + amount * slope * hankel / hankel_slope
    floor = amount * (a ** (n + 1) * chamber(n + 1, a) - b ** (n + 1) * chamber(n + 1, b)) / k
    push = a * (outside - amount * value) + b * amount * chamber(n, b)
    return RadialMode(outside=outside, slope=amount * slope * k, push=push, floor=floor)


def loads(vertical: VerticalMode, radial: Sequence[RadialMode], under_base: Array) -> Array:
    """Return the complex `LOADS`. `under_base` is the integral of p r^(n+1) over the base, for n = 0 and 1.

    The wall's force has the sign opposite to that printed in eqs. 14 and 15, and the seepage moment to that in eq. 31.
    """
    heaving, swaying = radial
    force = -np.pi * swaying.push * vertical.thrust
    moment = -np.pi * swaying.push * vertical.thrust_moment
    # Round the circle, order 0 gives an upward force of 2π times its integral, and order 1 a moment of −π times its.
    round_the_circle = np.array([2 * np.pi, -np.pi])
    seepage_uplift, seepage_moment = round_the_circle * under_base
    floor_force, floor_moment = -round_the_circle * vertical.bed_pressure * [heaving.floor, swaying.floor]
    net_force, net_moment = seepage_uplift + floor_force, seepage_moment + floor_moment + moment
    return np.array([force, moment, seepage_uplift, seepage_moment, floor_force, floor_moment, net_force, net_moment])
