"""Read a table of numbers as people and spreadsheets save it. Every file of columns comes through here."""

import csv
import difflib
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.readers.text import read_bytes, read_text

MOST_MEGABYTES = 100
MOST_ROWS = 1_000_000
_MOST_SHEET_MEGABYTES = 100  # unzipped
_SEPARATORS = (";", "\t", ",", "|", " ")
_DATUM = re.compile(r"[-+−]?[.,]?\d[-+−\d.,:/ 'eETZ]*(?:[AP]M|UTC)?")
_UNIT_IN_BRACKETS = re.compile(r"[\[(]\s*([^\])]+?)\s*[\])]")
_SHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#{3,})")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,.])\d{3}(?:\1\d{3})*")

Row = tuple[int, list[str]]  # a line's number and its cells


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
        nearest = difflib.get_close_matches(wanted, headings, n=1)
        guess = f'Did you mean "{nearest[0]}"? ' if nearest else ""
        listed = ", ".join(map(self.name, among))
        raise InputError(f'{key} = "{wanted}" is not one column of values in {self.path}. {guess}It has: {listed}.')

    def unit(self, column: int, usual: str) -> str | None:
        """The unit in a heading: in brackets, or else as its last word if that matches the pattern `usual`."""
        heading = self.headings[column]
        match = _UNIT_IN_BRACKETS.search(heading) or re.search(rf"[\s_./,-]({usual})$", heading, re.I)
        return match[1] if match else None

    def numbers(self, column: int) -> Array:
        cells = self.columns[column]
        values = _floats(cells)
        if not np.isfinite(values).all():
            mark = self._decimal_mark(column)
            plain = str.maketrans(
                {mark: ".", ",.".replace(mark, ""): None, "'": None, " ": None, "\u202f": None, "−": "-"}
            )
            values = _floats(tuple(cell.translate(plain) for cell in cells))
        if not np.isfinite(values).all():
            row = int(np.argmin(np.isfinite(values)))
            held = f'holds "{cells[row][:40]}", which is not a number' if cells[row] else "has no value"
            raise self.fault(row, f"{self.name(column)} {held}. Fill it in, or cut the table short of this line.")
        return values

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


def read_table(path: Path) -> DataTable:
    """Title lines, comments and empty rows are passed over. Any other line among the data is a fault."""
    rows = list(islice(_sheet_rows(path) if path.suffix.lower() == ".xlsx" else _text_rows(path), MOST_ROWS + 101))
    if len(rows) > MOST_ROWS + 100:
        raise InputError(f"{path} has more than {MOST_ROWS:,} rows, the limit. Split it, or thin it out.")
    start = next((n for n, (_, cells) in enumerate(rows) if _data_count(cells) >= 2), None)
    if start is None:
        raise InputError(f"{path} has no rows of two or more numbers. Give a table with its columns side by side.")
    while start and _data_count(rows[start - 1][1]):  # a first row with a bad value is still data
        start -= 1
    data = [(line, cells) for line, cells in rows[start:] if not _is_comment(cells)]
    usual = int(np.median([len(cells) for _, cells in data[:1000]]))
    headings = _headings([cells for _, cells in rows[:start]], usual)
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


def read_named_rows(path: Path, heading: str) -> list[dict[str, str]]:
    """A table that may hold text, under the first row with a cell like the pattern `heading`."""
    lines = [] if path.suffix.lower() == ".xlsx" else read_text(path, MOST_MEGABYTES).content.split("\n")
    for separator in _SEPARATORS[:3]:
        rows = list(_split(lines, separator) if lines else _sheet_rows(path, 0))
        start = next(
            (n for n, (_, cells) in enumerate(rows) if any(re.fullmatch(heading, cell) for cell in cells)), None
        )
        if start is not None:
            (_, names), *data = rows[start:]
            if line := next((line for line, cells in data if len(cells) > len(names)), None):
                raise InputError(
                    f"{path}, line {line}: there are more values than headings. Check for a stray separator."
                )
            return [
                dict(zip(names, map(_with_decimal_point, cells), strict=False))
                for _, cells in data
                if not _is_comment(cells)
            ]
    raise InputError(f"{path} has no row of headings that are keys. Head each column with one, such as pipe.cover.")


def _with_decimal_point(cell: str) -> str:
    decimal_comma = re.fullmatch(r"[-+]?\d+,\d+([eE][-+]?\d+)?", cell) and not _GROUPED.fullmatch(cell)
    return cell.replace(",", ".") if decimal_comma else cell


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
    units = [cell.strip("[]()") for cell in last]
    if len(names) == len(last) and all(
        re.fullmatch(r"|-|UTC|sec|min|m?bar|dbar|[hk]?Pa|psi|[cmk]?m|m?s|h|ft|Hz|\S+[/²^]\S+", u) for u in units
    ):
        return [f"{name} [{unit}]" if unit.strip("-") else name for name, unit in zip(names, units, strict=True)]
    return last


def _text_rows(path: Path) -> Iterator[Row]:
    lines = unicodedata.normalize("NFKC", read_text(path, MOST_MEGABYTES).content).split("\n")
    sample = [line for line in lines[-60:] + lines[len(lines) // 2 :][:60] if line.strip()]
    try:
        separator = max(_SEPARATORS, key=lambda each: sum(_data_count(cells) >= 2 for _, cells in _split(sample, each)))
        rows = _split(lines, separator)
        if separator == " ":  # a heading such as "time (s)" is one cell
            rows = _split([re.sub(r" +(?=[\[(])", "", line) for line in lines], separator)
        yield from rows
    except csv.Error as error:
        raise InputError(f"{path} cannot be split into columns ({error}). Check its quotation marks.") from None


def _split(lines: list[str], separator: str) -> Iterator[Row]:
    spaced = separator == " "
    reader = csv.reader(
        (" ".join(line.split()) for line in lines) if spaced else lines, delimiter=separator, skipinitialspace=True
    )
    for cells in reader:
        if trimmed := _trimmed(cells):
            yield reader.line_num, trimmed


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _sheet_rows(path: Path, least_numbers: int = 2) -> Iterator[Row]:
    import openpyxl

    data = io.BytesIO(read_bytes(path, MOST_MEGABYTES))
    try:
        if sum(part.file_size for part in zipfile.ZipFile(data).infolist()) > _MOST_SHEET_MEGABYTES * 1e6:
            raise InputError(
                f"{path} unzips to more than {_MOST_SHEET_MEGABYTES} MB, the limit. Save the table as CSV."
            )
        book = openpyxl.load_workbook(data, read_only=True, data_only=True)
        tables = {}
        for sheet in book.worksheets:
            cells = (
                ["" if value is None else str(value) for value in row] for row in sheet.iter_rows(values_only=True)
            )
            rows = [(line, trimmed) for line, row in enumerate(cells, 1) if (trimmed := _trimmed(row))]
            if sum(_data_count(row) >= least_numbers for _, row in rows[:200]) >= 2:
                tables[sheet.title] = rows
    except InputError:
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file
        raise InputError(f"{path} cannot be read as a workbook. Save it again, as .xlsx or CSV.") from None
    if len(tables) > 1:
        raise InputError(
            f"{path} has tables on several sheets ({', '.join(tables)}). Save the one that you mean on its own."
        )
    for rows in tables.values():
        yield from rows
