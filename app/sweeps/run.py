"""Run a case many times over, with some keys varied."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from mudline.model import progress
from mudline.model.case import Case
from mudline.model.errors import OUT_OF_MEMORY, InputError
from mudline.model.measurements import Measurements
from mudline.readers.measurements import FILE_KEYS, read_measurements
from mudline.running import require_case
from mudline.sweeps.cluster import on_cluster
from mudline.sweeps.journal import Journal, Row
from mudline.sweeps.plan import Changes, planned, without_remarks
from mudline.sweeps.plot import PlotChoice, sweep_figure
from mudline.sweeps.table import SweepTable
from mudline.sweeps.workers import TRY_AGAIN, Task, on_this_machine
from mudline.version import __version__
from mudline.writers.own_files import recorded
from mudline.writers.tables import write_rows


def sweep(
    case: Case,
    vary: Mapping[str, Iterable[Any]] | None = None,
    *,
    rows: Iterable[Mapping[str, Any]] = (),
    out: str | PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    plot: Iterable[str] = (),
    along: str | None = None,
    curves: str | None = None,
) -> list[Row]:
    """Run each of `rows` with every combination of `vary`, and return one flat dictionary for each case, in order.

    A case that fails has its message under "error". With `out`, rows are saved as they finish and the same call
    resumes, or redraws. `plot`, `along` and `curves` choose the plot's results, its axis and the key of its curves.
    """
    require_case(case)
    if workers is not None and workers < 1:
        raise InputError(f"workers = {workers} would run nothing. Give 1 or more, or leave it out to use every core.")
    rows, remarks = without_remarks(rows)
    plan = planned(case, vary or {}, rows)
    journal = Journal(Path(out), _fingerprint(case, plan)) if out is not None else None
    table = SweepTable(plan)
    for number, row in journal.rows.items() if journal else ():
        table.finish(number, row)

    def tasks() -> Iterator[Task]:
        reader = _MeasurementCache()
        for number, changes in enumerate(plan):
            try:
                varied = case.with_values(changes)
                table.take_inputs(number, varied)
                if number not in table.finished:
                    yield number, varied, reader.read(varied)
            except InputError as error:
                table.finish(number, {"error": str(error)})
            except MemoryError:
                table.finish(number, {"error": OUT_OF_MEMORY})

    left = len(plan) - len(table.finished)
    with progress.silenced() as report:
        for number, row in on_cluster(tasks(), scheduler) if scheduler else on_this_machine(tasks(), workers, left):
            if (
                journal and row not in TRY_AGAIN
            ):  # the machine may be to blame, so a resumed sweep tries that case again
                journal.add(number, row)
            table.finish(number, row)
            report("Sweeping", len(table.finished), len(plan))
    flat = table.rows(remarks)
    if out is not None:
        choice = PlotChoice((plot,) if isinstance(plot, str) else tuple(plot), along, curves)
        write_sweep(case, flat, table.keys, table.units, Path(out), choice)
    return flat


class _MeasurementCache:
    """A reader that reads a case's files again only when something that they depend on has changed."""

    def __init__(self) -> None:
        self._last: tuple[object, Measurements] | None = None

    def read(self, case: Case) -> Measurements:
        basis = (case.analysis, case.wave, case.route, case.mesh and case.mesh.file, case.water, case.fatigue)
        if self._last is None or self._last[0] != basis:
            self._last = basis, read_measurements(case)
        return self._last[1]


def _fingerprint(case: Case, plan: list[Changes]) -> str:
    digest = hashlib.sha256(json.dumps([__version__, case.to_dict(), plan], default=str).encode())
    settings = [
        *((key, value) for key, value, _ in case.entries()),
        *(item for changes in plan for item in changes.items()),
    ]
    for name in sorted({str(value) for key, value in settings if key in FILE_KEYS}):
        with suppress(OSError, ValueError), Path(name).open("rb") as file:  # a missing file fails in its own rows
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


def write_sweep(
    case: Case, table: list[Row], keys: list[str], units: dict[str, str], folder: Path, choice: PlotChoice | None = None
) -> None:
    """Write a sweep's table and its plot over the varied `keys`."""
    with recorded(folder) as scratch:
        write_rows(table, scratch / "sweep.csv")
    if figure := sweep_figure(case, table, keys, units, choice):  # a wrong choice is refused once the table is safe
        from mudline.writers.figures import save_figure

        with recorded(folder) as scratch:
            save_figure(figure, scratch / "sweep.png")
