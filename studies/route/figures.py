"""The figures, list of spans and ParaView scenes of the `route` analysis."""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.beam.section import BeamSection
from mudline.fem.beam.route import SAMPLES_IN_A_PIECE, LaidPipe
from mudline.model.arrays import Array
from mudline.model.beam.span import Route
from mudline.model.outcome.exhibits import Chart, Curve, Exhibits, Listing, Panel, Scene
from mudline.studies.route.spans import RouteSpans
from mudline.studies.span.scenes import bed_scene, pipe_scene

_MOST_STATIONS = 50_000
_LONG_ROUTE, _CLOSE_UP = 1500, 200  # [m]


@dataclass(frozen=True)
class RouteExhibits(Exhibits):
    section: BeamSection
    route: Route
    laid: LaidPipe
    spans: RouteSpans
    surveyed_points: int
    allowable_stress: float | None

    def figures(self) -> list[Chart]:
        laid, charts = self.laid, [self._chart("route", "Along the route", self._stations)]
        if np.ptp(laid.x) > _LONG_ROUTE:
            near = np.flatnonzero(np.abs(laid.x - laid.x[np.abs(laid.moment).argmax()]) < _CLOSE_UP)
            charts.append(self._chart("route_at_largest_stress", "Round the largest stress", near))
        return charts

    def listings(self) -> list[Listing]:
        spans, allowable = self.spans, self.allowable_stress
        verdicts = [("safe" if each <= allowable else "unsafe") if allowable else "" for each in spans.stress]
        columns = [
            Curve("start", "m", spans.start, "Start"),
            Curve("end", "m", spans.end, "End"),
            Curve("length", "m", spans.end - spans.start, "Length"),
            Curve("gap", "m", spans.gap, "Gap"),
            Curve("stress", "Pa", spans.stress, "Stress"),
            Curve("first_frequency", "Hz", spans.frequency, "First frequency"),
            Curve("verdict", "", np.array(verdicts, str), "Verdict"),
        ]
        caption = (
            f"Spans whose gap passes {self.route.minimum_gap:g} m, the longest first. "
            "A span's stress includes its shoulders."
        )
        return [Listing("spans", "Spans", caption, columns, np.argsort(spans.start - spans.end))]

    def scenes(self) -> list[Scene]:
        laid, shown = self.laid, self._stations
        x, none = laid.x[shown], np.zeros(len(shown))
        pipe = pipe_scene(
            self.section, x, underside=laid.pipe[shown], moment=laid.moment[shown], sway=none, lateral_moment=none
        )
        return [pipe, bed_scene(self.section, x, laid.bed[shown])]

    @property
    def _stations(self) -> Array:
        """The samples to show: about as many as there are nodes and surveyed points, and always the worst."""
        laid = self.laid
        stride = SAMPLES_IN_A_PIECE * (1 + (laid.cell_count + self.surveyed_points) // _MOST_STATIONS)
        worst = np.array([np.abs(laid.moment).argmax(), laid.gap.argmax(), len(laid.x) - 1])
        return np.union1d(np.arange(0, len(laid.x), stride), worst)

    def _chart(self, name: str, title: str, shown: Array) -> Chart:
        laid = self.laid
        levels = [
            Curve("pipe_level", "m", laid.pipe[shown], "Pipe's underside"),
            Curve("bed_level", "m", laid.bed[shown], "Bed"),
        ]
        stress = Curve("stress", "Pa", np.abs(laid.moment[shown]) * self.section.stress_per_moment)
        panels = [
            Panel("Level", levels),
            Panel("Gap", [Curve("gap", "m", np.maximum(laid.gap[shown], 0))]),
            Panel("Bending stress", [stress]),
        ]
        axis = Curve("distance", "m", laid.x[shown], "Distance")
        return Chart(name, title, "The vertical scale is stretched.", axis, panels)
