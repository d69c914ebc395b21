"""Everything that a run leaves in its folder."""

from collections.abc import Sequence
from pathlib import Path

from mudline.model.outcome.exhibits import Figurable
from mudline.model.outcome.outcome import Outcome
from mudline.writers.own_files import recorded
from mudline.writers.paraview_view import write_with_view
from mudline.writers.staging import files_in
from mudline.writers.tables import tables_of, write_table


def write_results(
    outcome: Outcome, as_json: str, folder: Path, figures: Sequence[Figurable] | None, with_paraview: bool
) -> list[Path]:
    """Write all of a run's files or none, and return their paths. With no `figures` there is no report."""
    with recorded(folder) as scratch:
        (scratch / "results.json").write_text(as_json, encoding="utf-8")
        for part in ("figures", "tables", "paraview"):
            (scratch / part).mkdir()
        listings = outcome.listings()
        for name, columns in tables_of([*(figures or ()), *listings]).items():
            write_table(columns, scratch / "tables" / f"{name}.csv")
        if with_paraview and (scenes := outcome.exhibits.scenes()):
            write_with_view(scenes, outcome.case.title or "", scratch / "paraview")
        if figures is not None:
            from mudline.writers.figures import save_figures
            from mudline.writers.pages.report import write_report

            save_figures({scratch / "figures" / f"{each.name}.png": each for each in figures})
            write_report(outcome, figures, listings, scratch)
        paths = [folder / name for name in files_in(scratch)]
    return paths
