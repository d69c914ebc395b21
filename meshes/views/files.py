"""Meshes to and from other programs: files through meshio, and a section as scikit-fem's curved triangles."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from skfem import MappingIsoparametric, MeshTri2

from mudline.meshes.cells import Cells
from mudline.meshes.views.whole_section import second_order_grid
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Grid

SUFFIXES = (".msh", ".vtu", ".xdmf", ".inp")
_FIRST_ORDER = {
    "quad9": ("quad", [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]]),
    "triangle6": ("triangle", [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]),
    "line3": ("line", [[0, 2], [2, 1]]),
}
_HALVES_OF_QUAD = np.array([[0, 1, 2, 4, 5, 8], [0, 2, 3, 8, 6, 7]])
_STARTS = np.array([(i, j) for i in range(9) for j in range(9 - i)]).T / 8  # a net on the unit triangle
_NEWTON_STEPS = 8


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(
            f"{path}: the ending of the name sets the mesh's format. End it in one of {', '.join(SUFFIXES)}."
        )


def write_mesh(grid: Grid, path: Path) -> None:
    """Write a mesh, with its groups as Gmsh's physical groups, Abaqus's element sets, or one 0/1 cell array each."""
    check_suffix(path)
    writers = {".msh": _write_gmsh, ".inp": _write_abaqus, ".vtu": _write_vtu, ".xdmf": _write_xdmf}
    writers[path.suffix.lower()](grid, path)


def _write_gmsh(grid: Grid, path: Path) -> None:
    import meshio

    tags = [1 + np.argmax([flags[kind] for flags in grid.groups.values()], axis=0) for kind in grid.cells]
    cell_data = {"gmsh:physical": tags, "gmsh:geometrical": tags}
    mesh = meshio.Mesh(grid.points, list(grid.cells.items()), cell_data=cell_data)
    for tag, (name, flags) in enumerate(grid.groups.items(), 1):
        dimension = 1 if flags["line3"].any() else 2
        mesh.field_data[name] = np.array([tag, dimension])
    meshio.write(path, mesh, "gmsh22", binary=False)


def _write_vtu(grid: Grid, path: Path) -> None:
    import meshio

    cell_data = {name: [flags[kind].astype(np.int32) for kind in grid.cells] for name, flags in grid.groups.items()}
    meshio.write(path, meshio.Mesh(grid.points, list(grid.cells.items()), cell_data=cell_data), "vtu")


def _write_xdmf(grid: Grid, path: Path) -> None:
    """Write first-order cells, since meshio cannot read second-order ones of several kinds back from XDMF."""
    import meshio

    blocks, cell_data = [], dict[str, list[Array]]()
    for kind, cells in grid.cells.items():
        first_order, pieces = _FIRST_ORDER[kind]
        blocks.append((first_order, cells[:, pieces].reshape(-1, len(pieces[0]))))
        for name, flags in grid.groups.items():
            cell_data.setdefault(name, []).append(np.repeat(flags[kind], len(pieces)).astype(np.int32))
    meshio.write(path, meshio.Mesh(grid.points, blocks, cell_data=cell_data), "xdmf", data_format="XML")


def _write_abaqus(grid: Grid, path: Path) -> None:
    """Write an Abaqus file by hand. meshio would misplace a line's middle node, and split a set among the blocks."""
    kinds = {"quad9": "S9R5", "triangle6": "STRI65", "line3": "T2D3"}
    lines = ["*HEADING", "mudline section, in metres", "*NODE"]
    lines += [f"{number}, {x!r}, {z!r}, 0.0" for number, (x, z, _) in enumerate(grid.points.tolist(), 1)]
    first = 1
    for kind, cells in grid.cells.items():
        nodes = 1 + (cells[:, [0, 2, 1]] if kind == "line3" else cells)
        lines += [f"*ELEMENT, TYPE={kinds[kind]}"]
        lines += [", ".join(map(str, [number, *row])) for number, row in enumerate(nodes.tolist(), first)]
        first += len(cells)
    for name, flags in grid.groups.items():
        numbers = 1 + np.flatnonzero(np.concatenate([flags[kind] for kind in grid.cells]))
        lines += [
            f"*ELSET, ELSET={name}",
            *(", ".join(map(str, numbers[i : i + 8])) for i in range(0, len(numbers), 8)),
        ]
    path.write_text("\n".join(lines) + "\n", encoding="ascii")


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
