"""Lets long work say how far it is, without knowing who listens."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, int, int | None], None]


def _nobody(task: str, done: int, total: int | None) -> None:
    pass


_listener: ContextVar[Listener] = ContextVar("listener", default=_nobody)


def report(task: str, done: int, total: int | None = None) -> None:
    _listener.get()(task, done, total)


@contextmanager
def reported_to(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def silenced() -> Iterator[Listener]:
    """Silence the reports of work that is made of many runs, and yield the listener for the work's own."""
    listener = _listener.get()
    with reported_to(_nobody):
        yield listener
