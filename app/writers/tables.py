"""Curves as CSV."""

import csv
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from mudline.model.outcome.exhibits import Chart, Curve, Figurable, Listing


def tables_of(exhibits: Iterable[Figurable | Listing]) -> dict[str, Sequence[Curve]]:
    """Return the columns of each chart and listing, by its name."""
    return {
        each.name: [*each.columns, *each.only_in_file] if isinstance(each, Listing) else each.columns
        for each in exhibits
        if isinstance(each, Listing) or (isinstance(each, Chart) and not each.is_path)
    }


def write_table(curves: Iterable[Curve], path: Path) -> None:
    """Write one column for each curve, headed by its key and unit. A cell with no value is empty."""
    columns = {curve.key: curve for curve in curves}.values()
    with path.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        writer = csv.writer(file)
        writer.writerow(f"{curve.key} [{curve.unit}]" if curve.unit else curve.key for curve in columns)
        writer.writerows(map(_cell, row) for row in zip(*(curve.values.tolist() for curve in columns), strict=True))


def _cell(value: float | str) -> str:
    return value if isinstance(value, str) else "" if math.isnan(value) else f"{value + 0.0:.9g}"


def write_rows(rows: Sequence[Mapping[str, Any]], path: Path) -> None:
    """Write one line for each row, under the keys of the first. Lists are JSON."""
    with path.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        writer = csv.writer(file)
        writer.writerow(map(_as_text, rows[0]))
        writer.writerows(map(_as_text, row.values()) for row in rows)


def _as_text(value: Any) -> Any:
    if isinstance(value, str):  # a spreadsheet would take these for formulas
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return json.dumps(value) if isinstance(value, list | bool) else value
