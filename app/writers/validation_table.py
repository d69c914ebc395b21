"""The rows of `mudline validate` as text and as records."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from mudline.digits import number
from mudline.studies.reporting import listed
from mudline.validation import FOLDER_OF, Comparison, Row
from mudline.validation.comparison import PRINTED, SUPPORTS, SideTable

HEADINGS = ("Quantity", "Ours", "Reference", "Source", "Difference", "Allowed", "Status")


_EXACT, _PAPERS, _MEASUREMENTS, _ERRATA, _OWN = _PARTS = (
    "Verification against exact solutions",
    "The papers",
    "Measurements",
    "The papers' errata",
    "Your own comparisons",
)
_PART_OF_FOLDER = {"exact": _EXACT, "papers": _PAPERS, "measurements": _MEASUREMENTS}
_MEANINGS = {
    _EXACT: "This shows that the equations are solved correctly. It does not show that they describe a real seabed.",
    _PAPERS: "A row differs where mudline does not reproduce a printed value. That is never counted as a pass.",
    _MEASUREMENTS: "No soil value is tuned to them. Only they show how well the equations describe a real seabed.",
    _ERRATA: "Each row that passes shows a fault in a printed formula. That proves nothing about mudline.",
    _OWN: "",
}
_MISSES = "misses our limit"


class Evidence(NamedTuple):
    """The summary of one kind of evidence. Counts of different kinds are never added up."""

    title: str
    tally: str
    table: SideTable
    names: list[str]  # the comparison behind each line of the table


def as_records(found: dict[str, Comparison]) -> list[dict[str, Any]]:
    def finite(value: Any) -> Any:
        return (float(value) if np.isfinite(value) else None) if isinstance(value, float | np.number) else value

    rows = [
        {"comparison": name, **asdict(row), "difference": row.difference, "status": row.status}
        for name, each in found.items()
        for row in each.rows
    ]
    return [{key: finite(value) for key, value in row.items()} for row in rows]


def cells(name: str, row: Row) -> tuple[str, ...]:
    allowed = {"<": "below it", ">": "above it"}.get(row.relation) or (
        "" if row.allowed is None else number(row.allowed, 2)
    )
    differs = _MISSES if _part_of(name) == _MEASUREMENTS else row.status
    status = f"{differs}: {row.reason}" if row.status == "differs from the paper" else row.status
    return (
        row.quantity,
        number(row.value),
        number(row.reference),
        row.source,
        number(row.difference, 2),
        allowed,
        status,
    )


def summary(found: dict[str, Comparison]) -> list[Evidence]:
    by_part = {title: {name: each for name, each in found.items() if _part_of(name) == title} for title in _PARTS}
    return [_part(title, comparisons) for title, comparisons in by_part.items() if comparisons]


def _part_of(name: str) -> str:
    return _ERRATA if name == "errata" else _PART_OF_FOLDER.get(FOLDER_OF.get(name, ""), _OWN)


def _part(title: str, found: dict[str, Comparison]) -> Evidence:
    rows = [row for each in found.values() for row in each.rows]
    tally = f"{_counted(rows, title)}. {_MEANINGS[title]}".strip()
    if title == _MEASUREMENTS:
        misfits = [(name, misfit) for name, each in found.items() for misfit in each.misfits]
        table = SideTable(("Measured", "Soil", "Wave", "Misfit"), [misfit for _, misfit in misfits])
        return Evidence(title, tally, table, [name for name, _ in misfits])
    lines = [(each.title, _counted(each.rows, title), _reasons(each.rows)) for each in found.values()]
    return Evidence(title, tally, SideTable(("Against", "Rows", "What differs, and why"), lines), list(found))


def _counted(rows: list[Row], part: str) -> str:
    """Count the rows by their status. One that only supports another is counted if it fails."""
    own = [row for row in rows if not row.quantity.startswith(SUPPORTS) or row.status == "FAIL"]
    statuses = Counter(row.status for row in own)
    passes = f"{statuses['pass']} pass"
    if part == _PAPERS:
        printed = sum(row.status == "pass" and row.source.startswith(PRINTED) for row in own)
        passes += f" ({printed or 'none'} against a printed number)"
    others = {
        "miss our limit" if part == _MEASUREMENTS else "differ": statuses["differs from the paper"],
        "FAIL": statuses["FAIL"],
        "have no test": statuses["shown"],
    }
    return listed([passes, *(f"{count} {words}" for words, count in others.items() if count)])


def _reasons(rows: list[Row]) -> str:
    failed = [f"FAIL: {row.quantity}." for row in rows if row.status == "FAIL"]
    known = dict.fromkeys(row.reason for row in rows if row.status == "differs from the paper")
    return " ".join([*failed, *known]) or "Nothing"


def as_markdown(found: dict[str, Comparison]) -> str:
    """Return tables that read in a terminal and in the docs alike. The summary comes last, where the terminal stops."""
    blocks = []
    for name, comparison in found.items():
        rows = [cells(name, row) for row in comparison.rows]
        blocks += [f"### {comparison.title}", comparison.notes, _table(HEADINGS, rows)]
        blocks += [_table(*table) for table in comparison.tables]
    parts = summary(found)
    for part in parts:
        blocks += [f"## {part.title}", _table(*part.table)]
    return "\n\n".join([*blocks, "## Summary", *(f"{part.title}: {part.tally}" for part in parts)])


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    table = [headings, *rows]
    widths = [*(max(map(len, column)) for column in list(zip(*table, strict=True))[:-1]), 0]
    lines = [
        "| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) + " |" for row in table
    ]
    rule = "|" + "|".join("-" * (max(width, 6) + 2) for width in widths) + "|"
    return "\n".join([lines[0], rule, *lines[1:]])
