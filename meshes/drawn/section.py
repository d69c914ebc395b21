"""From a user's mesh file to a checked mesh, with its boundaries and regions named and its pipe and seabed measured."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from mudline.meshes.cells import handedness, vertex_positions
from mudline.meshes.drawn.cell_mesh import CellMesh, as_biquadratic
from mudline.meshes.unit_square import SIDE_ENDS, SIDE_SENSE, points_on_sides
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.measurements import MeshFile
from mudline.model.pipe.section import Mesh

Groups = dict[str, tuple[str, ...]]  # the file's names for each boundary
_ROUNDING = 1e-9  # of the mesh's width
_MOST_NAMES = 40  # in a message
_ROUND, _LEVEL = 0.01, 1e-6  # of the pipe's radius
_ON_SIDES = points_on_sides(np.linspace(0, 1, 17))


def drawn_mesh(drawing: MeshFile, table: Mesh, groups: Groups) -> tuple[CellMesh, dict[str, Array]]:
    """Return the mesh with its boundaries named, and the cells of each region that the case gives a soil."""
    for name in (*table.soil, *(name for names in groups.values() for name in names)):
        if why := drawing.ambiguous.get(name.strip().lower()):
            raise InputError(f'mesh.file: "{name}" is ambiguous: {why}')
    points = _in_plane(drawing)
    blocks = [as_biquadratic(points, cells) for cells in drawing.cells]
    nodes = np.concatenate([nodes for nodes, _ in blocks], axis=-1)
    vertices = np.concatenate([vertices for _, vertices in blocks], axis=-1)
    # Gmsh 2.2 lists a cell once for each group that holds it.
    _, kept, cell_of_listed = np.unique(np.sort(vertices, axis=0), axis=1, return_index=True, return_inverse=True)
    mesh = CellMesh(nodes[..., kept], vertices[:, kept])
    _refuse_folds(drawing, mesh, kept)

    edges = mesh.edges()
    outer = (np.bincount(edges.ravel())[edges] == 1) & ~mesh.collapsed
    mesh.boundary = _names_by_shape(mesh, outer) if drawing.tags_lost else _names_by_group(drawing, groups, mesh, outer)
    return mesh, _regions(drawing, table, cell_of_listed.ravel())


def _in_plane(drawing: MeshFile) -> Array:
    used = drawing.points[np.unique(np.concatenate([cells.ravel() for cells in drawing.cells]))]
    if not np.isfinite(used).all():
        raise InputError(f"{drawing.name} has coordinates that are not numbers. Export it again.")
    spread = np.ptp(used, axis=0)
    in_use = spread > _ROUNDING * spread.max()
    if in_use.sum() != 2:
        raise InputError(
            f"{drawing.name} is a 3D mesh, or its plane is tilted. Draw a 2D section in the x-y or the x-z plane."
        )
    return drawing.points[:, in_use].T


def _refuse_folds(drawing: MeshFile, mesh: CellMesh, place_in_file: Array) -> None:
    """Refuse a cell that folds, or lies on the same side of an edge as its neighbour. It may run either way round."""
    hand, edges = handedness(mesh), mesh.edges()
    on_left = hand * SIDE_SENSE[:, None] * ~mesh.collapsed  # 1 for a cell to the left of its edge, −1 to the right
    shared = np.bincount(edges.ravel(), np.abs(on_left).ravel()) > 1
    overlapping = shared & (np.bincount(edges.ravel(), on_left.ravel()) != 0)
    bad_sides = np.where(hand == 0, 4, 0) + overlapping[edges].sum(axis=0)
    if bad_sides.any():
        cell = int(bad_sides.argmax())
        x, z = mesh.centres[:, cell]
        raise InputError(
            f"{drawing.name}: surface cell {place_in_file[cell] + 1}, at ({x:.6g}, {z:.6g}), is inverted or has no "
            "area. Mesh that place again; on a curved wall, smaller cells help."
        )


def _names_by_group(drawing: MeshFile, groups: Groups, mesh: CellMesh, outer: Array) -> Array:
    """Return the boundary [side, cell] of each of the `outer` sides, from the file's groups of lines or of nodes."""
    boundaries = np.full_like(mesh.boundary, "")
    side_ends = mesh.original[SIDE_ENDS]
    for boundary, names in groups.items():
        for name in names:
            if (lines := _group(drawing.lines, name)) is not None:
                members = outer & np.isin(_pair_codes(drawing, side_ends), _pair_codes(drawing, lines.T))
            elif (nodes := _group(drawing.node_sets, name)) is not None:
                members = outer & np.isin(side_ends, nodes).all(axis=0) & (boundaries == "")
            else:
                members = np.zeros_like(outer)
            if not members.any() and names != ("base",):  # an infinite bed has sides below it instead
                key = f"body.{boundary[4:]}.name" if boundary.startswith("body") else f"mesh.groups.{boundary}"
                remedy = f"Name it so, or set {key}."
                raise _missing(drawing, "mesh.file", f'boundary group "{name}" on its outline', remedy)
            boundaries[members] = boundary

    side, cell = np.nonzero(outer & (boundaries == ""))
    if len(cell):
        middle, _ = mesh.map(points_on_sides(np.array([0.5]))[:, side[:1]], cell[:1])
        x, z = middle.ravel()
        fault = f"boundary group for {len(cell)} edges of its outline, such as the one at ({x:.6g}, {z:.6g})"
        remedy = "Put each in seabed, base, sides or a body's wall, and make surfaces that meet share their nodes."
        raise _missing(drawing, "mesh.file", fault, remedy)
    return boundaries


