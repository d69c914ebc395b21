"""Read the long-term currents: a histogram of speeds with their shares, or a record."""

from pathlib import Path

import numpy as np

from mudline.model.measurements import Currents
from mudline.readers.climate.classes import Quantity, quantity_headed, quantity_in
from mudline.readers.climate.shares import shares_of_rows, without_missing, without_totals
from mudline.readers.tables.meanings import CURRENT_SPEED, EASTWARD, NORTHWARD
from mudline.readers.tables.table import DataTable, read_classes

_FASTEST = 6  # m/s, which few tidal races reach


def read_currents(path: Path) -> Currents:
    table = without_totals(read_classes(path)[0])
    speed = _speed(table)
    shares = shares_of_rows(table, speed.columns)
    is_missing = np.isnan(speed.values)
    shares = without_missing(path, shares, is_missing, table.lines)
    for row in np.flatnonzero(np.abs(speed.values) > _FASTEST).tolist():
        raise table.fault(
            row,
            f"{speed.values[row]:g} m/s is past the limit of {_FASTEST} m/s for a current. If it is in another unit, "
            'head the column "speed [cm/s]", say.',
        )
    either_way = ", whatever its sign" if np.any(speed.values < 0) else ""
    source = table.source(f"{speed.said}{either_way}, and taken as square to the pipe; {shares.said}")
    return Currents(
        np.abs(speed.values[~is_missing]),
        shares.values,
        shares.duration,
        source=source,
        doubts=speed.doubts + shares.doubts,
    )


def _speed(table: DataTable) -> Quantity:
    """Read the speed, or else make it from its eastward and northward parts."""
    numeric = table.numeric()
    east, north = (table.meaning(meaning, numeric) for meaning in (EASTWARD, NORTHWARD))
    whole = [column for column in table.meaning(CURRENT_SPEED, numeric) if column not in east + north]
    if len(east) == len(north) == 1:
        if len(whole) == 1:
            return quantity_in(table, whole, "the speed", "m/s")
        u, v = quantity_in(table, east, "its parts", "m/s"), quantity_in(table, north, "and", "m/s")
        return Quantity(np.hypot(u.values, v.values), east + north, f"the speed by {u.said}, {v.said}", [])
    remedy = 'Currents need one of "speed [m/s]", at the pipe, with its "probability" or its "time".'
    return quantity_headed(table, CURRENT_SPEED, "the speed", "m/s", remedy)
