"""The mesh of an Abaqus input file.

meshio's reader knows no plane-strain or pore-pressure element, and no parts, instances or surfaces.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.readers.meshes.abaqus_keywords import Keyword, keywords
from mudline.readers.meshes.abaqus_parts import Part, placed
from mudline.readers.meshes.abaqus_sets import Sets
from mudline.readers.meshes.blocks import Block, Drawing, places_of


class _Body(NamedTuple):
    name: str
    part: Part
    instance: Keyword | None = None


def read_abaqus(path: Path, text: str) -> Drawing:
    outside, bodies = _model(path, text)
    body = _with_the_cells(path, bodies)
    labels = np.array(sorted(body.part.points), int)
    points = np.array([body.part.points[label] for label in labels.tolist()]).reshape(-1, 3)
    sets = Sets(labels, body.part.elements, body.name if body.instance else "")
    for keyword, defined in body.part.sets:
        sets.take(keyword, defined, in_assembly=False)
    for keyword, defined in outside.sets if outside is not body.part else ():
        sets.take(keyword, defined, in_assembly=True)

    groups: dict[str, dict[str, Array]] = {"NSET": {}, "ELSET": {}, "SURFACE": {}}
    for kind, name, members in _named(sets, body.name):
        groups[kind][name] = members
    blocks = [Block("line", edges, {name: np.arange(len(edges))}) for name, edges in groups["SURFACE"].items()]
    for kind, table in body.part.elements:
        places = places_of(table[:, 0], sets.labels["ELSET"])
        rows = {name: np.flatnonzero(np.isin(places, members)) for name, members in groups["ELSET"].items()}
        blocks.append(
            Block(kind, places_of(table[:, 1:], labels), {name: rows[name] for name in rows if len(rows[name])})
        )
    ambiguous = {name: _why_ambiguous(path, sets.written[name], body.name) for name in _in_both(sets)}
    return Drawing(placed(points, body.instance) if body.instance else points, blocks, groups["NSET"], ambiguous)


def _model(path: Path, text: str) -> tuple[Part, list[_Body]]:
    """What stands outside all parts, and each body that may hold the cells."""
    current = outside = Part()
    parts, instances = dict[str, _Body](), list[_Body]()
    for keyword in keywords(path, text):
        name = keyword.options.get("NAME", "")
        if keyword.name == "PART":
            current = Part()
            parts[name.lower()] = _Body(name, current)
        elif keyword.name == "INSTANCE":
            if (of := parts.get(keyword.options.get("PART", "").lower())) is None:
                raise keyword.fault("its part is not in this file. Write the whole model to one file.")
            current = Part(dict(of.part.points), list(of.part.elements), list(of.part.sets))
            instances.append(_Body(name, current, keyword))
        elif keyword.name in ("ENDPART", "ENDINSTANCE"):
            current = outside
        else:
            current.take(keyword)
    return outside, [_Body("the model", outside), *(instances or parts.values())]


def _with_the_cells(path: Path, bodies: list[_Body]) -> _Body:
    meshed = [body for body in bodies if body.part.cell_count]
    if not meshed:
        raise InputError(f"{path} has no plane elements. Mesh the section before you write the input file.")
    if len(meshed) > 1:
        raise InputError(
            f"{path} has cells in {len(meshed)} instances or parts ({', '.join(body.name for body in meshed[:10])}), "
            "and mudline follows no ties or contact. Merge the soil into one, and leave the pipe as a hole."
        )
    return meshed[0]


def _in_both(sets: Sets) -> list[str]:
    shared = (key for key in sets.of_part if key in sets.of_assembly)
    return [name for kind, name in shared if not np.array_equal(sets.of_part[kind, name], sets.of_assembly[kind, name])]


def _why_ambiguous(path: Path, name: str, instance: str) -> str:
    return (
        f'the part and the assembly of {path.name} each have a set "{name}", and they differ. Rename one, or write '
        f'"{instance}.{name}" or "Assembly.{name}".'
    )


def _named(sets: Sets, instance: str) -> Iterator[tuple[str, str, Array]]:
    in_both = _in_both(sets)
    for owner, scope in ((instance, sets.of_part), ("Assembly", sets.of_assembly)):
        for (kind, name), members in scope.items():
            if len(members):
                yield kind, f"{owner}.{sets.written[name]}" if name in in_both else sets.written[name], members
