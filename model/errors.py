"""The errors that mudline raises on purpose."""


class MudlineError(Exception):
    """Base of the errors that carry a message for the user."""


class InputError(MudlineError, ValueError):
    """An input that the user must correct."""


class ConvergenceError(MudlineError, RuntimeError):
    """A solver that found no answer."""
