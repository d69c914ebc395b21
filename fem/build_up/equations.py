"""The build-up's equations at nodes: storage × dP/dt + conduction × P = inflow, and P ≤ cap.

The elements are nodal and the storage is lumped, so that the cap is a bound on each unknown. A level bed's are linear.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs
from scipy.sparse import csc_array, diags
from scipy.sparse.linalg import splu

from mudline.fem.core.elements import gauss
from mudline.model.arrays import Array
from mudline.model.bed.cyclic import CyclicSoils, CyclicStrength
from mudline.model.bed.ground import Overburden
from mudline.model.bed.layers import Bed

Solve = Callable[[Array], Array]


class Conduction(Protocol):
    def times(self, pressure: Array) -> Array: ...

    def factorised(self, diagonal: Array, free: Array) -> Solve:
        """Factorise the matrix plus a diagonal, between the `free` nodes alone. The others come out as zero."""


class ChainConduction:
    """The conduction of nodes in a line, each joined to the next by a conductance."""

    def __init__(self, conductances: Array) -> None:
        self._conductances = conductances
        self._diagonal = np.append(conductances, 0) + np.append(0, conductances)

    def times(self, pressure: Array) -> Array:
        flow = self._conductances * (pressure[:-1] - pressure[1:])
        outflow = np.zeros_like(pressure)
        outflow[:-1] = flow
        outflow[1:] -= flow
        return outflow

    def factorised(self, diagonal: Array, free: Array) -> Solve:
        pivots, multipliers, _ = dpttrf(self._diagonal + diagonal, -self._conductances * (free[:-1] & free[1:]))
        return lambda inflow: dpttrs(pivots, multipliers, inflow * free)[0]


class SparseConduction:
    """The conduction of a section. Its nodes are ordered once, since it is factorised at most steps."""

    def __init__(self, matrix: Any) -> None:
        self._matrix = matrix.tocsr()
        definite = self._matrix + diags(self._matrix.diagonal())
        self._order = np.argsort(_factors(definite.tocsc(), "MMD_AT_PLUS_A").perm_c)
        self._ordered = self._matrix[self._order][:, self._order].tocsc()
        self._ordered.sort_indices()
        self._columns = np.repeat(np.arange(len(self._order)), np.diff(self._ordered.indptr))

    def times(self, pressure: Array) -> Array:
        outflow: Array = self._matrix @ pressure
        return outflow

    def factorised(self, diagonal: Array, free: Array) -> Solve:
        kept = free[self._order]
        nodes = self._order[kept]
        # SciPy's own slicing would take half as long as the factors.
        entries = np.flatnonzero(kept[self._ordered.indices] & kept[self._columns])
        number, values = np.cumsum(kept, dtype=np.int32) - 1, self._ordered.data[entries]
        rows, columns = number[self._ordered.indices[entries]], number[self._columns[entries]]
        values[rows == columns] += diagonal[nodes]
        starts = np.searchsorted(columns, np.arange(len(nodes) + 1)).astype(np.int32)
        factors = _factors(csc_array((values, rows, starts), shape=(len(nodes), len(nodes))), "NATURAL")

        def solve(inflow: Array) -> Array:
            pressure = np.zeros_like(inflow)
            pressure[nodes] = factors.solve(inflow[nodes])
            return pressure

        return solve


def _factors(matrix: Any, order: str) -> Any:
    """Factorise with no pivoting, and a column at a time, which is the fastest for matrices of this size."""
    return splu(matrix, order, diag_pivot_thresh=0, relax=1, panel_size=1, options={"SymmetricMode": True})


@dataclass(frozen=True, kw_only=True)
class NodalBed:
    """A meshed bed. The rate of generation is integrated over its quadrature points: it can be steep between nodes."""

    conduction: Conduction
    drained: Array  # flags the nodes on the seabed
    cap: Array  # σ0' at the nodes; on an interface, the smaller
    nodes: Array  # [cell, function]
    shapes: Array  # [point, function], alike in every cell
    hats: Array  # the same, for functions that run straight from node to node, and so are never negative
    storage_at_points: Array  # [cell, point]: Ss times the point's weight
    stress_at_points: Array  # σ0'
    soil_at_points: CyclicStrength

    @cached_property
    def sources(self) -> Array:
        """Flags of the cells that generate pressure."""
        return np.asarray(np.isfinite(self.soil_at_points.strength).any(axis=1))

    @cached_property
    def in_sources(self) -> tuple[Array, CyclicStrength]:
        """The stress σ0' and the soil at those cells' points."""
        return self.stress_at_points[self.sources], CyclicStrength(
            *(each[self.sources] for each in self.soil_at_points)
        )

    def inflow(self, rate: Array) -> Array:
        """Return the inflow at the nodes, from a rate of generation at the points of the `sources`.

        High-order shapes turn a steep source into inflows of both signs. The cap would cut off the positive ones and
        leave a suction, so each cell blends in just enough of the `hats`' inflows to have no negative one.
        """
        source = self.storage_at_points[self.sources] * rate
        accurate, positive = source @ self.shapes, source @ self.hats
        needed = np.divide(accurate, accurate - positive, out=np.zeros_like(accurate), where=accurate < 0)
        blend = needed.max(axis=1, keepdims=True)
        return self._at_nodes((1 - blend) * accurate + blend * positive, self.sources)

    @property
    def storage(self) -> Array:
        """The lumped storage of each node. At a triangle's tip it is zero, and rounding must not take it below."""
        return np.maximum(self._at_nodes(self.storage_at_points @ self.shapes), 0)

    def ratio(self, pressure: Array) -> Array:
        """Return P/σ0' [..., node]. On the seabed both vanish, and it is given as zero."""
        ratio: Array = np.divide(pressure, self.cap, out=np.zeros_like(pressure), where=~self.drained)
        return ratio

    def _at_nodes(self, by_cell: Array, cells: Array | slice = slice(None)) -> Array:
        return np.bincount(self.nodes[cells].ravel(), by_cell.ravel(), len(self.cap)).astype(float, copy=False)


