"""A quantity in a table of the long-term flow: one value in each row, or a class with its bounds."""

import re
from typing import NamedTuple

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.readers.tables.markers import markers_in_sea_states
from mudline.readers.tables.meanings import LOWER_BOUND, UPPER_BOUND, Meaning
from mudline.readers.tables.numbers import class_middle, is_class
from mudline.readers.tables.rows import HEAD_ROWS
from mudline.readers.tables.table import DataTable


class Quantity(NamedTuple):
    values: Array  # in SI, with NaN where there is none
    columns: list[int]
    said: str
    doubts: list[str]


def quantity_in(table: DataTable, columns: list[int], name: str, si_unit: str) -> Quantity:
    """Read one column of values or classes, or two columns of bounds. A class is taken at its middle."""
    unit = table.unit(columns[-1], [si_unit])
    if unit is None and len(columns) > 1:
        unit = table.unit(columns[0], [si_unit])
    labels = table.cells(columns[0])[:HEAD_ROWS].tolist()
    in_classes = any(map(is_class, labels))
    if in_classes:
        values = np.array([class_middle(cell) for cell in table.cells(columns[0]).tolist()])
        for row in np.flatnonzero(np.isnan(values)).tolist():
            raise table.fault(row, f'{table.name(columns[0])} holds no number, or class such as "1.0-1.5". Correct it.')
    else:
        values = np.mean([table.numbers(column, may_lack=True) for column in columns], axis=0)
    could_be_true = (np.abs(values) < 1000) & (np.abs(values) * (unit.factor if unit else 1) < 2)  # as 99 cm/s is
    values[markers_in_sea_states(values, table.notes) & ~could_be_true] = np.nan

    how = f"in {unit.written}" if unit else f"taken as {si_unit}"
    middles = ", at the middle of each class" if in_classes or len(columns) > 1 else ""
    open_above = [label for label in labels if in_classes and re.search(r"[>≥+]", label)]
    doubts = [
        f'The class "{label}" in {table.path.name} has no upper bound, and is taken at its lower one.'
        for label in open_above
    ]
    said = f"{name} from {table.names(columns)}, {how}{middles}"
    return Quantity(values * (unit.factor if unit else 1), columns, said, doubts)


def quantity_headed(table: DataTable, meaning: Meaning, name: str, si_unit: str, remedy: str) -> Quantity:
    """Read the one column with this meaning, or the two that bound its classes."""
    found = table.meaning(meaning, table.numeric())
    bounds = [table.meaning(bound, found) for bound in (LOWER_BOUND, UPPER_BOUND)]
    if len(found) == 2 and all(len(each) == 1 for each in bounds):
        return quantity_in(table, found, name, si_unit)
    if len(found) != 1:
        raise InputError(
            f"{table.path} has {len(found)} columns headed as {name}, among {table.names(range(len(table.columns)))}. "
            f"{remedy}"
        )
    if bounds[0] and table.meaning(UPPER_BOUND, [found[0] + 1]):  # as in "speed from" and "to"
        return quantity_in(table, [found[0], found[0] + 1], name, si_unit)
    if bounds[0]:
        raise InputError(
            f"{table.path}: {table.name(found[0])} is the low end of a class. Give its middle, or both ends."
        )
    return quantity_in(table, found, name, si_unit)
