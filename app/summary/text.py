"""What a reader of an outcome needs first, and the whole outcome as plain text."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from mudline.model.outcome.outcome import Outcome
from mudline.summary.entries import Shown, headline
from mudline.summary.tables import TextTable, text_tables

WIDTH = 100
_ANSI_COLOURS = {"safe": 32, "unproven": 33, "unsafe": 31}


class CheckRow(NamedTuple):
    title: str
    status: str
    utilisation: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Brief:
    """What a reader needs first: the verdict, the numbers that matter, the checks and the warnings."""

    verdict: str | None
    verdict_scope: str
    not_covered: str
    answer: list[str]
    headlines: list[Shown]
    checks: list[CheckRow]
    warnings: list[str]
    other_findings: list[str]

    @classmethod
    def of(cls, outcome: Outcome) -> Self:
        checks = [check for check in outcome.checks if check.status != "not applicable"]
        of_checks = tuple(f"{check.title}: " for check in checks)
        return cls(
            verdict=outcome.results.get("verdict"),
            verdict_scope=outcome.verdict_scope,
            not_covered=f"Not covered: {'; '.join(outcome.not_covered)}." if outcome.not_covered else "",
            answer=outcome.answer,
            headlines=[headline(outcome, key) for key in outcome.headline_keys],
            checks=[
                CheckRow(each.title, each.status, percentage_of_limit(each.utilisation), each.reason) for each in checks
            ],
            warnings=outcome.warnings,
            other_findings=[
                each for each in outcome.findings if not (each in outcome.answer or each.startswith(of_checks))
            ],
        )


def plain_text(outcome: Outcome, coloured: bool = False) -> str:
    brief = Brief.of(outcome)
    numbers = [(f"  {each.name}", each.with_unit) for each in brief.headlines]
    paragraphs = [
        outcome.case.title,
        _verdict(brief.verdict, brief.verdict_scope, coloured) if brief.verdict else "",
        "\n".join(wrapped(sentence) for sentence in brief.answer),
        wrapped(brief.not_covered),
        aligned(numbers, left=2),
        "\n".join(_check_lines(brief.checks)),
        *(wrapped(f"Warning: {warning}") for warning in brief.warnings),
        *map(wrapped, brief.other_findings),
        *map(_table, text_tables(outcome, in_brief=True)),
    ]
    return "\n\n".join(filter(None, paragraphs))


def wrapped(text: str) -> str:
    return textwrap.fill(text, WIDTH)


def aligned(rows: Sequence[Sequence[str]], left: int) -> str:
    """Align rows of text, with the first `left` columns to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [cell.ljust(widths[n]) if n < left else cell.rjust(widths[n]) for n, cell in enumerate(row)]
        lines.append("  ".join(cells).rstrip())
    return "\n".join(lines)


def _verdict(verdict: str, scope: str, coloured: bool) -> str:
    line = f"Verdict: {verdict.upper()} {scope}".strip()
    return f"\x1b[1;{_ANSI_COLOURS[verdict]}m{line}\x1b[0m" if coloured else line


def percentage_of_limit(utilisation: float | None) -> str:
    """Write a utilisation. One just past the limit is not rounded down onto it."""
    if utilisation is None:
        return ""
    return "101%" if 1 < utilisation < 1.01 else f"{utilisation:.0%}"


def _check_lines(checks: list[CheckRow]) -> Iterator[str]:
    if not checks:
        return
    rows = [("Check", "Status", "Utilisation"), *((each.title, each.status, each.utilisation) for each in checks)]
    heading, *lines = aligned(rows, left=2).split("\n")
    yield heading
    for line, check in zip(lines, checks, strict=True):
        yield line
        yield textwrap.fill(check.reason, WIDTH, initial_indent="    ", subsequent_indent="    ")


def _table(table: TextTable) -> str:
    words = sum(heading in ("Quantity", "Unit", "Method") for heading in table.headings)
    return "\n".join([wrapped(f"{table.title}. {table.remark}"), "", aligned([table.headings, *table.rows], words)])
