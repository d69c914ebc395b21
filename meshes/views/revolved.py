"""Grids that go once round an axis: rings of points joined into a surface or a solid."""

import numpy as np

from mudline.model.arrays import Array


def ring_quads(rings: int, around: int) -> Array:
    """Return the quadrilaterals between points numbered as [ring, around]."""
    here = np.arange(rings * around).reshape(rings, around)
    ahead = np.roll(here, -1, axis=1)
    return np.stack([here[:-1], here[1:], ahead[1:], ahead[:-1]], axis=-1).reshape(-1, 4)


def swept_quads(quads: Array, around: int) -> Array:
    """Return the hexahedra that quadrilaterals in (r, z) sweep out, for points numbered as [point, around].

    The quadrilaterals run anticlockwise with r to the right and z up.
    """
    turn = np.arange(around)[:, None]
    here, ahead = (quads[:, None, :] * around + each for each in (turn, (turn + 1) % around))
    return np.concatenate([ahead, here], axis=-1).reshape(-1, 8)


def grid_quads(rows: int, columns: int) -> Array:
    """Return the quadrilaterals of an open grid of points numbered as [row, column]."""
    return ring_quads(rows, columns).reshape(rows - 1, columns, 4)[:, :-1].reshape(-1, 4)


def as_triangles(quads: Array) -> Array:
    return np.vstack([quads[:, :3], quads[:, [0, 2, 3]]])


def revolved(r: Array, z: Array | float, angle: Array) -> Array:
    """Return points [..., angle, 3], flattened to rows, from radii and heights that broadcast together."""
    r, z = (each[..., None] for each in np.broadcast_arrays(r, z))
    return np.stack(np.broadcast_arrays(r * np.cos(angle), r * np.sin(angle), z), axis=-1).reshape(-1, 3)
