"""A table as people, loggers and spreadsheets save it. Every file of columns comes through here."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from pathlib import Path

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError, did_you_mean
from mudline.model.keys.conversion import OtherQuantity, is_unit_word
from mudline.readers.tables import layout
from mudline.readers.tables.headings import Unit, name_in, unit_as, unit_in, words_in
from mudline.readers.tables.markers import markers_in_series
from mudline.readers.tables.meanings import FLAG, PEAK_PERIOD, Meaning
from mudline.readers.tables.numbers import (
    NO_VALUE,
    NUMBER_WITH_UNIT,
    Unclear,
    decimal_marks,
    floats,
    with_decimal_points,
)
from mudline.readers.tables.other_units import mentions, stated_for
from mudline.readers.tables.rows import (
    HEAD_ROWS,
    MOST_COLUMNS,
    MOST_ROWS,
    Row,
    Rows,
    Sign,
    is_workbook,
    text_rows,
    too_many_rows,
)
from mudline.readers.tables.workbooks import UNCALCULATED, sheet_rows

MOST_CELLS = 20_000_000
_TEXT = np.dtypes.StringDType()  # a third of the memory of Python's strings
_CELLS_AT_A_TIME = 200_000
_SAMPLE, _LONGEST_NOTE = 1000, 300


@dataclass(frozen=True, kw_only=True)
class DataTable:
    """A set of columns of text under their headings, which are empty if the file has none."""

    path: Path
    sheet: str
    separator: str
    headings: list[str]
    columns: list[Array]
    lines: Array  # each row's line in the file
    notes: str = ""  # the titles and comments round the table
    undecoded: bool = False  # it is in some legacy code page, so only its ASCII can be trusted

    def fault(self, row: int, complaint: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {complaint}")

    def name(self, column: int) -> str:
        return f'"{self.headings[column]}"' if self.headings[column] else f"column {column + 1}"

    def names(self, columns: Iterable[int]) -> str:
        return ", ".join(map(self.name, columns))

    def source(self, taken: str) -> str:
        """Return a sentence on what was taken from the file."""
        place = f'sheet "{self.sheet}", rows' if self.sheet else "lines"
        return f"From {self.path.name}, {place} {self.lines[0]} to {self.lines[-1]} ({len(self.lines)} rows): {taken}."

    def with_rows(self, kept: Array) -> "DataTable":
        if not kept.any():
            raise InputError(f"{self.path} has headings but no rows of values under them. Fill some in.")
        return replace(self, columns=[column[kept] for column in self.columns], lines=self.lines[kept])

    def find(self, pattern: str) -> list[int]:
        """Return the columns whose name matches, in any letter case, with a space between its words."""
        names = (" ".join(words_in(name_in(heading))) for heading in self.headings)
        return [n for n, name in enumerate(names) if re.search(pattern, name, re.I)]

    def meaning(self, meaning: Meaning, among: Iterable[int]) -> list[int]:
        """Return those of the columns whose headings have this meaning."""
        named, ruled_out = self.find(meaning.names), self.find(meaning.ruled_out)
        return [n for n in among if n in named and n not in ruled_out]

    def numeric(self, besides: Sequence[int] = ()) -> list[int]:
        """Return the other columns that hold numbers, and not only remarks."""
        others = (n for n in range(len(self.columns)) if n not in besides)
        return [n for n in others if any(map(layout.is_datum, self.columns[n][:_SAMPLE].tolist()))]

    def named(self, key: str, wanted: str, among: Sequence[int]) -> int:
        """Return the column that a case's key names: by heading, with or without its unit, or by number."""
        headings, lower = self.headings, wanted.strip().lower()
        for found in (
            [n for n in among if headings[n] == wanted],
            [n for n in among if lower in (headings[n].lower(), name_in(headings[n]).lower())],
            [n for n in among if lower == headings[n].partition(",")[0].lower()],
            [n for n in among if lower == str(n + 1)],
        ):
            if len(found) == 1:
                return found[0]
        guess = did_you_mean(wanted, headings, quote='"')
        raise InputError(
            f'{key} = "{wanted}" is not one column of values in {self.path}. {guess}It has: {self.names(among)}.'
        )

    def unit(self, column: int, wanted: Sequence[str], key: str = "", given: str | None = None) -> Unit | None:
        """Return a column's unit: the heading's, the cells', or that `given` by the case's `key`.

        Any stated must agree.
        """
        try:
            stated = [unit_as(given, wanted)] if given else []
        except ValueError as error:
            raise InputError(f'{key} = "{given}": {error}') from None
        in_cells = self.unit_of_cells(column)
        try:
            stated += [unit_as(in_cells, wanted)] if in_cells else []
            stated += filter(None, [unit_in(self.headings[column], wanted)])
        except ValueError as error:
            if not stated or isinstance(error, OtherQuantity):
                by_key = f" Or set {key}." if key and not isinstance(error, OtherQuantity) else ""
                raise InputError(f"{self.path}: the unit of {self.name(column)}: {error}{by_key}") from None
        for other in stated[1:]:
            if other.of != stated[0].of or not np.isclose(other.factor, stated[0].factor, rtol=1e-5, atol=0):
                first = f'{key} = "{given}"' if given else f"its cells are in {stated[0].written}"
                raise InputError(
                    f"{first}, but {self.name(column)} in {self.path} is in {other.written}. Correct one of them."
                )
        return stated[0] if stated else self._unit_elsewhere(column, wanted, key)

    def _unit_elsewhere(self, column: int, wanted: Sequence[str], key: str) -> Unit | None:
        """Take a unit that the file's text states for the column.

        Leave it as SI only if nothing speaks against that.
        """
        heading, in_notes = self.headings[column], list(mentions(self.notes, wanted))
        if unit := stated_for(name_in(heading), in_notes):
            return unit
        remedy = (
            f"Set {key}."
            if key
            else f'Put the unit in its heading, as in "{name_in(heading) or "time"} [{wanted[-1]}]".'
        )
        if self.undecoded and not (heading + self.notes).isascii():
            raise InputError(
                f"{self.path} is not in UTF-8, so the unit of {self.name(column)} may be in text that cannot be read. "
                f"Save it as UTF-8, or as .xlsx. Or: {remedy}"
            )
        if "s" in wanted:  # other durations, such as a record's length, say nothing of its clock
            about = "(?i)period" if column in self.find(PEAK_PERIOD.names) else "(?i)time|unit"
            others = [each for each in in_notes if not each.follows_number and re.search(about, each.line)]
        else:
            words = [each[0] for each in self.columns if is_unit_word(each[0]) and np.all(each[:_SAMPLE] == each[0])]
            others = [*in_notes, *mentions("\n".join([*self.headings, *words]), wanted)]
        for other in others:
            is_length_of_route = other.unit.written.lower().startswith(("km", "kilom")) and (
                key != "route.distance_unit" or column in self.find("^kp")
            )
            if not (np.isclose(other.unit.factor, 1) or is_length_of_route):
                raise InputError(
                    f"{self.path}: {self.name(column)} states no unit, and the file names {other.unit.written} in "
                    f'"{other.line[:60]}", so SI cannot be taken for granted. {remedy}'
                )
        return None

    def unit_of_cells(self, column: int) -> str | None:
        """Return the unit that is written after each number, or in a column of its own beside them."""
        if match := NUMBER_WITH_UNIT.fullmatch(self._first(column)):
            return match[2] if layout.is_unit(match[2]) else None
        beside = column + 1
        if beside == len(self.columns) or beside in self.find(FLAG):
            return None
        word = next(filter(None, self.columns[beside][:_SAMPLE].tolist()), "")
        might_be_flag = self.headings[beside] and (len(word) == 1 or word == "MM")
        if beside in self.find(r"^(units?|uom)\b") or (is_unit_word(word) and not might_be_flag):
            self._refuse_other_units(column, self.columns[beside] != word)
            return str(word)
        return None

    def cells(self, column: int) -> Array:
        cells = self.columns[column]
        if self.sheet and (lacking := np.strings.startswith(cells, UNCALCULATED)).any():
            name = cells[lacking.argmax()].removeprefix(UNCALCULATED)
            raise InputError(
                f"{self.path}: cell {name} holds a formula with no stored value, as programs write them. Open the "
                "workbook in a spreadsheet and save it, or put in the numbers."
            )
        return cells

    def numbers(self, column: int, may_lack: bool = False) -> Array:
        """Read a column as numbers. If it `may_lack` values, those are NaN."""
        written = self.cells(column)
        cells = self._without_units(column, written)
        values = floats(cells)
        if not np.isfinite(values).all() or self.decimal_mark == ",":
            values = floats(np.array(self.with_decimal_points(column, cells.tolist()), _TEXT))
        wrong = ~np.isfinite(values)
        if may_lack:
            wrong &= np.array([cell.lower() not in NO_VALUE for cell in cells.tolist()])
        if wrong.any():
            row = int(wrong.argmax())
            held = f'holds "{written[row][:40]}", which is not a number' if written[row] else "has no value"
            raise self.fault(row, f"{self.name(column)} {held}. Fill it in, or cut the table short of this line.")
        return values

    def with_decimal_points(self, column: int, cells: list[str]) -> list[str]:
        try:
            return with_decimal_points(cells, self.decimal_mark)
        except Unclear as unclear:
            raise self.fault(unclear.row, f"{self.name(column)} {unclear.complaint}") from None

    @cached_property
    def decimal_mark(self) -> str | None:
        """The mark that the whole table shows. Spreadsheets part cells by semicolons where the comma marks decimals."""
        sample = [cell for column in self.columns for cell in column[:_SAMPLE].tolist()]
        marks = decimal_marks([cell for cell in sample if "." in cell or "," in cell])
        usual = {";": ",", ",": "."}.get(self.separator)
        if usual and not marks and any(re.fullmatch(rf"[-+−]?\d+[{usual}]\d+", cell) for cell in sample):
            return usual
        return next(iter(marks)) if len(marks) == 1 else None

    def refuse_markers(self, column: int, values: Array) -> None:
        """Refuse such numbers as -999, which loggers write where they have none."""
        for row in np.flatnonzero(markers_in_series(values, self.notes)).tolist():
            remedy = "Fill it in, or cut the table short of it."
            raise self.fault(row, f"{values[row]:g} in {self.name(column)} marks a missing value. {remedy}")

    def _first(self, column: int) -> str:
        return next((cell for cell in self.columns[column][:_SAMPLE].tolist() if cell.lower() not in NO_VALUE), "")

    def _without_units(self, column: int, cells: Array) -> Array:
        first = NUMBER_WITH_UNIT.fullmatch(self._first(column))
        if not (first and layout.is_unit(first[2])):
            return cells
        split = [NUMBER_WITH_UNIT.fullmatch(cell) for cell in cells.tolist()]
        self._refuse_other_units(column, np.array([bool(match and match[2] != first[2]) for match in split]))
        return np.array([match[1] if match else cell for match, cell in zip(split, cells, strict=True)], _TEXT)

    def _refuse_other_units(self, column: int, differs: Array) -> None:
        if differs.any():
            raise self.fault(
                int(differs.argmax()), f"the unit of {self.name(column)} changes here. Use one throughout."
            )


