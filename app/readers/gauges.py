"""Read a table of gauges: their places, and the amplitude and any phase of the pore pressure at each."""

import re

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.measurements import MeasuredPressures
from mudline.model.waves.tables import Water
from mudline.readers.tables import meanings
from mudline.readers.tables.headings import brackets_in, name_in
from mudline.readers.tables.numbers import always_markers
from mudline.readers.tables.table import DataTable

MOST_GAUGES = 10_000
_OVER_P0 = re.compile(r"(?i)/\s*\|?p_?[0ob]\b|\[-\]")
_NO_RATIOS = "Give each place as a length, and not as a ratio such as z/h."
_MEANINGS = {
    "x": [meanings.X],
    "y": [meanings.Y],
    "z": [meanings.GAUGE_Z],
    "depth": [meanings.GAUGE_DEPTH],
    "amplitude": [meanings.AMPLITUDE, meanings.RELATIVE_AMPLITUDE],
    "phase": [meanings.PHASE],
}


def gauges_in(table: DataTable, with_y: bool, water: Water) -> MeasuredPressures:
    columns, said, doubts = _columns(table, with_y), [], []
    points = np.zeros((3, len(table.lines)))
    for name, axis, sign in (("x", 0, 1), ("y", 1, 1), ("z", 2, 1), ("depth", 2, -1)):
        if name in columns:
            if {"-", "1"} & set(brackets_in(table.headings[columns[name]])):
                raise InputError(f"{table.path}: {table.name(columns[name])} is a ratio. {_NO_RATIOS}")
            unit = table.unit(columns[name], ["m"])
            points[axis] = sign * table.numbers(columns[name]) * (unit.factor if unit else 1)
            said.append(f"{name} from {table.name(columns[name])}, {f'in {unit.written}' if unit else 'taken as m'}")

    column = columns["amplitude"]
    is_relative = column in table.find(meanings.RELATIVE_AMPLITUDE) or bool(_OVER_P0.search(table.headings[column]))
    unit = None if is_relative else table.unit(column, ["m", "Pa"])
    amplitude = table.numbers(column)
    for row in np.flatnonzero((amplitude < 0) | _stands_for_none(table, amplitude)).tolist():
        raise table.fault(
            row, f"{amplitude[row]:g} is no amplitude: it is negative, or marks no data. Remove this row."
        )
    amplitude = amplitude * (unit.factor * (water.unit_weight if unit.of == "m" else 1) if unit else 1)
    how = "over p0" if is_relative else f"in {unit.written}" if unit else "taken as Pa"
    said.append(f"the amplitude from {table.name(column)}, {how}")

    phase = np.full(len(amplitude), np.nan)
    if "phase" in columns:
        heading, phase = table.headings[columns["phase"]], table.numbers(columns["phase"], may_lack=True)
        phase[_stands_for_none(table, phase)] = np.nan
        unit = table.unit(columns["phase"], ["deg"]) if not re.search(r"(?i)rad|deg|°", heading) else None
        in_radians = bool(re.search(r"(?i)(?<![a-z])rad", heading))
        if not (unit or re.search(r"(?i)rad|deg|°", heading)) and np.all(np.abs(np.nan_to_num(phase)) <= 2 * np.pi):
            raise InputError(
                f"{table.path}: {table.name(columns['phase'])} could be in degrees or radians. "
                'Head it "phase [deg]" or "phase [rad]".'
            )
        phase = np.degrees(phase) if in_radians else phase * (unit.factor if unit else 1)
        said.append(f"the lag from {table.name(columns['phase'])}, in {'radians' if in_radians else 'degrees'}")
    for unused in _like_a_phase(table) if "phase" not in columns else ():
        doubts.append(f'{table.name(unused)} is not used. If it is the lag behind the crest, head it "phase [deg]".')
    source = table.source("; ".join(said))
    return MeasuredPressures(
        points=points,
        amplitude=amplitude,
        is_relative=is_relative,
        phase=phase,
        lines=table.lines,
        source=source,
        doubts=doubts,
    )


def _like_a_phase(table: DataTable) -> list[int]:
    return [n for n, heading in enumerate(table.headings) if re.search(r"(?i)phase|\blag\b", name_in(heading))]


def _stands_for_none(table: DataTable, values: Array) -> Array:
    return np.asarray(np.isin(values, [-999, -9999, 9999, 99999]) | always_markers(values, table.notes))


def _columns(table: DataTable, with_y: bool) -> dict[str, int]:
    """Find each quantity's column by its heading, or by its place if there are no headings or other columns."""
    among, needed = table.numeric(), ["x", *["y"] * with_y, "z", "amplitude"]
    if not any(table.headings) and len(among) - len(needed) in (0, 1):
        return dict(zip([*needed, "phase"], among, strict=False))
    found = {name: sorted({n for meaning in each for n in table.find(meaning)}) for name, each in _MEANINGS.items()}
    found["depth" if found["z"] else "z"] = []
    for name in [*needed, "phase"]:
        count = len(found[name] or (found["depth"] if name == "z" else []))
        if count > 1 or (not count and name != "phase"):
            headings = ", ".join(f'"{each} [m]"' for each in needed[:-1])
            raise InputError(
                f"{table.path} has {count} columns headed as {name}, among {table.names(among)}. Gauges need one each "
                f'of {headings} and "amplitude [Pa]", which is half the range, and may have "phase [deg]". '
                f"{_NO_RATIOS}"
            )
    return {name: each[0] for name, each in found.items() if each}
