"""The self-contained `report.html`."""

import base64
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, FunctionLoader, StrictUndefined

from mudline.digits import last_place, number, readable
from mudline.model.arrays import Array
from mudline.model.keys.declarations import unit_of
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Listing
from mudline.model.outcome.outcome import Outcome
from mudline.summary import results_table
from mudline.version import __version__
from mudline.writers.staging import files_in

_MOST_ROWS = 20


def render(template: str, **values: object) -> str:
    """Every value is escaped, so that a user's text stays text."""
    loader = FunctionLoader(lambda name: files("mudline.writers").joinpath(name).read_text(encoding="utf-8"))
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.get_template(f"{template}.html.jinja").render(values)


def embedded(picture: Path) -> str:
    return base64.b64encode(picture.read_bytes()).decode()


def results_html(outcome: Outcome) -> str:
    """Warnings, findings and the table of results, for the report or a notebook."""
    headings, *rows = results_table(outcome)
    return render("results", outcome=outcome, headings=headings, rows=rows)


def write_report(
    outcome: Outcome, figures: Sequence[Chart | Drawing], listings: Sequence[Listing], folder: Path
) -> None:
    """The figures must be in the folder already."""
    page = render(
        "report",
        outcome=outcome,
        title=outcome.case.title or f"{outcome.case.analysis.capitalize()} analysis",
        version=__version__,
        results=results_html(outcome),
        figures=[(each, embedded(folder / "figures" / f"{each.name}.png")) for each in figures],
        listings=[(each, _first_rows(each.columns, each.ranking)) for each in listings if each.ranking is not None],
        inputs=[
            (key, *_measured(value, unit_of(field), 8), field.description)
            for key, value, field in outcome.case.entries()
            if key not in {"title", *outcome.unused_keys}
        ],
        facts=[
            (key if len(key) < 3 else key.replace("_", " ").capitalize(), *_measured(value, outcome.units[key], 5))
            for key, value in outcome.method.items()
        ],
        files=[path.as_posix() for path in files_in(folder) if "frames" not in path.parts],
    )
    (folder / "report.html").write_text(page, encoding="utf-8")


def _measured(value: Any, unit: str, digits: int) -> tuple[str, str]:
    factor, unit = readable(unit, value if isinstance(value, float) else 0, large=1e4)
    return number(factor * value if isinstance(value, float) else value, digits), unit


def _first_rows(columns: Sequence[Curve], ranking: Array) -> list[tuple[str, ...]]:
    """The headings, then the rows."""
    return list(zip(*(_column(each, ranking[:_MOST_ROWS]) for each in columns), strict=True))


def _column(curve: Curve, rows: Array) -> list[str]:
    values = curve.values[rows]
    if values.dtype.kind != "f":
        return [curve.label, *values.tolist()]
    factor, unit = readable(curve.unit, values)
    # Four digits of the largest, and more if the values differ only in later ones, as places along a route do.
    finite = factor * values[np.isfinite(values)]
    sizes = [each for each in (np.abs(finite).max(initial=0), np.ptp(finite) if len(finite) else 0) if each]
    decimals = min(max([0, *(-last_place(size, 4) for size in sizes)]), 3)
    heading = f"{curve.label} ({unit})" if unit else curve.label
    return [heading, *("" if np.isnan(each) else f"{factor * each:.{decimals}f}" for each in values)]
