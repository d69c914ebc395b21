"""A sweep's finished rows, saved one to a line as they come, so that a killed sweep can go on."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mudline.model.errors import InputError

Row = dict[str, Any]


class Journal:
    """The first line names the sweep by a fingerprint. With one of the `outdated` ones, it starts afresh."""

    def __init__(self, folder: Path, fingerprint: str, outdated: Sequence[str] = ()) -> None:
        self._path, self.rows = folder / "sweep.journal", dict[int, Row]()
        try:
            saved = self._path.read_bytes() if self._path.exists() else b""
            first, *lines = saved.replace(b"\r\n", b"\n").split(b"\n")
            is_unused = fingerprint.encode().startswith(first) and not any(folder.glob("sweep.[cp]*"))
            of_another_sweep = first != fingerprint.encode() if lines else not is_unused
            if first.decode(errors="replace") in outdated:
                lines = []
            elif of_another_sweep:
                raise InputError(
                    f"{folder} holds the results of a different sweep: its case, values, data files or version of "
                    "mudline are not these. Choose another folder with --out, or move that one away."
                )
            for line in lines:
                self._restore(line)
            folder.mkdir(parents=True, exist_ok=True)
            if not lines:
                self._path.write_text(fingerprint + "\n", encoding="ascii", newline="\n")
            elif lines[-1]:
                self._append("")  # a kill cut this line short
        except OSError as error:
            raise self._unwritable(error) from None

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
