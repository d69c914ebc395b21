"""Grids that go once round an axis, as rings of points joined into a surface or a solid, and a bed as a ribbon."""

import numpy as np

from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Grid

AROUND = np.linspace(0, 2 * np.pi, 12, endpoint=False)  # from the top, towards +y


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


def tube(x: Array, y: Array, z: Array, radius: float) -> Grid:
    """Build a tube round a line, with its points numbered as [station, around]."""
    rings = x[:, None], y[:, None] + radius * np.sin(AROUND), z[:, None] + radius * np.cos(AROUND)
    return Grid(
        np.stack(np.broadcast_arrays(*rings), axis=-1).reshape(-1, 3), {"quad": ring_quads(len(x), len(AROUND))}
    )


def ribbon(x: Array, z: Array, half_width: float) -> Grid:
    edges = np.broadcast_arrays(x[:, None], np.array([-half_width, half_width]), z[:, None])
    return Grid(np.stack(edges, axis=-1).reshape(-1, 3), {"quad": grid_quads(len(x), 2)})
