"""What a picture of a buried pipe's section shows: its window, its lines, and the points at which it is coloured."""

import math
from dataclasses import replace

import numpy as np

from mudline.fem.core.sections import Section
from mudline.fem.pipe.solver import PipeSolver
from mudline.meshes.cells import vertex_positions
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.views.sample_points import SamplePoints, View, points_at, view_of_cells
from mudline.meshes.views.whole_section import cell_outlines, second_order_grid, section_view
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Drawing, Grid
from mudline.model.outcome.sketch import Window
from mudline.model.pipe.section import Trench
from mudline.studies.bed.exhibits import interfaces

WALL_ANGLES = np.linspace(0, 360, 145)
_MARGIN = 3  # radii of soil shown round the pipe
_SHAPES = np.array([0.5, 3.9])  # of the close-up, width over height: beyond them the pipe would be drawn as an ellipse
_DEEP = 12  # radii of cover, beyond which the close-up leaves out the bed
_POINTS_IN_A_WAVE = 48


def close_up(solver: PipeSolver, trench: Trench | None) -> Window:
    pipe, thickness = solver.pipe, solver.ground.bed.thickness
    margin = _MARGIN * pipe.radius
    depth = min(pipe.invert_depth + margin, thickness)
    top = 0.0 if pipe.cover < _DEEP * pipe.radius else margin - pipe.cover
    half_width = max(0.7 * (depth + top), margin)
    if trench:
        half_width = max(half_width, 1.15 * trench.half_width(0))
        depth, top = max(depth, min(1.2 * trench.depth, thickness)), 0.0
    if not solver.halved:  # wider, for any berm, but within the mesh
        x, z = vertex_positions(solver.mesh)
        half_width = min(1.5 * half_width, np.abs(x).max())
        depth, top = min(depth, -z.min()), top or z.max()
    if solver.water:
        top = min(max(top, -pipe.cover) + 0.6 * margin, solver.water.depth)
    half_width = float(np.clip(half_width, *(_SHAPES * (top + depth) / 2)))
    return Window(left=-half_width, right=half_width, bottom=-depth, top=top)


def wide_view(solver: PipeSolver, window: Window, wavelength: float) -> View:
    """Build a view of half a wavelength each way, or more if the window needs it."""
    section = solver.section
    if not isinstance(section, Section):
        return view_of_cells(section.mesh)
    reach = max(wavelength / 2, 1.5 * window.right, -1.2 * window.bottom)
    graded_everywhere = section.build(replace(section.resolution, every_boundary_layer=True))
    return section_view(graded_everywhere, section.mesh, reach, reach, wavelength / _POINTS_IN_A_WAVE)


def section_lines(solver: PipeSolver, trench: Trench | None, window: Window) -> list[Array]:
    """Return the wall, any trench, and the faces of the layers."""
    pipe, lines = solver.pipe, [solver.wall.at(WALL_ANGLES).position.T]
    if solver.water:
        wet = solver.water.outline.places.ravel()
        lines += [np.column_stack([side * wet.real, wet.imag]) for side in ((1, -1) if solver.halved else (1,))]
    if not solver.halved:
        return lines

    def half_gap(z: float) -> float:
        if trench and -trench.depth < z < (0 if trench.surface == 0 else math.inf):
            return trench.half_width(z)
        return math.sqrt(max(pipe.radius**2 - (z - pipe.centre) ** 2, 0))

    if trench:
        corners = [(-1, 0), (-1, -trench.depth), (1, -trench.depth), (1, 0)]
        lines.append(np.array([(side * trench.half_width(z), z) for side, z in corners]))
    return lines + interfaces(solver.ground.bed.levels, window.right, half_gap)


def sample_points(solver: PipeSolver, x: Array, z: Array) -> SamplePoints:
    return points_at(solver.mesh, x, z, solver.slack)


def mesh_grid(solver: PipeSolver) -> Grid:
    section = solver.section
    if not isinstance(section, Section):
        raise InputError(
            "[mesh] is given, so the case's mesh is that file already. Remove [mesh] to export mudline's own."
        )
    # Other programs use second-order cells, which need to be smaller than ours.
    return second_order_grid(section.mesh.subdivided(section.order), solver.ground.names)


def mesh_drawing(solver: PipeSolver, window: Window) -> Drawing:
    mesh, order = solver.mesh, solver.space.order
    if isinstance(mesh, PatchMesh):
        view = section_view(mesh, mesh, np.inf, np.inf, np.inf)
        caption = (
            f"{mesh.cell_count} cells of order {order} in the right half, which is the one solved. "
            "They carry only the pipe's disturbance, so they can grow far beyond a wavelength."
        )
    else:
        view, caption = view_of_cells(mesh), f"The {mesh.cell_count} cells of the case's mesh, solved at order {order}."
    soils, lines = view.points.region[view.triangles[:, 0]] + 1, cell_outlines(mesh)
    windows = {"Near the pipe": window, "Whole": Window.round(view.points.x, view.points.z)}
    pictures = [
        view.picture(title=title, values=soils, label="Soil", unit="", window=each, lines=lines, colours="regions")
        for title, each in windows.items()
    ]
    return Drawing("mesh", "The mesh", caption, pictures)
