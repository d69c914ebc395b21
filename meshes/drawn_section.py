"""A user's mesh as a section: checked, in metres, with the pipe at x = 0 and the far bed at z = 0."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from mudline.meshes.cell_mesh import CellMesh, as_biquadratic, handedness
from mudline.meshes.patches import SIDE_CORNERS
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.measurements import MeshFile
from mudline.model.section import Mesh

_ALONG = np.linspace(0, 1, 17)
_ON_SIDES = np.array([[_ALONG, 1 + 0 * _ALONG, _ALONG, 0 * _ALONG], [0 * _ALONG, _ALONG, 1 + 0 * _ALONG, _ALONG]])


@dataclass(frozen=True)
class Outline:
    """The section's measures, in the mesh's own coordinates."""

    centre: tuple[float, float]
    radius: float  # of the circle with the pipe's area
    bed: float  # the height of the seabed at its ends
    relief: float  # how far the seabed departs from that
    bottom: float


def drawn_mesh(drawing: MeshFile, table: Mesh) -> tuple[CellMesh, dict[str, Array]]:
    """The mesh with its boundaries named, and the cells of each region that the case gives a soil."""
    points = _in_plane(drawing)
    blocks = [as_biquadratic(points, cells) for cells in drawing.cells]
    nodes, vertices = (np.concatenate(parts, axis=-1) for parts in zip(*blocks, strict=True))
    # Gmsh 2.2 lists a cell once for each group that holds it.
    _, kept, copy_of = np.unique(np.sort(vertices, axis=0), axis=1, return_index=True, return_inverse=True)
    mesh = CellMesh(nodes[..., kept], vertices[:, kept])
    _refuse_folds(drawing, mesh, kept)
    _name_boundaries(drawing, mesh, table)
    regions = {}
    for name in table.soil:
        members = _group(drawing.regions, name)
        if members is None:
            raise _missing(drawing, f"mesh.soil.{name}", f'region "{name}"', "Use one of them as the table's name.")
        regions[name] = np.unique(copy_of.ravel()[members])
    if regions and len(np.unique(every := np.concatenate(list(regions.values())))) < len(every):
        raise InputError(
            f"mesh.soil: the regions {', '.join(regions)} of {drawing.name} overlap. Give each cell one soil."
        )
    return mesh, regions


def boundary_points(mesh: CellMesh, name: str) -> Array:
    """[(x, z), edge, point]."""
    side, cell = np.nonzero(mesh.boundary == name)
    return mesh.map(_ON_SIDES[:, side], cell)[0]


def outline(mesh: CellMesh, name: str) -> Outline:
    side, cell = np.nonzero(mesh.boundary == "pipe")
    wall, seabed = boundary_points(mesh, "pipe"), boundary_points(mesh, "seabed").reshape(2, -1)
    ends = mesh.vertices[np.array(SIDE_CORNERS)[side].T, cell]
    origin = wall.mean(axis=(1, 2))
    x, z = wall - origin[:, None, None]
    turn = -handedness(mesh)[cell] * np.where(side < 2, 1, -1)  # makes each edge run anticlockwise round the pipe
    slices = turn[:, None] * (x[:, :-1] * z[:, 1:] - x[:, 1:] * z[:, :-1]) / 2
    round_the_middle = np.sum(turn[:, None] * np.diff(np.unwrap(np.arctan2(z, x))))
    if np.any(np.bincount(ends.ravel()) % 2) or slices.min() < 0 or abs(round_the_middle - 2 * np.pi) > 0.1:
        raise InputError(
            f'The group "pipe" of {name} is not one closed, convex outline in the soil. Mesh the whole section, with '
            "one pipe in it as a hole."
        )
    centre = origin + np.array([np.sum(slices * (each[:, :-1] + each[:, 1:])) for each in (x, z)]) / (3 * slices.sum())
    bed = float(seabed[1, [seabed[0].argmin(), seabed[0].argmax()]].mean())
    if seabed[1].max() < centre[1]:
        raise InputError(
            f'The group "seabed" of {name} lies below the pipe. Draw the section with its second axis upward.'
        )
    radius = float(np.sqrt(slices.sum() / np.pi))
    return Outline(
        (float(centre[0]), float(centre[1])),
        radius,
        bed,
        float(np.abs(seabed[1] - bed).max()),
        float(mesh.nodes[1].min()),
    )


def _in_plane(drawing: MeshFile) -> Array:
    used = drawing.points[np.unique(np.concatenate([cells.ravel() for cells in drawing.cells]))]
    if not np.isfinite(used).all():
        raise InputError(f"{drawing.name} has coordinates that are not numbers. Export it again.")
    spread = np.ptp(used, axis=0)
    if np.sum(spread > 1e-9 * spread.max()) != 2:
        raise InputError(
            f"{drawing.name} is a 3D mesh, or its plane is tilted. Draw a 2D section in the x-y or the x-z plane."
        )
    return drawing.points[:, spread > 1e-9 * spread.max()].T


def _refuse_folds(drawing: MeshFile, mesh: CellMesh, numbers: Array) -> None:
    """A cell may run either way round, but must not fold, nor lie on the same side of an edge as its neighbour."""
    hand, edges = handedness(mesh), mesh.edges()
    sense = hand * np.array([1, 1, -1, -1])[:, None] * ~mesh.collapsed
    shared = np.bincount(edges.ravel(), np.abs(sense).ravel()) > 1
    clashes = (shared & (np.bincount(edges.ravel(), sense.ravel()) != 0))[edges].sum(axis=0) + 4 * (hand == 0)
    if clashes.any():
        cell = int(clashes.argmax())
        x, z = mesh.nodes[:, 1, 1, cell]
        raise InputError(
            f"{drawing.name}: surface cell {numbers[cell] + 1}, at ({x:.6g}, {z:.6g}), is inverted or has no area. "
            "Mesh that place again; on a curved wall, smaller cells help."
        )


def _name_boundaries(drawing: MeshFile, mesh: CellMesh, table: Mesh) -> None:
    edges = mesh.edges()
    outer = (np.bincount(edges.ravel())[edges] == 1) & ~mesh.collapsed
    start, end = np.sort(mesh.original[np.array(SIDE_CORNERS).T], axis=0).astype(np.int64)
    if drawing.tags_lost:
        _name_by_shape(mesh, outer)
        return
    for boundary, names in table.groups.model_dump().items():
        for name in names:
            pairs, nodes = _group(drawing.lines, name), _group(drawing.node_sets, name)
            if pairs is not None:
                low, high = np.sort(pairs, axis=1).T.astype(np.int64)
                members = outer & np.isin(start * len(drawing.points) + end, low * len(drawing.points) + high)
            else:
                members = (
                    outer & np.isin(start, nodes) & np.isin(end, nodes) & (mesh.boundary == "")
                    if nodes is not None
                    else outer & False
                )
            if not members.any() and names != ("base",):  # an endless bed has sides below it instead
                remedy = f"Name it so, or set mesh.groups.{boundary}."
                raise _missing(drawing, "mesh.file", f'boundary group "{name}" on its outline', remedy)
            mesh.boundary[members] = boundary
    side, cell = np.nonzero(outer & (mesh.boundary == ""))
    if len(cell):
        x, z = mesh.map(_ON_SIDES[:, side[:1], 8:9], cell[:1])[0].ravel()
        fault = f"boundary group for {len(cell)} edges of its outline, such as the one at ({x:.6g}, {z:.6g})"
        raise _missing(
            drawing,
            "mesh.file",
            fault,
            "Put each in seabed, base, sides or pipe, and make surfaces that meet share their nodes.",
        )


def _name_by_shape(mesh: CellMesh, outer: Array) -> None:
    """The hole is the pipe. The lowest edges are the base, the outermost the sides, and the rest the seabed."""
    points, ends = mesh.points(), mesh.vertices[np.array(SIDE_CORNERS).T][:, outer]
    loop = connected_components(
        coo_matrix((np.ones(ends.shape[1]), tuple(ends)), [points.shape[1]] * 2), directed=False
    )[1]
    (x, z), slack = points[:, ends], 1e-9 * np.ptp(points[0])
    conditions = [
        loop[ends[0]] != loop[points[0].argmin()],
        z.max(axis=0) < z.min() + slack,
        (x.max(axis=0) < x.min() + slack) | (x.min(axis=0) > x.max() - slack),
    ]
    mesh.boundary[outer] = np.select(conditions, ["pipe", "base", "sides"], "seabed")


def _group(groups: Mapping[str, Array], name: str) -> Array | None:
    found = [members for key, members in groups.items() if key.strip().lower() == name.strip().lower()]
    return np.concatenate(found) if found else None


def _missing(drawing: MeshFile, key: str, what: str, remedy: str) -> InputError:
    names = ", ".join(list(dict.fromkeys([*drawing.lines, *drawing.node_sets, *drawing.regions]))[:40]) or "none"
    return InputError(f"{key}: {drawing.name} has no {what}. The groups found are: {names}. {remedy}")
