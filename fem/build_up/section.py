"""The whole section round a pipe, on nodal elements of any order.

The shear is not quite symmetric about the pipe, and the cap is not linear. So a half mesh is joined to its image.

The source is integrated over each cell, since it is steep beside the wall, and shared out so that no node's is
negative.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import coo_matrix

from mudline.fem.build_up.equations import NodalBed, SparseConduction, least_at_nodes
from mudline.fem.core.equations import tabulated
from mudline.fem.core.space import Space, lobatto_points
from mudline.meshes.cells import Cells, is_mirrored, walls_of
from mudline.meshes.soil_above import SoilAbove
from mudline.meshes.unit_square import SIDE_ENDS
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.bed.cyclic import CyclicSoils
from mudline.model.bed.ground import Ground


class BuildUpSection:
    """The nodes are Lobatto's points in each cell, one for each of a `Space`'s functions, and numbered as those are."""

    def __init__(
        self, ground: Ground, soils: CyclicSoils, loads_in: Callable[[Space], list[Array]], mesh: Cells, order: int
    ) -> None:
        """`loads_in` gives the weights of a space's coefficients, for each load that is read."""
        self.mesh, self._soils, self._space = mesh, soils, Space(mesh, order)
        self._soil_above, self._levels = SoilAbove(mesh, ground), ground.bed.levels
        mirrored = is_mirrored(mesh)
        self._node_of_dof = self._node_numbers(mirrored)  # [half, dof]
        self._halves = len(self._node_of_dof)

        ends_first = np.concatenate([[0, 1], lobatto_points(order)[1:-1]])
        local = ends_first[self._space.element.factors]
        at_nodes, _ = self._space.element.tabulate(local)
        self._to_hierarchical = np.linalg.inv(at_nodes.T)  # from a cell's nodal values to its coefficients

        nodes = self._node_of_dof[:, self._space.dofs].reshape(-1, local.shape[1])
        self.points = self._sample_points(self._space.basis.X)
        node_places = self._sample_points(local)
        self.bed = self._nodal_bed(ground, nodes, node_places, _hats(local, self._space.basis.X))
        self.x, self.z = (least_at_nodes(nodes, each.reshape(nodes.shape)) for each in (node_places.x, node_places.z))
        self.neighbours = _neighbours(nodes, local)
        self.on_wall = self._flags(*walls_of(mesh))
        self._load_weights = self._weights_of_loads(loads_in(self._space))

    def loads(self, pressure: Array) -> Array:
        """Return the loads under this pressure at the nodes."""
        loads: Array = self._load_weights @ pressure
        return loads

    def values_at(self, points: SamplePoints, pressure: Array) -> Array:
        functions, _ = self._space.element.tabulate(points.local)
        nodes = self._node_of_dof[points.mirrored.astype(int)[:, None], self._space.dofs[points.cell]]
        values: Array = np.sum(functions.T @ self._to_hierarchical * pressure[nodes], axis=1)
        return values

    def mean_stress(self, points: SamplePoints) -> Array:
        soil = self._soils.at(self._levels, points.region, points.z)
        stress: Array = soil.mean_over_vertical * self._soil_above.stress(points.x, points.z)
        return stress

    def _node_numbers(self, mirrored: bool) -> Array:
        """Number the nodes. A side that has shrunk to a point has one, and the two halves share those on the axis."""
        space = self._space
        label = np.arange(space.size)
        side, cell = np.nonzero(self.mesh.collapsed)
        label[space.dofs_on_edges(side, cell)] = space.dofs[cell, SIDE_ENDS[0, side], None]
        labels = [label, np.where(space.on("axis")[label], label, label + space.size)] if mirrored else [label]
        _, numbers = np.unique(labels, return_inverse=True)
        return numbers.reshape(len(labels), -1)

    def _flags(self, *boundaries: str) -> Array:
        flags = np.zeros(self._node_of_dof.max() + 1, bool)
        flags[self._node_of_dof[:, self._space.on(*boundaries)]] = True
        return flags

    def _sample_points(self, local: Array) -> SamplePoints:
        """Return these places in every cell of each half, in turn."""
        (x, z), _ = self.mesh.map(local)
        cell = np.tile(np.repeat(np.arange(self.mesh.cell_count), local.shape[1]), self._halves)
        mirrored = np.arange(len(cell)) >= x.size
        return SamplePoints(
            x=np.where(mirrored, -1, 1) * np.tile(x.ravel(), self._halves),
            z=np.tile(z.ravel(), self._halves),
            region=self.mesh.region[cell],
            cell=cell,
            local=np.tile(local, self._halves * self.mesh.cell_count),
            mirrored=mirrored,
        )

    def _nodal_bed(self, ground: Ground, nodes: Array, node_places: SamplePoints, hats: Array) -> NodalBed:
        basis, region = self._space.basis, self.mesh.region
        values, gradients = tabulated(basis)
        by_cell = 0
        for name, gradient in zip(("horizontal_mobility", "mobility"), gradients @ self._to_hierarchical, strict=True):
            conductance = ground.regions.coefficient(name, region[:, None], self._space.position[1]) * basis.dx
            by_cell += (gradient * conductance[..., None]).mT @ gradient
        rows, columns = np.broadcast_arrays(nodes[:, :, None], nodes[:, None, :])
        entries = np.tile(np.ravel(by_cell), self._halves)
        storage = ground.regions.coefficient("storage", region[:, None], self._space.position[1]) * basis.dx
        return NodalBed(
            conduction=SparseConduction(coo_matrix((entries, (rows.ravel(), columns.ravel())))),
            drained=self._flags("seabed"),
            cap=least_at_nodes(nodes, self.mean_stress(node_places).reshape(nodes.shape)),
            nodes=nodes,
            shapes=values[0] @ self._to_hierarchical,
            hats=hats,
            storage_at_points=np.tile(storage, (self._halves, 1)),
            stress_at_points=self.mean_stress(self.points).reshape(len(nodes), -1),
            soil_at_points=self._soils.at(
                self._levels, self.points.region.reshape(len(nodes), -1), self.points.z.reshape(len(nodes), -1)
            ),
        )

    def _weights_of_loads(self, of_coefficients: list[Array]) -> Array:
        """Return weights [load, node].

        The wall weighs the space's coefficients, on a half mesh those of the even part.
        """
        dofs = self._space.dofs
        cells_sharing = np.bincount(dofs.ravel())[dofs]
        weights = np.zeros((len(of_coefficients), len(self.bed.cap)))
        for row, load in zip(weights, of_coefficients, strict=True):
            of_nodal_values = load[dofs] / cells_sharing @ self._to_hierarchical
            for node_of_dof in self._node_of_dof:
                np.add.at(row, node_of_dof[dofs], of_nodal_values / self._halves)
        return weights


def _hats(nodes: Array, points: Array) -> Array:
    """Tabulate as [point, node] the bilinear functions between a cell's nodes, for places in the unit square."""
    knots = np.unique(nodes)

    def hat(node: float, places: Array) -> Array:
        return np.asarray(np.interp(places, knots, knots == node))

    return np.column_stack([hat(s, points[0]) * hat(t, points[1]) for s, t in nodes.T])


def _neighbours(nodes: Array, local: Array) -> Array:
    """Return each pair of nodes [2, pair] that are next to each other in some cell, straight or diagonally."""
    rank = np.searchsorted(np.unique(local), local)
    steps_apart = np.abs(rank[:, :, None] - rank[:, None, :]).max(axis=0)
    first, second = np.nonzero(np.triu(steps_apart == 1))
    return np.array([nodes[:, first].ravel(), nodes[:, second].ravel()])
