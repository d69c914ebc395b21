"""The things that a step of a study can have to say. Steps return notes, and the study makes its outcome of them."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Solved:
    """A result by finite elements, with its absolute error."""

    key: str
    unit: str
    value: Any
    error: Any = None


@dataclass(frozen=True)
class ClosedForm:
    key: str
    unit: str
    value: Any


@dataclass(frozen=True)
class Fact:
    """Of the wave or the discretisation."""

    key: str
    unit: str
    value: Any


@dataclass(frozen=True)
class Finding:
    """A result in words."""

    text: str


@dataclass(frozen=True)
class Caution:
    """A warning."""

    text: str


@dataclass(frozen=True)
class Assumption:
    text: str


@dataclass(frozen=True)
class FilledIn:
    """The value that the run chose for a key that the case leaves open."""

    key: str
    value: Any


@dataclass(frozen=True)
class Unused:
    """A key of the case on which nothing depends."""

    key: str


Note = Solved | ClosedForm | Fact | Finding | Caution | Assumption | FilledIn | Unused
Notes = list[Note]
