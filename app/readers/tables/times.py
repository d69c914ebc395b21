"""Find and read a table's times, for records and storms alike."""

import math
import re
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.readers.tables import dates
from mudline.readers.tables.headings import name_in, unit_brackets
from mudline.readers.tables.meanings import PARTS_OF_TIME, TIME
from mudline.readers.tables.table import DataTable, lines_to_add
from mudline.studies.reporting import time_in_words

_SAME_STEPS = 0.02
_SINCE_1970 = {"seconds since 1970": (1e8, 5e9, 1), "milliseconds since 1970": (1e11, 5e12, 1e-3)}  # from, to, factor
_SERIAL_DAYS = (15_000, 80_000)  # as a spreadsheet counts them, from 1941 to 2119


class Series(NamedTuple):
    """A kind of series: what its rows are called, and the steps in seconds that are not absurd for it."""

    name: str
    shortest_step: float
    longest_step: float
    counts_seconds: bool  # whether bare numbers may be taken as seconds, and 12:30 may be minutes and seconds
    key: str = "wave.time_column"


@dataclass(frozen=True, kw_only=True)
class Clock:
    columns: list[int]  # with any others that tell the same time
    seconds: Array
    labels: list[str]  # as the file writes them
    said: str
    has_unit: bool = True
    is_dated: bool = True


def read_clock(table: DataTable, wanted: str | None, series: Series) -> Clock:
    """Read the times, and refuse them unless they could be those of one such series."""
    clock = _chosen(table, wanted, series)
    _refuse_several_series(table, clock.seconds)
    steps = np.diff(np.unique(clock.seconds))
    step = float(np.median(steps)) if len(steps) else series.shortest_step
    longest = series.longest_step if clock.has_unit else 9 * series.counts_seconds  # a longer bare step may be in ms
    if len(steps) and not series.shortest_step <= step <= longest:
        name = name_in(table.headings[clock.columns[0]]) or "time"
        found = (
            f"with {clock.said}, the rows are {time_in_words(step)} apart, which is no {series.name}"
            if clock.has_unit or series.counts_seconds
            else f"{table.name(clock.columns[0])} has no unit of time, and steps by {step:g}"
        )
        raise InputError(
            f'{table.path}: {found}. Put the unit that it truly counts in its heading: "{name} [ms]", "{name} [s]", '
            f'"{name} [min]", "{name} [h]" or "{name} [day]". Or write dates, as 2016-08-19T19:15:00.'
        )
    return clock


def _chosen(table: DataTable, wanted: str | None, series: Series) -> Clock:
    """Choose the columns of time. Several may tell it, if they agree."""
    groups = clock_columns(table)
    if wanted:
        column = table.named(series.key, wanted)
        return _clock(table, next((group for group in groups if column in group), [column]), series)
    if not groups and table.headings[0]:
        raise table.unsettled(TIME, series.key, [], hint="A count of samples is no time. ")
    clocks = [_clock(table, group, series) for group in groups or [[0]]]
    clocks = [clock for clock in clocks if np.ptp(clock.seconds)] or clocks[:1]
    clocks = [clock for clock in clocks if clock.has_unit] or clocks
    durations = [clock.seconds[-1] - clock.seconds[0] for clock in clocks]
    if not np.allclose(durations, durations[0], rtol=_SAME_STEPS):
        raise table.unsettled(TIME, series.key, [clock.columns[0] for clock in clocks], hint="The times disagree. ")
    finest = max(clocks, key=lambda clock: len(np.unique(clock.seconds)))
    _refuse_a_count(table, finest, series)
    return replace(finest, columns=[*finest.columns, *(column for group in groups for column in group)])


def clock_columns(table: DataTable) -> list[list[int]]:
    """List what tells the time: one column; a date's and a time of day's; or a year's, a month's and so on.

    Dates show what they are, so they need no known heading unless another column has one.
    """
    groups = [parts] if (parts := _calendar_columns(table)) else []
    firsts = {n: str(table.columns[n][0]) for n in table.numeric(besides=parts)}
    named = [n for n in table.find(TIME) if n in firsts]
    written = [n for n in firsts if dates.is_time(firsts[n])]
    days = [n for n in written if all(map(dates.is_date, table.columns[n][:3].tolist()))]
    days += [n for n in named if len(firsts[n]) == 8 and dates.is_stamp(firsts[n])]
    hours = [n for n in written if 0 < firsts[n].find(":") <= 2]
    hours += [n for n in named if re.fullmatch(r"\d{1,6}", firsts[n]) and not unit_brackets(table.headings[n])]
    if days and hours:
        groups.append([days[0], hours[0]])
    taken = {column for group in groups for column in group}
    return groups + [[n] for n in named if n not in taken] or [[n] for n in written]


def _calendar_columns(table: DataTable) -> list[int]:
    """Find a year, a month, a day and so on. A part named by one letter must follow the last, as H may be a height."""
    columns: list[int] = []
    for part in PARTS_OF_TIME.values():
        found = [n for n in table.find(part) if n not in columns]
        found = [n for n in found if len(name_in(table.headings[n])) > 1 or not columns or n == columns[-1] + 1]
        if not found:
            break
        columns.append(found[0])
    return columns if len(columns) >= 4 else []


