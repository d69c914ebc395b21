"""The error of a case's headline results, as its cells are halved and as their order is raised."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from mudline.digits import number
from mudline.model import progress
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.outcome.catalogue import entry
from mudline.model.outcome.exhibits import Chart, Curve, Panel
from mudline.model.outcome.outcome import Outcome
from mudline.model.outcome.references import other_method
from mudline.model.settings import HIGHEST_ORDER, LOWEST_ORDER
from mudline.readers.measurements import read_measurements
from mudline.reruns.reruns import Reruns
from mudline.running import require_case, study
from mudline.summary.text import aligned
from mudline.sweeps.journal import Row

_STEPS = {"halving": 5, "order": 5}
_MOST_UNKNOWNS = 40_000  # beyond which a series takes no further step
_ROUNDING = 1e-12  # a relative error that shows no rate


@dataclass(frozen=True)
class _Solve:
    series: str
    outcome: Outcome
    seconds: float

    @property
    def order(self) -> int | None:
        return self.outcome.case.solver.order if "solver.order" in self.outcome.keys_in_use else None

    @property
    def refinements(self) -> int:
        return self.outcome.case.solver.refinements or 0

    @property
    def unknowns(self) -> int:
        return int(self.outcome.method["unknowns"])


class _Reference(NamedTuple):
    source: str
    value: Any
    doubt: float  # an error under this cannot be told


def converge(case: Case) -> Reruns:
    """Halve the cells, and raise the order, from the case's `solver.order` and `solver.refinements` or the lowest."""
    require_case(case)
    measurements = read_measurements(case)
    order, refinements = case.solver.order or LOWEST_ORDER, case.solver.refinements or 0
    with progress.silenced() as report:

        def solve(series: str, order: int, refinements: int) -> _Solve:
            report(f"Solving at order {order}, halved {refinements} times", 0, None)
            fixed = case.with_values({"solver.order": order, "solver.refinements": refinements})
            start = time.perf_counter()
            return _Solve(series, study(fixed, measurements), time.perf_counter() - start)

        has_order = solve("", order, refinements).order is not None  # untimed, since a first solve also imports
        solves = list(_series(lambda step: solve("halving", order, refinements + step), _STEPS["halving"]))
        if has_order:
            solves += _series(lambda step: solve("order", order + step, refinements), _STEPS["order"])
            highest = solves[-1].order or order
            with contextlib.suppress(InputError):
                solves.append(solve("finest", min(highest + 1, HIGHEST_ORDER), refinements + 1))

    finest = solves[-1].outcome
    references = {key: _reference(finest, key) for key in finest.headline_keys}
    rows = [row for key, reference in references.items() for row in _rows(solves, key, reference)]
    keys = [key for key in references if _changes([row["value"] for row in rows if row["key"] == key])]
    if not keys:
        raise InputError("None of this case's headline results changes with the cells, so there is nothing to show.")
    rows = [row for row in rows if row["key"] in keys]
    names = {key: entry(key, case.analysis).name for key in keys}
    findings = [
        _finding(name, references[key], [row for row in rows if row["key"] == key]) for key, name in names.items()
    ]
    charts = {
        "convergence": _chart(rows, names, Curve("unknowns", "", np.zeros(0), "Unknowns")),
        "convergence_in_time": _chart(rows, names, Curve("seconds", "s", np.zeros(0), "Time")),
    }
    return Reruns(rows, findings, "convergence", _printed(rows, names), charts)


def _series(solve: Callable[[int], _Solve], steps: int) -> Iterator[_Solve]:
    """Solve each step in turn, and end early at the limit of memory or of order."""
    for step in range(steps):
        try:
            solved = solve(step)
        except InputError:
            return
        yield solved
        if step and solved.unknowns > _MOST_UNKNOWNS:
            return


def _changes(values: list[float]) -> bool:
    return bool(np.ptp(values) > _ROUNDING * np.abs(values).max())


def _reference(finest: Outcome, key: str) -> _Reference:
    if finest.analytic.get(key) is not None and other_method(key, finest.case) is None:
        return _Reference("closed form", finest.analytic[key], 0.0)
    return _Reference("finest solve", finest.results[key], float(np.max(finest.error_estimate[key] or 0)))


