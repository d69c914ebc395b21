"""The moments that a current and a wave add to a pipe on its route, by Morison's loads as on one span.

The pipe is linearised about its shape in still water: it keeps its effective force and its places of contact. Four
static solves then serve every instant of the wave.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mudline.analytic.beam.lift import fitted_lift
from mudline.analytic.beam.loads import WaveKinematics
from mudline.fem.beam.banded import Supports, factorised
from mudline.fem.beam.hermite import assembled, by_cell, moments, slope_at, times, upper, whole
from mudline.fem.beam.route.laying import LaidPipe, stretches
from mudline.model.arrays import Array
from mudline.model.beam.span import Route
from mudline.model.waves.water import Water

_LEAST_GAP = 0.01  # [m]; a pipe that is nearer the bed than this is held sideways, as on a span's shoulders
_EVERY = 2  # of the wave's instants


class FlowResponse(NamedTuple):
    """The largest values as the wave passes, at each of the pipe's samples."""

    moment: Array  # the resultant, with the weight's
    sway: Array


def flow_response(pipe: LaidPipe, route: Route, water: Water, wave: WaveKinematics) -> FlowResponse:
    """Raise `Unstable` if the pipe could not stand with its effective force held as it is."""
    mesh, beam, section = pipe.mesh, pipe.mesh.beam, pipe.mesh.section
    off_bed = stretches(pipe)
    start, end, largest_gap = (each[off_bed.gap > min(route.minimum_gap, _LEAST_GAP)] for each in off_bed)
    if not len(start):
        return FlowResponse(np.abs(pipe.moment), np.zeros_like(pipe.x))
    edges = np.column_stack([start, end]).ravel() - mesh.origin
    points = beam.between(np.union1d(beam.nodes, edges), 4)
    in_span = np.searchsorted(edges, points.x) % 2 == 1

    # Beside a span the loads are those at its largest gap, much as `span` takes those at the straight pipe's.
    nearest_span = np.searchsorted((end[:-1] + start[1:]) / 2, mesh.origin + points.x)
    gap = np.where(in_span, pipe.gap_at(mesh.origin + points.x).clip(min=0), largest_gap[nearest_span])
    inertia = section.displaced_mass + section.added_mass(largest_gap[nearest_span])
    lift = fitted_lift(gap / section.diameter)

    def responses(springs: Array, loads: list[Array]) -> Iterator[tuple[Array, Array]]:
        """Yield the moment and the deflection at the samples, under each load."""
        stiffness = upper(beam.bending + pipe.cell_forces * beam.stretching) + springs
        solve = factorised(stiffness, Supports(constrained=[slope_at(0), slope_at(beam.cell_count)]))
        for load in loads:
            on_cells = points.loads(load * points.weight)
            deflection = by_cell(solve(assembled(on_cells)))
            moment = moments(times(whole(stiffness), deflection) - on_cells, pipe.cell_forces * deflection)
            yield mesh.samples.of(moment), mesh.samples.of(deflection)

    vertical = responses(mesh.contacts.springs(pipe.deflection), [inertia, lift])
    sideways = responses(
        points.springs((route.soil_stiffness or 0) * ~in_span * points.weight), [inertia, np.ones_like(gap)]
    )
    (of_upward_inertia, _), (of_lift, _) = vertical
    (of_inertia, sway_of_inertia), (of_drag, sway_of_drag) = sideways

    largest_square, largest_sway = pipe.moment**2, np.zeros_like(pipe.x)
    for velocity, acceleration, upward_acceleration in zip(*wave.at(wave.times[::_EVERY]), strict=True):
        speed = velocity + water.current
        dynamic = water.density * section.diameter * speed**2 / 2
        drag = route.drag_coefficient * dynamic * np.sign(speed)
        sagging = pipe.moment - upward_acceleration * of_upward_inertia - dynamic * of_lift
        largest_square = np.maximum(largest_square, sagging**2 + (drag * of_drag + acceleration * of_inertia) ** 2)
        largest_sway = np.maximum(largest_sway, np.abs(drag * sway_of_drag + acceleration * sway_of_inertia))
    return FlowResponse(np.sqrt(largest_square), largest_sway)
