"""The figures and the ParaView series of the `build-up` analysis."""

from functools import partial
from itertools import pairwise

import numpy as np

from mudline.meshes.views.revolved import as_triangles, grid_quads
from mudline.meshes.views.sample_points import SamplePoints
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Panel, Picture, Sketch, Window
from mudline.studies.bed.charts import soil_charts
from mudline.studies.bed.exhibits import FieldExhibits
from mudline.studies.bed.section_view import SectionView
from mudline.studies.bed.sketch import level_bed_sketch, liquefied_depths
from mudline.studies.bed.view import BedView, LevelView
from mudline.studies.build_up.field import BuiltUpField
from mudline.studies.build_up.level_bed import LevelBuildUp, series
from mudline.studies.build_up.round_pipe import PipeBuildUp
from mudline.studies.build_up.setting import BuildUpSetting
from mudline.studies.build_up.solve import BuildUpSolution
from mudline.studies.pipe.section import pipe_in
from mudline.studies.pipe.view import pipe_sketch, pipe_view
from mudline.studies.reporting import time_in_words
from mudline.studies.section.figures import bodies_sketch, bodies_view

_FRAMES = 25
_LONG = 6 * 3600  # s; a longer time is charted in hours
_MOST_ROWS, _MOST_TIMES, _MOST_CURVES = 240, 2000, 7


