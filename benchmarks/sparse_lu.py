"""SciPy's sparse LU in the place of mudline's own elimination of the cells' edges, to see what that gains."""

from contextlib import AbstractContextManager, ExitStack
from unittest.mock import patch

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import splu

from mudline.fem.core.linear_solver import condensation


class SparseLU:
    """As `Substructures`, with the settings that are fastest for these matrices: a symmetric order and no pivoting."""

    def __init__(self, dofs: np.ndarray, joins: object, constrained: np.ndarray) -> None:
        self._dofs, self._constrained = dofs, constrained

    def solve(self, matrices: np.ndarray, loads: np.ndarray, problem: np.ndarray) -> np.ndarray:
        solution = np.zeros_like(loads)
        for number, constrained in enumerate(self._constrained):
            numbers = np.where(constrained, -1, np.cumsum(~constrained) - 1).astype(np.int32)[self._dofs]
            rows, columns = np.broadcast_arrays(numbers[:, :, None], numbers[:, None, :])
            free = (rows >= 0) & (columns >= 0)
            matrix = coo_matrix((matrices[free], (rows[free], columns[free]))).tocsc()
            factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
            entries = np.ix_(~constrained, problem == number)
            solution[entries] = factors.solve(loads[entries])
        return solution


def in_use() -> AbstractContextManager[object]:
    stack = ExitStack()
    stack.enter_context(patch.object(condensation, "Substructures", SparseLU))
    stack.enter_context(patch.object(condensation, "joins", lambda dofs, left_to_last: []))
    return stack
