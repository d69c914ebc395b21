"""The gauges' readings beside mudline's: their numbers, their charts, and the map of a fit's misfit."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import scipy

from mudline.meshes.views.revolved import as_triangles, grid_quads
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Panel, Picture, Window
from mudline.model.outcome.outcome import Outcome
from mudline.reruns.fitting import Fit, LeastSquares

_MOST_VERTICALS, _MAP = 8, 13


@dataclass(frozen=True)
class Readings:
    points: Array  # [(x, y, z), gauge]
    amplitude: Array
    phase: Array  # NaN where there is none
    solved: Array  # complex
    bed_pressure: float

    @property
    def misfit(self) -> float:
        return float(np.sqrt(np.mean((np.abs(self.solved) - self.amplitude) ** 2)))

    @property
    def misfits(self) -> Array:
        """What a fit makes small [Pa]: both parts of the complex difference, or with no phase that in amplitude."""
        timed = np.isfinite(self.phase)
        difference = self.solved[timed] - self.amplitude[timed] * np.exp(1j * np.radians(self.phase[timed]))
        return np.concatenate([difference.real, difference.imag, (np.abs(self.solved) - self.amplitude)[~timed]])

    def phase_misfit(self, sign: int = 1, less_mean: bool = False) -> float | None:
        timed = np.isfinite(self.phase)
        turns = np.exp(1j * (np.angle(self.solved) - sign * np.radians(self.phase))[timed])
        if not timed.any():
            return None
        return float(np.sqrt(np.mean(np.angle(turns * (turns.mean().conj() if less_mean else 1), deg=True) ** 2)))

    def rows(self, lines: Array, with_y: bool) -> list[dict[str, Any]]:
        x, y, z = self.points
        columns = {
            "line": lines,
            "x": x,
            **({"y": y} if with_y else {}),
            "z": z,
            "measured_amplitude": self.amplitude,
            "amplitude": np.abs(self.solved),
            "difference_over_p0": (np.abs(self.solved) - self.amplitude) / self.bed_pressure,
            "measured_phase": np.where(np.isnan(self.phase), None, self.phase),  # type: ignore[call-overload]
            "phase": np.angle(self.solved, deg=True),
        }
        return [
            dict(zip(columns, row, strict=True))
            for row in zip(*(each.tolist() for each in columns.values()), strict=True)
        ]


def pipe_centre(case: Case) -> float | None:
    """Return the level of the centre of a pipe that the case gives by its keys."""
    pipe = case.pipe
    return (
        None
        if case.mesh or not pipe or pipe.cover is None or not pipe.diameter
        else -pipe.cover - pipe.outer_diameter / 2
    )


def gauge_figures(outcome: Outcome, readings: Readings) -> list[Chart | Drawing]:
    """Chart the gauges round a pipe's wall by their angle, and the others by their depth."""
    (x, y, z), centre = readings.points, pipe_centre(outcome.case)
    on_wall, charts = np.zeros(len(x), bool), list[Chart | Drawing]()
    if centre is not None and outcome.case.pipe:
        radius = outcome.case.pipe.outer_diameter / 2
        on_wall = np.isclose(np.hypot(x, z - centre), radius, rtol=0.02)
        if on_wall.any():
            angles = np.linspace(0, 360, 145)
            wall = np.array(
                [radius * np.cos(np.radians(angles)), 0 * angles, centre + radius * np.sin(np.radians(angles))]
            )
            line = _GaugedLine("On the wall", on_wall, np.degrees(np.arctan2(z - centre, x)) % 360, angles, wall)
            axis = Curve("angle", "deg", angles, "Angle from the down-wave side")
            charts.append(_chart("gauges_on_wall", "Gauges on the wall", axis, [line], outcome, readings))
    if not on_wall.all():
        places, vertical = np.unique(np.array([x, y])[:, ~on_wall], axis=1, return_inverse=True)
        depths, of_gauge = np.linspace(min(-z.max(), 0), 1.05 * max(-z.min(), 1e-3), 121), np.full(len(x), -1)
        of_gauge[~on_wall] = vertical.ravel()
        shown = np.unique(np.linspace(0, places.shape[1] - 1, _MOST_VERTICALS).round().astype(int))
        lines = [
            _GaugedLine(
                f"x = {a:g}" + f", y = {b:g}" * bool(y.any()),
                of_gauge == number,
                -z,
                depths,
                np.array([a + 0 * depths, b + 0 * depths, -depths]),
            )
            for number, (a, b) in zip(shown, places.T[shown], strict=True)
        ]
        chart = _chart(
            "gauges",
            "Gauges down the bed",
            Curve("depth", "m", depths, "Depth below the bed"),
            lines,
            outcome,
            readings,
        )
        cut = f" Of the {places.shape[1]} verticals, {_MOST_VERTICALS} are drawn." * (places.shape[1] > _MOST_VERTICALS)
        charts.append(replace(chart, downward=True, caption=chart.caption + cut))
        if cut:
            charts += _difference_map(outcome, readings)
    return [*charts, _one_against_other(readings)]


class _GaugedLine(NamedTuple):
    """A line through the soil, and the gauges on it."""

    label: str
    chosen: Array  # flags the gauges
    of_gauges: Array  # the place of every gauge along the chart's axis
    along: Array
    points: Array


