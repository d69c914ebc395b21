"""One way for a buried pipe to fail, as checked."""

from dataclasses import dataclass, field

from mudline.model.outcome.outcome import Notes
from mudline.studies.burial.criterion import Judgement


@dataclass(frozen=True, kw_only=True)
class Check:
    name: str  # "seepage", "overburden" or "build-up"
    made: bool = True
    cover: float | None = 0.0  # the least from which on it passes; None if none does
    error: float = 0.0
    at_given_cover: Judgement | None = None  # after any scour
    notes: Notes = field(default_factory=list)
