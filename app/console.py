"""Standard output, which may be a pipe that closes early or a console without colour."""

import errno
import os
import sys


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
