"""The nodes, elements and sets of one part of an Abaqus model, or of the model outside all parts."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial.transform import Rotation

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.readers.meshes.abaqus_keywords import Keyword, element_kind
from mudline.readers.meshes.blocks import MOST_CELLS, SURFACES, wrong_count


@dataclass
class Part:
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
    """An empty field is zero, and Fortran's exponent may be a D."""
    return float(text.upper().replace("D", "E") or 0)


def placed(points: Array, instance: Keyword) -> Array:
    """An instance is moved by its first line, and then turned about the axis of its second."""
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
    """An element goes on after a comma at the end of its line, if it still lacks nodes."""
    labels: list[int] = []
    for row in rows:
        labels += [int(text) for text in row if text]
        if row[-1] or len(labels) > (node_count or 0):
            yield labels
            labels = []
    if labels:
        yield labels
