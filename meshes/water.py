"""The water over an uneven bed: its outline, and its mesh of triangles graded to that outline's corners."""

import math

import numpy as np

from mudline.meshes.cells import Cells
from mudline.meshes.drawn.cell_mesh import CellMesh
from mudline.meshes.patches import Point
from mudline.meshes.triangles import SMALLEST, Chain, Sizes, filled, graded_from
from mudline.meshes.unit_square import SIDE_ENDS, points_on_sides
from mudline.model.errors import InputError
from mudline.model.pipe.pipe import BuriedPipe
from mudline.model.pipe.section import Trench
from mudline.model.section.shapes import enclosed

DEPTHS_BEYOND = 4  # of level bed, over which all but the travelling wave dies away to a thousandth or so


def half_outline(trench: Trench | None, pipe: BuriedPipe | None) -> Chain:
    """Trace the bed and the pipe under the water, from the axis to where the level bed begins."""
    surface = trench.surface if trench else 0.0
    corners: list[Point] = [(0.0, surface)]
    if trench and surface < 0:
        corners += [(trench.half_width(surface), surface), (trench.half_width(0), 0.0)]
    places = [complex(*corner) for corner in corners]
    if not (pipe and pipe.stands_above(surface)):
        return Chain.straight(places, "seabed")
    contact = complex(math.sqrt((-pipe.cover - surface) * (surface + pipe.invert_depth)), surface)
    return Chain.over_pipe(pipe, -1j * pipe.cover, contact) + Chain.straight([contact, *places[1:]], "seabed")


def drawn_outline(mesh: Cells, pipe: BuriedPipe | None, file_name: str) -> Chain:
    """Trace the mesh's seabed. Where that ends on the pipe, the outline goes on over it."""
    side, cell = np.nonzero(mesh.boundary == "seabed")
    (x, z), _ = mesh.map(points_on_sides(np.array([0, 0.5, 1]))[:, side], cell)
    places, ends = x + 1j * z, mesh.vertices[SIDE_ENDS[:, side], cell].T
    edges_at: dict[int, list[int]] = {}
    for edge, vertex in zip(np.repeat(np.arange(len(ends)), 2).tolist(), ends.ravel().tolist(), strict=True):
        edges_at.setdefault(vertex, []).append(edge)
    place_of = dict(zip(ends.ravel().tolist(), places[:, ::2].ravel().tolist(), strict=True))
    loose_ends = sorted((v for v, edges in edges_at.items() if len(edges) == 1), key=lambda v: place_of[v].real)

    def followed(vertex: int) -> Chain:
        pieces, edge = [], -1
        while onward := [each for each in edges_at[vertex] if each != edge]:
            edge = onward[0]
            forwards = ends[edge, 0] == vertex
            pieces.append(places[edge] if forwards else places[edge, ::-1])
            vertex = int(ends[edge, 1 if forwards else 0])
        return Chain(np.array(pieces), np.full(len(pieces), "seabed", "U6"))

    on_wall = mesh.vertices[SIDE_ENDS][:, mesh.boundary == "pipe"]
    branches = any(len(edges) > 2 for edges in edges_at.values())
    if not branches and len(loose_ends) == 2:
        return followed(loose_ends[0])
    if pipe and not branches and len(loose_ends) == 4 and np.isin(loose_ends[1:3], on_wall).all():
        left, right = followed(loose_ends[0]), followed(loose_ends[2])
        return left + Chain.over_pipe(pipe, left.end, right.start) + right
    raise InputError(
        f'The group "seabed" of {file_name} is not one line from side to side, broken at most by the pipe. Put every '
        "wet edge in it."
    )


def water_mesh(outline: Chain, mirrored: bool, depth: float, largest: float, tolerance: float) -> CellMesh:
    """Mesh the water, with the outline's boundaries, and top, sides and axis.

    Beyond the outline the bed is at z = 0.
    """
    border = _border(outline, mirrored, depth)
    border.places[:, 2] = np.roll(border.places[:, 0], -1)  # in a drawn outline the pieces meet only to rounding
    sizes = _sizes(outline, border, largest, tolerance)
    return filled(border, sizes, largest, lambda chain, places: enclosed(chain.places[:, ::2].tolist(), places))[0]


def _border(outline: Chain, mirrored: bool, depth: float) -> Chain:
    """Trace the whole border of the water, anticlockwise."""
    beyond = DEPTHS_BEYOND * depth
    right = outline.end.real + beyond
    left = 0.0 if mirrored else outline.start.real - beyond
    border = outline + Chain.straight([outline.end, right], "seabed")
    border += Chain.straight([right, right + 1j * depth], "sides")
    border += Chain.straight([right + 1j * depth, left + 1j * depth], "top")
    if mirrored:
        return border + Chain.straight([1j * depth, outline.start], "axis")
    return border + Chain.straight([left + 1j * depth, left], "sides") + Chain.straight([left, outline.start], "seabed")


def _sizes(outline: Chain, border: Chain, largest: float, tolerance: float) -> Sizes:
    """Choose the size of the cells along the border.

    Where the bed turns away from the water by β, the pressure goes as r^λ with λ = π / (π + β). The error that a cell
    of size h leaves there goes as β² h^(2λ).
    """
    start, middle, end = border.places.T
    leaving, arriving = 4 * middle - 3 * start - end, 3 * end + start - 4 * middle
    turn = -np.angle(leaving / np.roll(arriving, 1))
    near = np.minimum(np.minimum(border.lengths, np.roll(border.lengths, 1)), largest)
    power = (np.pi + np.maximum(turn, 0)) / (2 * np.pi)
    at_corner = near * np.minimum(np.maximum(turn, 1e-3) ** -2 * 30 * tolerance, 1) ** power

    places = np.concatenate([start, outline.places[:, 1]])
    sizes = np.maximum(np.concatenate([at_corner, outline.lengths]), SMALLEST * np.ptp(start.real))
    return graded_from(places, sizes, largest)
