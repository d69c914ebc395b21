"""The plot of a sweep."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from mudline.digits import in_engineering_units, number
from mudline.meshes.views.revolved import as_triangles, grid_quads
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.errors import InputError, did_you_mean
from mudline.model.outcome.catalogue import applies, entry, input_name, rank
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Panel, Picture, Window
from mudline.model.outcome.references import other_method
from mudline.readers.measurements import FILE_KEYS
from mudline.sweeps.journal import Row
from mudline.sweeps.plan import full_key
from mudline.sweeps.table import AXES, without_ending
from mudline.writers.axes import PAST_THE_FONT, labelled, plain

_MOST_PANELS, _MOST_CONTOURS, _MOST_LINES, _MOST_TICKS = 4, 2, 8, 10
_LETTERS_ACROSS = 90  # that fit side by side under a chart


@dataclass(frozen=True)
class PlottedColumn:
    label: str
    unit: str
    values: Array
    closed_form: Array
    method: str  # of that closed form


class PlotChoice(NamedTuple):
    """What the user has asked to see, by the columns of `sweep.csv`."""

    results: tuple[str, ...] = ()
    along: str | None = None
    curves: str | None = None


def sweep_figure(
    case: Case, table: list[Row], keys: list[str], units: dict[str, str], choice: PlotChoice | None = None
) -> Chart | Drawing | None:
    """Draw curves along one number, or contours over a fine grid of two, or else a point for each case.

    `keys` are those that were varied.
    """
    choice = choice or PlotChoice()
    results = plotted_results(case, table, keys, units, choice.results)
    if not results:
        return None
    texts = {key: [_text(key, row[key]) for row in table] for key in keys}
    varied = [key for key in keys if key != "title" and any(row[key] != table[0][key] for row in table)]
    curves = choice.curves and _known("--curves", _in_full(case, choice.curves), varied)
    axes = {
        key: Curve(
            key, units.get(key, ""), _numbers([row[key] for row in table]), AXES.get(key) or plain(input_name(key))
        )
        for key in [*varied, *(key for key in AXES if key in table[0])]
    }
    numbers = [key for key in varied if np.isfinite(axes[key].values).all() and key != curves]
    along = max(numbers, key=lambda key: len(set(texts[key])), default=None)
    if choice.along:
        along = _known("--along", _in_full(case, choice.along), [*numbers, *(key for key in axes if key in AXES)])

    figure: Chart | Drawing | None = None
    if along:
        figure = _curves(
            axes[along],
            {key: texts[key] for key in varied},
            curves,
            units,
            results,
            insist=bool(choice.along or curves),
        )
    if not figure and len(varied) == len(numbers) == 2:
        figure = _contours([axes[key] for key in numbers], results)
    named = "title" if "title" in keys else varied[0] if len(varied) == 1 else ""
    return figure or _points(named, units.get(named, ""), texts.get(named, []), results)


def plotted_results(
    case: Case, table: list[Row], keys: list[str], units: dict[str, str], asked: Sequence[str]
) -> list[PlottedColumn]:
    """Return the results that were asked for, or else the first few that vary."""
    known = [key for key in table[0] if key not in keys and without_ending(key)[0] in units]
    chosen = [_known("--plot", each, known) for each in asked]
    found = [each for each in _results(case, table, keys, units, chosen) if np.isfinite(each.values).any()]
    varying = [each for each in found if np.nanmin(each.values) < np.nanmax(each.values)]
    return found if chosen else (varying or found)[:_MOST_PANELS]


def _in_full(case: Case, key: str) -> str:
    return full_key(case, key) if "." in key else key


def _known(option: str, name: str, known: list[str]) -> str:
    if name not in known:
        raise InputError(
            f"{option} {name} is not one of the choices in this sweep. {did_you_mean(name, known)}They are "
            f"{', '.join(known)}. Run the same command with one of them: nothing is solved again."
        )
    return name


def _groups(texts: dict[str, list[str]], count: int) -> dict[tuple[str, ...], list[int]]:
    """Return the rows that share each combination of these keys' values."""
    groups: dict[tuple[str, ...], list[int]] = {}
    for row in range(count):
        groups.setdefault(tuple(each[row] for each in texts.values()), []).append(row)
    return groups


