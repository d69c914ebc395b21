"""A scalar finite-element space on a mesh of cells."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.special import roots_jacobi
from skfem import CellBasis, MeshQuad
from skfem.mapping import Mapping

from mudline.fem.elements import Hierarchical, gauss, shape_functions
from mudline.meshes.cell_mesh import Cells
from mudline.meshes.patches import SIDE_CORNERS
from mudline.model.arrays import Array


@cache
def _lobatto(order: int) -> Array:
    return np.concatenate([[0], (roots_jacobi(order - 1, 1, 1)[0] + 1) / 2, [1]])


class PatchMapping(Mapping):  # type: ignore[misc]
    """The mesh's exact geometry at one set of local points, as scikit-fem asks for it."""

    def __init__(self, mesh: Cells, local: Array, cells: Array | slice = slice(None)) -> None:
        self.position, ((xs, xt), (zs, zt)) = mesh.map(local, cells)
        self.determinant = xs * zt - xt * zs
        self.inverse = np.array([[zt, -xt], [-zs, xs]]) / self.determinant

    def F(self, X: Array, tind: Any = None) -> Array:
        return self.position

    def detDF(self, X: Array, tind: Any = None) -> Any:
        return self.determinant

    def invDF(self, X: Array, tind: Any = None) -> Any:
        return self.inverse


@dataclass(frozen=True)
class Trace:
    """A boundary's edges, with points along each. Arrays are [edge, point] after any axis (x, z)."""

    dofs: Array  # [edge, function]
    values: Array  # [function, point]
    position: Array
    normal: Array  # out of the mesh
    weight: Array
    region: Array  # [edge]

    def integrals(self, density: Array, size: int) -> Array:
        """The integral of a density times each of the space's `size` functions."""
        result = np.zeros(size, density.dtype)
        np.add.at(result, self.dofs, (density * self.weight) @ self.values.T)
        return result

    def interpolant(self, data: Array, size: int) -> Array:
        """Coefficients that match data at the nodes of `Space.nodal_trace`, and are zero off this boundary."""
        result = np.zeros(size, data.dtype)
        result[self.dofs] = data @ np.linalg.inv(self.values)
        return result


class Space:
    """Continuous functions of one order, on cells that keep their exact shape."""

    def __init__(self, mesh: Cells, order: int) -> None:
        self.mesh, self.order = mesh, order
        self.element = Hierarchical(order, 2)
        points, weights = gauss(order + 2)
        local = np.array([np.repeat(points, len(points)), np.tile(points, len(points))])
        self.basis = CellBasis(
            MeshQuad(mesh.points(), np.ascontiguousarray(mesh.vertices), validate=False),
            self.element,
            PatchMapping(mesh, local),
            quadrature=(local, np.outer(weights, weights).ravel()),
            disable_doflocs=True,
        )
        self.size = int(self.basis.N)
        self._traces: dict[tuple[tuple[str, ...], int], Trace] = {}
        self.dofs: Array = self.basis.element_dofs.T  # [cell, function]
        bubbles = 4 + np.arange(4 * (order - 1)).reshape(4, -1)
        self._on_side = np.hstack([SIDE_CORNERS, bubbles])  # [side, function]
        # A side that has shrunk to a point carries one value, so its bubbles must stay zero.
        side, cell = np.nonzero(mesh.collapsed)
        self.void = self._flags(self.dofs[cell[:, None], bubbles[side]])

    def on(self, *boundaries: str) -> Array:
        """Flags the functions that do not vanish on these boundaries."""
        side, cell = np.nonzero(np.isin(self.mesh.boundary, boundaries))
        return self._flags(self.dofs[cell[:, None], self._on_side[side]])

    def touching(self, boundary: str) -> Array:
        """Flags every function of the cells along a boundary."""
        return self._flags(self.dofs[(self.mesh.boundary == boundary).any(axis=0)])

    def trace(self, *boundaries: str) -> Trace:
        """Gauss points on a boundary: many, since they integrate given fields as well as polynomials."""
        return self._traced(boundaries, *gauss(2 * self.order + 4))

    def nodal_trace(self, *boundaries: str) -> Trace:
        """Lobatto points on a boundary, at which to interpolate."""
        nodes = _lobatto(self.order)
        return self._traced(boundaries, nodes, np.zeros_like(nodes))

    def trace_at(self, boundaries: tuple[str, ...], along: Array, weights: Array) -> Trace:
        side, cell = np.nonzero(np.isin(self.mesh.boundary, boundaries))
        zero, one = np.zeros_like(along), np.ones_like(along)
        local = np.array([[along, one, along, zero], [zero, along, one, along]])[:, side]
        position, jacobian = self.mesh.map(local, cell)
        tangent = np.where((side % 2 == 0)[:, None], jacobian[:, 0], jacobian[:, 1])
        length = np.hypot(*tangent)
        (xs, xt), (zs, zt) = self.mesh.map(np.full((2, 1), 0.5), cell)[1]
        outward = np.sign(xs * zt - xt * zs) * np.where(side < 2, 1, -1)[:, None]
        normal = outward * np.array([tangent[1], -tangent[0]]) / length
        dofs = self.dofs[cell[:, None], self._on_side[side]]
        values = shape_functions(along, self.order)[0]
        return Trace(dofs, values, position, normal, length * weights, self.mesh.region[cell])

    def _traced(self, boundaries: tuple[str, ...], along: Array, weights: Array) -> Trace:
        if (boundaries, len(along)) not in self._traces:
            self._traces[boundaries, len(along)] = self.trace_at(boundaries, along, weights)
        return self._traces[boundaries, len(along)]

    def _flags(self, dofs: Array) -> Array:
        flags = np.zeros(self.size, bool)
        flags[dofs] = True
        return flags
