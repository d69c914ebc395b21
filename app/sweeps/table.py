"""A sweep's table: what each case adds to it, with the papers' dimensionless numbers, and the order of its columns."""

import json
import math
from typing import Any

from mudline.model.case import Case
from mudline.model.keys.declarations import unit_of
from mudline.model.outcome.outcome import Outcome
from mudline.sweeps.journal import Row
from mudline.sweeps.plan import Changes, as_number

_LAST = ("warnings", "error")
_DRAWN_ALONG_A_LINE = ("water.depth", "pipe.cover", "span.length", "span.gap", "span.surveyed_gap")
AXES = {"ka": "ka", "kd": "kd", "H_over_d": "H / d", "cover_over_diameter": "Cover / D"}
ENDINGS = {"_over_p0_D": " / (p0 D)", "_over_p0": " / p0"}
_OVER = {
    "uplift": "_over_p0_D",
    "horizontal_force": "_over_p0_D",
    "crown_pressure": "_over_p0",
    "invert_pressure": "_over_p0",
}


def row_of(case: Case, outcome: Outcome) -> Row:
    """Return a solved case's cells.

    Under "inputs" are the keys that its run filled in, which may differ from row to row. Under "brief" is what a
    report along a line needs.
    """
    others = {
        f"{part}.{key}": value
        for part in ("analytic", "error_estimate")
        for key, value in getattr(outcome, part).items()
    }
    # Profiles mean nothing without their depths, so those are kept even where the case gave them.
    known = {key for key, _, _ in case.entries() if key not in ("output.depths", *outcome.assumed)}
    known |= outcome.unused_keys
    filled = {key: _plain(value) for key, value, _ in outcome.inputs.entries() if key not in known}
    statuses = {f"check.{check.name}": check.status for check in outcome.checks}
    brief = {
        "given": {key: value for key, value, _ in case.entries() if key in _DRAWN_ALONG_A_LINE},
        "checks": [check.to_dict() for check in outcome.checks],
        "verdict_scope": outcome.verdict_scope,
        "warnings": outcome.warnings,
    }
    last = {"warnings": " ".join(outcome.warnings), "units": outcome.units, "inputs": filled, "brief": brief}
    return outcome.results | dimensionless(case, outcome) | statuses | others | last


class SweepTable:
    """A sweep's table, whose cases may finish in any order. `keys` are the varied ones."""

    def __init__(self, plan: list[Changes]) -> None:
        self.keys = list(dict.fromkeys(key for changes in plan for key in changes))
        self.units, self.finished = dict[str, str](), dict[int, Row]()
        # What a case refuses stays as it was given.
        self._inputs = [{key: _plain(as_number(changes.get(key))) for key in self.keys} for changes in plan]

    def take_inputs(self, number: int, case: Case) -> None:
        """Record the varied values as the case took them, in SI."""
        for key, value, field in case.entries():
            if key in self.keys:
                self._inputs[number][key], self.units[key] = _plain(value), unit_of(field)

    def finish(self, number: int, row: Row) -> None:
        self.units.update(row.get("units", {}))
        self.finished[number] = {key: value for key, value in row.items() if key != "units"}

    @property
    def in_order(self) -> list[Row]:
        return [self.finished[number] for number in range(len(self._inputs))]

    def rows(self, labels: list[Changes]) -> list[Row]:
        """Return the table's rows. Each of the `labels` belongs to an equal run of cases."""
        finished = self.in_order
        inputs = [given | row.get("inputs", {}) for given, row in zip(self._inputs, finished, strict=True)]
        found = dict.fromkeys(key for row in finished for key in row if key not in ("inputs", "brief", *_LAST))
        columns = [
            *dict.fromkeys(key for each in inputs for key in each),
            *sorted(found, key=lambda key: key.rpartition(".")[0]),
            *_LAST,
        ]
        pairs = zip(inputs, finished, strict=True)
        rows = [{key: given.get(key, row.get(key)) for key in columns} for given, row in pairs]
        for number, row in enumerate(rows if labels else ()):
            carried = labels[number * len(labels) // len(rows)]
            rows[number] = {f"{name} (given)" if name in row else name: text for name, text in carried.items()} | row
        return rows


def _plain(value: Any) -> Any:
    """Return a value as it would come back from the journal."""
    return json.loads(json.dumps(value, default=str))


def dimensionless(case: Case, outcome: Outcome) -> dict[str, float]:
    """Return those of the columns that this case has. a is the radius of its pier or pipe, and d the water's depth."""
    method, pipe, depth = outcome.method, case.pipe, case.water.depth
    diameter = method.get("pipe_diameter") or (pipe.outer_diameter if pipe and pipe.diameter else None)
    k = 2 * math.pi / method["wave_length"] if method.get("wave_length") else None
    cover, height = (
        method.get("pipe_cover", pipe and pipe.cover),
        case.wave and (case.wave.height or case.wave.significant_height),
    )
    columns = {
        "ka": method.get("ka") or (k * diameter / 2 if k and diameter else None),
        "kd": k * depth if k and depth else None,
        "H_over_d": height / depth if height and depth else None,
        "cover_over_diameter": cover / diameter if cover is not None and diameter else None,
    }
    if diameter and (p0 := outcome.results.get("bed_pressure_max")):
        for prefix, values in (("", outcome.results), ("analytic.", outcome.analytic)):
            for key, value in values.items():
                if (ending := _OVER.get(key.removeprefix("undisturbed_").rpartition("_")[0])) and not key.endswith(
                    "_ratio"
                ):
                    columns[prefix + key + ending] = value / (p0 * diameter if ending.endswith("D") else p0)
    return {key: value for key, value in columns.items() if value is not None}


def without_ending(column: str) -> tuple[str, str]:
    """Split a column's name into the key of its result, and what that is divided by, in words."""
    ending = next((each for each in ENDINGS if column.endswith(each)), "")
    return column.removesuffix(ending), ENDINGS.get(ending, "")
