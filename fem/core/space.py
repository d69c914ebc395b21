"""A scalar finite-element space on a mesh of cells."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from skfem import CellBasis, MeshQuad
from skfem.mapping import Mapping

from mudline.fem.core.elements import Hierarchical, gauss, shape_functions
from mudline.meshes import unit_square
from mudline.meshes.cells import Cells, vertex_positions
from mudline.meshes.unit_square import S_IS_0, S_IS_1, SIDE_CORNERS, SIDE_DIRECTION, SIDE_SENSE, T_IS_0, T_IS_1
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.bed.state import Gradients

_OFF_TIP = 0.02  # of a cell; where a side has shrunk to a point there is no gradient, so it is taken from just inside


class ExactMapping(Mapping):  # type: ignore[misc]
    """The mesh's exact geometry at one set of local points, as scikit-fem asks for it."""

    def __init__(self, mesh: Cells, local: Array) -> None:
        self.position, jacobian = mesh.map(local)
        self.determinant = unit_square.determinant(jacobian)
        self.inverse = unit_square.inverse(jacobian)

    def F(self, X: Array, tind: Any = None) -> Array:
        return self.position

    def detDF(self, X: Array, tind: Any = None) -> Any:
        return self.determinant

    def invDF(self, X: Array, tind: Any = None) -> Any:
        return self.inverse


@dataclass(frozen=True, kw_only=True)
class Trace:
    """A boundary's edges, with points along each. Arrays are [edge, point] after any axis (x, z)."""

    size: int  # of the space
    dofs: Array  # [edge, function]
    values: Array  # [function, point]
    position: Array
    normal: Array  # out of the mesh
    weight: Array
    cell: Array  # [edge]
    region: Array  # [edge]

    def integrals(self, density: Array) -> Array:
        """Return the integral of a density times each of the space's functions."""
        result = np.zeros(self.size, density.dtype)
        np.add.at(result, self.dofs, (density * self.weight) @ self.values.T)
        return result

    def interpolant(self, data: Array) -> Array:
        """Return coefficients that match data at the nodes of `Space.nodal_trace`, and are zero off this boundary."""
        result = np.zeros(self.size, data.dtype)
        result[self.dofs] = data @ np.linalg.inv(self.values)
        return result


