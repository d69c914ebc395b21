"""Work on a mesh's cells some at a time, which takes little memory, and sum their values into numbered places."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array

from mudline.model.arrays import Array

_CELLS_AT_A_TIME = 32  # so few that their matrices stay in the processor's cache


@dataclass(frozen=True)
class OnDemand:
    """A stand-in for matrices [cell, unknown, unknown] that are made only as they are asked for."""

    of_cells: Callable[[slice], Array]

    def __getitem__(self, cells: slice) -> Array:
        return self.of_cells(cells)


Matrices = Array | OnDemand


def batches(cell_count: int) -> Iterator[slice]:
    return (slice(start, start + _CELLS_AT_A_TIME) for start in range(0, cell_count, _CELLS_AT_A_TIME))


def products(matrices: Matrices, vectors: Array, dofs: Array) -> Array:
    """Return each cell's matrix times its own part of vectors [unknown, case]."""
    by_cell = vectors[dofs].astype(complex, copy=False)
    for cells in batches(len(dofs)):
        if by_cell[cells].any():  # values that are given on a wall reach few cells
            by_cell[cells] = matrices[cells] @ by_cell[cells]
    return by_cell


def real_times(matrices: Array, vectors: Array) -> Array:
    """Multiply real matrices by complex vectors [..., unknown, case].

    NumPy would first copy the matrices as complex.
    """
    parts_side_by_side = np.ascontiguousarray(vectors, complex).view(float)
    product: Array = (matrices @ parts_side_by_side).view(complex)
    return product


def block(matrices: Array, rows: Array, columns: Array) -> Array:
    """Return matrices[:, rows][:, :, columns], in one fast copy."""
    entries = rows[:, None] * matrices.shape[2] + columns
    taken: Array = matrices.reshape(len(matrices), -1).take(entries, axis=1)
    return taken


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
