"""Keep the numerical libraries to one thread while mudline works."""

from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


def one_thread() -> Any:
    """The matrices are small, and BLAS threads would only wait on one another."""
    return _thread_pools().limit(limits=1)


@cache
def _thread_pools() -> Any:
    return ThreadpoolController()
