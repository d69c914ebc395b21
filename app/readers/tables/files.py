"""Read a table from text, a workbook, a NetCDF file or a data frame. Every file of columns comes through here."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from mudline.model.errors import InputError
from mudline.readers.tables import layout
from mudline.readers.tables.cells import (
    HEAD_ROWS,
    MOST_ROWS,
    TEXT,
    CellGrid,
    Sign,
    read_lines,
    refuse_large,
    text_grid,
    too_many_rows,
)
from mudline.readers.tables.ndbc import is_buoy_file, meteorological_table
from mudline.readers.tables.netcdf import is_netcdf, netcdf_table
from mudline.readers.tables.table import DataTable
from mudline.readers.tables.workbooks import is_workbook, sheet_grid
from mudline.readers.text import UNDECODED

_LONGEST_NOTE = 300


def read_table(path: Path, most_rows: int = MOST_ROWS) -> DataTable:
    """Read a table of numbers, passing over titles, comments and empty rows. Any other line among them is a fault."""
    grid = _grid(path, layout.holds_data, most_rows)
    if isinstance(grid, DataTable):
        return grid
    return _table(path, grid, layout.of_numbers(path, grid.head, grid.separator == " "), most_rows)


def read_classes(path: Path) -> tuple[DataTable, bool]:
    """Read a table whose cells may be classes such as "1.0-1.5", or a single column. Say whether it is a matrix."""
    grid = _grid(path, lambda cells: any(map(layout.is_datum, cells)), MOST_ROWS)
    if isinstance(grid, DataTable):
        return grid, False
    head, is_spaced = grid.head, grid.separator == " "
    matrix = layout.of_matrix(head)
    if matrix and is_spaced and len({len(cells) for _, cells in head[matrix.start - 1 :]}) > 1:
        raise InputError(
            f"{path} is parted by spaces and its rows differ in length, so a value could stand under the wrong "
            f"heading. Fill each empty cell with 0, or part the cells by commas or tabs."
        )
    found = matrix or layout.of_one_column(head) or layout.of_numbers(path, head, is_spaced)
    return _table(path, grid, found, MOST_ROWS, by_headings=bool(matrix)), bool(matrix)


def read_keyed(path: Path, heading: str, most_rows: int) -> DataTable:
    """Read a table whose cells may be text, under the first row in which a cell matches the pattern of a `heading`."""

    def has_key(cells: list[str]) -> bool:
        return any(re.fullmatch(heading, cell) for cell in cells)

    if is_workbook(path):
        grid = sheet_grid(path, has_key, most_rows)
    else:
        lines = read_lines(path, most_rows)
        if any(UNDECODED in line for line in lines):
            raise InputError(f"{path} is not in UTF-8, so some of its text cannot be read. Save it as UTF-8, or .xlsx.")
        grid = text_grid(path, lines, heading)
    found = layout.under_heading(path, grid.head, heading)
    return _table(path, grid, found, most_rows, by_headings=True, is_labelled=not has_key(found.headings[:1]))


def table_of_frame(frame: Any, most_rows: int) -> DataTable:
    """Take a pandas data frame as a table. An index with names counts among the columns."""
    name = Path("the data frame")
    if len(frame) > most_rows:
        raise too_many_rows(name, most_rows)
    frame = frame.reset_index() if any(frame.index.names) else frame
    refuse_large(name, *frame.shape)
    columns = list(frame.to_numpy(object, na_value="").T.astype(TEXT))
    headings, lines = [str(heading) for heading in frame.columns], np.arange(len(frame)) + 1
    return DataTable(path=name, headings=headings, columns=columns, lines=lines, place="row").with_rows(lines > 0)


def _grid(path: Path, wanted: Sign, most_rows: int) -> CellGrid | DataTable:
    """Return the file's cells, or its table if its format says where that is."""
    if is_netcdf(path):
        return netcdf_table(path, most_rows)
    if is_workbook(path):
        return sheet_grid(path, wanted, most_rows)
    lines = read_lines(path, most_rows)
    return meteorological_table(path, lines) if is_buoy_file(lines) else text_grid(path, lines, None)


def _table(
    path: Path,
    grid: CellGrid,
    found: layout.TableLayout,
    most_rows: int,
    by_headings: bool = False,
    is_labelled: bool = False,
) -> DataTable:
    """Gather the columns. `by_headings`, no cell may stand beyond those. A labelled row may start with "#2"."""
    lines, text = grid.from_line(grid.head[found.start][0])
    is_comment = np.strings.startswith(text[:, 0], "#")
    is_comment[is_comment] = [
        layout.is_comment(cells) and not (is_labelled and any(cells[1:])) for cells in text[is_comment].tolist()
    ]
    notes = [cells for _, cells in grid.head[: found.start] if not layout.is_heading(cells, found.headings)]
    notes += text[is_comment][:HEAD_ROWS].tolist()
    if is_comment.any():
        lines, text = lines[~is_comment], text[~is_comment]
    if len(lines) > most_rows:
        raise too_many_rows(path, most_rows)

    usual_width = int(np.median([len(cells) for _, cells in grid.head[found.start :]]))
    width = len(found.headings) if by_headings else max(usual_width, len(found.headings))
    for row in np.flatnonzero((text[:, width:] != "").any(axis=1)).tolist():
        if by_headings or any(map(layout.is_datum, text[row, width:].tolist())):
            raise InputError(
                f"{path}, line {lines[row]}: there are {np.flatnonzero(text[row] != '')[-1] + 1} values, where the "
                f"table has {width} columns. Check for a stray separator or a decimal comma."
            )
    kept = np.flatnonzero((text[:, :width] != "").any(axis=0)).tolist()
    if not kept:
        raise InputError(f"{path} has headings but no rows under them. Fill some in.")
    headings = found.headings + [""] * width
    return DataTable(
        path=path,
        sheet=grid.sheet,
        separator=grid.separator,
        headings=[headings[n] for n in kept],
        columns=[text[:, n] for n in kept],
        lines=lines,
        notes="\n".join([*(" ".join(cells).strip()[:_LONGEST_NOTE] for cells in notes), grid.formats]).strip(),
    )
