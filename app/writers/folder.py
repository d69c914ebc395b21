"""Everything that a run leaves in its folder."""

from collections.abc import Sequence
from pathlib import Path

from mudline.model import progress
from mudline.model.errors import InputError
from mudline.model.outcome.exhibits import Chart, Drawing
from mudline.model.outcome.outcome import Outcome
from mudline.writers.figures import save_figure
from mudline.writers.paraview import write_scene
from mudline.writers.report import write_report
from mudline.writers.staging import files_in, staged
from mudline.writers.tables import tables_of, write_table


def write_results(outcome: Outcome, figures: Sequence[Chart | Drawing], as_json: str, folder: Path) -> list[Path]:
    with staged(folder) as scratch:
        (scratch / "results.json").write_text(as_json, encoding="utf-8")
        for part in ("figures", "tables", "paraview"):
            (scratch / part).mkdir()
        for done, figure in enumerate(figures):
            progress.report("Drawing", done, len(figures))
            save_figure(figure, scratch / "figures" / f"{figure.name}.png")
        listings = outcome.exhibits.listings()
        for name, columns in tables_of([*figures, *listings]).items():
            write_table(columns, scratch / "tables" / f"{name}.csv")
        for scene in outcome.exhibits.scenes():
            write_scene(scene, scratch / "paraview")
        write_report(outcome, figures, listings, scratch)
        paths = [folder / name for name in files_in(scratch)]
        refuse_to_replace_strangers(folder, paths, "results.json", '"error_estimate"')
    return paths


def refuse_to_replace_strangers(folder: Path, paths: list[Path], record: str, mark: str) -> None:
    """Only a folder of mudline's own results may be written over: one whose file `record` holds `mark`."""
    taken = [path for path in paths if path.exists()]
    if taken and not ((folder / record).is_file() and mark.encode() in (folder / record).read_bytes()):
        raise InputError(
            f"{taken[0]} would be replaced, and {folder} holds no {record} from mudline to show that it is an "
            "earlier result. Move that file, or choose another folder."
        )
