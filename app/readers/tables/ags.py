"""Take the groups of an AGS4 file, which is quoted CSV, as tables."""

import csv
import re
from pathlib import Path

import numpy as np

from mudline.model.errors import InputError
from mudline.readers.tables.cells import TEXT
from mudline.readers.tables.table import DataTable

_GROUP = re.compile(r'\s*"?GROUP"?,"?(\w+)')


def group_names(lines: list[str]) -> dict[int, str]:
    """Return the name of each group by the index of its first line. Other files have none."""
    return {index: found[1] for index, line in enumerate(lines) if (found := _GROUP.match(line))}


def group_table(path: Path, lines: list[str], name: str) -> DataTable | None:
    """Return a group, with each unit in brackets after its heading, or None if it has no data."""
    starts = group_names(lines)
    own = [index for index, each in starts.items() if each == name]
    if len(own) > 1:
        raise InputError(f"{path}, line {own[1] + 1}: the group {name} comes again. Join the two, or keep one.")
    if not own:
        return None
    end = min((index for index in starts if index > own[0]), default=len(lines))
    try:
        rows = {number + 1: next(csv.reader([lines[number].strip()])) or [""] for number in range(own[0], end)}
    except csv.Error as error:
        raise InputError(f"{path}: the group {name} cannot be read ({error}). Export the file again.") from None
    heads = {cells[0]: cells[1:] for cells in rows.values() if cells[0] in ("HEADING", "UNIT")}
    data = {number: cells[1:] for number, cells in rows.items() if cells[0] == "DATA"}
    if not data:
        return None
    if len(heads) < 2:
        raise InputError(f"{path}: the group {name} lacks its row HEADING or UNIT. Export it again as AGS4.")
    for number in (number for number, cells in data.items() if len(cells) != len(heads["HEADING"])):
        counts = f"{len(data[number])} values under {len(heads['HEADING'])} headings"
        raise InputError(f"{path}, line {number}: the group {name} has {counts}. Mend that line, or delete it.")
    units = (re.sub(r"m(\d)$", r"m^\1", unit) for unit in heads["UNIT"] + [""] * len(heads["HEADING"]))
    return DataTable(
        path=path,
        headings=[f"{each} [{unit}]" if unit else each for each, unit in zip(heads["HEADING"], units, strict=False)],
        columns=list(np.strings.strip(np.array(list(data.values()), TEXT)).T),
        lines=np.array(list(data)),
        separator=",",
    )
