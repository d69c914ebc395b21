"""A chart's curves as CSV."""

import csv
import math
from pathlib import Path

from mudline.model.exhibits import Chart


def write_chart_table(chart: Chart, path: Path) -> None:
    """One column for each curve, headed by its key and unit. A cell with no value is empty."""
    columns = {curve.key: curve for curve in [chart.axis, *(curve for panel in chart.panels for curve in panel.curves)]}
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(f"{curve.key} [{curve.unit or '-'}]" for curve in columns.values())
        for row in zip(*(curve.values.tolist() for curve in columns.values()), strict=True):
            writer.writerow("" if math.isnan(value) else f"{value + 0.0:.9g}" for value in row)
