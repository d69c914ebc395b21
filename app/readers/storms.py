"""Read a storm: rows of time, significant height and peak period, from a table or a buoy's meteorological file."""

import re
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.measurements import Storm
from mudline.readers.buoy import buoy_content, buoy_time, is_buoy_file
from mudline.readers.tables.markers import markers_in_sea_states
from mudline.readers.tables.meanings import PEAK_PERIOD, SIGNIFICANT_HEIGHT, Meaning
from mudline.readers.tables.table import DataTable, read_table
from mudline.readers.tables.times import Series, read_clock

MOST_SEA_STATES = 10_000
_MOST_ROWS = 10 * MOST_SEA_STATES  # many may lack waves, as in a buoy's log
_HOLE_SECONDS, _HOLE_STEPS = 6 * 3600, 3  # a hole is longer than both
_STORM = Series("storm", shortest_step=10, longest_step=2 * 86400, counts_seconds=False)
_HIGHEST, _SHORTEST, _LONGEST = 30, 0.1, 40  # of a sea: m, s and s


class SeaRows(NamedTuple):
    time: Array
    height: Array  # NaN where it is missing
    period: Array
    label: Array
    line: Array


def read_storm(path: Path, time_column: str | None) -> Storm:
    content, doubts = buoy_content(path), []
    rows, source = (
        buoy_seas(path, content) if content else _from_table(read_table(path, most_rows=_MOST_ROWS), time_column)
    )
    whole = np.isfinite(rows.height + rows.period)
    if not whole.all():
        doubts.append(f"{np.sum(~whole)} of the {len(whole)} rows in {path.name} lack Hs or Tp, and were skipped.")
    in_order = np.flatnonzero(whole)[np.argsort(rows.time[whole], kind="stable")]
    rows = _without_repeats(path, SeaRows(*(column[in_order] for column in rows)))
    if not 2 <= len(rows.time) <= MOST_SEA_STATES:
        raise InputError(
            f"{path} has {len(rows.time)} rows with both Hs and Tp, and a storm takes from 2 to {MOST_SEA_STATES:,}. "
            'Cut it to the storm; for one steady sea, use wave.theory = "spectrum".'
        )
    refuse_impossible_seas(path, rows.height, rows.period, rows.line)
    _refuse_holes(path, rows)
    return Storm(
        start=rows.time - rows.time[0],
        significant_height=rows.height,
        peak_period=rows.period,
        labels=rows.label.tolist(),
        source=source,
        doubts=doubts,
    )


def buoy_seas(path: Path, content: str) -> tuple[SeaRows, str]:
    """Read a buoy's seas. Each header line sets the columns below it, so files of several years may be joined."""
    names: list[str] = []
    found = []
    for number, line in enumerate(content.split("\n"), 1):
        fields = re.sub("[,;]", " ", line).split()
        if is_buoy_file(line):
            names = fields
            if not {"WVHT", "DPD"} <= set(names):
                raise InputError(
                    f"{path}, line {number}: this NDBC file has no WVHT and DPD. A storm needs the standard "
                    'meteorological data; for a spectral file, use wave.theory = "spectrum".'
                )
        elif names and fields and not fields[0].startswith("#"):
            try:
                lacks_tide = names[-1] == "TIDE" and len(fields) == len(names) - 1  # as in the files of 2000
                row = dict(zip(names, fields + ["MM"] * lacks_tide, strict=True))
                time = buoy_time(fields[: 5 if "mm" in names else 4])
                height, period = (np.nan if row[name] == "MM" else float(row[name]) for name in ("WVHT", "DPD"))
            except (ValueError, OverflowError):
                fault = f"{path}, line {number}: this line is cut off, or does not fit the header. Mend or remove it."
                raise InputError(fault) from None
            found.append(((time - datetime.min).total_seconds(), height, period, f"{time:%Y-%m-%dT%H:%M} UTC", number))
    if not found:
        raise InputError(f"{path} has an NDBC header but no records. Fetch the file again.")
    rows = SeaRows(*map(np.array, zip(*found, strict=True)))
    for values in (rows.height, rows.period):
        values[markers_in_sea_states(values, "")] = np.nan
    return rows, f"From {path.name}, lines {rows.line[0]} to {rows.line[-1]}: Hs from WVHT, in m; Tp from DPD, in s."


def _from_table(table: DataTable, time_column: str | None) -> tuple[SeaRows, str]:
    clock = read_clock(table, time_column, _STORM)
    height, of_height = _column(table, SIGNIFICANT_HEIGHT, "Hs", "m")
    period, of_period = _column(table, PEAK_PERIOD, "Tp", "s")
    rows = SeaRows(time=clock.seconds, height=height, period=period, label=np.array(clock.labels), line=table.lines)
    return rows, table.source(f"{clock.said}; {of_height}; {of_period}")


def _column(table: DataTable, meaning: Meaning, name: str, si_unit: str) -> tuple[Array, str]:
    """Return a column's values, and what to say of it."""
    found = table.meaning(meaning, range(len(table.columns)))
    if len(found) != 1:
        raise InputError(
            f"{table.path} has {len(found)} columns headed as {name}, among {table.names(range(len(table.columns)))}. "
            'A storm needs one each of "time [h]" or a date and time, and of the whole sea\'s "Hs [m]" and "Tp [s]".'
        )
    values, unit = table.numbers(found[0], may_lack=True), table.unit(found[0], [si_unit])
    said = f"{name} from {table.name(found[0])}, " + (f"in {unit.written}" if unit else f"taken as {si_unit}")
    return np.where(markers_in_sea_states(values, table.notes), np.nan, values * (unit.factor if unit else 1)), said


def _without_repeats(path: Path, rows: SeaRows) -> SeaRows:
    repeats = np.diff(rows.time, prepend=-np.inf) == 0
    differs = (rows.height != np.roll(rows.height, 1)) | (rows.period != np.roll(rows.period, 1))
    if np.any(repeats & differs):
        row = int(np.argmax(repeats & differs))
        raise InputError(
            f"{path}, lines {rows.line[row - 1]} and {rows.line[row]}: two different seas have the time "
            f"{rows.label[row]}. Remove one, or if the file holds more than one series, keep one."
        )
    return SeaRows(*(column[~repeats] for column in rows))


def refuse_impossible_seas(path: Path, height: Array, period: Array, lines: Array) -> None:
    wrong = (height < 0) | (height > _HIGHEST) | (period < _SHORTEST) | (period > _LONGEST)
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(
            f"{path}, line {lines[row]}: Hs = {height[row]:g} m and Tp = {period[row]:g} s are no sea. "
            f"Give Hs up to {_HIGHEST} m and Tp from {_SHORTEST} to {_LONGEST} s, or leave a missing value empty."
        )
    if not height.any():
        raise InputError(f"{path}: Hs is zero in every row, so there are no waves. Check the file.")


def _refuse_holes(path: Path, rows: SeaRows) -> None:
    steps = np.diff(rows.time)
    holes = (steps > _HOLE_SECONDS) & (steps > _HOLE_STEPS * np.median(steps))
    if holes.any():
        row = int(holes.argmax())
        raise InputError(
            f"{path}, line {rows.line[row + 1]}: there is a hole of {steps[row] / 3600:.4g} h in the storm, from "
            f"{rows.label[row]} to {rows.label[row + 1]}, and its peak may lie there. Fill the gap with rows of "
            "your own, or cut the file to one side of it."
        )
