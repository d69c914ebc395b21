"""The mesh of an Abaqus input file.

meshio's reader knows no plane-strain or pore-pressure element, and no parts, instances or surfaces."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.readers.meshes.abaqus_keywords import Keyword, Sets, element_kind, keywords
from mudline.readers.meshes.blocks import MOST_CELLS, SURFACES, ElementBlock, RawMesh, damaged, places_of, wrong_count


@dataclass
class AbaqusPart:
    points: dict[int, list[float]] = field(default_factory=dict)
    elements: list[tuple[str, Array]] = field(default_factory=list)  # a kind, and rows of a label and its nodes
    sets: list[tuple[Keyword, Array | None]] = field(default_factory=list)  # with the labels that it defines, if any

    @property
    def cell_count(self) -> int:
        return sum(len(table) for kind, table in self.elements if kind in SURFACES)

    def take(self, keyword: Keyword) -> None:
        try:
            labels = {"NODE": self._take_nodes, "ELEMENT": self._take_elements}.get(keyword.name, lambda _: None)(
                keyword
            )
        except InputError:
            raise
        except (ValueError, OverflowError):
            raise keyword.fault("a line under this is cut off, or holds what is no number. Export it again.") from None
        self.sets.append((keyword, labels))

    def _take_nodes(self, keyword: Keyword) -> Array:
        labels = []
        for label, *coordinates in keyword.rows():
            if int(label) in self.points:
                raise keyword.fault(f"node {label} is given twice. Number each node once.")
            if len(coordinates) < 2:
                raise ValueError
            self.points[int(label)] = [*map(number, coordinates[:3]), 0.0][:3]
            labels.append(int(label))
        return np.array(labels, int)

    def _take_elements(self, keyword: Keyword) -> Array:
        kind, node_count = element_kind(keyword)
        if kind == "vertex":
            return np.zeros(0, int)
        rows = []
        for row in _joined(keyword.rows(), node_count):
            rows.append(row[: 1 + node_count] if node_count and "CPEG" in keyword.written.upper() else row)
            if len(rows) > MOST_CELLS and kind in SURFACES:
                raise wrong_count(keyword.path, keyword.body.strip().count("\n") + 1)
        table = np.array(rows, int).reshape(len(rows), 1 + node_count if node_count else -1 if rows else 3)
        self.elements.append((kind, table))
        return table[:, 0]


def number(text: str) -> float:
    """Read a number. An empty field is zero, and Fortran's exponent may be a D."""
    return float(text.upper().replace("D", "E") or 0)


def placed(points: Array, instance: Keyword) -> Array:
    """Move an instance's points by its first line, and then turn them about the axis of its second."""
    try:
        rows = [[number(text) for text in row] for row in instance.rows()]
        if rows and len(rows[0]) < 7:
            points = points + [*rows.pop(0), 0, 0][:3]
        if rows:
            start, end, (degrees,) = np.split(np.array(rows[0][:7]), [3, 6])
            turn = Rotation.from_rotvec(degrees * (end - start) / (np.linalg.norm(end - start) or 1), degrees=True)
            points = start + turn.apply(points - start)
    except ValueError:
        raise instance.fault("its translation or rotation is not whole. Export it again.") from None
    return points


def _joined(rows: Iterator[list[str]], node_count: int | None) -> Iterator[list[int]]:
    """Join each element's lines. It goes on after a comma at the end of a line, if it still lacks nodes."""
    labels: list[int] = []
    for row in rows:
        labels += [int(text) for text in row if text]
        if row[-1] or len(labels) > (node_count or 0):
            yield labels
            labels = []
    if labels:
        yield labels


class _NamedPart(NamedTuple):
    name: str
    part: AbaqusPart
    instance: Keyword | None = None


def read_abaqus(path: Path, text: str) -> RawMesh:
    outside, bodies, unplaced = _model(path, text)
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
    blocks = [ElementBlock("line", edges, {name: np.arange(len(edges))}) for name, edges in groups["SURFACE"].items()]
    for kind, table in body.part.elements:
        places = places_of(table[:, 0], sets.labels["ELSET"])
        rows = {name: np.flatnonzero(np.isin(places, members)) for name, members in groups["ELSET"].items()}
        blocks.append(
            ElementBlock(kind, places_of(table[:, 1:], labels), {name: rows[name] for name in rows if len(rows[name])})
        )
    ambiguous = {name: _why_ambiguous(path, sets.written[name], body.name) for name in _in_both(sets)}
    doubts = [f'The part "{name}" of {path.name} has cells but no instance, so it is left out.' for name in unplaced]
    points = placed(points, body.instance) if body.instance else points
    return RawMesh(points, blocks, groups["NSET"], ambiguous, doubts=doubts)


def _model(path: Path, text: str) -> tuple[AbaqusPart, list[_NamedPart], list[str]]:
    """Return what stands outside all parts, each body that may hold the cells, and any meshed part left unplaced."""
    current = outside = AbaqusPart()
    parts, instances = dict[str, _NamedPart](), list[_NamedPart]()
    for keyword in keywords(path, text):
        name = keyword.options.get("NAME", "")
        if keyword.name == "PART":
            current = AbaqusPart()
            parts[name.lower()] = _NamedPart(name, current)
        elif keyword.name == "INSTANCE":
            if (of := parts.get(keyword.options.get("PART", "").lower())) is None:
                raise keyword.fault("its part is not in this file. Write the whole model to one file.")
            current = AbaqusPart(dict(of.part.points), list(of.part.elements), list(of.part.sets))
            instances.append(_NamedPart(name, current, keyword))
        elif keyword.name in ("ENDPART", "ENDINSTANCE"):
            current = outside
        else:
            current.take(keyword)
    if current is not outside:
        raise damaged(path, "it ends inside a part or an instance")
    used = {body.instance.options["PART"].lower() for body in instances if body.instance}
    unplaced = [body.name for key, body in parts.items() if instances and key not in used and body.part.cell_count]
    return outside, [_NamedPart("the model", outside), *(instances or parts.values())], unplaced


def _with_the_cells(path: Path, bodies: list[_NamedPart]) -> _NamedPart:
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
