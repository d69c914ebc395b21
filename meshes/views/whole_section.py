"""A half mesh and its mirror image as one grid: finely divided to draw on, or with curved cells to export."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mudline.meshes.cells import Cells, is_mirrored
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.unit_square import CORNERS, MIDDLE, SIDE_CORNERS, SIDE_ENDS, determinant, points_on_sides
from mudline.meshes.views.sample_points import SamplePoints, View
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Grid

# A quadrilateral's nine nodes are its corners, the middles of its sides, and its centre.
_NINE_NODES = np.hstack([CORNERS, points_on_sides(np.array([0.5]))[..., 0], MIDDLE])
_REVERSED = np.array([0, 3, 2, 1, 7, 6, 5, 4, 8])  # the same, the other way round
_INNER_LINES = ["", "axis", "rim"]  # of the whole section, so no boundary of it
_CELLS_TO_AIM_AT = 1700  # in half a view
_FEWEST_PIECES, _AMPLE_PIECES, _MOST_PIECES = 2, 10, 100  # into which a view cuts a strip
_LINES = 600


@dataclass(frozen=True)
class _Mirrored:
    """The points of a half, followed by the images of those off the axis."""

    x: Array
    z: Array
    source: Array  # for each point of the whole, the point of the half that it comes from
    is_image: Array
    image: Array  # for each point of the half, its image in the whole

    @classmethod
    def of(cls, position: Array, on_axis: Array, mirrored: bool = True) -> "_Mirrored":
        x, z = np.where(on_axis, 0.0, position[0]), position[1]
        half, off_axis = np.arange(len(x)), np.flatnonzero((x > 0) & mirrored)
        source = np.concatenate([half, off_axis])
        image = half.copy()
        image[off_axis] = len(half) + np.arange(len(off_axis))
        is_image = np.arange(len(source)) >= len(half)
        return cls(x=np.append(x, -x[off_axis]), z=z[source], source=source, is_image=is_image, image=image)

    @property
    def points(self) -> Array:
        return np.column_stack([self.x, self.z, np.zeros_like(self.x)])


def section_view(mesh: PatchMesh, solved: PatchMesh, half_width: float, depth: float, spacing: float) -> View:
    """Fill a window with small straight cells, placed in a `solved` mesh of the same patches.

    Regions share no points.
    """
    fine = mesh.subdivided(_pieces(mesh, half_width, depth, spacing))
    cells = _cells_in_window(fine, half_width, depth)

    # There is one point for each pair of a vertex and a region. Each is placed by the first cell that has it.
    pairs = fine.vertices[:, cells].T * (fine.region.max() + 1) + fine.region[cells, None]
    _, first_use, nodes = np.unique(pairs, return_index=True, return_inverse=True)
    owner, corner = cells[first_use // 4], first_use % 4
    local = CORNERS[:, corner, None]
    position, _ = fine.map(local, owner)
    axis_vertices = fine.vertices[SIDE_ENDS][:, fine.boundary == "axis"]
    whole = _Mirrored.of(position[..., 0], on_axis=np.isin(fine.vertices[corner, owner], axis_vertices))

    solved_cell, solved_local = solved.locate(fine.patch[owner], fine.in_patch(local, owner)[..., 0])
    points = SamplePoints(
        x=whole.x,
        z=whole.z,
        region=fine.region[owner][whole.source],
        cell=solved_cell[whole.source],
        local=solved_local[:, whole.source],
        mirrored=whole.is_image,
    )
    return View(points, Grid(whole.points, _cells_by_kind(fine, cells, nodes.reshape(-1, 4), whole.image)))


def cell_outlines(mesh: Cells) -> list[Array]:
    """Return the edge of each cell of the whole section, [point, (x, z)]."""
    corners = [*CORNERS.T, CORNERS.T[0]]
    loop = np.vstack([np.linspace(start, end, 9) for start, end in pairwise(corners)]).T
    position, _ = mesh.map(loop)
    return _with_images(mesh, position)


def soil_outlines(mesh: Cells) -> list[Array]:
    """Return the edges between two soils, and those on the bed and the rock, each as [point, (x, z)]."""
    _, edge = np.unique(np.sort(mesh.vertices[SIDE_ENDS], axis=0).reshape(2, -1), axis=1, return_inverse=True)
    edge, region = edge.reshape(mesh.boundary.shape), np.broadcast_to(mesh.region, mesh.boundary.shape)
    highest = np.zeros(edge.max() + 1, int)
    np.maximum.at(highest, edge, region)
    side, cell = np.nonzero(((region < highest[edge]) & ~mesh.collapsed) | np.isin(mesh.boundary, ["seabed", "base"]))
    position, _ = mesh.map(points_on_sides(np.linspace(0, 1, 5))[:, side], cell)
    return _with_images(mesh, position)


def _with_images(mesh: Cells, position: Array) -> list[Array]:
    """Turn lines [(x, z), line, point] of a mesh into those of the whole section."""
    lines = position.transpose(1, 2, 0)
    return [*lines, *(lines * [-1, 1])] if is_mirrored(mesh) else list(lines)


def second_order_grid(mesh: Cells, region_names: Sequence[str] = (), mirrored: bool = True) -> Grid:
    """Give the whole section in the x-y plane, with boundary lines, and groups for the boundaries and for each soil."""
    position, nodes = _second_order_nodes(mesh)
    lines = np.array([nodes[:, [start, end, 4 + side]] for side, (start, end) in enumerate(SIDE_CORNERS)])
    on_axis = np.isin(np.arange(position.shape[1]), lines[mesh.boundary == "axis"])
    whole, copies = _Mirrored.of(position, on_axis, mirrored), 2 if mirrored else 1
    outer = ~np.isin(mesh.boundary, _INNER_LINES) | ((mesh.boundary == "axis") & (not mirrored))
    cells = _cells_by_kind(mesh, np.arange(mesh.cell_count), nodes, whole.image if mirrored else None)
    cells["line3"] = np.vstack([lines[outer], whole.image[lines[outer]]][:copies])

    soils = np.array([region_names[region] if region_names else f"layer_{region + 1}" for region in mesh.region])
    is_triangle = mesh.collapsed.any(axis=0)
    group_of = {"quad9": soils[~is_triangle], "triangle6": soils[is_triangle], "line3": mesh.boundary[outer]}
    names = dict.fromkeys([*np.unique(group_of["line3"]), *soils[np.argsort(mesh.region)]])
    groups = {str(name): {kind: np.tile(group_of[kind] == name, copies) for kind in cells} for name in names}
    return Grid(whole.points, cells, groups)


def _second_order_nodes(mesh: Cells) -> tuple[Array, Array]:
    """Return the positions [(x, z), node], and each cell's nine nodes. Those that a triangle lacks fall on a corner."""
    # Each node gets a label that its cells agree on, and that no other node has.
    starts, ends = mesh.vertices[SIDE_ENDS]
    vertex_count = mesh.vertices.max() + 1
    midsides = np.where(mesh.collapsed, starts, vertex_count * (1 + starts) + ends)
    centres = np.where(mesh.collapsed.any(axis=0), mesh.vertices[0], -1 - np.arange(mesh.cell_count))
    labels = np.vstack([mesh.vertices, midsides, centres]).T
    _, first_use, nodes = np.unique(labels, return_index=True, return_inverse=True)
    position, _ = mesh.map(_NINE_NODES)
    return position.reshape(2, -1)[:, first_use], nodes.reshape(-1, 9)


