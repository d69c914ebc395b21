"""Mesh files, through meshio."""

from pathlib import Path

import numpy as np

from mudline.model.errors import InputError
from mudline.model.exhibits import Grid

SUFFIXES = (".msh", ".vtu", ".xdmf", ".inp")
_FIRST_ORDER = {
    "quad9": ("quad", [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]]),
    "triangle6": ("triangle", [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]),
    "line3": ("line", [[0, 2], [2, 1]]),
}


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(
            f"{path}: the ending of the name sets the mesh's format. End it in one of {', '.join(SUFFIXES)}."
        )


def write_mesh(grid: Grid, path: Path) -> None:
    """Named groups become Gmsh's physical groups, Abaqus's element sets, or else one 0/1 cell array for each name."""
    import meshio

    check_suffix(path)
    members = {name: [flags[kind] for kind in grid.cells] for name, flags in grid.groups.items()}
    mesh = meshio.Mesh(grid.points, list(grid.cells.items()))
    match path.suffix.lower():
        case ".msh":
            tags = [1 + np.argmax(flags, axis=0) for flags in zip(*members.values(), strict=True)]
            mesh.cell_data = {"gmsh:physical": tags, "gmsh:geometrical": tags}
            for tag, (name, flags) in enumerate(grid.groups.items(), 1):
                mesh.field_data[name] = np.array([tag, 1 if flags["line3"].any() else 2])
            meshio.write(path, mesh, "gmsh22", binary=False)
        case ".inp":
            _write_abaqus(grid, path)
        case ".vtu":
            mesh.cell_data = {name: [each.astype(np.int32) for each in flags] for name, flags in members.items()}
            meshio.write(path, mesh, "vtu")
        case ".xdmf":
            # meshio cannot read second-order cells of several kinds back from XDMF.
            kinds, splits = zip(*(_FIRST_ORDER[kind] for kind in grid.cells), strict=True)
            cells = [
                block[:, split].reshape(-1, len(split[0]))
                for block, split in zip(grid.cells.values(), splits, strict=True)
            ]
            data = {
                name: [np.repeat(each, len(split)).astype(np.int32) for each, split in zip(flags, splits, strict=True)]
                for name, flags in members.items()
            }
            mesh = meshio.Mesh(grid.points, list(zip(kinds, cells, strict=True)), cell_data=data)
            meshio.write(path, mesh, "xdmf", data_format="XML")


def _write_abaqus(grid: Grid, path: Path) -> None:
    """meshio would put a line's middle node last, where Abaqus has it second, and split a set among the blocks."""
    kinds = {"quad9": "S9R5", "triangle6": "STRI65", "line3": "T2D3"}
    lines = ["*HEADING", "mudline section, in metres", "*NODE"]
    lines += [f"{number}, {x!r}, {z!r}, 0.0" for number, (x, z, _) in enumerate(grid.points.tolist(), 1)]
    first = 1
    for kind, cells in grid.cells.items():
        nodes = 1 + (cells[:, [0, 2, 1]] if kind == "line3" else cells)
        lines += [f"*ELEMENT, TYPE={kinds[kind]}"]
        lines += [", ".join(map(str, [number, *row])) for number, row in enumerate(nodes.tolist(), first)]
        first += len(cells)
    for name, flags in grid.groups.items():
        numbers = 1 + np.flatnonzero(np.concatenate([flags[kind] for kind in grid.cells]))
        lines += [
            f"*ELSET, ELSET={name}",
            *(", ".join(map(str, numbers[i : i + 8])) for i in range(0, len(numbers), 8)),
        ]
    path.write_text("\n".join(lines) + "\n", encoding="ascii")
