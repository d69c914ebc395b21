"""The terminal: standard output, and a progress bar on standard error for work that takes over a second."""

import errno
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from mudline.model import progress

_QUIET_SECONDS = 1.0


def say(text: object, end: str = "\n") -> None:
    """Print, and carry on if the reader has gone. The files are still wanted when `head` has read enough."""
    try:
        print(text, end=end, flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is how Windows says it
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def shows_colour() -> bool:
    """Say whether colour codes will show as colours. The classic console of Windows prints them raw."""
    if not sys.stdout.isatty():
        return False
    from rich.console import Console

    console = Console()
    return not (console.no_color or console.legacy_windows or console.is_dumb_terminal)


@contextmanager
def progress_bar() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("Working", total=None)
    timer = threading.Timer(_QUIET_SECONDS, bar.start)
    timer.start()
    try:
        with progress.reported_to(
            lambda name, done, total: bar.update(task, description=name, completed=done, total=total)
        ):
            yield
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()
