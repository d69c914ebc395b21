"""Read a table's column of times."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.readers.table import DataTable

_SECONDS = {
    "s": 1,
    "sec": 1,
    "second": 1,
    "ms": 1e-3,
    "min": 60,
    "minute": 60,
    "h": 3600,
    "hr": 3600,
    "hour": 3600,
    "d": 86400,
    "day": 86400,
}
_WRITTEN_DATE = re.compile(
    r"(\d{1,4})[./-](\d{1,2})[./-](\d{1,4})[ T]+(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([AP]M)?"
)


def time_columns(table: DataTable) -> list[int]:
    """One column, or a date's and a time of day's side by side."""
    first = next(iter(table.find(r"time|date|^t\b|^t_|^sec")), 0)
    cells = [column[0] for column in table.columns[first : first + 2]]
    dated = re.fullmatch(r"\d+[./-]\d+[./-]\d+", cells[0]) and ":" in cells[-1]
    return [first, first + 1] if dated else [first]


def time_cells(table: DataTable, clock: list[int]) -> tuple[str, ...]:
    return tuple(map(" ".join, zip(*(table.columns[n] for n in clock), strict=True)))


def seconds(table: DataTable, clock: list[int], default_unit: str | None = "s") -> Array:
    cells = time_cells(table, clock)
    if not any(":" in cell for cell in cells[:2]):
        unit = (table.unit(clock[0], "|".join(f"{name}s?" for name in _SECONDS)) or default_unit or "").lower()
        factor = _SECONDS.get(unit) or _SECONDS.get(unit.removesuffix("s"))
        if factor is None:
            raise InputError(
                f'{table.path}: the unit of {table.name(clock[0])} is not one of time. Head it "time [s]".'
            )
        return factor * table.numbers(clock[0])
    # Only the steps matter, so where day and month could be either way round, the reading with even steps is right.
    readings = [_dates(cells, day_first=True)]
    if "/" in cells[0]:
        readings.append(_dates(cells, day_first=False))
    best = min(readings, key=lambda seconds: (np.isnan(seconds).sum(), np.abs(np.nan_to_num(np.diff(seconds))).max()))
    if np.isnan(best).any():
        row = int(np.isnan(best).argmax())
        raise table.fault(row, f'"{cells[row][:40]}" is not a time. Write it as 2016-08-19T19:15:00.25, or in seconds.')
    return best


def _dates(cells: tuple[str, ...], day_first: bool) -> Array:
    """Seconds from the first readable time, or NaN."""
    times = [_date(cell.removesuffix("UTC").strip(), day_first) for cell in cells]
    start = next((time for time in times if time), None)
    seconds = np.array([(time - start).total_seconds() if time and start else np.nan for time in times])
    if cells[0].find(":") <= 2:  # a time of day alone starts again at midnight
        seconds[1:] += 86400 * np.cumsum(np.diff(seconds) < -43200)
    return seconds


def _date(cell: str, day_first: bool) -> datetime | None:
    try:
        time = datetime.fromisoformat(cell)
        return time if time.tzinfo else time.replace(tzinfo=UTC)
    except ValueError:
        match = _WRITTEN_DATE.fullmatch(f"2000-01-01 {cell}" if 0 < cell.find(":") <= 2 else cell)
    if match:
        a, b, c, hour, minute = (int(part) for part in match.groups()[:5])
        year, month, day = (a, b, c) if len(match[1]) == 4 else (c, b, a) if day_first else (c, a, b)
        hour = hour % 12 + 12 * (match[7] == "PM") if match[7] else hour
        second = float((match[6] or "0").replace(",", "."))
        with suppress(ValueError):
            return datetime(year + 2000 * (year < 100), month, day, hour, minute, tzinfo=UTC) + timedelta(
                seconds=second
            )
    return None