def least_at_nodes(nodes: Array, by_cell: Array) -> Array:
    """Return the least of the values [cell, function] that the cells give each node."""
    least = np.full(nodes.max() + 1, np.inf)
    np.minimum.at(least, nodes, by_cell)
    return least


class BuildUpColumn:
    """A meshed level bed. `depths` are the nodes', and `point_depths` [cell, point] those of the quadrature."""

    def __init__(self, bed: Bed, soils: CyclicSoils, cuts: Sequence[Array]) -> None:
        """Mesh the bed at `cuts`, the z of the nodes in each layer."""
        self.depths = -np.append(np.concatenate([z[:-1] for z in cuts]), cuts[-1][-1])
        layer = np.repeat(np.arange(len(cuts)), [len(z) - 1 for z in cuts])
        heights, (local, weights) = np.diff(self.depths), gauss(2)
        self.point_depths = self.depths[:-1, None] + heights[:, None] * local
        nodes = np.column_stack([np.arange(len(heights)), np.arange(len(heights)) + 1])
        hats, overburden = np.column_stack([1 - local, local]), Overburden.of(bed.thicknesses, soils.soils)

        def integrand(name: str) -> Array:
            return np.asarray(bed.coefficient(name, layer[:, None], -self.point_depths) * weights)

        def mean_stress(depths: Array) -> Array:
            assert overburden
            stress: Array = soils.at(bed.levels, layer[:, None], -depths).mean_over_vertical * overburden.stress(depths)
            return stress

        self.bed = NodalBed(
            conduction=ChainConduction(integrand("mobility").sum(axis=1) / heights),
            drained=self.depths == 0,
            cap=least_at_nodes(nodes, mean_stress(self.depths[nodes])),
            nodes=nodes,
            shapes=hats,
            hats=hats,
            storage_at_points=integrand("storage") * heights[:, None],
            stress_at_points=mean_stress(self.point_depths),
            soil_at_points=soils.at(bed.levels, layer[:, None], -self.point_depths),
        )

    def liquefied(self, pressure: Array) -> Array:
        """Flag the nodes at which the pressure has reached its cap."""
        flags: Array = (pressure >= self.bed.cap) & ~self.bed.drained
        return flags

    def liquefied_depth(self, pressure: Array) -> float:
        """Return the deepest point at the cap, found between the nodes from the room that is left below it."""
        (liquefied,) = np.nonzero(self.liquefied(pressure))
        if not len(liquefied):
            return 0.0
        last = liquefied[-1]
        if last + 2 >= len(self.depths):
            return float(self.depths[last])
        y, room = self.depths[last : last + 3], (self.bed.cap - pressure)[last : last + 3]
        middles, slopes = (y[:-1] + y[1:]) / 2, np.diff(room) / np.diff(y)
        if slopes[1] > slopes[0]:  # the room opens as a parabola, from where its slope is zero
            front = middles[0] - slopes[0] * (middles[1] - middles[0]) / (slopes[1] - slopes[0])
            if front >= self.depths[last - 1]:
                return float(front)
        # At an interface, or where the soil hardly drains, it opens at an angle.
        return float(max(y[0], y[1] - room[1] / slopes[1])) if slopes[1] > 0 else float(y[0])
