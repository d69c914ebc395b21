"""The self-contained `report.html`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mudline.digits import last_place, number, readable
from mudline.model.arrays import Array
from mudline.model.keys.declarations import unit_of
from mudline.model.outcome.exhibits import Chart, Curve, Figurable, Listing, Sketch
from mudline.model.outcome.outcome import Outcome
from mudline.model.outcome.references import works_cited
from mudline.studies.reporting import LONGEST_LIFE, life_in_years
from mudline.summary.tables import text_tables
from mudline.summary.text import Brief, percentage_of_limit
from mudline.version import __version__
from mudline.writers.pages.rendering import embedded, render
from mudline.writers.staging import files_in

_MOST_ROWS = 20


class _Input(NamedTuple):
    key: str
    value: str
    unit: str
    origin: str  # if the case does not give it
    meaning: str | None


def results_html(outcome: Outcome) -> str:
    """Return the answer and the tables, for a notebook."""
    return render("results", brief=Brief.of(outcome), tables=text_tables(outcome, in_brief=True))


def write_report(outcome: Outcome, figures: Sequence[Figurable], listings: Sequence[Listing], folder: Path) -> None:
    """Write the report, whose figures must be in the folder already."""
    case, tables = outcome.case, text_tables(outcome)
    pictures = [(each, embedded(folder / "figures" / f"{each.name}.png")) for each in figures]
    said = [*outcome.findings, *outcome.warnings, *outcome.assumptions, *(each.caption for each in figures)]
    said += [cell for table in tables for row in table.rows for cell in row]
    page = render(
        "report",
        title=case.title or f"{case.analysis.capitalize()} analysis",
        case=case,
        version=__version__,
        brief=Brief.of(outcome),
        tables=tables,
        sketches=[pair for pair in pictures if isinstance(pair[0], Sketch)],
        leading=[pair for pair in pictures if _leads(pair[0])],
        figures=[pair for pair in pictures if not (isinstance(pair[0], Sketch) or _leads(pair[0]))],
        listings=[(each, _first_rows(each.columns, each.ranking)) for each in listings if each.ranking is not None],
        inputs=list(_inputs(outcome)),
        facts=[
            (key if len(key) < 3 else key.replace("_", " ").capitalize(), *_measured(value, outcome.units[key], 4))
            for key, value in outcome.method.items()
        ],
        assumptions=outcome.assumptions,
        not_applicable=[check for check in outcome.checks if check.status == "not applicable"],
        references=works_cited(case.analysis, " ".join(said)),
        files=[path.as_posix() for path in files_in(folder) if "frames" not in path.parts],
    )
    (folder / "report.html").write_text(page, encoding="utf-8")


def _leads(figure: Figurable) -> bool:
    return isinstance(figure, Chart) and figure.leads


def _inputs(outcome: Outcome) -> Iterator[_Input]:
    for key, value, declared in outcome.inputs.entries():
        table, _, _ = key.partition(".")
        if key not in outcome.unused_keys and table not in ("title", "report"):
            is_default = value == declared.default or key in outcome.filled_keys
            origin = "assumed" if key in outcome.assumed else "default" if is_default else ""
            yield _Input(key, *_measured(value, unit_of(declared), 8), origin, declared.description)


def _measured(value: Any, unit: str, digits: int) -> tuple[str, str]:
    factor, unit = readable(unit, value if isinstance(value, float) else 0, large=1e4)
    return number(factor * value if isinstance(value, float) else value, digits), unit


def _first_rows(columns: Sequence[Curve], ranking: Array) -> list[tuple[str, ...]]:
    """Return the headings, then the rows."""
    return list(zip(*(_column(each, ranking[:_MOST_ROWS]) for each in columns), strict=True))


def _column(curve: Curve, rows: Array) -> list[str]:
    values = curve.values[rows]
    if values.dtype.kind != "f":
        return [curve.label, *values.tolist()]
    if curve.unit == "year":
        lives = (life_in_years(each) if each < LONGEST_LIFE else "> 1e6" for each in values.tolist())
        return [f"{curve.label} (years)", *lives]
    if curve.key.endswith("_usage"):
        return [curve.label, *("" if np.isnan(each) else percentage_of_limit(each) for each in values.tolist())]
    factor, unit = readable(curve.unit, values)
    # Four digits of the largest, and more if the values differ only in later ones, as places along a route do.
    finite = factor * values[np.isfinite(values)]
    sizes = [each for each in (np.abs(finite).max(initial=0), np.ptp(finite) if len(finite) else 0) if each]
    decimals = min(max([0, *(-last_place(size, 4) for size in sizes)]), 3)
    heading = f"{curve.label} ({unit})" if unit else curve.label
    return [heading, *("" if np.isnan(each) else f"{factor * each:.{decimals}f}" for each in values)]
