"""A plain mesh round a pipe, and writers that save it as other programs do."""

from dataclasses import dataclass

import meshio
import numpy as np

RADIUS, CENTRE, HALF_WIDTH, DEPTH = 0.25, -0.85, 12.0, 2.0
GMSH_TYPES = {"line": 1, "triangle": 2, "quad": 3, "line3": 8, "triangle6": 9, "quad9": 10, "quad8": 16, "tetra": 4}


@dataclass
class Drawing:
    points: np.ndarray
    blocks: list  # of (kind, cells, group name or None)


def drawing(cells="quad9"):
    """A ring of spokes from the pipe to a box, and a wing on each side. `cells` may also be "mixed"."""
    side, wing = np.linspace(-1, 1, 13), 1 + (HALF_WIDTH - 1) * np.linspace(0, 1, 15) ** 2
    one, levels = np.ones(12), DEPTH * (side - 1) / 2
    box = np.concatenate(
        [one + 1j * levels[:-1], -side[:-1], -one + 1j * levels[:0:-1], side[:-1] - 1j * DEPTH, [1 - 1j * DEPTH]]
    )
    wall = 1j * CENTRE + RADIUS * np.exp(1j * np.pi * (np.arange(49) / 24 - 0.25))
    grids = [
        wall[:, None] + (box - wall)[:, None] * np.linspace(0, 1, 9) ** 1.5,
        *(way * wing[:, None] + 1j * levels for way in (1, -1)),
    ]
    places, numbers = np.unique(np.concatenate([grid.ravel() for grid in grids]).round(10), return_inverse=True)
    ids = [
        each.reshape(grid.shape)
        for each, grid in zip(np.split(numbers, np.cumsum([g.size for g in grids])[:-1]), grids, strict=True)
    ]
    steps = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]
    quads = np.vstack(
        [
            np.column_stack([g[i : len(g) - 2 + i : 2, j : g.shape[1] - 2 + j : 2].ravel() for i, j in steps])
            for g in ids
        ]
    )
    lines = np.vstack([quads[:, edge] for edge in ([0, 1, 4], [1, 2, 5], [2, 3, 6], [3, 0, 7])])
    at = places[lines]
    on = {
        "seabed": at.imag == 0,
        "base": at.imag == -DEPTH,
        "sides": abs(at.real) == HALF_WIDTH,
        "pipe": abs(at - 1j * CENTRE) < RADIUS + 1e-8,
    }
    triangles = np.vstack([quads[:, [0, 1, 2, 4, 5, 8]], quads[:, [0, 2, 3, 8, 6, 7]]])
    some = np.arange(len(quads)) % 3 == 0
    surfaces = {
        "quad9": [("quad9", quads)],
        "quad8": [("quad8", quads[:, :8])],
        "triangle6": [("triangle6", triangles)],
        "triangle": [("triangle", triangles[:, :3])],
        "mixed": [("triangle6", triangles[np.tile(some, 2)]), ("quad9", quads[~some])],
    }[cells]
    kind, count = ("line", 2) if cells == "triangle" else ("line3", 3)
    blocks = [(kind, lines[flags.all(axis=1), :count], name) for name, flags in on.items()] + [
        (*each, "soil") for each in surfaces
    ]
    return Drawing(np.column_stack([places.real, places.imag, 0 * places.real]), blocks)


def _groups(mesh):
    """Each group's tag and dimension."""
    named = {name: 1 if kind.startswith("line") else 2 for kind, _, name in mesh.blocks if name}
    return {name: (tag, dimension) for tag, (name, dimension) in enumerate(named.items(), 1)}


def write_gmsh22(mesh, path, binary=False):
    groups = _groups(mesh)
    tags = [np.full(len(cells), groups.get(name, [0])[0]) for _, cells, name in mesh.blocks]
    data = {"gmsh:physical": tags, "gmsh:geometrical": tags}
    saved = meshio.Mesh(mesh.points, [block[:2] for block in mesh.blocks], cell_data=data, field_data=groups)
    meshio.gmsh.write(path, saved, "2.2", binary=binary)


def write_gmsh41(mesh, path, binary=False):
    """One entity for each block. meshio's own writer cannot leave one untagged."""

    def numbers(kind, *values):
        return np.array(values, kind).tobytes() if binary else " ".join(map(str, values)).encode() + b"\n"

    groups, count = _groups(mesh), len(mesh.points)
    blocks = sorted(
        ((1 if kind.startswith("line") else 2, kind, cells, name) for kind, cells, name in mesh.blocks),
        key=lambda b: b[0],
    )
    entities = numbers("u8", 0, *(sum(block[0] == dimension for block in blocks) for dimension in (1, 2)), 0)
    elements, first = numbers("u8", len(blocks), *[(total := sum(len(b[2]) for b in blocks)), 1, total]), 1
    for tag, (dimension, kind, cells, name) in enumerate(blocks, 1):
        physical = numbers("u8", 1) + numbers("i4", groups[name][0]) if name else numbers("u8", 0)
        entities += numbers("i4", tag) + numbers("f8", *[0] * 6) + physical + numbers("u8", 0)
        rows = np.column_stack([first + np.arange(len(cells)), cells + 1])
        elements += numbers("i4", dimension, tag, GMSH_TYPES[kind]) + numbers("u8", len(cells), *rows.ravel())
        first += len(cells)
    nodes = (
        numbers("u8", 1, count, 1, count)
        + numbers("i4", 2, len(blocks), 0)
        + numbers("u8", count, *range(1, count + 1))
    )
    sections = {
        "MeshFormat": b"4.1 1 8\n" + numbers("i4", 1) if binary else b"4.1 0 8",
        "PhysicalNames": "\n".join(
            [str(len(groups)), *(f'{d} {tag} "{name}"' for name, (tag, d) in groups.items())]
        ).encode(),
        "Entities": entities,
        "Nodes": nodes + numbers("f8", *mesh.points.ravel()),
        "Elements": elements,
    }
    path.write_bytes(
        b"".join(
            b"$%s\n%s\n$End%s\n" % (name.encode(), body if binary else body.strip(), name.encode())
            for name, body in sections.items()
        )
    )


def write_abaqus(mesh, path):
    """As Abaqus/CAE does: pore-pressure elements, boundaries as node sets, and labels that start anywhere."""
    lines, first = ["*Heading", "** a comment", "*Part, name=Bed", "*Node"], 1
    lines += [f"{n}, {x}, {y}" for n, (x, y, _) in enumerate(mesh.points, 101)]
    for kind, cells, name in mesh.blocks:
        if kind.startswith("line"):
            lines += [f"*Nset, nset={name}", *(f"{node}," for node in np.unique(cells) + 101)]
        else:
            cells = cells[:, :8]
            lines += [
                f"*Element, type=CPE{cells.shape[1]}P",
                *(", ".join(map(str, [n, *row])) for n, row in enumerate(cells + 101, first)),
            ]
            lines += [f"*Elset, elset={name}, generate", f"{first}, {first + len(cells) - 1}, 1"]
            first += len(cells)
    path.write_text("\n".join([*lines, "*End Part"]))
