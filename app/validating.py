"""Run the comparisons of `mudline validate`."""

import importlib
import runpy
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mudline import validation
from mudline.model import progress
from mudline.model.errors import ConvergenceError, InputError, did_you_mean
from mudline.process import keep_freed_memory, one_thread
from mudline.validation import Comparison, Row

_SLOW = ("fu2024", "li2010", "qi2016", "fu2015", "huang2013")  # started first, so that no core waits at the end


def run_comparisons(names: list[str]) -> dict[str, Comparison]:
    """Run comparisons by name. Each is one of ours, or a Python file of the user's with a function `compare`."""
    from joblib import Parallel, cpu_count, delayed

    names = list(dict.fromkeys(names or validation.NAMES))
    users = {name: _find(name) for name in names if name not in validation.NAMES}
    ours = [name for name in names if name not in users]
    slowest_first = sorted(ours, key=lambda name: name not in _SLOW)
    pool = Parallel(max(min(cpu_count(), len(ours)), 1), return_as="generator_unordered", batch_size=1)
    found = dict(_compared(*each) for each in users.items())
    progress.report("Comparing", len(found), len(names))
    with warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", "A worker stopped"
        )  # joblib renews a worker that has grown, and loses nothing
        for name, comparison in pool(delayed(_compared)(name, _find(name)) for name in slowest_first):
            found[name] = comparison
            progress.report("Comparing", len(found), len(names))
    return {name: found[name] for name in names}


def _compared(name: str, compare: Callable[[], Comparison]) -> tuple[str, Comparison]:
    keep_freed_memory()
    try:
        with one_thread(), progress.silenced():
            return name, compare()
    except ConvergenceError as error:
        return name, Comparison(name, str(error), [Row("The solver found no answer", None, 0, "", 0)])


def _find(name: str) -> Any:
    if name in validation.NAMES:
        return importlib.import_module(f"mudline.validation.{validation.FOLDER_OF[name]}.{name}").compare
    if name.endswith(".py") and Path(name).is_file():
        if compare := runpy.run_path(name).get("compare"):
            return compare
        raise InputError(f"{name} has no function named compare. Copy one of mudline's own comparisons to start from.")
    guess = did_you_mean(name, validation.NAMES)
    raise InputError(
        f'There is no comparison or Python file "{name}". {guess}The comparisons are {", ".join(validation.NAMES)}.'
    )
