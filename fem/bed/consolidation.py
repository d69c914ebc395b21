"""A block of soil under a sudden load, through the same Biot matrices as the pipe.

The Laplace transform in time is the harmonic problem at ω = is, so no time stepper is needed. It is inverted on the
fixed Talbot contour (Abate and Valkó 2004).
"""

import numpy as np

from mudline.fem.core.equations import cell_matrices, plane_strain
from mudline.fem.core.linear_solver import Loading
from mudline.fem.core.space import Space
from mudline.fem.core.unknowns import Unknowns
from mudline.meshes.cells import find_points
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.patches import Patch
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed, Soil
from mudline.model.bed.state import HORIZONTAL, PRESSURE, VERTICAL

_CONTOUR_POINTS = 16
_SQUARE = Patch(
    corners=((0, 0), (1, 0), (1, -1), (0, -1)), axes=(0, 1), region=0, boundaries=("top", "right", "base", "axis")
)


class LoadedBlock:
    """The unit square 0 ≤ x ≤ 1, −1 ≤ z ≤ 0, on rollers below and on the left, with a unit stress on top from t = 0.

    A `slab` is pressed by a rigid plate and drains to the right. Otherwise it is confined, and drains at the top.
    """

    def __init__(self, soil: Soil, across: Array, down: Array, order: int, slab: bool) -> None:
        mesh = PatchMesh([_SQUARE], [across, down])
        self._space = Space(mesh, order)
        self._unknowns = Unknowns(self._space.dofs, self._space.element, [order, order, order - 1])
        self._matrices = cell_matrices(plane_strain(self._space), Bed("biot", (1.0,), (soil,)), mesh.region)
        self._loading = self._unit_load(slab)

    def pressure(self, time: float, x: Array, z: Array) -> Array:
        space = self._space
        places, weights = _talbot_contour(time)
        transforms = [self._pressure_at_frequency(1j * s) / s for s in places]  # a step's transform is 1/s
        coefficients = (weights @ transforms).real
        cell, local = find_points(space.mesh, np.array(np.broadcast_arrays(x, z)), slack=1e-6)
        shapes, _ = space.element.tabulate(local)
        pressure: Array = np.sum(coefficients[space.dofs[cell]] * shapes.T, axis=1)
        return pressure

    def _pressure_at_frequency(self, frequency: complex) -> Array:
        (solution,) = self._unknowns.solve(self._matrices.at(frequency), [self._loading])
        pressure: Array = self._unknowns.by_field(solution)[PRESSURE]
        return pressure

    def _unit_load(self, slab: bool) -> Loading:
        space, unknowns = self._space, self._unknowns
        constrained = unknowns.zeros(bool)
        constrained[HORIZONTAL] = space.on("axis") if slab else space.on("axis", "right")
        constrained[VERTICAL] = space.on("base", "top") if slab else space.on("base")
        constrained[PRESSURE] = space.on("right") if slab else space.on("top")

        top, top_nodes = space.trace("top"), space.nodal_trace("top")
        load, plate_sinks = unknowns.zeros(), unknowns.zeros(float)
        load[VERTICAL] = -top.integrals(np.ones_like(top.weight))
        plate_sinks[VERTICAL] = top_nodes.interpolant(np.ones_like(top_nodes.weight))
        return Loading(
            loads=unknowns.as_columns([load]),
            constrained=constrained.ravel(),
            values=unknowns.as_columns([unknowns.zeros()]),
            motions=unknowns.as_columns([plate_sinks] if slab else []),
        )


def _talbot_contour(time: float) -> tuple[Array, Array]:
    """Give places s and weights, such that a function at this time is the real part of its transform's weighted sum."""
    radius = 2 * _CONTOUR_POINTS / (5 * time)
    angle = np.pi * np.arange(1, _CONTOUR_POINTS) / _CONTOUR_POINTS
    cotangent = 1 / np.tan(angle)
    places = radius * np.append(1, angle * (cotangent + 1j))
    direction = np.append(0.5, 1 + 1j * (angle + (angle * cotangent - 1) * cotangent))
    return places, radius / _CONTOUR_POINTS * direction * np.exp(time * places)