def read_table(path: Path, heading: str | None = None, most_rows: int = MOST_ROWS) -> DataTable:
    """Read a table, passing over titles, comments and empty rows. Any other line among the data is a fault.

    If the data may be text, give a pattern that one `heading` must match.
    """

    def wanted(cells: list[str]) -> bool:
        return any(re.fullmatch(heading, cell) for cell in cells) if heading else layout.holds_data(cells)

    rows = _rows(path, wanted, most_rows, verbatim=bool(heading))
    head = list(islice(rows.each, HEAD_ROWS))
    found = (
        layout.under_heading(path, head, heading) if heading else layout.of_numbers(path, head, rows.separator == " ")
    )
    labelled = heading and not wanted(found.headings[:1])  # then a row may start with a label such as #2
    return _table(path, rows, head, found, most_rows, bool(labelled), by_headings=bool(heading))


def read_classes(path: Path) -> tuple[DataTable, bool]:
    """Read a table whose cells may be classes such as "1.0-1.5", and say whether it is a matrix.

    It may also be a single column under a heading.
    """

    def wanted(cells: list[str]) -> bool:
        return any(map(layout.is_datum, cells)) if is_workbook(path) else layout.holds_data(cells)

    rows = _rows(path, wanted, MOST_ROWS, verbatim=False)
    head = list(islice(rows.each, HEAD_ROWS))
    matrix = layout.of_matrix(head)
    found = matrix or layout.of_one_column(head) or layout.of_numbers(path, head, rows.separator == " ")
    if matrix and rows.separator == " " and len({len(cells) for _, cells in head[matrix.start - 1 :]}) > 1:
        raise InputError(
            f"{path} is parted by spaces and its rows differ in length, so a value could stand under the wrong "
            f"heading. Fill each empty cell with 0, or part the cells by commas or tabs."
        )
    return _table(path, rows, head, found, MOST_ROWS, labelled=False, by_headings=bool(matrix)), bool(matrix)


