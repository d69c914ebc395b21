"""Read a user's 2D mesh."""

import io
import re
from contextlib import redirect_stderr, redirect_stdout
from itertools import combinations
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from mudline.meshes.views.files import SUFFIXES
from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.measurements import MeshFile
from mudline.readers.abaqus import Block, read_abaqus
from mudline.readers.text import read_bytes, read_text

MOST_MEGABYTES, MOST_CELLS = 50, 50_000
_SURFACES = ("triangle", "triangle6", "quad", "quad8", "quad9")


def read_mesh(path: Path) -> MeshFile:
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(
            f'mesh.file = "{path}": the ending of the name sets the format. Use one of {", ".join(SUFFIXES)}.'
        )
    points, blocks, node_sets = (
        read_abaqus(path, read_text(path, MOST_MEGABYTES).content) if suffix == ".inp" else _through_meshio(path)
    )
    for kind, cells, _ in blocks:
        if kind not in (*_SURFACES, "vertex", "line", "line3"):
            flat = kind.startswith(("triangle", "quad", "line"))
            cause = "has cells above second order" if flat else "is a 3D mesh"
            raise InputError(
                f"{path} {cause} ({kind}). Give a 2D section of triangles or quadrilaterals, of first or second order."
            )
        if cells.size and not 0 <= cells.min() <= cells.max() < len(points):
            raise _damaged(path, "a cell names a node that is not there")
    surfaces = [block for block in blocks if block[0] in _SURFACES]
    starts = np.cumsum([0, *(len(cells) for _, cells, _ in surfaces)])
    if not 0 < starts[-1] <= MOST_CELLS:
        remedy = (
            "Coarsen it: mudline raises the order itself."
            if starts[-1]
            else "In Gmsh, put the surfaces in a physical group too."
        )
        raise InputError(f"{path} has {starts[-1]} surface cells, and mudline takes from 1 to {MOST_CELLS}. {remedy}")
    regions: dict[str, list[Array]] = {}
    lines: dict[str, list[Array]] = {}
    for start, (_, _, groups) in zip(starts, surfaces, strict=False):
        for name, members in groups.items():
            regions.setdefault(name, []).append(start + members)
    for kind, cells, groups in blocks:
        for name, members in groups.items() if kind.startswith("line") else ():
            # Programs disagree on where a line's middle node goes, so every pair of its nodes is taken.
            lines.setdefault(name, []).extend(
                cells[members][:, pair] for pair in combinations(range(cells.shape[1]), 2)
            )
    joined = [{name: np.concatenate(parts) for name, parts in each.items()} for each in (regions, lines)]
    tags_lost = suffix == ".msh" and not (regions or lines) and b"$PhysicalNames" in read_bytes(path, MOST_MEGABYTES)
    return MeshFile(path.name, points, [cells for _, cells, _ in surfaces], joined[0], joined[1], node_sets, tags_lost)


def _through_meshio(path: Path) -> tuple[Array, list[Block], dict[str, Array]]:
    from unittest.mock import patch

    import meshio

    suffix, data = path.suffix.lower(), read_bytes(path, MOST_MEGABYTES)
    if suffix == ".msh":
        if not re.match(rb"\s*\$MeshFormat\s+\S+ 1 ", data):
            data = read_text(path, MOST_MEGABYTES).content.strip().encode() + b"\n"
        if b"$EndElements" not in data:
            raise _damaged(path, "it ends before its list of elements does")
    # meshio.read prints, and may exit, so each format's own reader is called. That for Gmsh 4.1 rejects its own
    # tags if some elements have none. Its cell sets say the same, so it is made to drop the tags.
    untagged = patch(
        "meshio.gmsh._gmsh41.Mesh", lambda *parts, **named: meshio.Mesh(*parts, **named | {"cell_data": None})
    )
    with TemporaryDirectory() as folder, redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), untagged:
        (copy := Path(folder) / f"mesh{suffix}").write_bytes(data)
        try:
            mesh = {".msh": meshio.gmsh, ".vtu": meshio.vtu, ".xdmf": meshio.xdmf}[suffix].read(
                str(path if suffix == ".xdmf" else copy)
            )
            blocks = [(block.type, np.asarray(block.data, int), _groups(mesh, n)) for n, block in enumerate(mesh.cells)]
        except Exception as error:  # meshio lets many kinds through
            raise _damaged(path, str(error)[:100] or type(error).__name__) from None
    return np.asarray(mesh.points, float), blocks, {}


def _groups(mesh: Any, block: int) -> dict[str, Array]:
    if "gmsh:physical" in mesh.cell_data:
        tags, dimension = mesh.cell_data["gmsh:physical"][block], mesh.cells[block].dim
        names = {int(tag): name for name, (tag, of) in mesh.field_data.items() if of == dimension}
        return {names.get(tag, str(tag)): np.flatnonzero(tags == tag) for tag in np.unique(tags).tolist() if tag}
    sets = {
        name: np.asarray(parts[block], int) for name, parts in mesh.cell_sets.items() if not name.startswith("gmsh:")
    }
    flags = {
        name: np.flatnonzero(parts[block] == 1) for name, parts in mesh.cell_data.items() if parts[block].ndim == 1
    }
    return {name: members for name, members in (sets | flags).items() if len(members)}


def _damaged(path: Path, cause: str) -> InputError:
    return InputError(f"{path} is cut off, damaged or not a mesh: {cause}. Export it again.")
