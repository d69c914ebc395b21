"""Read a wave spectrum: a buoy's file, or a plain table of frequency and density."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np

from mudline.model.errors import InputError
from mudline.model.keys.units import conversion_factor
from mudline.model.measurements import Spectrum
from mudline.readers.buoy import buoy_records, chosen_spectrum
from mudline.readers.tables.cells import read_lines
from mudline.readers.tables.files import read_table
from mudline.readers.tables.headings import name_in, unit_brackets, words_in
from mudline.readers.tables.meanings import ANGULAR_FREQUENCY, DENSITY, FREQUENCY
from mudline.readers.tables.ndbc import is_buoy_file
from mudline.readers.tables.netcdf import is_netcdf
from mudline.readers.tables.numbers import always_markers
from mudline.readers.tables.table import DataTable
from mudline.readers.tables.workbooks import is_workbook

MOST_FREQUENCIES = 20_000
_HIGHEST_FREQUENCY = 100  # Hz
_AREA = re.compile(r"(?P<length>[a-z]+?)\s*(?:\^?\s*2|\*\*2|\*(?P=length))(?P<per>.*)", re.I)
_FEWEST_TO_SHOW_A_PEAK = 8
_NO_DENSITIES = "Amplitudes, variances in each band, and normalised or directional spectra are not densities."
_WANTED = "Give frequency in Hz and the density of the surface's variance in m²/Hz."


def read_spectrum(path: Path, record: str | None) -> Spectrum:
    if is_netcdf(path):
        raise InputError(f'{path} is NetCDF, which is read for wave.theory = "storm", but not as a spectrum. {_WANTED}')
    if not is_workbook(path) and is_buoy_file(lines := read_lines(path)):
        spectrum = chosen_spectrum(path, buoy_records(path, lines), record)
    else:
        ignored = [f"wave.record is ignored: {path.name} is a plain table of one spectrum."] if record else []
        spectrum = _from_table(read_table(path, most_rows=MOST_FREQUENCIES), ignored)
    if not np.any(spectrum.density[spectrum.frequency > 0] > 0):
        raise InputError(f"{path}: the spectrum is zero at every frequency, so there are no waves. Choose another.")
    return spectrum


def _from_table(table: DataTable, doubts: list[str]) -> Spectrum:
    if len(table.lines) < 2:
        raise InputError(f"{table.path} has {len(table.lines)} rows. A spectrum needs from 2 to {MOST_FREQUENCIES}.")
    along, column = _columns(table)
    to_hertz, angular, of_frequency = _frequency_unit(table, along)
    to_si, of_density = _density_unit(table, column, angular)
    frequency, density = to_hertz * table.numbers(along), to_si * table.numbers(column)
    order = np.argsort(frequency, kind="stable")
    for wrong, complaint in (
        ((frequency < 0) | (frequency > _HIGHEST_FREQUENCY), f"the frequency is not from 0 to {_HIGHEST_FREQUENCY} Hz"),
        (density < 0, "the density is negative"),
        (
            np.isin(table.numbers(column), [999, 9999, 99999]) | always_markers(table.numbers(column), table.notes),
            "the density is a marker for a missing value",
        ),
        (np.isin(np.arange(len(order)), order[1:][np.diff(frequency[order]) == 0]), "the frequency is a repeat"),
    ):
        if wrong.any():
            raise table.fault(int(wrong.argmax()), f"{complaint}. Correct or remove this line.")
    taken = f"frequency from {table.name(along)}, {of_frequency}; density from {table.name(column)}, {of_density}"
    return Spectrum(frequency[order], density[order], source=table.source(taken), doubts=doubts)


def _columns(table: DataTable) -> tuple[int, int]:
    """Find the frequency and the density. A lone column whose unit is a density's needs no known name."""
    numeric = table.numeric()
    frequencies = [*table.find(FREQUENCY), *table.find(ANGULAR_FREQUENCY)] if any(table.headings) else numeric[:1]
    others = [n for n in numeric if n not in frequencies]
    densities = [n for n in others if n in table.find(DENSITY)]
    if not densities and len(others) == 1 and (_stated_unit(table, others[0]) or not any(table.headings)):
        densities = others
    # Two frequencies are the same axis, each in its own unit, so the density must say which it goes with.
    if not frequencies or len(densities) != 1 or (len(frequencies) > 1 and not _stated_unit(table, densities[0])):
        raise InputError(
            f"{table.path} has the columns {table.names(numeric)}, which are not one frequency and one density. "
            f"{_NO_DENSITIES} A Datawell .spt file is normalised. "
            'Head the two columns "frequency [Hz]" and "density [m2/Hz]".'
        )
    _refuse_normalised(table, densities[0])
    return frequencies[0], densities[0]


