"""Read the pressure along the bed: OpenFOAM's probes, or a table with a row for each time and x."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.measurements import Probes
from mudline.model.waves.tables import Water, Wave
from mudline.readers.records import FEWEST_SAMPLES, check_pressure, even_step
from mudline.readers.tables.cells import MOST_MEGABYTES
from mudline.readers.tables.files import read_table
from mudline.readers.tables.meanings import BED_PRESSURE, TIME, X
from mudline.readers.tables.numbers import floats
from mudline.readers.tables.table import DataTable
from mudline.readers.text import read_text

FEWEST_PROBES, MOST_PROBES = 8, 500
_PROBE = re.compile(r"^#\s*Probe\s+\d+\s+\(\s*(\S+)\s.*", re.MULTILINE)
_KINEMATIC = "m^2/s^2"  # a pressure over the density, as OpenFOAM's incompressible solvers write it
_OUTSIDE_MESH = 1e30  # OpenFOAM writes −1e300 for a probe that it cannot find


def read_probes(path: Path, wave: Wave, water: Water) -> Probes:
    text = read_text(path, MOST_MEGABYTES) if path.suffix.lower() not in (".xlsx", ".nc") else ""
    if places := _PROBE.findall(text):
        x, column = floats(np.array(places)), 0
        _refuse_count(path, x)
        table, times, values = _of_openfoam(path, text, len(x))
    else:
        table = read_table(path)
        x, column, table, times, values = _of_rows(table, wave)
    if len(times) < FEWEST_SAMPLES:
        raise InputError(f"{path} has only {len(times)} times. A field needs at least {FEWEST_SAMPLES}.")
    step = even_step(table, times)

    unit = table.unit(column, ["m", _KINEMATIC, "Pa"], "wave.unit", wave.unit)
    values *= unit.factor * {"m": water.unit_weight, _KINEMATIC: water.density, "Pa": 1}[unit.of] if unit else 1
    in_unit = f"in {unit.written}" if unit else "taken as Pa, since it states no unit"
    doubts = check_pressure(f"The pressure in {path}, {in_unit},", values, water, bool(unit))
    source = (
        f"From {path.name}: {len(x)} probes from x = {x.min():g} to {x.max():g} m, at {len(times)} times, {in_unit}."
    )
    rising = values[np.argsort(x), :: 1 if step > 0 else -1]
    return Probes(x=np.sort(x) - wave.origin, step=abs(step), values=rising, source=source, doubts=doubts)


def _refuse_count(path: Path, x: Array) -> None:
    if not FEWEST_PROBES <= len(x) <= MOST_PROBES:
        raise InputError(f"{path} has {len(x)} probes. Give from {FEWEST_PROBES} to {MOST_PROBES}, along the bed.")
    if len(np.unique(x)) < len(x) or not np.isfinite(x).all():
        raise InputError(f"{path} has probes that share an x, or have none. Keep one row of them, on the bed along x.")


def _of_openfoam(path: Path, text: str, count: int) -> tuple[DataTable, Array, Array]:
    """Return a table that knows the lines of the times, then the times, and the values [probe, time]."""
    rows = {number: line for number, line in enumerate(text.split("\n"), 1) if line.strip()[:1] not in ("", "#")}
    table = DataTable(path=path, headings=[""], columns=[], lines=np.array(list(rows)))
    numbers = np.zeros((len(rows), count + 1))
    for row, line in enumerate(rows.values()):
        try:
            numbers[row] = np.array(line.split(), float).reshape(count + 1)
        except ValueError:
            remedy = "Give the file of the pressure, and delete any last line that was cut short."
            raise table.fault(row, f"this is not a time and {count} pressures. {remedy}") from None
    for row, column in np.argwhere(~(np.abs(numbers) < _OUTSIDE_MESH))[:1].tolist():
        raise table.fault(row, f"probe {column - 1} has no value. Move it into the water, just above the bed.")
    return table, numbers[:, 0], numbers[:, 1:].T


def _of_rows(table: DataTable, wave: Wave) -> tuple[Array, int, DataTable, Array, Array]:
    """Return the x, the column of pressures, and then the same as `_of_openfoam`."""
    if len(along := table.find(X)) != 1:
        raise InputError(
            f"{table.path} has neither OpenFOAM's lines of probes nor one column of x. Head the columns time [s], "
            f"x [m] and pressure [Pa]. It has: {table.names()}."
        )
    clock = table.column(TIME, "wave.time_column", wave.time_column, along)
    column = table.column(BED_PRESSURE, "wave.column", wave.column, [clock, *along])
    (times, first_rows, time), (x, _, probe) = (
        np.unique(table.in_si(each, unit), return_index=True, return_inverse=True)
        for each, unit in ((clock, "s"), (along[0], "m"))
    )
    _refuse_count(table.path, x)
    if len(np.unique(time * len(x) + probe)) != len(time) or len(time) != len(x) * len(times):
        raise InputError(
            f"{table.path} has {len(time)} rows, for {len(x)} places and {len(times)} times. Give just one row for "
            "each pair of them."
        )
    values = np.zeros((len(x), len(times)))
    values[probe, time] = table.numbers(column)
    table.refuse_markers(column, values[probe, time])
    return x, column, replace(table, lines=table.lines[first_rows]), times, values
