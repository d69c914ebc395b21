"""The rows of a workbook's one table, as a person sees them."""

import html
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from mudline.model.errors import InputError
from mudline.model.keys.conversion import is_unit_word
from mudline.readers.tables.rows import MOST_MEGABYTES, MOST_ROWS, Row, Rows, Sign, too_many_rows, trimmed
from mudline.readers.text import read_bytes

UNCALCULATED = "=no stored value in "  # stands for a formula's result, before the cell's name
_ROWS_TO_JUDGE = 200
_ROWS_OF_A_SHEET = 1_048_576
_BUILT_IN_PERCENT = re.compile('numFmtId="(9|10)"')
# openpyxl's quick mode shows neither merged cells, nor a formula beside its value, so these are found in the XML.
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]+\d+:[A-Z]+\d+)"')
_VALUE = re.compile(rb"[^>]</(?:\w+:)?[vt]>")
_FORMULA = re.compile(
    rb"<(?:\w+:)?c\s(?P<attributes>[^>]*)>\s*<(?:\w+:)?f(?:[^>]*/>|[^>]*>[^<]*</(?:\w+:)?f>)"
    rb"\s*(?:<(?:\w+:)?v>(?P<value>[^<]*))?"
)


class _Worksheet(NamedTuple):
    cells: Any  # as openpyxl reads them
    xml: bytes
    filled_rows: int
    has_units: bool  # whether any number format in the workbook shows one


def sheet_rows(path: Path, wanted: Sign, most_rows: int) -> Rows:
    with _unless_damaged(path):
        sheets = _sheets(path, most_rows)
    found = {
        name: sum(wanted(cells) for _, cells in islice(_rows(path, sheet), _ROWS_TO_JUDGE))
        for name, sheet in sheets.items()
    }
    shown = {name: count for name, count in found.items() if sheets[name].cells.sheet_state == "visible"}
    # One such row may be only a note, unless no sheet has more.
    least = 2 if any(count > 1 for count in shown.values()) else 1
    tables = [name for name, count in shown.items() if count >= least]
    if len(tables) > 1:
        raise InputError(
            f"{path} has tables on several sheets ({', '.join(tables)}). Save the one that you mean on its own."
        )
    if not tables and any(found.values()):
        name = max(found, key=lambda name: found[name])
        raise InputError(f'{path} has a table only on the hidden sheet "{name}". If you mean that one, unhide it.')
    if not tables:
        return Rows(iter(()))
    sheet = sheets[tables[0]]
    return Rows(_rows(path, sheet), sheet=tables[0], total=sheet.filled_rows)


def _sheets(path: Path, most_rows: int) -> dict[str, _Worksheet]:
    """Open the sheets by name. Their size is judged first, since openpyxl may parse a whole sheet to open it."""
    from openpyxl.reader.excel import ExcelReader

    reader = ExcelReader(io.BytesIO(read_bytes(path, MOST_MEGABYTES)), read_only=True, data_only=True)
    archive = reader.archive
    if sum(part.file_size for part in archive.infolist()) > MOST_MEGABYTES * 1e6:
        raise InputError(f"{path} unzips to more than {MOST_MEGABYTES} MB, the limit. Save the table as CSV.")
    reader.read_manifest()
    reader.read_workbook()
    parts = [(sheet, link.target) for sheet, link in reader.parser.find_sheets() if link.target in archive.namelist()]
    xml = {sheet.name: archive.read(part) for sheet, part in parts}
    filled = {name: _filled_rows(each) for name, each in xml.items()}
    with_headings = min(most_rows + _ROWS_TO_JUDGE, MOST_ROWS + 1)
    for sheet, _ in parts:
        if sheet.state == "visible" and filled[sheet.name] > with_headings:
            raise too_many_rows(path, most_rows)
    reader.read()

    styles = "".join(archive.read(part).decode() for part in archive.namelist() if part.endswith("styles.xml"))
    formats = map(html.unescape, re.findall(r'formatCode="([^"]*)"', styles))
    has_units = bool(_BUILT_IN_PERCENT.search(styles)) or any(map(_unit_in_format, formats))
    return {cells.title: _Worksheet(cells, xml[cells.title], filled[cells.title], has_units) for cells in reader.wb}


def _filled_rows(xml: bytes) -> int:
    """Count the rows that hold a value. Many more may hold only a format."""
    return sum(1 for row in xml.split(b"row>")[:-1] if _VALUE.search(row))


