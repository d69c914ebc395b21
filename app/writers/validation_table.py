"""The rows of `mudline validate` as text and as records."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from mudline.digits import number
from mudline.validation import FOLDER_OF, Comparison, Row
from mudline.validation.comparison import PRINTED, STATED, SUPPORTS

HEADINGS = ("Quantity", "Ours", "Reference", "Source", "Difference", "Allowed", "Status")


class SummaryLine(NamedTuple):
    """What agrees and what differs in one comparison."""

    name: str
    title: str
    subject: str
    agrees: str
    differs: str
    failed: bool


def as_records(found: dict[str, Comparison]) -> list[dict[str, Any]]:
    def finite(value: Any) -> Any:
        return (float(value) if np.isfinite(value) else None) if isinstance(value, float | np.number) else value

    rows = [
        {"comparison": name, **asdict(row), "difference": row.difference, "status": row.status}
        for name, each in found.items()
        for row in each.rows
    ]
    return [{key: finite(value) for key, value in row.items()} for row in rows]


def cells(row: Row) -> tuple[str, ...]:
    allowed = {"<": "below it", ">": "above it"}.get(row.relation) or (
        "" if row.allowed is None else number(row.allowed, 2)
    )
    status = f"{row.status}: {row.reason}" if row.status == "differs from the paper" else row.status
    return (
        row.quantity,
        number(row.value),
        number(row.reference),
        row.source,
        number(row.difference, 2),
        allowed,
        status,
    )


def tally(found: dict[str, Comparison]) -> str:
    """Count the rows. The errata are counted apart, since they prove nothing about the solvers."""
    statuses = Counter(row.status for name, each in found.items() if name != "errata" for row in each.rows)
    sentences = []
    if statuses:
        shown = f" {statuses['shown']} have no test." if statuses["shown"] else ""
        sentences.append(
            f"Of {statuses.total()} rows, {statuses['pass']} pass, {statuses['FAIL']} fail, and "
            f"{statuses['differs from the paper']} are known differences from a printed or measured value.{shown}"
        )
    if errata := Counter(row.status for row in (found["errata"].rows if "errata" in found else [])):
        sentences.append(
            f"Of {errata.total()} rows on the papers' errata, {errata['pass']} pass and {errata['FAIL']} fail."
        )
    return " ".join(sentences)


def summary(found: dict[str, Comparison]) -> list[SummaryLine]:
    """Return a line for each paper and data set, and one for all the exact solutions together."""
    exact = [name for name in found if FOLDER_OF.get(name) == "exact"]
    lines = [_summary_line(name, each) for name, each in found.items() if name not in exact]
    if exact:
        rows = [row for name in exact for row in found[name].rows]
        together = Comparison(
            "Exact solutions", "", rows, subject="Each solver against a closed form or another solver"
        )
        lines.append(_summary_line(exact[0], together))
    return lines


def _summary_line(name: str, comparison: Comparison) -> SummaryLine:
    all_passes = [row for row in comparison.rows if row.status == "pass"]
    passes = [row for row in all_passes if not row.quantity.startswith(SUPPORTS)]
    supporting = len(all_passes) - len(passes)
    reasons = [row.reason for row in comparison.rows if row.status == "differs from the paper"]
    agrees, differs = f"{len(passes)} pass", [f"{len(reasons)} known.", *dict.fromkeys(reasons)] if reasons else []
    if name == "errata":
        agrees, differs = (
            f"{supporting} corrections hold",
            [f"{len(passes)} faults are demonstrated, and counted apart."],
        )
    elif FOLDER_OF.get(name) == "papers":
        printed, stated = (sum(row.source.startswith(kind) for row in passes) for kind in (PRINTED, STATED))
        agrees += f": {printed or 'none'} against a printed result" + (
            f", {stated} against a statement" if stated else ""
        )
    if supporting and reasons:
        differs.append(f"({supporting} tests of that pass.)")
    if failed := [row.quantity for row in comparison.rows if row.status == "FAIL"]:
        differs.insert(0, f"{len(failed)} FAIL: {'; '.join(failed)}.")
    return SummaryLine(name, comparison.title, comparison.subject, agrees, " ".join(differs) or "Nothing", bool(failed))


def as_markdown(found: dict[str, Comparison]) -> str:
    """Return tables that read in a terminal and in the docs alike. The summary comes last, where the terminal stops."""
    parts = []
    for comparison in found.values():
        parts += [f"### {comparison.title}", comparison.notes, _table(HEADINGS, [*map(cells, comparison.rows)])]
        parts += [_table(*table) for table in comparison.tables]
    lines = [(line.title, line.agrees, line.differs) for line in summary(found)]
    return "\n\n".join([*parts, "### Summary", _table(("Against", "Agrees", "Differs"), lines), tally(found)])


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    table = [headings, *rows]
    widths = [*(max(map(len, column)) for column in list(zip(*table, strict=True))[:-1]), 0]
    lines = [
        "| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) + " |" for row in table
    ]
    rule = "|" + "|".join("-" * (max(width, 6) + 2) for width in widths) + "|"
    return "\n".join([lines[0], rule, *lines[1:]])
