"""What a comparison is made of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome.exhibits import Chart, Curve, Panel
from mudline.model.outcome.outcome import Outcome
from mudline.studies import run_study

Status = Literal["pass", "FAIL", "differs from the paper", "shown"]


@dataclass(frozen=True)
class Row:
    """A test of our `value` against a `reference`: within `allowed` of it, or with `relation` on one side of it.

    A row with a `reason` is a printed value that we expect not to reproduce. One with no test is only shown.
    """

    quantity: str
    value: float | None
    reference: float
    source: str
    allowed: float | None = None
    relation: Literal["", "<", ">"] = ""
    reason: str = ""

    @property
    def difference(self) -> float | None:
        return None if self.value is None else self.value - self.reference

    @property
    def status(self) -> Status:
        if self.allowed is None and not self.relation:
            return "shown"
        difference = np.nan if self.difference is None else self.difference
        holds = {"<": difference < 0, ">": difference > 0, "": abs(difference) <= (self.allowed or 0)}[self.relation]
        return "pass" if holds else "differs from the paper" if self.reason else "FAIL"


@dataclass
class Comparison:
    """A set of rows and charts. `notes` say what was compared, and which inputs were fitted or assumed."""

    title: str
    notes: str
    rows: list[Row] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)

    def plot(
        self,
        title: str,
        axis: str,
        x: ArrayLike,
        panels: Mapping[str, Mapping[str, Any]],
        log: Literal["", "x", "xy"] = "",
    ) -> None:
        """Add a chart. Labels carry their units. A curve named "... (points)" or "... (dashed)" is drawn so."""

        def curve(panel: str, name: str, values: ArrayLike) -> Curve:
            style: Any = next((each for each in ("points", "dashed") if name.endswith(f" ({each})")), "line")
            label = name.removesuffix(f" ({style})")
            return Curve(f"{panel}: {label}", "", np.array(values, float), label, style)

        drawn = [Panel(panel, [curve(panel, *each) for each in curves.items()]) for panel, curves in panels.items()]
        self.charts.append(Chart("", title, "", Curve(axis, "", np.array(x, float), axis), drawn, logarithmic=log))

    def converges(self, what: str, sizes: Sequence[float], errors: Sequence[float], rate: float, source: str) -> None:
        """Add the rate observed on the two finest meshes, and the error against the mesh's size."""
        observed = float(np.log(errors[-2] / errors[-1]) / np.log(sizes[-2] / sizes[-1]))
        self.rows.append(Row(f"{what}: rate of convergence", observed, rate, source, 0.1 * rate))
        theory = errors[-1] * (np.array(sizes) / sizes[-1]) ** rate
        curves = {"Observed (points)": errors, f"Rate {rate:g} (dashed)": theory}
        self.plot(f"{what}: convergence", "Relative cell size (-)", sizes, {"Relative error (-)": curves}, "xy")


def charts_of(run: Outcome) -> dict[str, Chart]:
    """Return the charts of a run's report, by name. Some take many solves, so keep them."""
    return {each.name: each for each in run.exhibits.figures() if isinstance(each, Chart)}


def solve(case: Case, changes: Mapping[str, Any] | None = None) -> Outcome:
    """Run a case that names no files, with some keys changed. It has `results`, `analytic` and `error_estimate`."""
    case = case.with_values(changes or {})
    return run_study(case, Measurements())
