"""The soil's state round a pier, as the rows of one array, from the unknown fields of a Fourier order n.

The unknown displacements are (u_r + u_θ)/2, (u_r − u_θ)/2 and u_z. The rows are in (r, θ, z) until they are turned to
(x, y, z), and a tensor is in ParaView's order: 11, 22, 33, 12, 23, 13.
"""

import numpy as np

from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.bed.state import PRESSURE, Gradients, SoilState

PORE_PRESSURE, SEEPAGE, DISPLACEMENT, STRESS = 0, slice(1, 4), slice(4, 7), slice(7, 13)
ROW_COUNT = 13
GOES_AS_SINE = np.isin(np.arange(ROW_COUNT), [2, 5, 10, 11])  # the rows with one θ among their indices


def state_of_order(bed: Bed, layer: Array, z: Array, n: int, r: Array, fields: Gradients) -> Array:
    """Return the state [row, ...] of one order, by Darcy's law and Hooke's. `fields.d_dx` is the derivative by r."""
    values, d_dr, d_dz = fields
    rows = np.zeros((ROW_COUNT, *values.shape[1:]), complex)
    sideways, upward = bed.coefficient("horizontal_mobility", layer, z), bed.coefficient("mobility", layer, z)
    rows[PORE_PRESSURE] = values[PRESSURE]
    rows[SEEPAGE] = -sideways * d_dr[PRESSURE], sideways * n * values[PRESSURE] / r, -upward * d_dz[PRESSURE]
    if not bed.deforms:
        return rows

    (u_r, u_theta, u_z), by_r, by_z = (
        (half_sum + half_difference, half_sum - half_difference, vertical)
        for half_sum, half_difference, vertical, _ in fields
    )
    stretches = np.array([by_r[0], (u_r + n * u_theta) / r, by_z[2]])
    shears = np.array([by_r[1] - (u_theta + n * u_r) / r, by_z[1] - n * u_z / r, by_z[0] + by_r[2]])
    shear_modulus = bed.coefficient("shear_modulus", layer, z)
    of_swelling = bed.coefficient("lame_modulus", layer, z) * stretches.sum(axis=0)
    rows[DISPLACEMENT] = u_r, u_theta, u_z
    rows[STRESS] = np.concatenate([of_swelling + 2 * shear_modulus * stretches, shear_modulus * shears])
    return rows


def level_fields(
    profile: Gradients, k: float, n: int, r: Array, f: Array | complex, df_dr: Array | complex
) -> Gradients:
    """Return a plane wave's `profile` at x = 0, with its exp(ikx) replaced by a plan pattern f(r) cos nθ."""
    d2f_dr2 = (n**2 / r**2 - k**2) * f - df_dr / r  # by Bessel's equation

    def spread(of_plane_wave: Array, value: Array | complex, slope: Array | complex, turning: Array) -> Array:
        """The horizontal displacement is a potential times the pattern's gradient, and the rest go as the pattern."""
        if len(of_plane_wave) == 1:
            return of_plane_wave * value
        along, vertical, pressure = of_plane_wave
        radial, around = along / (1j * k) * slope, along / (1j * k) * turning
        return np.array([(radial + around) / 2, (radial - around) / 2, vertical * value, pressure * value])

    return Gradients(
        values=spread(profile.values, f, df_dr, -n * f / r),
        d_dx=spread(profile.values, df_dr, d2f_dr2, n * (f / r - df_dr) / r),
        d_dz=spread(profile.d_dz, f, df_dr, -n * f / r),
    )


def turned(rows: Array, angle: Array) -> Array:
    """Turn the rows from (r, θ, z) to (x, y, z)."""
    cos, sin = np.cos(angle), np.sin(angle)

    def vector(radial: Array, around: Array, vertical: Array) -> list[Array]:
        return [cos * radial - sin * around, sin * radial + cos * around, vertical]

    rr, theta_theta, zz, r_theta, theta_z, r_z = rows[STRESS]
    mean, half_difference = (rr + theta_theta) / 2, (rr - theta_theta) / 2
    deviation = half_difference * np.cos(2 * angle) - r_theta * np.sin(2 * angle)
    xy = half_difference * np.sin(2 * angle) + r_theta * np.cos(2 * angle)
    xz, yz, _ = vector(r_z, theta_z, zz)
    stress = [mean + deviation, mean - deviation, zz, xy, yz, xz]
    return np.array([rows[PORE_PRESSURE], *vector(*rows[SEEPAGE]), *vector(*rows[DISPLACEMENT]), *stress])


def of_plane_wave(state: SoilState) -> Array:
    """Return the rows, in (x, y, z), of a state in the x-z plane."""
    (seepage_x, seepage_z), (u_x, u_z), (xx, zz, yy, xz) = state.seepage, state.displacement, state.stress
    none = np.zeros_like(xx)
    return np.array([state.pressure, seepage_x, none, seepage_z, u_x, none, u_z, xx, yy, zz, none, none, xz])
