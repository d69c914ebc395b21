"""Spectral wave density files of the US National Data Buoy Center (NDBC), in its historical and real-time layouts."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np

from mudline.analytic.waves.irregular import significant_height
from mudline.model.errors import InputError
from mudline.model.measurements import Spectrum
from mudline.readers.tables.ndbc import HEADER

_WHOLE_RANGE = 20  # frequencies; a file with fewer has been cut to a band
_MISSING = (999.0, 9999.0)


@dataclass(frozen=True)
class BuoyRecord:
    line: int
    spectrum: Spectrum  # a missing density is NaN

    @property
    def complete(self) -> bool:
        return bool(np.isfinite(self.spectrum.density).all())


def buoy_records(path: Path, lines: list[str]) -> list[BuoyRecord]:
    """Read the records. Each header line sets the layout below it, so files of several years may be joined."""
    records, time_fields, listed = [], 0, None
    for number, line in enumerate(lines, 1):
        fields = re.sub(r"[(),;]", " ", line).split()
        try:
            if header := HEADER.match(line.strip()):
                time_fields, listed = 5 if header[1] else 4, _listed_frequencies(header[2])
            elif fields and time_fields and not fields[0].startswith("#"):
                records.append(BuoyRecord(number, _spectrum(fields[:time_fields], fields[time_fields:], listed)))
                # A real-time line lists its own frequencies, so only its neighbour shows that it is cut off.
                if listed is None and len(records[-1].spectrum.density) != len(records[0].spectrum.density):
                    raise ValueError("it has not as many frequencies as the first record")
        except (ValueError, OverflowError) as error:
            raise InputError(
                f"{path}, line {number}: this is not a line of NDBC spectral wave density ({error}). "
                "Mend or remove it, or fetch the file again."
            ) from None
    if not records:
        raise InputError(f"{path} has an NDBC header but no records. Fetch the file again.")
    _refuse_directions(path, records, lines)
    return records


def _refuse_directions(path: Path, records: list[BuoyRecord], lines: list[str]) -> None:
    """Refuse the files of directions and of their coefficients, which have the same header as those of densities."""
    densities = [np.nan_to_num(record.spectrum.density) for record in records]
    stays_high = np.mean(
        [len(each) > _WHOLE_RANGE and min(each[0], each[-1]) > 0.05 * each.max() for each in densities]
    )
    in_whole_degrees = "." not in lines[records[0].line - 1] and len(densities[0]) > _WHOLE_RANGE
    if stays_high > 0.5 or in_whole_degrees:
        raise InputError(
            f"{path} holds no densities, which have decimals and die away at both ends. It looks like one of NDBC's "
            "files of directions (*d*, *i*, *j* or *k*). Give its file of spectral wave density, named *w*.txt."
        )


def chosen_spectrum(path: Path, records: list[BuoyRecord], wanted: str | None) -> Spectrum:
    """Return the record at the wanted time, or else the highest complete one."""
    complete = [record for record in records if record.complete]
    if not (complete or wanted):
        raise InputError(f"{path}: every record has missing values. Use another file.")
    chosen = _at_time(path, records, wanted) if wanted else max(complete, key=lambda r: significant_height(r.spectrum))
    doubts = []
    if not wanted and (lacking := [record.line for record in records if not record.complete]):
        doubts.append(
            f"{len(lacking)} of the {len(records)} records in {path.name} have missing values (the first on line "
            f"{lacking[0]}), and were passed over in looking for the highest sea."
        )
    source = f"From {path.name}, line {chosen.line}: NDBC's densities in m²/Hz, at frequencies in Hz."
    return replace(chosen.spectrum, source=source, doubts=doubts)


def _at_time(path: Path, records: list[BuoyRecord], wanted: str) -> BuoyRecord:
    times = np.array([record.spectrum.record for record in records], "datetime64[m]")
    nearest = records[int(np.abs(times - np.datetime64(wanted)).argmin())]
    if nearest.spectrum.record != wanted:
        raise InputError(
            f'wave.record = "{wanted}": {path} has no record at that time. It runs from {times.min()} to '
            f'{times.max()}, and the nearest is "{nearest.spectrum.record}".'
        )
    if not nearest.complete:
        raise InputError(
            f'wave.record = "{wanted}": {path}, line {nearest.line}, has missing values. Choose another record.'
        )
    return nearest


def _listed_frequencies(rest_of_header: str) -> list[float] | None:
    """Read the header's frequencies, or return None for the real-time layout, whose lines list their own."""
    if "spec_1" in rest_of_header.lower():
        return None
    if re.search(r"[A-Za-z]", rest_of_header):
        raise ValueError(
            "its columns are directions or other measurements; the right files are named *w*.txt or *.data_spec"
        )
    return [float(field) for field in re.sub("[,;]", " ", rest_of_header).split()]


def _time(fields: list[str]) -> datetime:
    """Read a time from year, month, day, hour and any minute. The oldest files give two digits of the year."""
    year, month, day, hour, *minute = (int(field) for field in fields)
    year += 0 if year >= 100 else 1900 if year >= 70 else 2000
    return datetime(year, month, day, hour, sum(minute))


def _spectrum(time_fields: list[str], fields: list[str], listed: list[float] | None) -> Spectrum:
    time = _time(time_fields).strftime("%Y-%m-%dT%H:%M")
    frequency, values = (
        (np.array(listed), fields) if listed is not None else (np.array(fields[2::2], float), fields[1::2])
    )
    density = np.array(["nan" if value.upper() == "MM" else value for value in values], float)
    if len(density) != len(frequency) or len(density) < 2:
        raise ValueError(f"it has {len(density)} densities for {len(frequency)} frequencies")
    if not (np.all(np.diff(frequency) > 0) and frequency[0] >= 0) or np.any(density < 0):
        raise ValueError("frequencies must rise, and densities cannot be negative")
    return Spectrum(frequency, np.where(np.isin(density, _MISSING), np.nan, density), time)
