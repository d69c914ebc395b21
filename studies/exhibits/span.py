"""The figures and ParaView scenes of one span."""

import numpy as np

from mudline.model.arrays import Array
from mudline.model.exhibits import Chart, Curve, Exhibits, Panel, Scene
from mudline.studies.exhibits.bent_pipe import pipe_scenes
from mudline.studies.steps.span_passage import Passage


class SpanExhibits(Exhibits):
    """The whole span at the instant of the largest moment, with x from its middle."""

    def __init__(self, passage: Passage, time: float) -> None:
        self._passage, self._model, self._state = passage, passage.model, passage.state(time)
        model = self._model
        stirred = np.flatnonzero(self._state.resultant >= 0.005 * self._state.resultant.max())
        self._shown = model.x <= max(model.x[stirred[-1]] * 1.1, model.length / 2)
        self._x = self._whole(model.x, -1)

    def figures(self) -> list[Chart]:
        model, state = self._model, self._state
        levels = [Curve("level", "m", -self._whole(state.deflection), "Vertical, up")]
        moments = [Curve("vertical_moment", "N m", self._whole(state.moment), "Vertical, sagging")]
        if model.span.gap and state.deflection.max() > 0.1 * model.span.gap:
            levels.append(
                Curve(
                    "bed", "m", np.where(np.abs(self._x) < model.length / 2, -model.span.gap, np.nan), "Bed", "dotted"
                )
            )
        if state.lateral_moment.any():
            levels.append(Curve("lateral_deflection", "m", self._whole(state.lateral_deflection), "Sideways", "dashed"))
            moments.append(Curve("lateral_moment", "N m", self._whole(state.lateral_moment), "Sideways", "dashed"))
        stress = Curve("stress", "Pa", self._whole(state.resultant) * model.loads.section.stress_per_moment)
        panels = [Panel("Displacement", levels), Panel("Moment", moments), Panel("Bending stress", [stress])]
        marks = [(side * model.length / 2, "edge") for side in (-1, 1)] if self._x[-1] > model.length / 2 else []
        caption = f"A span of {model.length:.4g} m" + (
            "." if model.loads.steady else ", at the instant of the largest moment."
        )
        shape = Chart("span", "Along the span", caption, Curve("x", "m", self._x, "From midspan"), panels, marks=marks)
        return [shape] if model.loads.steady else [shape, self._history()]

    def scenes(self) -> list[Scene]:
        model, state, half = self._model, self._state, self._model.length / 2
        depth = model.span.gap or 3 * max(self._passage.sag(state), model.loads.section.diameter)
        outline = np.array([self._x[0], -half, -half, half, half, self._x[-1]]), np.array([0, 0, -depth, -depth, 0, 0])
        sideways = np.array([self._whole(state.lateral_deflection), self._whole(state.lateral_moment)])
        return pipe_scenes(
            model.loads.section, self._x, -self._whole(state.deflection), self._whole(state.moment), outline, sideways
        )

    def _history(self) -> Chart:
        loads = self._model.loads
        times = loads.wave.times[:: len(loads.wave.times) // 80]
        across, down = loads.on_straight_pipe(times)
        stress = (
            np.array([self._passage.moment(self._passage.state(time)) for time in times.tolist()])
            * loads.section.stress_per_moment
        )
        panels = [
            Panel("Flow", [Curve("velocity", "m/s", loads.wave.at(times)[0] + loads.current)]),
            Panel("Load", [Curve("load_across", "N/m", across, "Across"), Curve("load_down", "N/m", down, "Down")]),
            Panel("Largest stress", [Curve("stress", "Pa", stress)]),
        ]
        caption = "The crest passes at time 0. The loads shown are those on the straight pipe."
        return Chart("load_history", "As the wave passes", caption, Curve("time", "s", times, "Time"), panels)

    def _whole(self, half: Array, sign: int = 1) -> Array:
        return np.concatenate([sign * half[self._shown][:0:-1], half[self._shown]])
