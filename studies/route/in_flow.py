"""The worst that a current and a wave do to the pipe on its route, with its contact solved at each instant."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mudline.analytic.beam.loads import SpanLoads, WaveKinematics
from mudline.fem.beam.banded import Unstable
from mudline.fem.beam.beam import BeamState, points_outside
from mudline.fem.beam.flow import BeamInFlow
from mudline.model.arrays import Array
from mudline.model.beam.span import Span
from mudline.model.waves.tables import Water
from mudline.studies.route.laying import LIFTED, RouteLevels

_CLOSELY = 1e-4


@dataclass(frozen=True)
class FlowEnvelope:
    """The largest values as the wave passes, at each of the pipe's samples."""

    bending: Array  # the stress
    sway: Array
    error: float = 0.0  # of the largest stress, beside that in still water
    is_lifted: bool = False  # the flow would raise the resting pipe, which was held down instead

    @classmethod
    def of_still_water(cls, rest: BeamState) -> Self:
        return cls(np.abs(rest.moment) * rest.beam.section.stress_per_moment, np.zeros(len(rest.x)))


def flow_envelope(levels: RouteLevels, level: int, water: Water, wave: WaveKinematics) -> FlowEnvelope | None:
    """Return None if the pipe could not stand with its effective force held as it is."""
    rest = levels.loaded(level).state
    if (exposed := _exposed(levels, rest, water, wave)) is None:
        return FlowEnvelope.of_still_water(rest)
    moment, sway, worst = np.abs(rest.moment), np.zeros(len(rest.x)), (0.0, 0.0)
    coarser = _exposed(levels, levels.loaded(abs(level - 1)).state, water, wave)
    try:
        for time in exposed.loads.peak_instants.tolist():
            state = exposed.at(time)
            moment, sway = np.maximum(moment, state.resultant), np.maximum(sway, np.abs(state.sway))
            worst = max(worst, (float(state.resultant.max()), time))
        largest, time = worst
        error = abs(largest - coarser.at(time).resultant.max()) if coarser else 0.0
    except Unstable:
        return None
    per_moment = levels.section.stress_per_moment
    is_lifted = exposed.rest.beam.contacts is not rest.beam.contacts
    return FlowEnvelope(moment * per_moment, sway, float(error * per_moment), is_lifted)


def _exposed(levels: RouteLevels, rest: BeamState, water: Water, wave: WaveKinematics) -> BeamInFlow | None:
    """Load each span as `span` does, and the pipe beside it as at its largest gap. Return None if nothing spans."""
    beam, route = rest.beam, levels.route
    start, end, gaps = rest.off_bed.where(rest.off_bed.gap > min(route.minimum_gap, LIFTED))
    if not len(start):
        return None
    start, end, x = start - beam.origin, end - beam.origin, beam.cells.quadrature.x

    def loads_at(gap: float) -> SpanLoads:
        span = Span.model_construct(ends="soil", gap=gap, drag_coefficient=route.drag_coefficient)
        return SpanLoads(
            section=beam.section,
            span=span,
            service=levels.service,
            density=water.density,
            current=water.current,
            wave=wave,
        )

    if loads_at(gaps.min()).floats_off and beam.contacts:
        held_down = replace(beam.contacts, held=rest.pushes > 0)
        rest = replace(rest, beam=replace(beam, contacts=held_down))
    resting = points_outside(beam.cells, start, end)
    return BeamInFlow(
        rest=rest,
        loads=loads_at(gaps[np.argmax(end - start)]),
        in_span=np.searchsorted(np.column_stack([start, end]).ravel(), x) % 2 == 1,
        depth=beam.depth(x),
        own_gap=gaps[np.searchsorted((end[:-1] + start[1:]) / 2, x)],
        sideways_springs=resting.springs((route.soil_stiffness or 0) * resting.weight),
        closely=_CLOSELY,
    )
