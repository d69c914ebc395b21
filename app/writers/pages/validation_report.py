"""The illustrated report of `mudline validate`."""

import json
from pathlib import Path

from mudline.validation import Comparison
from mudline.version import __version__
from mudline.writers.figures import save_figures
from mudline.writers.own_files import recorded
from mudline.writers.pages.rendering import embedded, render
from mudline.writers.validation_table import HEADINGS, as_records, cells, summary


def write_validation(found: dict[str, Comparison], folder: Path) -> Path:
    with recorded(folder) as scratch:
        (scratch / "figures").mkdir()
        charts = {
            name: {
                scratch / "figures" / f"{Path(name).stem}_{n}.png": each for n, each in enumerate(comparison.charts, 1)
            }
            for name, comparison in found.items()
        }
        save_figures({path: chart for own in charts.values() for path, chart in own.items()})
        sections = []
        for name, comparison in found.items():
            pictures = [(chart, embedded(path)) for path, chart in charts[name].items()]
            rows = [(row.status, cells(name, row)) for row in comparison.rows]
            sections.append((name, comparison, rows, pictures))
        page = render(
            "validation",
            title="Validation",
            version=__version__,
            summary=summary(found),
            headings=HEADINGS,
            sections=sections,
        )
        (scratch / "validation.html").write_text(page, encoding="utf-8")
        (scratch / "validation.json").write_text(json.dumps(as_records(found), indent=2), encoding="utf-8")
    return folder / "validation.html"
