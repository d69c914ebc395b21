"""Refine a discretisation until its error estimate meets the tolerance."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol, Self, TypeVar

import numpy as np

from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.resolution import Resolution
from mudline.model.arrays import Array
from mudline.model.errors import InputError

_MOST_ROUNDS = 24
_PATIENCE = 4  # rounds without gain, after which rounding is taken to have won
_MOST_ENTRIES = 12_000_000  # in all the cells' matrices together; this keeps a solve under about 2 GB


class Refinable(Protocol):
    def refined(self, excess: Array) -> Self | None:
        """A finer discretisation, or None at the limit. `excess` [quantity, cause] is error over the error allowed."""


Discretisation = TypeVar("Discretisation", bound=Refinable)
Found = TypeVar("Found")


def refine(
    start: Discretisation, assess: Callable[[Discretisation], tuple[Found, Array]]
) -> tuple[Discretisation, Found]:
    """`assess` solves, and gives its findings and their excess. Returns the best round, whether or not it sufficed."""
    current: Discretisation | None = start
    best, least, stalled = None, np.inf, 0
    for _ in range(_MOST_ROUNDS):
        if current is None or stalled == _PATIENCE:
            break
        found, excess = assess(current)
        worst = excess.sum(axis=1).max()
        stalled = 0 if worst < 0.9 * least else stalled + 1
        if best is None or worst < least:
            best, least = (current, found), worst
        current = current.refined(excess) if worst > 1 else None
    assert best is not None
    return best


def order_for(tolerance: float) -> int:
    """The element order that reaches a tolerance with least work."""
    return 4 if tolerance > 5e-4 else 5 if tolerance > 3e-5 else 6 if tolerance > 1e-6 else 7


@dataclass(frozen=True)
class Section:
    """A mesh of a bed, with what is needed to make it finer or wider."""

    mesh: PatchMesh
    resolution: Resolution
    build: Callable[[Resolution], PatchMesh]
    fields: int  # unknown fields at each point

    @classmethod
    def first(cls, build: Callable[[Resolution], PatchMesh], resolution: Resolution, fields: int) -> "Section":
        """Lowers the order if that is the only way to fit."""
        section = cls(build(resolution), resolution, build, fields)
        while not section.fits:
            if section.resolution.order <= 3:
                raise InputError(
                    f"layer: {len(resolution.skins)} layers with such thin boundary layers need "
                    f"{section.mesh.cell_count} cells, which is more than fits in memory. Merge layers of like soil."
                )
            section = replace(section, resolution=replace(resolution, order=section.resolution.order - 1))
        return section

    @property
    def fits(self) -> bool:
        return self.mesh.cell_count * (self.fields * (self.resolution.order + 1) ** 2) ** 2 <= _MOST_ENTRIES

    def refined(self, excess: Array) -> "Section | None":
        """Widen the domain if its share, the last cause, is in the way. Otherwise split the strips most to blame."""
        worst = excess[excess.sum(axis=1).argmax()]
        if worst[-1] > max(0.3, 0.05 * worst.sum()):  # a smaller share may be only noise from the cells
            wider = replace(self.resolution, extent=12 * self.resolution.extent)
            section = replace(self, mesh=self.build(wider), resolution=wider)
            return section if section.fits else None
        flagged = np.zeros(self.mesh.strip_count, bool)
        for shares in excess[excess.sum(axis=1) > 1, :-1]:
            ascending = np.argsort(shares)
            flagged[ascending[np.cumsum(shares[ascending]) > max(0.4, 0.03 * shares.sum())]] = True
        section = replace(self, mesh=self.mesh.split(flagged))
        return section if flagged.any() and section.fits else None
