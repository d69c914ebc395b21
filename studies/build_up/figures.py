"""The figures and the ParaView series of the `build-up` analysis."""

from collections.abc import Callable
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from mudline.fem.pipe.solver import PipeSolver
from mudline.meshes.bed.strip import strip
from mudline.meshes.views.revolved import as_triangles, grid_quads
from mudline.meshes.views.sample_points import SamplePoints, View, in_mesh
from mudline.meshes.views.whole_section import section_view
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Drawing, Exhibits, Grid, Panel, Picture, Scene
from mudline.model.outcome.sketch import Sketch, Window
from mudline.studies.bed.exhibits import interfaces
from mudline.studies.bed.sketch import level_bed_sketch, liquefied_depths
from mudline.studies.bed.soil_charts import soil_charts
from mudline.studies.build_up.level_bed import LevelBuildUp, series
from mudline.studies.build_up.round_pipe import PipeBuildUp
from mudline.studies.build_up.setting import BuildUpSetting
from mudline.studies.build_up.solve import BuildUpSolution
from mudline.studies.pipe.section_view import PipeView, focus_on, sample_points
from mudline.studies.reporting import time_in_words
from mudline.studies.section.view import BodiesView

_FRAMES = 25
_LONG = 6 * 3600  # s; a longer time is charted in hours
_MOST_ROWS, _MOST_TIMES, _MOST_CURVES = 240, 2000, 7
_AT_CAP = 0.999  # between the nodes, a polynomial only comes close to the cap
_NEAR_BED = 0.01  # of the cap at the pipe's invert; nearer the bed the ratio is 0/0


class BuildUpExhibits(Exhibits):
    def __init__(self, solution: BuildUpSolution) -> None:
        self._setting, self._depths = solution.setting, solution.depths
        self._level, self._pipe = solution.level, solution.round_pipe
        self._history = (self._pipe or self._level).history
        self._rows = _rows_shown(self._setting, self._level, max(self._depths))
        self._shown: PipeView | BodiesView | None = BodiesView(solution.bodies) if solution.bodies else None
        if self._pipe and isinstance(self._pipe.solver, PipeSolver):
            self._shown = PipeView(self._setting.on_bed, self._pipe.solver, liquefied_depths(None, self._level.depth))

    def figures(self) -> list[Chart | Drawing]:
        figures: list[Chart | Drawing] = [ratio_drawing(self._setting, self._level, max(self._depths))]
        if self._pipe and self._shown:
            figures.append(self._pipe_drawing(self._pipe, self._shown))
            figures += [self._pipe_chart(self._pipe)] if self._pipe.history.readings.size else []
        return [*figures, self._profile_chart(), self._history_chart(), *soil_charts(self._setting.on_bed)]

    def sketch(self) -> Sketch:
        on_bed, zones = self._setting.on_bed, liquefied_depths(None, self._level.depth)
        return self._shown.sketch() if self._shown else level_bed_sketch(on_bed, zones)

    def scenes(self) -> list[Scene]:
        points, times = self._view.points, np.linspace(0, self._history.times[-1], _FRAMES).tolist()
        fields, on_bed, window = self._fields_at(points), self._setting.on_bed, Window.round(points.x, points.z)
        outlines = self._shown.lines(window) if self._shown else interfaces(on_bed.centre_line.bed.levels, window.right)
        return [
            Scene(
                name="build_up",
                grid=self._view.grid,
                cell_fields=self._view.soil_regions,
                still=fields(self._history.largest),
                times=times,
                focus=focus_on(self._shown.window) if self._shown else None,
                instant=max(times, key=lambda time: fields(self._history.at(time))["residual_ratio"].sum()),
                outlines=outlines,
                coloured_by="residual_ratio",
                frames=lambda: (fields(self._history.at(time)) for time in times),
            ),
            *(self._shown.bodies() if self._shown else []),
        ]

    def sample(self, x: Array, y: Array, z: Array) -> dict[str, Array]:
        if self._pipe:
            points = sample_points(self._pipe.solver, x, z)
        else:
            points = SamplePoints.in_level_bed(self._setting.on_bed.centre_line.bed, x, z)
        return self._fields_at(points)(self._history.largest)

    def in_soil(self, x: Array, y: Array, z: Array) -> Array:
        if self._pipe:
            return in_mesh(self._pipe.solver.mesh, x, z, self._pipe.solver.slack)
        return (z <= 0) & (z >= -self._setting.on_bed.centre_line.bed.thickness)

    def mesh(self) -> Grid:
        return self._shown.mesh() if self._shown else super().mesh()

    @cached_property
    def _view(self) -> View:
        if self._shown:
            return self._shown.view
        depth, levels = self._level.column.depths[self._rows[-1]], self._setting.on_bed.centre_line.bed.levels
        faces = [*levels[levels > -depth], -depth]
        mesh = strip([np.linspace(top, bottom, 9) for top, bottom in pairwise(faces)], depth, on_rock=False)
        return section_view(mesh, mesh, depth, depth, spacing=depth)

    def _fields_at(self, points: SamplePoints) -> Callable[[Array], dict[str, Array]]:
        """Return a function from the pressure at the nodes to the fields at these points."""
        column, pipe = self._level.column, self._pipe
        cap = pipe.section.mean_stress(points) if pipe else np.interp(-points.z, column.depths, column.bed.cap)
        least_cap = (
            _NEAR_BED * pipe.section.bed.cap[pipe.section.on_wall].max(initial=column.bed.cap[1])
            if pipe
            else column.bed.cap[1]
        )

        def fields(at_nodes: Array) -> dict[str, Array]:
            if pipe:
                pressure = np.clip(pipe.section.values_at(points, at_nodes), 0, cap)
                ratio = pressure / np.maximum(cap, least_cap)
            else:
                pressure = np.interp(-points.z, column.depths, at_nodes)
                ratio = np.interp(-points.z, column.depths[1:], column.bed.ratio(at_nodes)[1:])
            return {"residual_pressure": pressure, "residual_ratio": ratio, "liquefied_residual": ratio >= _AT_CAP}

        return fields

    def _time_axis(self, times: Array) -> Curve:
        in_hours = times[-1] > _LONG
        return Curve("time", "h" if in_hours else "s", times / 3600 if in_hours else times, "Time")

    def _pipe_drawing(self, pipe: PipeBuildUp, shown: PipeView | BodiesView) -> Drawing:
        picture = partial(self._view.picture, window=shown.window, lines=shown.lines(shown.window))
        fields = self._fields_at(self._view.points)(pipe.history.largest)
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
