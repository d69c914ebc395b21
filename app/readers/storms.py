"""Read a storm: rows of time, significant height and peak period."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.measurements import Storm
from mudline.model.waves.tables import Wave
from mudline.readers.climate.rows import quantity_headed
from mudline.readers.tables.files import read_table
from mudline.readers.tables.meanings import PEAK_PERIOD, SIGNIFICANT_HEIGHT
from mudline.readers.tables.times import Series, read_clock

MOST_SEA_STATES = 10_000
_MOST_ROWS = 10 * MOST_SEA_STATES  # many may lack waves, as in a buoy's log
_HOLE_SECONDS, _HOLE_STEPS = 6 * 3600, 3  # a hole is longer than both
_STORM = Series("storm", shortest_step=10, longest_step=2 * 86400, counts_seconds=False)
_WHOLE_SEA = "It must be the whole sea's, and not its wind sea's or swell's. "
_HIGHEST, _SHORTEST, _LONGEST = 30, 0.1, 40  # of a sea: m, s and s


class SeaRows(NamedTuple):
    time: Array
    height: Array  # NaN where it is missing
    period: Array
    label: Array
    line: Array


def read_storm(path: Path, wave: Wave) -> Storm:
    table, doubts = read_table(path, most_rows=_MOST_ROWS), []
    clock = read_clock(table, wave.time_column, _STORM)
    height = quantity_headed(table, SIGNIFICANT_HEIGHT, "wave.height_column", wave.height_column, _WHOLE_SEA)
    period = quantity_headed(table, PEAK_PERIOD, "wave.period_column", wave.period_column, _WHOLE_SEA, height.columns)
    rows = SeaRows(clock.seconds, height.values, period.values, np.array(clock.labels), table.lines)
    source = table.source(f"{clock.said}; {height.said}; {period.said}")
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
