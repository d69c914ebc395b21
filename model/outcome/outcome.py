"""What a study finds."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from mudline.model.case import Case
from mudline.model.errors import ConvergenceError
from mudline.model.outcome.exhibits import Exhibits
from mudline.model.outcome.notes import Assumption, Caution, ClosedForm, Fact, FilledIn, Finding, Note, Solved, Unused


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
    unused_keys: set[str] = field(default_factory=set)
    exhibits: Exhibits = field(default_factory=Exhibits)

    @classmethod
    def of(cls, case: Case, notes: Iterable[Note], exhibits: Exhibits | None = None) -> Self:
        """Each kind of note keeps its order."""
        notes = list(notes)
        solved = [note for note in notes if isinstance(note, Solved)]
        filled_in = {note.key: note.value for note in notes if isinstance(note, FilledIn)}
        return cls(
            case=case.with_values(filled_in) if filled_in else case,
            results={note.key: _plain(note.key, note.value) for note in solved},
            error_estimate={note.key: _plain(note.key, note.error) for note in solved},
            analytic={note.key: _plain(note.key, note.value) for note in notes if isinstance(note, ClosedForm)},
            method={note.key: _plain(note.key, note.value) for note in notes if isinstance(note, Fact)},
            units={note.key: note.unit for note in notes if isinstance(note, Solved | ClosedForm | Fact)},
            warnings=[note.text for note in notes if isinstance(note, Caution)],
            findings=[note.text for note in notes if isinstance(note, Finding)],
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
