"""An outcome's numbers as rows of text, for the terminal and the report alike."""

import textwrap
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from mudline.model.outcome import Outcome


class Row(NamedTuple):
    key: str
    unit: str
    result: str
    error: str
    closed_form: str
    difference: str


HEADINGS = Row("Quantity", "Unit", "Finite elements", "± Error", "Closed form", "Difference")


def number(value: Any, digits: int = 5) -> str:
    if value is None:
        return "none"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(number(item, digits) for item in value) + "]"
    if not isinstance(value, float):
        return str(value)
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:.0f}" if 10 ** (digits - 1) <= abs(rounded) < 1e6 else f"{value:.{digits}g}"


def rows(outcome: Outcome) -> Iterator[Row]:
    """Each result beside its closed form, a profile depth by depth, and then the closed forms that stand alone."""
    depths = outcome.case.output.depths or ()
    for key in {**outcome.results, **outcome.analytic}:
        if _mirrors_maximum(key, outcome.results if key in outcome.results else outcome.analytic):
            continue
        cells = [table.get(key, "") for table in (outcome.results, outcome.error_estimate, outcome.analytic)]
        if np.shape(cells[0]) == (len(depths),) and depths:
            for depth, *values in zip(depths, *cells, strict=True):
                yield _row(f"{key} at {depth:g} m", outcome.units[key], *values)
        else:
            yield _row(key, outcome.units[key], *cells)


def plain_text(outcome: Outcome) -> str:
    title = [outcome.case.title] if outcome.case.title else []
    remarks = [*outcome.findings, *(f"Warning: {warning}" for warning in outcome.warnings)]
    paragraphs = ["\n" + textwrap.fill(remark, 100) for remark in remarks]
    return "\n".join([*title, *_aligned([HEADINGS, *rows(outcome)]), *paragraphs])


def _mirrors_maximum(key: str, table: dict[str, Any]) -> bool:
    """A sinusoid's minimum needs no row of its own."""
    maximum = table.get(key.removesuffix("_min") + "_max") if key.endswith("_min") else None
    return maximum is not None and table[key] is not None and np.array_equal(np.negative(maximum), table[key])


def _row(key: str, unit: str, result: Any, error: Any, closed_form: Any) -> Row:
    both = isinstance(result, float) and isinstance(closed_form, float)
    difference = number(result - closed_form, 2) if both else ""
    return Row(key, unit, number(result), "" if error is None else number(error, 2), number(closed_form), difference)


def _aligned(table: list[Row]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        cells = (
            cell.ljust(width) if n < 2 else cell.rjust(width)
            for n, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        yield "  ".join(cells).rstrip()
