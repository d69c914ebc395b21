"""How a pipe's section is shown: the window, lines and points of its pictures, its sketch, and its body in ParaView."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from mudline.fem.pipe.solver import PipeSolver
from mudline.meshes.cells import vertex_positions
from mudline.meshes.unit_square import SIDE_ENDS
from mudline.meshes.views.sample_points import View, view_of_cells
from mudline.meshes.views.whole_section import second_order_grid, section_view, soil_outlines
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Grid, Scene
from mudline.model.outcome.sketch import Area, Dimension, Sketch, SketchView, Window, rectangle
from mudline.model.pipe.section import Trench
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.sketch import DEEPEST_AT_ANY_TIME, Backdrop, Zones, liquefied_zones, soil_label
from mudline.studies.bed.view import MeshedView, interfaces
from mudline.studies.pipe.at_points import cover_of, seabed_over_pipe
from mudline.studies.pipe.section import whole_section

WALL_ANGLES = np.linspace(0, 360, 145)
_MARGIN = 3  # radii of soil shown round the pipe
_SHAPES = np.array([0.5, 3.9])  # of the close-up, width over height: beyond them the pipe would be drawn as an ellipse
_DEEP = 12  # radii of cover, beyond which the close-up leaves out the bed
_POINTS_IN_A_WAVE = 48
_ROUND = 0.02  # of the radius, by which a drawn wall may depart from a circle
_ASPECT = 2.6  # of the close-up


class PipeView(MeshedView):
    """A pipe's section, whose view spans a `width`, or more if the close-up needs it."""

    def __init__(self, setting: WaveOnBed, solver: PipeSolver, width: float) -> None:
        self._setting, self._solver, self._trench, self._width = setting, solver, setting.case.trench, width

    @property
    def solver(self) -> PipeSolver:
        return self._solver

    @cached_property
    def window(self) -> Window:
        return _close_up(self.solver, self._trench)

    @cached_property
    def view(self) -> View:
        section, window = self.solver.section, self.window
        if section.is_drawn:
            return view_of_cells(section.mesh)
        reach = max(self._width / 2, 1.5 * window.right, -1.2 * window.bottom)
        graded_everywhere = section.build(replace(section.resolution, every_boundary_layer=True))
        return section_view(graded_everywhere, section.patches, reach, reach, self._width / _POINTS_IN_A_WAVE)

    def lines(self, window: Window) -> list[Array]:
        solver, trench = self.solver, self._trench
        pipe, lines = solver.pipe, [np.column_stack([_wall(solver).real, _wall(solver).imag])]
        if solver.water and solver.water.outline:
            wet = solver.water.outline.places.ravel()
            lines += [
                np.column_stack([side * wet.real, wet.imag])
                for side in ((1, -1) if solver.section.is_mirrored else (1,))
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

    def bodies(self) -> list[Scene]:
        """Return a disc that fills the hole in the soil."""
        rim = _wall(self.solver)[:-1]
        points = np.append(rim, rim.mean())
        here = np.arange(len(rim))
        fan = np.column_stack([here, np.roll(here, -1), np.full(len(rim), len(rim))])
        grid = Grid(np.column_stack([points.real, points.imag, 0 * points.real]), {"triangle": fan})
        return [Scene(name="pipe", grid=grid, cell_fields={"part": [np.ones(len(rim), int)]}, shown_as="body")]

    def mesh(self) -> Grid:
        section = self.solver.section
        if section.is_drawn:
            raise InputError(
                "[mesh] is given, so the case's mesh is that file already. Remove [mesh] to export mudline's own."
            )
        # Other programs use second-order cells, which need to be smaller than ours.
        return second_order_grid(section.patches.subdivided(section.order), self.solver.ground.names)

    def for_skfem(self) -> Any:
        return whole_section(self._setting, self.solver)


def _close_up(solver: PipeSolver, trench: Trench | None) -> Window:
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


def _wall(solver: PipeSolver) -> Array:
    if not solver.section.is_drawn:
        return np.asarray(1j * solver.pipe.centre + solver.pipe.radius * np.exp(1j * np.radians(WALL_ANGLES)))
    x, z = vertex_positions(solver.mesh)[:, solver.mesh.vertices[SIDE_ENDS][:, solver.mesh.boundary == "pipe"]]
    of_corners = np.angle(x + 1j * (z - solver.pipe.centre), deg=True) % 360
    x, z = solver.wall.at(np.union1d(WALL_ANGLES, of_corners)).position
    return np.asarray(x + 1j * z)


def _near_window(solver: PipeSolver, trench: Trench | None, liquefied_to: float) -> Window:
    window = _close_up(solver, trench)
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
