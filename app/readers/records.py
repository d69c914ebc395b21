"""Read a measured record of surface elevation or bed pressure."""

from pathlib import Path

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.measurements import Record
from mudline.model.waves.tables import Water, Wave
from mudline.readers.tables.files import read_table
from mudline.readers.tables.meanings import BED_PRESSURE, ELEVATION
from mudline.readers.tables.table import DataTable, lines_to_add
from mudline.readers.tables.times import Series, read_clock

FEWEST_SAMPLES = 16
_JITTER = 0.05  # of a step: what rounding the times may have done
_RECORD = Series("record of waves", shortest_step=1e-3, longest_step=3600, counts_seconds=True)
_MEANINGS = {"elevation": ELEVATION, "bed_pressure": BED_PRESSURE}
_ATMOSPHERE = 101325
_SET_UNIT = f"Set wave.unit. If it is in kPa, say, {lines_to_add({'wave.unit': 'kPa'})}"
_FAR_OUT, _TIDE = 3, 0.25  # as a factor, and as a share of the depth


def read_record(path: Path, wave: Wave, water: Water) -> Record:
    quantity = required(wave.quantity, "wave.quantity", 'a record must say whether it is "elevation" or "bed_pressure"')
    table = read_table(path)
    if len(table.lines) < FEWEST_SAMPLES:
        raise InputError(f"{path} has only {len(table.lines)} samples. A record needs at least {FEWEST_SAMPLES}.")
    clock = read_clock(table, wave.time_column, _RECORD)
    unheaded = [n for n in table.numeric(besides=clock.columns) if not (any(table.headings) or wave.column)]
    if len(unheaded) == 1:
        (column,) = unheaded
    else:
        hint = f'It must hold what wave.quantity = "{quantity}" says. '
        column = table.column(_MEANINGS[quantity], "wave.column", wave.column, clock.columns, hint)
    step, values = even_step(table, clock.seconds), table.numbers(column)
    table.refuse_markers(column, values)

    is_pressure = quantity == "bed_pressure"
    unit = table.unit(column, ["m", "Pa"] if is_pressure else ["m"], "wave.unit", wave.unit)
    is_head = is_pressure and unit is not None and unit.of == "m"
    values = values * (unit.factor if unit else 1) * (water.unit_weight if is_head else 1)
    in_unit = f"in {unit.written}" if unit else f"taken as {'Pa' if is_pressure else 'm'}, since it states no unit"
    doubts = (
        check_pressure(f"{table.name(column)} in {path}, {in_unit},", values, water, bool(unit)) if is_pressure else []
    )

    what = "pressure on the bed" if is_pressure else "the surface's elevation, positive up,"
    source = table.source(f"{clock.said}; {what} from {table.name(column)}, {in_unit}{' of sea water' * is_head}")
    return Record(abs(step), values[:: 1 if step > 0 else -1], source=source, doubts=doubts)


def check_pressure(column: str, values: Array, water: Water, has_unit: bool) -> list[str]:
    """Check that the mean is nil or the water's weight, with or without the air's. Else the unit or depth is wrong."""
    mean, swing, depth = float(values.mean()), float(np.ptp(values)), water.depth_under_wave
    if abs(mean) <= swing:
        if not has_unit:
            raise InputError(f"{column} has no mean that could show its unit. {_SET_UNIT}")
        return []
    gauge = water.unit_weight * depth
    if min(abs(mean - gauge), abs(mean - gauge - _ATMOSPHERE)) <= _TIDE * gauge or swing == 0:
        return []
    misfit = (
        f"{column} has a mean of {mean:.4g} Pa, but water.depth = {depth:g} m gives {gauge:.4g} Pa, or "
        f"{gauge + _ATMOSPHERE:.4g} Pa with the air. Check the unit (wave.unit), the column and the depth."
    )
    if not has_unit or not gauge / _FAR_OUT < mean < _FAR_OUT * (gauge + _ATMOSPHERE):
        raise InputError(
            f"{misfit} If the record has an offset of its own, take that out. {'' if has_unit else _SET_UNIT}"
        )
    return [misfit]


def even_step(table: DataTable, seconds: Array) -> float:
    """Return the even step, which is negative in a record that runs newest first."""
    steps, count = np.diff(seconds), np.arange(len(seconds))
    usual = float(np.median(steps))
    odd = (np.abs(steps - usual) > 2.5 * _JITTER * abs(usual)) | (steps == 0)
    if odd.any():
        row = int(odd.argmax())
        if steps[row] / (usual or 1) < -FEWEST_SAMPLES:
            raise table.fault(row + 1, "the time starts again, so the file holds more than one series. Keep one.")
        cause = (
            "the time repeats"
            if steps[row] == 0
            else "there is a gap"
            if steps[row] / (usual or 1) > 1.5
            else "the sampling is uneven"
        )
        raise table.fault(
            row + 1,
            f"{cause}: the step here is {steps[row]:g} s, and the usual one {usual:g} s. Cut the record to an even "
            "stretch, or resample it.",
        )
    step, start = np.polyfit(count, seconds - seconds[0], 1)
    drift = np.abs(seconds - seconds[0] - start - step * count)
    if drift.max() > _JITTER * abs(step):
        row = int(drift.argmax())
        raise table.fault(
            row, f"the sampling is uneven: this time is {drift[row]:.3g} s off even steps of {step:g} s. Resample it."
        )
    return float(step)
