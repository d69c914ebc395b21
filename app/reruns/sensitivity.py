"""What an answer depends on: each uncertain input is varied alone."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mudline.digits import number, readable
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.declarations import unit_of
from mudline.model.outcome.catalogue import input_name
from mudline.model.outcome.exhibits import Tornado
from mudline.model.outcome.outcome import Outcome
from mudline.reruns.ranges import VALUES, default_ranges, given_ranges, values_in, with_base
from mudline.reruns.reruns import Reruns
from mudline.running import require_case, solved
from mudline.summary.entries import Shown, headline
from mudline.summary.text import aligned
from mudline.sweeps.journal import Row
from mudline.sweeps.run import sweep
from mudline.sweeps.table import AXES, without_ending
from mudline.writers.axes import labelled

_ALONE = (
    f"Each input was varied alone, at {VALUES} values. Together, or between those values, they may move the answer "
    "further."
)


@dataclass(frozen=True, repr=False)
class Sensitivity(Reruns):
    headline: str  # the key of the result that is followed
    most_important: str | None
    verdict_changes: bool


@dataclass(frozen=True)
class _Trial:
    """One input through its range."""

    key: str
    rows: list[Row]
    results: Array  # the headline, with NaN where there is none
    swing: float

    @classmethod
    def of(cls, key: str, rows: list[Row], followed: Shown) -> "_Trial":
        own = [row for row in rows if row["key"] == key]
        results = np.array([followed.own_part(row.get(followed.key)) for row in own], float)
        return cls(key, own, results, float(np.ptp(np.append(results[np.isfinite(results)], followed.value))))

    @property
    def without_answer(self) -> list[Row]:
        """The runs that were solved but have no such result: no cover is enough, say, or the span has buckled."""
        return [
            row for row, result in zip(self.rows, self.results, strict=True) if np.isnan(result) and not row["error"]
        ]

    def name(self, case: Case) -> str:
        """Name the input, with its range."""
        ends = [self.rows[0]["value"], self.rows[-1]["value"]]
        declared = {key: each for key, _, each in case.with_values({self.key: ends[0]}).entries()}[self.key]
        factor, unit = readable(unit_of(declared), ends)
        low, high = (number(factor * end, 3) for end in ends)
        return f"{input_name(self.key)}, {low} to {high} {unit}".strip()


def sensitivity(
    case: Case, ranges: Mapping[str, Iterable[Any]] | None = None, *, workers: int | None = None
) -> Sensitivity:
    """Vary each uncertain input alone. `ranges` adds inputs, or gives other ends for them: {key: (low, high)}."""
    require_case(case)
    given = given_ranges(case, ranges or {})
    base = solved(case)
    all_ranges = default_ranges(base) | given
    if not (all_ranges and base.headline_keys):
        raise InputError("This case has no uncertain input to vary, or no number to follow. Add --range KEY=LOW,HIGH.")
    rows = _rows(case.with_values({"output.depths": base.case.output.depths}), base, all_ranges, workers)
    followed = headline(base, base.headline_keys[0])
    trials = sorted((_Trial.of(key, rows, followed) for key in all_ranges), key=lambda trial: -trial.swing)

    verdict = base.results.get("verdict")
    changed = [row for row in rows if not row["error"] and row.get("verdict") != verdict]
    findings = [
        _most_important(trials[0], followed),
        *(_verdicts(verdict, changed, any(row["error"] for row in rows)) if verdict else []),
        *_gaps(trials, followed),
        _ALONE,
    ]
    names = [trial.name(case) for trial in trials]
    factor = followed.factor
    tornado = Tornado(
        followed.name, followed.unit, factor * followed.value, names, [factor * t.results for t in trials]
    )
    return Sensitivity(
        rows,
        findings,
        "sensitivity",
        _printed(names, trials, followed),
        {"sensitivity": tornado},
        headline=followed.key,
        most_important=trials[0].key if trials[0].swing else None,
        verdict_changes=bool(changed),
    )


def _rows(case: Case, base: Outcome, ranges: dict[str, tuple[float, float]], workers: int | None) -> list[Row]:
    settings = [(key, value) for key, ends in ranges.items() for value in values_in(key, *ends)]
    swept = sweep(case, rows=[with_base(case, key, value) for key, value in settings], workers=workers)
    of_results = [
        key
        for key in swept[0]
        if "." not in key and key not in ("warnings", "error", *AXES) and not without_ending(key)[1]
    ]
    columns = dict.fromkeys([*base.results, *of_results, "warnings", "error"])
    return [
        {"key": key, "value": value} | {column: row.get(column) for column in columns}
        for (key, value), row in zip(settings, swept, strict=True)
    ]


def _most_important(trial: _Trial, followed: Shown) -> str:
    if not trial.swing:
        return f"{followed.name} is {followed.with_unit}, and none of the inputs moves it."
    least, most = (replace(followed, value=each).with_unit for each in _extremes(trial, followed))
    return (
        f"{followed.name} is {followed.with_unit}. The input that matters most is {trial.key}: over its range the "
        f"result runs from {least} to {most}."
    )


def _extremes(trial: _Trial, followed: Shown) -> tuple[float, float]:
    values = np.append(trial.results, followed.value)
    return float(np.nanmin(values)), float(np.nanmax(values))


def _verdicts(verdict: str, changed: list[Row], some_failed: bool) -> list[str]:
    if not changed:
        tried = "that could be solved; at the others it is unknown" if some_failed else "tried"
        return [f"The verdict does not change: it stays {verdict} at every value {tried}."]
    others = dict.fromkeys(row["verdict"] for row in changed)
    sentences = [f"It is {each} at {_places([row for row in changed if row['verdict'] == each])}." for each in others]
    return [" ".join([f"The verdict changes within the ranges. As given it is {verdict}.", *sentences])]


def _gaps(trials: list[_Trial], followed: Shown) -> list[str]:
    findings = []
    if lacking := [row for trial in trials for row in trial.without_answer]:
        findings.append(
            f"{followed.name} has no value at {_places(lacking)}. That may matter more than any bar in the chart: run "
            "those cases to see why."
        )
    if failed := [row for trial in trials for row in trial.rows if row["error"]]:
        findings.append(f"Nothing could be solved at {_places(failed)}. The first says: {failed[0]['error']}")
    return findings


def _places(rows: list[Row]) -> str:
    values: dict[str, list[str]] = {}
    for row in rows:
        values.setdefault(row["key"], []).append(f"{row['value']:.4g}")
    return "; ".join(f"{key} = {', '.join(each)}" for key, each in values.items())


def _printed(names: list[str], trials: list[_Trial], followed: Shown) -> str:
    rows = [("Input", labelled("Least", followed.unit), labelled("Most", followed.unit))]
    for name, trial in zip(names, trials, strict=True):
        least, most = _extremes(trial, followed)
        rows.append((name, followed.text(least), followed.text(most)))
    return aligned(rows, left=1)
