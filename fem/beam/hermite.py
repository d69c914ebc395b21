"""An Euler-Bernoulli beam on cubic Hermite elements: EI w'''' − T w'' = load, with w and the load positive down.

The unknowns are the deflection and the slope at each node in turn. A field is kept by cell, as its four coefficients
[function, cell], and a matrix by the upper triangle of each cell's, [entry, cell].

scikit-fem assembles one cell, which is then scaled, since its `ElementLineHermite` fails far from the origin.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from skfem import BilinearForm, CellBasis, ElementLineHermite, MeshLine

from mudline.fem.core.elements import gauss
from mudline.model.arrays import Array

START_VALUE, START_SLOPE, END_VALUE, END_SLOPE = range(4)  # a cell's functions
VALUES, SLOPES = slice(0, None, 2), slice(1, None, 2)  # among the unknowns, or a cell's functions
UPPER_TRIANGLE = np.triu_indices(4)

# Each function's coefficients of 1, y, y², y³ on the reference cell.
_CUBICS = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]], float)
_DERIVATIVES = [_CUBICS, _CUBICS @ np.diag([1, 2, 3], -1)]  # the values, and the slopes


def value_at(node: int) -> int:
    return 2 * node


def slope_at(node: int) -> int:
    return 2 * node + 1


def hermite(local: Array, size: Array, derivative: int = 0) -> Array:
    """Evaluate the Hermite cubics, as [function, point] at places in cells of these sizes."""
    square = local * local
    values: Array = _DERIVATIVES[derivative] @ np.array([np.ones_like(local), local, square, square * local])
    if derivative:
        values /= size**derivative
    values[SLOPES] *= size
    return values


@cache
def _unit_cell() -> tuple[Array, Array]:
    """Return the matrices of bending and of stretching, for a cell of unit length."""
    basis = CellBasis(MeshLine(), ElementLineHermite())
    bending = BilinearForm(lambda u, v, _: u.hess[0, 0] * v.hess[0, 0]).assemble(basis)
    stretching = BilinearForm(lambda u, v, _: u.grad[0] * v.grad[0]).assemble(basis)
    return bending.toarray(), stretching.toarray()


@dataclass(frozen=True, kw_only=True)
class BeamPoints:
    """A set of places along a beam, in order, each standing for a length `weight`."""

    x: Array
    weight: Array
    cell: Array
    shapes: Array  # [function, point]
    cell_count: int

    def where(self, kept: Array) -> "BeamPoints":
        return BeamPoints(
            x=self.x[kept],
            weight=self.weight[kept],
            cell=self.cell[kept],
            shapes=self.shapes[:, kept],
            cell_count=self.cell_count,
        )

    def of(self, field: Array) -> Array:
        """Return the values of a field [function, cell]."""
        values: Array = np.einsum("fp,fp->p", self.shapes, field.repeat(self._points_in_cell, axis=1))
        return values

    def loads(self, forces: Array) -> Array:
        """Turn forces at the points into loads [function, cell]."""
        return self._summed_by_cell(self.shapes * forces)

    def springs(self, stiffness: Array) -> Array:
        """Turn springs at the points into a matrix."""
        pushing = self.shapes * stiffness
        return np.concatenate([self._summed_by_cell(self.shapes[row:] * pushing[row]) for row in range(4)])

    @cached_property
    def _points_in_cell(self) -> Array:
        return np.bincount(self.cell, minlength=self.cell_count)

    @cached_property
    def _first_in_cell(self) -> Array:
        """The first point of each cell that has any."""
        return np.searchsorted(self.cell, self._cells_with_points)

    @cached_property
    def _cells_with_points(self) -> Array:
        return np.flatnonzero(self._points_in_cell)

    def _summed_by_cell(self, values: Array) -> Array:
        sums: Array = np.add.reduceat(values, self._first_in_cell, axis=1)
        if len(self._cells_with_points) == self.cell_count:
            return sums
        padded = np.zeros((len(values), self.cell_count))
        padded[:, self._cells_with_points] = sums
        return padded


class BeamCells:
    """A beam's cells. `bending`, and `stretching` by a unit tension, are whole matrices: [row, column, cell]."""

    def __init__(self, nodes: Array, stiffness: float) -> None:
        self.nodes, self.sizes = nodes, np.diff(nodes)
        self.cell_count, self.unknown_count = len(self.sizes), 2 * len(nodes)
        none, (bending, stretching) = np.ones(self.cell_count), _unit_cell()
        of_functions = np.array([none, self.sizes, none, self.sizes])  # a slope's grows with the cell
        scale = of_functions[:, None] * of_functions
        self.bending = bending[..., None] * scale * (stiffness / self.sizes**3)
        self.stretching = stretching[..., None] * scale / self.sizes
        local, weights = gauss(4)
        self.quadrature = BeamPoints(
            x=(nodes[:-1, None] + self.sizes[:, None] * local).ravel(),
            weight=np.outer(self.sizes, weights).ravel(),
            cell=np.repeat(np.arange(self.cell_count), len(local)),
            shapes=(of_functions[..., None] * hermite(local, np.ones(1))[:, None]).reshape(4, -1),
            cell_count=self.cell_count,
        )

    def at(self, x: Array, weight: Array | None = None) -> BeamPoints:
        cell = np.searchsorted(self.nodes[1:-1], x, "right")
        shapes = hermite((x - self.nodes[cell]) / self.sizes[cell], self.sizes[cell])
        weight = np.ones_like(x) if weight is None else weight
        return BeamPoints(x=x, weight=weight, cell=cell, shapes=shapes, cell_count=self.cell_count)

    def carried_to(self, nodes: Array, field: Array) -> Array:
        """Return a field's unknowns on another mesh."""
        points = self.at(nodes)
        sizes = self.sizes[points.cell]
        slopes = hermite((nodes - self.nodes[points.cell]) / sizes, sizes, derivative=1)
        return np.column_stack([points.of(field), np.sum(slopes * field[:, points.cell], axis=0)]).ravel()

    def between(self, breaks: Array, count: int) -> BeamPoints:
        """Return Gauss points between each pair of breaks, which must include the nodes."""
        local, weights = gauss(count)
        steps = np.diff(breaks)[:, None]
        return self.at((breaks[:-1, None] + steps * local).ravel(), (steps * weights).ravel())


