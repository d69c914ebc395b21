"""Split a text file or a workbook into rows of cells."""

import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from mudline.model.errors import InputError
from mudline.readers.text import read_bytes, read_text

MOST_MEGABYTES = 100
MOST_ROWS = 1_000_000
_MOST_SHEET_MEGABYTES = 100  # unzipped
_SEPARATORS = (";", "\t", ",", "|", " ")
Row = tuple[int, list[str]]  # a line's number and its cells
Sign = Callable[[list[str]], bool]  # whether a row's cells are the kind that is looked for


def read_rows(path: Path, wanted: Sign, verbatim: bool = False) -> list[Row]:
    """All but the empty rows. The separator, or the sheet, is the one that gives `wanted` rows.

    Unless the text matters `verbatim`, full-width digits and the like become plain ones.
    """
    found = _sheet_rows(path, wanted) if path.suffix.lower() == ".xlsx" else _text_rows(path, wanted, verbatim)
    rows = list(islice(found, MOST_ROWS + 101))
    if len(rows) > MOST_ROWS + 100:
        raise InputError(f"{path} has more than {MOST_ROWS:,} rows, the limit. Split it, or thin it out.")
    return rows


def _text_rows(path: Path, wanted: Sign, verbatim: bool) -> Iterator[Row]:
    text = read_text(path, MOST_MEGABYTES)
    if verbatim and text.guessed:
        raise InputError(f"{path} is not in UTF-8, and its encoding cannot be told. Save it as UTF-8, or as .xlsx.")
    lines = list(io.StringIO(text.content if verbatim else _plain(text.content)))
    sample = [line for line in lines[:20] + lines[-60:] + lines[len(lines) // 2 :][:60] if line.strip()]
    try:
        separator = max(_SEPARATORS, key=lambda each: sum(wanted(cells) for _, cells in _split(sample, each)))
        rows = _split(lines, separator)
        if separator == " ":  # a heading such as "time (s)" is one cell
            rows = _split([re.sub(r" +(?=[\[(])", "", line) for line in lines], separator)
        yield from rows
    except csv.Error as error:
        raise InputError(f"{path} cannot be split into columns ({error}). Check its quotation marks.") from None


def _plain(text: str) -> str:
    """A power of ten is marked first, or 10³ would become 103."""
    return text if text.isascii() else unicodedata.normalize("NFKC", re.sub(r"(?<=\d)(?=[⁰¹²³⁴-⁹])", "^", text))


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


def _sheet_rows(path: Path, wanted: Sign) -> Iterator[Row]:
    import openpyxl

    data = io.BytesIO(read_bytes(path, MOST_MEGABYTES))
    try:
        if sum(part.file_size for part in zipfile.ZipFile(data).infolist()) > _MOST_SHEET_MEGABYTES * 1e6:
            raise InputError(
                f"{path} unzips to more than {_MOST_SHEET_MEGABYTES} MB, the limit. Save the table as CSV."
            )
        book = openpyxl.load_workbook(data, read_only=True, data_only=True)
        sheets = {}
        for sheet in book.worksheets:
            cells = (
                ["" if value is None else str(value) for value in row] for row in sheet.iter_rows(values_only=True)
            )
            rows = [(line, trimmed) for line, row in enumerate(cells, 1) if (trimmed := _trimmed(row))]
            sheets[sheet.title] = sum(wanted(row) for _, row in rows[:200]), rows
    except InputError:
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file
        raise InputError(f"{path} cannot be read as a workbook. Save it again, as .xlsx or CSV.") from None
    # One such row may be only a note, unless no sheet has more.
    least = 2 if any(count > 1 for count, _ in sheets.values()) else 1
    tables = {name: rows for name, (count, rows) in sheets.items() if count >= least}
    if len(tables) > 1:
        raise InputError(
            f"{path} has tables on several sheets ({', '.join(tables)}). Save the one that you mean on its own."
        )
    for rows in tables.values():
        yield from rows
