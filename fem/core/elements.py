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
    """Give values and slopes [function, ...] on [0, 1]: the two end functions, then bubbles of degree 2 to `order`."""
    legendre = np.moveaxis(legvander(2 * y - 1, order), -1, 0)
    degrees = np.arange(2, order + 1).reshape(-1, *[1] * y.ndim)
    norm = np.sqrt(4 * degrees - 2)
    bubbles = (legendre[2:] - legendre[:-2]) / norm
    bubble_slopes = legendre[1:-1] * norm
    one = np.ones_like(y)
    return np.concatenate([[1 - y, y], bubbles]), np.concatenate([[-one, one], bubble_slopes])


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Return Gauss's points and weights on [0, 1]."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


class Hierarchical(ElementH1):  # type: ignore[misc]
    """A product of `shape_functions` in one or two dimensions."""

    nodal_dofs = 1

    def __init__(self, order: int, dimension: int) -> None:
        self.order = order
        # [direction, function]: which shape function is its factor. 0 and 1 are the ends', and the rest are degrees.
        self.factors = np.array(_square_factors(order) if dimension == 2 else [(n,) for n in range(order + 1)]).T
        self.degrees = np.maximum(self.factors.max(axis=0), 1)
        self.is_interior = self.factors.min(axis=0) >= 2
        self._asked: Array | None = None

        # The rest is what scikit-fem asks of an element.
        self.refdom = RefQuad if dimension == 2 else RefLine
        self.maxdeg = order * dimension
        self.facet_dofs = order - 1 if dimension == 2 else 0
        self.interior_dofs = (order - 1) ** dimension
        self.dofnames = ["u"] * (1 + self.facet_dofs + self.interior_dofs)
        self.doflocs = np.where(self.factors < 2, self.factors, np.nan).T

    def tabulate(self, local: Array) -> tuple[Array, Array]:
        """Return values [function, ...] and gradients [direction, function, ...] at points [direction, ...]."""
        values, slopes = shape_functions(local, self.order)
        if len(local) == 1:
            return values[:, 0], slopes[None, :, 0]
        of_s, of_t = self.factors
        in_s, in_t = values[of_s, 0], values[of_t, 1]
        return in_s * in_t, np.array([slopes[of_s, 0] * in_t, in_s * slopes[of_t, 1]])

    def lbasis(self, X: Array, i: int) -> tuple[Any, Any]:
        """Return one function. scikit-fem asks for one at a time, so all are tabulated at its first call."""
        if X is not self._asked:
            self._asked = X
            self._values, self._gradients = self.tabulate(X)
        return self._values[i], self._gradients[:, i]


def _square_factors(order: int) -> list[tuple[int, ...]]:
    """List each function's two factors in scikit-fem's order: the corners, each side's bubbles, and the interior's."""
    bubbles = range(2, order + 1)
    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    sides = [*product(bubbles, [0]), *product([1], bubbles), *product(bubbles, [1]), *product([0], bubbles)]
    return [*corners, *sides, *product(bubbles, bubbles)]
