"""The unit square in (s, t), of which every cell and every patch is an image.

Corners run anticlockwise from (0, 0). Sides are numbered as in scikit-fem: t = 0, s = 1, t = 1, s = 0.
"""

import numpy as np

from mudline.model.arrays import Array

CORNERS = np.array([[0.0, 1.0, 1.0, 0.0], [0.0, 0.0, 1.0, 1.0]])  # [(s, t), corner]
MIDDLE = np.full((2, 1), 0.5)

T_IS_0, S_IS_1, T_IS_1, S_IS_0 = range(4)
SIDE_CORNERS = ((0, 1), (1, 2), (3, 2), (0, 3))  # each side runs the way of s or t
SIDE_ENDS = np.array(SIDE_CORNERS).T  # [(start, end), side]
SIDE_DIRECTION = np.array([0, 1, 0, 1])  # whether a side runs along s or along t
SIDE_SENSE = np.array([1, 1, -1, -1])  # 1 where that is anticlockwise round the square


def grid_points(along: Array) -> Array:
    """Return every pair of these coordinates, as [(s, t), point]. t changes fastest."""
    return np.array([np.repeat(along, len(along)), np.tile(along, len(along))])


def points_on_sides(along: Array) -> Array:
    """Return points at these fractions of each side, as [(s, t), side, point]."""
    zero, one = np.zeros_like(along), np.ones_like(along)
    return np.array([[along, one, along, zero], [zero, along, one, along]])


def determinant(jacobian: Array) -> Array:
    """Return the determinant of a Jacobian [(x, z), (s, t), ...], which is positive for an anticlockwise map."""
    (dx_ds, dx_dt), (dz_ds, dz_dt) = jacobian
    value: Array = dx_ds * dz_dt - dx_dt * dz_ds
    return value


def inverse(jacobian: Array) -> Array:
    """Invert a Jacobian, to give [(s, t), (x, z), ...]."""
    (dx_ds, dx_dt), (dz_ds, dz_dt) = jacobian
    inverted: Array = np.array([[dz_dt, -dx_dt], [-dz_ds, dx_ds]]) / determinant(jacobian)
    return inverted
