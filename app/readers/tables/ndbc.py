"""The files of the US National Data Buoy Center (NDBC): how to tell them, and the meteorological one as a table."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from mudline.model.errors import InputError
from mudline.readers.tables.cells import TEXT, split
from mudline.readers.tables.table import DataTable

HEADER = re.compile(r"#?\s*(?i:YY(?:YY)?[\s,;]+MM[\s,;]+DD[\s,;]+hh)([\s,;]+mm\b)?(.*)")
_OF_BUOY = re.compile(r"^[\s\d.,;]+$|\bWVHT\b|(?i:spec_1|freq_1)|\bW(DIR|D)\s+WSPD\b|\bSPD01\b")
_FIRST_LINES = 50
_TIME = ["year", "month", "day", "hour", "minute"]
_MAY_BE_LEFT_OFF = re.compile(r"TIDE|(DEP|DIR|SPD)\d\d")  # at the end of a row


def is_buoy_file(lines: list[str]) -> bool:
    """Tell NDBC's files by what follows the time in a header, since any table may begin with a date's parts."""
    headers = filter(None, (HEADER.match(line.strip()) for line in lines[:_FIRST_LINES]))
    return any(_OF_BUOY.search(header[2]) for header in headers)


def meteorological_table(path: Path, lines: list[str]) -> DataTable:
    """Each header sets the columns below it, so files of several years may be joined."""
    lines = [line.replace(",", " ").replace(";", " ") for line in lines]
    starts = [number for number, line in enumerate(lines) if line.lstrip("# ")[:2] in "YYyy" and HEADER.match(line)]
    numbers, parts, units = [], [], dict[str, str]()
    for start, end in pairwise([*starts, len(lines)]):
        names = lines[start].lstrip("# ").split()
        of_time = 5 if names[4:5] == ["mm"] else 4
        names[:of_time] = _TIME[:of_time]
        if end > start + 1 and lines[start + 1].lower().startswith("#yr"):
            units |= dict(zip(names[of_time:], lines[start + 1].split()[of_time:], strict=False))
        rows = ["" if line.startswith("#") else line for line in lines[start + 1 : end]]
        found, text = split(path, rows, " ", start + 2)
        widths = (text != "").sum(axis=1)
        fewest = 1 + max(n for n, name in enumerate(names) if not _MAY_BE_LEFT_OFF.fullmatch(name))
        for line in found[(widths < fewest) | (widths > len(names))].tolist():
            raise InputError(
                f"{path}, line {line}: this line is cut off, or does not fit the header. Mend or remove it."
            )
        numbers.append(found)
        parts.append({"minute": np.full(len(found), "00", TEXT)} | dict(zip(names, text.T, strict=False)))
    if not sum(map(len, numbers)):
        raise InputError(f"{path} has an NDBC header but no records. Fetch the file again.")
    names = list(dict.fromkeys([*_TIME, *(name for part in parts for name in part)]))
    empty = [np.full(len(found), "", TEXT) for found in numbers]
    return DataTable(
        path=path,
        separator=",",
        headings=[f"{name} [{units[name]}]" if name in units else name for name in names],
        columns=[
            np.concatenate([part.get(name, none) for part, none in zip(parts, empty, strict=True)]) for name in names
        ],
        lines=np.concatenate(numbers),
    )
