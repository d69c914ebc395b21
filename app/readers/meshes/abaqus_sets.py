"""Resolve the sets and surfaces of an Abaqus model, on the one instance that holds its cells."""

import numpy as np

from mudline.model.arrays import Array
from mudline.readers.meshes.abaqus_keywords import Keyword
from mudline.readers.meshes.blocks import SURFACES, places_of

_MOST_MEMBERS = 20_000_000  # of all sets together
Scope = dict[tuple[str, str], Array]  # members, by a set's kind and its name in small letters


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
