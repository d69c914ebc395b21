"""What a reader of an outcome needs first, and the whole outcome as plain text."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from mudline.model.outcome.outcome import Checked, Outcome
from mudline.summary.entries import Shown, headline
from mudline.summary.tables import TextTable, text_tables

WIDTH = 100
_ANSI_COLOURS = {"safe": 32, "unproven": 33, "unsafe": 31}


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


def plain_text(outcome: Outcome, coloured: bool = False) -> str:
    brief = Brief.of(outcome)
    numbers = [(f"  {each.name}", each.with_unit) for each in brief.headlines]
    paragraphs = [
        outcome.case.title,
        _verdict(brief.verdict, coloured) if brief.verdict else "",
        "\n".join(wrapped(sentence) for sentence in brief.answer),
        aligned(numbers, left=2),
        "\n".join(_check_lines(brief.checks)),
        *(wrapped(f"Warning: {warning}") for warning in brief.warnings),
        *map(wrapped, brief.other_findings),
        *map(_table, text_tables(outcome)),
    ]
    return "\n\n".join(filter(None, paragraphs))


def wrapped(text: str) -> str:
    return textwrap.fill(text, WIDTH)


def aligned(rows: Sequence[Sequence[str]], left: int) -> str:
    """The first `left` columns stand to the left, and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [cell.ljust(widths[n]) if n < left else cell.rjust(widths[n]) for n, cell in enumerate(row)]
        lines.append("  ".join(cells).rstrip())
    return "\n".join(lines)


def _verdict(verdict: str, coloured: bool) -> str:
    line = f"Verdict: {verdict.upper()}"
    return f"\x1b[1;{_ANSI_COLOURS[verdict]}m{line}\x1b[0m" if coloured else line


def _check_lines(checks: list[Checked]) -> Iterator[str]:
    if not checks:
        return
    rows = [("Check", "Outcome", "Usage"), *((each.title, each.outcome, each.percentage) for each in checks)]
    heading, *lines = aligned(rows, left=2).split("\n")
    yield heading
    for line, check in zip(lines, checks, strict=True):
        yield line
        yield textwrap.fill(check.reason, WIDTH, initial_indent="    ", subsequent_indent="    ")


def _table(table: TextTable) -> str:
    words = sum(heading in ("Quantity", "Unit", "Method") for heading in table.headings)
    return "\n".join([wrapped(f"{table.title}. {table.remark}"), "", aligned([table.headings, *table.rows], words)])