def _refuse_normalised(table: DataTable, column: int) -> None:
    """Refuse a column that the file's text, or its own values, show to be no density of the sea."""
    values, has_unit = table.numbers(column), bool(_stated_unit(table, column))
    if said := re.search(
        r"(?i)\bRAOs?\b|response (spectr|amplitude)|(vessel|ship)('s)? (response|motion|heave)", table.notes
    ):
        raise InputError(
            f'{table.path} speaks of "{said[0]}", so it seems to hold a response, and not the sea. {_WANTED}'
        )
    if not has_unit and (said := re.search(r"(?i)normali[sz]ed|unit (area|variance)|dimensionless", table.notes)):
        raise InputError(f'{table.path} says "{said[0]}", and a normalised shape has no wave height. {_WANTED}')
    if not has_unit and (other := re.search(r"(?i)(?<![a-z])(cm|mm|ft|feet)(\^|\*\*)?2|rad/s", table.notes)):
        raise InputError(
            f"{table.path} names {other[0]}, but {table.name(column)} states no unit. Put the units in "
            'the headings, as in "density [cm2/Hz]".'
        )
    if values.max() == 1 and len(values) >= _FEWEST_TO_SHOW_A_PEAK and not has_unit:
        raise InputError(
            f"{table.path}: {table.name(column)} has no unit and peaks at exactly 1, so it seems normalised, as in "
            'a Datawell .spt file. Multiply it by the peak density, and head it "density [m2/Hz]".'
        )


def _frequency_unit(table: DataTable, column: int) -> tuple[float, bool, str]:
    """Return the factor to hertz, whether it is angular, and what to say of it."""
    in_radians = re.search(r"(?i)(?<![a-z])rad(ians?)?[ _/]*(per )?s(ec(ond)?)?(?![a-z])", table.headings[column])
    unit = None if in_radians else table.unit(column, ["rad/s", "Hz"])
    named_angular = column in table.find(ANGULAR_FREQUENCY) and not (unit and "hz" in unit.written.lower())
    angular = bool(in_radians or named_angular or (unit and unit.of == "rad/s"))
    said = f"in {unit.written}" if unit else "in rad/s" if angular else "taken as Hz"
    return (unit.factor if unit else 1) / (2 * np.pi if angular else 1), angular, said


def _stated_unit(table: DataTable, column: int) -> str:
    """Return the unit that a column states. A bracket may instead be an argument, as in S(f)."""
    heading = table.headings[column]
    bracketed = unit_brackets(heading)
    after_name = " ".join(words_in(name_in(heading))[1:])
    area = re.search(r"(?i)(?<![a-z])([cm]?m|ft|feet|in)(\^|\*\*)?2.*", after_name)
    return bracketed[-1] if bracketed else area[0] if area else ""


def _density_unit(table: DataTable, column: int, angular: bool) -> tuple[float, str]:
    """Return the factor to m²/Hz, and what to say of it. "m2 s" is for each unit of the table's own frequency."""
    stated = _stated_unit(table, column)
    for_each = {"hz": 1, "srad": 2 * np.pi, "rads": 2 * np.pi, "s": 2 * np.pi if angular else 1}
    if not stated:
        return for_each["s"], f"taken as {'m² s/rad' if angular else 'm²/Hz'}"
    area = _AREA.fullmatch(stated.strip("( "))
    per = re.sub(r"per|[^a-z]|(?<=s)ec(onds?)?|(?<=rad)ians?", "", area["per"].lower()) if area else ""
    with suppress(ValueError):
        if area and (factor := for_each.get(per)):
            return factor * conversion_factor(area["length"], "m", any_case=True) ** 2, f"in {stated}"
    raise InputError(
        f'{table.path}: "{stated}", the unit of {table.name(column)}, is not one of a wave spectrum. '
        f"{_NO_DENSITIES} {_WANTED}"
    )
