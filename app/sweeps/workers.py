"""Run a sweep's cases: here, or on this machine's cores. Workers read no files."""

import gc
import multiprocessing
import os
import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import cache

from mudline.model.case import Case
from mudline.model.errors import OUT_OF_MEMORY, MudlineError
from mudline.model.measurements import Measurements
from mudline.running import study
from mudline.sweeps.journal import Row
from mudline.sweeps.table import row_of

Task = tuple[int, Case, Measurements]
KILLED: Row = {
    "error": "Each worker that ran this case was killed, most likely for lack of memory. Loosen solver.tolerance, or "
    "run the sweep again with more memory."
}
TRY_AGAIN = (KILLED, {"error": OUT_OF_MEMORY})


def solved_row(number: int, case: Case, measurements: Measurements) -> tuple[int, Row]:
    try:
        outcome = study(case, measurements)
    except MudlineError as error:
        return number, {"error": str(error)}
    except MemoryError:
        return number, {"error": OUT_OF_MEMORY}
    except Exception as error:  # a fault in one case must not cost the others
        return number, {"error": f"mudline failed on this case: {error!r}"}
    return number, row_of(case, outcome)


def _solved_by_worker(parent: int, task: Task) -> tuple[int, Row]:
    starter = multiprocessing.parent_process()
    if starter and starter.pid == parent:  # a caller's own joblib settings may run this elsewhere, or in the caller
        _settle_in(parent)
    return solved_row(*task)


@cache
def _settle_in(parent: int) -> None:
    # joblib's workers collect garbage every second, and would look through all the imported modules each time.
    gc.freeze()
    if os.name == "posix":  # where an orphan gets another parent
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """End with the parent. The workers of a killed sweep would otherwise stay for minutes, holding their memory."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def on_this_machine(tasks: Iterable[Task], workers: int | None, count: int) -> Iterator[tuple[int, Row]]:
    from joblib import Parallel, cpu_count, delayed

    if (jobs := min(workers or cpu_count(), count)) <= 1:
        yield from (solved_row(*task) for task in tasks)
        return
    begun: dict[int, Task] = {}

    def in_pool(some: Iterable[Task]) -> Iterator[tuple[int, Row]]:
        pool = Parallel(jobs, return_as="generator_unordered", batch_size=1, pre_dispatch="3*n_jobs", max_nbytes=None)
        calls = (delayed(_solved_by_worker)(os.getpid(), begun.setdefault(task[0], task)) for task in some)
        for number, row in pool(calls):
            del begun[number]
            yield number, row

    waiting = iter(tasks)
    while True:
        with suppress(BrokenProcessPool):
            yield from in_pool(waiting)
            return
        # One death ends the whole pool. Running each unfinished case alone shows whether it was the cause.
        for number, task in list(begun.items()):
            try:
                yield from in_pool([task])
            except BrokenProcessPool:
                del begun[number]
                yield number, KILLED
