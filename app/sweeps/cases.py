"""Read a table of cases, and part its keys from the columns that only label its rows."""

import logging
import re
from collections.abc import Iterable, Iterator, Mapping
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.readers.tables.files import read_keyed
from mudline.readers.tables.headings import BRACKETS, bare_name, brackets_in, name_in
from mudline.readers.tables.layout import is_unit
from mudline.readers.tables.meanings import PEAK_PERIOD, SIGNIFICANT_HEIGHT
from mudline.readers.tables.numbers import NUMBER_WITH_UNIT
from mudline.readers.tables.table import DataTable
from mudline.sweeps.line import is_kp
from mudline.sweeps.plan import MOST_CASES, Changes, as_number, limited

_KEY = rf"[A-Za-z]+(\.[\w-]+)+(\s*({BRACKETS.pattern}))*"
_TOTAL = re.compile(r"((grand|sub)[ -]?)?totals?:?|sum:?", re.I)
_PLAIN_UNIT = re.compile(r"[CM]?M|FT|IN|S|DEG|M/S|KG/M3?")  # which mean no other when a heading is all in capitals
_NUMBER = re.compile(r"([-+]?[\d.,' ]*\d(?:[eE][-+]?\d+)?)")
_OF_A_LABEL = re.compile(
    r"remark|comment|\b(notes?|description|label|name|case|id|no|ref|run|location|site|section|span|zone)\b|^#$", re.I
)
_ALIKE, _SHORTEST = 0.8, 4  # the share of letters in common, and the letters of a key cut short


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


def without_labels(case: Case, rows: Iterable[Mapping[str, Any]]) -> tuple[list[Changes], list[Changes]]:
    """Part each row's keys from its labels, whose headings have no dot.

    A heading that looks like a key cut short or misspelt is refused, since the case's own value would be used.
    """
    rows = limited(rows)
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    labels = [each for each in headings if not re.search(r"\w\.\w|^\s*(title|analysis)\s*$", name_in(each), re.I)]
    for heading in labels:
        if not is_kp(heading) and (key := _key_meant(case, heading)):
            unit = "".join(f" [{each}]" for each in brackets_in(heading)[:1])
            raise InputError(
                f'The column "{heading}" is no key, so it would change nothing. If it is only a label, head it '
                f'"Note: {heading}". If it is an input, head it:\n    {key}{unit}'
            )
    keys = [{key: value for key, value in row.items() if key not in labels} for row in rows]
    return keys, [{heading: row.get(heading) for heading in labels} for row in rows]


def labels_in_doubt(labels: list[Changes]) -> Iterator[str]:
    """Warn of each label that holds numbers, since the user may have meant it as an input."""
    for heading in labels[0] if labels else ():
        holds_numbers = any(isinstance(as_number(row[heading]), int | float) for row in labels)
        if holds_numbers and not (is_kp(heading) or _OF_A_LABEL.search(heading)):
            yield f'The column "{heading}" is only a label, and changes nothing. An input needs its key as heading.'


def _key_meant(case: Case, heading: str) -> str | None:
    """Return the key, of a table that the case has, that a heading most resembles, if it resembles any."""
    name = re.sub(r"[\W_]+", "", bare_name(heading, ["m"]))
    if _OF_A_LABEL.search(name_in(heading)) and not re.search(r"(?i)^span\W*(length|gap)", heading):
        return None
    words = name_in(heading).lower().split()
    given = {key for key, _, _ in case.entries()}
    tables = {key.partition(".")[0] for key in given} - {"report"}
    keys = [key for key in Case.declared_keys() if key.partition(".")[0] in tables and "." in key]
    keys.sort(key=lambda key: not case.gives(key))
    if case.wave and SIGNIFICANT_HEIGHT.has_name(name):
        return "wave.significant_height"
    if case.wave and PEAK_PERIOD.has_name(name):
        return "wave.peak_period"

    def likeness(key: str) -> float:
        parts = re.sub(r"\.\d+|_", "", key).split(".")
        spellings = [parts[-1], "".join(parts), parts[0] + parts[-1], parts[-1] + parts[0]]
        is_cut_short = len(name) >= _SHORTEST and (parts[-1].startswith(name) or parts[-1].endswith(name))
        has_more_words = key.rpartition(".")[2] in words[-1 if "of" in words else 0 :]  # "depth of cover" is a cover
        closest = max(SequenceMatcher(None, name, spelling).ratio() for spelling in spellings)
        return max(closest, _ALIKE * (is_cut_short or (has_more_words and case.gives(key))))

    best = max(keys, key=likeness, default=None)
    return best if best and likeness(best) >= _ALIKE else None
