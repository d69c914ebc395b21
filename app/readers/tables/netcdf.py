"""A NetCDF file's series at one point, as a table."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from mudline.model.errors import InputError
from mudline.readers.tables.cells import TEXT, refuse_large, too_many_rows
from mudline.readers.tables.table import DataTable

_SIGNATURES = (b"CDF\1", b"CDF\2", b"CDF\5", b"\x89HDF")


def is_netcdf(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(4) in _SIGNATURES
    except OSError:  # reading it as text says why
        return False


def netcdf_table(path: Path, most_rows: int) -> DataTable:
    import xarray

    try:
        with warnings.catch_warnings(action="ignore"), xarray.open_dataset(path, decode_timedelta=False) as data:
            return _table(path, data, most_rows)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each of xarray's engines has its own
        raise InputError(
            f"{path} cannot be read as NetCDF ({str(error)[:200]}). Fetch it again, or save it as NetCDF-4."
        ) from None


def _table(path: Path, data: Any, most_rows: int) -> DataTable:
    clocks = [name for name, each in data.variables.items() if each.dtype.kind == "M" and each.ndim == 1]
    if len(axes := {data[name].dims[0] for name in clocks if data[name].size > 1}) != 1:
        raise InputError(
            f"{path} has {len(axes)} axes of time, and a series needs one, in the usual calendar. Keep only the "
            'variables that you need, as with: xarray.open_dataset("all.nc")[["swh", "pp1d"]].to_netcdf("series.nc")'
        )
    (axis,) = axes
    clock = axis if axis in clocks else next(name for name in clocks if data[name].dims == (axis,))
    names = [clock, *(name for name, each in data.data_vars.items() if axis in each.dims and each.dtype.kind in "fiu")]
    if (count := data.sizes[axis]) > most_rows:
        raise too_many_rows(path, most_rows)
    refuse_large(path, count, len(names))

    columns, faults = [], {}
    for number, name in enumerate(names):
        across = [dimension for dimension, size in data[name].sizes.items() if dimension != axis and size > 1]
        if across:
            faults[number] = _not_one_point(path, data, name, across)
        values = np.zeros(count) if across else data[name].to_numpy().ravel()
        columns.append((np.datetime_as_string(values, "s") if name == clock else values).astype(TEXT))
    units = [data[name].attrs.get("units") for name in names]
    return DataTable(
        path=path,
        place="record",
        separator=",",
        headings=[f"{name} [{unit}]" if unit else str(name) for name, unit in zip(names, units, strict=True)],
        standard_names={number: str(data[name].attrs.get("standard_name", "")) for number, name in enumerate(names)},
        columns=columns,
        lines=np.arange(count) + 1,
        faults=faults,
    )


def _not_one_point(path: Path, data: Any, name: str, across: list[str]) -> str:
    sizes = " by ".join(f"{data.sizes[each]} of {each}" for each in across)
    if all(each in data.coords and data[each].dtype.kind in "fiu" for each in across):
        middles = ", ".join(f"{each}={data[each].to_numpy()[data.sizes[each] // 2]:g}" for each in across)
        choice = f'sel({middles}, method="nearest")'
    else:
        choice = f"isel({', '.join(f'{each}=0' for each in across)})"
    return (
        f'{path}: "{name}" is a grid, with {sizes}, and not a series at one point. Cut your point from it in Python, '
        f'as in:\n    xarray.open_dataset("{path.name}").{choice}.to_netcdf("point.nc")'
    )
