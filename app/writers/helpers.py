"""Hand some of the writing to forked copies of this process, which start with all its data and imports."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from multiprocessing.connection import Connection

from mudline.model import progress

Job = Callable[[], None]  # its only effect is to write files


class _Helper:
    """Forked at once. It warms up, and then waits for one job."""

    def __init__(self, warm_up: Job) -> None:
        inbox, self._outbox = multiprocessing.Pipe(duplex=False)
        self._process = multiprocessing.get_context("fork").Process(target=self._work, args=[warm_up, inbox])
        with inbox:
            self._process.start()

    def give(self, job: Job) -> None:
        with suppress(BrokenPipeError):  # it has died, as `succeeds` will say
            self._outbox.send(job)

    def succeeds(self) -> bool:
        self._process.join()
        return self._process.exitcode == 0

    def close(self) -> None:
        """After a failure, it must not write into a folder that is being cleared away."""
        self._process.kill()
        self._process.join()
        self._outbox.close()

    def _work(self, warm_up: Job, inbox: Connection) -> None:
        try:
            self._outbox.close()  # or it would wait for ever if the main process were killed
            with progress.silenced():
                warm_up()
                job = inbox.recv()
                job()
        except (Exception, KeyboardInterrupt):
            sys.exit(1)


_standing_by: ContextVar[list[_Helper] | None] = ContextVar("standing_by", default=None)  # None allows no helpers


@contextmanager
def helpers_allowed(warm_up: Job) -> Iterator[None]:
    """The first helper starts now, so that it warms up while the block is still at other work.

    Only for the command line. A user's own program may hold things that do not survive a fork, such as MPI.
    """
    waiting: list[_Helper] = []
    token = _standing_by.set(waiting)
    try:
        if first := _new_helper(warm_up):
            waiting.append(first)
        yield
    finally:
        _standing_by.reset(token)
        for unused in waiting:
            unused.close()


def process_count() -> int:
    """That may share the work, with this one.

    Windows has no fork, macOS's libraries can crash after one, and another thread's locks would stay held.
    """
    if sys.platform == "linux" and _standing_by.get() is not None and threading.active_count() == 1:
        return len(os.sched_getaffinity(0))  # joblib counts better, but loading it takes longer than many a solve
    return 1


@contextmanager
def meanwhile(job: Job) -> Iterator[None]:
    """The job, which must pickle, is done by the end of the block.

    If there is no helper, or it fails, the job is done here after the block, so that any error is raised as usual.
    """
    waiting = _standing_by.get()
    helper = waiting.pop() if waiting else _new_helper(warm_up=lambda: None)
    if helper is None:
        yield
        job()
        return
    with closing(helper):
        helper.give(job)
        yield
        is_done = helper.succeeds()
    if not is_done:
        job()


def _new_helper(warm_up: Job) -> _Helper | None:
    with suppress(OSError):  # no room for another process
        return _Helper(warm_up) if process_count() > 1 else None
    return None
