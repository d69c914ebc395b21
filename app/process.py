"""How the process does its arithmetic while mudline works."""

import importlib
import threading
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController


class _OneThread:
    """A limit of one thread on BLAS, whose matrices are small, so that more would only wait on one another.

    The limit is the whole process's, so the first of its threads to come sets it, and the last to leave lifts it.
    """

    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0
        self._limit: Any = None

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._limit = _thread_pools().limit(limits=1)
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._limit.restore_original_limits()


_ONE_THREAD = _OneThread()


def one_thread() -> _OneThread:
    """Keep BLAS to one thread within a `with` block."""
    return _ONE_THREAD


@cache
def _thread_pools() -> Any:
    importlib.import_module("scipy.linalg")  # it has a BLAS of its own, and only those that are loaded are found
    return ThreadpoolController()


@cache
def keep_freed_memory() -> None:
    """Make glibc keep the memory that a solve frees.

    It hands back all beyond twice the largest array freed so far, and each solve would then spend a tenth of its time
    getting the same pages again. This array is never touched, so it costs nothing.
    """
    np.empty(30 * 10**6, np.uint8)
