"""The figures and ParaView scenes of one span."""

from functools import cached_property

import numpy as np

from mudline.analytic.beam.fatigue import FatigueModel
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Chart, Curve, Exhibits, Panel, Scene, Sketch, Style
from mudline.studies.beam.checks import WAYS
from mudline.studies.beam.exhibits import beam_sketch, bed_scene, damage_charts, modes_scene, pipe_scene, supports
from mudline.studies.span.model import WaveEnvelope
from mudline.studies.span.response import PLANES, SpanResponse

_STIRRED = 0.005  # of the largest moment; the shoulders are shown a little further than this reaches
_BED_IN_SIGHT = 0.1  # of the gap, that the pipe must sag by for the bed to be drawn
_MODE_STYLES: tuple[Style, ...] = ("line", "dashed", "dotted")


class SpanExhibits(Exhibits):
    def __init__(self, response: SpanResponse, fatigue: FatigueModel | None) -> None:
        self._fatigue = fatigue
        self._response, self._modes, self._remark = response, response.modes, ""
        if response.limit_state:
            share = response.limit_state.share_shown
            self._remark = f"It is shown short of buckling, under {share:.0%} of its pressure and temperature."

    @cached_property
    def _drawings(self) -> "SpanDrawings | None":
        return SpanDrawings(self._response.envelope) if self._response.envelope else None

    def figures(self) -> list[Chart]:
        bent = self._drawings.figures(self._remark) if self._drawings else []
        life = self._response.life
        damage = damage_charts(self._fatigue, life.damage, "the span") if self._fatigue and life else []
        return [*bent, *damage, *(self._mode_chart(plane) for plane in PLANES if self._modes)]

    def sketch(self) -> Sketch | None:
        return self._drawings.sketch(self._remark) if self._drawings else None

    def scenes(self) -> list[Scene]:
        scenes = self._drawings.scenes() if self._drawings else []
        if self._modes:
            named = {
                f"{plane}_mode_{number}": mode
                for plane, modes in self._modes.by_plane.items()
                for number, mode in enumerate(modes, 1)
            }
            x = self._modes.by_plane["inline"][0].x
            shapes = {name: (mode.shape, mode.stress) for name, mode in named.items()}
            scenes.append(modes_scene(self._response.loads.section.diameter, x, np.zeros_like(x), shapes))
        return scenes

    def _mode_chart(self, plane: str) -> Chart:
        assert self._modes
        modes, half = self._modes.by_plane[plane], self._response.length / 2
        x = modes[0].x
        stirred = np.abs(x[np.max([np.abs(mode.stress) / mode.unit_stress for mode in modes], axis=0) > _STIRRED])
        shown = np.abs(x) <= max(1.1 * stirred.max(), half)
        shapes, stresses = [], []
        for number, (mode, style) in enumerate(zip(modes, _MODE_STYLES, strict=False), 1):
            label = f"Mode {number}, {mode.frequency:.3g} Hz"
            shapes.append(Curve(f"mode_{number}_shape", "m", mode.shape[shown], label, style))
            stresses.append(Curve(f"mode_{number}_stress", "Pa", mode.stress[shown], label, style))
        return Chart(
            name=f"{plane}_modes",
            title=f"Modes {WAYS[plane]}",
            caption="Of the pipe as it lies, each with an amplitude of one outer diameter.",
            axis=Curve("x", "m", x[shown], "From midspan"),
            panels=[Panel("Shape", shapes), Panel("Bending stress", stresses)],
            marks=[(-half, "edge"), (half, "edge")] if x[shown][-1] > half else [],
        )


class SpanDrawings:
    """The whole span at the instant of the largest moment, with x from its middle."""

    def __init__(self, envelope: WaveEnvelope) -> None:
        self._envelope, self._state = envelope, envelope.at_largest_moment
        self._loads, self._mesh = envelope.model.loads, envelope.model.mesh
        moment, x = self._state.resultant, self._mesh.x
        stirred = x[moment >= _STIRRED * moment.max()]
        self._shown = x <= max(1.1 * stirred[-1], self._mesh.half)
        self._x = self._whole(x, sign=-1)

    def figures(self, remark: str) -> list[Chart]:
        return [self._shape(remark)] if self._loads.steady else [self._shape(remark), self._history()]

    def scenes(self) -> list[Scene]:
        state, section, half = self._state, self._loads.section, self._mesh.half
        depth = self._loads.span.gap or 3 * max(self._envelope.sag(state), section.diameter)
        bed_x = np.array([self._x[0], -half, -half, half, half, self._x[-1]])
        pipe = pipe_scene(
            section,
            self._x,
            underside=-self._whole(state.deflection),
            moment=self._whole(state.moment),
            sway=self._whole(state.sway),
            lateral_moment=self._whole(state.lateral_moment),
        )
        return [pipe, bed_scene(section, bed_x, np.array([0, 0, -depth, -depth, 0, 0]))]

    def sketch(self, remark: str) -> Sketch:
        diameter, half = self._loads.section.diameter, self._mesh.half
        under = supports(self._loads.span, self._x, 2 * half, diameter, self._envelope.sag(self._state))
        caption = f"The pipe as it bends under its largest moment. {remark}".strip()
        return beam_sketch(caption, diameter, self._x, -self._whole(self._state.deflection), under, (-half, half))

    def _shape(self, remark: str) -> Chart:
        state, gap, half = self._state, self._loads.span.gap, self._mesh.half
        levels = [Curve("level", "m", -self._whole(state.deflection), "Vertical, up")]
        moments = [Curve("vertical_moment", "N m", self._whole(state.moment), "Vertical, sagging")]
        if gap and state.deflection.max() > _BED_IN_SIGHT * gap:
            levels.append(Curve("bed", "m", np.where(np.abs(self._x) < half, -gap, np.nan), "Bed", "dotted"))
        if state.lateral_moment.any():
            levels.append(Curve("lateral_deflection", "m", self._whole(state.sway), "Sideways", "dashed"))
            moments.append(Curve("lateral_moment", "N m", self._whole(state.lateral_moment), "Sideways", "dashed"))
        stress = Curve("stress", "Pa", self._whole(state.resultant) * self._loads.section.stress_per_moment)
        when = "" if self._loads.steady else ", at the instant of the largest moment"
        return Chart(
            name="span",
            title="Along the span",
            caption=f"A span of {self._mesh.length:.4g} m{when}. {remark}".strip(),
            axis=Curve("x", "m", self._x, "From midspan"),
            panels=[Panel("Displacement", levels), Panel("Moment", moments), Panel("Bending stress", [stress])],
            marks=[(-half, "edge"), (half, "edge")] if self._x[-1] > half else [],
        )

    def _history(self) -> Chart:
        loads = self._loads
        times, moments = self._envelope.moment_history
        across, down = loads.on_straight_pipe(times)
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
