"""Find and read the files that a case names."""

import os
from importlib.resources import files
from pathlib import Path

from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.readers.mesh_files import read_mesh
from mudline.readers.profiles import read_profile
from mudline.readers.records import read_record
from mudline.readers.spectra import read_spectrum

FILE_KEYS = ("wave.file", "route.profile", "mesh.file")
_SHIPPED = "example:"  # names a sample file that comes with mudline


def with_files_found(case: Case, folder: Path) -> Case:
    """Make the case's paths absolute, taking them as relative to the folder of its file."""
    names = {key: value for key, value, _ in case.entries() if key in FILE_KEYS and not value.startswith(_SHIPPED)}
    found = {key: str(folder.absolute() / name.strip().replace("\\", "/")) for key, name in names.items()}
    return case.with_values(found) if found else case


def read_measurements(case: Case) -> Measurements:
    measurements, wave = Measurements(), case.wave
    if case.analysis == "route":
        if case.route and case.route.profile:
            measurements.profile = read_profile(_path("route.profile", case.route.profile), case.route)
    elif wave and wave.file and wave.theory in ("spectrum", "record"):
        path = _path("wave.file", wave.file)
        if wave.theory == "spectrum":
            measurements.spectrum = read_spectrum(path, wave.record, measurements.warnings)
        else:
            measurements.record = read_record(path, wave, case.water.unit_weight)
    if case.analysis == "pipe" and case.mesh and case.mesh.file:
        measurements.mesh = read_mesh(_path("mesh.file", case.mesh.file))
    return measurements


def _path(key: str, name: str) -> Path:
    shipped = name.startswith(_SHIPPED)
    path = Path(str(files("mudline.examples"))) / name.removeprefix(_SHIPPED) if shipped else Path(name)
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        raise InputError(
            f'{key} = "{name}": there is no such file. Check the name; in a case file it is relative to that file.'
        )
    return path
