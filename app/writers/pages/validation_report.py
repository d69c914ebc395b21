"""The illustrated report of `mudline validate`."""

import json
from pathlib import Path

from mudline.model import progress
from mudline.validation import Comparison
from mudline.version import __version__
from mudline.writers.figures import save_figure
from mudline.writers.own_files import recorded
from mudline.writers.pages.rendering import embedded, render
from mudline.writers.staging import files_in
from mudline.writers.validation_table import HEADINGS, as_records, cells, summary


def write_validation(found: dict[str, Comparison], folder: Path) -> Path:
    with recorded(folder) as scratch:
        (scratch / "figures").mkdir()
        sections, total = [], sum(len(each.charts) for each in found.values())
        for name, comparison in found.items():
            pictures = []
            for number, chart in enumerate(comparison.charts, 1):
                progress.report("Drawing", len(files_in(scratch)), total)
                save_figure(chart, path := scratch / "figures" / f"{Path(name).stem}_{number}.png")
                pictures.append((chart, embedded(path)))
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
