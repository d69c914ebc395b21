"""What a reader needs first: the verdict, the numbers that matter, the checks and the warnings."""

from dataclasses import dataclass
from typing import Self

from mudline.model.outcome.notes import Checked
from mudline.model.outcome.outcome import Outcome
from mudline.summary.entries import Shown, headline


@dataclass(frozen=True, kw_only=True)
class Brief:
    verdict: str | None
    answer: list[str]
    headlines: list[Shown]
    checks: list[Checked]
    warnings: list[str]
    other_findings: list[str]

    @classmethod
    def of(cls, outcome: Outcome) -> Self:
        checks = [Checked(**each) for each in outcome.checks]
        said = {*outcome.answer, *(check.text for check in checks)}
        return cls(
            verdict=outcome.results.get("verdict"),
            answer=outcome.answer,
            headlines=[headline(outcome, key) for key in outcome.headline_keys],
            checks=checks,
            warnings=outcome.warnings,
            other_findings=[finding for finding in outcome.findings if finding not in said],
        )