def by_cell(unknowns: Array) -> Array:
    values, slopes = unknowns[VALUES], unknowns[SLOPES]
    return np.array([values[:-1], slopes[:-1], values[1:], slopes[1:]])


def by_node(field: Array) -> Array:
    """Turn a field [function, cell] into unknowns, as the inverse of `by_cell`."""
    return np.append(field[:END_VALUE].T, field[END_VALUE:, -1])


def assembled(loads: Array) -> Array:
    """Return the global vector of loads [function, cell]."""
    at_nodes = np.zeros((loads.shape[1] + 1, 2))
    at_nodes[:-1] = loads[:END_VALUE].T
    at_nodes[1:] += loads[END_VALUE:].T
    return at_nodes.ravel()


def times(matrices: Array, field: Array) -> Array:
    """Multiply each cell's whole matrix times its coefficients."""
    product: Array = np.einsum("ijc,jc->ic", matrices, field)
    return product


def upper(matrices: Array) -> Array:
    triangles: Array = matrices[UPPER_TRIANGLE]
    return triangles


def whole(triangles: Array) -> Array:
    """Turn upper triangles into whole matrices, as the inverse of `upper`."""
    matrices = np.empty((4, 4, triangles.shape[1]))
    rows, columns = UPPER_TRIANGLE
    matrices[rows, columns] = matrices[columns, rows] = triangles
    return matrices


def moments(end_forces: Array, axial_part: Array) -> Array:
    """Return the sagging moment as a field, from each cell's end forces, which give it far more exactly than the
    curvature.

    `axial_part` is the axial force times the deflection. Its slope is the share of each end force that is not shear.
    """
    start_force, start_moment, end_force, end_moment = end_forces
    start_shear, end_shear = -start_force - axial_part[START_SLOPE], end_force - axial_part[END_SLOPE]
    return np.array([start_moment, start_shear, -end_moment, end_shear])
