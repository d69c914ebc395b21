"""A study's outcome, and the notes from which its `describe` makes one."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any, ClassVar, Self

import numpy as np

from mudline.model.case import Case
from mudline.model.errors import ConvergenceError
from mudline.model.outcome.catalogue import HEADLINES, entry
from mudline.model.outcome.exhibits import Exhibits

_MOST_HEADLINES = 3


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


@dataclass(frozen=True)
class Outcome:
    """Numbers by key, and the means to show them."""

    case: Case  # with what the run filled in
    results: dict[str, Any]
    analytic: dict[str, Any]
    error_estimate: dict[str, Any]
    units: dict[str, str]
    warnings: list[str]
    findings: list[str]
    assumptions: list[str]
    method: dict[str, Any]
    answer: list[str] = field(default_factory=list)  # the findings that come first
    checks: list[dict[str, Any]] = field(default_factory=list)  # each as a `Checked`, and also among the findings
    unused_keys: set[str] = field(default_factory=set)
    filled_keys: set[str] = field(default_factory=set)
    exhibits: Exhibits = field(default_factory=Exhibits)

    @property
    def keys_in_use(self) -> list[str]:
        """Those of the case that have a value, and on which the results depend."""
        return [key for key, _, _ in self.case.entries() if key not in self.unused_keys]

    @property
    def headline_keys(self) -> list[str]:
        """Of the numbers that matter most, in order."""
        return [key for key in HEADLINES[self.case.analysis] if self.results.get(key) is not None][:_MOST_HEADLINES]

    @classmethod
    def of(cls, case: Case, notes: Iterable[Note], exhibits: Exhibits | None = None) -> Self:
        """Each kind of note keeps its order, but headlines come first, and warnings go by their weight."""
        notes = list(notes)
        solved = [note for note in notes if isinstance(note, Solved)]
        filled_in = {note.key: note.value for note in notes if isinstance(note, FilledIn)}
        numbers = [note for note in notes if isinstance(note, Solved | ClosedForm)]
        facts = [note for note in notes if isinstance(note, Fact)]
        cautions = sorted((note for note in notes if isinstance(note, Caution)), key=lambda note: -note.weight)
        sentences = [note for note in notes if isinstance(note, Finding | Checked)]
        sentences.sort(key=lambda note: not isinstance(note, Headline))
        return cls(
            case=case.with_values(filled_in) if filled_in else case,
            results={note.key: _plain(note.key, note.value) for note in solved},
            error_estimate={note.key: _plain(note.key, note.error) for note in solved},
            analytic={note.key: _plain(note.key, note.value) for note in notes if isinstance(note, ClosedForm)},
            method={note.key: _plain(note.key, note.value) for note in facts},
            units={note.key: entry(note.key, case.analysis).unit for note in numbers}
            | {note.key: note.unit for note in facts},
            warnings=[note.text for note in cautions],
            findings=[note.text for note in sentences],
            answer=[note.text for note in notes if isinstance(note, Headline)],
            checks=[asdict(note) for note in notes if isinstance(note, Checked)],
            filled_keys=set(filled_in),
            assumptions=[note.text for note in notes if isinstance(note, Assumption)],
            unused_keys={note.key for note in notes if isinstance(note, Unused)},
            exhibits=exhibits or Exhibits(),
        )


def _plain(key: str, value: Any) -> Any:
    """As JSON holds it."""
    array = np.asarray(value)
    if array.dtype.kind != "f":
        return array.tolist()
    if not np.isfinite(array).all():
        raise ConvergenceError(f"{key} did not come out as a finite number. Check the case for extreme values.")
    return (array + 0.0).tolist()  # turns -0.0 into 0.0
