"""Read a surveyed profile of the bed along a route."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.model.beam.span import Route
from mudline.model.errors import InputError
from mudline.model.measurements import Profile
from mudline.readers.tables import meanings
from mudline.readers.tables.files import read_table
from mudline.readers.tables.table import DataTable, lines_to_add

_LEAST_EASTING = 1e5  # [m]
_EQUATOR, _ECCENTRICITY_SQUARED = 6378137.0, 6.69437999e-3  # of WGS 84
_LONG_STEP = (10, 5.0)  # times the usual step, and metres: a hole in the survey is longer than both
_LONGEST_STEP_WITH_NO_UNIT = 100  # [m]
_DISTANCE_KEY, _UNIT_KEY = "route.distance_column", "route.distance_unit"


class _Taken(NamedTuple):
    metres: Array
    columns: list[int]
    said: str
    has_unit: bool


def read_profile(path: Path, route: Route) -> Profile:
    table = read_table(path)
    if len(table.lines) < 2:
        raise InputError(f"{path} has only one surveyed point. A profile needs at least two.")
    along = _distance(table, route)
    wanted = route.vertical_column or (str(2 - along.columns[0]) if _is_two_bare_columns(table) else None)
    hint = "It must be the seabed's own level or depth. "
    up = table.column(meanings.SEABED, "route.vertical_column", wanted, along.columns, hint)
    table.refuse_markers(up, table.numbers(up))
    vertical = _lengths(table, up, "route.vertical_unit", route.vertical_unit)
    sign = _upward(table, up, route.vertical, vertical.metres)
    distance, level = along.metres, sign * vertical.metres

    direction = _checked_direction(table, distance, route.longest_step)
    steps = np.abs(np.diff(distance))
    remedy = 'Set route.distance_unit (such as "km") or route.vertical_unit.'
    if np.median(np.abs(np.diff(level)) / steps) > 1:
        raise InputError(f"{path}: most of this bed is steeper than 45°, so a unit is probably wrong. {remedy}")
    if not along.has_unit and np.median(steps) > max(_LONGEST_STEP_WITH_NO_UNIT, route.longest_step or 0):
        raise InputError(
            f"{path}: with the distance from {along.said}, the points are {np.median(steps):g} m apart, too far to "
            f"show a span. {remedy}"
        )
    counted = "a level, positive up" if sign > 0 else "a depth, positive down"
    source = table.source(f"distance from {along.said}; the bed from {vertical.said}, as {counted}")
    return Profile(distance[::direction], level[::direction], source=source)


def _distance(table: DataTable, route: Route) -> _Taken:
    def lengths(column: int) -> _Taken:
        by_default = "km" if column in table.find(meanings.KP) else "m"
        return _lengths(table, column, _UNIT_KEY, route.distance_unit, by_default)

    named, x = table.find(meanings.DISTANCE), table.find(meanings.X)
    if route.distance_column or _is_two_bare_columns(table):
        column = table.named(_DISTANCE_KEY, route.distance_column or "1")
        if not ((distance := lengths(column)).has_unit or column in named + x):
            raise InputError(
                f"{_UNIT_KEY} is missing, and {table.name(column)} in {table.path} states no unit. If it is in km, "
                f"say, {lines_to_add({_UNIT_KEY: 'km'})}"
            )
        return distance
    in_plan = _pair(table, meanings.EASTING, meanings.NORTHING)
    if len(named) == 1:
        distance = lengths(named[0])
        if in_plan and not distance.has_unit:
            _refuse_other_length(table, distance, *(table.numbers(n, may_lack=True) for n in in_plan))
        return distance
    if not named and in_plan:
        return _along_grid(table, *map(lengths, in_plan))
    if not named and (in_degrees := _pair(table, meanings.LONGITUDE, meanings.LATITUDE)):
        return _along_globe(table, *in_degrees)
    if not named and len(x) == 1 and table.numbers(x[0]).min() < _LEAST_EASTING:
        return lengths(x[0])
    hint = 'Columns headed "easting" and "northing", or "latitude" and "longitude", give the distance too. '
    bed = table.find(meanings.SEABED)
    raise table.unsettled(
        meanings.DISTANCE, _DISTANCE_KEY, named, bed, f"{hint}Give its unit as well. ", distance_unit="km"
    )


def _is_two_bare_columns(table: DataTable) -> bool:
    return len(table.columns) == 2 and not any(table.headings)


def _pair(table: DataTable, *axes: meanings.Meaning) -> list[int]:
    """Return the columns of two axes in plan, if each has one, and a third is left for the bed."""
    first, second = map(table.find, axes)
    return first + second if len(first) == len(second) == 1 and len(table.numeric()) > 2 else []


def _along_grid(table: DataTable, east: _Taken, north: _Taken) -> _Taken:
    if east.has_unit != north.has_unit:
        raise InputError(
            f"{table.path}: only one of {table.names(east.columns + north.columns)} has a unit. Give both."
        )
    said = f"the first point, along {table.name(east.columns[0])} and {north.said}"
    return _Taken(
        _along_line(table, np.diff(east.metres + 1j * north.metres)), east.columns + north.columns, said, east.has_unit
    )


def _along_globe(table: DataTable, of_longitude: int, of_latitude: int) -> _Taken:
    """Measure each step on the ellipsoid, by its two radii of curvature there."""
    longitude, latitude = np.radians(table.numbers(of_longitude)), np.radians(table.numbers(of_latitude))
    for row in np.flatnonzero((np.abs(latitude) > np.pi / 2) | (np.abs(longitude) > 2 * np.pi)).tolist():
        raise table.fault(
            row, "this is no latitude and longitude in decimal degrees. Convert them, or give a distance."
        )
    middle = (latitude[1:] + latitude[:-1]) / 2
    flattened = 1 - _ECCENTRICITY_SQUARED * np.sin(middle) ** 2
    east = _EQUATOR / flattened**0.5 * np.cos(middle) * np.diff(np.unwrap(longitude))
    north = _EQUATOR * (1 - _ECCENTRICITY_SQUARED) / flattened**1.5 * np.diff(latitude)
    columns = [of_longitude, of_latitude]
    return _Taken(
        _along_line(table, east + 1j * north),
        columns,
        f"the first point, along {table.names(columns)} in degrees",
        True,
    )


def _along_line(table: DataTable, steps: Array) -> Array:
    """Return the distance along steps that are given as east + i north."""
    turns_back = (steps[1:] * steps[:-1].conj()).real < 0
    if turns_back.any():
        complaint = "the line turns back here. Give the points of one line, in their order along it."
        raise table.fault(int(turns_back.argmax()) + 2, complaint)
    return np.concatenate([[0], np.cumsum(np.abs(steps))])


def _refuse_other_length(table: DataTable, distance: _Taken, east: Array, north: Array) -> None:
    in_plan, stated = np.nansum(np.hypot(np.diff(east), np.diff(north))), np.ptp(distance.metres)
    if in_plan and abs(np.log10(stated / in_plan or 1)) > 2:
        raise InputError(
            f"{table.path}: with the distance from {distance.said}, the route is {stated:.6g} m long, but its easting "
            f"and northing make it {in_plan:.6g}. Set route.distance_unit."
        )


def _lengths(table: DataTable, column: int, key: str, given: str | None, by_default: str = "m") -> _Taken:
    unit = table.unit(column, ["m"], key, given)
    factor = unit.factor if unit else {"m": 1, "km": 1000}[by_default]
    said = f"in {unit.written}" if unit else f"taken as {by_default}"
    return _Taken(factor * table.numbers(column), [column], f"{table.name(column)}, {said}", unit is not None)


def _upward(table: DataTable, column: int, vertical: str | None, values: Array) -> int:
    depth, level = column in table.find(meanings.DEPTH), column in table.find(meanings.LEVEL)
    if level and re.search("below|down", table.headings[column], re.I):
        depth = True
    if vertical is None and (depth == level or (depth and np.median(values) < 0)):
        cause = "is called a depth but is negative" if depth and not level else "could be a level or a depth"
        raise InputError(
            f"route.vertical is missing, and the seabed's column {table.name(column)} in {table.path} {cause}. "
            'It is "level" if larger numbers are higher, or "depth" if they are deeper. If they are higher, '
            + lines_to_add({"route.vertical": "level"})
        )
    return -1 if (vertical == "depth" if vertical else depth) else 1


def _checked_direction(table: DataTable, distance: Array, longest: float | None) -> int:
    direction = 1 if np.median(np.diff(distance)) > 0 else -1
    steps = direction * np.diff(distance)
    if (steps <= 0).any():
        row = int((steps <= 0).argmax()) + 1
        cause = "repeats that of the line before" if steps[row - 1] == 0 else "turns back"
        if distance[row] == distance[0] and row > 1:
            raise table.fault(
                row, "the distance starts again, so the file holds more than one series. Keep one survey."
            )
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
