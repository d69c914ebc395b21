"""A block of soil under a sudden load, through the same Biot matrices as the pipe.

The Laplace transform in time is the harmonic problem at ω = is, so no time stepper is needed. It is inverted on the
fixed Talbot contour (Abate and Valkó 2004).
"""

import numpy as np

from mudline.fem.cell_matrices import cell_matrices, plane_strain
from mudline.fem.condensation import Loading
from mudline.fem.space import Space
from mudline.fem.unknowns import Unknowns
from mudline.meshes.cell_mesh import find_points
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.patches import STRAIGHT, Patch
from mudline.model.arrays import Array
from mudline.model.bed import Bed, Soil

_NODES = 16


class LoadedBlock:
    """The unit square 0 ≤ x ≤ 1, −1 ≤ z ≤ 0, on rollers below and on the left, with a unit stress on top from t = 0.

    A `slab` is pressed by a rigid plate and drains to the right. Otherwise it is confined, and drains at the top.
    """

    def __init__(self, soil: Soil, across: Array, down: Array, order: int, slab: bool) -> None:
        square = Patch(((0, 0), (1, 0), (1, -1), (0, -1)), (0, 1), 0, ("top", "right", "base", "axis"), STRAIGHT)
        mesh = PatchMesh([square], [across, down])
        self._space = space = Space(mesh, order)
        self._unknowns = Unknowns(space.dofs, space.element.factors, [order, order, order - 1], mesh.strips, space.void)
        self._matrices = cell_matrices(plane_strain(space.basis), Bed("biot", (1.0,), (soil,)), mesh.region)
        held = [("axis",), ("base", "top"), ("right",)] if slab else [("axis", "right"), ("base",), ("top",)]
        self._held = np.concatenate([space.on(*names) for names in held])
        top, nodes, none = space.trace("top"), space.nodal_trace("top"), np.zeros(space.size)
        self._load = np.concatenate([none, -top.integrals(np.ones_like(top.weight), space.size), none])[:, None] + 0j
        plate = np.concatenate([none, nodes.interpolant(np.ones_like(nodes.weight), space.size), none])
        self._motions = plate[:, None][:, : int(slab)]

    def pressure(self, time: float, x: Array, z: Array) -> Array:
        angle, radius = np.pi * np.arange(1, _NODES) / _NODES, 0.4 * _NODES / time
        cotangent = 1 / np.tan(angle)
        places = radius * np.append(1, angle * (cotangent + 1j))
        weights = np.append(0.5, 1 + 1j * (angle + (angle * cotangent - 1) * cotangent)) * np.exp(time * places)
        total = (radius / _NODES * weights / places @ [self._transformed(s) for s in places]).real
        cell, local = find_points(self._space.mesh, np.array(np.broadcast_arrays(x, z)), 1e-6)
        pressure: Array = np.sum(total[self._space.dofs[cell]] * self._space.element.tabulate(local)[0].T, axis=1)
        return pressure

    def _transformed(self, s: complex) -> Array:
        loading = Loading(self._held, self._motions, self._load, 0 * self._load)
        return self._unknowns.solve(self._matrices.at(1j * s), [loading])[0][-self._space.size :, 0]