def _pair_codes(drawing: MeshFile, pairs: Array) -> Array:
    """Return one number for each pair of nodes [2, ...], whichever way round it is."""
    low, high = np.sort(pairs, axis=0).astype(np.int64)
    codes: Array = low * len(drawing.points) + high
    return codes


def _names_by_shape(mesh: CellMesh, outer: Array) -> Array:
    """Name the hole the pipe, the lowest edges the base, the outermost the sides, and the rest the seabed."""
    points = vertex_positions(mesh)
    start, end = ends = mesh.vertices[SIDE_ENDS][:, outer]
    joined = coo_matrix((np.ones(len(start)), (start, end)), shape=(points.shape[1], points.shape[1]))
    _, loop = connected_components(joined, directed=False)
    x, z = points[:, ends]
    slack = _ROUNDING * np.ptp(points[0])
    conditions = {
        "pipe": loop[start] != loop[points[0].argmin()],
        "base": z.max(axis=0) < z.min() + slack,
        "sides": (x.max(axis=0) < x.min() + slack) | (x.min(axis=0) > x.max() - slack),
    }
    boundaries = np.full_like(mesh.boundary, "")
    boundaries[outer] = np.select(list(conditions.values()), list(conditions), default="seabed")
    return boundaries


def _regions(drawing: MeshFile, table: Mesh, cell_of_listed: Array) -> dict[str, Array]:
    regions = {}
    for name in table.soil:
        members = _group(drawing.regions, name)
        if members is None:
            raise _missing(drawing, f"mesh.soil.{name}", f'region "{name}"', "Use one of them as the table's name.")
        regions[name] = np.unique(cell_of_listed[members])
    if regions and np.bincount(np.concatenate(list(regions.values()))).max() > 1:
        raise InputError(
            f"mesh.soil: the regions {', '.join(regions)} of {drawing.name} overlap. Give each cell one soil."
        )
    return regions


def _group(groups: Mapping[str, Array], name: str) -> Array | None:
    found = [members for key, members in groups.items() if key.strip().lower() == name.strip().lower()]
    return np.concatenate(found) if found else None


def _missing(drawing: MeshFile, key: str, what: str, remedy: str) -> InputError:
    names = list(dict.fromkeys([*drawing.lines, *drawing.node_sets, *drawing.regions]))
    listed = ", ".join(names[:_MOST_NAMES]) or "none"
    return InputError(f"{key}: {drawing.name} has no {what}. The groups found are: {listed}. {remedy}")


@dataclass(frozen=True)
class Outline:
    """The places of a drawn section's pipe, bed and bottom, in the mesh's own coordinates."""

    centre_x: float  # of the pipe
    centre_z: float
    radius: float  # of the circle with the pipe's area
    bed: float  # the height of the seabed at its ends
    relief: float  # how far the seabed departs from that
    bottom: float
    exposed: bool  # whether the pipe stands out of the soil

    @property
    def is_level(self) -> bool:
        return self.relief <= _LEVEL * self.radius and not self.exposed


