"""Read a user's 2D mesh, in any format."""

import io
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
from mudline.readers.meshes import gmsh
from mudline.readers.meshes.blocks import (
    MOST_CELLS,
    MOST_MEGABYTES,
    SURFACES,
    ElementBlock,
    RawMesh,
    damaged,
    wrong_cells,
    wrong_count,
)
from mudline.readers.text import read_bytes, read_text


def read_mesh(path: Path) -> MeshFile:
    drawing = _drawing(path)
    for block in drawing.blocks:
        if block.kind not in (*SURFACES, "vertex", "line", "line3"):
            raise wrong_cells(path, block.kind, is_flat=block.kind.startswith(("triangle", "quad", "line")))
        if block.cells.size and not 0 <= block.cells.min() <= block.cells.max() < len(drawing.points):
            raise damaged(path, "a cell names a node that is not there")
    surfaces = [block for block in drawing.blocks if block.kind in SURFACES and len(block.cells)]
    count = sum(len(block.cells) for block in surfaces)
    if not 0 < count <= MOST_CELLS:
        raise wrong_count(path, count)
    regions, lines = _regions(surfaces), _lines(drawing.blocks)
    return MeshFile(
        name=path.name,
        points=drawing.points,
        cells=[block.cells for block in surfaces],
        regions=regions,
        lines=lines,
        node_sets=drawing.node_sets,
        tags_lost=drawing.names_groups and not (regions or lines),
        ambiguous=drawing.ambiguous,
        doubts=drawing.doubts,
    )


def _drawing(path: Path) -> RawMesh:
    suffix = path.suffix.lower()
    if suffix in (".med", ".unv", ".nas", ".bdf", ".mesh", ".vtk"):
        raise InputError(
            f'mesh.file = "{path}": mudline does not read this format, but Gmsh does. Convert it with: '
            f'gmsh "{path.name}" -0 -format msh41 -o "{path.stem}.msh"'
        )
    if suffix not in SUFFIXES:
        raise InputError(
            f'mesh.file = "{path}": the ending of the name sets the format. Use one of {", ".join(SUFFIXES)}.'
        )
    if suffix == ".inp":
        from mudline.readers.meshes.abaqus import read_abaqus

        return read_abaqus(path, read_text(path, MOST_MEGABYTES))
    data = read_bytes(path, MOST_MEGABYTES)
    if suffix == ".msh" and not gmsh.is_binary(data):
        data = read_text(path, MOST_MEGABYTES).strip().encode() + b"\n"
    return gmsh.read_gmsh(path, data) if suffix == ".msh" else _through_meshio(path, data)


def _regions(surfaces: list[ElementBlock]) -> dict[str, Array]:
    parts: dict[str, list[Array]] = {}
    start = 0
    for block in surfaces:
        for name, members in block.groups.items():
            parts.setdefault(name, []).append(start + members)
        start += len(block.cells)
    return {name: np.concatenate(each) for name, each in parts.items()}


def _lines(blocks: list[ElementBlock]) -> dict[str, Array]:
    """Take every pair of each line's nodes, since programs disagree on where its middle node goes."""
    parts: dict[str, list[Array]] = {}
    for block in (block for block in blocks if block.kind.startswith("line")):
        for name, members in block.groups.items():
            pairs = combinations(range(block.cells.shape[1]), 2)
            parts.setdefault(name, []).extend(block.cells[members][:, pair] for pair in pairs)
    return {name: np.concatenate(each) for name, each in parts.items()}


def _through_meshio(path: Path, data: bytes) -> RawMesh:
    """Call each format's own reader, since meshio.read prints, and may exit."""
    import meshio

    suffix = path.suffix.lower()
    with TemporaryDirectory() as folder, redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        (copy := Path(folder) / f"mesh{suffix}").write_bytes(data)
        reader = {".vtu": meshio.vtu, ".xdmf": meshio.xdmf}[suffix]
        try:
            mesh = reader.read(str(path if suffix == ".xdmf" else copy))
            blocks = [
                ElementBlock(each.type, np.asarray(each.data, int), _groups(mesh, n))
                for n, each in enumerate(mesh.cells)
            ]
        except MemoryError:
            raise
        except Exception:  # meshio lets many kinds through
            raise InputError(
                f"{path} cannot be read: it is cut off, or uses a part of its format that mudline does not know. "
                "Export it again, best as Gmsh 4.1."
            ) from None
    return RawMesh(np.asarray(mesh.points, float), blocks)


def _groups(mesh: Any, block: int) -> dict[str, Array]:
    if "gmsh:physical" in mesh.cell_data:
        tags, dimension = np.abs(mesh.cell_data["gmsh:physical"][block]), mesh.cells[block].dim
        names = {int(tag): name for name, (tag, of) in mesh.field_data.items() if of == dimension}
        return {names.get(tag, str(tag)): np.flatnonzero(tags == tag) for tag in np.unique(tags).tolist() if tag}
    flags = {name: parts[block] for name, parts in mesh.cell_data.items() if parts[block].ndim == 1}
    return {name: np.flatnonzero(each == 1) for name, each in flags.items() if np.any(each == 1)}
