"""The figures and ParaView scenes of one span."""

import numpy as np

from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Exhibits, Panel, Scene
from mudline.studies.span.passage import Passage
from mudline.studies.span.scenes import bed_scene, pipe_scene

_STIRRED = 0.005  # of the largest moment; the shoulders are shown a little further than this reaches
_BED_IN_SIGHT = 0.1  # of the gap, that the pipe must sag by for the bed to be drawn
_INSTANTS = 80


class SpanExhibits(Exhibits):
    """The whole span at the instant of the largest moment, with x from its middle."""

    def __init__(self, passage: Passage, time: float) -> None:
        self._passage, self._state = passage, passage.state(time)
        self._loads, self._mesh = passage.model.loads, passage.model.mesh
        moment, x = self._state.resultant, self._mesh.x
        stirred = x[moment >= _STIRRED * moment.max()]
        self._shown = x <= max(1.1 * stirred[-1], self._mesh.half)
        self._x = self._whole(x, sign=-1)

    def figures(self) -> list[Chart]:
        return [self._shape()] if self._loads.steady else [self._shape(), self._history()]

    def scenes(self) -> list[Scene]:
        state, section, half = self._state, self._loads.section, self._mesh.half
        depth = self._loads.span.gap or 3 * max(self._passage.sag(state), section.diameter)
        bed_x = np.array([self._x[0], -half, -half, half, half, self._x[-1]])
        pipe = pipe_scene(
            section,
            self._x,
            underside=-self._whole(state.deflection),
            moment=self._whole(state.moment),
            sway=self._whole(state.lateral_deflection),
            lateral_moment=self._whole(state.lateral_moment),
        )
        return [pipe, bed_scene(section, bed_x, np.array([0, 0, -depth, -depth, 0, 0]))]

    def _shape(self) -> Chart:
        state, gap, half = self._state, self._loads.span.gap, self._mesh.half
        levels = [Curve("level", "m", -self._whole(state.deflection), "Vertical, up")]
        moments = [Curve("vertical_moment", "N m", self._whole(state.moment), "Vertical, sagging")]
        if gap and state.deflection.max() > _BED_IN_SIGHT * gap:
            levels.append(Curve("bed", "m", np.where(np.abs(self._x) < half, -gap, np.nan), "Bed", "dotted"))
        if state.lateral_moment.any():
            levels.append(Curve("lateral_deflection", "m", self._whole(state.lateral_deflection), "Sideways", "dashed"))
            moments.append(Curve("lateral_moment", "N m", self._whole(state.lateral_moment), "Sideways", "dashed"))
        stress = Curve("stress", "Pa", self._whole(state.resultant) * self._loads.section.stress_per_moment)
        when = "" if self._loads.steady else ", at the instant of the largest moment"
        return Chart(
            name="span",
            title="Along the span",
            caption=f"A span of {self._mesh.length:.4g} m{when}.",
            axis=Curve("x", "m", self._x, "From midspan"),
            panels=[Panel("Displacement", levels), Panel("Moment", moments), Panel("Bending stress", [stress])],
            marks=[(-half, "edge"), (half, "edge")] if self._x[-1] > half else [],
        )

    def _history(self) -> Chart:
        loads = self._loads
        times = loads.wave.times[:: len(loads.wave.times) // _INSTANTS]
        across, down = loads.on_straight_pipe(times)
        moments = np.array([self._passage.state(time).moment_max for time in times.tolist()])
        panels = [
            Panel("Flow", [Curve("velocity", "m/s", loads.wave.at(times).velocity + loads.current)]),
            Panel("Load", [Curve("load_across", "N/m", across, "Across"), Curve("load_down", "N/m", down, "Down")]),
            Panel("Largest stress", [Curve("stress", "Pa", moments * loads.section.stress_per_moment)]),
        ]
        caption = "The crest passes at time 0. The loads shown are those on the straight pipe."
        return Chart("load_history", "As the wave passes", caption, Curve("time", "s", times, "Time"), panels)

    def _whole(self, half: Array, sign: int = 1) -> Array:
        right = half[self._shown]
        return np.concatenate([sign * np.flip(right[1:]), right])
