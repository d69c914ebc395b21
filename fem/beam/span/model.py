"""A free span bent by its loads at one instant: vertically, with lift and contact, and sideways."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from mudline.analytic.beam.lift import NARROWEST
from mudline.analytic.beam.loads import SpanLoads
from mudline.fem.beam.banded import Unstable
from mudline.fem.beam.contact import Contacts
from mudline.fem.beam.equilibrium import DistributedLoad, Equilibrium, fixed_load, solve_beam
from mudline.fem.beam.hermite import START_VALUE, VALUES, by_node
from mudline.fem.beam.span.half_span import HalfSpan
from mudline.fem.beam.span.in_service import Plane, SpanInService, drawn_in, with_springs
from mudline.fem.beam.span.straight import StraightSpan
from mudline.fem.beam.span.touch import Touch, touch_of
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError

_MOST_CLIMBS = 40
_CLIMB_SETTLED = 1e-8
_PEAK_SAMPLES = 65  # between the neighbours of the sample with the largest moment


class Snapped(Exception):
    """Raised where suction pulls the span onto the bed."""


@dataclass(frozen=True, kw_only=True)
class DeflectedSpan:
    """The span at one instant. Arrays are at `HalfSpan.x`, and forces are over the whole pipe."""

    deflection: Array
    moment: Array
    lateral_deflection: Array
    lateral_moment: Array
    moment_max: float  # of the resultant
    force: float  # effective
    penetration: float  # of a rigid bed, between the nodes; `deflection` has it taken off
    touch: Touch
    bed_force: float
    support_force: float  # of the supports and shoulders
    load: float  # downward
    pushes: Array  # at the contact points

    @property
    def resultant(self) -> Array:
        resultant: Array = np.hypot(self.moment, self.lateral_moment)
        return resultant


class VerticalEquilibrium(NamedTuple):
    state: Equilibrium
    contacts: Contacts | None
    force: float


class _Sideways(NamedTuple):
    """The sideways deflection and moment, as fields [function, cell]."""

    deflection: Array
    moment: Array


class SpanModel:
    def __init__(self, loads: SpanLoads, length: float, level: int) -> None:
        self.loads, self.length, self.span = loads, length, loads.span
        self.mesh = HalfSpan(loads, length, level)
        # Shoulders that hold the pipe down are springs in its load. Others are contacts.
        self._bonded_springs = np.where(self.span.may_lift, 0.0, self.mesh.shoulder_springs)
        self._supports = self.mesh.supports(bonded=not self.span.may_lift)
        self._under = cache(self._solved_under)
        self._settled_in_service = cache(self._put_in_service)

    def bent(self, time: float, bed: bool = True) -> DeflectedSpan:
        """Solve one instant, or raise `Snapped` or `Unstable`. Without the `bed`, the span may sag through it."""
        (across, down, lift), samples = map(float, self.loads.terms(time)), self.mesh.samples
        vertical, sideways = self._under(across, down, lift, bed)
        load = self._vertical_load(down, lift)

        deflection, penetration = samples.of(vertical.state.deflection), 0.0
        if bed and self.span.soil_stiffness is None:
            deflection, penetration = self._without_dips(deflection)
        downward, _ = load(self.mesh.beam.quadrature.of(vertical.state.deflection))
        bed_force, support_force, whole_load = self._forces(vertical, downward)
        return DeflectedSpan(
            deflection=deflection,
            moment=samples.of(vertical.state.moment),
            lateral_deflection=samples.of(sideways.deflection),
            lateral_moment=samples.of(sideways.moment),
            moment_max=self._largest_resultant(vertical.state.moment, sideways.moment),
            force=vertical.force,
            penetration=penetration,
            touch=touch_of(self.mesh, vertical.state, vertical.contacts, downward[0]),
            bed_force=bed_force,
            support_force=support_force,
            load=whole_load,
            pushes=vertical.state.pushes,
        )

    def at_rest(self, bed: bool = True) -> VerticalEquilibrium:
        """Solve the span in service under its weight alone, or raise `Unstable` if it buckles."""
        vertical, _ = self._under(0.0, self.loads.section.weight, 0.0, bed)
        return vertical

    def _solved_under(
        self, across: float, down: float, lift: float, bed: bool
    ) -> tuple[VerticalEquilibrium, _Sideways]:
        load = self._vertical_load(down, lift)
        sucked = self.span.lift == "potential" and self.loads.follows_gap and lift > 0
        if self.loads.service.changes_force:
            return self._sucked_in_service(load, across) if sucked else self._in_service(load, across, bed)
        vertical = self._sucked_down(load) if sucked else self._sagging(load, bed)
        vertical = self._kept_out_of_bed(vertical, load) if bed else vertical
        if not across:
            return vertical, self._straight_sideways
        return vertical, _Sideways(*(across * field for field in self._under_unit_load_across))

    def _vertical_load(self, down: float, lift_per_coefficient: float) -> DistributedLoad:
        over_gap, springs = self.mesh.over_gap, self._bonded_springs

        def load(deflection: Array) -> tuple[Array, Array]:
            if not lift_per_coefficient:
                return down - springs * deflection, springs
            coefficient, slope = self.loads.lift_coefficient(np.where(over_gap, deflection, 0))
            net = down - lift_per_coefficient * coefficient - springs * deflection
            return net, lift_per_coefficient * slope * over_gap + springs

        return load

    def _sideways_plane(self, across: float) -> Plane:
        """Set up the sideways plane, in which shoulders hold the pipe both ways and the bed under the span does not."""
        springs = self.mesh.shoulder_springs
        return Plane(self.mesh.supports(bonded=True), lambda sway: (across - springs * sway, springs))

    def _contacts(self, bed: bool) -> Contacts | None:
        shoulder, bed = self.span.may_lift, bed and self.span.gap is not None
        return self.mesh.contacts(shoulder=shoulder, bed=bed) if shoulder or bed else None

    # With the tension from laying

    def _solve(self, load: DistributedLoad, contacts: Contacts | None) -> VerticalEquilibrium:
        tension = self.span.tension
        return VerticalEquilibrium(
            solve_beam(self.mesh.beam, tension, self._supports, load, contacts), contacts, tension
        )

    def _sagging(self, load: DistributedLoad, bed: bool) -> VerticalEquilibrium:
        return self._solve(load, self._contacts(bed) if self.span.may_lift else None)

    def _kept_out_of_bed(self, vertical: VerticalEquilibrium, load: DistributedLoad) -> VerticalEquilibrium:
        """Solve again with contact only if the span sags through the bed, since contact takes many solves."""
        sag = vertical.state.deflection[START_VALUE, : self.mesh.edge].max()
        if vertical.contacts is None and self.span.gap is not None and sag > self.span.gap:
            return self._solve(load, self._contacts(bed=True))
        return vertical

    def _sucked_down(self, load: DistributedLoad) -> VerticalEquilibrium:
        """Climb from the straight pipe to any stable equilibrium under suction, which grows as the span sags."""
        mesh, contacts = self.mesh, self._contacts(bed=False)
        with suppress(Unstable, ConvergenceError):
            vertical = self._solve(load, contacts)
            if vertical.state.deflection[START_VALUE, 0] < self._closed:
                return vertical
        if contacts is None:
            raise Snapped

        # Newton's steps climb steadily only without contact. With it they may overshoot, so climb by loads instead.
        deflection = np.zeros(len(mesh.over_gap))
        with suppress(Unstable):
            for _ in range(_MOST_CLIMBS):
                before = deflection
                vertical = self._solve(fixed_load(load(before)[0]), contacts)
                deflection = mesh.beam.quadrature.of(vertical.state.deflection)
                if deflection[mesh.over_gap].max() >= self._closed:
                    break
                if np.abs(deflection - before).max() <= _CLIMB_SETTLED * np.abs(deflection).max():
                    return vertical
        raise Snapped

    @cached_property
    def _under_unit_load_across(self) -> _Sideways:
        plane = self._sideways_plane(1)
        state = solve_beam(self.mesh.beam, self.span.tension, plane.supports, plane.load)
        return _Sideways(state.deflection, state.moment)

    # With pressure, temperature or friction

    def _put_in_service(self, bed: bool) -> tuple[SpanInService, Array]:
        """Put the span in service under its weight alone. A flow then moves it on from there."""
        mesh, service, contacts = self.mesh, self.loads.service, self._contacts(bed)
        on_springs = with_springs(mesh, contacts)
        weight = self._vertical_load(self.loads.section.weight, 0)
        by_laying = 0.0
        if self.span.formed_by == "laying" and service.friction:
            laid = self._solve(self._vertical_load(service.laid_weight, 0), on_springs)
            by_laying = drawn_in(mesh.beam, laid.state.deflection)
        span = SpanInService(mesh, service, [Plane(self._supports, weight, contacts)], by_laying)
        unheated = self._solve(weight, on_springs)
        return span, span.loaded_slowly(by_node(unheated.state.deflection)[None])

    def _in_service(self, load: DistributedLoad, across: float, bed: bool) -> tuple[VerticalEquilibrium, _Sideways]:
        at_rest, unknowns = self._settled_in_service(bed and self.span.gap is not None)
        planes = [at_rest.planes[0]._replace(load=load)]
        if across:
            planes.append(self._sideways_plane(across))
            unknowns = np.vstack([unknowns, np.zeros_like(unknowns)])
        span = replace(at_rest, planes=planes)
        unknowns = span.settled(unknowns)
        force, _ = span.force(unknowns)
        if force < 0 and -force >= self._sideways_buckling_load:
            raise Unstable
        state, *swayed = span.equilibria(unknowns)
        sideways = _Sideways(swayed[0].deflection, swayed[0].moment) if across else self._straight_sideways
        return VerticalEquilibrium(state, planes[0].contacts, force), sideways

    def _sucked_in_service(self, load: DistributedLoad, across: float) -> tuple[VerticalEquilibrium, _Sideways]:
        self.at_rest()  # to buckle is not to snap
        with suppress(Unstable):
            vertical, sideways = self._in_service(load, across, bed=False)
            if vertical.state.deflection[START_VALUE, 0] < self._closed:
                return vertical, sideways
        raise Snapped

    @cached_property
    def _sideways_buckling_load(self) -> float:
        return StraightSpan(self.mesh, 0).buckling_load

    # What is read off a solution

    @property
    def _closed(self) -> float:
        """The sag at which suction has closed the gap."""
        return (self.span.gap or 0) - NARROWEST * self.loads.section.diameter

    @property
    def _straight_sideways(self) -> _Sideways:
        return _Sideways(*np.zeros((2, 4, self.mesh.beam.cell_count)))

    def _without_dips(self, deflection: Array) -> tuple[Array, float]:
        """Lift the shape out of a rigid bed, into which a cubic may dip between nodes. Return the deepest dip too."""
        gap, in_span = self.span.gap or np.inf, self.mesh.in_span
        under_shoulder = 0 if self.span.ends == "soil" else np.inf
        deepest_dip = max(deflection[in_span].max() - gap, 0)
        return np.minimum(deflection, np.where(in_span, gap, under_shoulder)), deepest_dip

    def _largest_resultant(self, vertical: Array, lateral: Array) -> float:
        mesh = self.mesh
        best = np.hypot(mesh.samples.of(vertical), mesh.samples.of(lateral)).argmax()
        round_best = best + np.linspace(-1, 1, _PEAK_SAMPLES)
        close = mesh.beam.at(np.interp(round_best, np.arange(len(mesh.x)), mesh.x))
        return float(np.hypot(close.of(vertical), close.of(lateral)).max())

    def _forces(self, vertical: VerticalEquilibrium, load: Array) -> tuple[float, float, float]:
        """Give for both halves the push of the bed under the span, that of the supports and shoulders, and the load."""
        (state, contacts, _), points = vertical, self.mesh.beam.quadrature
        of_bonded_springs = (self._bonded_springs * points.of(state.deflection)) @ points.weight
        of_bed = state.pushes[contacts.points.x < self.mesh.half].sum() if contacts else 0.0
        # A rigid bed's pushes are among the reactions, and those of springs are not.
        of_springs = state.pushes.sum() if self.span.soil_stiffness else 0.0
        upward = state.reactions[VALUES].sum() + of_springs + of_bonded_springs
        downward = load @ points.weight + of_bonded_springs
        return 2 * float(of_bed), 2 * float(upward - of_bed), 2 * float(downward)
