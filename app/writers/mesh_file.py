"""Write a mesh without losing a user's own. Each of ours ends in a checksum, so an edited one is not ours."""

import hashlib
from pathlib import Path

from mudline.meshes.views import files
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Grid
from mudline.writers.staging import staged

_COMMENTS = {
    ".msh": "$Comments\n{}\n$EndComments\n",
    ".inp": "** {}\n",
    ".vtu": "<!-- {} -->\n",
    ".xdmf": "<!-- {} -->\n",
}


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
