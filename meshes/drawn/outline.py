"""The measures of a user's section: where its pipe and its seabed are."""

from dataclasses import dataclass

import numpy as np

from mudline.meshes.cells import handedness
from mudline.meshes.drawn.cell_mesh import CellMesh
from mudline.meshes.unit_square import SIDE_ENDS, SIDE_SENSE, points_on_sides
from mudline.model.arrays import Array
from mudline.model.errors import InputError

_ROUND, _LEVEL = 0.01, 1e-6  # of the pipe's radius
_ON_SIDES = points_on_sides(np.linspace(0, 1, 17))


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
