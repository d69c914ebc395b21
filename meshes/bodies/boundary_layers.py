"""Slice a mesh of triangles into thin cells along some of its lines, to hold the soil's boundary layers.

Each edge with just one end on those lines is cut near that end. Both its triangles cut it alike, so no node hangs.
"""

import math
from itertools import pairwise

import numpy as np

from mudline.meshes.drawn.cell_mesh import CellMesh, as_biquadratic
from mudline.meshes.unit_square import SIDE_ENDS, points_on_sides
from mudline.model.arrays import Array

_GROWTH, _LEAST_GROWTH = 8, 3  # from one slice to the next
_MOST_SLICES = 4
_SHARE_HELD = 0.97  # of the edges that are cut: the few longest may have too few slices


def sliced(mesh: CellMesh, on_lines: Array, thickness: float, matters: Array) -> CellMesh:
    """Slice along the sides [side, cell] that are flagged, as often as the cells that matter need."""
    is_marked = np.zeros(mesh.vertices.max() + 1 + mesh.cell_count, bool)
    is_marked[mesh.vertices[SIDE_ENDS][:, on_lines]] = True
    corners, nodes, parent = _with_an_unmarked_corner(mesh, is_marked)

    # Turn each triangle so that it starts at the corner that is marked unlike the other two.
    marks = is_marked[corners]
    apex = np.argmax(marks != (marks.sum(axis=1, keepdims=True) > 1), axis=1)
    turned, each = (apex[:, None] + np.arange(3)) % 3, np.arange(len(corners))[:, None]
    corners, nodes = corners[each, turned], nodes[each, np.hstack([turned, turned + 3])]
    is_cut, lengths = np.asarray(marks.any(axis=1)), np.abs(nodes[:, 1:3] - nodes[:, :1])
    usual = (
        float(np.quantile(lengths[is_cut & matters[parent]], _SHARE_HELD)) if (is_cut & matters[parent]).any() else 0.0
    )
    count = min(math.ceil(math.log(max(usual / thickness, 1), _GROWTH)), _MOST_SLICES)
    if not count:
        return mesh

    steps = np.arange(count, 0, -1)[:, None, None]
    from_mark = np.minimum(thickness / lengths, float(_LEAST_GROWTH) ** -count) ** (steps / count)  # [cut, cell, edge]
    numbers = _numbers_of_cuts(corners, count, len(is_marked))
    at_apex = is_marked[corners[:, 0], None]
    shares, numbers = np.where(at_apex, from_mark, 1 - from_mark[::-1]), np.where(at_apex, numbers, numbers[::-1])
    rows = [(0 * lengths, corners[:, [0, 0]]), *zip(shares, numbers, strict=True), (1 + 0 * lengths, corners[:, 1:])]

    blocks = [_slice(nodes, rows[0], rows[-1], ~is_cut), *(_slice(nodes, *pair, is_cut) for pair in pairwise(rows))]
    fine = CellMesh(*(np.concatenate(part, axis=-1) for part in zip(*blocks, strict=True)))
    fine.region = mesh.region[np.concatenate([parent[~is_cut], *[parent[is_cut]] * (count + 1)])]
    fine.boundary = _boundaries(
        mesh, fine, corners[is_cut], _numbers_of_cuts(corners, count, len(is_marked))[:, is_cut]
    )
    return fine


def _with_an_unmarked_corner(mesh: CellMesh, is_marked: Array) -> tuple[Array, Array, Array]:
    """Return the triangles' corners, their six nodes and their cells. One that is marked all round becomes three."""
    (x, z), _ = mesh.map(points_on_sides(np.array([0, 0.5, 1])).reshape(2, -1))
    along_sides = (x + 1j * z).reshape(-1, 4, 3)
    triangles = []
    for cell, sides in enumerate(along_sides.tolist()):
        ends = mesh.vertices[SIDE_ENDS, cell].T.tolist()
        edges = {(start, end): places for (start, end), places in zip(ends, sides, strict=True) if start != end}
        edges |= {(end, start): places[::-1] for (start, end), places in edges.items()}
        own = sorted({start for start, _ in edges})
        round_it = [(own[n], own[(n + 1) % 3]) for n in range(3)]
        if not is_marked[own].all():
            triangles.append((own, [edges[edge][node] for node in (0, 1) for edge in round_it], cell))
            continue
        centre = sum(4 * edges[edge][1] - edges[edge][0] for edge in round_it) / 9
        for edge in round_it:
            start, middle, end = edges[edge]
            nodes = [start, end, centre, middle, (end + centre) / 2, (start + centre) / 2]
            triangles.append(([*edge, len(is_marked) - 1 - cell], nodes, cell))
    corners, places, cells = zip(*triangles, strict=True)
    return np.array(corners), np.array(places), np.array(cells)


def _numbers_of_cuts(corners: Array, count: int, first: int) -> Array:
    """Number the cuts [cut, cell, edge] on the two edges from each apex, the nearest to the marked end first."""
    low, high = np.minimum(corners[:, :1], corners[:, 1:]), np.maximum(corners[:, :1], corners[:, 1:])
    return np.asarray(first + count * (low * first + high) + np.arange(count)[:, None, None])


def _slice(nodes: Array, near: tuple[Array, Array], far: tuple[Array, Array], kept: Array) -> tuple[Array, Array]:
    """Return the nodes and the corners of the cells between two rows of cuts, which count from the apex."""
    (near_shares, near_corners), (far_shares, far_corners) = near, far
    places = nodes[kept].ravel()
    whole, _ = as_biquadratic(np.array([places.real, places.imag]), np.arange(len(places)).reshape(-1, 6))
    shares = np.array([near_shares[kept], (near_shares[kept] + far_shares[kept]) / 2, far_shares[kept]])
    s = np.stack([shares[..., 0], shares.mean(axis=-1), shares[..., 1]], axis=1)  # [row, across, cell]
    parabolas = np.array([(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)])
    grid = whole[:, :1] + np.einsum("nrac,xnac->xrac", parabolas, whole - whole[:, :1])
    corners = [near_corners[kept, 0], far_corners[kept, 0], far_corners[kept, 1], near_corners[kept, 1]]
    return grid, np.array(corners)


def _boundaries(mesh: CellMesh, fine: CellMesh, corners: Array, cuts: Array) -> Array:
    """Name each side of the fine mesh as the side that it is, or is a part of."""
    on_outline = mesh.boundary != ""
    pairs = mesh.vertices[SIDE_ENDS][:, on_outline].T.tolist()
    names = {frozenset(pair): name for pair, name in zip(pairs, mesh.boundary[on_outline].tolist(), strict=True)}
    ends_of = {
        cut: {int(corners[cell, 0]), int(corners[cell, 1 + edge])} for (_, cell, edge), cut in np.ndenumerate(cuts)
    }

    def name(start: int, end: int) -> str:
        whole_edge = frozenset(ends_of.get(start, {start}) | ends_of.get(end, {end}))
        return names.get(whole_edge, "") if start != end else ""

    return np.asarray(np.vectorize(name, otypes=["O"])(*fine.original[SIDE_ENDS]).astype("U6"))
