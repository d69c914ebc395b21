"""A bed's mesh with its element order, and how it is refined."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mudline.fem.core.estimate import DOMAIN
from mudline.meshes.cells import is_mirrored, walls_of
from mudline.meshes.drawn.cell_mesh import CellMesh
from mudline.meshes.grading import Resolution
from mudline.meshes.patch_mesh import PatchMesh
from mudline.model.arrays import Array
from mudline.model.errors import InputError, TooFine
from mudline.model.settings import Solver

# Entries in all the cells' matrices together. These keep a solve under about 2 GB, and 4 GB on a whole section's.
_MOST_ENTRIES, _MOST_WHOLE_ENTRIES = 12_000_000, 37_000_000
_DRAWN_ORDERS = range(2, 8)
_LOWEST_ORDER = 3  # on a mesh of our own
USUAL_ORDER = 4
_WIDENING = 12
_HIGHEST_RAISED_TO = 6
_GAIN_OF_AN_ORDER = 14  # by which it divides the error, along with a split of the worst strips
_GAIN_OF_TRIANGLES = 5  # the same on triangles

# An excess may be left to a cause if it is under the first figure, or under that share of the whole.
_LEFT_TO_DOMAIN, _DOMAIN_SHARE = 0.3, 0.05  # a smaller share may be only noise from the cells
_LEFT_TO_STRIPS, _STRIPS_SHARE = 0.4, 0.03


@dataclass(frozen=True)
class Section:
    """A mesh of a bed. One of our own can be built finer or wider, and a user's is refined by raising the order."""

    mesh: PatchMesh | CellMesh
    resolution: Resolution
    builder: Callable[[Resolution], PatchMesh | CellMesh] | None  # None for a user's mesh
    fields: int  # unknown fields at each point
    halvings: int | None = None  # of the first mesh, if the discretisation is fixed

    @classmethod
    def first(
        cls, build: Callable[[Resolution], PatchMesh | CellMesh], resolution: Resolution, fields: int
    ) -> "Section":
        """Build the first mesh, at a lower order if that is the only way to fit in memory."""
        section = cls(build(resolution), resolution, build, fields)
        while not section.fits:
            if section.order <= _LOWEST_ORDER:
                raise InputError(
                    f"layer: {len(resolution.boundary_layer_thicknesses)} layers with such thin boundary layers need "
                    f"{section.mesh.cell_count} cells, which is more than fits in memory. Merge layers of like soil."
                )
            section = replace(section, resolution=replace(resolution, order=section.resolution.order - 1))
        return section

    @classmethod
    def drawn(cls, mesh: CellMesh, boundary_layer_thicknesses: Sequence[float], fields: int) -> "Section":
        """Start a user's mesh at the second lowest order, unless only the lowest fits."""
        lowest = cls(mesh, Resolution(boundary_layer_thicknesses, np.inf, 0, _DRAWN_ORDERS[0]), None, fields)
        return lowest.at_order(lowest.order + 1) or lowest

    @property
    def is_users(self) -> bool:
        return self.builder is None

    @cached_property
    def bodies(self) -> tuple[str, ...]:
        """The names of the boundaries that are bodies' walls."""
        return walls_of(self.mesh)

    @cached_property
    def is_mirrored(self) -> bool:
        """Whether the mesh is the right half of the section."""
        return is_mirrored(self.mesh)

    @property
    def patches(self) -> PatchMesh:
        """The mesh, where it is known to be a half of patches."""
        assert isinstance(self.mesh, PatchMesh)
        return self.mesh

    def build(self, resolution: Resolution) -> PatchMesh:
        assert self.builder
        mesh = self.builder(resolution)
        assert isinstance(mesh, PatchMesh)
        return mesh

    @property
    def order(self) -> int:
        return self.resolution.order

    @property
    def boundary_layer_thicknesses(self) -> Sequence[float]:
        return self.resolution.boundary_layer_thicknesses

    @property
    def fits(self) -> bool:
        return _entries(self.mesh.cell_count, self.fields, self.order) <= self._most_entries

    @property
    def _most_entries(self) -> int:
        return _MOST_ENTRIES if self.is_mirrored else _MOST_WHOLE_ENTRIES

    def fixed(self, solver: Solver) -> "Section":
        """Fix the order and the halvings, if the user asks for that."""
        if not solver.is_fixed:
            return self
        order, halvings = solver.order or (USUAL_ORDER if self.is_mirrored else self.order), solver.refinements or 0
        _refuse_too_fine(self.mesh.cell_count, self.fields, order, halvings, self._most_entries)
        resolution, mesh = replace(self.resolution, order=order), self.mesh
        if isinstance(mesh, PatchMesh):
            return replace(self, halvings=halvings).rebuilt(resolution)
        for _ in range(halvings):
            mesh = mesh.halved()
        return replace(self, mesh=mesh, resolution=resolution, halvings=halvings)

    def rebuilt(self, resolution: Resolution) -> "Section":
        assert self.builder
        mesh = self.builder(resolution)
        mesh = mesh.subdivided(2 ** (self.halvings or 0)) if isinstance(mesh, PatchMesh) else mesh
        return replace(self, mesh=mesh, resolution=resolution)

    def for_second_order(self) -> PatchMesh | CellMesh:
        """Return the mesh for other programs. They use second-order cells, which need to be smaller than ours."""
        if isinstance(self.mesh, PatchMesh):
            return self.mesh.subdivided(self.order)
        return self.mesh if self.is_users else self.mesh.halved()

    def at_order(self, order: int) -> "Section | None":
        """Return the same mesh at another order, or None if that does not fit in memory."""
        section = replace(self, resolution=replace(self.resolution, order=order))
        return section if section.fits else None

    def refined(self, excess: Array) -> "Section | None":
        """Widen the domain if its share of the `excess` [quantity, cause] is in the way. Otherwise split strips."""
        worst = excess[excess.sum(axis=1).argmax()]
        if self.halvings is not None:
            return None
        if self.is_users:
            return self.at_order(self.order + 1) if self.order + 1 in _DRAWN_ORDERS else None
        if worst[DOMAIN] > max(_LEFT_TO_DOMAIN, _DOMAIN_SHARE * worst.sum()):
            section = self.rebuilt(replace(self.resolution, extent=_WIDENING * self.resolution.extent))
        elif isinstance(self.mesh, CellMesh):
            return self._with_finer_corners(worst.sum())
        elif higher := self._at_order_for(excess):
            section = higher
        elif (flagged := _strips_to_blame(excess)).any():
            section = replace(self, mesh=self.patches.split(flagged))
        else:
            return None
        return section if section.fits else None

    def _with_finer_corners(self, excess: float) -> "Section | None":
        """Shrink the cells at the corners, whose error is in step with their size, and raise the order."""
        finer = self.rebuilt(
            replace(self.resolution, tolerance=self.resolution.tolerance / max(excess, _GAIN_OF_TRIANGLES))
        )
        has_corners = finer.mesh.cell_count > self.mesh.cell_count
        steps = 1 if has_corners else math.ceil(math.log(excess, _GAIN_OF_TRIANGLES))
        orders = range(min(self.order + steps, _DRAWN_ORDERS[-1]), self.order - has_corners, -1)
        return next(filter(None, map(finer.at_order, orders)), None)

    def _at_order_for(self, excess: Array) -> "Section | None":
        """Raise the order to mend a large excess, which splitting would take several rounds to do."""
        wanted = int(np.log(excess.sum(axis=1).max()) / np.log(_GAIN_OF_AN_ORDER))
        steps = min(wanted, _HIGHEST_RAISED_TO - self.order)
        if steps < 1:
            return None
        still_to_blame = _strips_to_blame(excess / _GAIN_OF_AN_ORDER**steps)
        return replace(self, mesh=self.patches.split(still_to_blame)).at_order(self.order + steps)


def _refuse_too_fine(cells: int, fields: int, order: int, halvings: int, most_entries: int) -> None:
    over = _entries(cells * 4**halvings, fields, order) / most_entries
    if over > 1:
        raise TooFine(
            f"solver.order = {order} and solver.refinements = {halvings} give {cells * 4**halvings} cells, which take "
            f"{over:.2g} times the memory allowed. Lower one of them."
        )


def _strips_to_blame(excess: Array) -> Array:
    """Flag all but the most harmless strips, for each quantity that misses its tolerance."""
    of_strips = excess[excess.sum(axis=1) > 1, :DOMAIN]
    flagged = np.zeros(of_strips.shape[1], bool)
    for shares in of_strips:
        harmless_first = np.argsort(shares)
        too_much = np.cumsum(shares[harmless_first]) > max(_LEFT_TO_STRIPS, _STRIPS_SHARE * shares.sum())
        flagged[harmless_first[too_much]] = True
    return flagged


def _entries(cells: int, fields: int, order: int) -> int:
    return cells * (fields * (order + 1) ** 2) ** 2
