"""Hand some of the writing to a forked copy of this process, which starts with all its data and imports."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from multiprocessing.process import BaseProcess

from mudline.model import progress

Job = Callable[[], None]

_allowed = ContextVar("helpers_allowed", default=False)


@contextmanager
def helpers_allowed() -> Iterator[None]:
    """Only for the command line. A user's own program may hold things that do not survive a fork, such as MPI."""
    token = _allowed.set(True)
    try:
        yield
    finally:
        _allowed.reset(token)


def process_count() -> int:
    """That may share the work, with this one.

    Windows has no fork, macOS's libraries can crash after one, and another thread's locks would stay held.
    """
    if sys.platform == "linux" and _allowed.get() and threading.active_count() == 1:
        return len(os.sched_getaffinity(0))
    return 1


@contextmanager
def meanwhile(job: Job) -> Iterator[None]:
    """The job, whose only effect is to write files, is done by the end of the block.

    If no helper can start, or it fails, the job is done here after the block, so that any error is raised as usual.
    """
    helper = _started(job)
    try:
        yield
        if helper:
            helper.join()
    except BaseException:
        if helper:  # it must not write into a folder that is being cleared away
            helper.kill()
            helper.join()
        raise
    if helper is None or helper.exitcode != 0:
        job()


def _started(job: Job) -> BaseProcess | None:
    if process_count() == 1:
        return None
    helper = multiprocessing.get_context("fork").Process(target=_quietly, args=[job])
    try:
        helper.start()
    except OSError:
        return None
    return helper


def _quietly(job: Job) -> None:
    try:
        with progress.silenced():
            job()
    except (Exception, KeyboardInterrupt):
        sys.exit(1)
