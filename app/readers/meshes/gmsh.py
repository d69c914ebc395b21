"""Gmsh's formats 2.2 and 4.1, as text or binary.

meshio's reader loses groups that have no name, a signed member, or the name of another group. It also fails on
partitions, and on sections of results, which mudline does not need.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.readers.meshes.blocks import MOST_CELLS, ElementBlock, RawMesh, damaged, places_of, wrong_cells


class _Kind(NamedTuple):
    name: str
    dimension: int
    nodes: int


class _Elements(NamedTuple):
    kind: _Kind
    nodes: Array  # their labels
    groups: dict[int, Array]  # by physical tag


_KINDS = {
    15: _Kind("vertex", 0, 1),
    1: _Kind("line", 1, 2),
    8: _Kind("line3", 1, 3),
    2: _Kind("triangle", 2, 3),
    9: _Kind("triangle6", 2, 6),
    3: _Kind("quad", 2, 4),
    16: _Kind("quad8", 2, 8),
    10: _Kind("quad9", 2, 9),
}
_SOLIDS = (4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19, 29, 30, 31, 92, 93)
_FORMAT = re.compile(rb"\$MeshFormat\s+(?P<version>[\d.]+) +(?P<binary>[01]) +(?P<size>\d)")
_MOST_ELEMENTS, _MOST_SECTIONS = 20 * MOST_CELLS, 1000


class _Numbers:
    """The numbers of one section in turn, whether it is text or binary."""

    def __init__(self, data: bytes, binary: bool, size: int) -> None:
        self._data, self._place = data, 0
        self._text = None if binary else np.fromstring(data, sep=" ")
        self._types = {"int": "<i4", "size": f"<u{size}", "double": "<f8"}

    def take(self, kind: str, count: int) -> Array:
        if self._text is None:
            values = np.frombuffer(self._data, self._types[kind], count, self._place)
            self._place += values.nbytes
        else:
            values = self._text[self._place : self._place + count]
            self._place += count
        if len(values) != count:
            raise ValueError
        return values if kind == "double" else values.astype(np.int64)

    def one(self, kind: str) -> int:
        return int(self.take(kind, 1)[0])

    def counted(self, kind: str) -> list[int]:
        return list(self.take(kind, self.one("size")).tolist())


def is_binary(data: bytes) -> bool:
    found = _FORMAT.search(data[:10_000])
    return bool(found and found["binary"] == b"1")


def read_gmsh(path: Path, data: bytes) -> RawMesh:
    found = _FORMAT.search(data[:10_000])
    if not found:
        raise damaged(path, "it does not start with $MeshFormat, as Gmsh's formats 2.2 and 4.1 do")
    version = float(found["version"])
    if 3 <= version < 4.1 or b"$ParametricNodes" in data:
        layout = f"format {version:.1f}" if version >= 3 else "format 2.2 with parametric nodes"
        raise InputError(f"{path} is in Gmsh's {layout}, which mudline does not read. Save it in format 4.1.")
    reader = _GmshReader(path, data, binary=found["binary"] == b"1", size=int(found["size"]))
    try:
        (labels, points), elements = reader.version_2() if version < 3 else reader.version_4()
    except InputError:
        raise
    except (ValueError, IndexError, OverflowError, DeprecationWarning):
        raise damaged(path, f"its section ${reader.reading} is short, or holds what is no number") from None

    names, order = reader.names(), np.argsort(labels)
    blocks = []
    for kind, nodes, groups in elements:
        named: dict[str, Array] = {}
        for tag, members in groups.items():
            name = names.get((kind.dimension, tag), str(tag))
            named[name] = np.union1d(named.get(name, members), members)
        blocks.append(ElementBlock(kind.name, places_of(nodes, labels[order]), named))
    return RawMesh(points[order], blocks, names_groups=bool(names))


class _GmshReader:
    def __init__(self, path: Path, data: bytes, binary: bool, size: int) -> None:
        self._path, self._data, self._binary, self._size = path, data, binary, size
        self.reading, self._elements = "", 0

    def names(self) -> dict[tuple[int, int], str]:
        """Return the groups' names, by dimension and tag. A partition's share of a group gets that group's name."""
        listed = re.findall(rb'^\s*(\d) +(\d+) +"(.*)"', b"".join(self._sections("PhysicalNames", needed=False)), re.M)
        names = {(int(dimension), int(tag)): name.decode(errors="replace") for dimension, tag, name in listed}
        for (dimension, tag), name in names.items():
            if share := re.fullmatch(r"_part\{\d+\}_physical\{([1-9]\d*)\}_dim\{\d\}", name):
                names[dimension, tag] = names.get((dimension, int(share[1])), share[1])
        return names

    def version_2(self) -> tuple[tuple[Array, Array], list[_Elements]]:
        labels, points = [], []
        for section in self._sections("Nodes"):
            count, _, body = section.partition(b"\n")
            if self._binary:
                nodes = np.frombuffer(body, np.dtype([("label", "<i4"), ("point", "<f8", 3)]), int(count))
                labels.append(nodes["label"])
                points.append(nodes["point"])
            else:
                table = np.fromstring(body, sep=" ").reshape(int(count), 4)
                labels.append(table[:, 0].astype(np.int64))
                points.append(table[:, 1:])

        by_kind: dict[_Kind, list[list[int]]] = {}
        for section in self._sections("Elements"):
            count, _, body = section.partition(b"\n")
            self._count_elements(int(count))
            for kind, tags, nodes_of_one in self._elements_2(_Numbers(body, self._binary, self._size), int(count)):
                by_kind.setdefault(kind, []).append([abs(tags[0]) if tags else 0, *nodes_of_one])
        elements = []
        for kind, rows in by_kind.items():
            tag, nodes = np.array(rows)[:, 0], np.array(rows)[:, 1:]
            groups = {each: np.flatnonzero(tag == each) for each in np.unique(tag[tag > 0]).tolist()}
            elements.append(_Elements(kind, nodes, groups))
        return (np.concatenate(labels), np.concatenate(points)), elements

    def _elements_2(self, numbers: _Numbers, count: int) -> Iterator[tuple[_Kind, list[int], list[int]]]:
        while count > 0:
            if self._binary:  # a heading for each run of elements
                code, run, tag_count = numbers.take("int", 3).tolist()
            else:
                (_, code, tag_count), run = numbers.take("int", 3).tolist(), 1
            kind = self._kind(code)
            for _ in range(run):
                row = numbers.take("int", self._binary + tag_count + kind.nodes).tolist()[self._binary :]
                yield kind, row[:tag_count], row[tag_count:]
            count -= max(run, 1)

    def version_4(self) -> tuple[tuple[Array, Array], list[_Elements]]:
        physical = self._entities("Entities") | self._entities("PartitionedEntities")
        labels, points, elements = [], [], []
        for numbers in self._numbers("Nodes"):
            for _ in range(numbers.take("size", 4)[0]):
                (dimension, _, parametric), count = numbers.take("int", 3).tolist(), numbers.one("size")
                labels.append(numbers.take("size", count))
                width = 3 + dimension * parametric
                points.append(numbers.take("double", width * count).reshape(count, width)[:, :3])

        for numbers in self._numbers("Elements"):
            block_count, element_count, _, _ = numbers.take("size", 4).tolist()
            self._count_elements(element_count)
            for _ in range(block_count):
                (dimension, entity, code), count = numbers.take("int", 3).tolist(), numbers.one("size")
                kind = self._kind(code)
                nodes = numbers.take("size", count * (1 + kind.nodes)).reshape(count, 1 + kind.nodes)[:, 1:]
                groups = dict.fromkeys(physical.get((dimension, entity), ()), np.arange(count))
                elements.append(_Elements(kind, nodes, groups))
        return (np.concatenate(labels), np.concatenate(points)), elements

    def _entities(self, section: str) -> dict[tuple[int, int], list[int]]:
        """Return the physical tags, by dimension and entity. A tag's sign only says which way the member runs."""
        if not self._sections(section, needed=False):
            return {}
        numbers, partitioned, physical = self._numbers(section)[0], section != "Entities", {}
        if partitioned:
            numbers.one("size")
            numbers.take("int", 2 * numbers.one("size"))  # the ghosts
        for dimension, count in enumerate(numbers.take("size", 4).tolist()):
            for _ in range(count):
                entity, of_own_dimension = numbers.one("int"), True
                if partitioned:  # a cut between two partitions has the tags of the surface that it cuts
                    of_own_dimension = numbers.take("int", 2)[0] == dimension
                    numbers.counted("int")
                numbers.take("double", 6 if dimension else 3)
                tags = numbers.counted("int")
                physical[dimension, entity] = [abs(tag) for tag in tags if of_own_dimension]
                if dimension:
                    numbers.counted("int")  # its boundary
        return physical

    def _numbers(self, name: str) -> list[_Numbers]:
        return [_Numbers(section, self._binary, self._size) for section in self._sections(name)]

    def _sections(self, name: str, needed: bool = True) -> list[bytes]:
        """Return the contents of each section of this name, since the format lets one be repeated."""
        self.reading, found = name, []
        for start in re.finditer(rb"\$%b[ \r]*\n" % name.encode(), self._data):
            if (end := self._data.find(b"$End" + name.encode(), start.end())) < 0:
                raise damaged(self._path, f"it ends before its section ${name} does")
            found.append(self._data[start.end() : end])
            if len(found) > _MOST_SECTIONS:
                raise damaged(self._path, f"it has over {_MOST_SECTIONS} sections ${name}")
        if needed and not found:
            raise InputError(f"{self._path} has no section ${name}. If it is not cut off, mesh it in 2D before saving.")
        return found

    def _kind(self, code: int) -> _Kind:
        if code not in _KINDS:
            raise wrong_cells(self._path, f"Gmsh's element type {code}", is_flat=code not in _SOLIDS)
        return _KINDS[code]

    def _count_elements(self, count: int) -> None:
        self._elements += count
        if self._elements > _MOST_ELEMENTS:
            raise InputError(
                f"{self._path} has {self._elements} elements, and mudline takes {MOST_CELLS} cells. Coarsen it."
            )
