"""An Euler-Bernoulli beam on cubic Hermite elements: EI w'''' − T w'' = load, with w and the load positive down."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from skfem import CellBasis, MeshLine1
from skfem.element import DiscreteField, Element
from skfem.refdom import RefLine

from mudline.fem.elements import gauss
from mudline.model.arrays import Array

# The coefficients of 1, y, y², y³ for the value and the slope at each end of the reference cell.
_CUBICS = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]], float)
_DERIVATIVES = [np.polynomial.polynomial.polyder(_CUBICS.T, order) for order in range(3)]
_IS_SLOPE = np.array([0, 1, 0, 1])
_UPPER = np.triu_indices(4)


def hermite(local: Array, size: Array, derivative: int = 0) -> Array:
    """[function, ...] at places in cells of these sizes."""
    local, size = np.broadcast_arrays(local, size)
    values: Array = np.polynomial.polynomial.polyval(local, _DERIVATIVES[derivative]) / size**derivative
    values[1::2] *= size
    return values


class ReferenceHermite(Element):  # type: ignore[misc]
    """scikit-fem's own Hermite element is built from powers of the global x, and fails far from the origin."""

    nodal_dofs, maxdeg, refdom, dofnames = 2, 3, RefLine, ("u", "u_x")

    def gbasis(self, mapping: Any, X: Array, i: int, tind: Any = None) -> tuple[Any]:
        size = mapping.detDF(X, tind)
        value, slope, curvature = (
            np.polynomial.polynomial.polyval(X[0], _DERIVATIVES[n][:, i]) * size ** float(_IS_SLOPE[i] - n)
            for n in range(3)
        )
        return (DiscreteField(value=value, grad=slope[None], hess=curvature[None, None]),)


@dataclass(frozen=True)
class Points:
    """Places along a beam, in order, each standing for a length `weight`."""

    x: Array
    weight: Array
    cell: Array
    shapes: Array  # [function, point]
    cell_count: int

    def where(self, kept: Array) -> "Points":
        return Points(self.x[kept], self.weight[kept], self.cell[kept], self.shapes[:, kept], self.cell_count)

    def of(self, by_cell: Array) -> Array:
        """The values of a field whose coefficients are [function, cell]."""
        values: Array = np.einsum("fp,fp->p", self.shapes, np.repeat(by_cell, self._counts, axis=1))
        return values

    def loads(self, forces: Array) -> Array:
        """Forces at the points as loads [function, cell]."""
        return self._summed(self.shapes * forces)

    def springs(self, stiffness: Array) -> Array:
        """Springs at the points as matrices, given by their upper triangles: [entry, cell]."""
        return np.vstack([self._summed(self.shapes[row:] * (self.shapes[row] * stiffness)) for row in range(4)])

    @cached_property
    def _counts(self) -> Array:
        return np.bincount(self.cell, minlength=self.cell_count)

    @cached_property
    def _starts(self) -> Array:
        return np.flatnonzero(np.diff(self.cell, prepend=-1))

    def _summed(self, values: Array) -> Array:
        sums = np.zeros((len(values), self.cell_count))
        sums[:, self.cell[self._starts]] = np.add.reduceat(values, self._starts, axis=1)
        return sums


class Beam:
    """Unknowns are the deflection and the slope at each node in turn. Matrices are kept as [row, column, cell]."""

    def __init__(self, nodes: Array, stiffness: float, tension: float) -> None:
        self.nodes, self.tension, self.sizes = nodes, tension, np.diff(nodes)
        cells = np.arange(len(self.sizes))
        local, weights = gauss(4)
        mesh = MeshLine1(nodes[None], np.array([cells, cells + 1]), validate=False)
        basis = CellBasis(mesh, ReferenceHermite(), quadrature=(local[None], weights), disable_doflocs=True)
        functions = [function for (function,) in basis.basis]
        slope, curvature = np.array([f.grad[0] for f in functions]), np.array([f.hess[0, 0] for f in functions])
        self.bending = stiffness * np.einsum("icq,jcq->ijc", curvature * basis.dx, curvature)
        self.stretching = np.einsum("icq,jcq->ijc", slope * basis.dx, slope)  # for a unit tension
        values = np.array([np.asarray(function).ravel() for function in functions])
        x = (nodes[:-1, None] + self.sizes[:, None] * local).ravel()
        self.quadrature = Points(x, basis.dx.ravel(), np.repeat(cells, len(local)), values, len(cells))

    def at(self, x: Array, weight: Array | None = None) -> Points:
        cell = np.searchsorted(self.nodes[1:-1], x, "right")
        shapes = hermite((x - self.nodes[cell]) / self.sizes[cell], self.sizes[cell])
        return Points(x, np.ones_like(x) if weight is None else weight, cell, shapes, len(self.sizes))

    def between(self, breaks: Array, count: int) -> Points:
        """Gauss points between each pair of breaks, which must include the nodes."""
        local, weights = gauss(count)
        steps = np.diff(breaks)[:, None]
        return self.at((breaks[:-1, None] + steps * local).ravel(), (steps * weights).ravel())


def by_cell(unknowns: Array) -> Array:
    """[function, cell]."""
    return np.array([unknowns[:-2:2], unknowns[1:-2:2], unknowns[2::2], unknowns[3::2]])


def assembled(loads: Array) -> Array:
    """The global vector of loads [function, cell]."""
    vector = np.zeros(2 * loads.shape[1] + 2)
    vector[:-2] = loads[:2].T.ravel()
    vector[2:] += loads[2:].T.ravel()
    return vector


def upper(matrices: Array) -> Array:
    triangles: Array = matrices[_UPPER]
    return triangles


def banded(triangles: Array) -> Array:
    """The global matrix of upper triangles [entry, cell], in LAPACK's upper band storage."""
    band = np.zeros((4, 2 * triangles.shape[1] + 2))
    for entries, row, column in zip(triangles, *_UPPER, strict=True):
        band[3 + row - column, column::2][: len(entries)] += entries
    return band
