"""Write a sweep's table and plot."""

import csv
import json
from pathlib import Path
from typing import Any

from mudline.sweeps.journal import Row
from mudline.sweeps.plot import sweep_figure
from mudline.writers.staging import staged


def write_sweep(table: list[Row], keys: list[str], units: dict[str, str], folder: Path) -> None:
    """`keys` are the varied ones."""
    with staged(folder) as scratch:
        with (scratch / "sweep.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(map(_cell, table[0]))
            writer.writerows(map(_cell, row.values()) for row in table)
        if figure := sweep_figure(table, keys, units):
            from mudline.writers.figures import save_figure

            save_figure(figure, scratch / "sweep.png")


def _cell(value: Any) -> Any:
    if isinstance(value, str):  # a spreadsheet would take these for formulas
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return json.dumps(value) if isinstance(value, list | bool) else value