def _pieces(mesh: PatchMesh, half_width: float, depth: float, spacing: float) -> Array:
    """Decide how finely to cut each strip: a few times at least, and to the spacing, where it shows in the window."""
    (x, z), _ = mesh.map(CORNERS)
    shown = (x.min(axis=1) < half_width) & (z.max(axis=1) > -depth)
    _, jacobian = mesh.map(MIDDLE)
    lengths = np.hypot(*jacobian[..., 0])  # [(s, t), cell]
    least = np.clip(np.sqrt(_CELLS_TO_AIM_AT / shown.sum()), _FEWEST_PIECES, _AMPLE_PIECES)
    pieces = np.ones(mesh.strip_count)
    np.maximum.at(pieces, mesh.strips[:, shown], np.clip(lengths[:, shown] / spacing, least, _MOST_PIECES))
    return np.ceil(pieces)


def _cells_in_window(mesh: PatchMesh, half_width: float, depth: float) -> Array:
    """Choose the cells in the window, by whole strips so that its edge is even."""
    centres, _ = mesh.map(MIDDLE)
    x, z = centres[..., 0]
    strips_shown = mesh.strips[:, (x < half_width) & (z > -depth)]
    return np.flatnonzero(np.isin(mesh.strips, strips_shown).all(axis=0))


def _cells_by_kind(mesh: Cells, cells: Array, nodes: Array, image: Array | None) -> dict[str, Array]:
    """Return the anticlockwise cells of both halves, from quadrilaterals of four or nine nodes."""
    second_order = nodes.shape[1] == 9
    reverse = _REVERSED[: nodes.shape[1]]
    _, jacobian = mesh.map(MIDDLE, cells)
    right_half = np.where(determinant(jacobian) > 0, nodes, nodes[:, reverse])
    both = right_half if image is None else np.vstack([right_half, image[right_half[:, reverse]]])

    corners = both[:, :4]
    has_length = corners != np.roll(corners, -1, axis=1)  # of the side that follows each corner
    is_quad = has_length.all(axis=1)
    by_kind = {"quad9" if second_order else "quad": both[is_quad]}
    if not is_quad.all():
        kept = np.tile(has_length[~is_quad], 2 if second_order else 1)  # of the corners, and of the sides' middles
        triangles = both[~is_quad, :8][kept].reshape(len(kept), -1)
        by_kind["triangle6" if second_order else "triangle"] = triangles
    return by_kind


class Verticals:
    """A set of vertical lines through a view, closest where its points are, which meet a field on the cells' edges."""

    def __init__(self, view: View) -> None:
        x, z = view.points.x, view.points.z
        self._x = np.unique(np.quantile(x, np.linspace(0, 1, _LINES)))
        ends = np.hstack([view.triangles[:, pair].T for pair in ([0, 1], [1, 2], [2, 0])])
        ends = ends[:, x[ends[0]] != x[ends[1]]]
        first = np.searchsorted(self._x, x[ends].min(axis=0))
        crossings = np.searchsorted(self._x, x[ends].max(axis=0), "right") - first

        edge = np.repeat(np.arange(len(first)), crossings)
        self._line = first[edge] + np.arange(len(edge)) - (np.cumsum(crossings) - crossings)[edge]
        self._start, self._end = ends[:, edge]
        self._share = (self._x[self._line] - x[self._start]) / (x[self._end] - x[self._start])
        self._z = self._at_crossings(z)

    def highest_positive(self, values: Array, x: Array) -> Array:
        """Return the highest level at which a field on the view is positive, on the line nearest to each x."""
        positive = self._at_crossings(values) > 0
        highest = np.full(len(self._x), -np.inf)
        np.maximum.at(highest, self._line[positive], self._z[positive])
        nearest = np.searchsorted((self._x[:-1] + self._x[1:]) / 2, x)
        return highest[nearest]

    def _at_crossings(self, values: Array) -> Array:
        between: Array = values[self._start] + self._share * (values[self._end] - values[self._start])
        return between
