"""Wave-loaded seabeds and the pipes and piers on them, by finite elements with the closed forms beside them."""

import importlib
from types import ModuleType

from mudline.model import Case, ConvergenceError, InputError, MudlineError
from mudline.readers.case_files import load_case
from mudline.reruns.convergence import converge
from mudline.reruns.gauges import compare
from mudline.reruns.sensitivity import sensitivity
from mudline.result import Result, load_result
from mudline.running import run
from mudline.soil_layers import soil
from mudline.sweeps.run import sweep
from mudline.version import __version__

__all__ = [
    "Case",
    "ConvergenceError",
    "InputError",
    "MudlineError",
    "Result",
    "__version__",
    "compare",
    "converge",
    "load_case",
    "load_result",
    "run",
    "sensitivity",
    "soil",
    "sweep",
]


def __getattr__(name: str) -> ModuleType:
    """Load the layers for researchers when they are first used, so that a plain run need not wait for them."""
    if name in ("analytic", "fem", "meshes", "validation"):
        return importlib.import_module(f"mudline.{name}")
    raise AttributeError(f"module 'mudline' has no attribute {name!r}")
