"""What each reader of a mesh gives, and the limits that they share."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError

MOST_MEGABYTES, MOST_CELLS = 50, 50_000
SURFACES = ("triangle", "triangle6", "quad", "quad8", "quad9")


@dataclass(frozen=True)
class ElementBlock:
    kind: str  # as meshio names it
    cells: Array  # [cell, node]
    groups: dict[str, Array]  # the cells of each


@dataclass(frozen=True)
class RawMesh:
    points: Array
    blocks: list[ElementBlock]
    node_sets: dict[str, Array] = field(default_factory=dict)
    ambiguous: dict[str, str] = field(default_factory=dict)
    names_groups: bool = False
    doubts: list[str] = field(default_factory=list)


def places_of(wanted: Array, labels: Array) -> Array:
    """Return where each wanted label stands among the rising `labels`, or -1."""
    if not len(labels):
        return np.full(np.shape(wanted), -1)
    places = np.minimum(np.searchsorted(labels, wanted), len(labels) - 1)
    return np.where(labels[places] == wanted, places, -1)


def damaged(path: Path, cause: str) -> InputError:
    return InputError(f"{path} is cut off, damaged or not a mesh: {cause}. Export it again.")


def wrong_cells(path: Path, kind: str, is_flat: bool) -> InputError:
    cause = "has cells above second order" if is_flat else "is a 3D mesh"
    return InputError(
        f"{path} {cause} ({kind}). Give a 2D section of triangles or quadrilaterals, of first or second order."
    )


def wrong_count(path: Path, count: int) -> InputError:
    remedy = (
        "Coarsen it: mudline raises the order itself." if count else "In Gmsh, put the surfaces in a physical group."
    )
    return InputError(f"{path} has {count} surface cells, and mudline takes from 1 to {MOST_CELLS}. {remedy}")
