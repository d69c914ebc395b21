"""The soil's state round a pier, as the rows of one array, from the unknown fields of a Fourier order n.

The unknown displacements are (u_r + u_θ)/2, (u_r − u_θ)/2 and u_z. The rows are a `SoilState`'s, with r and θ for x and
y until they are turned.
"""

import numpy as np

from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.bed.state import (
    DISPLACEMENT_ROWS,
    PRESSURE,
    ROWS_IN_SPACE,
    SEEPAGE_ROWS,
    TENSOR_ROWS,
    Gradients,
    StateRow,
    elastic_stress,
)

PORE_PRESSURE = StateRow.PRESSURE
SEEPAGE, DISPLACEMENT, STRESS = (list(each.values()) for each in (SEEPAGE_ROWS, DISPLACEMENT_ROWS, TENSOR_ROWS))
GOES_AS_SINE = np.arange(ROWS_IN_SPACE) >= len(StateRow)  # the rows with one θ among their indices


def state_of_order(bed: Bed, layer: Array, z: Array, n: int, r: Array, fields: Gradients) -> Array:
    """Return the state [row, ...] of one order, by Darcy's law and Hooke's. `fields.d_dx` is the derivative by r."""
    values, d_dr, d_dz = fields
    rows = np.zeros((ROWS_IN_SPACE, *values.shape[1:]), complex)
    sideways, upward = bed.coefficient("horizontal_mobility", layer, z), bed.coefficient("mobility", layer, z)
    rows[PORE_PRESSURE] = values[PRESSURE]
    rows[SEEPAGE] = -sideways * d_dr[PRESSURE], sideways * n * values[PRESSURE] / r, -upward * d_dz[PRESSURE]
    if not bed.deforms:
        return rows

    (u_r, u_theta, u_z), by_r, by_z = (
        (half_sum + half_difference, half_sum - half_difference, vertical)
        for half_sum, half_difference, vertical, _ in fields
    )
    stretches = [by_r[0], (u_r + n * u_theta) / r, by_z[2]]
    shears = [by_r[1] - (u_theta + n * u_r) / r, by_z[1] - n * u_z / r, by_z[0] + by_r[2]]
    rows[DISPLACEMENT] = u_r, u_theta, u_z
    rows[STRESS] = elastic_stress(bed, layer, z, stretches, shears)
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
    in_xyz = rows.copy()
    in_xyz[SEEPAGE], in_xyz[DISPLACEMENT] = vector(*rows[SEEPAGE]), vector(*rows[DISPLACEMENT])
    in_xyz[STRESS] = mean + deviation, mean - deviation, zz, xy, yz, xz
    return in_xyz