def _rows(solves: list[_Solve], key: str, reference: _Reference) -> Iterator[Row]:
    """Tabulate the solves. A profile is given at the place where it is furthest out."""
    exact, before = np.atleast_1d(reference.value), None
    size = float(np.abs(exact).max()) or 1.0
    for solve in solves:
        if solve.outcome.results.get(key) is None:
            continue
        values = np.atleast_1d(solve.outcome.results[key])
        worst = int(np.abs(values - exact).argmax())
        error, estimate = float(abs(values - exact)[worst]), float(np.max(solve.outcome.error_estimate[key] or 0))
        is_reference = solve is solves[-1] and reference.source == "finest solve"
        row: Row = {
            "series": solve.series,
            "key": key,
            "order": solve.order,
            "refinements": solve.refinements,
            "unknowns": solve.unknowns,
            "seconds": solve.seconds,
            "value": float(values[worst]),
            "reference": float(exact[worst]),
            "reference_from": reference.source,
            "error": None if is_reference else error,
            "error_estimate": estimate,
            "relative_error": None if is_reference else error / size,
            "relative_estimate": estimate / size,
        }
        yield row | _rates(before, row, floor=max(reference.doubt, _ROUNDING * size))
        before = row


def _rates(before: Row | None, row: Row, floor: float) -> Row:
    """Return the powers of the cells' size and of the unknowns by which the error fell in this step."""
    if not before or before["series"] != row["series"] or min(before["error"], row["error"] or 0) <= floor:
        return {"rate": None, "rate_in_unknowns": None}
    fall, growth = math.log(before["error"] / row["error"]), math.log(row["unknowns"] / before["unknowns"])
    return {
        "rate": fall / math.log(2) if row["series"] == "halving" else None,
        "rate_in_unknowns": fall / growth if growth else None,
    }


def _finding(name: str, reference: _Reference, rows: list[Row]) -> str:
    text = f"{name}, against the {reference.source}."
    if rates := [row["rate"] for row in rows if row["rate"] is not None]:
        text += f" By halving, the last observed rate is {rates[-1]:.2f} in the cells' size."
    told = [row for row in rows if (row["relative_error"] or 0) > _ROUNDING and row["error"] > reference.doubt]
    if ratios := [row["error_estimate"] / row["error"] for row in told]:
        text += f" The estimate is from {number(min(ratios), 2)} to {number(max(ratios), 2)} times the true error."
    return text


def _chart(rows: list[Row], names: dict[str, str], axis: Curve) -> Chart:
    shown = [row for row in rows if row["series"] in _STEPS]
    panels = []
    for key, name in names.items():
        curves = []
        for series in dict.fromkeys(row["series"] for row in shown):
            own = [row for row in shown if (row["key"], row["series"]) == (key, series)]
            along, errors, estimates = (
                np.array([row[column] or np.nan for row in own])
                for column in (axis.key, "relative_error", "relative_estimate")
            )
            curves.append(Curve("", "", errors, f"By {series}", "marked", along))
            curves.append(Curve("", "", estimates, f"By {series}: estimate", "dotted", along))
        panels.append(Panel(f"{name}: relative error", curves))
    return Chart("", "", "", replace(axis, values=np.array([row[axis.key] for row in shown])), panels, logarithmic="xy")


def _printed(rows: list[Row], names: dict[str, str]) -> str:
    columns = {
        "Series": ("series", ""),
        "Order": ("order", "d"),
        "Halved": ("refinements", "d"),
        "Unknowns": ("unknowns", "d"),
        "Time (s)": ("seconds", ".3f"),
        "Error": ("relative_error", ".1e"),
        "Estimate": ("relative_estimate", ".1e"),
        "Rate in size": ("rate", ".2f"),
        "In unknowns": ("rate_in_unknowns", ".2f"),
    }

    def cells(row: Row) -> list[str]:
        return ["" if row[key] is None else format(row[key], form) for key, form in columns.values()]

    return "\n\n".join(
        f"{name}: relative errors\n" + aligned([[*columns], *(cells(row) for row in rows if row["key"] == key)], left=1)
        for key, name in names.items()
    )
