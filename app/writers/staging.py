"""Write a set of files so that a failure leaves the earlier ones whole."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from mudline.model.errors import InputError

_PREFIX = ".mudline-"
INCOMPLETE = "MUDLINE_INCOMPLETE.txt"  # is in a folder only while its files are swapped
_WHY_INCOMPLETE = (
    "mudline was stopped while it replaced the files here, so they may be of two different runs. Do not use them: run "
    "the command again. The missing files are in {}.\n"
)
_LOCK = "lock"  # is held by a run while it lives, and freed by the system if it is killed


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder. If the block ends well, its files move to the same places in `folder`."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _clear_up_after_killed_runs(folder)
        # On Windows, `tempfile.mkdtemp` would give the results an access list that shuts colleagues out.
        scratch = folder / f"{_PREFIX}{secrets.token_hex(8)}"
        scratch.mkdir()
        new, old = scratch / "new", scratch / "old"
        try:
            with FileLock(scratch / _LOCK):
                try:
                    new.mkdir()
                    old.mkdir()
                    yield new
                    _swap(new, old, folder)
                finally:
                    shutil.rmtree(new, ignore_errors=True)
        finally:
            # Anything still in `old` could not be put back, and must outlive the scratch folder.
            if not files_in(old):
                shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise InputError(
            f"{folder}: the files cannot be written here ({error.strerror or error}). Choose another folder, free "
            "some space, or close programs that have them open."
        ) from None


def files_in(folder: Path) -> list[Path]:
    """List every file below a folder, relative to it."""
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())


def _swap(new: Path, old: Path, folder: Path) -> None:
    moves = [(new / name, folder / name, old / str(number)) for number, name in enumerate(files_in(new))]
    if len(moves) == 1:  # one rename cannot be cut short, so it needs no marker and no backup
        source, target, _ = moves[0]
        _make_way_for(target)
        source.replace(target)
        return
    try:
        if moves:
            (folder / INCOMPLETE).write_text(_WHY_INCOMPLETE.format(new.parent.name), encoding="ascii")
        for source, target, backup in moves:
            _make_way_for(target)
            if target.exists():
                target.replace(backup)
            source.replace(target)
    except BaseException:
        for source, target, backup in moves:
            if backup.exists():
                backup.replace(target)
            elif not source.exists():
                target.unlink()
        _end_swap(new.parent)
        raise
    _end_swap(new.parent)
    for _, _, backup in moves:
        backup.unlink(missing_ok=True)


def _make_way_for(target: Path) -> None:
    if target.is_dir():
        raise IsADirectoryError(f"{target.name} is a folder")
    target.parent.mkdir(parents=True, exist_ok=True)


def _is_swapping(scratch: Path) -> bool:
    marker = scratch.parent / INCOMPLETE
    return marker.is_file() and scratch.name.encode() in marker.read_bytes()


def _end_swap(scratch: Path) -> None:
    if _is_swapping(scratch):
        (scratch.parent / INCOMPLETE).unlink()


def _clear_up_after_killed_runs(folder: Path) -> None:
    """Clear the scratch of killed runs. One killed while it swapped its files had written all, so finish its swap."""
    for scratch in folder.glob(f"{_PREFIX}*"):
        new, old, lock = scratch / "new", scratch / "old", scratch / _LOCK
        with suppress(OSError):  # as when a live run holds the lock
            if scratch.is_symlink() or not {old} <= {*scratch.iterdir()} <= {new, old, lock}:
                continue
            with FileLock(lock, timeout=0):
                if files_in(old) and not new.exists():
                    continue
                for name in files_in(new) if _is_swapping(scratch) else ():
                    _make_way_for(folder / name)
                    (new / name).replace(folder / name)
                _end_swap(scratch)
            shutil.rmtree(scratch)
