"""A study's outcome, and the notes from which its `describe` makes one."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import numpy as np

from mudline.model.case import Case
from mudline.model.errors import ConvergenceError
from mudline.model.outcome.catalogue import HEADLINES, entry
from mudline.model.outcome.checks import CHECKLISTS, Check, require_every_check, verdict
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
    """A number that describes the wave or the mesh, and is no result."""

    key: str
    unit: str
    value: Any


@dataclass(frozen=True)
class Finding:
    """A result in words."""

    text: str


class Headline(Finding):
    """The answer to the case's question, or a part of it."""


@dataclass(frozen=True)
class Judged:
    """The checks give the case a verdict. `scope` follows it on its line, as "in still water" does."""

    scope: str = ""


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


Note = Solved | ClosedForm | Fact | Finding | Check | Judged | Caution | Assumption | FilledIn | Unused
Notes = list[Note]


@dataclass(frozen=True)
class Outcome:
    """A study's numbers by key, and the means to show them."""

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
    checks: list[dict[str, Any]] = field(default_factory=list)  # those that apply are also among the findings
    not_covered: list[str] = field(default_factory=list)
    verdict_scope: str = ""
    unused_keys: set[str] = field(default_factory=set)
    filled_keys: set[str] = field(default_factory=set)
    exhibits: Exhibits = field(default_factory=Exhibits)

    @property
    def keys_in_use(self) -> list[str]:
        """The keys of the case that have a value, and on which the results depend."""
        return [key for key, _, _ in self.case.entries() if key not in self.unused_keys]

    @property
    def headline_keys(self) -> list[str]:
        """The keys of the numbers that matter most, in order."""
        return [key for key in HEADLINES[self.case.analysis] if self.results.get(key) is not None][:_MOST_HEADLINES]

    @classmethod
    def of(cls, case: Case, notes: Iterable[Note], exhibits: Exhibits | None = None) -> Self:
        """Sort notes by kind. Each kind keeps its order, but headlines come first, and warnings go by their weight."""
        notes = list(notes)
        checks = [note for note in notes if isinstance(note, Check)]
        require_every_check(case.analysis, checks)
        judged = next((note for note in notes if isinstance(note, Judged)), None)
        notes = [Solved("verdict", verdict(checks)), *notes] if judged else notes
        solved = [note for note in notes if isinstance(note, Solved)]
        filled_in = {note.key: note.value for note in notes if isinstance(note, FilledIn)}
        numbers = [note for note in notes if isinstance(note, Solved | ClosedForm)]
        facts = [note for note in notes if isinstance(note, Fact)]
        cautions = sorted((note for note in notes if isinstance(note, Caution)), key=lambda note: -note.weight)
        answer = [note.text for note in notes if isinstance(note, Headline)]
        findings = [note.text for note in notes if isinstance(note, Finding) and not isinstance(note, Headline)]
        return cls(
            case=case.with_values(filled_in) if filled_in else case,
            results={note.key: _plain(note.key, note.value) for note in solved},
            error_estimate={note.key: _plain(note.key, note.error) for note in solved},
            analytic={note.key: _plain(note.key, note.value) for note in notes if isinstance(note, ClosedForm)},
            method={note.key: _plain(note.key, note.value) for note in facts},
            units={note.key: entry(note.key, case.analysis).unit for note in numbers}
            | {note.key: note.unit for note in facts},
            warnings=[note.text for note in cautions],
            findings=[*answer, *(_sentence(check) for check in checks if check.status != "not applicable"), *findings],
            answer=answer,
            checks=[check.to_dict() for check in checks],
            not_covered=list(CHECKLISTS[case.analysis].not_covered) if checks else [],
            verdict_scope=judged.scope if judged else "",
            filled_keys=set(filled_in),
            assumptions=[note.text for note in notes if isinstance(note, Assumption)],
            unused_keys={note.key for note in notes if isinstance(note, Unused)},
            exhibits=exhibits or Exhibits(),
        )


def _sentence(check: Check) -> str:
    utilisation = "" if check.utilisation is None else f", utilisation {check.utilisation:.2f}"
    return f"{check.title}: {check.status}{utilisation} ({check.reason})."


def _plain(key: str, value: Any) -> Any:
    """Convert a value to what JSON can hold, and refuse one that is not finite."""
    array = np.asarray(value)
    if array.dtype.kind != "f":
        return array.tolist()
    if not np.isfinite(array).all():
        raise ConvergenceError(f"{key} did not come out as a finite number. Check the case for extreme values.")
    return (array + 0.0).tolist()  # turns -0.0 into 0.0
