"""Compare a case with a table of gauges, and fit some of its inputs to them."""

import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mudline.digits import number
from mudline.model import progress
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import MeasuredPressures
from mudline.model.outcome.exhibits import Chart, Drawing
from mudline.model.outcome.outcome import Outcome
from mudline.process import one_thread
from mudline.readers.gauges import MOST_GAUGES, gauges_in
from mudline.readers.measurements import file_named, read_measurements
from mudline.readers.tables.files import read_table, table_of_frame
from mudline.reruns.fitting import Fit, FittedKey, LeastSquares
from mudline.reruns.gauge_figures import Readings, gauge_figures, misfit_map, pipe_centre
from mudline.reruns.reruns import Reruns
from mudline.running import require_case, study
from mudline.summary.text import wrapped

if TYPE_CHECKING:
    import pandas

_ENTANGLED, _WIDE = 0.95, 0.1  # a correlation, and the width of an interval on a key's own scale
_ON_WALL = 0.02  # radii: a gauge that rounding has put this far inside the pipe is on its wall
_PRINTED_ROWS = 30


@dataclass(frozen=True, repr=False)
class GaugeComparison(Reruns):
    """A case beside its gauges. With a fit, `case` has the fitted values, and every number is of that case."""

    case: Case
    misfit: float  # the RMS of the amplitudes [Pa]
    relative_misfit: float  # that over p0
    phase_misfit: float | None  # [deg]
    fitted: dict[str, dict[str, float]]  # each key's value, and the low and high ends of its 95% interval
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        """Return what `--json` prints."""
        keys = (
            "misfit",
            "relative_misfit",
            "phase_misfit",
            *(["fitted"] if self.fitted else []),
            "findings",
            "warnings",
        )
        return {key: getattr(self, key) for key in keys} | {"gauges": self.rows}

    def _write_more(self, folder: Path) -> None:
        import tomli_w

        from mudline.writers.pages.comparison_report import write_comparison

        (folder / "compare.json").write_text(json.dumps(self.to_dict(), indent=2), encoding="utf-8")
        if self.fitted:
            (folder / "fitted.toml").write_bytes(tomli_w.dumps(self.case.to_dict()).encode(errors="replace"))
        write_comparison(self.case.title, self.findings, self.warnings, self.rows, list(self._undrawn.values()), folder)

    def __repr__(self) -> str:
        warnings = [f"Warning: {each}" for each in self.warnings]
        return "\n\n".join([*map(wrapped, [*self.findings, *warnings]), self._printed_table])


def compare(case: Case, gauges: "str | PathLike[str] | pandas.DataFrame", fit: Iterable[str] = ()) -> GaugeComparison:
    """Compare the pressures of a `seabed`, `pipe` or `pier` case with gauges, after fitting any keys.

    The gauges are a file, or a pandas data frame with the same columns.
    """
    require_case(case)
    if isinstance(gauges, str | PathLike):
        table = read_table(file_named("GAUGES", os.fspath(gauges)), MOST_GAUGES)
    else:
        table = table_of_frame(gauges, MOST_GAUGES)
    files = read_measurements(case)
    outcome = study(case, files)
    with_y = outcome.exhibits.axes == "xyz"
    measured = gauges_in(table, with_y, case.water)
    readings = _readings(outcome, measured, table.path)

    def solved(each: Case) -> tuple[Outcome, Readings]:
        with progress.silenced():
            outcome = study(each, files)
        return outcome, _readings(outcome, measured, table.path)

    keys = list(
        {
            key.name: key for key in (FittedKey.of(case, each) for each in ([fit] if isinstance(fit, str) else fit))
        }.values()
    )
    found, figures = None, list[Chart | Drawing]()
    if keys:
        scale, count = readings.bed_pressure, len(readings.misfits)
        if count <= len(keys):
            raise InputError(
                f"{table.path} holds {count} values, too few to fit {len(keys)} keys. Fit fewer, or add gauges."
            )
        lean = case.with_values(
            {"output": {"depths": [0]}}
            | {key: None for key, _, _ in case.entries() if key.endswith(".submerged_unit_weight")}
        )
        problem = LeastSquares(keys, lambda values: solved(lean.with_values(values))[1].misfits / scale, count)
        found = problem.fit()
        case = case.with_values(found.values)
        outcome, readings = solved(case)
        figures += [misfit_map(problem, found, scale)] if len(keys) == 2 else []
    figures = [*gauge_figures(outcome, readings), *figures]

    rows, fitted = readings.rows(measured.lines, with_y), _intervals(found) if found else {}
    return GaugeComparison(
        rows=rows,
        findings=[*_findings(readings, fitted, keys), measured.source],
        _name="compare",
        _printed_table=_printed(rows),
        _undrawn={each.name: each for each in figures},
        case=case,
        misfit=readings.misfit,
        relative_misfit=readings.misfit / readings.bed_pressure,
        phase_misfit=readings.phase_misfit(),
        fitted=fitted,
        warnings=[
            *(_doubts_of_fit(found, readings) if found else []),
            *_doubts(readings),
            *measured.doubts,
            *outcome.warnings,
        ],
    )


