"""Read the long-term currents: a histogram of speeds with their shares, or a record."""

from pathlib import Path

import numpy as np

from mudline.model.beam.fatigue import Fatigue
from mudline.model.measurements import Currents
from mudline.readers.climate.classes import Quantity, quantity_headed, quantity_in
from mudline.readers.climate.shares import shares_of_rows, without_totals
from mudline.readers.tables.files import read_classes
from mudline.readers.tables.meanings import CURRENT_SPEED, EASTWARD, NORTHWARD
from mudline.readers.tables.table import DataTable

_FASTEST = 6  # m/s, which few tidal races reach


def read_currents(path: Path, fatigue: Fatigue) -> Currents:
    table = without_totals(read_classes(path)[0])
    speed = _speed(table, fatigue.speed_column)
    is_missing = np.isnan(speed.values)
    shares = shares_of_rows(table, speed.columns, is_missing, fatigue)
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
        doubts=shares.doubts,
    )


def _speed(table: DataTable, wanted: str | None) -> Quantity:
    """Read the speed, or else make it from its eastward and northward parts."""
    east, north = table.find(EASTWARD), table.find(NORTHWARD)
    if len(east) == len(north) == 1 and not (wanted or table.find(CURRENT_SPEED)):
        u, v = quantity_in(table, east, EASTWARD), quantity_in(table, north, NORTHWARD)
        return Quantity(np.hypot(u.values, v.values), east + north, f"the speed by {u.said}, and {v.said}")
    return quantity_headed(table, CURRENT_SPEED, "fatigue.speed_column", wanted, "It is the speed at the pipe. ")
