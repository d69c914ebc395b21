"""Run a sweep's cases on a Dask cluster."""

import importlib
import logging
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

from mudline.model.errors import ConvergenceError, InputError
from mudline.sweeps.journal import Row
from mudline.sweeps.workers import KILLED, Task, solved_row
from mudline.version import __version__

_IN_FLIGHT = 4  # tasks for each of a cluster's threads
_SECONDS_TO_CONNECT = 10


def on_cluster(tasks: Iterable[Task], address: str) -> Iterator[tuple[int, Row]]:
    try:
        from distributed import Client, KilledWorker, as_completed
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
    with client:
        if not client.nthreads():
            logging.getLogger("mudline").warning(f"Waiting for workers: the scheduler at {address} has none yet.")
            client.wait_for_workers(1)
        for version in client.run(_with_version(lambda: None)).values():
            _refuse_other(version[0], address)
        waiting, running, numbers = iter(tasks), as_completed(loop=client.loop), dict[Any, int]()

        def submit(count: int) -> None:
            for task in islice(waiting, count):
                future = client.submit(_with_version(solved_row), *task, pure=False)
                numbers[future.key] = task[0]
                running.add(future)

        submit(_IN_FLIGHT * max(sum(client.nthreads().values()), 16))
        for future in running:
            number = numbers.pop(future.key)
            try:
                version, solved = future.result()
            except KilledWorker:
                version, solved = __version__, (number, KILLED)
            except Exception as error:  # the cluster's fault and not the case's, so it is not saved as a row
                raise ConvergenceError(
                    f"The cluster lost case {number + 1} ({str(error)[:200]}). Check that its workers have this "
                    "version of mudline, then run the sweep again to go on."
                ) from None
            _refuse_other(version, address)  # a worker may join at any time
            yield solved
            submit(1)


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
