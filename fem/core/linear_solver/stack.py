"""A stack of arrays that moves to a nameless scratch file once it is large."""

import pickle
import tempfile
from typing import IO

from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError

_MOST_BYTES_KEPT = 100e6


class Stack:
    def __init__(self) -> None:
        self._items: list[tuple[Array, ...] | int] = []  # a number is a place in the file
        self._bytes = 0
        self._file: IO[bytes] | None = None

    def push(self, *arrays: Array) -> None:
        self._bytes += sum(array.nbytes for array in arrays)
        if self._bytes <= _MOST_BYTES_KEPT:
            self._items.append(arrays)
            return
        try:
            self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115 (`close` does that)
            self._items.append(self._file.tell())
            pickle.dump(arrays, self._file, protocol=5)
        except OSError as error:
            raise ConvergenceError(
                f"A mesh this large needs some gigabytes of scratch space ({error.strerror}). Free some in "
                f"{tempfile.gettempdir()}, or set TMPDIR to another folder."
            ) from None

    def pop(self) -> tuple[Array, ...]:
        """Nothing more may be pushed after it."""
        item = self._items.pop()
        if not isinstance(item, int):
            return item
        assert self._file
        self._file.seek(item)
        return tuple(pickle.load(self._file))

    def close(self) -> None:
        if self._file:
            self._file.close()
