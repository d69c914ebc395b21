"""A settled beam under Morison's loads at one instant: vertically, with its lift and its contact, and sideways."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mudline.analytic.beam.loads import SpanLoads
from mudline.fem.beam.axial import FeedIn, FixedForce
from mudline.fem.beam.banded import Solver, factorised
from mudline.fem.beam.beam import BeamState, DistributedLoad, fixed_load
from mudline.fem.beam.hermite import by_cell
from mudline.fem.beam.settling import CLOSELY, settle
from mudline.model.arrays import Array


@dataclass(frozen=True, kw_only=True)
class BeamInFlow:
    """The arrays are at the quadrature points. A span's feed-in follows the flow, and any other force is kept."""

    rest: BeamState
    loads: SpanLoads
    in_span: Array  # flags where the lift follows the gap
    depth: Array | float  # at which the pipe meets the bed there
    own_gap: Array | float  # of the nearest span, which sets the added mass, and the lift beside that span
    sideways_springs: Array | None
    closely: float = CLOSELY

    def at(self, time: float) -> BeamState:
        """Raise `Unstable` if there is no equilibrium."""
        if self.loads.steady and not self.loads.current:
            return self.rest
        beam, axial = self.rest.beam, self.rest.axial
        across, down, lift = self.loads.terms(time, self.own_gap)
        vertical = beam.vertical(self._vertical_load(down, float(lift)))
        sideways = beam.sideways(across, self.sideways_springs)
        if isinstance(axial, FeedIn):
            planes = [vertical, sideways] if np.any(across) else [vertical]
            return settle(beam, axial, planes, self.rest, self.closely, self.loads.is_sucked)

        # With the force fixed the planes are apart, and the sideways one is linear.
        forces = self.rest.cell_forces
        state = settle(beam, FixedForce(forces), [vertical], self.rest, self.closely, self.loads.is_sucked)
        if not np.any(across):
            return state
        sway = by_cell(self._solve_sideways(sideways.residual(0 * state.shape, forces)))
        return replace(state, sway_field=sway, lateral_moment_field=sideways.moment(sway, forces))

    def _vertical_load(self, down: Array, lift_per_coefficient: float) -> DistributedLoad:
        def load(deflection: Array) -> tuple[Array, Array]:
            gap = np.where(self.in_span, self.depth - deflection, self.own_gap)
            coefficient, slope = self.loads.lift_coefficient(gap)
            return down - lift_per_coefficient * coefficient, lift_per_coefficient * slope * self.in_span

        return load if self.loads.follows_gap else fixed_load(down)

    @cached_property
    def _solve_sideways(self) -> Solver:
        plane = self.rest.beam.sideways(0, self.sideways_springs)
        return factorised(plane.tangent(self.rest.shape, self.rest.cell_forces), plane.supports)