class Space:
    """The continuous functions of one order, on cells that keep their exact shape."""

    def __init__(self, mesh: Cells, order: int) -> None:
        self.mesh, self.order = mesh, order
        self.element = Hierarchical(order, dimension=2)
        points, weights = gauss(order + 2)
        local = unit_square.grid_points(points)
        self.basis = CellBasis(
            MeshQuad(vertex_positions(mesh), np.ascontiguousarray(mesh.vertices), validate=False),
            self.element,
            ExactMapping(mesh, local),
            quadrature=(local, np.outer(weights, weights).ravel()),
            disable_doflocs=True,
        )
        self.size = int(self.basis.N)
        self.dofs: Array = self.basis.element_dofs.T  # [cell, function]
        self.position: Array = self.basis.mapping.position  # of the quadrature points, [(x, z), cell, point]
        self._traces: dict[tuple[tuple[str, ...], int], Trace] = {}

        bubbles_on_side = 4 + np.arange(4 * (order - 1)).reshape(4, order - 1)  # they follow the corners' functions
        self._functions_on_side = np.hstack([SIDE_CORNERS, bubbles_on_side])
        # A side that has shrunk to a point carries one value, so its bubbles must stay zero.
        side, cell = np.nonzero(mesh.collapsed)
        self.void = self._flags(self.dofs[cell[:, None], bubbles_on_side[side]])

    def on(self, *boundaries: str) -> Array:
        """Flag the functions that do not vanish on these boundaries."""
        side, cell = np.nonzero(np.isin(self.mesh.boundary, boundaries))
        return self._flags(self.dofs_on_edges(side, cell))

    def touching(self, boundary: str) -> Array:
        """Flag every function of the cells along a boundary."""
        return self._flags(self.dofs[(self.mesh.boundary == boundary).any(axis=0)])

    def trace(self, *boundaries: str) -> Trace:
        """Return Gauss points on a boundary: many, since they integrate given fields as well as polynomials."""
        return self._cached_trace(boundaries, *gauss(2 * self.order + 4))

    def nodal_trace(self, *boundaries: str) -> Trace:
        """Return Lobatto points on a boundary, at which to interpolate."""
        nodes = lobatto_points(self.order)
        return self._cached_trace(boundaries, nodes, np.zeros_like(nodes))

    def trace_at(self, boundaries: tuple[str, ...], along: Array, weights: Array) -> Trace:
        """Return points on some boundaries, at the same fractions `along` each edge."""
        side, cell = np.nonzero(np.isin(self.mesh.boundary, boundaries))
        position, jacobian = self.mesh.map(unit_square.points_on_sides(along)[:, side], cell)
        tangent_x, tangent_z = jacobian[:, SIDE_DIRECTION[side], np.arange(len(side))]
        length = np.hypot(tangent_x, tangent_z)
        signed_size = self.basis.mapping.determinant[cell].sum(axis=1, keepdims=True)
        anticlockwise = np.sign(signed_size) * SIDE_SENSE[side, None]
        values, _ = shape_functions(along, self.order)
        return Trace(
            size=self.size,
            dofs=self.dofs_on_edges(side, cell),
            values=values,
            position=position,
            normal=anticlockwise * np.array([tangent_z, -tangent_x]) / length,
            weight=length * weights,
            cell=cell,
            region=self.mesh.region[cell],
        )

    def functions_at(self, cell: Array, local: Array) -> Gradients:
        """Give the values and gradients, each [point, function] at one place [(s, t), point] in each of these cells."""
        margin = _OFF_TIP * self.mesh.collapsed[:, cell]
        off_tips = np.clip(local, margin[[S_IS_0, T_IS_0]], 1 - margin[[S_IS_1, T_IS_1]])
        _, local_gradients = self.element.tabulate(off_tips)
        _, jacobian = self.mesh.map(off_tips[..., None], cell)
        d_dx, d_dz = np.einsum("sxp,sfp->xpf", unit_square.inverse(jacobian[..., 0]), local_gradients)
        values, _ = self.element.tabulate(local)
        return Gradients(values.T, d_dx, d_dz)

    def weights_at(self, points: SamplePoints, parity: int = 1) -> csr_array:
        """Return the weights [point, function] of a field's values, which a mirror multiplies by its `parity`."""
        shapes, _ = self.element.tabulate(points.local)
        return self.as_rows(shapes.T * np.where(points.mirrored, parity, 1)[:, None], points.cell)

    def as_rows(self, table: Array, cell: Array) -> csr_array:
        """Turn a table [point, function] of some cells' own functions into one of all the space's."""
        row_starts = np.arange(0, table.size + 1, table.shape[1])
        return csr_array((table.ravel(), self.dofs[cell].ravel(), row_starts), shape=(len(table), self.size))

    def boundary_mass(self, boundary: str) -> Array:
        """Integrate each product of functions along a boundary, as [cell, function, function]."""
        side, cell = np.nonzero(self.mesh.boundary == boundary)
        trace, own = self.trace(boundary), self._functions_on_side[side]
        matrices = np.zeros((*self.dofs.shape, self.dofs.shape[1]))
        on_edges = (trace.values * trace.weight[:, None]) @ trace.values.T
        np.add.at(matrices, (cell[:, None, None], own[:, :, None], own[:, None, :]), on_edges)
        return matrices

    def _cached_trace(self, boundaries: tuple[str, ...], along: Array, weights: Array) -> Trace:
        key = (boundaries, len(along))
        if key not in self._traces:
            self._traces[key] = self.trace_at(boundaries, along, weights)
        return self._traces[key]

    def dofs_on_edges(self, side: Array, cell: Array) -> Array:
        dofs: Array = self.dofs[cell[:, None], self._functions_on_side[side]]
        return dofs

    def _flags(self, dofs: Array) -> Array:
        flags = np.zeros(self.size, bool)
        flags[dofs] = True
        return flags


@cache
def lobatto_points(order: int) -> Array:
    """Return Lobatto's points on [0, 1]."""
    inner = np.real(np.polynomial.Legendre.basis(order).deriv().roots()).astype(float)  # NumPy may type them complex
    return np.concatenate([[0], (inner + 1) / 2, [1]])
