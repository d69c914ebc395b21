"""Where a bed's soil is and what stands in it, as its samples, pictures and scenes need to know."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mudline.meshes.bed.strip import strip
from mudline.meshes.views.sample_points import SamplePoints, View
from mudline.meshes.views.whole_section import section_view
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import NO_MESH, Grid, Scene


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


def interfaces(levels: Array, half_width: float, gap: Callable[[float], float] = lambda z: 0.0) -> list[Array]:
    """Return lines along the bed, the interfaces and the rock. Each leaves out |x| < gap(z)."""
    return [
        np.array([[side * gap(z), z], [side * half_width, z]]) for z in levels[np.isfinite(levels)] for side in (-1, 1)
    ]
