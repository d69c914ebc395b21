"""How the process does its arithmetic while mudline works."""

import importlib
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController


def one_thread() -> Any:
    """Keep BLAS to one thread. The matrices are small, and more would only wait on one another."""
    return _thread_pools().limit(limits=1)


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
