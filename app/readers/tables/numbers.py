"""Numbers as people write them: with decimal commas, grouped thousands, or a unit in the cell."""

import re
from collections.abc import Sequence

import numpy as np

from mudline.model.arrays import Array

NO_VALUE = ("", "-", "mm", "na", "n/a", "#n/a", "nan", "null", "--")
NUMBER_WITH_UNIT = re.compile(r"([-+−]?[\d.,' ]*\d(?:[eE][-+]?\d+)?)\s*([^\W\d_][\w/^*.() ]*|%)")
_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}([,.])\d{3}(?:\1\d{3})*")
_ENDS_IN_DECIMALS = re.compile(r"[-+−]?[\d.,' ]*([.,])\d+(?:[eE][-+]?\d+)?")
_BOUND = r"((?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?)"
_CLASS = re.compile(rf"[<>≤≥=\[( ]*{_BOUND}(?:\s*(?:[-–—~]|to|[,;]\s)[ <]*{_BOUND})?[\])+]?\s*(?:m|s)?")
_SPACERS = {"'": None, " ": None, "\u202f": None, "−": "-"}


class Unclear(Exception):
    def __init__(self, row: int, complaint: str) -> None:
        self.row, self.complaint = row, complaint


def floats(cells: Array) -> Array:
    """Read cells as numbers, with NaN where a cell is no plain number."""
    import pandas as pd

    return np.array(pd.to_numeric(cells.astype(object), errors="coerce"), float)


def decimal_marks(cells: Sequence[str]) -> dict[str, int]:
    """Find each comma or point that cannot be a thousands separator, with the first row that shows it."""
    marks: dict[str, int] = {}
    for row, cell in enumerate(cells):
        match = _ENDS_IN_DECIMALS.fullmatch(cell)
        if match and cell.count(match[1]) == 1 and not _GROUPED.fullmatch(cell):
            marks.setdefault(match[1], row)
    return marks


def with_decimal_points(cells: list[str], mark_of_table: str | None, doubts_points: bool) -> list[str]:
    """Write cells with decimal points. Their own mark decides, or else the table's. Otherwise raise `Unclear`."""
    own = decimal_marks(cells)
    if len(own) > 1:
        raise Unclear(max(own.values()), "mixes decimal points and commas. Use one.")
    mark = next(iter(own), mark_of_table or ("," if doubts_points else "."))
    other = ",.".replace(mark, "")
    # Among whole numbers, the other mark can only group thousands. Among decimals it may be a slip.
    whole_numbers = mark_of_table is not None and not any(mark in cell for cell in cells)
    for row, cell in enumerate(cells):
        if other in cell and re.fullmatch(r"[-+−\d.,' ]+", cell):
            whole = cell.rpartition(mark)[0] if mark in cell else cell
            if not (_GROUPED.fullmatch(whole) and (mark in cell or whole_numbers or cell.count(other) > 1)):
                remedy = "Save the table with commas between its cells, decimal points, and no thousands separators."
                raise Unclear(row, f'holds "{cell[:40]}", where "{other}" could mark decimals or thousands. {remedy}')
    plain = str.maketrans({mark: ".", other: None, **_SPACERS})
    return [cell.translate(plain) if cell[-1:].isdigit() else cell for cell in cells]


def class_middle(label: str) -> float:
    """Read a number, or the middle of a class such as "1.0-1.5". An open class such as ">8" gives its one bound."""
    bounds = _CLASS.fullmatch(label.strip())
    numbers = [float(each.replace(",", ".")) for each in bounds.groups() if each] if bounds else [np.nan]
    return sum(numbers) / len(numbers)


def is_class(label: str) -> bool:
    """Say whether a cell holds a class with two bounds, or with one and an open end."""
    bounds = _CLASS.fullmatch(label)
    return bool(bounds and (bounds[2] or label[0] in "<>≤≥" or label[-1] == "+"))


def is_open(label: str) -> bool:
    """Say whether a cell holds a class with only one bound."""
    bounds = _CLASS.fullmatch(label)
    return bool(bounds and is_class(label) and not bounds[2])
