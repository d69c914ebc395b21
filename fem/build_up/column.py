"""A level bed on linear elements in depth."""

from collections.abc import Sequence

import numpy as np

from mudline.fem.build_up.equations import ChainConduction, NodalBed, least_at_nodes
from mudline.fem.core.elements import gauss
from mudline.model.arrays import Array
from mudline.model.bed.cyclic import CyclicSoils
from mudline.model.bed.ground import Overburden
from mudline.model.bed.layers import Bed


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
