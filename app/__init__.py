"""Wave-loaded seabeds and the pipes and piers on them, by finite elements with the closed forms beside them."""

import importlib
from typing import TYPE_CHECKING

from mudline.version import __version__

if TYPE_CHECKING:
    from mudline.model import Case, ConvergenceError, InputError, MudlineError
    from mudline.readers.case_files import load_case
    from mudline.reruns.convergence import converge
    from mudline.reruns.gauges import compare
    from mudline.reruns.sensitivity import sensitivity
    from mudline.result import Result, load_result
    from mudline.running import run
    from mudline.soil_layers import soil
    from mudline.sweeps.run import sweep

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
_LAYERS = ("analytic", "fem", "meshes", "model", "validation")
_MODULE_OF = {
    "Case": "model",
    "ConvergenceError": "model",
    "InputError": "model",
    "MudlineError": "model",
    "Result": "result",
    "compare": "reruns.gauges",
    "converge": "reruns.convergence",
    "load_case": "readers.case_files",
    "load_result": "result",
    "run": "running",
    "sensitivity": "reruns.sensitivity",
    "soil": "soil_layers",
    "sweep": "sweeps.run",
}


def __getattr__(name: str) -> object:
    """Load each part when it is first used, so that a command waits only for what it needs."""
    if name in _LAYERS:
        return importlib.import_module(f"mudline.{name}")
    if name in _MODULE_OF:
        return getattr(importlib.import_module(f"mudline.{_MODULE_OF[name]}"), name)
    raise AttributeError(f"module 'mudline' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_LAYERS]