def _readings(outcome: Outcome, measured: MeasuredPressures, path: str | PathLike[str]) -> Readings:
    x, y, z = measured.points
    if (centre := pipe_centre(outcome.case)) is not None and outcome.case.pipe:
        offset, radius = x + 1j * (z - centre), outcome.case.pipe.outer_diameter / 2
        just_inside = (np.abs(offset) < radius) & (np.abs(offset) > (1 - _ON_WALL) * radius)
        offset = np.where(just_inside, radius * np.exp(1j * np.angle(offset)), offset)
        x, z = np.where(just_inside, [offset.real, centre + offset.imag], [x, z])
    with one_thread():
        for row in np.flatnonzero(~outcome.exhibits.in_soil(x, y, z)).tolist():
            raise InputError(
                f"{path}, line {measured.lines[row]}: the gauge at x = {x[row]:g} m, z = {z[row]:g} m is not in the "
                "soil. z is 0 on the bed and negative below it, and a pipe or pier is at x = 0. Correct or remove it."
            )
        pressures, bed_pressure = outcome.exhibits.pressure_waves(x, y, z)
    if not bed_pressure:
        raise InputError(
            "This wave puts no pressure on the bed, so there is nothing to compare. Check its height and period."
        )
    amplitude = measured.amplitude * (bed_pressure if measured.is_relative else 1)
    return Readings(np.array([x, y, z]), amplitude, measured.phase, pressures, bed_pressure)


def _intervals(found: Fit) -> dict[str, dict[str, float]]:
    ends = {key.name: sorted(map(key.value, each)) for key, each in zip(found.keys, found.intervals, strict=True)}
    return {name: {"value": value, "low": ends[name][0], "high": ends[name][1]} for name, value in found.values.items()}


def _findings(readings: Readings, fitted: dict[str, dict[str, float]], keys: list[FittedKey]) -> Iterator[str]:
    phase = readings.phase_misfit()
    yield (
        f"{'With the fitted values, the' if fitted else 'The'} amplitudes differ by {readings.misfit:.3g} Pa (RMS), "
        f"which is {readings.misfit / readings.bed_pressure:.2%} of p0 = {readings.bed_pressure:.4g} Pa"
        + ("." if phase is None else f", and the phases by {phase:.3g}°.")
    )
    for key in keys:
        value, low, high = (
            f"{each:.5g}" if key.scale == "gas" else f"{each:.3g}" for each in fitted[key.name].values()
        )
        yield f"{key.name} = {f'{value} {key.unit}'.strip()}, with a 95% interval from {low} to {high}."
    if fitted:
        yield "The intervals take the misfits as independent noise, and the model and every other input as right."


def _doubts_of_fit(found: Fit, readings: Readings) -> Iterator[str]:
    is_wide = np.ptp(found.intervals, axis=1) > _WIDE
    remedy = "Add the gauges' phases" if np.isnan(readings.phase).all() else "Add gauges at other depths"
    for first, second in combinations(range(len(found.keys)), 2):
        if abs(found.correlation[first, second]) > _ENTANGLED and (is_wide[first] or is_wide[second]):
            yield (
                f"The gauges cannot tell {found.keys[first].name} and {found.keys[second].name} apart: a change in one "
                f"makes up for a change in the other, so trust only their intervals. {remedy}, or measure one of them."
            )
    for key, is_open in zip(found.keys, found.is_open, strict=True):
        if is_open:
            yield f"The gauges do not settle {key.name}: its interval ends only at a limit of the search."


def _doubts(readings: Readings) -> Iterator[str]:
    if (
        np.median(readings.amplitude) > 3 * readings.bed_pressure
        or readings.amplitude.max() < 0.003 * np.abs(readings.solved).max()
    ):
        yield "The gauges' amplitudes are far from mudline's in size. Check their unit, and the wave."
    if (misfit := readings.phase_misfit()) is not None and misfit > 10:
        if (readings.phase_misfit(sign=-1) or 0) < misfit / 2:
            yield "The phases fit far better with the other sign. mudline's phase is a lag: check that yours is."
        elif (readings.phase_misfit(less_mean=True) or 0) < misfit / 3:
            yield "The phases differ by much the same at every gauge. They should count from the crest's passing x = 0."


def _printed(rows: list[dict[str, Any]]) -> str:
    cells = [
        list(rows[0]),
        *(["" if value is None else number(value, 4) for value in row.values()] for row in rows[:_PRINTED_ROWS]),
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) for row in cells]
    more = [f"and {len(rows) - _PRINTED_ROWS} more, in compare.csv"] if len(rows) > _PRINTED_ROWS else []
    return "\n".join([*lines, *more])
