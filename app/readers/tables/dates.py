"""Dates and times of day as seconds, by pandas. NaN stands for what is neither."""

import re
import warnings
from typing import Any

import numpy as np

from mudline.model.arrays import Array

DAY = 86400
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(rf"(?i)\d+([-/.])\d+\1\d+|\d+[-/. ]*{_MONTH}[-/., ]*\d+|{_MONTH}[-/. ]+\d+[-/., ]+\d+")
_DATE_AND_TIME = r"^(?P<date>.*?)(?:(?:^|[ T_,]+|(?<=\d{4}):)(?P<time>\d{1,2}:\d.*))?$"
_STAMP = re.compile(r"(?:19|20|21)\d\d[01]\d[0-3]\d(?:\d\d){0,3}(\.\d+)?|(?:19|20)\d{15}")
_ORDERS: tuple[dict[str, bool], ...] = ({"dayfirst": True}, {}, {"yearfirst": True})


def is_time(cell: str) -> bool:
    return bool(re.search(r"\d:\d", cell) or _DATE.fullmatch(cell) or re.fullmatch(r"\d{8}T\d{4}.*", cell))


def is_date(cell: str) -> bool:
    """Say whether a cell is a date with no time of day. A spreadsheet gives such a date as its midnight."""
    return bool(_DATE.fullmatch(cell.removesuffix(" 00:00:00")))


def is_stamp(cell: str) -> bool:
    """Say whether a cell could be a date and time with nothing between its parts, as 20220508013000 is."""
    return bool(_STAMP.fullmatch(cell))


def from_stamps(cells: list[str]) -> Array:
    import pandas as pd

    digits = pd.Series(cells).str.replace(".", "").str.ljust(15, "0")
    return _since_first(pd.to_datetime(digits, format="%Y%m%d%H%M%S%f", errors="coerce"))


def from_parts(parts: dict[str, Array]) -> tuple[Array, list[str]]:
    """Take a year, a month, a day and so on, and return the seconds with the times as text."""
    import pandas as pd

    year = parts["year"] + np.where(parts["year"] >= 100, 0, np.where(parts["year"] >= 70, 1900, 2000))
    times = pd.to_datetime(pd.DataFrame(parts | {"year": year}), errors="coerce")
    return _since_first(times), np.datetime_as_string(times.to_numpy(), "s" if "second" in parts else "m").tolist()


def from_durations(cells: list[str], in_minutes: bool) -> Array:
    """Read hh:mm, hh:mm:ss or, `in_minutes`, mm:ss. A clock may start again each day, or each hour."""
    import pandas as pd

    text = pd.Series(cells).str.replace(",", ".")
    text = text.where(text.str.count(":") != 1, "0:" + text if in_minutes else text + ":00")
    seconds = np.array(pd.to_timedelta(text.where(text.str.contains(":")), errors="coerce").dt.total_seconds())
    return _unwrapped(seconds, 3600 if in_minutes else DAY)


def from_dates(cells: list[str]) -> Array:
    """Only the steps matter, so where a date could be read in several orders, that with the shortest steps is right."""
    import pandas as pd

    text = pd.Series(cells)
    if (times := pd.to_datetime(text, format="ISO8601", utc=True, errors="coerce")).notna().all():
        return _since_first(times)
    # Dates repeat from row to row, and times from day to day, so each is read apart, and only once.
    parts = text.str.extract(_DATE_AND_TIME)
    time_of_day = _since_first(_parsed("2000-01-01 " + parts["time"].fillna("00:00").str.replace(",", ".")))
    if (parts["date"] == "").all():
        return _unwrapped(time_of_day, DAY)
    dates = parts["date"].where(parts["date"].map(lambda date: is_date(date) or is_stamp(date)))
    orders = _ORDERS[2:] if re.match(r"\d{4}", cells[0]) else _ORDERS
    readings = [_since_first(_parsed(dates, **order)) + time_of_day for order in orders]
    return min(readings, key=lambda each: (np.isnan(each).sum(), np.abs(np.nan_to_num(np.diff(each))).max(initial=0)))


def _parsed(text: Any, **order: bool) -> Any:
    import pandas as pd

    different = pd.Series(text.dropna().unique())
    times = pd.to_datetime(different, format="ISO8601", utc=True, errors="coerce")
    if times.isna().any():
        with warnings.catch_warnings(action="ignore"):
            times = pd.to_datetime(different, format="mixed", utc=True, errors="coerce", **order)
    return pd.to_datetime(text.map(times.set_axis(different)), utc=True)


def _since_first(times: Any) -> Array:
    return np.array((times - times.min()).dt.total_seconds(), float)


def _unwrapped(seconds: Array, period: float) -> Array:
    starts_again = (seconds[:-1] < period) & (np.diff(seconds) < -period / 2)
    return np.asarray(seconds + period * np.cumsum(np.append(0, starts_again)))
