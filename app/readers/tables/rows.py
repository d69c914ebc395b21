"""Split a text file or a workbook into rows of cells, one at a time."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from mudline.model.errors import InputError
from mudline.model.keys.conversion import is_unit_word
from mudline.readers.text import Text, read_text

MOST_MEGABYTES, MOST_ROWS, MOST_COLUMNS = 100, 1_000_000, 1000
HEAD_ROWS = 2000  # from which the layout is told
_LONGEST_LINE = 10**6
_SEPARATORS = (";", "\t", ",", "|", " ")
Row = tuple[int, list[str]]  # a line's number and its cells
Sign = Callable[[list[str]], bool]  # whether a row's cells are the kind that is looked for


class Rows(NamedTuple):
    each: Iterator[Row]  # all but the empty ones
    separator: str = ""
    sheet: str = ""
    undecoded: bool = False
    total: int = 0  # how many there are, where that is known before they are read


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", ".xlsm")


def too_many_rows(path: Path, most: int = MOST_ROWS) -> InputError:
    return InputError(f"{path} has more than {most:,} rows, the limit. Split it, or thin it out.")


def read_lines(path: Path) -> Text:
    """Read a file of rows. Blank lines do not count as such, within reason."""
    text = read_text(path, MOST_MEGABYTES)
    lines = text.content.count("\n")
    if lines > 3 * MOST_ROWS:
        raise too_many_rows(path)
    return text


def text_rows(path: Path, wanted: Sign, verbatim: bool) -> Rows:
    """Split text into cells, by the separator that gives most `wanted` rows.

    Unless the text matters `verbatim`, full-width digits and the like become plain ones.
    """
    text = read_lines(path)
    if verbatim and text.guessed:
        raise InputError(f"{path} is not in UTF-8, and its encoding cannot be told. Save it as UTF-8, or as .xlsx.")
    data = (text.content if verbatim else _plain(text.content)).encode(errors="replace")
    head = [line for line in islice(_lines(path, data), HEAD_ROWS) if line.strip()]
    sample = head[:20] + head[-60:] + head[len(head) // 2 :][:60]
    found = {each: sum(wanted(cells) for _, cells in _split(path, sample, each)) for each in _SEPARATORS}
    # A date and its time of day pass for two cells, so spaces must do far better than any other separator.
    separator = max(found, key=lambda each: found[each] / 2 if each == " " else found[each])
    if separator != " ":
        return Rows(_split(path, _lines(path, data), separator), separator, undecoded=text.guessed)
    return Rows(_split(path, _aligned(_lines(path, data), head[-3:]), separator), separator, undecoded=text.guessed)


def trimmed(cells: Iterable[str]) -> list[str]:
    kept = [cell.strip() for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return kept


def _plain(text: str) -> str:
    """Normalise text, but mark a power of ten first, or 10³ would become 103."""
    return text if text.isascii() else unicodedata.normalize("NFKC", re.sub(r"(?<=\d)(?=[⁰¹²³⁴-⁹])", "^", text))


def _lines(path: Path, data: bytes) -> Iterator[str]:
    for number, line in enumerate(io.BytesIO(data), 1):
        if len(line) > _LONGEST_LINE:
            raise InputError(
                f"{path}, line {number}: this line is over 1 MB long. Give a table with a row on each line."
            )
        yield line.decode()


def _split(path: Path, lines: Iterable[str], separator: str) -> Iterator[Row]:
    single_spaced = (" ".join(line.split()) for line in lines) if separator == " " else lines
    reader = csv.reader(single_spaced, delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            if kept := trimmed(cells):
                yield reader.line_num, kept
    except csv.Error as error:
        raise InputError(f"{path} cannot be split into columns ({error}). Check its quotation marks.") from None


def _aligned(lines: Iterable[str], typical: list[str]) -> Iterator[str]:
    """Part cells by spaces, although some hold spaces too: "time (s)", "Water depth", "12 kPa" and "9:00 AM"."""

    def joined_to_number(word: re.Match[str]) -> str:
        return word[1] if is_unit_word(word[1]) or word[1] in ("AM", "PM", "UTC") else word[0]

    def of_data(line: str) -> str:
        return re.sub(r"(?<=\d) +([A-Za-z]\w*)", joined_to_number, line)

    must_join = any(of_data(line) != line for line in typical)
    width = max((len(of_data(line).split()) for line in typical), default=0)
    for line in lines:
        if line.lstrip()[:1] in "0123456789+-.":
            yield of_data(line) if must_join else line
            continue
        line = re.sub(r"(?<=\S) (?=[\[(])", "", line)
        spread = re.split(r"\s{2,}", line.strip().lstrip("#% "))
        fits = (
            len(spread) == width < len(line.lstrip("#% ").split()) and '"' not in line and not re.search(r"\s\d", line)
        )
        yield " ".join(f'"{cell}"' for cell in spread) if fits else line
