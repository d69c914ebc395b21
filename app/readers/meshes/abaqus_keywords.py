"""Split an Abaqus input file into its keywords, and resolve its element types, sets and surfaces."""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.readers.meshes.blocks import SURFACES, places_of, wrong_cells

_READ = ("NODE", "ELEMENT", "NSET", "ELSET", "SURFACE", "PART", "ENDPART", "INSTANCE", "ENDINSTANCE")
_CHANGE_THE_GEOMETRY = (
    *("INCLUDE", "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM", "IMPERFECTION", "IMPORT"),
    *("MODELCHANGE", "ADJUST", "SYMMETRICMODELGENERATION", "PARAMETERSHAPEVARIATION"),
)
_OPTIONS = ("TYPE", "ELSET", "NSET", "NAME", "PART", "GENERATE", "INSTANCE", "INPUT", "SYSTEM", "FILE")
_SHORTEST_KEYWORD = 3
_GOES_ON = r".*,[ \t]*\n+(?=[ \t]*[A-Za-z][\w ]*=|[ \t]*(?i:gen\w*|internal|unsorted)[ \t]*(?:,|$))"  # to more options
_KEYWORD = re.compile(rf"^[ \t]*\*((?:{_GOES_ON})*.*)", re.M)
_SURFACES = {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8", 9: "quad9"}
_MOST_MEMBERS = 20_000_000  # of all sets together
Scope = dict[tuple[str, str], Array]  # members, by a set's kind and its name in small letters


@dataclass(frozen=True)
class Keyword:
    path: Path
    line: int
    written: str
    name: str  # in full, in capitals, without spaces
    options: dict[str, str]
    body: str

    def rows(self) -> Iterator[list[str]]:
        """Split the lines into fields. A comma at the end of a line leaves an empty last field."""
        for line in io.StringIO(self.body):
            if line.strip():
                yield [field.strip(' \t\n"') for field in line.split(",")] if "," in line else line.split()

    def fault(self, complaint: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}, *{self.written[:60]}: {complaint}")


def keywords(path: Path, text: str) -> Iterator[Keyword]:
    """Read the keywords that bear on the mesh."""
    text = re.sub(r"^[ \t]*\*\*.*", "", text, flags=re.M)
    heads = list(_KEYWORD.finditer(text))
    line, counted_to = 1, 0
    for head, end in zip(heads, [*(head.start() for head in heads[1:]), len(text)], strict=False):
        line, counted_to = line + text.count("\n", counted_to, head.start()), head.start()
        written, *settings = " ".join(head[1].split()).split(",")
        name = _in_full(written, (*_READ, *_CHANGE_THE_GEOMETRY, "PARAMETER"), _SHORTEST_KEYWORD)
        pairs = (setting.partition("=") for setting in settings)
        options = {_in_full(key, _OPTIONS, 1): value.strip(' "') for key, _, value in pairs}
        keyword = Keyword(path, line, ",".join([written, *settings]), name, options, text[head.end() : end])
        resets_the_axes = name == "SYSTEM" and not keyword.body.strip()
        elsewhere = name in _READ and ({"INPUT", "FILE"} & set(options) or options.get("SYSTEM", "R").upper() != "R")
        if (name in _CHANGE_THE_GEOMETRY and not resets_the_axes) or elsewhere:
            raise keyword.fault(
                "this may change the mesh, and mudline does not follow it. Write one file with every node and element "
                "listed, in x and y, as Abaqus/CAE does."
            )
        if 0 < len(name) < _SHORTEST_KEYWORD and any(each.startswith(name) for each in _READ):
            raise keyword.fault("this keyword is too short to tell, and may hold a part of the mesh. Spell it out.")
        if name in _READ:
            yield keyword


def element_kind(keyword: Keyword) -> tuple[str, int | None]:
    """Return meshio's name for an element, and its number of nodes if the type tells that."""
    name = keyword.options.get("TYPE", "").upper()
    if re.match(r"[A-Z]*AX", name):
        raise keyword.fault(
            "these cells are axisymmetric, and a pipe's section is plane. Use plane cells, such as CPE6."
        )
    if re.match(r"[A-Z]*C3D|SC\d|COH3D", name):
        raise wrong_cells(keyword.path, name, is_flat=False)
    if name.startswith("CIN"):
        raise keyword.fault('these are infinite elements. Leave them out, and put that edge in the group "sides".')
    if re.match(r"MASS|ROTARYI|SPRING|DASHPOT|CONN|DCOUP|JOINT|GAP|HEATCAP", name):
        return "vertex", None
    if re.match(r"T[23]D|B[23]|R2D|RB[23]D|PIPE|DC1D", name):
        return "line", None
    count = re.match(r"(?:CPEG?|CPS|D?C2D|AC2D|COH2D|M3D|R3D|SFM3D|D?S|STRI)(\d)", name)
    if not count or int(count[1]) not in _SURFACES:
        raise keyword.fault("mudline does not know this type of element. Use plane ones, such as CPE3, CPE6 or CPE8.")
    return _SURFACES[int(count[1])], int(count[1])


def _in_full(written: str, known: Iterable[str], shortest: int) -> str:
    """Spell a name out. Abaqus ignores spaces and letter case, and takes any start that tells it from the others."""
    name = written.replace(" ", "").upper()
    starting = [each for each in known if each.startswith(name)]
    return name if name in starting or len(name) < shortest or not starting else starting[0]


class Sets:
    """A set holds places among the rising labels. A surface holds pairs of places of nodes."""

    def __init__(self, nodes: Array, elements: list[tuple[str, Array]], instance: str) -> None:
        self.labels = {"NSET": nodes, "ELSET": np.sort(np.concatenate([table[:, 0] for _, table in elements]))}
        self.of_part: Scope = {}
        self.of_assembly: Scope = {}
        self.written: dict[str, str] = {}
        self._elements, self._instance, self._members = elements, instance.lower(), 0

    def take(self, keyword: Keyword, labels: Array | None, in_assembly: bool) -> None:
        """Read one set. Outside the instance, a label with no instance is that of a reference point or the like."""
        options = keyword.options
        kind = {"NODE": "NSET", "ELEMENT": "ELSET"}.get(keyword.name, keyword.name)
        name = options.get("NAME" if kind == "SURFACE" else kind)
        if not name:
            return
        scope = self.of_assembly if in_assembly else self.of_part
        is_ours = options.get("INSTANCE", "").lower() == self._instance if in_assembly else True
        if kind == "SURFACE":
            kind, members = self._surface(keyword, scope, is_ours)
        elif labels is not None:
            members = places_of(labels if is_ours else labels[:0], self.labels[kind])
        elif "GENERATE" in options:
            members = self._generated(keyword, self.labels[kind] if is_ours else np.zeros(0, int))
        elif kind == "NSET" and "ELSET" in options:
            members = self._nodes_of(self._listed(keyword, "ELSET", [options["ELSET"]], scope, is_ours))
        else:
            members = self._listed(keyword, kind, [text for row in keyword.rows() for text in row], scope, is_ours)
        key = kind, name.lower()
        members = np.concatenate([scope[key], members]) if key in scope else members
        scope[key] = members if kind == "SURFACE" else np.unique(members[members >= 0])
        self.written.setdefault(name.lower(), name)
        self._members += len(members)
        if self._members > _MOST_MEMBERS:
            raise keyword.fault(
                f"the sets so far have over {_MOST_MEMBERS:,} members, the limit. Remove those not needed."
            )

    def _generated(self, keyword: Keyword, labels: Array) -> Array:
        """Pick the labels in a range, without listing the range, which may be far longer than the mesh."""
        chosen = np.zeros(len(labels), bool)
        for row in keyword.rows():
            if not all(text.isdecimal() and len(text) < 19 for text in row if text) or len(row) < 2 or not all(row[:2]):
                raise keyword.fault("each line needs a first label, a last one and a step. Export it again.")
            first, last, step = [*(int(text) for text in row if text), 1][:3]
            within = slice(*np.searchsorted(labels, [first, last + 1]))
            chosen[within] |= (labels[within] - first) % max(step, 1) == 0
            self._members += (within.stop - within.start) // 100
            if self._members > _MOST_MEMBERS:
                break
        return np.flatnonzero(chosen)

    def _listed(self, keyword: Keyword, kind: str, fields: list[str], scope: Scope, is_ours: bool) -> Array:
        """Read listed members. Each is a label or an earlier set, and may have its instance before a point."""
        labels, sets = [], [np.zeros(0, int)]
        for text in dict.fromkeys(text.lower() for text in fields if text):
            instance, _, name = text.replace('"', "").rpartition(".")
            if (kind, text) in scope:
                sets.append(scope[kind, text])
            elif not (instance == self._instance if instance else is_ours) and (instance or name.isdecimal()):
                continue
            elif name.isdecimal() and len(name) < 19:
                labels.append(int(name))
            elif (kind, name) in self.of_part:
                sets.append(self.of_part[kind, name])
            elif is_ours or instance:
                raise keyword.fault(f'"{text[:40]}" is neither a label nor a set given above. Check its name.')
        return np.concatenate([*sets, places_of(np.array(labels, int), self.labels[kind])])

    def _nodes_of(self, elements: Array) -> Array:
        chosen = [table[np.isin(table[:, 0], self.labels["ELSET"][elements]), 1:] for _, table in self._elements]
        return places_of(np.concatenate([nodes.ravel() for nodes in chosen]), self.labels["NSET"])

    def _surface(self, keyword: Keyword, scope: Scope, is_ours: bool) -> tuple[str, Array]:
        """Read a surface. An analytical one has no place in the mesh."""
        of = keyword.options.get("TYPE", "ELEMENT").upper()
        if of == "NODE":
            return "NSET", self._listed(keyword, "NSET", [row[0] for row in keyword.rows()], scope, is_ours)
        by_face: dict[str, list[str]] = {}
        for members, face, *_ in ([*row, ""] for row in keyword.rows()) if "ELEMENT".startswith(of) else ():
            by_face.setdefault(face.upper(), []).append(members)
        edges = [np.zeros((0, 2), int)]
        for face, fields in by_face.items():
            elements = self._listed(keyword, "ELSET", fields, scope, is_ours)
            edges += self._edges(self.labels["ELSET"][elements[elements >= 0]], face)
        return "SURFACE", places_of(np.concatenate(edges), self.labels["NSET"])

    def _edges(self, elements: Array, face: str) -> list[Array]:
        """Return the edges of face Sn, from corner n to the next.

        With no face, they are all that lie on the outline.
        """
        edges = []
        for kind, table in self._elements:
            nodes = table[np.isin(table[:, 0], elements), 1:]
            if kind not in SURFACES:
                edges.append(nodes[:, [0, -1]])
                continue
            corners = 3 if kind.startswith("triangle") else 4
            faces = [int(face[1]) - 1] if face[1:].isdecimal() else range(corners)
            edges += [nodes[:, [first, (first + 1) % corners]] for first in faces if first < corners]
        return edges
