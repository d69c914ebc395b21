"""The self-contained `report.html`."""

import base64
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, FunctionLoader, StrictUndefined

from mudline.model.declarations import unit_of
from mudline.model.exhibits import Chart, Drawing, Listing
from mudline.model.outcome import Outcome
from mudline.summary import HEADINGS, number, rows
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
    return render("results", outcome=outcome, headings=HEADINGS, rows=list(rows(outcome)))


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
        listings=[(each, _first_rows(each)) for each in listings],
        inputs=[
            (key, number(value, 8), unit_of(field), field.description)
            for key, value, field in outcome.case.entries()
            if key not in {"title", *outcome.unused_keys}
        ],
        facts=[
            (key.replace("_", " ").capitalize(), number(value), outcome.units[key])
            for key, value in outcome.method.items()
        ],
        files=[path.as_posix() for path in files_in(folder) if "frames" not in path.parts],
    )
    (folder / "report.html").write_text(page, encoding="utf-8")


def _first_rows(listing: Listing) -> list[list[str]]:
    columns = [column.values[listing.ranking[:_MOST_ROWS]].tolist() for column in listing.columns]
    return [["" if value != value else number(value, 6) for value in row] for row in zip(*columns, strict=True)]
