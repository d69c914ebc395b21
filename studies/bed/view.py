"""Where a bed's soil is and what stands in it, as its samples, pictures and scenes need to know."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mudline.fem.pipe.section_solver import SectionSolver
from mudline.meshes.bed.strip import strip
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.views.sample_points import SamplePoints, View, in_mesh, points_at, view_of_cells
from mudline.meshes.views.whole_section import cell_outlines, section_view
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import NO_MESH, Drawing, Grid, Scene
from mudline.model.outcome.sketch import Window


class BedView(ABC):
    """The soil of a level bed, of a section, or round a pier."""

    @property
    @abstractmethod
    def view(self) -> View:
        """The points and cells on which fields are drawn."""

    @abstractmethod
    def points(self, x: Array, y: Array, z: Array) -> SamplePoints:
        """Place these points in the soil, or refuse one that is not in it."""

    @abstractmethod
    def in_soil(self, x: Array, y: Array, z: Array) -> Array: ...

    @abstractmethod
    def outlines(self) -> list[Array]:
        """Return the lines round the soils, each as [point, (x, z)]."""

    @property
    def focus(self) -> Array | None:
        """Two opposite corners of the box that ParaView frames, if not all of the view."""
        return None

    def bodies(self) -> list[Scene]:
        return []

    def mesh(self) -> Grid:
        raise InputError(NO_MESH)


@dataclass(frozen=True)
class LevelView(BedView):
    """A strip of a level bed, whose layers are divided at `cuts`, with columns at most `spacing` apart."""

    bed: Bed
    cuts: Sequence[Array]
    half_width: float
    depth: float
    spacing: float

    @cached_property
    def view(self) -> View:
        mesh = strip(self.cuts, self.half_width, on_rock=False)
        return section_view(mesh, mesh, self.half_width, self.depth, self.spacing)

    def points(self, x: Array, y: Array, z: Array) -> SamplePoints:
        return SamplePoints.in_level_bed(self.bed, x, z)

    def in_soil(self, x: Array, y: Array, z: Array) -> Array:
        return (z <= 0) & (z >= -self.bed.thickness)

    def outlines(self) -> list[Array]:
        return interfaces(self.bed.levels, self.half_width)


class MeshedView(BedView):
    """A section that was solved on a mesh, round one pipe or any bodies."""

    @property
    @abstractmethod
    def solver(self) -> SectionSolver: ...

    @property
    @abstractmethod
    def window(self) -> Window:
        """The close-up of what stands in the bed."""

    @abstractmethod
    def lines(self, window: Window) -> list[Array]:
        """Return the walls and the lines round the soils, as far as a window shows them."""

    @abstractmethod
    def for_skfem(self) -> Any: ...

    def points(self, x: Array, y: Array, z: Array) -> SamplePoints:
        return points_at(self.solver.mesh, x, z, self.solver.slack)

    def in_soil(self, x: Array, y: Array, z: Array) -> Array:
        return in_mesh(self.solver.mesh, x, z, self.solver.slack)

    def outlines(self) -> list[Array]:
        return self.lines(Window.round(self.view.points.x, self.view.points.z))

    @property
    def focus(self) -> Array:
        left, right, bottom, top = self.window
        return np.array([[left, bottom, 0], [right, top, 0]])

    def mesh_drawing(self) -> Drawing:
        mesh, order = self.solver.mesh, self.solver.space.order
        if isinstance(mesh, PatchMesh):
            view = section_view(mesh, mesh, np.inf, np.inf, np.inf)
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


def interfaces(levels: Array, half_width: float, gap: Callable[[float], float] = lambda z: 0.0) -> list[Array]:
    """Return lines along the bed, the interfaces and the rock. Each leaves out |x| < gap(z)."""
    return [
        np.array([[side * gap(z), z], [side * half_width, z]]) for z in levels[np.isfinite(levels)] for side in (-1, 1)
    ]
