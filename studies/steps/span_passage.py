"""A span's worst state as a wave passes."""

from collections.abc import Callable
from functools import cache

import numpy as np

from mudline.fem.span import Bent, SpanModel


class Passage:
    """Each quantity has its own worst instant. The states raise as `SpanModel.bent` does."""

    def __init__(self, model: SpanModel, bed: bool = True) -> None:
        self.model, self.state = model, cache(lambda time: model.bent(time, bed))

    def peak(self, quantity: Callable[[Bent], float], closely: bool = True) -> tuple[float, float]:
        """The largest value and its time: at the instants worth trying, and if `closely` between them too."""
        loads = self.model.loads
        if closely:
            return loads.peak(
                lambda times: np.array([quantity(self.state(time)) for time in times.tolist()]), loads.instants
            )
        return max((quantity(self.state(time)), time) for time in loads.instants.tolist())

    def moment(self, state: Bent) -> float:
        return state.moment_max

    def deflection(self, state: Bent) -> float:
        return float(np.abs(state.deflection[self.model.in_span]).max())

    def sag(self, state: Bent) -> float:
        return float(state.deflection[self.model.in_span].max())

    def most_contact(self) -> tuple[Bent, float]:
        """The state in which the bed pushes hardest, and the longest contact at any instant."""
        _, time = self.peak(lambda state: state.bed_force or self.sag(state) - (self.model.span.gap or 0))
        pressed = self.state(time)
        return pressed, self.peak(lambda state: state.contact_length)[0] if pressed.contact == "line" else 0.0
