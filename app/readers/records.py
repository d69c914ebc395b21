"""Read a measured record of surface elevation or bed pressure."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.keys.units import conversion_factor
from mudline.model.measurements import Record
from mudline.model.waves.wave import Wave
from mudline.readers.table import DataTable, read_table

FEWEST_SAMPLES = 16
_JITTER = 0.05  # of a step: what rounding the times may have done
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
_UNITS = {unit.lower(): unit for unit in ("m", "cm", "mm", "ft", "Pa", "hPa", "kPa", "bar", "mbar", "dbar", "psi")}
_WRITTEN_DATE = re.compile(
    r"(\d{1,4})[./-](\d{1,2})[./-](\d{1,4})[ T]+(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([AP]M)?"
)


def read_record(path: Path, wave: Wave, unit_weight: float) -> Record:
    quantity = required(wave.quantity, "wave.quantity", 'a record must say whether it is "elevation" or "bed_pressure"')
    table = read_table(path)
    if len(table.lines) < FEWEST_SAMPLES:
        raise InputError(f"{path} has only {len(table.lines)} samples. A record needs at least {FEWEST_SAMPLES}.")
    clock = _time_columns(table)
    column = _value_column(table, wave.column, clock)
    step, values = _step(table, _seconds(table, clock)), table.numbers(column)
    if not 1e-3 <= abs(step) <= 600:
        raise InputError(
            f"{path}: the samples are {abs(step):g} s apart, outside 0.001 to 600 s. If the times are not in seconds, "
            'put their unit in the heading, as in "time [min]".'
        )
    table.refuse_markers(column, values)
    factor = _to_si(table, column, wave.unit, quantity, unit_weight)
    return Record(abs(step), factor * values[:: 1 if step > 0 else -1])


def _time_columns(table: DataTable) -> list[int]:
    """One column, or a date's and a time of day's side by side."""
    first = next(iter(table.find(r"time|date|^t\b|^t_|^sec")), 0)
    cells = [column[0] for column in table.columns[first : first + 2]]
    dated = re.fullmatch(r"\d+[./-]\d+[./-]\d+", cells[0]) and ":" in cells[-1]
    return [first, first + 1] if dated else [first]


def _value_column(table: DataTable, wanted: str | None, clock: list[int]) -> int:
    others = table.numeric(besides=clock)
    listed = ", ".join(table.name(n) for n in others)
    if wanted is None:
        if len(others) == 1:
            return others[0]
        raise InputError(
            f"wave.column is missing, and {table.path} has {len(others)} besides the time. Choose one of: {listed}."
        )
    return table.named("wave.column", wanted, others)


def _seconds(table: DataTable, clock: list[int]) -> Array:
    cells = (
        table.columns[clock[0]]
        if len(clock) == 1
        else tuple(map(" ".join, zip(*(table.columns[n] for n in clock), strict=True)))
    )
    if ":" not in cells[0] and ":" not in cells[1]:
        unit = (table.unit(clock[0], "|".join(f"{name}s?" for name in _SECONDS)) or "s").lower()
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


def _step(table: DataTable, seconds: Array) -> float:
    """The even step, which is negative in a record that runs newest first."""
    steps, count = np.diff(seconds), np.arange(len(seconds))
    usual = float(np.median(steps))
    odd = (np.abs(steps - usual) > 2.5 * _JITTER * abs(usual)) | (steps == 0)
    if odd.any():
        row = int(odd.argmax())
        cause = (
            "the time repeats"
            if steps[row] == 0
            else "there is a gap"
            if steps[row] / (usual or 1) > 1.5
            else "the sampling is uneven"
        )
        raise table.fault(
            row + 1,
            f"{cause}: the step here is {steps[row]:g} s, and the usual one {usual:g} s. "
            "Cut the record to an even stretch, or resample it.",
        )
    step, start = np.polyfit(count, seconds - seconds[0], 1)
    drift = np.abs(seconds - seconds[0] - start - step * count)
    if drift.max() > _JITTER * abs(step):
        row = int(drift.argmax())
        raise table.fault(
            row, f"the sampling is uneven: this time is {drift[row]:.3g} s off even steps of {step:g} s. Resample it."
        )
    return float(step)


def _to_si(table: DataTable, column: int, given: str | None, quantity: str, unit_weight: float) -> float:
    def factor(unit: str, source: str) -> float:
        unit = _UNITS.get(unit.strip().lower(), unit.strip())
        with suppress(ValueError):  # a pressure may be a head of water
            return conversion_factor(unit, "m") * (1 if quantity == "elevation" else unit_weight)
        try:
            return conversion_factor(unit, "m" if quantity == "elevation" else "Pa")
        except ValueError as error:
            raise InputError(f'{source}, with wave.quantity = "{quantity}": {error}') from None

    headed = table.unit(column, "|".join(_UNITS))
    in_heading = f"{table.path}: the unit of {table.name(column)}"
    if given is None:
        return factor(headed, in_heading) if headed else 1.0
    stated = factor(given, f'wave.unit = "{given}"')
    if headed and headed.lower() in _UNITS and not np.isclose(stated, factor(headed, in_heading), rtol=1e-9):
        raise InputError(
            f'wave.unit = "{given}", but {table.name(column)} in {table.path} is in {headed}. Correct one of them.'
        )
    return stated
