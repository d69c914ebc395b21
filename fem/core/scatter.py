"""Sum values into numbered places."""

import numpy as np
from scipy.sparse import csc_array

from mudline.model.arrays import Array


class Scatter:
    """A sum into `size` totals, in which `places` numbers the total to which each value goes."""

    def __init__(self, places: Array, size: int) -> None:
        self.size, self._count = size, places.size
        one_in_each_column = np.arange(places.size + 1, dtype=np.int32)  # the type that SciPy would search for
        self._matrix = csc_array(
            (np.ones(places.size), places.astype(np.int32).ravel(), one_in_each_column), (size, places.size)
        )

    def summed(self, values: Array) -> Array:
        """Sum values [..., case], in the shape of `places`, into [total, case]."""
        totals: Array = self._matrix @ values.reshape(self._count, values.shape[-1])
        return totals
