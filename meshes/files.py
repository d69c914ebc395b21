"""Mesh files, through meshio."""

from pathlib import Path

import numpy as np

from mudline.model.errors import InputError
from mudline.model.exhibits import Grid

SUFFIXES = (".msh", ".vtu", ".xdmf", ".inp")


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
        case suffix:
            mesh.cell_data = {name: [each.astype(np.int32) for each in flags] for name, flags in members.items()}
            meshio.write(path, mesh, suffix[1:])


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
