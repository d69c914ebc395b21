"""Write a set of files so that a failure leaves the earlier ones whole."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mudline.model.errors import InputError


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Gives a scratch folder. If the block ends well, its files move to the same places in `folder`."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".mudline-", dir=folder))
        new, old = scratch / "new", scratch / "old"
        try:
            new.mkdir()
            old.mkdir()
            yield new
            _swap(new, old, folder)
        finally:
            shutil.rmtree(new, ignore_errors=True)
            # Anything still in `old` could not be put back, and must outlive the scratch folder.
            if not any(old.iterdir()):
                shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise InputError(
            f"{folder}: the files cannot be written here ({error.strerror or error}). "
            "Choose another folder, free some space, or close programs that have them open."
        ) from None


def files_in(folder: Path) -> list[Path]:
    """Every file below a folder, relative to it."""
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())


def _swap(new: Path, old: Path, folder: Path) -> None:
    moves = [(new / name, folder / name, old / str(number)) for number, name in enumerate(files_in(new))]
    try:
        for source, target, backup in moves:
            if target.is_dir():
                raise IsADirectoryError(f"{target.name} is a folder")
            target.parent.mkdir(exist_ok=True)
            if target.exists():
                target.replace(backup)
            source.replace(target)
    except BaseException:
        for source, target, backup in moves:
            if backup.exists():
                backup.replace(target)
            elif not source.exists():
                target.unlink()
        raise
    for _, _, backup in moves:
        backup.unlink(missing_ok=True)
