"""Hierarchical elements for scikit-fem: integrated Legendre polynomials on a line and on a square.

They span the same spaces as its ElementLinePp and ElementQuadP. They also tell each function's degree, which the
error estimate needs, and ElementLinePp returns stale values when asked for as many points as the time before.
"""

from functools import cache
from itertools import product
from typing import Any

import numpy as np
from numpy.polynomial.legendre import legvander
from skfem.element import ElementH1
from skfem.refdom import RefLine, RefQuad

from mudline.model.arrays import Array


def shape_functions(y: Array, order: int) -> tuple[Array, Array]:
    """Values and slopes [function, ...] on [0, 1]: the two end functions, then bubbles of degree 2 to `order`."""
    legendre = np.moveaxis(legvander(2 * y - 1, order), -1, 0)
    norm = np.sqrt(4 * np.arange(2, order + 1) - 2).reshape(-1, *[1] * y.ndim)
    values = np.concatenate([[1 - y, y], (legendre[2:] - legendre[:-2]) / norm])
    return values, np.concatenate([[-legendre[0], legendre[0]], legendre[1:-1] * norm])


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Points and weights on [0, 1]."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


class Hierarchical(ElementH1):  # type: ignore[misc]
    """A product of `shape_functions` in one or two dimensions."""

    nodal_dofs = 1

    def __init__(self, order: int, dimension: int) -> None:
        self.order, self.maxdeg = order, order * dimension
        bubbles = range(2, order + 1)
        self.interior_dofs = (order - 1) ** dimension
        factors: list[tuple[int, ...]]
        if dimension == 1:
            self.refdom, factors = RefLine, [(n,) for n in range(order + 1)]
        else:
            self.refdom, self.facet_dofs = RefQuad, order - 1
            edges = [(n, 0) for n in bubbles] + [(1, n) for n in bubbles]
            edges += [(n, 1) for n in bubbles] + [(0, n) for n in bubbles]
            factors = [(0, 0), (1, 0), (1, 1), (0, 1), *edges, *product(bubbles, bubbles)]
        self.factors = np.array(factors).T  # [direction, function]: which shape function, so 2 and up are degrees
        self.dofnames = ["u"] * (1 + self.facet_dofs + self.interior_dofs)
        self.doflocs = np.where(self.factors < 2, self.factors, np.nan).T
        self._asked: Array | None = None

    def tabulate(self, local: Array) -> tuple[Array, Array]:
        """Values [function, ...] and gradients [direction, function, ...] at points [direction, ...]."""
        values, slopes = shape_functions(local, self.order)
        if len(local) == 1:
            return values[:, 0], slopes[None, :, 0]
        s, t = self.factors
        return values[s, 0] * values[t, 1], np.array([slopes[s, 0] * values[t, 1], values[s, 0] * slopes[t, 1]])

    def lbasis(self, X: Array, i: int) -> tuple[Any, Any]:
        if X is not self._asked:
            self._asked, self._table = X, self.tabulate(X)
        return self._table[0][i], self._table[1][:, i]
