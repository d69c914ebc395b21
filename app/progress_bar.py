"""A progress bar for work that takes over a second: on standard error, and only on a terminal."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from mudline.model import progress

_QUIET_SECONDS = 1.0


@contextmanager
def progress_bar(ticking: bool = True) -> Iterator[None]:
    """Unless it is `ticking`, it shows at once, moves only as progress is reported, and needs no thread."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=Console(stderr=True), auto_refresh=ticking, transient=True, redirect_stdout=False)
    task = bar.add_task("Working", total=None)

    def show(name: str, done: int, total: int | None) -> None:
        bar.update(task, description=name, completed=done, total=total, refresh=not ticking)

    with _started_late(bar) if ticking else bar, progress.reported_to(show):
        yield


@contextmanager
def _started_late(bar: Any) -> Iterator[None]:
    timer = threading.Timer(_QUIET_SECONDS, bar.start)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()
