"""How a section of bodies is shown: the window, lines and points of its pictures, its sketch, and its bodies."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mudline.fem.pipe.section_solver import SectionSolver
from mudline.meshes.cells import vertex_positions
from mudline.meshes.drawn.cell_mesh import CellMesh
from mudline.meshes.views.for_skfem import skfem_mesh
from mudline.meshes.views.sample_points import View, view_of_cells
from mudline.meshes.views.whole_section import second_order_grid, soil_outlines
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Grid, Scene
from mudline.model.outcome.sketch import Area, Sketch, SketchView, Window
from mudline.model.section.shapes import Circle
from mudline.studies.bed.sketch import DEEPEST_AT_ANY_TIME, Backdrop, soil_label
from mudline.studies.bed.view import MeshedView
from mudline.studies.section.placement import PlacedBodies

_ROUND = np.exp(2j * np.pi * np.arange(96) / 96)
_MARGIN, _ASPECT = 0.6, 1.8  # of the section's size; the close-up's least width over its height


@dataclass(frozen=True)
class BodiesView(MeshedView):
    placed: PlacedBodies

    @property
    def solver(self) -> SectionSolver:
        return self.placed.solver

    @cached_property
    def window(self) -> Window:
        bounds, (x, z) = self.placed.bounds, vertex_positions(self.solver.mesh)
        margin = _MARGIN * max(min(bounds.right - bounds.left, bounds.top - bounds.bottom), -bounds.bottom / 2)
        bottom, top = max(min(bounds.bottom, 0) - margin, z.min()), max(bounds.top, 0)
        top += margin / 3 if self.solver.water else 0
        middle = (bounds.left + bounds.right) / 2
        half_width = max(bounds.right - middle + margin, _ASPECT * (top - bottom) / 2)
        return Window(max(middle - half_width, x.min()), min(middle + half_width, x.max()), bottom, top)

    @cached_property
    def view(self) -> View:
        """The cells within half a wavelength of the window."""
        left, right, bottom, top = self.window
        reach = self.placed.setting.sea.typical_length / 2
        return view_of_cells(self.solver.mesh, within=Window(left - reach, right + reach, bottom - reach, top))

    @cached_property
    def walls(self) -> list[Array]:
        shapes = self.placed.shapes
        return [each.centroid + each.radius * _ROUND if isinstance(each, Circle) else each.extremes for each in shapes]

    def lines(self, window: Window) -> list[Array]:
        closed = (np.append(wall, wall[0]) for wall in self.walls)
        lines = [*(np.column_stack([wall.real, wall.imag]) for wall in closed), *soil_outlines(self.solver.mesh)]
        return [line for line in lines if line[:, 0].max() >= window.left and line[:, 0].min() <= window.right]

    def bodies(self) -> list[Scene]:
        """Return the bodies as one scene, each a fan of triangles from its centroid."""
        places, fans = list[complex](), []
        for shape, wall in zip(self.placed.shapes, self.walls, strict=True):
            rim = len(places) + 1 + np.arange(len(wall))
            fans.append(np.column_stack([np.full(len(rim), len(places)), rim, np.roll(rim, -1)]))
            places += [shape.centroid, *wall]
        if not fans:
            return []
        grid = Grid(
            np.column_stack([np.real(places), np.imag(places), np.zeros(len(places))]), {"triangle": np.vstack(fans)}
        )
        numbers = np.repeat(np.arange(len(fans)) + 1, [len(fan) for fan in fans])
        return [Scene(name="bodies", grid=grid, cell_fields={"body": [numbers]}, axes="xzy", shown_as="body")]

    def sketch(self, zones: Sequence[Area] = ()) -> Sketch:
        setting, (left, right, bottom, top) = self.placed.setting, self.window
        backdrop = Backdrop(
            setting, setting.incident.height, -bottom, middle=(left + right) / 2, least_width=right - left
        )
        cells = view_of_cells(self.solver.mesh, most_pieces=2)
        corners, regions = (
            (cells.points.x + 1j * cells.points.z)[cells.triangles],
            cells.points.region[cells.triangles[:, 0]],
        )
        others = list(enumerate(setting.case.soils.items()))[len(setting.case.layer) :]
        soils = [
            Area("soil", soil_label(key, soil), list(corners[regions == n]))
            for n, (key, soil) in others
            if n in regions
        ]
        names = [body.name or f"Body {number}" for number, body in enumerate(setting.case.body or (), 1)]
        bodies = [Area("body", ", ".join(names), self.walls)] if names else []
        near = SketchView("Near", Window(left, right, bottom, max(top, -0.15 * bottom)))
        caption = f"{backdrop.remark} {DEEPEST_AT_ANY_TIME if zones else ''}".strip()
        return Sketch(caption, [backdrop.water(), *backdrop.layers(), *soils, *zones, *bodies], [backdrop.view(), near])

    def mesh(self) -> Grid:
        if self.placed.setting.case.mesh:
            raise InputError("[mesh] is given, so the case's mesh is that file already. Remove it to export mudline's.")
        return second_order_grid(self._for_second_order, self.placed.setting.ground.names, mirrored=False)

    def for_skfem(self) -> Any:
        return skfem_mesh(self._for_second_order, self.placed.setting.ground.names, mirrored=False)

    @property
    def _for_second_order(self) -> CellMesh:
        """Other programs use second-order cells, which need to be smaller than ours."""
        mesh = self.solver.mesh
        assert isinstance(mesh, CellMesh)
        return mesh if self.placed.setting.case.mesh else mesh.halved()
