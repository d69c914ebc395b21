"""The report of `mudline compare`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mudline.digits import number
from mudline.version import __version__
from mudline.writers.pages.rendering import embedded, render

_MOST_ROWS = 200


def write_comparison(
    title: str | None,
    findings: list[str],
    warnings: list[str],
    rows: list[dict[str, Any]],
    figures: Sequence[Any],
    folder: Path,
) -> None:
    """Write `report.html` into a folder that already holds the figures."""
    page = render(
        "comparison",
        title=title or "Comparison with gauges",
        version=__version__,
        findings=findings,
        warnings=warnings,
        pictures=[(each, embedded(folder / f"{each.name}.png")) for each in figures],
        headings=[key.replace("_", " ") for key in rows[0]],
        rows=[["" if value is None else number(value, 4) for value in row.values()] for row in rows[:_MOST_ROWS]],
        count=len(rows),
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
