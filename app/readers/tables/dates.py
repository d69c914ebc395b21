"""Dates and times of day, as text."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime
from functools import lru_cache

import numpy as np

from mudline.model.arrays import Array

DAY = 86400
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_STAMP = re.compile(r"(?P<digits>(?:19|20|21)\d{6}(?:\d\d){0,3}|(?:19|20)\d{15})(?P<fraction>\.\d+)?")
_DATE_AND_TIME = re.compile(
    r"(?P<date>.*?)(?:^|[ T_,]+|(?<=\d{4}):)(?P<hour>\d{1,4}):(?P<minute>\d{1,2})(?::(?P<second>\d{1,2}(?:[.,]\d+)?))?"
    r"\s*(?P<half>[AP]M)?\s*(?:Z|UTC|GMT)?\s*(?:(?P<sign>[-+])(?P<zone_hours>\d\d?):?(?P<zone_minutes>\d\d)?)?",
    re.I,
)


def is_time(cell: str) -> bool:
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
    seconds = DAY * (days - days[first]) + seconds - seconds[first]
    if days[first] == 0:  # a time of day alone starts again at midnight
        seconds[1:] += DAY * np.cumsum(np.diff(seconds) < -DAY / 2)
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
    if (hour > 24 and match["date"]) or minute > 59 or second > 60:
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


def from_stamps(cells: list[str]) -> list[str] | None:
    """Spell out stamps such as 20220508013000, or return None unless every cell is one. Their ends may be left off."""
    spelt = []
    for cell in cells:
        match = _STAMP.fullmatch(cell)
        if not (match and len(match["digits"]) == len(cells[0].partition(".")[0]) and _day(cell[:8], "ymd")):
            return None
        digits = match["digits"].ljust(14, "0")
        fraction = match["fraction"] or (f".{digits[14:]}" if digits[14:] else "")
        if (
            int(digits[8:10]) > 24
            or int(digits[10:12]) > 59
            or int(digits[12:14]) > 59
            or (float(fraction or 0) and len(match["digits"]) < 14)
        ):
            return None
        spelt.append(
            f"{digits[:4]}-{digits[4:6]}-{digits[6:8]} {digits[8:10]}:{digits[10:12]}:{digits[12:14]}{fraction}"
        )
    return spelt
