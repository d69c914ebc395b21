"""A bent pipe as a tube, and its bed as a ribbon."""

import numpy as np

from mudline.meshes.views.revolved import grid_quads, ring_quads
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Grid

AROUND = np.linspace(0, 2 * np.pi, 12, endpoint=False)  # from the top, towards +y


def tube(x: Array, y: Array, z: Array, radius: float) -> Grid:
    """Build a tube round a line, with its points numbered as [station, around]."""
    rings = x[:, None], y[:, None] + radius * np.sin(AROUND), z[:, None] + radius * np.cos(AROUND)
    return Grid(
        np.stack(np.broadcast_arrays(*rings), axis=-1).reshape(-1, 3), {"quad": ring_quads(len(x), len(AROUND))}
    )


def ribbon(x: Array, z: Array, half_width: float) -> Grid:
    edges = np.broadcast_arrays(x[:, None], np.array([-half_width, half_width]), z[:, None])
    return Grid(np.stack(edges, axis=-1).reshape(-1, 3), {"quad": grid_quads(len(x), 2)})
