"""The figures, tables and ParaView scenes of the `route` analysis."""

from dataclasses import replace

import numpy as np

from mudline.fem.beam.route import SAMPLES_IN_A_PIECE
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Exhibits, Listing, Panel, Scene, Sketch
from mudline.studies.beam.checks import WAYS
from mudline.studies.beam.exhibits import (
    beam_sketch,
    bed_scene,
    damage_charts,
    life_panel,
    modes_scene,
    pipe_scene,
    seabed_under,
)
from mudline.studies.reporting import LONGEST_LIFE
from mudline.studies.route.listings import known_lives, modes_listing, spans_listing
from mudline.studies.route.solve import RouteSolution, Standing
from mudline.studies.route.vibration import PlaneModes, RouteModes
from mudline.studies.span.response import PLANES

_MOST_STATIONS = 50_000
_SKETCHED = 40  # diameters each way, at least
_LONG_ROUTE, _CLOSE_UP = 1500, 200  # [m]


class RouteExhibits(Exhibits):
    def __init__(self, solution: RouteSolution) -> None:
        self._solution = solution
        self.levels, self.pipe, self.spans = solution.levels, solution.loaded.state, solution.spans
        self.modes, self.onsets = solution.standing.modes if solution.standing else None, solution.criteria.onsets
        self._free = solution.free.holding(self.spans)
        last_stable = (
            f"This is the last stable state, under {solution.loaded.share:.0%} of the pressure and temperature."
        )
        self.remark = "" if solution.standing else last_stable

    def figures(self) -> list[Chart]:
        pipe, charts = self.pipe, [self._chart("route", "Along the route", self._stations)]
        if np.ptp(pipe.x) > _LONG_ROUTE:
            near = np.flatnonzero(np.abs(pipe.x - pipe.x[np.abs(pipe.moment).argmax()]) < _CLOSE_UP)
            charts.append(self._chart("route_at_largest_stress", "Round the largest stress", near))
        if self.modes and len(self.spans):
            charts.append(self._frequency_chart(self.modes))
        standing = self._solution.standing
        if standing and standing.fatigue and standing.worst_damage and standing.worst_span is not None:
            whose = f"the span at {standing.span_states[standing.worst_span].place:.0f} m, which has the lowest life"
            life_chart = self._life_chart(standing, standing.fatigue.rules.life_needed)
            charts += [life_chart, *damage_charts(standing.fatigue, standing.worst_damage, whose)]
        return charts

    def sketch(self) -> Sketch:
        """Sketch the pipe round the longest span, or with none the largest stress."""
        pipe, diameter, span = self.pipe, self.levels.section.diameter, None
        middle, reach = pipe.x[np.abs(pipe.moment).argmax()], _SKETCHED * diameter
        if len(self.spans):
            longest = int(np.argmax(self.spans.end - self.spans.start))
            span = self.spans.start[longest], self.spans.end[longest]
            middle, reach = sum(span) / 2, max(span[1] - span[0], reach)
        near = np.abs(pipe.x - middle) < reach
        caption = f"Round the {'longest span' if span else 'largest stress'}. {self.remark}".strip()
        bed = seabed_under(pipe.x[near], pipe.bed[near], diameter)
        return beam_sketch(caption, diameter, pipe.x[near], pipe.level[near], [bed], span)

    def listings(self) -> list[Listing]:
        spans = spans_listing(self._solution)
        spans = replace(spans, caption=f"{self.remark} {spans.caption}".strip())
        return [spans, *([modes_listing(self.modes, self._free)] if self.modes else [])]

    def scenes(self) -> list[Scene]:
        pipe, shown, section = self.pipe, self._stations, self.levels.section
        x, level, none = pipe.x[shown], pipe.level[shown], np.zeros(len(shown))
        scenes = [
            pipe_scene(section, x, underside=level, moment=pipe.moment[shown], sway=none, lateral_moment=none),
            bed_scene(section, x, pipe.bed[shown]),
        ]
        if self.modes and len(self.spans):
            shapes = {f"{plane}_mode": self._own_modes(self.modes.fine[plane], x) for plane in PLANES}
            scenes.append(modes_scene(section.diameter, x, level, shapes))
        return scenes

    def _own_modes(self, modes: PlaneModes, x: Array) -> tuple[Array, Array]:
        """Return the shape and the stress of each span's own mode, over that span and its shoulders."""
        shape, stress = np.zeros((2, len(x)))
        firsts, lasts = np.searchsorted(x, self.spans.reach_back), np.searchsorted(x, self.spans.reach_on)
        for each, first, last in zip(self._free, firsts, lasts, strict=True):
            if mode := modes.of_spans[each].listed:
                shape[first:last] = np.interp(x[first:last], mode.x, mode.shape, left=0, right=0)
                stress[first:last] = np.interp(x[first:last], mode.x, mode.stress, left=0, right=0)
        return shape, stress

    @property
    def _stations(self) -> Array:
        """The samples to show: about as many as there are nodes and surveyed points, and always the worst."""
        pipe = self.pipe
        stride = SAMPLES_IN_A_PIECE * (1 + len(pipe.x) // (SAMPLES_IN_A_PIECE * _MOST_STATIONS))
        worst = np.array([np.abs(pipe.moment).argmax(), pipe.gap.argmax(), len(pipe.x) - 1])
        return np.union1d(np.arange(0, len(pipe.x), stride), worst)

    def _chart(self, name: str, title: str, shown: Array) -> Chart:
        pipe, service = self.pipe, self.levels.service
        levels = [
            Curve("pipe_level", "m", pipe.level[shown], "Pipe's underside"),
            Curve("bed_level", "m", pipe.bed[shown], "Bed"),
        ]
        stresses = [
            Curve("stress", "Pa", np.abs(pipe.moment[shown]) * self.levels.section.stress_per_moment, "Bending")
        ]
        if service.operating and self.modes:
            stresses.append(Curve("equivalent_stress", "Pa", self.levels.equivalent_stress(pipe)[shown], "Equivalent"))
        panels = [
            Panel("Level", levels),
            Panel("Gap", [Curve("gap", "m", np.maximum(pipe.gap[shown], 0))]),
            Panel("Stress", stresses),
            *(
                [Panel("Effective force", [Curve("effective_force", "N", pipe.force[shown])])]
                if service.friction
                else []
            ),
        ]
        axis = Curve("distance", "m", pipe.x[shown], "Distance")
        return Chart(name, title, f"The vertical scale is stretched. {self.remark}".strip(), axis, panels)

    def _frequency_chart(self, modes: RouteModes) -> Chart:
        panels = []
        for plane in PLANES:
            curves = [
                Curve(f"{plane}_frequency", "Hz", modes.fine[plane].by_span("frequency")[self._free], "Spans", "points")
            ]
            if self.onsets[plane]:
                onset = np.full(len(self.spans), self.onsets[plane])
                curves.append(Curve(f"{plane}_onset", "Hz", onset, "Onset", "dashed"))
            panels.append(Panel(WAYS[plane].capitalize(), curves))
        caption = (
            "The mode in which each span has the greatest share."
            + any(self.onsets.values()) * " One under the line may vibrate."
        )
        axis = Curve("distance", "m", self.spans.middle, "Distance")
        return Chart("frequencies", "The spans' frequencies", caption, axis, panels)

    def _life_chart(self, standing: Standing, needed: float) -> Chart:
        ends = self.pipe.x[[0, -1]]
        lives = np.pad(
            np.minimum(known_lives(standing.span_states)[0][self._free], LONGEST_LIFE), 1, constant_values=np.nan
        )
        return Chart(
            "life_along_route",
            "Fatigue life along the route",
            "Each point is a span. One under the line fails. Lives of over a million years are drawn at that.",
            Curve("distance", "m", np.r_[ends[0], self.spans.middle, ends[1]], "Distance"),
            [life_panel(lives, needed, "points")],
            logarithmic="y",
            leads=True,
        )
