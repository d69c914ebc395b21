"""Read a table of cases."""

import logging
import re
from pathlib import Path
from typing import Any

from mudline.model.errors import InputError
from mudline.readers.tables.files import read_keyed
from mudline.readers.tables.headings import BRACKETS, brackets_in, name_in
from mudline.readers.tables.layout import is_unit
from mudline.readers.tables.numbers import NUMBER_WITH_UNIT
from mudline.readers.tables.table import DataTable
from mudline.sweeps.line import is_kp
from mudline.sweeps.plan import MOST_CASES, Changes, as_number

_KEY = rf"[A-Za-z]+(\.[\w-]+)+(\s*({BRACKETS.pattern}))*"
_TOTAL = re.compile(r"((grand|sub)[ -]?)?totals?:?|sum:?", re.I)
_PLAIN_UNIT = re.compile(r"[CM]?M|FT|IN|S|DEG|M/S|KG/M3?")  # which mean no other when a heading is all in capitals
_NUMBER = re.compile(r"([-+]?[\d.,' ]*\d(?:[eE][-+]?\d+)?)")


def read_cases(path: Path) -> list[Changes]:
    """Read a table headed by keys, with one case in each row. A heading may carry a unit in brackets.

    An empty cell leaves the case's own value.
    """
    table = read_keyed(path, _KEY, MOST_CASES)
    keys = [name_in(heading) if re.fullmatch(_KEY, heading) else heading for heading in table.headings]
    cases: list[Changes] = [{} for _ in table.lines]
    for column, key in enumerate(keys):
        if not key or key.lower() in map(str.lower, keys[:column]):
            raise InputError(
                f"{path}: {table.name(column)} has no key of its own. Head each column with a different one."
            )
        cells = _values(table, column) if re.fullmatch(_KEY, key) or is_kp(key) else table.cells(column).tolist()
        for case, cell in zip(cases, cells, strict=True):
            if cell != "":
                case[key] = cell
    totals = [row for row, case in enumerate(cases) if any(_TOTAL.fullmatch(str(cell)) for cell in case.values())]
    for row in totals:
        logging.getLogger("mudline").warning(f"{path}, line {table.lines[row]}: this row is a total, so it is not run.")
    return [case for row, case in enumerate(cases) if row not in totals]


def _values(table: DataTable, column: int) -> list[Any]:
    """Return a column's cells with decimal points, and with the heading's unit after each bare number."""
    cells = table.cells(column).tolist()
    split = [_NUMBER.fullmatch(cell) or NUMBER_WITH_UNIT.fullmatch(cell) for cell in cells]
    numbers = table.with_decimal_points(column, [match[1] if match else "" for match in split])
    cells = [
        number + cell[match.end(1) :] if match else cell
        for cell, match, number in zip(cells, split, numbers, strict=True)
    ]
    if is_kp(table.headings[column]):
        return list(map(as_number, cells))
    unit = _unit(table, column)
    bare = [number for number in map(as_number, cells) if isinstance(number, float)]
    if unit == "%" and "a number format in %" in table.notes and bare and max(bare) <= 1:
        unit = ""  # the cell holds 0.4, and shows 40%
    return [f"{cell} {unit}" if unit and isinstance(as_number(cell), float) else cell for cell in cells]


def _unit(table: DataTable, column: int) -> str:
    """Return the unit in a heading or under it. With none, no number format may show one."""
    units = [unit.lower() if _PLAIN_UNIT.fullmatch(unit) else unit for unit in brackets_in(table.headings[column])]
    if len(set(units) - {"-"}) > 1:
        raise InputError(f"{table.path}: {table.name(column)} has two units. Keep one.")
    shown = [unit for unit in re.findall("a number format in (.*)", table.notes) if is_unit(unit) and unit != "%"]
    if shown and not units and any(isinstance(as_number(cell), float) for cell in table.cells(column).tolist()):
        raise InputError(
            f"{table.path}: {table.name(column)} states no unit, and a number format in the workbook shows {shown[0]}. "
            f'Put each unit in its heading, as in "{table.headings[column]} [{shown[0]}]", or "[-]" for none.'
        )
    return "".join(units[:1]).strip("-")
