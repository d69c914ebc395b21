"""A half mesh and its mirror image as one grid: finely divided to draw on, or with curved cells to export."""

from collections.abc import Sequence

import numpy as np

from mudline.meshes.cell_mesh import Cells
from mudline.meshes.patch_mesh import CORNERS, PatchMesh
from mudline.meshes.patches import SIDE_CORNERS
from mudline.meshes.sample_points import SamplePoints, View
from mudline.model.arrays import Array
from mudline.model.exhibits import Grid

_MIDDLE = np.full((2, 1), 0.5)
_MIDSIDES = np.array([[0.5, 1.0, 0.5, 0.0], [0.0, 0.5, 1.0, 0.5]])
_REVERSED = np.array([0, 3, 2, 1, 7, 6, 5, 4, 8])  # the nodes of a quadrilateral, the other way round
_CELLS_TO_AIM_AT = 7000  # in half a view
_MOST_PIECES = 100


def section_view(mesh: PatchMesh, solved: PatchMesh, half_width: float, depth: float, spacing: float) -> View:
    """Small straight cells within a window, placed in a `solved` mesh of the same patches. Regions share no points."""
    fine = mesh.subdivided(_pieces(mesh, half_width, depth, spacing))
    x, z = fine.map(_MIDDLE)[0][..., 0]
    shown = fine.strips[:, (x < half_width) & (z > -depth)]
    cells = np.flatnonzero(np.isin(fine.strips, shown).all(axis=0))  # whole strips, for an even edge
    keys = fine.vertices[:, cells].T * (fine.region.max() + 1) + fine.region[cells, None]
    _, first, nodes = np.unique(keys, return_index=True, return_inverse=True)
    owner, corner = cells[first // 4], CORNERS[:, first % 4, None]
    on_axis = np.isin(
        fine.vertices[first % 4, owner], fine.vertices[np.array(SIDE_CORNERS).T][:, fine.boundary == "axis"]
    )
    source, mirrored, (x, z), image = _mirror(fine.map(corner, owner)[0][..., 0], on_axis)
    cell, local = solved.locate(fine.patch[owner], fine.in_patch(corner, owner)[..., 0])
    points = SamplePoints(x, z, fine.region[owner][source], cell[source], local[:, source], mirrored)
    return View(
        points, Grid(np.column_stack([x, z, np.zeros_like(x)]), _blocks(fine, cells, nodes.reshape(-1, 4), image))
    )


def cell_outlines(mesh: Cells) -> list[Array]:
    """The edge of each cell of the whole section, [point, (x, z)]."""
    along = np.linspace(0, 1, 9)
    loop = np.hstack(
        [a[:, None] + (b - a)[:, None] * along for a, b in zip(CORNERS.T, np.roll(CORNERS.T, -1, 0), strict=True)]
    )
    half = mesh.map(loop)[0].transpose(1, 2, 0)
    return [*half, *(half * [-1, 1])] if np.any(mesh.boundary == "axis") else list(half)


def second_order_grid(mesh: PatchMesh, regions: Sequence[str] = ()) -> Grid:
    """The whole section in the x-y plane, with boundary lines, and groups for the boundaries and for each layer."""
    starts, ends = mesh.vertices[np.array(SIDE_CORNERS).T]
    count = mesh.vertices.max() + 1
    midsides = np.where(mesh.collapsed, starts, count * (1 + starts) + ends)
    centres = np.where(mesh.collapsed.any(axis=0), mesh.vertices[0], -1 - np.arange(mesh.cell_count))
    _, first, nodes = np.unique(np.vstack([mesh.vertices, midsides, centres]).T, return_index=True, return_inverse=True)
    nodes = nodes.reshape(-1, 9)
    position = mesh.map(np.hstack([CORNERS, _MIDSIDES, _MIDDLE]))[0].reshape(2, -1)[:, first]
    lines = np.array([nodes[:, [a, b, 4 + side]] for side, (a, b) in enumerate(SIDE_CORNERS)])  # [side, cell, node]
    on_axis = np.isin(np.arange(len(first)), lines[mesh.boundary == "axis"])
    _, _, (x, z), image = _mirror(position, on_axis)
    cells = _blocks(mesh, np.arange(mesh.cell_count), nodes, image)
    triangle = mesh.collapsed.any(axis=0)
    outer = ~np.isin(mesh.boundary, ["", "axis", "rim"])
    cells["line3"] = np.vstack([lines[outer], image[lines[outer]]])
    layers = np.array([regions[region] if regions else f"layer_{region + 1}" for region in mesh.region])
    names = {"quad9": layers[~triangle], "triangle6": layers[triangle], "line3": mesh.boundary[outer]}
    groups = {
        str(name): {kind: np.tile(names[kind] == name, 2) for kind in cells}
        for name in dict.fromkeys([*np.unique(names["line3"]), *layers[np.argsort(mesh.region)]])
    }
    return Grid(np.column_stack([x, z, np.zeros_like(x)]), cells, groups)


def _pieces(mesh: PatchMesh, half_width: float, depth: float, spacing: float) -> Array:
    """How finely to cut each strip: a few times at least, and to the spacing, where it shows in the window."""
    corners = mesh.map(CORNERS)[0]
    shown = (corners[0].min(axis=1) < half_width) & (corners[1].max(axis=1) > -depth)
    lengths = np.hypot(*mesh.map(_MIDDLE)[1][..., 0])  # [(s, t), cell]
    least = np.clip(np.sqrt(_CELLS_TO_AIM_AT / shown.sum()), 2, 10)
    pieces = np.ones(mesh.strip_count)
    np.maximum.at(pieces, mesh.strips[:, shown], np.clip(lengths[:, shown] / spacing, least, _MOST_PIECES))
    return np.ceil(pieces)


def _mirror(position: Array, on_axis: Array) -> tuple[Array, Array, Array, Array]:
    """Each point's source in the half, whether it is an image, and its place. Then each source's image."""
    count, off_axis = len(on_axis), np.flatnonzero(~on_axis & (position[0] > 0))
    source, image = np.concatenate([np.arange(count), off_axis]), np.arange(count)
    image[off_axis] = count + np.arange(len(off_axis))
    mirrored = np.arange(len(source)) >= count
    whole = position[:, source]
    whole[0] *= np.where(mirrored, -1, ~on_axis[source])
    return source, mirrored, whole, image


def _blocks(mesh: PatchMesh, cells: Array, nodes: Array, image: Array) -> dict[str, Array]:
    """Anticlockwise cells of both halves by kind, from quadrilaterals of four or nine nodes."""
    (xs, xt), (zs, zt) = mesh.map(_MIDDLE, cells)[1]
    reverse = _REVERSED[: nodes.shape[1]]
    nodes = np.where(xs * zt > xt * zs, nodes, nodes[:, reverse])
    nodes = np.vstack([nodes, image[nodes[:, reverse]]])
    real_side = nodes[:, :4] != nodes[:, [1, 2, 3, 0]]
    whole, second_order = real_side.all(axis=1), nodes.shape[1] == 9
    blocks = {"quad9" if second_order else "quad": nodes[whole]}
    if not whole.all():
        kept = np.tile(real_side[~whole], 1 + second_order)
        blocks["triangle6" if second_order else "triangle"] = nodes[~whole, :8][kept].reshape(len(kept), -1)
    return blocks
