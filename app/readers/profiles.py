"""Read a surveyed profile of the bed along a route."""

from pathlib import Path

import numpy as np

from mudline.model.arrays import Array
from mudline.model.beam.span import Route
from mudline.model.errors import InputError
from mudline.model.keys.units import conversion_factor
from mudline.model.measurements import Profile
from mudline.readers.table import DataTable, read_table

_DISTANCE = r"^kp|dist|chainage|station|along|^x(?![a-z])"
_DEPTH, _LEVEL = r"depth|^wd(?![a-z])|sounding", r"level|elev|height|^z(?![a-z])"
_UNITS = "km|m|cm|mm|ft"
_LONG_STEP = (10, 5.0)  # times the usual step, and metres: a hole in the survey is longer than both


def read_profile(path: Path, route: Route) -> Profile:
    table = read_table(path)
    if len(table.lines) < 2:
        raise InputError(f"{path} has only one surveyed point. A profile needs at least two.")
    along = _column(table, "distance_column", route.distance_column, _DISTANCE, None)
    up = _column(table, "vertical_column", route.vertical_column, f"{_DEPTH}|{_LEVEL}", along)
    by_default = "km" if along in table.find("^kp") else "m"
    distance = table.numbers(along) * _metres(table, along, "distance_unit", route.distance_unit, by_default)
    level = table.numbers(up)
    table.refuse_markers(up, level)
    level = (
        level
        * _metres(table, up, "vertical_unit", route.vertical_unit, "m")
        * _upward(table, up, route.vertical, level)
    )
    direction = _checked_direction(table, distance, route.longest_step)
    if np.median(np.abs(np.diff(level) / np.diff(distance))) > 1:
        raise InputError(
            f"{path}: most of this bed is steeper than 45°, so a unit is probably wrong. "
            'Set route.distance_unit (such as "km") or route.vertical_unit.'
        )
    return Profile(distance[::direction], level[::direction])


def _column(table: DataTable, key: str, wanted: str | None, pattern: str, taken: int | None) -> int:
    among = table.numeric(besides=[] if taken is None else [taken])
    if wanted:
        return table.named(f"route.{key}", wanted, among)
    found = [n for n in table.find(pattern) if n in among]
    if len(found) == 1 or len(among) == (2 if taken is None else 1):
        others = [n for n in among if n not in table.find(f"{_DEPTH}|{_LEVEL}")]
        return (found or others or among)[0]
    listed = ", ".join(map(table.name, among))
    raise InputError(
        f"route.{key} is missing, and the headings of {table.path} do not settle it. Choose one of: {listed}."
    )


def _metres(table: DataTable, column: int, key: str, given: str | None, by_default: str) -> float:
    headed = table.unit(column, _UNITS)
    # A bracket may name the datum too, or only that, as in "Depth (m LAT)".
    words = (headed or "").lower().replace(",", " ").split()
    headed = next(
        (
            word
            for word in words
            if word in (*_UNITS.split("|"), "feet", "foot", "metres", "meters", "kilometres", "kilometers")
        ),
        None,
    )
    try:
        factor = conversion_factor(given or headed or by_default, "m")
    except ValueError as error:
        raise InputError(f'route.{key} = "{given}": {error}') from None
    if given and headed and not np.isclose(factor, conversion_factor(headed, "m")):
        raise InputError(
            f'route.{key} = "{given}", but {table.name(column)} in {table.path} is in {headed}. Correct one of them.'
        )
    return factor


def _upward(table: DataTable, column: int, vertical: str | None, values: Array) -> int:
    depth, level = column in table.find(_DEPTH), column in table.find(_LEVEL)
    if vertical is None and (depth == level or (depth and np.median(values) < 0)):
        cause = "is called a depth but is negative" if depth and not level else "could be a level or a depth"
        raise InputError(
            f"route.vertical is missing, and {table.name(column)} in {table.path} {cause}. "
            'Set it to "level" if larger numbers are higher, or "depth" if they are deeper.'
        )
    return -1 if (vertical == "depth" if vertical else depth) else 1


def _checked_direction(table: DataTable, distance: Array, longest: float | None) -> int:
    direction = 1 if np.median(np.diff(distance)) > 0 else -1
    steps = direction * np.diff(distance)
    if (steps <= 0).any():
        row = int((steps <= 0).argmax()) + 1
        cause = "repeats that of the line before" if steps[row - 1] == 0 else "turns back"
        raise table.fault(
            row, f"the distance {distance[row]:.10g} m {cause}. Remove one of the two points, or sort the table."
        )
    limit = longest or max(_LONG_STEP[0] * float(np.median(steps)), _LONG_STEP[1])
    if (steps > limit).any():
        row = int((steps > limit).argmax()) + 1
        raise table.fault(
            row,
            f"there is a gap of {steps[row - 1]:.6g} m in the survey, where the usual step is {np.median(steps):.3g} "
            "m. Fill it in, or raise route.longest_step to take the bed as straight across it.",
        )
    return direction
