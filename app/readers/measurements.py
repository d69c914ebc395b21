"""Find and read the files that a case names."""

import os
from importlib.resources import files
from pathlib import Path

from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.readers.climate.seas import read_currents, read_seas
from mudline.readers.meshes.files import read_mesh
from mudline.readers.probes import read_probes
from mudline.readers.profiles import read_profile
from mudline.readers.records import read_record
from mudline.readers.spectra import read_spectrum
from mudline.readers.storms import read_storm
from mudline.studies import files_needed

FILE_KEYS = ("wave.file", "route.profile", "mesh.file", "fatigue.currents", "fatigue.seas")
_SHIPPED = "example:"  # names a sample file that comes with mudline


def with_files_found(case: Case, folder: Path) -> Case:
    """Make the case's paths absolute, taking them as relative to the folder of its file."""
    names = {key: value for key, value, _ in case.entries() if key in FILE_KEYS and not value.startswith(_SHIPPED)}
    found = {key: str(folder.absolute() / name.strip().replace("\\", "/")) for key, name in names.items()}
    return case.with_values(found) if found else case


def read_measurements(case: Case) -> Measurements:
    """Read only the files that the case's analysis needs."""
    found, needed, wave, route = Measurements(), files_needed(case), case.wave, case.route
    if "wave.file" in needed and wave and wave.file:
        if wave.theory == "spectrum":
            found.spectrum = read_spectrum(file_named("wave.file", wave.file), wave.record)
        elif wave.theory == "storm":
            found.storm = read_storm(file_named("wave.file", wave.file), wave)
        elif wave.theory == "record":
            found.record = read_record(file_named("wave.file", wave.file), wave, case.water)
        elif wave.theory == "field":
            found.probes = read_probes(file_named("wave.file", wave.file), wave, case.water)
    if "route.profile" in needed and route and route.profile:
        found.profile = read_profile(file_named("route.profile", route.profile), route)
    if "mesh.file" in needed and case.mesh and case.mesh.file:
        found.mesh = read_mesh(file_named("mesh.file", case.mesh.file))
    if "fatigue.currents" in needed and case.fatigue and case.fatigue.currents:
        found.currents = read_currents(file_named("fatigue.currents", case.fatigue.currents), case.fatigue)
    if "fatigue.seas" in needed and case.fatigue and case.fatigue.seas:
        found.seas = read_seas(file_named("fatigue.seas", case.fatigue.seas), case.fatigue)
    return found


def file_named(key: str, name: str) -> Path:
    """Find a user's file, or a sample that comes with mudline."""
    shipped = name.startswith(_SHIPPED)
    path = Path(str(files("mudline.examples"))) / name.removeprefix(_SHIPPED) if shipped else Path(name)
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        raise InputError(
            f'{key} = "{name}": there is no such file. Check the name; in a case file it is relative to that file.'
        )
    return path
