"""The figures, tables and ParaView scenes of the `route` analysis."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mudline.fem.beam.route.laying import SAMPLES_IN_A_PIECE, LaidPipe
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Exhibits, Listing, Panel, Scene
from mudline.model.outcome.sketch import Sketch
from mudline.studies.route.laying import RouteLevels
from mudline.studies.route.listings import modes_listing, spans_listing
from mudline.studies.route.spans import RouteSpans
from mudline.studies.route.vibration import RouteModes
from mudline.studies.route.windows import PlaneModes
from mudline.studies.span.scenes import bed_scene, modes_scene, pipe_scene
from mudline.studies.span.sketch import beam_sketch, seabed_under
from mudline.studies.span.verdict import WAYS, Check, checks_listing
from mudline.studies.span.vibration import PLANES

_MOST_STATIONS = 50_000
_SKETCHED = 40  # diameters each way, at least
_LONG_ROUTE, _CLOSE_UP = 1500, 200  # [m]


@dataclass(frozen=True)
class RouteExhibits(Exhibits):
    levels: RouteLevels
    pipe: LaidPipe
    spans: RouteSpans
    checks: list[Check]
    modes: RouteModes | None
    onsets: dict[str, float]
    allowable_stress: float | None
    remark: str = ""  # on the state that is shown

    def figures(self) -> list[Chart]:
        pipe, charts = self.pipe, [self._chart("route", "Along the route", self._stations)]
        if np.ptp(pipe.x) > _LONG_ROUTE:
            near = np.flatnonzero(np.abs(pipe.x - pipe.x[np.abs(pipe.moment).argmax()]) < _CLOSE_UP)
            charts.append(self._chart("route_at_largest_stress", "Round the largest stress", near))
        return [*charts, self._frequency_chart(self.modes)] if self.modes and len(self.spans) else charts

    def sketch(self, found: Mapping[str, Any]) -> Sketch:
        """Round the longest span, or with none the largest stress."""
        pipe, diameter, span = self.pipe, self.levels.section.diameter, None
        middle, reach = pipe.x[np.abs(pipe.moment).argmax()], _SKETCHED * diameter
        if len(self.spans):
            longest = int(np.argmax(self.spans.end - self.spans.start))
            span = self.spans.start[longest], self.spans.end[longest]
            middle, reach = sum(span) / 2, max(span[1] - span[0], reach)
        near = np.abs(pipe.x - middle) < reach
        caption = f"Round the {'longest span' if span else 'largest stress'}. {self.remark}".strip()
        bed = seabed_under(pipe.x[near], pipe.bed[near], diameter)
        return beam_sketch(caption, diameter, pipe.x[near], pipe.pipe[near], [bed], span)

    def listings(self) -> list[Listing]:
        spans = spans_listing(self.levels, self.pipe, self.spans, self.modes, self.onsets, self.allowable_stress)
        spans = replace(spans, caption=f"{self.remark} {spans.caption}".strip())
        return [checks_listing(self.checks), spans, *([modes_listing(self.modes)] if self.modes else [])]

    def scenes(self) -> list[Scene]:
        pipe, shown, section = self.pipe, self._stations, self.levels.section
        x, level, none = pipe.x[shown], pipe.pipe[shown], np.zeros(len(shown))
        scenes = [
            pipe_scene(section, x, underside=level, moment=pipe.moment[shown], sway=none, lateral_moment=none),
            bed_scene(section, x, pipe.bed[shown]),
        ]
        if self.modes and len(self.spans):
            shapes = {f"{plane}_mode": self._own_modes(self.modes.fine[plane], x) for plane in PLANES}
            scenes.append(modes_scene(section.diameter, x, level, shapes))
        return scenes

    def _own_modes(self, modes: PlaneModes, x: Array) -> tuple[Array, Array]:
        """The shape and the stress of each span's own mode, over that span and its shoulders."""
        shape, stress = np.zeros((2, len(x)))
        firsts, lasts = np.searchsorted(x, self.spans.reach_back), np.searchsorted(x, self.spans.reach_on)
        for each, first, last in zip(modes.of_spans, firsts, lasts, strict=True):
            if each:
                shape[first:last] = np.interp(x[first:last], each.mode.x, each.mode.shape, left=0, right=0)
                stress[first:last] = np.interp(x[first:last], each.mode.x, each.mode.stress, left=0, right=0)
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
            Curve("pipe_level", "m", pipe.pipe[shown], "Pipe's underside"),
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
            curves = [Curve(f"{plane}_frequency", "Hz", modes.fine[plane].by_span("frequency"), "Spans", "points")]
            if self.onsets[plane]:
                onset = np.full(len(self.spans), self.onsets[plane])
                curves.append(Curve(f"{plane}_onset", "Hz", onset, "Onset", "dashed"))
            panels.append(Panel(WAYS[plane].capitalize(), curves))
        caption = (
            "The lowest mode that peaks in each span." + any(self.onsets.values()) * " One under the line may vibrate."
        )
        axis = Curve("distance", "m", self.spans.middle, "Distance")
        return Chart("frequencies", "The spans' frequencies", caption, axis, panels)
