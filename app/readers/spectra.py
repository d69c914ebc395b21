"""Read a wave spectrum: a buoy's file, or a plain table of frequency and density."""

import re
from pathlib import Path

import numpy as np

from mudline.model.errors import InputError
from mudline.model.keys.units import conversion_factor
from mudline.model.measurements import Spectrum
from mudline.readers.buoy import buoy_records, chosen_spectrum, is_buoy_file
from mudline.readers.rows import MOST_MEGABYTES
from mudline.readers.table import DataTable, read_table
from mudline.readers.text import read_text

MOST_FREQUENCIES = 20_000
_HIGHEST_FREQUENCY = 100  # Hz


def read_spectrum(path: Path, record: str | None, warnings: list[str]) -> Spectrum:
    content = "" if path.suffix.lower() == ".xlsx" else read_text(path, MOST_MEGABYTES).content
    if is_buoy_file(content):
        spectrum = chosen_spectrum(path, buoy_records(path, content), record, warnings)
    else:
        spectrum = _from_table(read_table(path))
        if record:
            warnings.append(f"wave.record is ignored: {path.name} is a plain table of one spectrum.")
    if not np.any(spectrum.density[spectrum.frequency > 0] > 0):
        raise InputError(f"{path}: the spectrum is zero at every frequency, so there are no waves. Choose another.")
    return spectrum


def _from_table(table: DataTable) -> Spectrum:
    along = next(iter(table.find(r"^(freq|f\b|f_|omega|ω)")), 0)
    others = table.numeric(besides=[along])
    named = [n for n in table.find(r"dens|spec|energy|^[se]\b") if n != along]
    if len(others) != 1 and len(named) != 1:
        raise InputError(
            f"{table.path} has {len(table.columns)} columns, and which are meant is not clear. "
            'Keep two, or head them "frequency" and "density".'
        )
    column = named[0] if len(named) == 1 else others[0]
    if along in table.find(r"period|^t\b|time"):
        raise InputError(
            f"{table.path}: {table.name(along)} is not a frequency. Give frequency in Hz and density in m²/Hz."
        )
    if not 2 <= len(table.lines) <= MOST_FREQUENCIES:
        raise InputError(f"{table.path} has {len(table.lines)} rows. A spectrum needs from 2 to {MOST_FREQUENCIES}.")
    frequency, density = table.numbers(along), table.numbers(column) * _area_unit(table, column)
    if along in table.find("rad|omega|ω"):
        frequency = frequency / (2 * np.pi)
        density = density * (1 if column in table.find("hz") else 2 * np.pi)
    elif column in table.find("rad"):
        density = density * 2 * np.pi
    order = np.argsort(frequency, kind="stable")
    for wrong, complaint in (
        ((frequency < 0) | (frequency > _HIGHEST_FREQUENCY), f"the frequency is not from 0 to {_HIGHEST_FREQUENCY} Hz"),
        (density < 0, "the density is negative"),
        (np.isin(density, [999, 9999]), "the density is a marker for a missing value"),
        (np.isin(np.arange(len(order)), order[1:][np.diff(frequency[order]) == 0]), "the frequency is a repeat"),
    ):
        if wrong.any():
            raise table.fault(int(wrong.argmax()), f"{complaint}. Correct or remove this line.")
    return Spectrum(frequency[order], density[order])


def _area_unit(table: DataTable, column: int) -> float:
    length = re.search(r"(?<![a-z])(cm|mm|ft)(\^|\*\*)?[2²]", table.headings[column])
    return conversion_factor(length[1], "m") ** 2 if length else 1.0
