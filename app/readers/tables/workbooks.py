"""The cells of a workbook's one table, as a person sees them."""

import html
import io
import re
import zipfile
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.readers.tables.cells import (
    HEAD_ROWS,
    MOST_MEGABYTES,
    TEXT,
    CellGrid,
    Sign,
    TextCells,
    refuse_large,
    too_many_rows,
)
from mudline.readers.text import read_bytes

UNCALCULATED = "=no stored value in "  # stands for a formula's result, before the cell's name
_ROWS_TO_JUDGE = 200
_BUILT_IN_PERCENT = re.compile('<xf [^>]*numFmtId="(9|10)"')
# pandas shows merged cells, errors and formulas with no value all as empty, so these are found in the sheet's XML.
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]+\d+:[A-Z]+\d+)"')
_VALUE = re.compile(rb"[^>]</(?:\w+:)?[vt]>")
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')
_FORMULA_OR_ERROR = re.compile(
    rb"<(?:\w+:)?c\s(?P<attributes>[^>]*)>\s*(?P<formula><(?:\w+:)?f(?:[^>]*/>|[^>]*>[^<]*</(?:\w+:)?f>)|(?=<v>#))"
    rb"\s*(?:<(?:\w+:)?v>(?P<value>[^<]*))?"
)


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", ".xlsm")


def sheet_grid(path: Path, wanted: Sign, most_rows: int) -> CellGrid:
    try:
        return _grid(path, io.BytesIO(read_bytes(path, MOST_MEGABYTES)), wanted, most_rows)
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file
        raise InputError(
            f"{path} cannot be read as a workbook: it may be cut off, or have a password. Save it again, as .xlsx or "
            "CSV."
        ) from None


def _grid(path: Path, data: io.BytesIO, wanted: Sign, most_rows: int) -> CellGrid:
    import pandas as pd

    archive = zipfile.ZipFile(data)
    if sum(part.file_size for part in archive.infolist()) > MOST_MEGABYTES * 1e6:
        raise InputError(f"{path} unzips to more than {MOST_MEGABYTES} MB, the limit. Save the table as CSV.")
    xml = _visible_sheets(data)
    last_rows = {name: _last_row(path, sheet, most_rows) for name, sheet in xml.items()}
    book = pd.ExcelFile(data, engine="openpyxl")

    def cells(name: str, rows: int) -> TextCells:
        values = pd.read_excel(book, name, header=None, dtype=object, na_filter=False, nrows=rows).to_numpy()
        text = np.frompyfunc(_as_text, 1, 1)(values).astype(TEXT)
        recalculates = getattr(book.book.calculation, "fullCalcOnLoad", False)
        text = _with_marks(text, xml[name], recalculates, rows)
        return TextCells.of(np.arange(len(text)) + 1, _with_merged_filled(text, xml[name]))

    tops = {name: cells(name, min(last_rows[name], _ROWS_TO_JUDGE)).rows() for name in xml}
    found = {name: sum(wanted(row) for _, row in rows) for name, rows in tops.items()}
    least = 2 if max(found.values()) > 1 else 1  # one such row may be only a note, unless no sheet has more
    if len(tables := [name for name in found if found[name] >= least]) != 1:
        cause = (
            f"tables on several sheets ({', '.join(tables)})" if tables else "no table on a sheet that is not hidden"
        )
        raise InputError(f"{path} has {cause}. Save the one that you mean on its own.")
    lines, text = cells(tables[0], last_rows[tables[0]])
    head = TextCells(lines[:HEAD_ROWS], text[:HEAD_ROWS]).rows()
    formats = _units_in_formats(archive)
    return CellGrid(head, lambda first: TextCells(lines[lines >= first], text[lines >= first]), "", tables[0], formats)


