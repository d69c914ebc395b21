"""Curves as CSV."""

import csv
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Listing


def tables_of(exhibits: Iterable[Chart | Drawing | Listing]) -> dict[str, Sequence[Curve]]:
    """The columns of each chart and listing, by its name."""
    return {
        each.name: [*each.columns, *each.only_in_file] if isinstance(each, Listing) else each.columns
        for each in exhibits
        if not isinstance(each, Drawing)
    }


def write_table(curves: Iterable[Curve], path: Path) -> None:
    """One column for each curve, headed by its key and unit. A cell with no value is empty."""
    columns = {curve.key: curve for curve in curves}.values()
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(f"{curve.key} [{curve.unit}]" if curve.unit else curve.key for curve in columns)
        writer.writerows(map(_cell, row) for row in zip(*(curve.values.tolist() for curve in columns), strict=True))


def _cell(value: float | str) -> str:
    return value if isinstance(value, str) else "" if math.isnan(value) else f"{value + 0.0:.9g}"