class BuildUpExhibits(FieldExhibits[BuiltUpField]):
    scene_name, coloured_by = "build_up", "residual_ratio"

    def __init__(self, solution: BuildUpSolution) -> None:
        self._solution, self._setting, self._depths = solution, solution.setting, solution.depths
        self._level, self._pipe = solution.level, solution.round_pipe
        self._rows = _rows_shown(self._setting, self._level, max(self._depths))
        super().__init__(self._bed_view())

    def figures(self) -> list[Chart | Drawing]:
        figures: list[Chart | Drawing] = [ratio_drawing(self._setting, self._level, max(self._depths))]
        if self._pipe and isinstance(self._shown, SectionView):
            figures.append(self._section_drawing(self._shown))
            figures += [self._pipe_chart(self._pipe)] if self._pipe.history.readings.size else []
        return [*figures, self._profile_chart(), self._history_chart(), *soil_charts(self._setting.on_bed)]

    def sketch(self) -> Sketch:
        on_bed, zones = self._setting.on_bed, liquefied_depths(None, self._level.depth)
        if not isinstance(self._shown, SectionView):
            return level_bed_sketch(on_bed, zones)
        return bodies_sketch(self._shown) if self._solution.bodies else pipe_sketch(self._shown, zones)

    def _bed_view(self) -> BedView:
        if self._solution.bodies:
            return bodies_view(self._solution.bodies)
        if self._pipe:
            return pipe_view(self._setting.on_bed, self._pipe.solver, 8 * pipe_in(self._pipe.solver).invert_depth)
        bed, depth = self._setting.on_bed.centre_line.bed, self._level.column.depths[self._rows[-1]]
        faces = [*bed.levels[bed.levels > -depth], -depth]
        cuts = [np.linspace(top, bottom, 9) for top, bottom in pairwise(faces)]
        return LevelView(bed, cuts, half_width=depth, depth=depth, spacing=depth)

    def _field_in(self, points: SamplePoints) -> BuiltUpField:
        return BuiltUpField(self._solution, points)

    @property
    def _time(self) -> float:
        return float((self._pipe or self._level).history.times[-1])

    def _frame_times(self) -> tuple[Array, float]:
        times = np.linspace(0, self._time, _FRAMES)
        worst = np.argmax([frame["residual_ratio"].sum() for frame in self._field.frames(times)])
        return times, float(times[worst])

    def _time_axis(self, times: Array) -> Curve:
        in_hours = times[-1] > _LONG
        return Curve("time", "h" if in_hours else "s", times / 3600 if in_hours else times, "Time")

    def _section_drawing(self, shown: SectionView) -> Drawing:
        picture = partial(shown.view.picture, window=shown.window, lines=shown.lines)
        fields = self._still(self._field)
        pictures = [
            picture(title="Pore pressure", values=fields["residual_pressure"], label="P", unit="Pa"),
            picture(title="Over the stress at rest", values=fields["residual_ratio"], label="P / σ0'", unit=""),
        ]
        caption = "The largest at each point, at any time. The soil is liquefied where P / σ0' is 1."
        return Drawing("residual_field", "Build-up in the section", caption, pictures)

    def _pipe_chart(self, pipe: PipeBuildUp) -> Chart:
        times, readings = pipe.history.times, pipe.history.readings.T
        if self._setting.on_bed.case.has_bodies:
            curves = [Curve(f"residual_uplift_{n}", "N/m", each, f"Body {n}") for n, each in enumerate(readings, 1)]
            panels = [Panel("Uplift", curves)]
        else:
            uplift, crown, invert = readings
            pressures = [
                Curve("residual_crown_pressure", "Pa", crown, "Crown"),
                Curve("residual_invert_pressure", "Pa", invert, "Invert"),
            ]
            panels = [Panel("Uplift", [Curve("residual_uplift", "N/m", uplift)]), Panel("Pore pressure", pressures)]
        time = pipe.history.time_to_liquefaction
        axis = self._time_axis(times)
        marks = [] if time is None else [(float(np.interp(time, times, axis.values)), "wall liquefies")]
        caption = "Of the built-up pressure alone, without that of each wave."
        return Chart("residual_loads", "Built-up loads", caption, axis, panels, marks=marks)

    def _profile_chart(self) -> Chart:
        column, history, rows = self._level.column, self._level.history, self._rows
        depths = column.depths[rows]
        curves = [Curve("residual_pressure_max", "Pa", history.largest[rows], "Largest")]
        if self._setting.storm:
            curves.append(Curve("residual_pressure_end", "Pa", history.snapshots[-1, rows], "At the end"))
        if (exact := series(self._setting, depths)) is not None:
            curves.append(Curve("series", "Pa", exact, "Series", "dashed"))
        curves.append(Curve("mean_effective_stress", "Pa", column.bed.cap[rows], "σ0', the cap", "dotted"))
        return Chart(
            name="residual_profile",
            title="Down the level bed",
            caption=f"After {time_in_words(history.times[-1])} of this sea.",
            axis=Curve("depth", "m", depths, "Depth below the bed"),
            panels=[Panel("Pore pressure", curves)],
            downward=True,
            marks=[(self._level.depth, "liquefied")] if self._level.depth else [],
        )

    def _history_chart(self) -> Chart:
        history = self._level.history
        steps = np.unique(np.linspace(0, len(history.times) - 1, _MOST_TIMES).astype(int))
        shown = range(0, len(self._depths), 1 + len(self._depths) // _MOST_CURVES)
        curves = [
            Curve(
                f"residual_pressure_at_{self._depths[n]:g}_m",
                "Pa",
                history.readings[steps, n],
                f"{self._depths[n]:g} m down",
            )
            for n in shown
        ]
        times = history.times[steps]
        panels = [
            *(_sea_height(self._setting, times) if self._setting.storm else []),
            Panel("Pore pressure", curves),
            Panel("Largest P / σ0'", [Curve("residual_ratio", "", history.worst_ratio[steps])]),
        ]
        return Chart("residual_history", "Build-up over time", "In the level bed.", self._time_axis(times), panels)


def ratio_drawing(setting: BuildUpSetting, level: LevelBuildUp, deepest: float) -> Drawing:
    """Draw P/σ0' in the level bed over depth and time, down to `deepest` at least."""
    column, history, rows = level.column, level.history, _rows_shown(setting, level, deepest)
    ratio = column.bed.ratio(history.snapshots)[:, np.maximum(rows, 1)]  # the bed takes its limit from below
    hours = history.snapshot_times / 3600
    points = np.array(np.meshgrid(hours, -column.depths[rows], indexing="ij")).reshape(2, -1)
    picture = Picture(
        title="",
        points=points,
        triangles=as_triangles(grid_quads(*ratio.shape)),
        values=ratio.ravel(),
        label="P / σ0', which is 1 where the soil is liquefied",
        unit="",
        window=Window.round(*points),
        axes=("Time (h)", "z (m)"),
        to_scale=False,
    )
    closely = np.linspace(0, history.times[-1], _MOST_TIMES)
    sea = Chart("", "", "", Curve("time", "h", closely / 3600), _sea_height(setting, closely))
    caption = "The pore pressure over the mean effective stress at rest, in the level bed."
    return Drawing("residual_ratio", "Build-up over depth and time", caption, [picture], sea if sea.panels else None)


def _rows_shown(setting: BuildUpSetting, level: LevelBuildUp, deepest: float) -> Array:
    reach = max(setting.sea.typical_length / 2, 1.2 * level.depth, deepest)
    shown = np.flatnonzero(level.column.depths <= reach * (1 + 1e-9))
    return np.unique(shown[np.linspace(0, len(shown) - 1, _MOST_ROWS).astype(int)])


def _sea_height(setting: BuildUpSetting, times: Array) -> list[Panel]:
    incident = setting.on_bed.incident
    if incident.height is None:
        return []
    heights = setting.storm.significant_height if setting.storm else np.array([incident.height])
    state = np.minimum(np.searchsorted(np.cumsum(setting.durations), times), len(heights) - 1)
    return [Panel("Wave height" if incident.regular else "Hs", [Curve("sea_height", "m", heights[state])])]
