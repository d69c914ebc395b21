"""Read a table of numbers as people and spreadsheets save it. Every file of columns comes through here."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError, did_you_mean
from mudline.readers.rows import Row, read_rows

_DATUM = re.compile(r"[-+−]?[.,]?\d[-+−\d.,:/ 'eETZ]*(?:[AP]M|UTC)?")
_UNIT_IN_BRACKETS = re.compile(r"[\[(]\s*([^\])]+?)\s*[\])]")
_UNIT = re.compile(r"|-|%|deg|UTC|sec|min|m?bar|dbar|[hkMG]?Pa|[kM]?N|psi|[cmk]?m|m?s|h|ft|Hz|\S+[/²^][^\s.]+")
_SHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#{3,})")
_DECIMAL_COMMA = re.compile(r"([-+]?\d+,\d+(?:[eE][-+]?\d+)?)(?:\s*[^\d\s,.][^,]*)?")
_NO_VALUE = ("", "-", "mm", "na", "n/a", "#n/a", "nan", "null")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,.])\d{3}(?:\1\d{3})*")


@dataclass(frozen=True)
class DataTable:
    """Columns of text under their headings, which are empty if the file has none."""

    path: Path
    headings: list[str]
    columns: list[tuple[str, ...]]
    lines: Array  # each row's line in the file

    def fault(self, row: int, complaint: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {complaint}")

    def name(self, column: int) -> str:
        return f'"{self.headings[column]}"' if self.headings[column] else f"column {column + 1}"

    def find(self, pattern: str) -> list[int]:
        """The columns whose heading matches, in any letter case."""
        return [n for n, heading in enumerate(self.headings) if re.search(pattern, heading, re.I)]

    def numeric(self, besides: Sequence[int]) -> list[int]:
        """The other columns that hold numbers, and not only remarks."""
        return [
            n for n, cells in enumerate(self.columns) if n not in besides and any(map(_DATUM.fullmatch, cells[:100]))
        ]

    def named(self, key: str, wanted: str, among: Sequence[int]) -> int:
        """The column that a case's key names: by heading, with or without its unit, or by number."""
        headings, lower = self.headings, wanted.strip().lower()
        for found in (
            [n for n in among if headings[n] == wanted],
            [n for n in among if lower in (headings[n].lower(), re.split(r"\s*[\[(]", headings[n].lower())[0])],
            [n for n in among if lower == str(n + 1)],
        ):
            if len(found) == 1:
                return found[0]
        guess = did_you_mean(wanted, headings, quote='"')
        listed = ", ".join(map(self.name, among))
        raise InputError(f'{key} = "{wanted}" is not one column of values in {self.path}. {guess}It has: {listed}.')

    def unit(self, column: int, usual: str = "") -> str | None:
        """The unit in a heading: in brackets, or else as its last word if that matches the pattern `usual`."""
        heading = self.headings[column]
        match = _UNIT_IN_BRACKETS.search(heading) or (usual and re.search(rf"[\s_./,-]({usual})$", heading, re.I))
        return match[1] if match else None

    def numbers(self, column: int, may_lack: bool = False) -> Array:
        """If it `may_lack` values, those are NaN."""
        cells = self.columns[column]
        values = _floats(cells)
        if not np.isfinite(values).all():
            mark = self._decimal_mark(column)
            plain = str.maketrans(
                {mark: ".", ",.".replace(mark, ""): None, "'": None, " ": None, "\u202f": None, "−": "-"}
            )
            values = _floats(tuple(cell.translate(plain) for cell in cells))
        wrong = ~np.isfinite(values) & ~np.isin(np.char.lower(cells), _NO_VALUE) if may_lack else ~np.isfinite(values)
        if wrong.any():
            row = int(wrong.argmax())
            held = f'holds "{cells[row][:40]}", which is not a number' if cells[row] else "has no value"
            raise self.fault(row, f"{self.name(column)} {held}. Fill it in, or cut the table short of this line.")
        return values

    def texts(self, column: int) -> list[str]:
        """The cells, with a decimal point for any comma that can only be a decimal one."""
        return [
            cell.replace(",", ".")
            if (match := _DECIMAL_COMMA.fullmatch(cell)) and not _GROUPED.fullmatch(match[1])
            else cell
            for cell in self.columns[column]
        ]

    def refuse_markers(self, column: int, values: Array) -> None:
        """Loggers write such numbers as -999 where they have none."""
        low, middle, high = np.percentile(values, [25, 50, 75])
        for row in np.flatnonzero(np.abs(values - middle) > 6 * (high - low)).tolist():
            alone = np.abs(values[max(row - 1, 0) : row + 2] - values[row]).max() > 0.5 * abs(values[row] - middle)
            if alone and re.fullmatch(r"-?99+(\.9+)?|-?9\.99+|-3276[78]", f"{values[row]:.12g}"):
                raise self.fault(
                    row,
                    f"{values[row]:g} in {self.name(column)} marks a missing value. Fill it in, or "
                    "cut the table short of it.",
                )

    def _decimal_mark(self, column: int) -> str:
        """A comma or point that could not be a thousands separator settles it; failing that, the other columns do."""
        for cells in (self.columns[column], [cell for other in self.columns for cell in other[:1000]]):
            marks: dict[str, int] = {}
            for row, cell in enumerate(cells):
                match = re.fullmatch(r"[-+−]?[\d.,' ]*([.,])\d+(?:[eE][-+]?\d+)?", cell)
                if match and cell.count(match[1]) == 1 and not _GROUPED.fullmatch(cell):
                    marks.setdefault(match[1], row)
            if len(marks) == 1:
                return self._checked_mark(column, next(iter(marks)))
            if marks and cells is self.columns[column]:
                raise self.fault(max(marks.values()), f"{self.name(column)} mixes decimal points and commas. Use one.")
        return self._checked_mark(column, ".")

    def _checked_mark(self, column: int, mark: str) -> str:
        """The other mark is a thousands separator only where the same number has a decimal mark too."""
        other = ",.".replace(mark, "")
        for row, cell in enumerate(self.columns[column]):
            if other in cell and not (mark in cell and _GROUPED.fullmatch(cell.rpartition(mark)[0])):
                raise self.fault(
                    row,
                    f'in "{cell[:40]}", "{other}" could mark decimals or thousands. Use decimal '
                    "points and no separators.",
                )
        return mark


