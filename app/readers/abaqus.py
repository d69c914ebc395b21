"""The nodes, elements and sets of an Abaqus input file.

meshio's reader knows no plane-strain or pore-pressure element, and keeps only the last part of a set given in several.
"""

import re
from pathlib import Path

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError

Block = tuple[str, Array, dict[str, Array]]  # a kind of cell, the cells' nodes, and the members of each named group
_SURFACES = {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8", 9: "quad9"}
_LARGEST_SET = 10**7


def read_abaqus(path: Path, text: str) -> tuple[Array, list[Block], dict[str, Array]]:
    points: dict[int, list[float]] = {}
    elements: list[tuple[str, Array]] = []
    sets: dict[str, dict[str, list[int]]] = {"ELSET": {}, "NSET": {}}
    for section in re.split(r"^\s*\*", re.sub(r"^\s*\*\*.*", "", text, flags=re.M), flags=re.M)[1:]:
        heading, _, body = section.partition("\n")
        keyword, *others = (part.strip() for part in heading.split(","))
        options = {key.strip().upper(): value.strip(' "') for key, _, value in (part.partition("=") for part in others)}
        rows = [fields for line in body.split("\n") if (fields := line.replace(",", " ").split())]
        try:
            _take(keyword.upper(), options, rows, points, elements, sets)
        except (ValueError, KeyError, OverflowError) as error:
            raise InputError(
                f"{path} is cut off or cannot be read under *{heading.strip()[:60]}: {error}. Export "
                "it again, as one part."
            ) from None
    labels = np.array(sorted(points), int)

    def numbered(given: Array) -> Array:
        return np.where(np.isin(given, labels), np.searchsorted(labels, given), -1)

    blocks = []
    for kind, table in elements:
        groups = {name: np.flatnonzero(np.isin(table[:, 0], members)) for name, members in sets["ELSET"].items()}
        blocks.append(
            (kind, numbered(table[:, 1:]), {name: members for name, members in groups.items() if len(members)})
        )
    node_sets = {name: numbered(np.array(members, int)) for name, members in sets["NSET"].items()}
    return np.array([points[label] for label in labels.tolist()]).reshape(-1, 3), blocks, node_sets


def _take(
    keyword: str,
    options: dict[str, str],
    rows: list[list[str]],
    points: dict[int, list[float]],
    elements: list[tuple[str, Array]],
    sets: dict[str, dict[str, list[int]]],
) -> None:
    members: list[int] = []
    if keyword == "INCLUDE":
        raise ValueError("included files are not followed")
    if keyword == "NODE":
        members = [int(row[0]) for row in rows]
        if not points.keys().isdisjoint(members) or any(len(row) < 3 for row in rows):
            raise ValueError("a node is repeated or lacks a coordinate")
        points |= {label: [*map(float, row[1:4]), 0.0][:3] for label, row in zip(members, rows, strict=True)}
    elif keyword == "ELEMENT" and rows:
        if re.match(r"[A-Z]*C3D|SC\d", options["TYPE"].upper()):
            elements.append((options["TYPE"], np.zeros((0, 2), int)))
            return
        if len({len(row) for row in rows}) > 1:
            raise ValueError("its elements have different numbers of nodes")
        table = np.array(rows, int)
        count, line = table.shape[1] - 1, re.match(r"T[23]D|B[23]|R2D", options["TYPE"].upper())
        elements.append(("vertex" if count == 1 else "line" if line or count == 2 else _SURFACES[count], table))
        members = table[:, 0].tolist()
    elif keyword in sets and "GENERATE" in options:
        for first, last, *step in (map(int, row) for row in rows):
            members += range(first, min(last, first + _LARGEST_SET) + 1, *step[:1])
    elif keyword in sets:
        for field in (field for row in rows for field in row):
            members += [int(field)] if field.isdecimal() else sets[keyword][field.strip('"')]
    kind = {"NODE": "NSET", "ELEMENT": "ELSET"}.get(keyword, keyword)
    if kind in sets and kind in options:
        sets[kind].setdefault(options[kind], []).extend(members)
