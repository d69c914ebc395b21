"""Read one cone test from an AGS4 file, or from a table of depth, qc, fs and any u2."""

from pathlib import Path

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError, did_you_mean
from mudline.model.measurements import ConeTest
from mudline.readers.tables import meanings
from mudline.readers.tables.ags import group_names, group_table
from mudline.readers.tables.cells import read_lines
from mudline.readers.tables.files import read_table
from mudline.readers.tables.netcdf import is_netcdf
from mudline.readers.tables.numbers import markers_in_series
from mudline.readers.tables.table import DataTable
from mudline.readers.tables.workbooks import is_workbook

USUAL_AREA_RATIO = 0.8
_MOST_NAMED = 20


def read_cone_test(path: Path, name: str | None, area_ratio: float | None) -> ConeTest:
    """The file's own area ratio counts unless one is given."""
    lines = [] if is_workbook(path) or is_netcdf(path) else read_lines(path)
    is_ags = bool(group_names(lines))
    table = group_table(path, lines, "SCPT") if is_ags else read_table(path)
    if table is None:
        raise InputError(f"{path} has no data in a group SCPT, which holds a cone's readings. Ask for those.")
    table, name = _one_test(table, name)
    of_file = _area_ratios(table, group_table(path, lines, "SCPG")) if is_ags else np.full(len(table.lines), np.nan)
    ratios = np.nan_to_num(of_file, nan=USUAL_AREA_RATIO) if area_ratio is None else np.full(len(of_file), area_ratio)
    if not np.all((ratios >= 0.3) & (ratios <= 1)):
        key = f"SCPG_CAR in {path}" if area_ratio is None else f"--area-ratio {area_ratio:g}"
        raise InputError(f"{key} is no cone's area ratio. Give --area-ratio, from 0.3 to 1.")

    depth = _column(table, meanings.PENETRATION)
    table.refuse_first(~(depth >= 0), "the depth is missing or negative. Count it down from the seabed.")
    has_pore_pressure = bool(table.find(meanings.CONE_PORE_PRESSURE))
    pore_pressure = _column(table, meanings.CONE_PORE_PRESSURE) if has_pore_pressure else 0 * depth
    with_u2 = f"qc, fs and u2, with an area ratio of {np.median(ratios):g}" if has_pore_pressure else "qc and fs, no u2"
    order = np.argsort(depth, kind="stable")
    return ConeTest(
        name=name or path.name,
        depth=depth[order],
        resistance=_column(table, meanings.CONE_RESISTANCE)[order],
        friction=_column(table, meanings.SLEEVE_FRICTION)[order],
        pore_pressure=np.nan_to_num(pore_pressure)[order],
        area_ratio=ratios[order],
        source=table.source(with_u2),
    )


def _one_test(table: DataTable, wanted: str | None) -> tuple[DataTable, str | None]:
    names = table.columns[found[0]] if (found := table.find(meanings.LOCATION)) else np.full(len(table.lines), "")
    known = list(dict.fromkeys(names.tolist()))
    if wanted is None and len(known) == 1:
        return table, known[0]
    if wanted not in known:
        cause = f'has no test "{wanted}". {did_you_mean(wanted, known)}' if wanted else f"holds {len(known)} tests. "
        raise InputError(f"{table.path} {cause}Choose with --test, among: {', '.join(known[:_MOST_NAMED]) or 'none'}.")
    return table.with_rows(names == wanted), wanted


def _area_ratios(readings: DataTable, pushes: DataTable | None) -> Array:
    """Return the area ratio of each reading's push, or NaN."""

    def keys(table: DataTable) -> list[tuple[str, ...]]:
        own = [column for n, column in enumerate(table.columns) if table.headings[n] in ("LOCA_ID", "SCPG_TESN")]
        return [tuple(column[row] for column in own) for row in range(len(table.lines))]

    by_push = {}
    if pushes and pushes.has("SCPG_CAR"):
        by_push = dict(zip(keys(pushes), pushes.numbers(pushes.named("", "SCPG_CAR"), may_lack=True), strict=True))
    return np.array([by_push.get(key, np.nan) for key in keys(readings)])


def _column(table: DataTable, meaning: meanings.Meaning) -> Array:
    """A pressure must state its unit, since qc is mostly in MPa, and fs in that or in kPa."""
    found, (unit,) = table.find(meaning), meaning.units
    if len(found) != 1:
        raise InputError(
            f"{table.path} has {len(found)} columns for {meaning.label}, among {table.names()}. Head just one of each: "
            "depth [m], qc [MPa], fs [kPa] and, if there is one, u2 [kPa]."
        )
    if unit == "Pa" and table.unit(found[0], [unit]) is None:
        raise InputError(f'{table.path}: {table.name(found[0])} has no unit. Head it as in "{meaning.label} [MPa]".')
    is_marker = markers_in_series(np.nan_to_num(table.numbers(found[0], may_lack=True)), table.notes)
    return np.where(is_marker, np.nan, table.in_si(found[0], unit, may_lack=True))
