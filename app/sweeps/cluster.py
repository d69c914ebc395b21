"""Run a sweep's cases on a Dask cluster."""

import importlib
import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from queue import Empty, Queue
from typing import Any

from mudline.model.errors import ConvergenceError, InputError, MudlineError
from mudline.sweeps.journal import Row
from mudline.sweeps.workers import KILLED, Task, solved_row
from mudline.version import __version__

_IN_FLIGHT = 4  # tasks for each of a cluster's threads
_SECONDS_TO_CONNECT, _SECONDS_BETWEEN_LOOKS, _SECONDS_WITHOUT_WORKERS = 10, 2, 30
_SECONDS_FOR_FIRST_WORKER = 120  # a batch queue may be slow to start one
_RESUME = "The same command goes on from the cases that are saved."


def on_cluster(tasks: Iterable[Task], address: str) -> Iterator[tuple[int, Row]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. In a clone of mudline, install it with: pip install ".[dask]"'
        ) from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there ({error}). Check its address."
        ) from None
    with _without_tracebacks(), client:
        try:
            yield from _solved(client, iter(tasks), address)
        except MudlineError:
            raise
        except Exception as error:  # the cluster's fault and not a case's, so it is not saved as a row
            if _thread_count(client) is None:
                raise ConvergenceError(
                    f"The connection to the scheduler at {address} was lost. Start it again. {_RESUME}"
                ) from None
            raise ConvergenceError(
                f"The cluster lost a case ({str(error)[:200]}). Check that its workers have this version of mudline. "
                f"{_RESUME}"
            ) from None


def _solved(client: Any, waiting: Iterator[Task], address: str) -> Iterator[tuple[int, Row]]:
    if not client.nthreads():
        waiting_for = f"Waiting {_SECONDS_FOR_FIRST_WORKER} s for workers: the scheduler at {address} has none yet."
        logging.getLogger("mudline").warning(waiting_for)
        try:
            client.wait_for_workers(1, timeout=_SECONDS_FOR_FIRST_WORKER)
        except TimeoutError:
            raise ConvergenceError(f"No worker has joined the scheduler at {address}. Start some. {_RESUME}") from None
    for version in client.run(_with_version(lambda: None)).values():
        _refuse_other(version[0], address)
    # Dask blames a death on every case that the worker held. Running each alone shows whether it was the cause.
    suspects = []
    for task, row in _as_finished(client, waiting, address):
        if row == KILLED:
            suspects.append(task)
        else:
            yield task[0], row
    for suspect in suspects:
        yield from ((task[0], row) for task, row in _as_finished(client, iter([suspect]), address))


def _as_finished(client: Any, waiting: Iterator[Task], address: str) -> Iterator[tuple[Task, Row]]:
    finished, running = Queue[Any](), dict[Any, Task]()

    def submit(count: int) -> None:
        for task in islice(waiting, count):
            future = client.submit(_with_version(solved_row), *task, pure=False)
            running[future] = task
            future.add_done_callback(finished.put)

    submit(_IN_FLIGHT * max(sum(client.nthreads().values()), 16))
    while running:
        future, version, row = _next_finished(client, finished, address)
        _refuse_other(version, address)  # a worker may join at any time
        yield running.pop(future), row
        submit(1)


def _next_finished(client: Any, finished: Queue[Any], address: str) -> tuple[Any, str | None, Row]:
    """Wait for a case, for as long as the cluster has workers, or may soon start new ones."""
    from distributed import KilledWorker

    without_workers = 0.0
    while without_workers < _SECONDS_WITHOUT_WORKERS:
        with suppress(Empty):
            future = finished.get(timeout=_SECONDS_BETWEEN_LOOKS)
            try:
                version, solved = future.result(timeout=_SECONDS_BETWEEN_LOOKS)
                return future, version, solved[1] if solved else {}
            except KilledWorker:
                return future, __version__, KILLED
            except TimeoutError:  # its worker has died with the row, which is solved again
                finished.put(future)
        if (threads := _thread_count(client)) is None:
            raise ConnectionError
        if not (threads or without_workers):
            logging.getLogger("mudline").warning(
                f"Every worker at {address} has gone. Waiting {_SECONDS_WITHOUT_WORKERS} s for new ones. {_RESUME}"
            )
        without_workers = 0 if threads else without_workers + _SECONDS_BETWEEN_LOOKS
    raise ConvergenceError(f"Every worker at {address} has gone, and none came back. Start some. {_RESUME}")


def _thread_count(client: Any) -> int | None:
    """Count the workers' threads, or return None if the scheduler does not answer."""
    with suppress(Exception):  # Dask has many errors for a closed connection
        return sum(client.nthreads().values()) if client.status == "running" else None
    return None


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Keep Dask's client from logging a traceback for a fault that mudline puts in words."""
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _with_version(work: Callable[..., Any]) -> Callable[..., tuple[str | None, Any]]:
    """Wrap work in an inner function. That is sent whole, so it runs on a worker with any mudline, or none."""

    def on_worker(*arguments: Any) -> tuple[str | None, Any]:
        try:
            version = importlib.import_module("mudline").__version__
        except ImportError:
            return None, None
        return version, work(*arguments)

    return on_worker


def _refuse_other(version: str | None, address: str) -> None:
    if version != __version__:
        has = f"version {version} of mudline" if version else "no mudline"
        raise InputError(
            f"--scheduler {address}: a worker has {has}, and this is version {__version__}. Install the same on every "
            "worker, so that all rows come from one program."
        )