def _rows(path: Path, wanted: Sign, most_rows: int, verbatim: bool) -> Rows:
    return sheet_rows(path, wanted, most_rows) if is_workbook(path) else text_rows(path, wanted, verbatim)


def _table(
    path: Path,
    rows: Rows,
    head: list[Row],
    found: layout.TableLayout,
    most_rows: int,
    labelled: bool,
    by_headings: bool,
) -> DataTable:
    """Gather the columns. `by_headings`, the table is as wide as its headings, and no cell may stand beyond them."""
    if rows.total - found.start > most_rows:
        raise too_many_rows(path, most_rows)
    below = chain(head[found.start :], rows.each)
    notes = [cells for _, cells in head[: found.start] if not layout.is_heading(cells, found.headings)]

    def data() -> Iterator[Row]:
        for line, cells in below:
            if not layout.is_comment(cells) or (labelled and len(cells) > 1):
                yield line, cells
            elif len(notes) < HEAD_ROWS:
                notes.append(cells)

    widths = [len(cells) for _, cells in head[found.start :]]
    width = len(found.headings) if by_headings else max(int(np.median(widths)), len(found.headings))
    lines, columns = _columns(path, data(), width, most_rows, flags_allowed=not by_headings)
    kept = [n for n, column in enumerate(columns) if np.any(column != "")]
    headings = found.headings + [""] * (width - len(found.headings))
    return DataTable(
        path=path,
        sheet=rows.sheet,
        separator=rows.separator,
        headings=[headings[n] for n in kept],
        columns=[columns[n] for n in kept],
        lines=lines,
        notes="\n".join(" ".join(cells)[:_LONGEST_NOTE] for cells in notes),
        undecoded=rows.undecoded,
    )


