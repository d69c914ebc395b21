"""A study's outcome, and the notes from which its `describe` makes one."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from mudline.model.case import Case
from mudline.model.errors import ConvergenceError
from mudline.model.outcome.catalogue import HEADLINES, STEMS, entry, stem_of
from mudline.model.outcome.checks import CHECKLISTS, Check, Verdict, faults, require_every_check, verdict
from mudline.model.outcome.exhibits import Curve, Exhibits, Listing

_MOST_HEADLINES = 3
_MAY_BE_UNPROVEN = "Run the case with that value, since an input that was left out may leave it unproven."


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
    """The checks give the case a verdict."""

    subject: str = (
        ""  # opens the sentence that gives it, as "In service, the span" does. With none there is no sentence
    )
    scope: str = ""  # follows it on its line, as "in still water" does
    fails_at_both_ends: bool = False  # if by different checks, so that no one check has failed

    def verdict(self, checks: list[Check]) -> Verdict:
        return "unsafe" if self.fails_at_both_ends else verdict(checks)

    def headline(self, checks: list[Check]) -> list[Headline]:
        word, why = self.verdict(checks), faults(checks) or f"it passes every check {self.scope}".strip()
        if word != verdict(checks):
            why = "it fails one check or another, whatever the inputs that were left out"
        return [Headline(f"{self.subject} is {word}: {why}.")] if self.subject else []


@dataclass(frozen=True, kw_only=True)
class Requirement:
    """What a search found that the structure needs: a cover, a backfill or a length."""

    demand: float  # the larger, the harder it is to meet, and inf if it cannot be met
    sentence: str
    in_short: str  # after "it would", as "need 0.3 m of cover" is
    checks: list[Check]  # where it is just met, or else most nearly
    has_the_checks: bool = False  # of the outcome too, since the case has no value of its own to judge
    passes_at_own_end: bool = False  # so that any doubt is of the other end, whose checks were made at another value
    notes: "Notes"  # its results, and what else is said of it

    @property
    def parts(self) -> "Notes":
        still_open = faults(self.checks) if self.demand < math.inf else ""
        doubt = _MAY_BE_UNPROVEN if self.passes_at_own_end else f"Even so it is unproven: {still_open}."
        headline = Headline(f"{self.sentence} {doubt}" if still_open else self.sentence)
        return [headline, *self.notes, *(self.checks if self.has_the_checks else [])]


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


Note = Solved | ClosedForm | Fact | Finding | Check | Judged | Requirement | Caution | Assumption | FilledIn | Unused
Notes = list[Note]


class Description(NamedTuple):
    """What an analysis says and shows of one solution."""

    notes: Notes
    exhibits: Exhibits
    details: Callable[[], Notes] = list  # that need more solves, and are wanted only of the end that is reported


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
    checks: list[Check] = field(default_factory=list)  # those that apply are also among the findings
    not_covered: list[str] = field(default_factory=list)
    verdict_scope: str = ""
    assumed: dict[str, Any] = field(default_factory=dict)  # the cautious values of the inputs that were left out
    if_favourable: dict[str, Any] = field(default_factory=dict)  # the verdict and headline results at the other end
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

    @property
    def inputs(self) -> Case:
        """The case as it was solved for these results: with the cautious values of any inputs that were left out."""
        return self.case.with_values(self.assumed) if self.assumed else self.case

    def listings(self) -> list[Listing]:
        own = list(self.exhibits.listings())
        return [_checks_listing(self.checks), *own] if self.checks else own

    @classmethod
    def of(cls, case: Case, notes: Iterable[Note], exhibits: Exhibits | None = None) -> Self:
        """Sort notes by kind. Each kind keeps its order, but headlines come first, and warnings go by their weight."""
        notes = flattened(notes)
        checks = [note for note in notes if isinstance(note, Check)]
        require_every_check(case.analysis, checks)
        judged = next((note for note in notes if isinstance(note, Judged)), None)
        if judged:
            notes = [Solved("verdict", judged.verdict(checks)), *judged.headline(checks), *notes]
        solved = [note for note in notes if isinstance(note, Solved)]
        filled_in = {note.key: note.value for note in notes if isinstance(note, FilledIn)}
        numbers = [note for note in notes if isinstance(note, Solved | ClosedForm)]
        assert all(stem_of(note.key) in STEMS for note in numbers), "a result is missing from the catalogue"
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
            checks=checks,
            not_covered=list(CHECKLISTS[case.analysis].not_covered) if checks else [],
            verdict_scope=judged.scope if judged else "",
            filled_keys=set(filled_in),
            assumptions=[note.text for note in notes if isinstance(note, Assumption)],
            unused_keys={note.key for note in notes if isinstance(note, Unused)},
            exhibits=exhibits or Exhibits(),
        )


def flattened(notes: Iterable[Note]) -> Notes:
    """Put its parts in the place of each requirement."""
    return [part for note in notes for part in (note.parts if isinstance(note, Requirement) else [note])]


def _checks_listing(checks: list[Check]) -> Listing:
    columns = [
        Curve("check", "", np.array([check.title for check in checks])),
        Curve("usage", "", np.array([check.utilisation for check in checks], float)),
        *(Curve(key, "", np.array([getattr(check, key) for check in checks])) for key in ("reason", "name", "status")),
    ]
    return Listing("checks", "Checks", "", columns, ranking=None)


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