def read_table(path: Path, heading: str | None = None) -> DataTable:
    """Title lines, comments and empty rows are passed over. Any other line among the data is a fault.

    The data start at the first row of numbers. If they may be text, give a pattern that one `heading` must match.
    """
    if heading:
        headings, data = _under_heading(path, heading)
        usual = len(headings)
    else:
        above, data = _from_first_numbers(path)
        usual = int(np.median([len(cells) for _, cells in data[:1000]]))
        headings = _headings(above, usual)
    width = max(usual, len(headings))
    for line, cells in data:
        if len(cells) > width:
            raise InputError(
                f"{path}, line {line}: there are {len(cells)} values, where the table has {width} columns. "
                "Check for a stray separator or a decimal comma."
            )
        cells.extend([""] * (width - len(cells)))
    columns = list(zip(*(cells for _, cells in data), strict=True))
    kept = [n for n, column in enumerate(columns) if any(column)]
    headings = headings or [""] * width
    return DataTable(
        path, [headings[n] for n in kept], [columns[n] for n in kept], np.array([line for line, _ in data])
    )


def _from_first_numbers(path: Path) -> tuple[list[list[str]], list[Row]]:
    """The cells above the data, and the data."""
    rows = read_rows(path, lambda cells: _data_count(cells) >= 2)
    start = next((n for n, (_, cells) in enumerate(rows) if _data_count(cells) >= 2), None)
    if start is None:
        raise InputError(f"{path} has no rows of two or more numbers. Give a table with its columns side by side.")
    while start and _data_count(rows[start - 1][1]):  # a first row with a bad value is still data
        start -= 1
    return [cells for _, cells in rows[:start]], [row for row in rows[start:] if not _is_comment(row[1])]


def _under_heading(path: Path, heading: str) -> tuple[list[str], list[Row]]:
    def heads(cells: list[str]) -> bool:
        return any(re.fullmatch(heading, cell) for cell in cells)

    rows = read_rows(path, heads, verbatim=True)
    start = next((n for n, (_, cells) in enumerate(rows) if heads(cells) and not _is_comment(cells)), len(rows))
    names = rows[start][1] if start < len(rows) else [""]
    labelled = not heads(names[:1])  # then a row may start with a label such as #2
    data = [row for row in rows[start + 1 :] if not _is_comment(row[1]) or (labelled and len(row[1]) > 1)]
    if not data:
        raise InputError(f"{path} has no rows under a row of keys. Head each column with one, such as pipe.cover.")
    if len(data) > 1 and _data_count(data[1][1]) and not any(cell[:1].isdigit() for cell in data[0][1]):
        units = data[0][1] + [""] * (len(names) - len(data[0][1]))
        if _are_units(units):
            return _headings([names, units], len(names)), data[1:]
    return names, data


def _floats(cells: tuple[str, ...]) -> Array:
    try:
        return np.array(cells, float)
    except ValueError:
        return np.array([_float(cell) for cell in cells])


def _float(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan


def _data_count(cells: list[str]) -> int:
    return 0 if _is_comment(cells) else sum(bool(_DATUM.fullmatch(cell)) for cell in cells)


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not _SHEET_ERROR.fullmatch(cells[0])


def _headings(above: list[list[str]], width: int) -> list[str]:
    """The row over the data. A row of units under the names joins them in brackets."""
    above = [
        [cells[0].lstrip("#% "), *cells[1:]] if cells[0].strip("#%") or len(cells) <= width else cells[1:]
        for cells in above
    ]
    if not above or len(above[-1]) < width:
        return []
    names, last = above[-2] if len(above) > 1 else [], above[-1]
    if len(names) == len(last) and _are_units(last):
        units = [cell.strip("[]()") for cell in last]
        return [f"{name} [{unit}]" if unit.strip("-") else name for name, unit in zip(names, units, strict=True)]
    return last


def _are_units(cells: list[str]) -> bool:
    return all(_UNIT.fullmatch(cell.strip("[]()")) for cell in cells)
