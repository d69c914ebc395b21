"""Read a property of the soils at points of a bed, where it may change with depth."""

from collections.abc import Callable

import numpy as np

from mudline.model.arrays import Array, Numbers


def at_points(levels: Array, region: Array, z: Numbers, value: Callable[[int, Array], Numbers]) -> Array:
    """Return `value(region, share)` at each point, where the share runs from 0 at its layer's top to 1 at its base.

    `levels` are the z of the layers' faces. A region past the layers is uniform. Above the bed the top's values hold.
    """
    region, z = np.broadcast_arrays(region, z)
    values = np.zeros(z.shape)
    for index in np.unique(region).tolist():
        own = region == index
        top, base = levels[index : index + 2] if index + 1 < len(levels) else (0, -np.inf)
        values[own] = value(index, np.clip((top - z[own]) / (top - base), 0, 1))
    return values
