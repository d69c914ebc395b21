"""The share of the time that each row of a table stands for: as the table states it, or from a record's clock."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.readers.tables.dates import is_time
from mudline.readers.tables.meanings import COUNT, CUMULATIVE, OTHER_QUANTITIES, SHARE, TIME
from mudline.readers.tables.numbers import floats
from mudline.readers.tables.rows import HEAD_ROWS
from mudline.readers.tables.table import DataTable
from mudline.readers.tables.times import Series, calendar_columns, read_clock

TOTAL = r"(?i)\W*(grand )?(totals?|sums?|all|Σ|cum\w*|accum\w*|mean|max\w*|min\w*)\b.*"
_ROUNDED, _NEARLY_WHOLE = 0.02, 0.002  # by which shares may miss their sum: at all, and without a word
_FEWEST_IN_A_RECORD = 24
_LONGEST_STEP = 6 * 3600  # s. A longer one is a hole, unless it is the usual step
_RECORD = Series("record of the long-term flow", shortest_step=0.1, longest_step=2 * 86400, counts_seconds=True)
_WHOLES = {  # what the shares must add up to, by what the file calls them
    r"‰|per ?mille|per thousand": {1000: "thousandths"},
    r"%|per ?cent|\bpct\b": {100: "percentages"},
    r"(hours?|hrs?|\bh)\W*(per|a|/)\W*(year|yr|annum|a\b)": {8766: "hours in a year"},
    r"days?\W*(per|a|/)\W*(year|yr|annum)": {365: "days in a year"},
}
_EITHER = {1: "fractions", 100: "percentages"}


class Shares(NamedTuple):
    values: Array  # they add up to 1
    said: str
    doubts: list[str]
    is_record: bool = False
    duration: float | None = None  # in seconds, if it has a clock


def without_totals(table: DataTable) -> DataTable:
    """Drop the rows that a label marks as totals of the others."""
    if len(table.lines) > HEAD_ROWS:
        return table
    kept = [not any(re.fullmatch(TOTAL, cell) for cell in row) for row in zip(*table.columns[:2], strict=True)]
    return table.with_rows(np.array(kept))


def shares_of_rows(table: DataTable, taken: list[int]) -> Shares:
    """Read the column of shares. Without one, the rows are a record. `taken` are the columns of the flow itself."""
    others = table.numeric(besides=taken)
    in_percent = [n for n in others if "%" in table.headings[n] and n not in table.find(SHARE.ruled_out)]
    named = sorted({*table.meaning(SHARE, others), *in_percent})
    found = [n for n in named if not _counts_rows_or_time(table, n)]
    if not found:
        return _of_record(table, others)
    columns = [stated_shares(table, [n], f"{table.headings[n]} {table.unit_of_cells(n) or ''}") for n in found]
    if not all(np.allclose(each.values, columns[0].values, atol=0.006) for each in columns):
        raise InputError(f"{table.path}: {table.names(found)} each give shares, and they differ. Keep one.")
    # Counts keep the rare rows, which rounded percentages lose.
    best = max(range(len(found)), key=lambda n: np.count_nonzero(columns[n].values))
    values, said, doubts, *_ = columns[best]
    return Shares(values[:, 0], f"the shares from {table.name(found[best])}, {said}", doubts)


def stated_shares(table: DataTable, columns: list[int], label: str) -> Shares:
    """Read fractions, percentages or counts [row, column]. `label` is the text that says what they are."""
    if re.search(CUMULATIVE, label, re.I):
        raise _cumulative(table)
    values = np.nan_to_num(np.column_stack([table.numbers(n, may_lack=True) for n in columns]))
    for row in np.flatnonzero((values < 0).any(axis=1)).tolist():
        raise table.fault(row, f"{values[row].min():g} is no share of the time. Correct it, or leave it empty.")

    total = float(values.sum())
    wholes = next((each for pattern, each in _WHOLES.items() if re.search(pattern, label, re.I)), _EITHER)
    are_whole_numbers = total > 0 and np.all(values == np.round(values))
    is_a_time = re.search(r"(?i)hours?|days?|duration|\[(h|s|d|min)\]|weight", label)
    is_counted = are_whole_numbers and not re.search(r"(?i)prob|fraction|share", label)
    if wholes is _EITHER and total and (is_a_time or is_counted) and not np.isclose(total, [1, 100]).any():
        return Shares(values / total, f"as counts out of {total:.10g}", [])
    for whole, name in wholes.items():
        if (miss := abs(total / whole - 1)) <= _ROUNDED:
            scaled = f"The shares in {table.path.name} add up to {total:.4g}, and were scaled to {whole}."
            doubts = [f"{scaled} Check that no severe condition is missing."] if miss > _NEARLY_WHOLE else []
            return Shares(values / total, f"as {name}", doubts)
    raise InputError(
        f"{table.path}: the shares add up to {total:.6g}, where {' or '.join(wholes.values())} make "
        f"{' or '.join(map(str, wholes))}. Add what is missing, even if it is calm, and take out any totals. If they "
        'are counts, head them "count".'
    )


def _counts_rows_or_time(table: DataTable, column: int) -> bool:
    """Say whether a column that is headed "n" or "hours", say, only numbers or times the rows."""
    if column not in [*table.find(COUNT), *table.find(TIME.names), *table.find("^number$")]:
        return False
    values = floats(table.columns[column])
    if np.isnan(values[0]):
        return is_time(table.columns[column][0])
    steps = np.diff(values)
    is_long_or_even = len(steps) > 2 or (len(steps) == 2 and steps[0] == steps[1])
    return column in calendar_columns(table) or bool(is_long_or_even and np.all(steps > 0))


def _of_record(table: DataTable, others: list[int]) -> Shares:
    if table.find(CUMULATIVE):
        raise _cumulative(table)
    count = len(table.lines)
    has_clock = any(n in table.meaning(TIME, others) or is_time(table.columns[n][0]) for n in others)
    if has_clock or calendar_columns(table):
        clock = read_clock(table, None, _RECORD)
        return shares_of_times(clock.seconds, f"{clock.said}, with each row lasting until the next")

    known = table.find("|".join([*OTHER_QUANTITIES.values(), "depth|^number$"]))
    unknown = [n for n in others if n not in known]
    if unknown or 1 < count < _FEWEST_IN_A_RECORD:
        raise InputError(
            f"{table.path} has no column of shares or of times, among {table.names(range(len(table.columns)))}. Head "
            'the share of each row "probability", "percent" or "count". Or for a record, give each row its "time".'
        )
    return Shares(np.full(count, 1 / count), "each row for an equal time", [], is_record=True)


def shares_of_times(seconds: Array, said: str = "") -> Shares:
    """Let each row of a record last until the next, but not through a hole. Rows of one time share it."""
    times, time_of_row, repeats = np.unique(seconds, return_inverse=True, return_counts=True)
    steps = np.diff(times)
    usual = float(np.median(steps)) if len(steps) else 1.0
    durations = np.append(np.where(steps > max(_LONGEST_STEP, 3 * usual), usual, steps), usual)
    total = float(durations.sum())
    return Shares((durations / repeats)[time_of_row] / total, said, [], is_record=True, duration=total)


def without_missing(path: Path, shares: Shares, is_missing: Array, lines: Array) -> Shares:
    """Give the shares of the rows that have their values. Only a record may have holes."""
    lost = is_missing & (shares.values > 0)
    if lost.any() and (not shares.is_record or is_missing.all()):
        raise InputError(
            f"{path}, line {lines[lost.argmax()]}: this row has a share of the time, but lacks a value. Fill it in, or "
            'if it is a total, label it "Sum".'
        )
    skipped = f"{lost.sum()} of the {len(lost)} rows in {path.name} lack a value, and were skipped."
    doubts = [f"{skipped} If they were lost in storms, the life is too long."] if lost.any() else []
    left = shares.values[~is_missing]
    duration = shares.duration and shares.duration * float(left.sum())
    return shares._replace(values=left / left.sum(), duration=duration, doubts=[*shares.doubts, *doubts])


def _cumulative(table: DataTable) -> InputError:
    return InputError(
        f"{table.path} gives cumulative shares, or those of exceedance. Give the share of each class alone, which is "
        'the difference from one row to the next, and head it "probability".'
    )