def _columns(
    path: Path, data: Iterable[Row], width: int, most_rows: int, flags_allowed: bool
) -> tuple[Array, list[Array]]:
    """Read in batches, so that a limit is met before the memory's."""
    if width > MOST_COLUMNS:
        raise InputError(f"{path} has {width} columns, and the limit is {MOST_COLUMNS}. Keep those that you need.")
    rows, lines, batches = iter(data), list[int](), list[Array]()
    while batch := list(islice(rows, _CELLS_AT_A_TIME // width)):
        for line, cells in batch:
            if len(cells) > width and (not flags_allowed or any(map(layout.is_datum, cells[width:]))):
                raise InputError(
                    f"{path}, line {line}: there are {len(cells)} values, where the table has {width} columns. "
                    "Check for a stray separator or a decimal comma."
                )
            if len(cells) != width:
                cells[:] = (cells + [""] * width)[:width]
        lines += [line for line, _ in batch]
        batches.append(np.array([cells for _, cells in batch], _TEXT))
        if len(lines) > most_rows:
            raise too_many_rows(path, most_rows)
        if len(lines) * width > MOST_CELLS:
            raise InputError(f"{path} has more than {MOST_CELLS:,} cells, the limit. Keep the columns that you need.")
    if not lines:
        raise InputError(f"{path} has headings but no rows under them. Fill some in.")
    return np.array(lines), [np.concatenate([batch[:, n] for batch in batches]) for n in range(width)]