@contextmanager
def _unless_damaged(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file
        raise InputError(
            f"{path} cannot be read as a workbook: it may be cut off, or have a password. Save it again, as .xlsx or "
            "CSV."
        ) from None


def _rows(path: Path, sheet: _Worksheet) -> Iterator[Row]:
    with _unless_damaged(path):
        if sheet.xml.count(b"</row>") > _ROWS_OF_A_SHEET:
            raise too_many_rows(path)
        uncalculated, merged = _uncalculated(sheet.xml, sheet.cells), _MergedCells(sheet.xml)
        sheet.cells.reset_dimensions()  # the stated size may be too small, or vast
        for line, values in enumerate(_values(sheet), 1):
            if values.count(None) == len(values) and line not in uncalculated:
                continue
            cells = [_as_text(value) for value in values]
            for column, name in uncalculated.get(line, {}).items():
                cells[column] = UNCALCULATED + name
            if kept := trimmed(merged.filled(line, cells)):
                yield line, kept


def _values(sheet: _Worksheet) -> Iterator[tuple[Any, ...]]:
    """Yield each row's values, with any unit that only a number's format shows. Formats are slow to look up."""
    if not sheet.has_units:
        return (values for values in sheet.cells.iter_rows(values_only=True))
    return (tuple(map(_with_unit, row)) for row in sheet.cells.iter_rows())


def _with_unit(cell: Any) -> Any:
    if type(cell.value) not in (int, float) or not (unit := _unit_in_format(cell.number_format)):
        return cell.value
    thousands = re.search(r"[0#](,+)(?![0#])", cell.number_format)  # each such comma shows a thousandth
    scale = 100 if unit == "%" and '"%' not in cell.number_format and "\\%" not in cell.number_format else 1
    return f"{cell.value * scale / 1000 ** len(thousands[1] if thousands else ''):.15g} {unit}"


@cache
def _unit_in_format(number_format: str) -> str:
    for_positive = number_format.split(";")[0]
    if "%" in for_positive:
        return "%"
    written = "".join(quoted or escaped for quoted, escaped in re.findall(r'"([^"]*)"|\\(.)', for_positive)).strip()
    return {"'": "ft", "′": "ft"}.get(written) or (
        written if is_unit_word(written) or re.fullmatch(r"in|kN|GPa|[a-zA-Z]+/[a-zA-Z]+\^?[23²³]?", written) else ""
    )


def _as_text(value: Any) -> str:
    """Write a value. A time past a day comes as a duration, or as a date in 1900, and is given in hours."""
    if isinstance(value, datetime) and value < datetime(1900, 3, 1):
        value -= datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return "" if value is None else str(value)


def _uncalculated(xml: bytes, sheet: Any) -> dict[int, dict[int, str]]:
    """Name the formulas that were never calculated, for which a program stores nothing, or else zeros."""
    from openpyxl.utils import coordinate_to_tuple

    formulas = list(_FORMULA.finditer(xml)) if re.search(rb"<(\w+:)?f[ >]", xml) else []
    all_zero = getattr(sheet.parent.calculation, "fullCalcOnLoad", False) and all(
        formula["value"] == b"0" for formula in formulas
    )
    found: dict[int, dict[int, str]] = {}
    for formula in formulas:
        gives_empty_text = b't="str"' in formula["attributes"]
        place = re.search(rb'\br="(\w+)"', formula["attributes"])
        if place and (all_zero or not (formula["value"] or gives_empty_text)):
            line, column = coordinate_to_tuple(place[1].decode())
            found.setdefault(line, {})[column - 1] = place[1].decode()
    return found


class _MergedCells:
    """The merged cells, whose value goes to each row that they cover.

    A number, but no title, goes to each column too.
    """

    def __init__(self, xml: bytes) -> None:
        from openpyxl.utils import range_boundaries

        self._starting: dict[int, list[tuple[int, int, int]]] = {}
        for name in _MERGED.findall(xml) if b"mergeCell" in xml else ():
            left, top, right, bottom = range_boundaries(name.decode())
            self._starting.setdefault(top, []).append((left - 1, right, bottom))
        self._covering: dict[int, tuple[int, str]] = {}  # by column: the last line, and the value

    def filled(self, line: int, cells: list[str]) -> list[str]:
        for left, right, bottom in self._starting.get(line, ()):
            value = cells[left] if left < len(cells) else ""
            is_number = re.fullmatch(r"-?[\d.]+(e[-+]\d+)?", value)
            self._covering |= dict.fromkeys(range(left, right if is_number else left + 1), (bottom, value))
        for column, (bottom, value) in self._covering.items():
            if line <= bottom:
                cells += [""] * (column + 1 - len(cells))
                cells[column] = value
        return cells
