"""How a pipe's section is shown: the window, lines and points of its pictures, its sketch, and its body in ParaView."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mudline.fem.pipe.section_solver import SectionSolver
from mudline.fem.pipe.solver import PipeSolver
from mudline.meshes.cells import vertex_positions
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.unit_square import SIDE_ENDS
from mudline.meshes.views.sample_points import SamplePoints, View, points_at, view_of_cells
from mudline.meshes.views.whole_section import cell_outlines, second_order_grid, section_view, soil_outlines
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Drawing, Grid, Scene
from mudline.model.outcome.sketch import Area, Dimension, Sketch, SketchView, Window, rectangle
from mudline.model.pipe.section import Trench
from mudline.studies.bed.exhibits import interfaces
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.sketch import DEEPEST_AT_ANY_TIME, Backdrop, Zones, liquefied_zones, soil_label
from mudline.studies.pipe.at_points import cover_of, seabed_over_pipe

WALL_ANGLES = np.linspace(0, 360, 145)
_MARGIN = 3  # radii of soil shown round the pipe
_SHAPES = np.array([0.5, 3.9])  # of the close-up, width over height: beyond them the pipe would be drawn as an ellipse
_DEEP = 12  # radii of cover, beyond which the close-up leaves out the bed
_POINTS_IN_A_WAVE = 48
_ROUND = 0.02  # of the radius, by which a drawn wall may depart from a circle
_ASPECT = 2.6  # of the close-up


def close_up(solver: PipeSolver, trench: Trench | None) -> Window:
    pipe, thickness = solver.pipe, solver.ground.bed.thickness
    margin = _MARGIN * pipe.radius
    depth = min(pipe.invert_depth + margin, thickness)
    top = 0.0 if pipe.cover < _DEEP * pipe.radius else margin - pipe.cover
    half_width = max(0.7 * (depth + top), margin)
    if trench:
        half_width = max(half_width, 1.15 * trench.half_width(0))
        depth, top = max(depth, min(1.2 * trench.depth, thickness)), 0.0
    if solver.section.is_drawn:  # wider, for any berm, but within the mesh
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
    if section.is_drawn:
        return view_of_cells(section.mesh)
    reach = max(wavelength / 2, 1.5 * window.right, -1.2 * window.bottom)
    graded_everywhere = section.build(replace(section.resolution, every_boundary_layer=True))
    return section_view(graded_everywhere, section.patches, reach, reach, wavelength / _POINTS_IN_A_WAVE)


def section_lines(solver: PipeSolver, trench: Trench | None, window: Window) -> list[Array]:
    """Return the wall, any trench, and the faces of the layers."""
    pipe, lines = solver.pipe, [np.column_stack([_wall(solver).real, _wall(solver).imag])]
    if solver.water and solver.water.outline:
        wet = solver.water.outline.places.ravel()
        lines += [
            np.column_stack([side * wet.real, wet.imag]) for side in ((1, -1) if solver.section.is_mirrored else (1,))
        ]
    if solver.section.is_drawn:
        return lines + soil_outlines(solver.mesh)

    def half_gap(z: float) -> float:
        if trench and -trench.depth < z < (0 if trench.surface == 0 else math.inf):
            return trench.half_width(z)
        return math.sqrt(max(pipe.radius**2 - (z - pipe.centre) ** 2, 0))

    if trench:
        corners = [(-1, 0), (-1, -trench.depth), (1, -trench.depth), (1, 0)]
        lines.append(np.array([(side * trench.half_width(z), z) for side, z in corners]))
    return lines + interfaces(solver.ground.bed.levels, window.right, half_gap)


def sample_points(solver: SectionSolver, x: Array, z: Array) -> SamplePoints:
    return points_at(solver.mesh, x, z, solver.slack)


def mesh_grid(solver: PipeSolver) -> Grid:
    section = solver.section
    if section.is_drawn:
        raise InputError(
            "[mesh] is given, so the case's mesh is that file already. Remove [mesh] to export mudline's own."
        )
    # Other programs use second-order cells, which need to be smaller than ours.
    return second_order_grid(section.patches.subdivided(section.order), solver.ground.names)


def mesh_drawing(solver: SectionSolver, window: Window) -> Drawing:
    mesh, order = solver.mesh, solver.space.order
    if isinstance(mesh, PatchMesh):
        view = section_view(mesh, mesh, np.inf, np.inf, np.inf)
        caption = (
            f"{mesh.cell_count} cells of order {order} in the right half, which is the one solved. "
            "They carry only the pipe's disturbance, so they can grow far beyond a wavelength."
        )
    else:
        view, caption = view_of_cells(mesh), f"The {mesh.cell_count} cells of the mesh, solved at order {order}."
    soils, lines = view.points.region[view.triangles[:, 0]] + 1, cell_outlines(mesh)
    windows = {"Near": window, "Whole": Window.round(view.points.x, view.points.z)}
    pictures = [
        view.picture(title=title, values=soils, label="Soil", unit="", window=each, lines=lines, colours="regions")
        for title, each in windows.items()
    ]
    return Drawing("mesh", "The mesh", caption, pictures)


def pipe_sketch(setting: WaveOnBed, solver: PipeSolver, depths: Zones, remark: str = "") -> Sketch:
    pipe, trench = solver.pipe, setting.case.trench
    deepest = max(depths.values())
    near = _near_window(solver, trench, deepest - setting.centre_line.surface)
    backdrop = Backdrop(setting, setting.incident.height, reach=max(-near.bottom, 1.5 * deepest))
    soils = [*backdrop.layers(), *(_drawn_soils(setting, solver) if solver.section.is_drawn else _trench(trench))]
    zones: list[Area] = []
    if trench:
        zones = liquefied_zones(depths, trench.surface, trench.half_width)
    elif not solver.section.is_drawn or solver.ground.level:
        zones = liquefied_zones(depths, 0, lambda z: backdrop.window.right)
    wall = _wall(solver)
    width, height = np.ptp(wall.real), np.ptp(wall.imag)
    is_round = np.ptp(np.abs(wall - 1j * pipe.centre)) < _ROUND * pipe.radius or not solver.section.is_drawn
    label = f"Pipe, {2 * pipe.radius:.3g} m across" if is_round else f"Structure, {width:.3g} m by {height:.3g} m"
    body = Area("body", label, [wall])
    surface, depth = (
        (seabed_over_pipe(setting, solver), cover_of(setting, solver)) if solver.section.is_drawn else (0, pipe.cover)
    )
    top = (0 if depth > 0 else 1.3 * pipe.radius) + 1j * surface
    cover = [Dimension(f"Cover {depth:.3g} m", top, top - 1j * depth)] if depth else []
    where = "It is found without the pipe" + (", on the trench's axis; the bed beside is not shown." if trench else ".")
    caption = [remark, backdrop.remark, *([DEEPEST_AT_ANY_TIME, where] if zones else [])]
    return Sketch(
        " ".join(filter(None, caption)),
        [backdrop.water(), *soils, *zones, body],
        [backdrop.view(), SketchView("Near the pipe", near, cover)],
    )


def focus_on(window: Window) -> Array:
    """Return the corners of the box that ParaView frames."""
    return np.array([[window.left, window.bottom, 0], [window.right, window.top, 0]])


def body_scene(solver: PipeSolver) -> Scene:
    """Return a disc that fills the hole in the soil."""
    rim = _wall(solver)[:-1]
    points = np.append(rim, rim.mean())
    here = np.arange(len(rim))
    fan = np.column_stack([here, np.roll(here, -1), np.full(len(rim), len(rim))])
    grid = Grid(np.column_stack([points.real, points.imag, 0 * points.real]), {"triangle": fan})
    return Scene(name="pipe", grid=grid, cell_fields={"part": [np.ones(len(rim), int)]}, shown_as="body")


def _wall(solver: PipeSolver) -> Array:
    if not solver.section.is_drawn:
        return np.asarray(1j * solver.pipe.centre + solver.pipe.radius * np.exp(1j * np.radians(WALL_ANGLES)))
    x, z = vertex_positions(solver.mesh)[:, solver.mesh.vertices[SIDE_ENDS][:, solver.mesh.boundary == "pipe"]]
    of_corners = np.angle(x + 1j * (z - solver.pipe.centre), deg=True) % 360
    x, z = solver.wall.at(np.union1d(WALL_ANGLES, of_corners)).position
    return np.asarray(x + 1j * z)


def _near_window(solver: PipeSolver, trench: Trench | None, liquefied_to: float) -> Window:
    window = close_up(solver, trench)
    bottom = min(window.bottom, -1.15 * liquefied_to)
    top = max(window.top, -0.15 * bottom)
    half_width = max(window.right, _ASPECT * (top - bottom) / 2, 1.15 * trench.half_width(0) if trench else 0)
    return Window(-half_width, half_width, bottom, top)


def _trench(trench: Trench | None) -> list[Area]:
    if trench is None:
        return []

    def part(bottom: float, top: float) -> list[Array]:
        corners = [(-1, bottom), (1, bottom), (1, top), (-1, top)]
        return [np.array([side * trench.half_width(z) + 1j * z for side, z in corners])]

    areas = [Area("water", "", part(trench.surface, 0))] if trench.surface else []
    if trench.backfill and trench.fill:
        label = f"{soil_label('backfill', trench.backfill)}, {trench.fill:g} m in a trench {trench.depth:g} m deep"
        areas.append(Area("soil", label, part(-trench.depth, trench.surface)))
    return areas


def _drawn_soils(setting: WaveOnBed, solver: PipeSolver) -> list[Area]:
    """Return the cells of each soil, on water that hides the level layers where the mesh is."""
    view = view_of_cells(solver.mesh, most_pieces=2)
    corners = (view.points.x + 1j * view.points.z)[view.triangles]
    regions = view.points.region[view.triangles[:, 0]]
    extent = rectangle(corners.real.min(), corners.real.max(), corners.imag.min(), 0)
    return [Area("water", "", [extent])] + [
        Area("soil", soil_label(key, soil), list(corners[regions == region]))
        for region, (key, soil) in enumerate(setting.case.soils.items())
        if region in regions
    ]


@dataclass(frozen=True)
class PipeView:
    """A pipe's section as a build-up shows it. A section of bodies has the same parts."""

    setting: WaveOnBed
    solver: PipeSolver
    zones: Zones

    @cached_property
    def window(self) -> Window:
        return close_up(self.solver, self.setting.case.trench)

    @cached_property
    def view(self) -> View:
        return wide_view(self.solver, self.window, 8 * self.solver.pipe.invert_depth)

    def lines(self, window: Window) -> list[Array]:
        return section_lines(self.solver, self.setting.case.trench, window)

    def bodies(self) -> list[Scene]:
        return [body_scene(self.solver)]

    def sketch(self) -> Sketch:
        return pipe_sketch(self.setting, self.solver, self.zones)

    def mesh(self) -> Grid:
        return mesh_grid(self.solver)
