"""Run a case many times over, with some keys varied."""

import hashlib
import json
import logging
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
from mudline.sweeps.cases import labels_in_doubt, without_labels
from mudline.sweeps.cluster import on_cluster
from mudline.sweeps.journal import Journal, Row
from mudline.sweeps.line import KPLine
from mudline.sweeps.line_report import gaps_and_overlaps, line_chart, write_line_report
from mudline.sweeps.plan import Changes, planned
from mudline.sweeps.plot import PlotChoice, plotted_results, sweep_figure
from mudline.sweeps.table import SweepTable
from mudline.sweeps.workers import TRY_AGAIN, Task, on_this_machine
from mudline.writers.own_files import recorded
from mudline.writers.tables import write_rows

_MOST_SAID = 10  # doubts on the console. The report has more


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
    Rows that have a "KP", or "KP from" and "KP to", also get a report along the line.
    """
    require_case(case)
    if workers is not None and workers < 1:
        raise InputError(f"workers = {workers} would run nothing. Give 1 or more, or leave it out to use every core.")
    rows, labels = without_labels(case, rows)
    line = KPLine.of(labels, are_spans=case.span is not None)
    plan = planned(case, vary or {}, rows)
    doubts = [*labels_in_doubt(labels), *(gaps_and_overlaps(line) if line else ())]
    for doubt in doubts[:_MOST_SAID]:
        logging.getLogger("mudline").warning(doubt)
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
            if journal and row not in TRY_AGAIN:  # the machine may be to blame, so resuming tries that case again
                journal.add(number, row)
            table.finish(number, row)
            report("Sweeping", len(table.finished), len(plan))
    flat = table.rows(labels)
    if out is None:
        return flat
    with recorded(Path(out)) as scratch:
        write_rows(flat, scratch / "sweep.csv")
    # A wrong choice of plot is refused only now that the table is safe.
    choice = PlotChoice((plot,) if isinstance(plot, str) else tuple(plot), along, curves)
    with recorded(Path(out)) as scratch:
        _write_figures(case, table, flat, line, doubts, choice, scratch)
    return flat


def case_of_row(case: Case, vary: Mapping[str, Iterable[Any]], rows: Iterable[Mapping[str, Any]], number: int) -> Case:
    """Return the case of one row of a sweep's table, counted from 1."""
    plan = planned(case, vary, without_labels(case, rows)[0])
    if not 1 <= number <= len(plan):
        raise InputError(f"--row {number} is not in this sweep. Give a number from 1 to {len(plan)}.")
    return case.with_values(plan[number - 1])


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
    digest = hashlib.sha256(json.dumps([case.to_dict(), plan], default=str).encode())
    settings = [
        *((key, value) for key, value, _ in case.entries()),
        *(item for changes in plan for item in changes.items()),
    ]
    for name in sorted({str(value) for key, value in settings if key in FILE_KEYS}):
        with suppress(OSError, ValueError), Path(name).open("rb") as file:  # a missing file fails in its own rows
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


def _write_figures(
    case: Case,
    table: SweepTable,
    flat: list[Row],
    line: KPLine | None,
    doubts: list[str],
    choice: PlotChoice,
    folder: Path,
) -> None:
    """Write a sweep's plot. Along a line that is the chart of its report, unless the user has chosen another axis."""
    from mudline.writers.figures import save_figures

    if line:
        sections = line.sections(table.in_order, flat)
        results = plotted_results(case, flat, table.keys, table.units, choice.results)
        usual = 0 if "required_cover" in flat[0] else 2  # the cover has a panel of its own
        chart = line_chart(line, sections, results if choice.results else results[:usual])
        save_figures({folder / "sweep.png": chart})
        write_line_report(case, line, sections, doubts, chart, folder)
    if (not line or choice.along or choice.curves) and (
        figure := sweep_figure(case, flat, table.keys, table.units, choice)
    ):
        save_figures({folder / "sweep.png": figure})
