"""A section as a scikit-fem mesh of curved triangles, with its boundaries and soils named."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from skfem import MappingIsoparametric, MeshTri2

from mudline.meshes.cells import Cells
from mudline.meshes.views.whole_section import second_order_grid
from mudline.model.arrays import Array

_HALVES_OF_QUAD = np.array([[0, 1, 2, 4, 5, 8], [0, 2, 3, 8, 6, 7]])
_STARTS = np.array([(i, j) for i in range(9) for j in range(9 - i)]).T / 8  # a net on the unit triangle
_NEWTON_STEPS = 8


class _ThinCellMapping(MappingIsoparametric):  # type: ignore[misc]
    """A mapping that inverts thin curved cells. scikit-fem's own fails there, and so every `FacetBasis` would."""

    def invF(self, x: Array, tind: Array | None = None, **_: Any) -> Array:
        """Invert the map at `x` [axis, cell, point] by Newton's method, from the nearest of some points of the cell."""
        gaps = np.linalg.norm(x[..., None] - self.F(_STARTS, tind)[:, :, None], axis=0)
        local = _STARTS[:, gaps.argmin(axis=-1)]
        for _step in range(_NEWTON_STEPS):
            local = local + np.einsum("ijcp,jcp->icp", self.invDF(local, tind), x - self.F(local, tind))
        return np.asarray(local)


def skfem_mesh(mesh: Cells, region_names: Sequence[str], mirrored: bool = True) -> Any:
    grid = second_order_grid(mesh, region_names, mirrored)
    none = np.zeros((0, 6), int)
    triangles = np.vstack([grid.cells["quad9"][:, _HALVES_OF_QUAD].reshape(-1, 6), grid.cells.get("triangle6", none)])

    # scikit-fem numbers the vertices first, and then the middle of each edge, in its own order of edges.
    vertices, corners = np.unique(triangles[:, :3], return_inverse=True)
    straight = MeshTri2(
        np.ascontiguousarray(grid.points[vertices, :2].T), np.ascontiguousarray(corners.reshape(-1, 3).T)
    )
    middles = np.zeros(straight.facets.shape[1], int)
    middles[straight.t2f] = triangles[:, 3:].T
    curved = MeshTri2(np.ascontiguousarray(grid.points[np.concatenate([vertices, middles]), :2].T), straight.t)

    boundaries, subdomains = {}, {}
    for name, flags in grid.groups.items():
        if flags["line3"].any():
            boundaries[name] = np.flatnonzero(np.isin(middles, grid.cells["line3"][flags["line3"], 2]))
        else:
            subdomains[name] = np.flatnonzero(np.append(np.repeat(flags["quad9"], 2), flags.get("triangle6", [])))
    named = curved.with_boundaries(boundaries).with_subdomains(subdomains)
    named._cached_mapping = _ThinCellMapping(named, named.elem(), named.bndelem)  # a subclass of mesh cannot be saved
    return named
