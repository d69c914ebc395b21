"""A progress bar for work that takes over a second: on standard error, and only on a terminal."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from mudline.model import progress

_QUIET_SECONDS = 1.0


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
