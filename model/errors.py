"""The errors that mudline raises on purpose."""

import difflib
from collections.abc import Iterable

OUT_OF_MEMORY = (
    "There was not enough memory. Loosen solver.tolerance, use a coarser mesh or a shorter file, or free some memory "
    "and run it again."
)


class MudlineError(Exception):
    """The base of the errors that carry a message for the user."""


class InputError(MudlineError, ValueError):
    """An input that the user must correct."""


class TooFine(InputError):
    """A fixed discretisation that is past a limit."""


class ConvergenceError(MudlineError, RuntimeError):
    """A solver that found no answer."""


def did_you_mean(given: str, known: Iterable[str], quote: str = "") -> str:
    """Return a question for a message, with a space after it, or nothing if no known name is near."""
    nearest = difflib.get_close_matches(given[:80], list(known), n=1)
    return f"Did you mean {quote}{nearest[0]}{quote}? " if nearest else ""
