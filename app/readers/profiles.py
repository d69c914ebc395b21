"""Read a surveyed profile of the bed along a route."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.model.beam.span import Route
from mudline.model.errors import InputError
from mudline.model.measurements import Profile
from mudline.readers.tables.meanings import (
    ACROSS,
    BED,
    COUNT,
    DEPTH,
    DISTANCE,
    FLAG,
    LATITUDE,
    LEVEL,
    LONGITUDE,
    OTHER_QUANTITIES,
    PLAN_AXES,
    SEABED,
    Meaning,
)
from mudline.readers.tables.table import DataTable, read_table

_PLAINLY_THE_BED = rf"{BED}|^(water |mean |reduced |corrected )?({DEPTH}|{LEVEL}|elevation)\w*( in)?( \w{{1,7}})?$"
_IN_PLAN = "|".join([*(axis for pair in PLAN_AXES for axis in pair), LATITUDE.names, LONGITUDE.names])
_LEAST_EASTING = 1e5  # [m]
_EQUATOR, _ECCENTRICITY_SQUARED = 6378137.0, 6.69437999e-3  # of WGS 84
_LONG_STEP = (10, 5.0)  # times the usual step, and metres: a hole in the survey is longer than both
_LONGEST_STEP_WITH_NO_UNIT = 100  # [m]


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
    up = _vertical_column(table, route.vertical_column, along.columns)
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
        by_default = "km" if column in table.find("^kp") else "m"
        return _lengths(table, column, "route.distance_unit", route.distance_unit, by_default)

    among = table.numeric()
    if route.distance_column:
        return lengths(table.named("route.distance_column", route.distance_column, among))
    named, in_plan = table.meaning(DISTANCE, among), _pair(table, among, PLAN_AXES)
    if len(named) == 1:
        distance = lengths(named[0])
        if in_plan and not distance.has_unit:
            _refuse_other_length(table, distance, *(table.numbers(n, may_lack=True) for n in in_plan))
        return distance
    if not named and in_plan:
        return _along_grid(table, *map(lengths, in_plan))
    if not named and (in_degrees := _pair(table, among, [(LONGITUDE.names, LATITUDE.names)])):
        return _along_globe(table, *in_degrees)
    x, of_plan = table.meaning(Meaning(r"^x\b"), among), table.meaning(Meaning(_IN_PLAN, COUNT), among)
    if not named and len(x) == 1 and (of_plan == x or len(among) == 2) and table.numbers(x[0]).min() < _LEAST_EASTING:
        return lengths(x[0])
    unexplained = [n for n in among if n not in table.find(SEABED.names)]
    ruled_out = table.find("|".join([_IN_PLAN, "time|date", *OTHER_QUANTITIES.values()]))
    if len(among) == 2 and unexplained and unexplained[0] not in ruled_out:
        return lengths(unexplained[0])
    hint = 'Columns headed "easting" and "northing", or "latitude" and "longitude", give the distance too.'
    raise _unsettled(table, "distance_column", among, hint)


def _pair(table: DataTable, among: list[int], axes: Iterable[tuple[str, str]]) -> list[int]:
    """Return the first pair of axes in plan that each head one column, with a third column left for the bed."""
    for pair in axes if len(among) > 2 else ():
        first, second = (table.meaning(Meaning(each), among) for each in pair)
        if len(first) == len(second) == 1:
            return first + second
    return []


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


def _vertical_column(table: DataTable, wanted: str | None, taken: list[int]) -> int:
    among = table.numeric(besides=taken)
    if wanted:
        return table.named("route.vertical_column", wanted, among)
    measured = [n for n in among if n not in table.find(f"{FLAG}|{COUNT}")]
    fitting = table.meaning(SEABED, measured)
    unexplained = [n for n in measured if n not in table.find(f"{_IN_PLAN}|{DISTANCE.names}|{ACROSS}")]
    if len(fitting) == 1 and (fitting[0] in table.find(_PLAINLY_THE_BED) or unexplained == fitting):
        return fitting[0]
    if len(measured) == 1 and measured[0] not in table.find(SEABED.ruled_out):
        return measured[0]
    raise _unsettled(table, "vertical_column", among, "It must be the seabed's own level or depth.")


def _unsettled(table: DataTable, key: str, among: list[int], hint: str) -> InputError:
    return InputError(
        f"route.{key} is missing, and the headings of {table.path} do not settle it. Choose one of: "
        f"{table.names(among)}. {hint}"
    )


def _lengths(table: DataTable, column: int, key: str, given: str | None, by_default: str = "m") -> _Taken:
    unit = table.unit(column, ["m"], key, given)
    factor = unit.factor if unit else {"m": 1, "km": 1000}[by_default]
    said = f"in {unit.written}" if unit else f"taken as {by_default}"
    return _Taken(factor * table.numbers(column), [column], f"{table.name(column)}, {said}", unit is not None)


def _upward(table: DataTable, column: int, vertical: str | None, values: Array) -> int:
    depth, level = column in table.find(DEPTH), column in table.find(LEVEL)
    if level and re.search("below|down", table.headings[column], re.I):
        depth = True
    if vertical is None and (depth == level or (depth and np.median(values) < 0)):
        cause = "is called a depth but is negative" if depth and not level else "could be a level or a depth"
        raise InputError(
            f"route.vertical is missing, and the seabed's column {table.name(column)} in {table.path} {cause}. "
            'Set it to "level" if larger numbers are higher, or "depth" if they are deeper.'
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
