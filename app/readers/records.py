"""Read a measured record of surface elevation or bed pressure."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.keys.table import required
from mudline.model.keys.units import conversion_factor
from mudline.model.measurements import Record
from mudline.model.waves.wave import Wave
from mudline.readers.table import DataTable, read_table
from mudline.readers.times import seconds, time_columns

FEWEST_SAMPLES = 16
_JITTER = 0.05  # of a step: what rounding the times may have done
_UNITS = {unit.lower(): unit for unit in ("m", "cm", "mm", "ft", "Pa", "hPa", "kPa", "bar", "mbar", "dbar", "psi")}


def read_record(path: Path, wave: Wave, unit_weight: float) -> Record:
    quantity = required(wave.quantity, "wave.quantity", 'a record must say whether it is "elevation" or "bed_pressure"')
    table = read_table(path)
    if len(table.lines) < FEWEST_SAMPLES:
        raise InputError(f"{path} has only {len(table.lines)} samples. A record needs at least {FEWEST_SAMPLES}.")
    clock = time_columns(table)
    column = _value_column(table, wave.column, clock)
    step, values = _step(table, seconds(table, clock)), table.numbers(column)
    if not 1e-3 <= abs(step) <= 600:
        raise InputError(
            f"{path}: the samples are {abs(step):g} s apart, outside 0.001 to 600 s. If the times are not in seconds, "
            'put their unit in the heading, as in "time [min]".'
        )
    table.refuse_markers(column, values)
    factor = _to_si(table, column, wave.unit, quantity, unit_weight)
    return Record(abs(step), factor * values[:: 1 if step > 0 else -1])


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
