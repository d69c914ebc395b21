"""Find and read a table's times."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from functools import lru_cache

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.readers.tables.table import DataTable

_DAY = 86400
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE_AND_TIME = re.compile(
    r"(?P<date>.*?)(?:^|[ T_,]+|(?<=\d{4}):)(?P<hour>\d{1,2}):(?P<minute>\d{1,2})(?::(?P<second>\d{1,2}(?:[.,]\d+)?))?"
    r"\s*(?P<half>[AP]M)?\s*(?:Z|UTC|GMT)?\s*(?:(?P<sign>[-+])(?P<zone_hours>\d\d?):?(?P<zone_minutes>\d\d)?)?",
    re.I,
)
_TIME = r"time|date|elapsed|^(t|s|secs?|seconds?|ms|millis|milliseconds?|minutes?|hours?|days?)( |$)"
_PARTS = ("year|yy|yyyy|yr", "month|mo|mm", "day|dd|dy", "hour|hh|hr", "minute|min|mn|mm", "second|sec|ss")
_SAME_STEPS = 0.02


def looks_like_one(cell: str) -> bool:
    return ":" in cell or is_date(cell) or bool(re.fullmatch(r"\d{8}T\d{4}.*", cell))


def is_date(cell: str) -> bool:
    """Say whether a cell is a date with no time of day. A spreadsheet gives such a date as its midnight."""
    day = cell.removesuffix(" 00:00:00")
    return not day.isdigit() and any(_day(day, order) for order in ("dmy", "mdy"))


def elapsed(cells: list[str]) -> Array:
    """Return the seconds from the first readable time, or NaN.

    Only the steps matter, so where a date could be read in several orders, the one with the shortest steps is right.
    """
    orders = ("ymd",) if re.match(r"\d{4}|\d\d?:", cells[0]) else ("dmy", "mdy", "ymd")
    readings = [_seconds(cells, order) for order in orders]
    return min(readings, key=lambda each: (np.isnan(each).sum(), np.abs(np.nan_to_num(np.diff(each))).max(initial=0)))


def _seconds(cells: list[str], order: str) -> Array:
    days, seconds = np.array([_day_and_second(cell, order) for cell in cells]).T
    first = int(np.isfinite(days).argmax())
    seconds = _DAY * (days - days[first]) + seconds - seconds[first]
    if days[first] == 0:  # a time of day alone starts again at midnight
        seconds[1:] += _DAY * np.cumsum(np.diff(seconds) < -_DAY / 2)
    return np.asarray(seconds)


def _day_and_second(cell: str, order: str) -> tuple[float, float]:
    with suppress(ValueError):  # the usual way, and far quicker
        time = datetime.fromisoformat(cell)
        time = time.astimezone(UTC) if time.tzinfo else time
        return time.toordinal(), 3600 * time.hour + 60 * time.minute + time.second + time.microsecond / 1e6
    match = _DATE_AND_TIME.fullmatch(cell)
    if not match:
        return _day(cell, order) or np.nan, 0.0
    hour, minute, second = int(match["hour"]), int(match["minute"]), float((match["second"] or "0").replace(",", "."))
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].upper() == "PM")
    zone = 3600 * int(match["zone_hours"] or 0) + 60 * int(match["zone_minutes"] or 0)
    day = (_day(match["date"], order) or np.nan) if match["date"] else 0
    if hour > 24 or minute > 59 or second > 60:
        return np.nan, 0.0
    return day, 3600 * hour + 60 * minute + second - (-zone if match["sign"] == "-" else zone)


@lru_cache(maxsize=4096)
def _day(text: str, order: str) -> int | None:
    """Return a date's number in the calendar."""
    parts = re.findall(r"\d+|[A-Za-z]+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", text))
    if len(parts) != 3:
        return None
    if len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    named = dict(zip(order, parts, strict=True))
    try:
        year, day = int(named["y"]), int(named["d"])
        month = int(named["m"]) if named["m"].isdigit() else _MONTHS.index(named["m"][:3].lower()) + 1
        return date(year + 2000 * (year < 100), month, day).toordinal()
    except (ValueError, OverflowError):
        return None