def _curves(
    axis: Curve,
    texts: dict[str, list[str]],
    curves: str | None,
    units: dict[str, str],
    results: list[PlottedColumn],
    insist: bool,
) -> Chart | None:
    """Draw a curve for each value of one other key, in a panel for each combination of the rest."""
    count = len(axis.values)

    def moves_axis(key: str) -> float:
        lines = _groups({other: each for other, each in texts.items() if other != key}, count).values()
        return float(np.nansum([np.ptp(axis.values[rows]) for rows in lines]) / len(lines))

    driver = (
        axis.key if axis.key in texts else max((key for key in texts if key != curves), key=moves_axis, default=None)
    )
    others = sorted((key for key in texts if key != driver), key=lambda key: (key != curves, -len(set(texts[key]))))
    in_panels = _groups({key: texts[key] for key in others[1:]}, count)
    lines = _groups({key: texts[key] for key in others}, count)
    is_tidy = len(lines) <= _MOST_LINES * len(in_panels) and len(in_panels) <= _MOST_PANELS and len(lines) < count
    if not (is_tidy and all(_drawable(text) for each in lines for text in each)):
        if not insist:
            return None
        if len(lines) > _MOST_LINES * _MOST_PANELS * 2 or len(in_panels) > 3 * _MOST_PANELS:
            raise InputError(
                f"This plot would have {len(lines)} curves in {len(in_panels)} panels. Choose another --along or "
                "--curves, or plot sweep.csv."
            )

    def named(keys: list[str], values: Sequence[str]) -> str:
        return plain(
            ", ".join(
                f"{input_name(key)}: {value} {units.get(key, '')}".strip()
                for key, value in zip(keys, values, strict=True)
            )
        )

    panels = []
    for result in results[: max(_MOST_PANELS // len(in_panels), 1)]:
        for fixed in in_panels:
            drawn = []
            for values, rows in lines.items():
                if values[1:] == fixed:
                    drawn += _curve(
                        result, axis, np.array(rows)[np.argsort(axis.values[rows])], named(others[:1], values[:1])
                    )
            panels.append(Panel(", ".join(filter(None, [result.label, named(others[1:], fixed)])), drawn))
    places = Curve(axis.key, axis.unit, np.unique(axis.values[np.isfinite(axis.values)]), axis.label)
    return Chart("sweep", "", "", places, panels, logarithmic="x" if _spans_decades(places) else "")


def _curve(result: PlottedColumn, axis: Curve, rows: Array, name: str) -> list[Curve]:
    """Return the closed form as a line with the finite elements as points on it, or with none the points joined."""
    places, solved = axis.values[rows], result.values[rows]
    if not np.isfinite(result.closed_form[rows]).any():
        return [Curve("", result.unit, solved, name or "Finite elements", "marked", places)]
    line = Curve(
        "",
        result.unit,
        result.closed_form[rows],
        f"{name} (line: {result.method})" if name else result.method,
        "line",
        places,
    )
    return [line, Curve("", result.unit, solved, "Finite elements", "on line" if name else "points", places)]


def _results(
    case: Case, table: list[Row], keys: list[str], units: dict[str, str], chosen: list[str]
) -> Iterator[PlottedColumn]:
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
    usual = [key for key in results if not (key.startswith("bed_pressure") or key.endswith("_min"))]
    for name in chosen or sorted(usual, key=lambda key: rank(key, case.analysis)):
        key, divided_by = without_ending(name)
        place = f", {depth:g} m down" if any(is_profile(row, key) for row in table) else ""
        values, closed_form, method = column(name), column(f"analytic.{name}"), other_method(key, case)
        factor, unit = in_engineering_units(units[key], entry(key, case.analysis).shown_in, values)
        factor, unit = (1, "") if divided_by else (factor, unit)
        label = entry(key, case.analysis).name + divided_by + place
        yield PlottedColumn(
            label, unit, factor * values, factor * closed_form, method.name if method else "Closed form"
        )


def _points(key: str, unit: str, names: list[str], results: list[PlottedColumn]) -> Chart:
    """Chart a point for each case, named by the key's value where that fits, and otherwise numbered."""
    rows = np.arange(len(results[0].values))
    if names and all(map(_drawable, names)) and len(names) * (2 + max(map(len, names))) <= _LETTERS_ACROSS:
        label, names = plain(input_name(key)), [plain(name) for name in names]
    else:
        step = math.ceil(len(rows) / _MOST_TICKS)
        label, unit, names = "Case, as ordered in sweep.csv", "", ["" if n % step else str(n + 1) for n in rows]
    panels = [_panel(each) for each in results]
    return Chart("sweep", "", "", Curve(key, unit, rows, label), panels, names=names)


def _contours(axes: list[Curve], results: list[PlottedColumn]) -> Drawing | None:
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


def _panel(result: PlottedColumn) -> Panel:
    curves = [Curve("", result.unit, result.values, "Finite elements", "points")]
    if np.isfinite(result.closed_form).any():
        curves.append(Curve("", result.unit, result.closed_form, result.method, "rings"))
    return Panel(result.label, curves)


def _spans_decades(axis: Curve) -> bool:
    return bool(axis.values.min() > 0 and axis.values.max() > 50 * axis.values.min())


def _numbers(values: list[Any]) -> Array:
    return np.array([value if type(value) in (int, float) else np.nan for value in values], float)


def _text(key: str, value: Any) -> str:
    return PurePath(value).name if key in FILE_KEYS and isinstance(value, str) else number(value)


def _drawable(text: str) -> bool:
    return text.isprintable() and "" < max(text, default="") < PAST_THE_FONT and len(text) <= _LETTERS_ACROSS / 2
