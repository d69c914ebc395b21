"""A sweep's finished rows, saved one to a line as they come, so that a killed sweep can go on."""

import json
import logging
import re
from pathlib import Path
from typing import Any

from mudline.model.errors import InputError
from mudline.version import __version__
from mudline.writers.own_files import RECORD

Row = dict[str, Any]
_TITLE = re.compile(rb"(?P<version>[\w.]+) [0-9a-f]{64}\r?\n")


class Journal:
    """The first line names the sweep, by the version of mudline and a fingerprint."""

    def __init__(self, folder: Path, fingerprint: str) -> None:
        self._path, self.rows = folder / "sweep.journal", dict[int, Row]()
        title = f"{__version__} {fingerprint}"
        try:
            saved = self._path.read_bytes() if self._path.exists() else b""
            if (version := _version_of(saved)) not in (None, __version__) and (folder / RECORD).exists():
                self._set_aside(folder / f"mudline_{version}")
                saved = b""
            first, *lines = saved.replace(b"\r\n", b"\n").split(b"\n")
            is_unused = title.encode().startswith(first) and not any(folder.glob("sweep.[cp]*"))
            if not (first == title.encode() if lines else is_unused):
                raise InputError(
                    f"{folder} holds the results of a different sweep: its case, values or data files are not these. "
                    "Choose another folder with --out, or move that one away."
                )
            for line in lines:
                self._restore(line)
            folder.mkdir(parents=True, exist_ok=True)
            if not lines:
                self._path.write_text(title + "\n", encoding="ascii", newline="\n")
            elif lines[-1]:
                self._append("")  # a kill cut this line short
        except OSError as error:
            raise self._unwritable(error) from None

    def _set_aside(self, aside: Path) -> None:
        """Move another release's sweep to a folder of its own, since a table must not hold two programs' rows."""
        aside.mkdir()
        for path in (self._path.with_suffix(suffix) for suffix in (".csv", ".png", ".journal")):
            if path.exists():
                path.replace(aside / path.name)
        logging.getLogger("mudline").warning(f"The sweep of another release of mudline has been moved to {aside}.")

    def add(self, number: int, row: Row) -> None:
        try:
            self._append(json.dumps([number, row], allow_nan=False))
        except OSError as error:
            raise self._unwritable(error) from None

    def _append(self, line: str) -> None:
        with self._path.open("a", encoding="ascii", newline="\n") as file:
            file.write(line + "\n")

    def _restore(self, line: bytes) -> None:
        try:
            number, row = json.loads(line)
        except (ValueError, TypeError):  # such a case is simply run again
            return
        self.rows[number] = row

    def _unwritable(self, error: OSError) -> InputError:
        return InputError(f"{self._path} cannot be used ({error.strerror}). Free some space, or choose another folder.")


def _version_of(saved: bytes) -> str | None:
    """Return the version of mudline that wrote a journal, or None if this is no journal."""
    title = _TITLE.match(saved)
    return title["version"].decode() if title else None
