"""Read the long-term currents and seas, each as a table of classes with their shares or as a record."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from mudline.model.arrays import Array
from mudline.model.beam.fatigue import Fatigue
from mudline.model.constants import GRAVITY
from mudline.model.errors import InputError
from mudline.model.measurements import Currents, Seas
from mudline.readers.climate.rows import (
    CLOSE_THE_CLASS,
    TOTAL,
    Quantity,
    Shares,
    quantity_headed,
    quantity_in,
    shares_of_rows,
    stated_shares,
    without_totals,
)
from mudline.readers.storms import refuse_impossible_seas
from mudline.readers.tables.files import read_classes
from mudline.readers.tables.layout import is_datum
from mudline.readers.tables.meanings import CURRENT_SPEED, EASTWARD, NORTHWARD, PEAK_PERIOD, SIGNIFICANT_HEIGHT
from mudline.readers.tables.numbers import class_middle, is_open
from mudline.readers.tables.table import DataTable

_FASTEST = 6  # m/s, which few tidal races reach
_HS = r"(?<![a-z])(hs|hm0|h_s|hsig|significant[a-z ]*height|wave height)(?![a-z])"
_TP = r"(?<![a-z])(tp|t_p|peak[a-z ]*period)(?![a-z])"
_OTHER_PERIOD = r"(?<![a-z])t_?(z|m|e|m?_?-?[012]\w*)(?![a-z])|zero|(mean|energy)( wave)? period"
_ITS_UNIT = r"\s*(\[[^\]]*\]|\([^)]*\))?"
_STEEPEST, _MOST_TOO_STEEP = 0.1, 0.2  # Hs over the peak's length in deep water, and the share of the time above that


def read_currents(path: Path, fatigue: Fatigue) -> Currents:
    table = without_totals(read_classes(path)[0])
    speed = _speed(table, fatigue.speed_column)
    is_missing = np.isnan(speed.values)
    shares = shares_of_rows(table, speed.columns, is_missing, fatigue)
    for row in np.flatnonzero(np.abs(speed.values) > _FASTEST).tolist():
        raise table.fault(
            row,
            f"{speed.values[row]:g} m/s is past the limit of {_FASTEST} m/s for a current. If it is in another unit, "
            'head the column "speed [cm/s]", say.',
        )
    either_way = ", whatever its sign" if np.any(speed.values < 0) else ""
    source = table.source(f"{speed.said}{either_way}, and taken as square to the pipe; {shares.said}")
    return Currents(
        np.abs(speed.values[~is_missing]),
        shares.values,
        shares.duration,
        source=source,
        doubts=shares.doubts,
    )


def _speed(table: DataTable, wanted: str | None) -> Quantity:
    """Read the speed, or else make it from its eastward and northward parts."""
    east, north = table.find(EASTWARD), table.find(NORTHWARD)
    if len(east) == len(north) == 1 and not (wanted or table.find(CURRENT_SPEED)):
        u, v = quantity_in(table, east, EASTWARD), quantity_in(table, north, NORTHWARD)
        return Quantity(np.hypot(u.values, v.values), east + north, f"the speed by {u.said}, and {v.said}")
    return quantity_headed(table, CURRENT_SPEED, "fatigue.speed_column", wanted, "It is the speed at the pipe. ")


def read_seas(path: Path, fatigue: Fatigue) -> Seas:
    table, is_matrix = read_classes(path)
    table = without_totals(table)
    return _scatter_diagram(table) if is_matrix else _list(table, fatigue)


def _list(table: DataTable, fatigue: Fatigue) -> Seas:
    as_matrix = 'A scatter diagram needs a number or a class such as "1.0-1.5" alone in each label. '
    height = quantity_headed(table, SIGNIFICANT_HEIGHT, "fatigue.height_column", fatigue.height_column, as_matrix)
    convert = "Convert any other period to the peak's. "
    period = quantity_headed(
        table, PEAK_PERIOD, "fatigue.period_column", fatigue.period_column, convert, height.columns
    )
    is_calm = (height.values == 0) & ~(period.values > 0)  # and so may have no period
    periods = np.where(is_calm, np.nanmax(period.values, initial=1), period.values)
    kept = np.isfinite(height.values + periods)
    shares = shares_of_rows(table, height.columns + period.columns, ~kept, fatigue)
    source = table.source(f"{height.said}; {period.said}; {shares.said}")
    return _checked(table.path, height.values[kept], periods[kept], table.lines[kept], shares, source)


def _scatter_diagram(table: DataTable) -> Seas:
    """Read a matrix with Hs down and Tp across."""
    periods = np.array([class_middle(heading) for heading in table.headings])
    of_periods = np.flatnonzero(np.isfinite(periods)).tolist()
    before = range(of_periods[0] if of_periods else 0)
    labels = [cell for n in before for cell in table.columns[n].tolist() if not is_datum(cell)]
    text = "\n".join([table.notes, *(table.headings[n] for n in before), *labels])
    _refuse_other_axes(table, text)

    of_heights = [n for n in table.numeric() if n in before]
    unexplained = [
        n for n in table.numeric(besides=of_heights + of_periods) if not re.fullmatch(TOTAL, table.headings[n])
    ]
    if len(of_heights) not in (1, 2) or unexplained:
        raise InputError(
            f"{table.path} looks like a scatter diagram, which needs Hs down its first column and Tp across its top, "
            f"and no other column but totals. It has: {table.names(range(len(table.columns)))}."
        )
    shares = stated_shares(table, of_periods, text)
    occurs = shares.values.sum(axis=1) > 0
    for column in of_periods:
        if is_open(table.headings[column]) and shares.values[:, column - of_periods[0]].any():
            raise InputError(f"{table.path}: the class {table.name(column)} of Tp is open. {CLOSE_THE_CLASS}")
    if len(of_heights) == 1:
        is_edge = np.array([class_middle(cell) == 0 for cell in table.columns[of_heights[0]].tolist()])
        table.refuse_first(is_edge, f"a height labelled 0 is the edge of a class, not its middle. {CLOSE_THE_CLASS}")
    table = table.with_rows(occurs)
    if len(of_heights) == 2:
        _refuse_unless_bounds(table, of_heights)
    named = re.search(_HS + _ITS_UNIT, text, re.I)
    headings = [(named[0] if named else "Hs") if n in before else "" for n in range(len(table.columns))]
    height = quantity_in(replace(table, headings=headings), of_heights, SIGNIFICANT_HEIGHT)
    steps = np.diff(height.values)
    if not (np.all(steps > 0) or np.all(steps < 0)):
        raise InputError(
            f"{table.path}: Hs must rise or fall from row to row of a scatter diagram. Keep one diagram, for the whole "
            'year and all directions, and label any row of totals "Sum".'
        )

    across = f"Tp across, from {periods[of_periods[0]]:g} to {periods[of_periods[-1]]:g} s"
    source = table.source(f"a scatter diagram, with {height.said}; {across}; the shares {shares.said}")
    heights, peaks = np.meshgrid(height.values, periods[of_periods], indexing="ij")
    shares = shares._replace(values=shares.values[occurs].ravel())
    return _checked(table.path, heights.ravel(), peaks.ravel(), np.repeat(table.lines, len(of_periods)), shares, source)


def _refuse_unless_bounds(table: DataTable, columns: list[int]) -> None:
    """Refuse two columns whose classes of Hs overlap. The second may be of shares, under a heading that is damaged."""
    lower, upper = np.array([table.numbers(column, may_lack=True) for column in columns])
    in_order = np.argsort(lower)
    if np.any(upper < lower) or np.any(upper[in_order][:-1] > lower[in_order][1:]):
        raise InputError(
            f"{table.path}: {table.names(columns)} are not the two ends of each class of Hs. Head each column of "
            "shares with its Tp, as a number."
        )


def _refuse_other_axes(table: DataTable, text: str) -> None:
    corner = " ".join(heading for heading in table.headings if np.isnan(class_middle(heading)))
    nearest = next((part for part in (corner, text) if re.search(f"{_TP}|{_OTHER_PERIOD}", part, re.I)), "")
    if not re.search(_TP, nearest, re.I) or re.search(_OTHER_PERIOD, corner, re.I):
        raise InputError(
            f"{table.path} does not say that its columns are peak periods, so they may be another period, and not Tp. "
            'Give Hs down and Tp across, with "Hs \\ Tp" in the corner. In these seas Tp is 1.286 times Tz.'
        )


def _checked(path: Path, height: Array, period: Array, lines: Array, shares: Shares, source: str) -> Seas:
    """Leave out what never occurs, and refuse what is no sea."""
    occurs = shares.values > 0
    height, period, lines = height[occurs], period[occurs], lines[occurs]
    refuse_impossible_seas(path, height, period, lines)
    too_steep = float(shares.values[occurs] @ (height > _STEEPEST * GRAVITY * period**2 / (2 * np.pi)))
    if too_steep > _MOST_TOO_STEEP:
        raise InputError(
            f"{path}: for {too_steep:.0%} of the time these seas are steeper than any can be. Check that Hs and Tp are "
            "not swapped, and state the unit of Hs. A scatter diagram has Hs down and Tp across."
        )
    return Seas(height, period, shares.values[occurs], shares.duration, source=source, doubts=shares.doubts)
