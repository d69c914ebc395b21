"""Split a text file into cells with pandas, and the limits on every table's size."""

import io
import re
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.readers.text import read_text

MOST_MEGABYTES, MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 100, 1_000_000, 1000, 20_000_000
HEAD_ROWS = 2000  # from which the layout is told
TEXT = np.dtypes.StringDType()  # a third of the memory of Python's strings
_CELLS_AT_A_TIME = 200_000
_LAST_LINES = 20  # from which the separator is told
_QUOTED = re.compile(r'"[^"]*"')
Row = tuple[int, list[str]]  # a line's number and its cells
Sign = Callable[[list[str]], bool]  # whether a row's cells are the kind that is looked for


class TextCells(NamedTuple):
    """Rows of text, without the empty ones."""

    lines: Array  # each row's number in the file
    text: Array  # [row, column]

    @classmethod
    def of(cls, lines: Array, text: Array) -> "TextCells":
        text = np.strings.strip(text)
        is_filled = (text != "").any(axis=1)
        return cls(lines[is_filled], text[is_filled])

    def rows(self) -> list[Row]:
        widths = self.text.shape[1] - (self.text != "")[:, ::-1].argmax(axis=1) if self.text.size else []
        rows = zip(self.lines.tolist(), self.text.tolist(), widths, strict=True)
        return [(line, cells[:width]) for line, cells, width in rows]


class CellGrid(NamedTuple):
    """A file's cells, before its headings are known."""

    head: list[Row]
    from_line: Callable[[int], TextCells]
    separator: str = ""
    sheet: str = ""
    formats: str = ""  # the units that only a workbook's number formats show


def too_many_rows(path: Path, most: int = MOST_ROWS) -> InputError:
    return InputError(f"{path} has more than {most:,} rows, the limit. Split it, or thin it out.")


def refuse_large(path: Path, rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(f"{path} has {columns} columns, and the limit is {MOST_COLUMNS}. Keep those that you need.")
    if rows * columns > MOST_CELLS:
        raise InputError(f"{path} has more than {MOST_CELLS:,} cells, the limit. Keep the columns that you need.")


def read_lines(path: Path, most_rows: int = MOST_ROWS) -> list[str]:
    """Read a file of rows. Empty lines and titles do not count as such, within reason."""
    text = read_text(path, MOST_MEGABYTES)
    if text.count("\n") > 3 * MOST_ROWS:
        raise too_many_rows(path, most_rows)
    lines = text.split("\n")
    if sum(1 for line in lines if line.strip(" ,;\t")) > most_rows + HEAD_ROWS:
        raise too_many_rows(path, most_rows)
    return lines


def text_grid(path: Path, lines: list[str], heading: str | None) -> CellGrid:
    """If the data may be text, a pattern for one `heading` shows which line has the separator."""
    if not heading:
        lines = [line if line.isascii() else _plain(line) for line in lines]
    head = lines[:HEAD_ROWS]
    filled = [line for line in head if line.strip(" ,;\t") and (heading or not line.startswith("#"))]
    telling = [line for line in filled if heading and re.search(rf'(^|[\s,;|"]){heading}($|[\s,;|"])', line)]
    separator = _separator([max(telling, key=lambda line: len(re.findall(heading or "", line)))] if telling else filled)
    if separator == " ":
        if telling and len(re.findall(heading or "", telling[0])) == 1:
            separator = ";"  # one column, whose cells may hold spaces or commas
        else:
            width = len(filled[-1].split()) if filled else 0
            head = [_as_spaced_headings(line, width) for line in head]

    def from_line(first: int) -> TextCells:
        return split(path, lines[first - 1 :], separator, first)

    return CellGrid(split(path, head, separator).rows(), from_line, separator)


def split(path: Path, lines: list[str], separator: str, first_line: int = 1) -> TextCells:
    import pandas as pd

    width = max((len(line.split()) if separator == " " else line.count(separator) + 1 for line in lines), default=1)
    refuse_large(path, sum(map(bool, lines)), width)
    try:
        with pd.read_csv(
            io.StringIO("\n".join([*lines, "", ""])),
            sep=r"\s+" if separator == " " else separator,
            names=range(width + 1),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=separator != "\t",
            chunksize=_CELLS_AT_A_TIME // (width + 1),
            low_memory=False,
        ) as batches:
            text = np.concatenate([batch.to_numpy().astype(TEXT) for batch in batches])
    except pd.errors.ParserError as error:
        raise InputError(f"{path} cannot be split into columns ({error}). Check its quotation marks.") from None
    lengths = np.ones(len(text), int)
    if len(text) <= len(lines):  # some cells hold several lines
        lengths += np.strings.count(text, "\n").sum(axis=1)
    return TextCells.of(first_line + np.cumsum(lengths) - lengths, text)


def _separator(lines: list[str]) -> str:
    last = [_QUOTED.sub("", line) for line in lines[-_LAST_LINES:]]
    return next((each for each in "\t;|," if sum(each in line.strip(" ") for line in last) > len(last) / 2), " ")


def _plain(line: str) -> str:
    """Make full-width digits and the like plain, but mark a power of ten first, or 10³ would become 103."""
    return unicodedata.normalize("NFKC", re.sub(r"(?<=\d)(?=[⁰¹²³⁴-⁹])", "^", line))


def _as_spaced_headings(line: str, width: int) -> str:
    """Keep a heading whole in a table that is parted by spaces, although it may hold some: "Water depth (m)"."""
    if not re.match(r"[\s#%]*[^\W\d]", line) or '"' in line:
        return line
    if len(far_apart := re.split(r"\s{2,}", line.strip().lstrip("#% "))) == width and not re.search(r"\s\d", line):
        return " ".join(f'"{heading}"' for heading in far_apart)
    return re.sub(r"(\S+) ?([\[(][^\])]*[\])])(?!\S)", r'"\1\2"', line)
