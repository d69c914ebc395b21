"""The rows of a table of the long-term flow: the value or the class of each, and its share of the time.

A share is as the table states it, or comes from a record's clock.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.model.beam.fatigue import Fatigue
from mudline.model.errors import InputError
from mudline.readers.tables.cells import HEAD_ROWS
from mudline.readers.tables.meanings import SHARE, Meaning, bounds_of
from mudline.readers.tables.numbers import class_middle, is_class, is_open, markers_in_sea_states
from mudline.readers.tables.table import DataTable
from mudline.readers.tables.times import Series, clock_columns, read_clock

CLOSE_THE_CLASS = 'Give each class both of its bounds, as in "1.0-1.5".'
TOTAL = r"(?i)\W*(grand )?(totals?|sums?|all|Σ|cum\w*|accum\w*|mean|max\w*|min\w*)\b.*"
_ROUNDED, _NEARLY_WHOLE = 0.02, 0.002  # by which shares may miss their sum: at all, and without a word
_FEWEST_IN_A_RECORD = 24
_LONGEST_STEP = 6 * 3600  # s. A longer one is a hole, unless it is the usual step
_RECORD = Series("record of the long-term flow", 0.1, 2 * 86400, counts_seconds=False, key="fatigue.time_column")
_KEY = "fatigue.share_column"
_CUMULATIVE = re.compile(r"(?i)cumul|exceed|\b(cum|cdf)\b")
_WHOLES = {  # what the shares must add up to, by what the file calls them
    r"‰|per ?mille|per thousand": {1000: "thousandths"},
    r"%|per ?cent|\bpct\b": {100: "percentages"},
    r"(hours?|hrs?|\bh)\W*(per|a|/)\W*(year|yr|annum|a\b)": {8766: "hours in a year"},
    r"days?\W*(per|a|/)\W*(year|yr|annum)": {365: "days in a year"},
}
_EITHER = {1: "fractions", 100: "percentages"}


class Quantity(NamedTuple):
    values: Array  # in SI, with NaN where there is none
    columns: list[int]
    said: str


def quantity_in(table: DataTable, columns: list[int], meaning: Meaning) -> Quantity:
    """Read one column of values or classes, or two columns of bounds. A class is taken at its middle."""
    unit = table.unit(columns[0], meaning.units) or table.unit(columns[-1], meaning.units)
    labels = table.cells(columns[0])
    in_classes = any(map(is_class, labels[:HEAD_ROWS].tolist()))
    if in_classes:
        values = np.array([class_middle(cell) for cell in labels.tolist()])
        table.refuse_first(np.isnan(values), f"{table.name(columns[0])} holds no number or class. {CLOSE_THE_CLASS}")
        open_class = f"the class of {meaning.label} is open, so its worst is not known. {CLOSE_THE_CLASS}"
        table.refuse_first(np.array([is_open(cell) for cell in labels.tolist()]), open_class)
    else:
        values = np.mean([table.numbers(column, may_lack=True) for column in columns], axis=0)
    factor = unit.factor if unit else 1
    could_be_true = (np.abs(values) < 999) & (np.abs(values) * factor < 2)  # as 99 cm/s is
    values[markers_in_sea_states(values, table.notes) & ~could_be_true] = np.nan

    how = f"in {unit.written}" if unit else f"taken as {meaning.units[0]}"
    middles = ", at the middle of each class" if in_classes or len(columns) > 1 else ""
    return Quantity(values * factor, columns, f"{meaning.label} from {table.names(columns)}, {how}{middles}")


def quantity_headed(
    table: DataTable, meaning: Meaning, key: str, wanted: str | None, hint: str, taken: Sequence[int] = ()
) -> Quantity:
    """Read the column that the key names, or the one with this meaning, or the two that bound its classes."""
    if wanted:
        return quantity_in(table, [table.named(key, wanted)], meaning)
    found, (lower, upper) = table.find(meaning), map(table.find, bounds_of(meaning))
    if not found and len(lower) == 1 and lower[0] + 1 in upper:
        return quantity_in(table, [lower[0], lower[0] + 1], meaning)
    if len(found) != 1:
        raise table.unsettled(meaning, key, found, [*taken, *chain(*clock_columns(table))], hint)
    return quantity_in(table, found, meaning)


class Shares(NamedTuple):
    values: Array  # they add up to 1
    said: str
    doubts: list[str]
    duration: float | None = None  # in seconds, if it has a clock


def without_totals(table: DataTable) -> DataTable:
    """Drop the rows that a label marks as totals of the others."""
    if len(table.lines) > HEAD_ROWS:
        return table
    kept = [not any(re.fullmatch(TOTAL, cell) for cell in row) for row in zip(*table.columns[:2], strict=True)]
    return table.with_rows(np.array(kept))


def shares_of_rows(table: DataTable, taken: list[int], is_missing: Array, fatigue: Fatigue) -> Shares:
    """Weigh the rows that have their values. `taken` are the columns of the flow itself.

    A record is weighed by its clock, whatever else it holds, so one `share_column` can serve the other file.
    """
    if clock_columns(table) or table.has(fatigue.time_column):
        return _of_record(table, is_missing, fatigue.time_column)
    found = table.find(SHARE)
    if fatigue.share_column and (not found or table.has(fatigue.share_column)):
        found = [table.named(_KEY, fatigue.share_column)]
    if not found:
        count = int(np.sum(~is_missing))
        if table.numeric(besides=taken) or 1 < count < _FEWEST_IN_A_RECORD or not count:
            if any(map(_CUMULATIVE.search, table.headings)):
                raise _cumulative(table)
            raise table.unsettled(SHARE, _KEY, [], taken, 'A record needs a column of dates, or of "time [h]". ')
        return Shares(np.full(count, 1 / count), "each row for an equal time", _skipped(table, is_missing))

    columns = [stated_shares(table, [n], table.headings[n]) for n in found]
    if not all(np.allclose(each.values, columns[0].values, atol=0.006) for each in columns):
        raise table.unsettled(SHARE, _KEY, found)
    # Counts keep the rare rows, which rounded percentages lose.
    best = max(range(len(found)), key=lambda n: np.count_nonzero(columns[n].values))
    values, said, doubts, _ = columns[best]
    lacking = 'this row has a share of the time, but lacks a value. Fill it in, or if it is a total, label it "Sum".'
    table.refuse_first(is_missing & (values[:, 0] > 0), lacking)
    return Shares(values[~is_missing, 0], f"the shares from {table.name(found[best])}, {said}", doubts)


def stated_shares(table: DataTable, columns: list[int], label: str) -> Shares:
    """Read fractions, percentages or counts [row, column]. `label` is the text that says what they are."""
    if _CUMULATIVE.search(label):
        raise _cumulative(table)
    if any(np.strings.endswith(table.columns[n], "%").any() for n in columns):
        table, label = replace(table, columns=[np.strings.rstrip(each, "% ") for each in table.columns]), "%"
    values = np.nan_to_num(np.column_stack([table.numbers(n, may_lack=True) for n in columns]))
    table.refuse_first((values < 0).any(axis=1), "a share of the time is negative. Correct it, or leave it empty.")

    total = float(values.sum())
    wholes = next((each for pattern, each in _WHOLES.items() if re.search(pattern, label, re.I)), _EITHER)
    are_whole_numbers = total > 0 and np.all(values == np.round(values))
    is_a_time = len(columns) == 1 and re.search(r"(?i)hours?|days?|duration", label)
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


def _of_record(table: DataTable, is_missing: Array, wanted: str | None) -> Shares:
    """Let each row that has its values last until the next, but not through a hole. Rows of one time share it."""
    kept = table.with_rows(~is_missing)
    clock = read_clock(kept, wanted if table.has(wanted) else None, _RECORD)
    if not clock.is_dated and np.any(np.diff(clock.seconds) <= 0):
        raise InputError(
            f"{table.path}: {table.name(clock.columns[0])} does not rise from row to row, so it is no clock. If it is "
            'how long each row lasts, head it "duration".'
        )
    times, time_of_row, repeats = np.unique(clock.seconds, return_inverse=True, return_counts=True)
    steps = np.diff(times)
    usual = float(np.median(steps)) if len(steps) else 1.0
    durations = np.append(np.where(steps > max(_LONGEST_STEP, 3 * usual), usual, steps), usual)
    total, said = float(durations.sum()), f"{clock.said}, with each row lasting until the next"
    return Shares((durations / repeats)[time_of_row] / total, said, _skipped(table, is_missing), total)


def _skipped(table: DataTable, is_missing: Array) -> list[str]:
    skipped = f"{is_missing.sum()} of the {len(is_missing)} rows in {table.path.name} lack a value, and were skipped."
    return [f"{skipped} If they were lost in storms, the life is too long."] if is_missing.any() else []


def _cumulative(table: DataTable) -> InputError:
    return InputError(
        f"{table.path} gives cumulative shares, or those of exceedance. Give the share of each class alone, which is "
        'the difference from one row to the next, and head it "probability".'
    )
