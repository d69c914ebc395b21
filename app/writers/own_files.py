"""Replace only the files that mudline wrote.

Each folder of results has a record of them, with their checksums. A mesh, which stands alone, ends in its own checksum.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mudline.meshes.views import files
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Grid
from mudline.writers.staging import files_in, staged

RECORD = ".mudline.json"
_REPORT = "report.html"
_BESIDE_A_REPORT = {"sweep.png": "a line", "results.json": "a run", "compare.json": "a comparison"}
Checksums = dict[str, list[str]]  # of each file as it is now and as it was before, since a swap can be cut short
_COMMENTS = {
    ".msh": "$Comments\n{}\n$EndComments\n",
    ".inp": "** {}\n",
    ".vtu": "<!-- {} -->\n",
    ".xdmf": "<!-- {} -->\n",
}


@contextmanager
def recorded(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder whose files then move into `folder`, unless one would replace a file of the user's."""
    with staged(folder) as scratch:
        yield scratch
        _refuse_anothers_report(folder, scratch)
        ours = _record_of(folder)
        for name in (path.as_posix() for path in files_in(scratch)):
            new = _checksum(scratch / name)
            there = _checksum(folder / name) if (folder / name).is_file() else new
            if there != new and there not in ours.get(name, ()):
                raise _refusal(folder, name, ours)
            ours[name] = sorted({new, there})
        (scratch / RECORD).write_text(json.dumps(ours, indent=1), encoding="ascii")


def _refuse_anothers_report(folder: Path, scratch: Path) -> None:
    """Runs, lines and comparisons each call their report by one name, so the file beside it shows whose it is."""
    if not ((folder / _REPORT).exists() and (scratch / _REPORT).exists()):
        return
    there = [name for name in _BESIDE_A_REPORT if (folder / name).exists()]
    if there and not any((scratch / name).exists() for name in there):
        raise InputError(
            f"{folder / _REPORT} is the report of {_BESIDE_A_REPORT[there[0]]}, and would be replaced. Choose another "
            "folder."
        )


def _record_of(folder: Path) -> Checksums:
    with suppress(FileNotFoundError, ValueError):
        if isinstance(record := json.loads((folder / RECORD).read_bytes()), dict):
            return record
    return {}


def _refusal(folder: Path, name: str, ours: Checksums) -> InputError:
    if not (folder / RECORD).exists():
        return InputError(
            f"{folder / name} would be replaced, and the folder has no record, {RECORD}, to show that mudline wrote "
            "it. Choose another folder."
        )
    cause = "it has been changed since mudline wrote it" if name in ours else "mudline did not write it"
    return InputError(f"{folder / name} would be replaced, and {cause}. Move that file, or choose another folder.")


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def write_mesh_file(grid: Grid, path: Path) -> None:
    with staged(path.parent) as folder:
        files.write_mesh(grid, folder / path.name)
        content = (folder / path.name).read_bytes()
        if path.is_file() and not _may_replace(path, content):
            raise InputError(
                f"{path} would be replaced, and mudline did not write it, or it has been changed since. Move it, or "
                "choose another name."
            )
        (folder / path.name).write_bytes(content + _stamp(content, path))


def _may_replace(path: Path, new_content: bytes) -> bool:
    there, length = path.read_bytes(), len(_stamp(b"", path))
    return there == new_content or there[-length:] == _stamp(there[:-length], path)


def _stamp(content: bytes, path: Path) -> bytes:
    return (
        _COMMENTS[path.suffix.lower()].format(f"Written by mudline {hashlib.sha256(content).hexdigest()[:16]}").encode()
    )