@dataclass(frozen=True, kw_only=True)
class Clock:
    columns: list[int]  # with any others that tell the same time
    seconds: Array
    labels: list[str]  # as the file writes them
    said: str
    has_unit: bool = True


def read_clock(table: DataTable, wanted: str | None) -> Clock:
    """Read the times. Several columns may tell them, if they agree. Numbers with no unit are taken as seconds."""
    groups = _candidates(table)
    if wanted:
        column = table.named("wave.time_column", wanted, table.numeric())
        return _clock(table, next((group for group in groups if column in group), [column]))
    if not groups:
        raise InputError(
            f"wave.time_column is missing, and no heading of {table.path} names a time. Head that column "
            f'"time [s]", or choose one of: {table.names(table.numeric())}.'
        )
    clocks = []
    for group in groups if len(groups) > 1 else ():
        with suppress(InputError):
            clocks.append(_clock(table, group))
    clocks = [clock for clock in clocks if np.ptp(clock.seconds)] or [_clock(table, groups[0])]
    clocks = [clock for clock in clocks if clock.has_unit] or clocks
    durations = [clock.seconds[-1] - clock.seconds[0] for clock in clocks]
    if not np.allclose(durations, durations[0], rtol=_SAME_STEPS):
        listed = table.names(clock.columns[0] for clock in clocks)
        raise InputError(
            f"wave.time_column is missing, and the times in {table.path} disagree. Choose one of: {listed}."
        )
    finest = max(clocks, key=lambda clock: len(np.unique(clock.seconds)))
    return replace(finest, columns=[column for group in groups for column in group])


def _candidates(table: DataTable) -> list[list[int]]:
    """List what may tell the time: one column; a date's and a time of day's; or a year's, a month's and so on."""
    numeric = table.numeric()
    groups = [parts] if (parts := _calendar_columns(table)) else []
    written = [n for n in numeric if looks_like_one(table.columns[n][0]) and n not in parts]
    days = [n for n in written if all(map(is_date, table.columns[n][:3].tolist()))]
    hours = [n for n in written if 0 < table.columns[n][0].find(":") <= 2]
    if days and hours:
        groups.append([days[0], hours[0]])
    taken = {column for group in groups for column in group}
    groups += [[n] for n in numeric if n not in taken and (n in written or n in table.find(_TIME))]
    return groups or ([] if table.headings[0] else [[0]])


def _calendar_columns(table: DataTable) -> list[int]:
    columns: list[int] = []
    for names in _PARTS:
        found = [n for n in table.find(f"^({names})$") if n not in columns]
        if not found:
            break
        columns.append(found[0])
    return columns if len(columns) >= 4 else []


def _clock(table: DataTable, columns: list[int]) -> Clock:
    said = f"time from {table.names(columns)}"
    cells = [table.cells(column).tolist() for column in columns]
    if len(columns) > 2:
        labels = [f"{'-'.join(parts[:3])} {':'.join([*parts[3:], '00'][:3])}" for parts in zip(*cells, strict=True)]
    elif len(columns) == 2:
        labels = [f"{day.removesuffix(' 00:00:00')} {hour}" for day, hour in zip(*cells, strict=True)]
    elif any(map(looks_like_one, cells[0][:2])):
        labels = cells[0]
    else:
        return _counted(table, columns[0], said)
    seconds = elapsed(labels)
    if np.isnan(seconds).any():
        row = int(np.isnan(seconds).argmax())
        raise table.fault(
            row, f'"{labels[row][:40]}" is not a time. Write it as 2016-08-19T19:15:00.25, or in seconds.'
        )
    return Clock(columns=columns, seconds=seconds, labels=labels, said=said)


def _counted(table: DataTable, column: int, said: str) -> Clock:
    unit = table.unit(column, ["s"])
    return Clock(
        columns=[column],
        seconds=table.numbers(column) * (unit.factor if unit else 1),
        labels=[f"{table.headings[column]} = {cell}" for cell in table.columns[column].tolist()],
        said=f"{said}, in {unit.written}" if unit else f"{said}, taken as seconds",
        has_unit=unit is not None,
    )
