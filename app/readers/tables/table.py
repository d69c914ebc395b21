"""Columns of text under their headings: which is which, in what unit, and as numbers."""

import difflib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError, did_you_mean
from mudline.model.keys.units import OtherQuantity, is_unit_word
from mudline.readers.tables import layout
from mudline.readers.tables.cells import TEXT
from mudline.readers.tables.headings import Unit, bare_name, mentions, name_in, unit_as, unit_in
from mudline.readers.tables.meanings import Meaning
from mudline.readers.tables.numbers import (
    NO_VALUE,
    NUMBER_WITH_UNIT,
    Unclear,
    decimal_marks,
    floats,
    markers_in_series,
    with_decimal_points,
)
from mudline.readers.tables.workbooks import UNCALCULATED
from mudline.readers.text import UNDECODED

_SAMPLE = 1000


def lines_to_add(settings: dict[str, str]) -> str:
    """End a refusal with the lines that settle it. The settings are values by dotted key, all of one table."""
    table = next(iter(settings)).partition(".")[0]
    quoted = {key.partition(".")[2]: value.replace("\\", "\\\\").replace('"', '\\"') for key, value in settings.items()}
    return f"add under [{table}]:" + "".join(f'\n    {key} = "{value}"' for key, value in quoted.items())


@dataclass(frozen=True, kw_only=True)
class DataTable:
    """A set of columns of text under their headings, which are empty if the file has none."""

    path: Path
    headings: list[str]
    columns: list[Array]
    lines: Array  # each row's place in the file
    place: str = "line"  # what those are called
    separator: str = ""
    sheet: str = ""
    notes: str = ""  # the titles and comments round the table
    standard_names: dict[int, str] = field(default_factory=dict)  # of the CF conventions, by column
    faults: dict[int, str] = field(default_factory=dict)  # why a column cannot be read

    def fault(self, row: int, complaint: str) -> InputError:
        return InputError(f"{self.path}, {self.place} {self.lines[row]}: {complaint}")

    def refuse_first(self, is_wrong: Array, complaint: str) -> None:
        if is_wrong.any():
            raise self.fault(int(is_wrong.argmax()), complaint)

    def name(self, column: int) -> str:
        return f'"{self.headings[column]}"' if self.headings[column] else f"column {column + 1}"

    def names(self, columns: Iterable[int] | None = None) -> str:
        return ", ".join(map(self.name, range(len(self.columns)) if columns is None else columns))

    def source(self, taken: str) -> str:
        """Return a sentence on what was taken from the file."""
        place = f'sheet "{self.sheet}", rows' if self.sheet else f"{self.place}s"
        return f"From {self.path.name}, {place} {self.lines[0]} to {self.lines[-1]} ({len(self.lines)} rows): {taken}."

    def with_rows(self, kept: Array) -> "DataTable":
        if not kept.any():
            raise InputError(f"{self.path} has headings but no rows of values under them. Fill some in.")
        return replace(self, columns=[column[kept] for column in self.columns], lines=self.lines[kept])

    def find(self, meaning: Meaning) -> list[int]:
        """Return the columns whose whole name, or else whose standard name, is one of this meaning's."""
        for names in (dict(enumerate(self.headings)), self.standard_names):
            if found := [n for n, name in names.items() if meaning.has_name(bare_name(name, meaning.units))]:
                return found
        return []

    def numeric(self, besides: Sequence[int] = ()) -> list[int]:
        """Return the other columns that hold numbers, and not only remarks."""
        others = (n for n in range(len(self.columns)) if n not in besides)
        return [n for n in others if any(map(layout.is_datum, self.columns[n][:_SAMPLE].tolist()))]

    def column(self, meaning: Meaning, key: str, wanted: str | None, besides: Sequence[int], hint: str = "") -> int:
        """Return the column that the case's key names, or else the only one that has this meaning."""
        if wanted:
            return self.named(key, wanted)
        found = [n for n in self.find(meaning) if n not in besides]
        if len(found) != 1:
            raise self.unsettled(meaning, key, found, besides, hint)
        return found[0]

    def unsettled(
        self, meaning: Meaning, key: str, found: list[int], besides: Sequence[int] = (), hint: str = "", **more: str
    ) -> InputError:
        """Refuse to choose a column. The likeliest serves only as an example, with any `more` keys of that table."""
        if not (candidates := found or self.numeric(besides)):
            return InputError(f"{self.path} has no column left for {meaning.label}, among {self.names()}. Add one.")

        def likeness(column: int) -> float:
            heading = bare_name(self.headings[column], ())
            return max(difflib.SequenceMatcher(None, heading, name).ratio() for name in meaning.names.split(", "))

        example, table = max(candidates, key=likeness), key.partition(".")[0]
        settings = {key: self.headings[example] or str(example + 1)} | {f"{table}.{k}": v for k, v in more.items()}
        cause = f"{self.names(found)} could each be" if found else "no heading is a known name for"
        return InputError(
            f"{key} is missing, and in {self.path} {cause} {meaning.label}. It has: {self.names()}. {hint}"
            f"If {self.name(example)} is the one, {lines_to_add(settings)}"
        )

    def has(self, wanted: str | None) -> bool:
        return bool(wanted and self._named(wanted))

    def named(self, key: str, wanted: str) -> int:
        if found := self._named(wanted):
            return found[0]
        guess = did_you_mean(wanted, self.headings, quote='"')
        raise InputError(f'{key} = "{wanted}" is not one column of {self.path}. {guess}It has: {self.names()}.')

    def _named(self, wanted: str) -> list[int]:
        """Find the one column that a case's key names: by heading, with or without its unit, or by number."""
        lower, names = wanted.strip().lower(), [heading.lower() for heading in self.headings]
        for spellings in (
            self.headings,
            names,
            [name_in(name) for name in names],
            [name.partition(",")[0] for name in names],
            [self.standard_names.get(n) for n in range(len(names))],
            [str(n + 1) for n in range(len(names))],
        ):
            if len(found := [n for n, each in enumerate(spellings) if each in (wanted, lower)]) == 1:
                return found
        return []

    def unit(self, column: int, wanted: Sequence[str], key: str = "", given: str | None = None) -> Unit | None:
        """Return a column's unit: the heading's, or that `given` by the case's `key`. None means SI."""
        try:
            by_key = unit_as(given, wanted) if given else None
        except ValueError as error:
            raise InputError(f'{key} = "{given}": {error}') from None
        try:
            stated = unit_in(self.headings[column], wanted)
        except ValueError as error:
            if by_key and not isinstance(error, OtherQuantity):
                return by_key
            can_be_settled = key and not isinstance(error, OtherQuantity)
            remedy = f" Or set {key}: {lines_to_add({key: wanted[-1]})}" if can_be_settled else ""
            raise InputError(f"{self.path}: the unit of {self.name(column)}: {error}{remedy}") from None
        if by_key and stated and (by_key.of != stated.of or not np.isclose(by_key.factor / stated.factor, 1)):
            raise InputError(
                f'{key} = "{given}", but {self.name(column)} in {self.path} is in {stated.written}. Correct one.'
            )
        if not (by_key or stated):
            self._refuse_unless_si(column, wanted, key)
        return by_key or stated

    def _refuse_unless_si(self, column: int, wanted: Sequence[str], key: str) -> None:
        """Refuse a column with no unit if the file names another anywhere, or has text that cannot be read."""
        heading = self.headings[column]

        def refusal(cause: str, unit: str) -> InputError:
            remedy = f'Put the unit in its heading, as in "{name_in(heading) or "time"} [{unit}]".'
            remedy = f"Set {key}. If it is in {unit}, {lines_to_add({key: unit})}" if key else remedy
            return InputError(f"{self.path}: {self.name(column)} states no unit, and {cause}. {remedy}")

        if UNDECODED in heading + self.notes:
            raise refusal("the file is not in UTF-8, so some of its text cannot be read", wanted[-1])
        if "s" in wanted:  # other durations, such as a record's length, say nothing of its clock
            about = "(?i)period" if re.match("(?i)t_?p|.*period", heading) else "(?i)time|unit"
            others = [m for m in mentions(self.notes, wanted) if not m.follows_number and re.search(about, m.line)]
        else:
            firsts = [next(filter(None, each[:_SAMPLE].tolist()), "") for each in self.columns]
            words = [word for word in firsts if len(word) > 1 and word != "MM" and (is_unit_word(word) or "/" in word)]
            others = list(mentions("\n".join([self.notes, *self.headings, *words]), wanted))
        for other in others:
            is_length_of_route = other.unit.written.lower().startswith(("km", "kilom")) and (
                key != "route.distance_unit" or heading.lower().startswith("kp")
            )
            if not (np.isclose(other.unit.factor, 1) or is_length_of_route):
                raise refusal(f'the file names {other.unit.written} in "{other.line[:60]}"', other.unit.written)

    def cells(self, column: int) -> Array:
        if column in self.faults:
            raise InputError(self.faults[column])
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
        cells = self.cells(column)
        values, lacks = floats(cells), np.zeros(len(cells), bool)
        if may_lack:
            lacks[np.isnan(values)] = np.isin(np.strings.lower(cells[np.isnan(values)]).tolist(), NO_VALUE)
        is_plain = self.decimal_mark == "." or (self.decimal_mark is None and self.separator != ";")
        if not (is_plain and (np.isfinite(values) | lacks).all()):
            values = floats(np.array(self.with_decimal_points(column, cells.tolist()), TEXT))
        for row in np.flatnonzero(~np.isfinite(values) & ~lacks).tolist():
            cell, remedy = cells[row][:40], "Fill it in, or cut the table short of here."
            if (with_unit := NUMBER_WITH_UNIT.fullmatch(cell)) and layout.is_unit(with_unit[2]):
                remedy = (
                    f'Put the unit in the heading alone, as in "{name_in(self.headings[column])} [{with_unit[2]}]".'
                )
            held = f'holds "{cell}", which is not a number' if cell else "has no value"
            raise self.fault(row, f"{self.name(column)} {held}. {remedy}")
        return values

    def in_si(self, column: int, wanted: str, may_lack: bool = False) -> Array:
        unit = self.unit(column, [wanted])
        return self.numbers(column, may_lack) * (unit.factor if unit else 1)

    def with_decimal_points(self, column: int, cells: list[str]) -> list[str]:
        try:
            return with_decimal_points(cells, self.decimal_mark, doubts_points=self.separator == ";")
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