def _visible_sheets(data: io.BytesIO) -> dict[str, bytes]:
    """Return each sheet's XML, to judge its size by. openpyxl may parse a whole sheet to open it."""
    from openpyxl.reader.excel import ExcelReader

    reader = ExcelReader(data, read_only=True)
    reader.read_manifest()
    reader.read_workbook()
    shown = [(sheet.name, link.target) for sheet, link in reader.parser.find_sheets() if sheet.state == "visible"]
    return {name: reader.archive.read(part) for name, part in shown if "worksheets" in part}


def _last_row(path: Path, xml: bytes, most_rows: int) -> int:
    """Find the last row with a value or a formula, and refuse a sheet past the limits. Many may hold only a format."""
    from openpyxl.utils import column_index_from_string

    filled = [row for row in xml.split(b"row>")[:-1] if _VALUE.search(row) or b"</f>" in row]
    if len(filled) > most_rows + _ROWS_TO_JUDGE:
        raise too_many_rows(path, most_rows)
    numbered = re.findall(rb'row [^>]*?\br="(\d+)"', filled[-1]) if filled else []
    last = int(numbered[-1]) if numbered else xml.count(b"row>")
    far = {column for row in filled for column in _FAR_COLUMN.findall(row)}
    refuse_large(path, last, max((column_index_from_string(column.decode()) for column in far), default=1))
    return last


def _as_text(value: Any) -> str:
    """Write a value. A time past a day comes as a duration, or as a date in 1900, and is given in hours."""
    if isinstance(value, datetime) and value < datetime(1900, 3, 1):
        value -= datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(value)


def _with_marks(text: Array, xml: bytes, recalculates: bool, rows: int) -> Array:
    """Put in each error, and mark each formula that was never calculated, for which programs store nothing or zeros."""
    from openpyxl.utils import coordinate_to_tuple

    found = list(_FORMULA_OR_ERROR.finditer(xml)) if re.search(rb"<(\w+:)?f[ >]|<v>#", xml) else []
    all_zero = recalculates and all(cell["value"] == b"0" for cell in found if cell["formula"])
    for cell in found:
        name = re.search(r'\br="(\w+)"', cell["attributes"].decode())
        is_error = b't="e"' in cell["attributes"]
        if name and (is_error or all_zero or not (cell["value"] or b't="str"' in cell["attributes"])):
            row, column = coordinate_to_tuple(name[1])
            if row <= rows:
                text = _grown(text, row, column)
                text[row - 1, column - 1] = cell["value"].decode() if is_error else UNCALCULATED + name[1]
    return text


def _grown(text: Array, rows: int, columns: int) -> Array:
    if rows <= text.shape[0] and columns <= text.shape[1]:
        return text
    grown = np.full(np.maximum(text.shape, (rows, columns)), "", TEXT)
    grown[: text.shape[0], : text.shape[1]] = text
    return grown


def _with_merged_filled(text: Array, xml: bytes) -> Array:
    """Give a merged cell's value to each row that it covers. A number, but no title, goes to each column too."""
    from openpyxl.utils import range_boundaries

    for name in _MERGED.findall(xml) if b"mergeCell" in xml else ():
        left, top, right, bottom = range_boundaries(name.decode())
        for value in text[top - 1 : top, left - 1 : left].ravel().tolist():
            is_number = re.fullmatch(r"-?[\d.]+(e[-+]\d+)?", value)
            text[top - 1 : bottom, left - 1 : right if is_number else left] = value
    return text


def _units_in_formats(archive: zipfile.ZipFile) -> str:
    styles = "".join(archive.read(part).decode() for part in archive.namelist() if part.endswith("styles.xml"))
    formats = [html.unescape(code).split(";")[0] for code in re.findall(r'formatCode="([^"]*)"', styles)]
    shown = {"".join(map("".join, re.findall(r'"([^"]*)"|\\(.)|(%)', code))).strip() for code in formats}
    units = {"ft" if each in ("'", "′") else each for each in shown} | {"%" * bool(_BUILT_IN_PERCENT.search(styles))}
    return "\n".join(f"a number format in {unit}" for unit in sorted(units) if re.search("[a-zA-Z%]", unit))
