"""A span's worst state as a wave passes."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from mudline.fem.beam.span.model import DeflectedSpan, SpanModel
from mudline.model.arrays import Array


class Peak(NamedTuple):
    value: float
    time: float


class WaveEnvelope:
    """A span's states as a wave passes, in which each quantity has its own worst instant."""

    def __init__(self, model: SpanModel, bed: bool = True) -> None:
        self.model = model
        self.state: Callable[[float], DeflectedSpan] = cache(lambda time: model.bent(time, bed))

    def peak(self, quantity: Callable[[DeflectedSpan], float], closely: bool = True) -> Peak:
        """Find a quantity's largest value at the instants worth trying, and if `closely` between them too."""
        loads = self.model.loads

        def history(times: Array) -> Array:
            return np.array([quantity(self.state(time)) for time in times.tolist()])

        if closely:
            return Peak(*loads.wave.peak(history, loads.instants))
        return max(Peak(quantity(self.state(time)), time) for time in loads.instants.tolist())

    def moment(self, state: DeflectedSpan) -> float:
        return state.moment_max

    def equivalent_stress(self, state: DeflectedSpan) -> float:
        loads = self.model.loads
        return float(loads.service.equivalent_stress(state.force, state.moment_max * loads.section.stress_per_moment))

    def deflection(self, state: DeflectedSpan) -> float:
        return float(np.abs(state.deflection[self.model.mesh.in_span]).max())

    def sway(self, state: DeflectedSpan) -> float:
        return float(np.abs(state.lateral_deflection).max())

    def sag(self, state: DeflectedSpan) -> float:
        return float(state.deflection[self.model.mesh.in_span].max())

    def slope(self, state: DeflectedSpan) -> float:
        """Return the steepest slope, vertically and sideways together."""
        rise = np.hypot(np.diff(state.deflection), np.diff(state.lateral_deflection))
        run = np.diff(self.model.mesh.x)
        return float(np.max(rise[run > 0] / run[run > 0]))

    def most_contact(self) -> tuple[DeflectedSpan, float]:
        """Return the state in which the bed pushes hardest, and the longest contact at any instant."""

        def push_or_nearness(state: DeflectedSpan) -> float:
            """A brief touch lies between the instants tried, and only the closing gap leads to it."""
            return state.bed_force or self.sag(state) - (self.model.span.gap or 0)

        pressed = self.state(self.peak(push_or_nearness).time)
        longest = self.peak(lambda state: state.touch.length).value if pressed.touch.kind == "line" else 0.0
        return pressed, longest
