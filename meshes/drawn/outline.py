"""The measures of a user's section: where its pipe and its seabed are."""

from dataclasses import dataclass

import numpy as np

from mudline.meshes.cells import handedness
from mudline.meshes.drawn.cell_mesh import CellMesh
from mudline.meshes.unit_square import SIDE_ENDS, SIDE_SENSE, points_on_sides
from mudline.model.arrays import Array
from mudline.model.errors import InputError

_ON_SIDES = points_on_sides(np.linspace(0, 1, 17))


@dataclass(frozen=True)
class Outline:
    """In the mesh's own coordinates."""

    centre_x: float  # of the pipe
    centre_z: float
    radius: float  # of the circle with the pipe's area
    bed: float  # the height of the seabed at its ends
    relief: float  # how far the seabed departs from that
    bottom: float


def boundary_points(mesh: CellMesh, name: str) -> Array:
    """[(x, z), edge, point]."""
    side, cell = np.nonzero(mesh.boundary == name)
    position, _ = mesh.map(_ON_SIDES[:, side], cell)
    return position


def outline(mesh: CellMesh, file_name: str) -> Outline:
    centre_x, centre_z, area = _centroid_and_area_of_pipe(mesh, file_name)
    x, z = boundary_points(mesh, "seabed").reshape(2, -1)
    if z.max() < centre_z:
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
    )


def _centroid_and_area_of_pipe(mesh: CellMesh, file_name: str) -> tuple[float, float, float]:
    """By cutting the hole into thin triangles from a point inside it."""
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
