"""The rows of `mudline validate` as text and as records."""

from dataclasses import asdict
from typing import Any

import numpy as np

from mudline.digits import number
from mudline.validation import Comparison, Row

HEADINGS = ("Quantity", "Ours", "Reference", "Source", "Difference", "Allowed", "Status")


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
    statuses: list[str] = [row.status for each in found.values() for row in each.rows]
    counts = {
        "pass": "pass",
        "FAIL": "fail",
        "differs from the paper": "differ from a paper",
        "shown": "are only shown",
    }
    return (
        f"Of {len(statuses)} rows, "
        + ", ".join(f"{statuses.count(status)} {words}" for status, words in counts.items())
        + "."
    )


def as_markdown(found: dict[str, Comparison]) -> str:
    """Return a table that reads in a terminal and in the docs alike."""
    lines = []
    for comparison in found.values():
        table = [HEADINGS, *map(cells, comparison.rows)]
        widths = [*(max(map(len, column)) for column in list(zip(*table, strict=True))[:-1]), 0]
        rows = [
            "| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) + " |"
            for row in table
        ]
        rule = "|" + "|".join("-" * (max(width, 6) + 2) for width in widths) + "|"
        lines += [f"### {comparison.title}", "", comparison.notes, "", rows[0], rule, *rows[1:], ""]
    return "\n".join([*lines, tally(found)])
