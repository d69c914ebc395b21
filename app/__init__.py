"""Wave-loaded seabeds and the pipes and piers on them, by finite elements with the closed forms beside them."""

from mudline.model import Case, ConvergenceError, InputError, MudlineError
from mudline.readers.case_files import load_case
from mudline.readers.saved_results import load_result
from mudline.result import Result
from mudline.running import run
from mudline.sweeps.run import sweep
from mudline.version import __version__

__all__ = [
    "Case",
    "ConvergenceError",
    "InputError",
    "MudlineError",
    "Result",
    "__version__",
    "load_case",
    "load_result",
    "run",
    "sweep",
]
