"""Sum values into numbered places."""

from typing import Any

import numpy as np
from scipy.sparse import csc_matrix

from mudline.model.arrays import Array


def scatter_matrix(places: Array, size: int) -> Any:
    """The sparse matrix that sums values, flattened in the order of `places`, into `size` totals."""
    one_in_each_column = np.arange(places.size + 1)
    return csc_matrix((np.ones(places.size), places.ravel(), one_in_each_column), shape=(size, places.size))
