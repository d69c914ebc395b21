"""The full tables. Three things are kept apart: the numerical error, what verifies, and what only compares."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mudline.digits import number
from mudline.model.outcome.catalogue import rank
from mudline.model.outcome.outcome import Outcome
from mudline.model.outcome.references import helps_to_decide, other_method
from mudline.summary.entries import Shown, mirrors_maximum, results_in_order, shown_values

_SMALLEST_SHARE = 1e-4
_SMALLEST_SIZE = 0.001  # of an error, in the unit that is shown
_TO_VERIFY = 2  # more digits
_NEGLIGIBLE = 1e-12  # of the largest value in a profile


@dataclass(frozen=True)
class TextTable:
    title: str
    remark: str
    headings: tuple[str, ...]
    rows: list[tuple[str, ...]]
    keys: list[str]  # of each row, in results.json


def text_tables(outcome: Outcome, in_brief: bool = False) -> list[TextTable]:
    """Return the tables. `in_brief`, they leave to the report what does not help to decide."""
    if in_brief:
        results, analytic = (
            {key: value for key, value in part.items() if helps_to_decide(key, outcome.case, is_closed_form)}
            for part, is_closed_form in ((outcome.results, False), (outcome.analytic, True))
        )
        outcome = replace(outcome, results=results, analytic=analytic)
    tables = [_results(outcome), _verification(outcome), _comparison(outcome)]
    return [table for table in tables if table.rows]


def _results(outcome: Outcome) -> TextTable:
    shown = [each for key in results_in_order(outcome) for each in shown_values(outcome, key)]
    return TextTable(
        "Results",
        "The numerical error is that of the solver alone. It says nothing of the soil data or the model, whose doubt "
        "is mostly far larger: mudline sensitivity shows what the answer depends on.",
        ("Quantity", "Unit", "Finite elements", "Numerical error"),
        [(each.name, each.unit, _value(each), _error(each)) for each in shown],
        [each.key for each in shown],
    )


def _verification(outcome: Outcome) -> TextTable:
    rows, keys = [], []
    for key in results_in_order(outcome):
        if key in outcome.analytic and other_method(key, outcome.case) is None:
            ours, exact = _furthest_apart(outcome, key)
            if ours.is_unresolved:
                continue
            texts = (ours.text(each, _TO_VERIFY) for each in (ours.value, exact))
            rows.append((ours.name, ours.unit, *texts, _difference(ours, exact)))
            keys.append(key)
    return TextTable(
        "Verification",
        "A closed form of the same problem, computed separately. A list is shown where it differs most.",
        ("Quantity", "Unit", "Finite elements", "Closed form", "Difference"),
        rows,
        keys,
    )


def _comparison(outcome: Outcome) -> TextTable:
    pairs = list(_by_other_methods(outcome))
    return TextTable(
        "Comparison with simpler methods",
        "These solve a simpler problem, so they are expected to differ. The ratio is finite elements over the method.",
        ("Quantity", "Unit", "Method", "Its value", "Finite elements", "Ratio"),
        [row for _, row in pairs],
        [key for key, _ in pairs],
    )


def _by_other_methods(outcome: Outcome) -> Iterator[tuple[str, tuple[str, ...]]]:
    for key in sorted(outcome.analytic, key=lambda key: rank(key, outcome.case.analysis)):
        method = other_method(key, outcome.case)
        if mirrors_maximum(key, outcome.analytic) or (method is None and key in outcome.results):
            continue
        for theirs in shown_values(outcome, key, outcome.analytic):
            ours = theirs.own_part(outcome.results.get(method.beside)) if method else None
            comparable = isinstance(ours, float) and isinstance(theirs.value, float) and theirs.value
            cells = (
                method.name if method else "Closed form",
                theirs.text(theirs.value),
                "" if ours is None else theirs.text(ours),
                number(ours / theirs.value, 3) if comparable else "",
            )
            yield key, (theirs.name, theirs.unit, *cells)


def _furthest_apart(outcome: Outcome, key: str) -> tuple[Shown, Any]:
    """Return the place of a profile that differs most from the closed form, and the closed form there."""
    pairs = [(each, each.own_part(outcome.analytic[key])) for each in shown_values(outcome, key)]
    if len(pairs) == 1:
        return pairs[0]
    largest = max(abs(exact) for _, exact in pairs)
    nonzero = [pair for pair in pairs if abs(pair[1]) >= _NEGLIGIBLE * largest]
    return max(nonzero, key=lambda pair: abs(pair[0].value - pair[1]))


def _value(shown: Shown) -> str:
    return "about 0" if shown.is_unresolved and not shown.rounded else shown.text(shown.value)


def _error(shown: Shown) -> str:
    if isinstance(shown.value, list) and shown.value:
        return _share_of(shown, float(np.max(shown.error)), float(np.max(shown.value)))
    if not (isinstance(shown.value, float) and shown.error) or (shown.is_zero and shown.error <= shown.round_off):
        return ""
    return _share_of(shown, shown.error, shown.value)


def _difference(shown: Shown, exact: Any) -> str:
    if not (isinstance(shown.value, float) and isinstance(exact, float)):
        return ""
    return _share_of(shown, abs(shown.value - exact), exact) if abs(shown.value - exact) > shown.round_off else "0"


def _share_of(shown: Shown, size: float, whole: float) -> str:
    """Write a size as a percentage, unless the whole is an angle or all but zero."""
    is_angle = shown.key.endswith(("_phase", "_angle"))
    if size >= abs(whole) / 2 or is_angle:
        bound = f"±{number(shown.factor * size, 1)}" if shown.factor * size > _SMALLEST_SIZE else f"<{_SMALLEST_SIZE}"
        return f"{bound} {shown.unit}".strip()
    share = size / abs(whole)
    return f"<{_SMALLEST_SHARE:.2%}" if share < _SMALLEST_SHARE else f"{number(100 * share, 2 if share > 0.01 else 1)}%"
