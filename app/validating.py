"""Run the comparisons of `mudline validate`."""

import importlib
import runpy
from pathlib import Path
from typing import Any

from mudline import validation
from mudline.model import progress
from mudline.model.errors import ConvergenceError, InputError, did_you_mean
from mudline.process import one_thread
from mudline.validation import Comparison, Row


def run_comparisons(names: list[str]) -> dict[str, Comparison]:
    """Each name is one of ours, or a Python file of the user's with a function `compare`."""
    functions = {name: _find(name) for name in names or validation.NAMES}
    found = {}
    for done, (name, compare) in enumerate(functions.items()):
        progress.report(f"Comparing {Path(name).stem}", done, len(functions))
        try:
            with one_thread(), progress.silenced():
                found[name] = compare()
        except ConvergenceError as error:
            found[name] = Comparison(name, str(error), [Row("The solver found no answer", None, 0, "", 0)])
    return found


def _find(name: str) -> Any:
    if name in validation.NAMES:
        return importlib.import_module(f"mudline.validation.{name}").compare
    if name.endswith(".py") and Path(name).is_file():
        if compare := runpy.run_path(name).get("compare"):
            return compare
        raise InputError(f"{name} has no function named compare. Copy one of mudline's own comparisons to start from.")
    guess = did_you_mean(name, validation.NAMES)
    raise InputError(
        f'There is no comparison or Python file "{name}". {guess}The comparisons are {", ".join(validation.NAMES)}.'
    )
