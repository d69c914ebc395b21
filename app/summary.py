"""An outcome's numbers as rows of text, for the terminal and the report alike."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from mudline.digits import last_place, number, readable, to_place
from mudline.model.outcome.outcome import Outcome

HEADINGS = ("Quantity", "Unit", "Finite elements", "± Error", "Closed form", "Difference")
_LARGE = 1e6  # smaller values stay in the units of results.json


def results_table(outcome: Outcome) -> list[tuple[str, ...]]:
    """The headings, then each result beside its closed form, then the closed forms that stand alone."""
    entries = list(_entries(outcome))
    digits_of_tolerance = -round(math.log10(outcome.case.solver.tolerance))
    digits = max(5, digits_of_tolerance + 2)
    sizes: dict[str, list[float]] = defaultdict(list)  # so that all the rows in one unit get the same prefix
    for _, unit, cells in entries:
        sizes[unit] += [cell for cell in cells if isinstance(cell, float)]
    table = []
    for label, unit, cells in entries:
        factor, shown = readable(unit, sizes[unit], _LARGE)
        result, error, closed_form = (factor * each if isinstance(each, float) else each for each in cells)
        table.append((label, shown, *_texts(result, error, closed_form, digits)))
    used = [n for n in range(len(HEADINGS)) if any(row[n] for row in table)]
    return [tuple(row[n] for n in used) for row in (HEADINGS, *table)]


def plain_text(outcome: Outcome) -> str:
    title = [outcome.case.title] if outcome.case.title else []
    remarks = [*outcome.findings, *(f"Warning: {warning}" for warning in outcome.warnings)]
    paragraphs = ["\n" + textwrap.fill(remark, 100) for remark in remarks]
    return "\n".join([*title, *_aligned(results_table(outcome)), *paragraphs])


def _entries(outcome: Outcome) -> Iterator[tuple[str, str, Sequence[Any]]]:
    """A label, a unit, and the result, its error and its closed form. A profile goes depth by depth."""
    depths = outcome.case.output.depths or ()
    for key in {**outcome.results, **outcome.analytic}:
        if _mirrors_maximum(key, outcome.results if key in outcome.results else outcome.analytic):
            continue
        cells = [table.get(key, "") for table in (outcome.results, outcome.error_estimate, outcome.analytic)]
        if depths and np.shape(cells[0]) == (len(depths),) and not key.endswith("_frequencies"):
            profiles = [cell if np.ndim(cell) else [cell] * len(depths) for cell in cells]
            for depth, *values in zip(depths, *profiles, strict=True):
                yield f"{key} at {depth:g} m", outcome.units[key], values
        elif np.ndim(cells[0]) == 1 and len(cells[0]):
            for place, (value, error) in enumerate(zip(cells[0], cells[1], strict=True), 1):
                yield f"{key}, {place}", outcome.units[key], (value, error, "")
        else:
            yield key, outcome.units[key], cells


def _mirrors_maximum(key: str, table: dict[str, Any]) -> bool:
    """A sinusoid's minimum needs no row of its own."""
    maximum = table.get(key.removesuffix("_min") + "_max") if key.endswith("_min") else None
    return maximum is not None and table[key] is not None and np.array_equal(np.negative(maximum), table[key])


def _texts(result: Any, error: Any, closed_form: Any, digits: int) -> tuple[str, str, str, str]:
    """A row's numbers all end at one decimal place: that of the result's last digit, or of its error's second."""
    if isinstance(result, list):
        return _interval_texts(result, error, digits)
    if not isinstance(result, float) or not (result or error):
        return number(result, digits), "", number(closed_form, digits), ""
    place = max(last_place(each, count) for each, count in ((result, digits), (error, 2)) if each)

    def small(value: float) -> str:
        if not value:
            return "0"
        return to_place(value, max(place, last_place(value, 2))) if abs(value) >= 10.0**place else f"<{10.0**place:g}"

    if not isinstance(closed_form, float):
        return to_place(result, place), small(error or 0), number(closed_form), ""
    return to_place(result, place), small(error or 0), to_place(closed_form, place), small(result - closed_form)


def _interval_texts(intervals: list[list[float]], errors: Any, digits: int) -> tuple[str, str, str, str]:
    if not intervals:
        return "none", "", "", ""
    _, largest_error, _, _ = _texts(np.max(intervals), np.max(errors), "", digits)
    listed = ", ".join(f"{number(start, digits)} to {number(end, digits)}" for start, end in intervals)
    return listed, largest_error, "", ""


def _aligned(table: list[tuple[str, ...]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        cells = (
            cell.ljust(width) if n < 2 else cell.rjust(width)
            for n, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        yield "  ".join(cells).rstrip()
