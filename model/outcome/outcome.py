"""What a study finds."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any, Self

import numpy as np

from mudline.model.case import Case
from mudline.model.errors import ConvergenceError
from mudline.model.outcome.catalogue import HEADLINES, entry
from mudline.model.outcome.exhibits import Exhibits
from mudline.model.outcome.notes import (
    Assumption,
    Caution,
    Checked,
    ClosedForm,
    Fact,
    FilledIn,
    Finding,
    Headline,
    Note,
    Solved,
    Unused,
)

_MOST_HEADLINES = 3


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
