"""The plot of a sweep."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

import numpy as np

from mudline.digits import in_engineering_units, number
from mudline.meshes.views.revolved import as_triangles, grid_quads
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.outcome.catalogue import applies, input_name, plain_name, rank, shown_in
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Panel, Picture
from mudline.model.outcome.references import other_method
from mudline.model.outcome.sketch import Window
from mudline.readers.measurements import FILE_KEYS
from mudline.sweeps.journal import Row
from mudline.writers.axes import PAST_THE_FONT, labelled, plain

_MOST_PANELS, _MOST_CONTOURS, _MOST_LINES, _MOST_TICKS = 4, 2, 8, 10
_LETTERS_ACROSS = 90  # that fit side by side under a chart


@dataclass(frozen=True)
class _PlottedColumn:
    label: str
    unit: str
    values: Array
    closed_form: Array
    method: str  # of that closed form


def sweep_figure(case: Case, table: list[Row], keys: list[str], units: dict[str, str]) -> Chart | Drawing | None:
    """Draw lines over one varied number, contours over two, and otherwise a point for each case. `keys` are varied."""
    found = [each for each in _results(case, table, keys, units) if np.isfinite(each.values).any()]
    results = ([each for each in found if np.nanmin(each.values) < np.nanmax(each.values)] or found)[:_MOST_PANELS]
    if not results:
        return None
    texts = {key: [_text(key, row[key]) for row in table] for key in keys}
    varied = [key for key in keys if key != "title" and any(row[key] != table[0][key] for row in table)]
    numbers = {key: _numbers([row[key] for row in table]) for key in varied}
    axes = [
        Curve(key, units.get(key, ""), values, plain(input_name(key)))
        for key, values in numbers.items()
        if np.isfinite(values).all()
    ]
    figure: Chart | Drawing | None = None
    if len(varied) == len(axes) == 1:
        figure = _lines(axes[0], results)
    elif len(varied) == len(axes) == 2:
        figure = _contours(axes, results)
    elif len(varied) == 2 and axes:
        (choice,) = set(varied) - {axes[0].key}
        figure = _line_for_each(axes[0], choice, texts[choice], results)
    named = "title" if "title" in keys else varied[0] if len(varied) == 1 else ""
    return figure or _points(named, units.get(named, ""), texts.get(named, []), results)


def _results(case: Case, table: list[Row], keys: list[str], units: dict[str, str]) -> Iterator[_PlottedColumn]:
    """Gather the results to plot. A profile is shown at the shallowest depth under the bed that all the cases have."""
    listed = [set(row["output.depths"]) for row in table if row.get("output.depths") and not row["error"]]
    depth = min(set.intersection(*listed) if listed else (), key=lambda each: each or math.inf, default=None)

    def is_profile(row: Row, key: str) -> bool:
        return isinstance(row.get(key), list) and "point_" not in key and depth in (row.get("output.depths") or ())

    def column(key: str) -> Array:
        return _numbers(
            [row[key][row["output.depths"].index(depth)] if is_profile(row, key) else row.get(key) for row in table]
        )

    results = [key for key in table[0] if key in units and "." not in key and key not in keys and applies(key, case)]
    for key in sorted(results, key=lambda key: rank(key, case.analysis)):
        if key.startswith("bed_pressure") or key.endswith("_min"):
            continue
        place = f", {depth:g} m down" if any(is_profile(row, key) for row in table) else ""
        values, closed_form, method = column(key), column(f"analytic.{key}"), other_method(key, case)
        factor, unit = in_engineering_units(units[key], shown_in(key, case.analysis), values)
        label = plain_name(key, case.analysis) + place
        yield _PlottedColumn(
            label, unit, factor * values, factor * closed_form, method.name if method else "Closed form"
        )


def _lines(axis: Curve, results: list[_PlottedColumn]) -> Chart:
    order = np.argsort(axis.values, kind="stable")
    panels = [_panel(each, order, joined=True) for each in results]
    return _chart_over(axis, axis.values[order], panels)


def _line_for_each(axis: Curve, key: str, choices: list[str], results: list[_PlottedColumn]) -> Chart | None:
    rows = {choice: np.flatnonzero(np.array(choices) == choice) for choice in dict.fromkeys(choices)}
    rows = {choice: each[np.argsort(axis.values[each])] for choice, each in rows.items()}
    places = np.unique(axis.values)
    if len(rows) > _MOST_LINES or not all(
        _drawable(choice) and np.array_equal(axis.values[each], places) for choice, each in rows.items()
    ):
        return None
    names = {choice: plain(f"{input_name(key)}: {choice}") for choice in rows}
    panels = [
        Panel(each.label, [Curve("", each.unit, each.values[rows[n]], names[n], "marked") for n in rows])
        for each in results
    ]
    return _chart_over(axis, places, panels)


def _points(key: str, unit: str, names: list[str], results: list[_PlottedColumn]) -> Chart:
    """Chart a point for each case, named by the key's value where that fits, and otherwise numbered."""
    rows = np.arange(len(results[0].values))
    if names and all(map(_drawable, names)) and len(names) * (2 + max(map(len, names))) <= _LETTERS_ACROSS:
        label, names = plain(input_name(key)), [plain(name) for name in names]
    else:
        step = math.ceil(len(rows) / _MOST_TICKS)
        label, unit, names = "Case, as ordered in sweep.csv", "", ["" if n % step else str(n + 1) for n in rows]
    panels = [_panel(each, rows, joined=False) for each in results]
    return Chart("sweep", "", "", Curve(key, unit, rows, label), panels, names=names)


