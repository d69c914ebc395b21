"""The things that a step of a study can have to say. Steps return notes, and the study makes its outcome of them."""

from dataclasses import dataclass
from typing import Any, ClassVar


@dataclass(frozen=True)
class Solved:
    """A result by finite elements, with its absolute error. The catalogue has its name and its unit."""

    key: str
    value: Any
    error: Any = None


@dataclass(frozen=True)
class ClosedForm:
    key: str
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


class Headline(Finding):
    """The answer to the case's question, or a part of it."""


@dataclass(frozen=True, kw_only=True)
class Checked:
    """One way to fail, and how the case stands against it."""

    title: str
    outcome: str  # "passes", "fails", "not checked" or "onset passed"
    usage: float | None  # over 1 is past the limit
    reason: str

    @property
    def percentage(self) -> str:
        """A usage just past the limit is not rounded down onto it."""
        if self.usage is None:
            return ""
        return "101%" if 1 < self.usage < 1.01 else f"{self.usage:.0%}"

    @property
    def text(self) -> str:
        usage = "" if self.usage is None else f", usage {self.usage:.2f}"
        return f"{self.title}: {self.outcome}{usage} ({self.reason})."


@dataclass(frozen=True)
class Caution:
    """A warning that the results are less sure than they look."""

    text: str
    weight: ClassVar[int] = 1


class Danger(Caution):
    """A warning that the answer may err on the unsafe side."""

    weight = 2


class Remark(Caution):
    """A warning that leaves the answer as it is."""

    weight = 0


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


Note = Solved | ClosedForm | Fact | Finding | Checked | Caution | Assumption | FilledIn | Unused
Notes = list[Note]
