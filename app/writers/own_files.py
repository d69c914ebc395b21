"""Replace only the files that mudline wrote. Each folder of results has a record of them, with their checksums."""

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mudline.model.errors import InputError
from mudline.writers.staging import files_in, staged

RECORD = ".mudline.json"
Checksums = dict[str, list[str]]  # of each file as it is now and as it was before, since a swap can be cut short

# Releases up to 0.2.0 kept no record. These are each command's main file, how it starts, and the files beside it.
_UNRECORDED = {
    "results.json": (
        rb'\{\s*"format": 1,\s*"version": "[^"]+",\s*"case": \{',
        ("report.html", "figures/*", "tables/*", "paraview/**/*"),
    ),
    "validation.json": (rb'\[\s*\{\s*"comparison": "', ("validation.html", "figures/*")),
    "sensitivity.csv": (rb"key,value,.*,warnings,error", ("sensitivity.png",)),
    "convergence.csv": (rb"series,key,order,refinements,", ("convergence*.png",)),
}
_SIGNS = {
    ".html": rb"mudline \d+\.\d+\.\d+",
    ".png": rb"\A\x89PNG",
    ".csv": rb"\A[\w.]+( \[[^]]*\])?,",
    ".vtu": rb"<VTKFile",
    ".pvd": rb"<VTKFile",
    ".py": rb"this run of mudline",
}


@contextmanager
def recorded(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder whose files then move into `folder`, unless one would replace a file of the user's."""
    with staged(folder) as scratch:
        yield scratch
        ours = _record_of(folder)
        for name in (path.as_posix() for path in files_in(scratch)):
            new = _checksum(scratch / name)
            there = _checksum(folder / name) if (folder / name).is_file() else new
            if there != new and there not in ours.get(name, ()):
                cause = "it has been changed since mudline wrote it" if name in ours else "mudline did not write it"
                raise InputError(
                    f"{folder / name} would be replaced, and {cause}. Move that file, or choose another folder."
                )
            ours[name] = sorted({new, there})
        (scratch / RECORD).write_text(json.dumps(ours, indent=1), encoding="ascii")


def _record_of(folder: Path) -> Checksums:
    with suppress(FileNotFoundError, ValueError):
        if isinstance(record := json.loads((folder / RECORD).read_bytes()), dict):
            return record
    return {path.relative_to(folder).as_posix(): [_checksum(path)] for path in _of_earlier_releases(folder)}


def _of_earlier_releases(folder: Path) -> Iterator[Path]:
    for name, (start, patterns) in _UNRECORDED.items():
        if (folder / name).is_file() and re.match(start, (folder / name).read_bytes()):
            yield folder / name
            for path in (path for pattern in patterns for path in folder.glob(pattern)):
                if path.is_file() and path.suffix in _SIGNS and re.search(_SIGNS[path.suffix], path.read_bytes()):
                    yield path


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]
