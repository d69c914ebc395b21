"""Run the comparisons of `mudline validate`, and set out their rows."""

import difflib
import importlib
import runpy
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from mudline import validation
from mudline.model import progress
from mudline.model.errors import ConvergenceError, InputError
from mudline.running import one_thread
from mudline.summary import number
from mudline.validation import Comparison, Row

HEADINGS = ("Quantity", "Ours", "Reference", "Source", "Difference", "Allowed", "Status")


def run_comparisons(names: list[str]) -> dict[str, Comparison]:
    """Each name is one of ours, or a Python file of the user's with a function `compare`."""
    functions = {name: _find(name) for name in names or validation.NAMES}
    found = {}
    for done, (name, compare) in enumerate(functions.items()):
        progress.report(f"Comparing {Path(name).stem}", done, len(functions))
        try:
            with one_thread(), progress.reported_to(lambda *_: None):
                found[name] = compare()
        except ConvergenceError as error:
            found[name] = Comparison(name, str(error), [Row("The solver found no answer", None, 0, "", 0)])
    return found


def as_records(found: dict[str, Comparison]) -> list[dict[str, Any]]:
    def finite(value: Any) -> Any:
        return (float(value) if np.isfinite(value) else None) if isinstance(value, float | np.number) else value

    rows = [
        {"comparison": name, **asdict(row), "difference": row.difference, "status": row.status}
        for name, each in found.items()
        for row in each.rows
    ]
    return [{key: finite(value) for key, value in row.items()} for row in rows]


def cells(row: Row) -> tuple[str, ...]:
    allowed = {"<": "below it", ">": "above it"}.get(row.relation) or (
        "" if row.allowed is None else number(row.allowed, 2)
    )
    status = f"{row.status}: {row.reason}" if row.status == "differs from the paper" else row.status
    return (
        row.quantity,
        number(row.value),
        number(row.reference),
        row.source,
        number(row.difference, 2),
        allowed,
        status,
    )


def tally(found: dict[str, Comparison]) -> str:
    statuses: list[str] = [row.status for each in found.values() for row in each.rows]
    counts = {
        "pass": "pass",
        "FAIL": "fail",
        "differs from the paper": "differ from a paper",
        "shown": "are only shown",
    }
    return (
        f"Of {len(statuses)} rows, "
        + ", ".join(f"{statuses.count(status)} {words}" for status, words in counts.items())
        + "."
    )


def as_markdown(found: dict[str, Comparison]) -> str:
    """A table that reads in a terminal and in the docs alike."""
    lines = []
    for comparison in found.values():
        table = [HEADINGS, *map(cells, comparison.rows)]
        widths = [*(max(map(len, column)) for column in list(zip(*table, strict=True))[:-1]), 0]
        rows = [
            "| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) + " |"
            for row in table
        ]
        rule = "|" + "|".join("-" * (max(width, 6) + 2) for width in widths) + "|"
        lines += [f"### {comparison.title}", "", comparison.notes, "", rows[0], rule, *rows[1:], ""]
    return "\n".join([*lines, tally(found)])


def _find(name: str) -> Any:
    if name in validation.NAMES:
        return importlib.import_module(f"mudline.validation.{name}").compare
    if name.endswith(".py") and Path(name).is_file():
        if compare := runpy.run_path(name).get("compare"):
            return compare
        raise InputError(f"{name} has no function named compare. Copy one of mudline's own comparisons to start from.")
    nearest = difflib.get_close_matches(name, validation.NAMES, n=1)
    guess = f"Did you mean {nearest[0]}? " if nearest else ""
    raise InputError(
        f'There is no comparison or Python file "{name}". {guess}The comparisons are {", ".join(validation.NAMES)}.'
    )
