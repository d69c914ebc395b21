"""How a section that was solved on a mesh is shown: its points, lines, soils and bodies, and that mesh."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mudline.fem.section.solver import SectionSolver
from mudline.meshes.views.sample_points import SamplePoints, View, in_mesh, points_at, view_of_cells
from mudline.meshes.views.whole_section import cell_outlines, second_order_grid, section_view, soil_outlines
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Area, Drawing, Grid, Scene, Window, rectangle
from mudline.model.section.shapes import Circle, Shape
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.sketch import soil_label
from mudline.studies.bed.view import BedView

_ROUND = np.exp(2j * np.pi * np.arange(144) / 144)
_POINTS_IN_A_WAVE = 48


@dataclass(frozen=True)
class SectionView(BedView):
    """The soil round one pipe or any bodies. Of our own mesh it shows a `width` beside the close-up."""

    setting: WaveOnBed
    solver: SectionSolver
    shapes: list[Shape]
    window: Window  # the close-up of what stands in the bed
    width: float

    @cached_property
    def view(self) -> View:
        section, (left, right, bottom, top), reach = self.solver.section, self.window, self.width / 2
        if not section.is_mirrored:
            within = None if section.is_users else Window(left - reach, right + reach, bottom - reach, top)
            return view_of_cells(section.mesh, within=within)
        reach = max(reach, 1.5 * right, -1.2 * bottom)
        graded_everywhere = section.build(replace(section.resolution, every_boundary_layer=True))
        return section_view(graded_everywhere, section.patches, reach, reach, self.width / _POINTS_IN_A_WAVE)

    @cached_property
    def walls(self) -> list[Array]:
        """The places round each body, as x + iz."""
        shapes = self.shapes
        return [each.centroid + each.radius * _ROUND if isinstance(each, Circle) else each.extremes for each in shapes]

    @cached_property
    def lines(self) -> list[Array]:
        """The walls, and the lines round the soils."""
        closed = (np.append(wall, wall[0]) for wall in self.walls)
        return [*(np.column_stack([wall.real, wall.imag]) for wall in closed), *soil_outlines(self.solver.mesh)]

    @property
    def focus(self) -> Array:
        left, right, bottom, top = self.window
        return np.array([[left, bottom, 0], [right, top, 0]])

    def points(self, x: Array, y: Array, z: Array) -> SamplePoints:
        return points_at(self.solver.mesh, x, z, self.solver.slack)

    def in_soil(self, x: Array, y: Array, z: Array) -> Array:
        return in_mesh(self.solver.mesh, x, z, self.solver.slack)

    def outlines(self) -> list[Array]:
        """Return the lines, cut off where the view ends."""
        left, right, bottom, _ = Window.round(self.view.points.x, self.view.points.z)
        cut_off = (np.clip(line, [left, bottom], [right, np.inf]) for line in self.lines if line[:, 1].max() >= bottom)
        return [line for line in cut_off if np.ptp(line[:, 0]) or left < line[0, 0] < right]

    def bodies(self) -> list[Scene]:
        """Return the bodies as one scene, each a fan of triangles from its centroid."""
        places, fans = list[complex](), []
        for shape, wall in zip(self.shapes, self.walls, strict=True):
            rim = len(places) + np.arange(len(wall))
            fans.append(np.column_stack([rim, np.roll(rim, -1), np.full(len(rim), rim[-1] + 1)]))
            places += [*wall, shape.centroid]
        if not fans:
            return []
        points = np.column_stack([np.real(places), np.imag(places), np.zeros(len(places))])
        numbers = np.repeat(np.arange(len(fans)) + 1, [len(fan) for fan in fans])
        name, numbered = ("bodies", "body") if self.setting.case.body else ("pipe", "part")
        grid = Grid(points, {"triangle": np.vstack(fans)})
        return [Scene(name=name, grid=grid, cell_fields={numbered: [numbers]}, axes="xzy", shown_as="body")]

    def soils(self) -> list[Area]:
        """Draw the soils that are not the level layers. On a user's mesh that is all, on water that hides those."""
        cells, is_users = view_of_cells(self.solver.mesh, most_pieces=2), self.solver.section.is_users
        corners = (cells.points.x + 1j * cells.points.z)[cells.triangles]
        regions = cells.points.region[cells.triangles[:, 0]]
        extent = rectangle(corners.real.min(), corners.real.max(), corners.imag.min(), 0)
        return ([Area("water", "", [extent])] if is_users else []) + [
            Area("soil", soil_label(key, soil), list(corners[regions == region]))
            for region, (key, soil) in enumerate(self.setting.case.soils.items())
            if region in regions and (is_users or region >= len(self.setting.case.layer))
        ]

    def mesh(self) -> Grid:
        section = self.solver.section
        if section.is_users:
            raise InputError(
                "[mesh] is given, so the case's mesh is that file already. Remove [mesh] to export mudline's own."
            )
        return second_order_grid(section.for_second_order(), self.solver.ground.names, section.is_mirrored)

    def mesh_drawing(self) -> Drawing:
        section, mesh, order = self.solver.section, self.solver.mesh, self.solver.space.order
        if section.is_mirrored:
            view = section_view(section.patches, section.patches, np.inf, np.inf, np.inf)
            caption = (
                f"{mesh.cell_count} cells of order {order} in the right half, which is the one solved. "
                "They carry only the pipe's disturbance, so they can grow far beyond a wavelength."
            )
        else:
            view, caption = view_of_cells(mesh), f"The {mesh.cell_count} cells of the mesh, solved at order {order}."
        soils, lines = view.points.region[view.triangles[:, 0]] + 1, cell_outlines(mesh)
        windows = {"Near": self.window, "Whole": Window.round(view.points.x, view.points.z)}
        pictures = [
            view.picture(title=title, values=soils, label="Soil", unit="", window=each, lines=lines, colours="regions")
            for title, each in windows.items()
        ]
        return Drawing("mesh", "The mesh", caption, pictures)
