"""A buried pipe as a labelled section, and as a body for ParaView."""

import numpy as np

from mudline.fem.pipe.solver import PipeSolver
from mudline.meshes.views.sample_points import view_of_cells
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Grid, Scene
from mudline.model.outcome.sketch import Area, Dimension, Sketch, SketchView, Window, rectangle
from mudline.model.pipe.section import Trench
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.sketch import DEEPEST_AT_ANY_TIME, Backdrop, Zones, liquefied_zones, soil_label
from mudline.studies.pipe.section_view import WALL_ANGLES, close_up

_ASPECT = 2.6  # of the close-up


def pipe_sketch(setting: WaveOnBed, solver: PipeSolver, depths: Zones, remark: str = "") -> Sketch:
    pipe, trench = solver.pipe, setting.case.trench
    deepest = max(depths.values())
    near = _near_window(solver, trench, deepest - setting.centre_line.surface)
    backdrop = Backdrop(setting, setting.incident.height, reach=max(-near.bottom, 1.5 * deepest))
    soils = [*backdrop.layers(), *(_trench(trench) if solver.halved else _drawn_soils(setting, solver))]
    zones: list[Area] = []
    if trench:
        zones = liquefied_zones(depths, trench.surface, trench.half_width)
    elif solver.halved or solver.ground.level:
        zones = liquefied_zones(depths, 0, lambda z: backdrop.window.right)
    body = Area("body", f"Pipe, {2 * pipe.radius:.3g} m across", [_wall(solver)])
    x = 0 if pipe.cover > 0 else 1.3 * pipe.radius
    cover = [Dimension(f"Cover {pipe.cover:.3g} m", x, x - 1j * pipe.cover)] if pipe.cover else []
    where = "It is found without the pipe" + (", on the trench's axis; the bed beside is not shown." if trench else ".")
    caption = [remark, backdrop.remark, *([DEEPEST_AT_ANY_TIME, where] if zones else [])]
    return Sketch(
        " ".join(filter(None, caption)),
        [backdrop.water(), *soils, *zones, body],
        [backdrop.view(), SketchView("Near the pipe", near, cover)],
    )


def body_scene(solver: PipeSolver) -> Scene:
    """Return a disc that fills the hole in the soil."""
    rim = _wall(solver)[:-1]
    points = np.append(rim, rim.mean())
    here = np.arange(len(rim))
    fan = np.column_stack([here, np.roll(here, -1), np.full(len(rim), len(rim))])
    grid = Grid(np.column_stack([points.real, points.imag, 0 * points.real]), {"triangle": fan})
    return Scene(name="pipe", grid=grid, cell_fields={"part": [np.ones(len(rim), int)]})


def _wall(solver: PipeSolver) -> Array:
    if solver.halved:
        return np.asarray(1j * solver.pipe.centre + solver.pipe.radius * np.exp(1j * np.radians(WALL_ANGLES)))
    x, z = solver.wall.at(WALL_ANGLES).position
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
