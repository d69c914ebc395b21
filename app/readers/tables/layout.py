"""Where a table's data start, and which rows above them are its headings."""

import re
from collections import Counter
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mudline.model.errors import InputError
from mudline.model.keys.units import is_unit_word
from mudline.readers.tables.cells import Row
from mudline.readers.tables.headings import brackets_in
from mudline.readers.tables.numbers import NO_VALUE, NUMBER_WITH_UNIT, class_middle, is_class
from mudline.readers.tables.workbooks import UNCALCULATED

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATUM = re.compile(rf"(?:[-+−]?[.,]?\d|{_MONTH}[ .-]+\d)(?:[-+−\d.,:/ 'ETZ]|{_MONTH}|[AP]M|UTC|GMT)*+", re.I)
_SHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#{3,})")
_AXIS = re.compile(r"time|date|freq|omega|dist|chainage|station|easting|^(kp|[tfx])(?![a-z])", re.I)
_UNIT_LIKE = re.compile(r"[\[(].*[\])]|-|%|deg\w*|°\w?|UTC|[kMG]?N|GPa|(1|[^\d\s]\S*)[/^][^\s.]+")
_STATISTIC = re.compile("smp|avg|max|min|std|tot", re.I)  # a logger's row of how each value was formed
_RUN = 3  # rows in a row that show the data to have begun
_LAST_ROWS = 9


class TableLayout(NamedTuple):
    start: int  # among the rows
    headings: list[str]  # with their units in brackets; empty if there are none


def is_datum(cell: str) -> bool:
    """Say whether a cell is a number, a class of numbers, a date or a time."""
    if _DATUM.fullmatch(cell) or cell.startswith(UNCALCULATED) or is_class(cell):
        return True
    with_unit = NUMBER_WITH_UNIT.fullmatch(cell)
    return bool(with_unit and is_unit(with_unit[2]))


def is_unit(cell: str) -> bool:
    return is_unit_word(cell) or cell == "in" or bool(_UNIT_LIKE.fullmatch(cell))


def is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not _SHEET_ERROR.fullmatch(cells[0])


def is_heading(cells: list[str], headings: list[str]) -> bool:
    """Say whether a row above the data is one of those that the headings were made from."""
    joined = " ".join(headings)
    return len(cells) > 1 and all(cell.strip("#%[]() ") in joined for cell in cells)


def holds_data(cells: list[str]) -> bool:
    return len(_columns_of_data(cells)) >= 2


def of_numbers(path: Path, head: list[Row], spaced: bool) -> TableLayout:
    """Take as data the rows that look like the last ones. A block above the headings may hold numbers of its own."""
    rows = [cells for _, cells in head]
    shapes = [_columns_of_data(cells) for cells in rows]
    last = [number for number, shape in enumerate(shapes) if len(shape) >= 2][-_LAST_ROWS:]
    if not last:
        raise InputError(
            f"{path} has no rows of two or more numbers. Give a table with its columns side by side, and "
            "one number or class in each cell."
        )
    usual = Counter(shapes[number] for number in reversed(last)).most_common(1)[0][0]
    start = _first_of_data(rows, shapes, usual)

    first = start  # a first row with a bad value is still data
    while first and (shapes[first - 1] & usual or _lacks_values(rows[first - 1])) and not _heads(rows[first - 1]):
        first -= 1
    headings = _headings(rows[:first], usual, 0 if spaced else len(rows[start]))
    if not headings:  # then such rows are more likely notes
        while start > first and all(is_datum(cell) or cell.lower() in NO_VALUE for cell in rows[start - 1]):
            if len(rows[start - 1]) != len(rows[start]):
                break
            start -= 1
        return TableLayout(start, [])
    typical = rows[last[0]]
    if len(headings) <= max(usual) or (spaced and len(headings) > max(len(rows[number]) for number in last)):
        return TableLayout(first, _realigned(path, head[first - 1][0], headings, typical, max(usual) + 1))
    return TableLayout(first, headings)


def under_heading(path: Path, head: list[Row], heading: str) -> TableLayout:
    """Lay out cells that may be text, under the first row with a cell that matches the pattern."""
    rows = [cells for _, cells in head]
    found = (n for n, cells in enumerate(rows) if any(re.fullmatch(heading, cell) for cell in cells))
    row = next((n for n in found if not is_comment(rows[n]) or rows[n][0] == "#"), len(rows))
    if row + 1 >= len(rows):
        raise InputError(f"{path} has no rows under a row of keys. Head each column with one, such as pipe.cover.")
    names, below = rows[row], _without_repeats(rows[row + 1], rows[row])
    has_units = any(map(is_unit, below)) and all(is_unit(cell) for cell in below if cell)
    return (
        TableLayout(row + 2, _with_units(names, below))
        if has_units and row + 2 < len(rows)
        else TableLayout(row + 1, names)
    )


def of_matrix(head: list[Row]) -> TableLayout | None:
    """Find a row of rising numbers or classes that heads the columns, as in a scatter diagram.

    Its corner holds no number, and the rows below it start with one. A labelled row of a list is no such heading.
    """
    for number, ((_, cells), (_, below)) in enumerate(pairwise(head)):
        values = np.array([class_middle(cell) for cell in cells])
        (classes,) = np.nonzero(np.isfinite(values))
        if len(classes) >= 2 and (not classes[0] or is_datum(cells[0])):
            return None
        if (
            len(classes) < 2
            or is_comment(cells)
            or np.any(np.diff(classes) > 1)
            or np.any(np.diff(values[classes]) <= 0)
        ):
            continue
        labels = [class_middle(cell) for cell in below[: classes[0]]]
        if np.isfinite(labels).any() or (len(below) <= classes[0] and number + 2 < len(head)):
            return TableLayout(number + 1, cells)
    return None