def boundary_points(mesh: CellMesh, name: str) -> Array:
    """Return points along a named boundary, as [(x, z), edge, point]."""
    side, cell = np.nonzero(mesh.boundary == name)
    position, _ = mesh.map(_ON_SIDES[:, side], cell)
    return position


def outline(mesh: CellMesh, file_name: str) -> Outline:
    on_wall, on_bed = (mesh.vertices[SIDE_ENDS][:, mesh.boundary == name] for name in ("pipe", "seabed"))
    exposed = len(np.intersect1d(on_wall, on_bed)) == 2
    centre_x, centre_z, area = (_circle_through_wall if exposed else _centroid_and_area_of_pipe)(mesh, file_name)
    x, z = boundary_points(mesh, "seabed").reshape(2, -1)
    upside_down = z.mean() < mesh.nodes[1].mean() and z.max() < mesh.nodes[1].max() if exposed else z.max() < centre_z
    if upside_down:
        raise InputError(
            f'The group "seabed" of {file_name} lies below the pipe. Draw the section with its second axis upward.'
        )
    bed = float(z[x.argmin()] + z[x.argmax()]) / 2
    return Outline(
        centre_x=centre_x,
        centre_z=centre_z,
        radius=float(np.sqrt(area / np.pi)),
        bed=bed,
        relief=float(np.abs(z - bed).max()),
        bottom=float(mesh.nodes[1].min()),
        exposed=exposed,
    )


def _circle_through_wall(mesh: CellMesh, file_name: str) -> tuple[float, float, float]:
    """Return the centre and the area of an exposed pipe, from the part of its wall that the soil touches."""
    x, z = boundary_points(mesh, "pipe")[..., [0, -1]].reshape(2, -1)
    middle = complex(x.mean(), z.mean())
    places = x + 1j * z - middle
    terms = np.column_stack([2 * places.real, 2 * places.imag, np.ones(len(x))])
    (across, up, _), _, rank, _ = np.linalg.lstsq(terms, np.abs(places) ** 2)
    radii = np.abs(places - complex(across, up))
    if rank < 3 or np.ptp(radii) > _ROUND * radii.mean():
        raise InputError(
            f'The group "pipe" of {file_name} stands out of the seabed, and is not an arc of a circle, so the rest of '
            "its wall cannot be told. Draw it as one, with two edges or more."
        )
    return middle.real + across, middle.imag + up, float(np.pi * radii.mean() ** 2)


def _centroid_and_area_of_pipe(mesh: CellMesh, file_name: str) -> tuple[float, float, float]:
    """Measure the pipe by cutting the hole into thin triangles from a point inside it."""
    side, cell = np.nonzero(mesh.boundary == "pipe")
    wall = boundary_points(mesh, "pipe")
    inside = wall.mean(axis=(1, 2))
    x, z = wall - inside[:, None, None]
    anticlockwise = (-handedness(mesh)[cell] * SIDE_SENSE[side])[:, None]  # whether each edge runs so round the hole
    areas = anticlockwise * (x[:, :-1] * z[:, 1:] - x[:, 1:] * z[:, :-1]) / 2

    edges_at_vertex = np.bincount(mesh.vertices[SIDE_ENDS[:, side], cell].ravel())
    closed = not np.any(edges_at_vertex % 2)
    angle_swept = np.sum(anticlockwise * np.diff(np.unwrap(np.arctan2(z, x))))
    if not closed or areas.min() < 0 or abs(angle_swept - 2 * np.pi) > 0.1:
        raise InputError(
            f'The group "pipe" of {file_name} is not one closed, convex outline in the soil. Mesh the whole section, '
            "with one pipe in it as a hole."
        )
    area = float(areas.sum())
    shift_x, shift_z = (np.sum(areas * (each[:, :-1] + each[:, 1:]) / 3) / area for each in (x, z))
    return float(inside[0] + shift_x), float(inside[1] + shift_z), area


def has_level_bed(mesh: CellMesh) -> bool:
    x, z = boundary_points(mesh, "seabed").reshape(2, -1)
    return bool(np.ptp(z) <= 1e-8 * np.ptp(x))
