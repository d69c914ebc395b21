"""Lets the two ends of a case share the solves that are the same in both. Nothing is kept from one run to the next."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Found = TypeVar("Found")
_solves: ContextVar[dict[Hashable, Any]] = ContextVar("solves")


@contextmanager
def sharing_solves() -> Iterator[None]:
    token = _solves.set({})
    try:
        yield
    finally:
        _solves.reset(token)


def shared(key: Hashable, solve: Callable[[], Found]) -> Found:
    """Solve, unless this run has done so under the same key, which must hold all that can differ between the ends."""
    solves = _solves.get({})
    if key not in solves:
        solves[key] = solve()
    found: Found = solves[key]
    return found