def of_one_column(head: list[Row]) -> TableLayout | None:
    """Lay out a single column of numbers, under its heading."""
    start = next((number for number, (_, cells) in enumerate(head) if is_datum(cells[0])), 0)
    is_single = start and all(len(cells) == 1 for _, cells in head[start:])
    return TableLayout(start, [" ".join(head[start - 1][1]).lstrip("# ")]) if is_single else None


def _columns_of_data(cells: list[str]) -> frozenset[int]:
    return frozenset(() if is_comment(cells) else (n for n, cell in enumerate(cells) if is_datum(cell)))


def _lacks_values(cells: list[str]) -> bool:
    return cells[0].lower() in ("nan", "n/a", "#n/a") and all(cell.lower() in NO_VALUE for cell in cells)


def _heads(cells: list[str]) -> bool:
    """Say whether a row is of headings, even with numbers among its cells, as for gauges named 1, 2 and 3."""
    return len(cells) > 1 and bool(_AXIS.search(cells[0])) and not is_datum(cells[0]) and len(cells[0].split()) < 4


def _first_of_data(rows: list[list[str]], shapes: list[frozenset[int]], usual: frozenset[int]) -> int:
    leading = frozenset(sorted(usual)[:2])  # others may be empty at first
    fits = [
        leading <= shape and (len(shape) >= len(usual) or len(shape) > len(rows[n]) / 2)
        for n, shape in enumerate(shapes)
    ]
    start = next((n for n in range(len(rows)) if all(fits[n : n + _RUN]) and n + _RUN <= len(rows)), fits.index(True))
    # A short table of calibrations may come first. A repeat of the same headings is no such thing.
    for number in range(start, len(rows) // 4):
        cells = rows[number]
        names_an_axis = not shapes[number] and not is_comment(cells) and any(map(_AXIS.search, cells))
        if names_an_axis and len(cells) > max(usual) and not any(_AXIS.search(cell) for cell in rows[start - 1]):
            return number + fits[number:].index(True)
    return start


def _headings(above: list[list[str]], usual: frozenset[int], cells_below: int) -> list[str]:
    """Return the row of names, over any rows of units and of statistics. `cells_below` counts columns of text too."""
    width = max(usual) + 1
    above = [_uncommented(cells, width) for cells in above if any(cell.strip("#%-=_* ") for cell in cells)]
    if probes := _probe_numbers(above):
        return ["Time [s]", *(f"Probe {number}" for number in probes)]
    units: list[str] = []
    while len(above) > 1:
        last = _without_repeats(above[-1], above[-2])
        if any(map(_AXIS.search, last)) and not all(map(is_unit, last)):
            break
        if all(_STATISTIC.fullmatch(cell) for cell in last if cell) and not last[0]:
            above.pop()
        elif not units and any(map(is_unit, last)) and len(above[-2]) >= max(len(last), 2):
            units = last
            above.pop()
        else:
            break
    names = above[-1] if above else []
    if len(names) < 2 or (any(map(is_datum, names)) and not _heads(names)):
        return []
    is_title = len(names) not in (width, cells_below) and not units and not any(map(_AXIS.search, names))
    has_empty_columns = len(names) > width and " " not in names[0]
    return [] if is_title and not has_empty_columns else _with_units(names, units)


def _probe_numbers(above: list[list[str]]) -> list[str]:
    """Return the numbers of the probes that OpenFOAM lists over their columns, beside "Time" or on the line above."""
    words = [" ".join(cells).lstrip("# ").split() for cells in above]
    if not (words and words[0][:1] == ["Probe"] and words[-1][:1] == ["Time"]):
        return []
    numbers = words[-1][1:] or words[-2][1:]
    return numbers if all(map(str.isdigit, numbers)) else []


def _uncommented(cells: list[str], width: int) -> list[str]:
    """Drop a first cell of "#", which is a comment's mark unless it heads a column of line numbers."""
    if cells[0].strip("#%"):
        return [cells[0].lstrip("#% "), *cells[1:]]
    return cells[1:] if len(cells) == width + 1 and not any(" " in cell for cell in cells) else cells


def _without_repeats(cells: list[str], above: list[str]) -> list[str]:
    """Blank the cells that repeat those above, since a heading may be merged over two rows."""
    return ["" if above[n : n + 1] == [cell] else cell for n, cell in enumerate(cells)]


def _with_units(names: list[str], units: list[str]) -> list[str]:
    units = [cell.strip("[]()") for cell in units] + [""] * (len(names) - len(units))
    pairs = zip(names, units, strict=False)
    return [f"{name} [{unit}]" if unit.strip("-") and unit not in brackets_in(name) else name for name, unit in pairs]


def _realigned(path: Path, line: int, headings: list[str], typical: list[str], width: int) -> list[str]:
    """Align or refuse headings that are too few or too many, since each could stand over the wrong column."""
    clock = next((n for n in range(1, len(typical)) if ":" in typical[n] and re.search("[-/.]", typical[n - 1])), None)
    if clock and len(headings) == width - 1:  # one heading over a date and its time of day
        return [*headings[:clock], *headings[clock - 1 :]]
    raise InputError(
        f"{path}, line {line}: there are {len(headings)} headings over {width} columns of numbers. Give each column "
        "one heading, with commas or tabs between them. With decimal commas, part the columns by semicolons."
    )