def _contours(axes: list[Curve], results: list[_PlottedColumn]) -> Drawing | None:
    shape = [len(np.unique(axis.values)) for axis in axes]
    order = np.lexsort([axis.values for axis in axes[::-1]])
    points = np.array([np.log10(axis.values) if _spans_decades(axis) else axis.values for axis in axes])[:, order]
    if not shape[0] * shape[1] == len(order) == np.unique(points, axis=1).shape[1]:
        return None
    across, up = (
        ("log10 of " if _spans_decades(axis) else "") + labelled(axis.label, axis.unit or "-") for axis in axes
    )
    triangles, pictures = as_triangles(grid_quads(*shape)), []
    for each in results[:_MOST_CONTOURS]:
        values = each.values[order]
        whole = triangles[np.isfinite(values[triangles]).all(axis=1)]
        if len(whole) and np.ptp(values[whole]):
            pictures.append(
                Picture(
                    title="",
                    points=points,
                    triangles=whole,
                    values=np.nan_to_num(values),
                    label=each.label,
                    unit=each.unit,
                    window=Window.round(*points),
                    axes=(across, up),
                    to_scale=False,
                )
            )
    return Drawing("sweep", "", "", pictures) if pictures else None


def _panel(result: _PlottedColumn, order: Array, joined: bool) -> Panel:
    curves = [Curve("", result.unit, result.values[order], "Finite elements", "marked" if joined else "points")]
    if np.isfinite(result.closed_form).any():
        curves.append(Curve("", result.unit, result.closed_form[order], result.method, "dashed" if joined else "rings"))
    return Panel(result.label, curves)


def _chart_over(axis: Curve, places: Array, panels: list[Panel]) -> Chart:
    across = Curve(axis.key, axis.unit, places, axis.label)
    return Chart("sweep", "", "", across, panels, logarithmic="x" if _spans_decades(axis) else "")


def _spans_decades(axis: Curve) -> bool:
    return bool(axis.values.min() > 0 and axis.values.max() > 50 * axis.values.min())


def _numbers(values: list[Any]) -> Array:
    return np.array([value if type(value) in (int, float) else np.nan for value in values], float)


def _text(key: str, value: Any) -> str:
    return PurePath(value).name if key in FILE_KEYS and isinstance(value, str) else number(value)


def _drawable(text: str) -> bool:
    return text.isprintable() and "" < max(text, default="") < PAST_THE_FONT and len(text) <= _LETTERS_ACROSS / 2