def _clock(table: DataTable, columns: list[int], series: Series) -> Clock:
    said, labels = f"time from {table.names(columns)}", table.cells(columns[0]).tolist()
    if len(columns) > 2:
        seconds, labels = dates.from_parts(dict(zip(PARTS_OF_TIME, map(table.numbers, columns), strict=False)))
    elif len(columns) == 2:
        hours = _times_of_day(table.cells(columns[1]).tolist())
        labels = [f"{day.removesuffix(' 00:00:00')} {hour}" for day, hour in zip(labels, hours, strict=True)]
        seconds = dates.from_dates(labels)
    elif re.fullmatch(r"\d+(:\d\d?){1,2}([.,]\d+)?", labels[0]):
        in_minutes = labels[0].count(":") == 1 and _in_minutes(table, columns[0], series)
        seconds, said = dates.from_durations(labels, in_minutes), said + ", in minutes and seconds" * in_minutes
    elif any(map(dates.is_time, labels[:2])):
        seconds = dates.from_dates(labels)
    elif all(map(dates.is_stamp, labels)) and np.isfinite(seconds := dates.from_stamps(labels)).all():
        said += ", as dates"
    else:
        return _counted(table, columns[0], said, series)
    for row in np.flatnonzero(np.isnan(seconds)).tolist():
        remedy = "Write it as 2016-08-19T19:15:00.25, or in seconds."
        raise table.fault(row, f'"{labels[row][:40]}" is not a time. {remedy}')
    return Clock(columns=columns, seconds=seconds, labels=labels, said=said)


def _times_of_day(cells: list[str]) -> list[str]:
    """Put colons into times that are written as hh, hhmm or hhmmss, whose first zeros may be lost."""
    if not all(map(str.isdigit, cells)):
        return cells
    width = 2 * math.ceil(max(map(len, cells)) / 2)
    digits = [cell.zfill(width).ljust(6, "0") for cell in cells]
    return [f"{each[:2]}:{each[2:4]}:{each[4:]}" for each in digits]


def _in_minutes(table: DataTable, column: int, series: Series) -> bool:
    """Say whether times such as 12:30 are minutes and seconds. Refuse them where nothing tells."""
    heading = table.headings[column]
    if re.search(r"(?i)(?<![a-z])h(h|r|ours?)?\]?:m", heading):
        return False
    if re.search(r"(?i)(?<![a-z])m(m|in)?:s", heading) or re.search(
        "[.,]", " ".join(table.columns[column][:9].tolist())
    ):
        return True
    if series.counts_seconds:
        raise table.fault(
            0,
            f'"{table.columns[column][0]}" could be hours and minutes, or minutes and seconds. Head the column '
            '"time [hh:mm]" or "time [mm:ss]".',
        )
    return False


def _counted(table: DataTable, column: int, said: str, series: Series) -> Clock:
    """Read plain numbers. With no unit, their size may show that they count from 1970, or are a spreadsheet's days."""
    values, unit = table.numbers(column), table.unit(column, ["s"])
    labels = [f"{table.headings[column]} = {cell}" for cell in table.columns[column].tolist()]
    clock = partial(Clock, columns=[column], labels=labels, is_dated=False)
    if unit:
        return clock(seconds=values * unit.factor, said=f"{said}, in {unit.written}")
    for name, (least, most, factor) in _SINCE_1970.items():
        if least < values.min() and values.max() < most:
            return clock(seconds=(values - values[0]) * factor, said=f"{said}, taken as {name}")
    step = float(np.median(np.abs(np.diff(values)))) if len(values) > 1 else 1.0
    if _SERIAL_DAYS[0] < values.min() and values.max() < _SERIAL_DAYS[1] and step < min(series.shortest_step, 1):
        return clock(seconds=(values - values[0]) * dates.DAY, said=f"{said}, taken as a spreadsheet's days")
    return clock(seconds=values, said=f"{said}, taken as seconds", has_unit=False)


def _refuse_a_count(table: DataTable, clock: Clock, series: Series) -> None:
    """Refuse a column with no heading that only numbers the rows, unless it starts at 0 in a file with no text."""
    counts = not (clock.has_unit or table.headings[clock.columns[0]]) and np.all(np.diff(clock.seconds) == 1)
    if counts and (clock.seconds[0] or table.notes):
        raise InputError(
            f"{table.path}: column 1 has no heading and goes up in ones, so it may count the samples, and be no time. "
            'Multiply it by their interval, and head it "time [s]". Or if they are 1 s apart, '
            + lines_to_add({series.key: "1"})
        )


def _refuse_several_series(table: DataTable, seconds: Array) -> None:
    """Refuse times that start again, or that each stand on several rows in a run, with other values beside them."""
    _, first_rows, counts = np.unique(seconds, return_index=True, return_counts=True)
    if len(counts) < 2 or np.mean(counts > 1) < 0.5:
        return
    row = int(np.flatnonzero(~np.isin(np.arange(len(seconds)), first_rows))[0])
    first = int(np.flatnonzero(seconds == seconds[row])[0])
    if any(column[row] != column[first] for column in table.columns):
        raise table.fault(
            row,
            f"the time repeats that of line {table.lines[first]}, as most times do. So the file holds more than one "
            "series, such as two gauges or places stacked, or its times are rounded. Keep one series, with all its "
            "digits.",
        )
