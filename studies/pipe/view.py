"""The close-up of a pipe's section, and its sketch."""

import numpy as np

from mudline.fem.section.solver import SectionSolver
from mudline.meshes.cells import vertex_positions
from mudline.meshes.unit_square import SIDE_ENDS
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Area, Dimension, Sketch, SketchView, Window
from mudline.model.pipe.section import Trench
from mudline.model.section.shapes import Circle, Polygon, Shape
from mudline.studies.bed.section_view import SectionView
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.sketch import DEEPEST_AT_ANY_TIME, Backdrop, Zones, liquefied_zones, soil_label
from mudline.studies.pipe.at_points import cover_of, seabed_over_pipe
from mudline.studies.pipe.section import pipe_in

WALL_ANGLES = np.linspace(0, 360, 145)
_MARGIN = 3  # radii of soil shown round the pipe
_SHAPES = np.array([0.5, 3.9])  # of the close-up, width over height: beyond them the pipe would be drawn as an ellipse
_DEEP = 12  # radii of cover, beyond which the close-up leaves out the bed
_ROUND = 0.02  # of the radius, by which a drawn wall may depart from a circle
_ASPECT = 2.6  # of the close-up


def pipe_view(setting: WaveOnBed, solver: SectionSolver, width: float) -> SectionView:
    """Show a pipe's section over a `width`, or more if the close-up needs it."""
    (wall,), pipe = solver.walls, pipe_in(solver)
    shape: Shape = Circle(1j * pipe.centre, pipe.radius)
    if solver.section.is_users:  # whose wall need not be round
        x, z = vertex_positions(solver.mesh)[:, solver.mesh.vertices[SIDE_ENDS][:, solver.mesh.boundary == "pipe"]]
        angles = np.union1d(WALL_ANGLES[:-1], np.angle(x + 1j * z - shape.centroid, deg=True) % 360)
        points, _, is_wet = wall.at(angles)
        on_circle = shape.centroid + pipe.radius * np.exp(1j * np.radians(angles))
        shape = Polygon(np.where(is_wet, on_circle, points.x + 1j * points.z))
    return SectionView(setting, solver, [shape], _close_up(solver, setting.case.trench), width)


def _close_up(solver: SectionSolver, trench: Trench | None) -> Window:
    pipe, thickness = pipe_in(solver), solver.ground.bed.thickness
    margin = _MARGIN * pipe.radius
    depth = min(pipe.invert_depth + margin, thickness)
    top = 0.0 if pipe.cover < _DEEP * pipe.radius else margin - pipe.cover
    half_width = max(0.7 * (depth + top), margin)
    if trench:
        half_width = max(half_width, 1.15 * trench.half_width(0))
        depth, top = max(depth, min(1.2 * trench.depth, thickness)), 0.0
    if solver.section.is_users:  # wider, for any berm, but within the mesh
        x, z = vertex_positions(solver.mesh)
        half_width = min(1.5 * half_width, np.abs(x).max())
        depth, top = min(depth, -z.min()), top or z.max()
    if solver.water:
        top = min(max(top, -pipe.cover) + 0.6 * margin, solver.water.depth)
    half_width = float(np.clip(half_width, *(_SHAPES * (top + depth) / 2)))
    return Window(left=-half_width, right=half_width, bottom=-depth, top=top)


def pipe_sketch(shown: SectionView, depths: Zones, remark: str = "") -> Sketch:
    setting, solver, (wall,), deepest = shown.setting, shown.solver, shown.walls, max(depths.values())
    pipe, trench, is_users = pipe_in(solver), setting.case.trench, solver.section.is_users
    near = _near_window(shown.window, trench, deepest - setting.centre_line.surface)
    backdrop = Backdrop(setting, setting.incident.height, reach=max(-near.bottom, 1.5 * deepest))
    soils = [*backdrop.layers(), *(shown.soils() if is_users else _trench(trench))]
    zones: list[Area] = []
    if trench:
        zones = liquefied_zones(depths, trench.surface, trench.half_width)
    elif not is_users or solver.ground.level:
        zones = liquefied_zones(depths, 0, lambda z: backdrop.window.right)
    width, height = np.ptp(wall.real), np.ptp(wall.imag)
    is_round = np.ptp(np.abs(wall - 1j * pipe.centre)) < _ROUND * pipe.radius
    label = f"Pipe, {2 * pipe.radius:.3g} m across" if is_round else f"Structure, {width:.3g} m by {height:.3g} m"
    body = Area("body", label, [wall])
    surface, depth = (seabed_over_pipe(setting, solver), cover_of(setting, solver)) if is_users else (0, pipe.cover)
    top = (0 if depth > 0 else 1.3 * pipe.radius) + 1j * surface
    cover = [Dimension(f"Cover {depth:.3g} m", top, top - 1j * depth)] if depth else []
    where = "It is found without the pipe" + (", on the trench's axis; the bed beside is not shown." if trench else ".")
    caption = [remark, backdrop.remark, *([DEEPEST_AT_ANY_TIME, where] if zones else [])]
    return Sketch(
        " ".join(filter(None, caption)),
        [backdrop.water(), *soils, *zones, body],
        [backdrop.view(), SketchView("Near the pipe", near, cover)],
    )


def _near_window(window: Window, trench: Trench | None, liquefied_to: float) -> Window:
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