def _chart(name: str, title: str, axis: Curve, lines: list[_GaugedLine], outcome: Outcome, readings: Readings) -> Chart:
    amplitudes, phases = [], []
    for line in lines:
        in_soil, solved = outcome.exhibits.in_soil(*line.points), np.full(len(line.along), np.nan, complex)
        solved[in_soil] = outcome.exhibits.pressure_waves(*line.points[:, in_soil])[0]
        phase, places = np.full(len(solved), np.nan), line.of_gauges[line.chosen]
        phase[in_soil] = np.unwrap(np.angle(solved[in_soil], deg=True), period=360)
        nearby = np.interp(places, line.along[in_soil], phase[in_soil])  # a measured phase is drawn on the same turn
        measured_phase = nearby + (readings.phase[line.chosen] - nearby + 180) % 360 - 180
        amplitudes += [
            Curve("", "", np.abs(solved) / readings.bed_pressure, line.label),
            Curve("", "", readings.amplitude[line.chosen] / readings.bed_pressure, "", "on line", places),
        ]
        phases += [Curve("", "deg", phase, line.label), Curve("", "deg", measured_phase, "", "on line", places)]
    panels = [Panel("p / p0", amplitudes), Panel("Phase", phases)]
    return Chart(name, title, "Lines are mudline's, and points are the gauges.", axis, panels)


def _difference_map(outcome: Outcome, readings: Readings) -> list[Drawing]:
    """Map the differences in the plane in which the gauges are most spread, with the worst of any that coincide."""
    difference = (np.abs(readings.solved) - readings.amplitude) / readings.bed_pressure
    plane = np.sort(np.argsort([-len(np.unique(each)) for each in readings.points], kind="stable")[:2])
    worst_first = np.argsort(-np.abs(difference))
    kept = worst_first[np.unique(readings.points[plane][:, worst_first], axis=1, return_index=True)[1]]
    places = readings.points[plane][:, kept]
    try:
        triangles = scipy.spatial.Delaunay(places.T).simplices
    except scipy.spatial.QhullError:  # they lie on one line
        return []
    in_soil = outcome.exhibits.in_soil(*readings.points[:, kept][:, triangles].mean(axis=-1))
    across, up = (f"{'xyz'[axis]} (m)" for axis in plane)
    picture = Picture(
        title="",
        points=places,
        triangles=triangles[in_soil],
        values=difference[kept],
        label="mudline's amplitude less the gauge's, over p0",
        unit="",
        window=Window.round(*places),
        colours="signed",
        axes=(across, up),
    )
    return [Drawing("differences", "Where they differ", "The colours run straight between the gauges.", [picture])]


def _one_against_other(readings: Readings) -> Chart:
    measured, solved = readings.amplitude / readings.bed_pressure, np.abs(readings.solved) / readings.bed_pressure
    ends = np.array([0, 1.05 * max(measured.max(), solved.max())])
    curves = [Curve("", "", ends, "Equal", "dashed", ends), Curve("", "", solved, "Gauges", "points", measured)]
    axis = Curve("measured", "", ends, "Measured p / p0")
    return Chart("agreement", "All the gauges", "", axis, [Panel("mudline's p / p0", curves)], is_path=True)


def misfit_map(problem: LeastSquares, found: Fit, bed_pressure: float) -> Drawing:
    """Map the misfit round the best fit of two keys, with the box of their intervals."""
    reach = np.clip(1.6 * np.abs(found.intervals - found.best[:, None]).max(axis=1), 0.1, 3)
    low, high = np.clip([found.best - reach, found.best + reach], *problem.bounds)
    points = np.array(np.meshgrid(*np.linspace(low, high, _MAP).T, indexing="ij")).reshape(2, -1)
    misfits = []
    for done, place in enumerate(points.T):
        progress.report("Mapping the misfit", done, _MAP**2)
        misfits.append(bed_pressure * np.sqrt(np.mean(problem.at(place) ** 2)))
    sizes = np.array([[key.size if key.scale == "linear" else 1] for key in found.keys])
    (left, right), (bottom, top) = found.intervals
    box = np.array([[left, right, right, left, left], [bottom, bottom, top, top, bottom]])
    cross = [found.best[:, None] + np.outer(arm * reach, [-0.06, 0.06]) for arm in np.eye(2)]
    names = {"gas": "log10 of (1 − {})", "logarithm": "log10 of {}", "linear": "{}"}
    across, up = (names[key.scale].format(key.name) + f" ({key.unit})" * bool(key.unit) for key in found.keys)
    picture = Picture(
        title="",
        points=sizes * points,
        triangles=as_triangles(grid_quads(_MAP, _MAP)),
        values=np.array(misfits),
        label="RMS misfit",
        unit="Pa",
        window=Window.round(*(sizes * points)),
        lines=[(sizes * each).T for each in (box, *cross)],
        axes=(across, up),
        to_scale=False,
        colours="signed",
    )
    caption = "The cross is the best fit, and the box its 95% intervals. Along a long valley the keys trade off."
    return Drawing("misfit_map", "The misfit", caption, [picture])
