"""A quantity in a table of the long-term flow: one value in each row, or a class with its bounds."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.readers.tables.cells import HEAD_ROWS
from mudline.readers.tables.markers import markers_in_sea_states
from mudline.readers.tables.meanings import Meaning, bounds_of
from mudline.readers.tables.numbers import class_middle, is_class, is_open
from mudline.readers.tables.table import DataTable
from mudline.readers.tables.times import clock_columns

CLOSE_THE_CLASS = 'Give each class both of its bounds, as in "1.0-1.5".'


class Quantity(NamedTuple):
    values: Array  # in SI, with NaN where there is none
    columns: list[int]
    said: str


def quantity_in(table: DataTable, columns: list[int], meaning: Meaning) -> Quantity:
    """Read one column of values or classes, or two columns of bounds. A class is taken at its middle."""
    unit = table.unit(columns[0], meaning.units) or table.unit(columns[-1], meaning.units)
    labels = table.cells(columns[0])
    in_classes = any(map(is_class, labels[:HEAD_ROWS].tolist()))
    if in_classes:
        values = np.array([class_middle(cell) for cell in labels.tolist()])
        table.refuse_first(np.isnan(values), f"{table.name(columns[0])} holds no number or class. {CLOSE_THE_CLASS}")
        open_class = f"the class of {meaning.label} is open, so its worst is not known. {CLOSE_THE_CLASS}"
        table.refuse_first(np.array([is_open(cell) for cell in labels.tolist()]), open_class)
    else:
        values = np.mean([table.numbers(column, may_lack=True) for column in columns], axis=0)
    factor = unit.factor if unit else 1
    could_be_true = (np.abs(values) < 999) & (np.abs(values) * factor < 2)  # as 99 cm/s is
    values[markers_in_sea_states(values, table.notes) & ~could_be_true] = np.nan

    how = f"in {unit.written}" if unit else f"taken as {meaning.units[0]}"
    middles = ", at the middle of each class" if in_classes or len(columns) > 1 else ""
    return Quantity(values * factor, columns, f"{meaning.label} from {table.names(columns)}, {how}{middles}")


def quantity_headed(
    table: DataTable, meaning: Meaning, key: str, wanted: str | None, hint: str, taken: Sequence[int] = ()
) -> Quantity:
    """Read the column that the key names, or the one with this meaning, or the two that bound its classes."""
    if wanted:
        return quantity_in(table, [table.named(key, wanted)], meaning)
    found, (lower, upper) = table.find(meaning), map(table.find, bounds_of(meaning))
    if not found and len(lower) == 1 and lower[0] + 1 in upper:
        return quantity_in(table, [lower[0], lower[0] + 1], meaning)
    if len(found) != 1:
        raise table.unsettled(meaning, key, found, [*taken, *chain(*clock_columns(table))], hint)
    return quantity_in(table, found, meaning)
