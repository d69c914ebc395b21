"""What a comparison is made of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome.exhibits import Chart, Curve, Panel
from mudline.model.outcome.outcome import Outcome
from mudline.studies import run_study

Status = Literal["pass", "FAIL", "differs from the paper", "shown"]
SUPPORTS = "↳"  # how a row begins that tests the one above it
PRINTED, STATED = "Printed", "Stated in the text"  # how the source of a row begins, if it is a paper's own result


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


class At(NamedTuple):
    """A curve that has places of its own along a chart's axis."""

    places: ArrayLike
    values: ArrayLike


class SideTable(NamedTuple):
    """A table that stands beside the rows, such as the list of a paper's figures."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


class Misfit(NamedTuple):
    """One set of measurements, and how far mudline is from it."""

    measured: str
    soil: str
    wave: str
    misfit: str


@dataclass
class Comparison:
    """A set of rows and charts. `notes` say what was compared, and which inputs were fitted or assumed.

    `subject` names what was compared in a few words, for the report's summary.
    """

    title: str
    notes: str
    rows: list[Row] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    subject: str = ""
    tables: list[SideTable] = field(default_factory=list)
    misfits: list[Misfit] = field(default_factory=list)

    def differs(self, difference: Row, *tests: Row) -> None:
        """Add a known difference, and under it the tests of our value and of the explanation.

        The difference keeps its reason only while all of those pass. Otherwise it fails too.
        """
        explained = all(test.status == "pass" for test in tests)
        self.rows.append(difference if explained else replace(difference, reason=""))
        self.rows += [replace(test, quantity=f"{SUPPORTS} {test.quantity}") for test in tests]

    def list_figures(self, reproduced: Mapping[str, str]) -> None:
        """List each figure and table of a paper, with what is reproduced of it."""
        self.tables.append(SideTable(("In the paper", "What is reproduced"), list(reproduced.items())))

    def plot(
        self,
        title: str,
        axis: str,
        x: ArrayLike,
        panels: Mapping[str, Mapping[str, Any]],
        log: Literal["", "x", "xy"] = "",
        caption: str = "",
    ) -> None:
        """Add a chart. Labels carry their units. A curve named "... (points)" or "... (dashed)" is drawn so.

        One named "... (on line)" is drawn as points, in the colour of the curve before it.
        """

        def curve(panel: str, name: str, given: Any) -> Curve:
            style: Any = next((each for each in ("points", "dashed", "on line") if name.endswith(f" ({each})")), "line")
            label = name.removesuffix(f" ({style})")
            places, values = (np.array(given.places, float), given.values) if isinstance(given, At) else (None, given)
            return Curve(f"{panel}: {label}", "", np.array(values, float), label, style, places)

        drawn = [Panel(panel, [curve(panel, *each) for each in curves.items()]) for panel, curves in panels.items()]
        along = Curve(axis, "", np.array(x, float), axis)
        self.charts.append(Chart("", title, caption, along, drawn, logarithmic=log))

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


def near(quantity: str, value: float | None, reference: float, source: str, share: float = 1e-3) -> Row:
    """Return a row that passes within this share of its reference."""
    return Row(quantity, value, reference, source, share * abs(reference))


def rms(misfits: ArrayLike) -> float:
    return float(np.sqrt(np.mean(np.square(misfits))))


def complex_pressure(sampled: Mapping[str, Array]) -> Array:
    """Return a sampled pore pressure as complex amplitudes, whose angle is the lag."""
    return np.asarray(sampled["pore_pressure_amplitude"] * np.exp(1j * np.radians(sampled["pore_pressure_phase"])))
