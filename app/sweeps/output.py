"""Write a sweep's table and plot."""

from pathlib import Path

from mudline.model.case import Case
from mudline.sweeps.journal import Row
from mudline.sweeps.plot import sweep_figure
from mudline.writers.staging import staged
from mudline.writers.tables import write_rows


def write_sweep(case: Case, table: list[Row], keys: list[str], units: dict[str, str], folder: Path) -> None:
    """`keys` are the varied ones."""
    with staged(folder) as scratch:
        write_rows(table, scratch / "sweep.csv")
        if figure := sweep_figure(case, table, keys, units):
            from mudline.writers.figures import save_figure

            save_figure(figure, scratch / "sweep.png")
