"""Numbers as people and loggers write them: with decimal commas, grouped thousands, a unit, or -9999 for no value."""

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
_SURE = (
    -999,
    -999.9,
    -999.99,
    -9999,
    -9999.9,
    -9999.99,
    -99999,
    -999999,
    -32767,
    -32768,
    -7999,
    -6999,
    9999,
    9999.9,
    9999.99,
    99999,
    999999,
    32767,
    65535,
    999,
    999.9,
    999.99,
)
_POSSIBLE = (99, -99, 99.9, -99.9, 99.99, -99.99, 9.99, -9.99, 9.999, -9.999, 99.999, -99.999)  # often true values too
_VAST = 1e19
_DECLARED = re.compile(
    r"(?i)(?:missing|fill|no[ _-]?data|bad[ _]flag|invalid|dummy)[a-z_ ]{0,30}"
    r"[\s:=,;]*(-?\d+\.?\d*(?:e[-+]?\d+)?)(?![\d.]*\s*%)"
    r"|(-?\d+\.?\d*)\s*(?:=|means|marks|indicates|denotes)\s*(?:a )?(?:missing|no[ _-]?data)"
)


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


def always_markers(values: Array, notes: str) -> Array:
    """Flag the values that are vast, or that the file's own text names as its mark of no data."""
    declared = [float(first or second) for first, second in _DECLARED.findall(notes)]
    return np.asarray(np.isin(values, [each for each in declared if each]) | (np.abs(values) > _VAST))


def markers_in_sea_states(values: Array, notes: str) -> Array:
    """Flag the markers among heights or periods, which are never negative, and are never as large as 99 in SI."""
    return np.asarray(
        np.isin(values, [*_SURE, 99, -99, 99.9, -99.9, 99.99, -99.99, -9.99]) | always_markers(values, notes)
    )


def markers_in_series(values: Array, notes: str) -> Array:
    """Flag the markers in a series that could truly pass through such a number. Those stand apart from the rest."""
    sure, possible = np.isin(values, _SURE), np.isin(values, _POSSIBLE)
    always = always_markers(values, notes)
    (plain,) = np.nonzero(~(sure | possible | always))
    if len(plain) < 2:
        return np.asarray(sure | always)
    usual_step = np.quantile(np.abs(np.diff(values[plain])), 0.95)
    jump = np.abs(values - np.interp(np.arange(len(values)), plain, values[plain]))
    beyond = np.maximum(values - values[plain].max(), values[plain].min() - values)
    stands_out = (jump > 4 * usual_step) | (beyond > usual_step)
    return np.asarray(always | (sure & stands_out) | (possible & (beyond > np.ptp(values[plain]) / 2) & stands_out))
