"""A free span bent by its loads at one instant: vertically, with lift and contact, and sideways."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from mudline.analytic.beam.lift import NARROWEST
from mudline.analytic.beam.loads import SpanLoads
from mudline.fem.beam.banded import Supports, Unstable
from mudline.fem.beam.contact import Contacts
from mudline.fem.beam.equilibrium import Equilibrium, Load, fixed_load, solve_beam
from mudline.fem.beam.half_span import HalfSpan
from mudline.fem.beam.hermite import START_SLOPE, START_VALUE, VALUES
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError

_MOST_CLIMBS = 40
_CLIMB_SETTLED = 1e-8
_PEAK_SAMPLES = 65  # between the neighbours of the sample with the largest moment
_CLEAR_OF_BED = 1e-4  # of the gap


class Snapped(Exception):
    """Suction pulls the span onto the bed."""


class Touch(NamedTuple):
    """The contact under the span."""

    kind: Literal["none", "point", "line"]
    length: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Bent:
    """The span at one instant. Arrays are at `HalfSpan.x`, and forces are over the whole pipe."""

    deflection: Array
    moment: Array
    lateral_deflection: Array
    lateral_moment: Array
    moment_max: float  # of the resultant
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


class _Plane(NamedTuple):
    """Fields [function, cell]."""

    deflection: Array
    moment: Array


class _Vertical(NamedTuple):
    state: Equilibrium
    contacts: Contacts | None


class SpanModel:
    def __init__(self, loads: SpanLoads, length: float, level: int) -> None:
        self.loads, self.length, self.span = loads, length, loads.span
        self.mesh = HalfSpan(loads, length, level)
        # Shoulders that hold the pipe down are springs in its load. Others are contacts.
        self._bonded_springs = np.where(self.span.may_lift, 0.0, self.mesh.shoulder_springs)

    def bent(self, time: float, bed: bool = True) -> Bent:
        """Raises `Snapped`, or `Unstable` if it buckles. Without the `bed`, the span may sag through it."""
        flow, samples = self.loads.terms(time), self.mesh.samples
        load = self._vertical_load(float(flow.down), float(flow.lift_per_coefficient))
        sucked = self.span.lift == "potential" and self.loads.follows_gap and flow.lift_per_coefficient > 0
        vertical = self._sucked_down(load) if sucked else self._sagging(load, bed)
        vertical = self._kept_out_of_bed(vertical, load) if bed else vertical
        sideways = _Plane(*(flow.across * field for field in self._under_unit_load_across))

        deflection, penetration = samples.of(vertical.state.deflection), 0.0
        if bed and self.span.soil_stiffness is None:
            deflection, penetration = self._without_dips(deflection)
        bed_force, support_force, whole_load = self._forces(vertical, load)
        return Bent(
            deflection=deflection,
            moment=samples.of(vertical.state.moment),
            lateral_deflection=samples.of(sideways.deflection),
            lateral_moment=samples.of(sideways.moment),
            moment_max=self._largest_resultant(vertical.state.moment, sideways.moment),
            penetration=penetration,
            touch=self._touch(vertical, deflection, load),
            bed_force=bed_force,
            support_force=support_force,
            load=whole_load,
            pushes=vertical.state.pushes,
        )

    def _vertical_load(self, down: float, lift_per_coefficient: float) -> Load:
        over_gap, springs = self.mesh.over_gap, self._bonded_springs

        def load(deflection: Array) -> tuple[Array, Array]:
            coefficient, slope = self.loads.lift_coefficient(np.where(over_gap, deflection, 0))
            net = down - lift_per_coefficient * coefficient - springs * deflection
            return net, lift_per_coefficient * slope * over_gap + springs

        return load

    def _solve(self, load: Load, contacts: Contacts | None) -> _Vertical:
        supports = self.mesh.supports(bonded=not self.span.may_lift)
        return _Vertical(solve_beam(self.mesh.beam, self.span.tension, supports, load, contacts), contacts)

    def _sagging(self, load: Load, bed: bool) -> _Vertical:
        if not self.span.may_lift:
            return self._solve(load, None)
        return self._solve(load, self.mesh.contacts(shoulder=True, bed=bed and self.span.gap is not None))

    def _kept_out_of_bed(self, vertical: _Vertical, load: Load) -> _Vertical:
        """Contact takes many solves, so a span with no other is first tried without."""
        sag = vertical.state.deflection[START_VALUE, : self.mesh.edge].max()
        if vertical.contacts is None and self.span.gap is not None and sag > self.span.gap:
            return self._solve(load, self.mesh.contacts(shoulder=False, bed=True))
        return vertical

    def _sucked_down(self, load: Load) -> _Vertical:
        """Suction grows as the span sags. Climbing from the straight pipe finds any stable equilibrium."""
        mesh = self.mesh
        closed = (self.span.gap or 0) - NARROWEST * self.loads.section.diameter
        contacts = mesh.contacts(shoulder=True, bed=False) if self.span.may_lift else None
        with suppress(Unstable, ConvergenceError):
            vertical = self._solve(load, contacts)
            if vertical.state.deflection[START_VALUE, 0] < closed:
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
                if deflection[mesh.over_gap].max() >= closed:
                    break
                if np.abs(deflection - before).max() <= _CLIMB_SETTLED * np.abs(deflection).max():
                    return vertical
        raise Snapped

    @cached_property
    def _under_unit_load_across(self) -> _Plane:
        """Shoulders hold the pipe both ways; the bed under the span does not hold it."""
        mesh, springs = self.mesh, self.mesh.shoulder_springs
        if self.loads.steady and not self.loads.terms(0).across:
            return _Plane(*np.zeros((2, 4, mesh.beam.cell_count)))
        supports: Supports = mesh.supports(bonded=True)
        state = solve_beam(mesh.beam, self.span.tension, supports, lambda sway: (1 - springs * sway, springs))
        return _Plane(state.deflection, state.moment)

    def _without_dips(self, deflection: Array) -> tuple[Array, float]:
        """A rigid bed holds the nodes, and between them a cubic may dip into it by a hair. Returns the deepest dip."""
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

    def _forces(self, vertical: _Vertical, load: Load) -> tuple[float, float, float]:
        """On both halves: the push of the bed under the span, that of the supports and shoulders, and the load."""
        (state, contacts), points = vertical, self.mesh.beam.quadrature
        deflection = points.of(state.deflection)
        of_bonded_springs = (self._bonded_springs * deflection) @ points.weight
        of_bed = state.pushes[contacts.points.x < self.mesh.half].sum() if contacts else 0.0
        # A rigid bed's pushes are among the reactions, and those of springs are not.
        of_springs = state.pushes.sum() if self.span.soil_stiffness else 0.0
        upward = state.reactions[VALUES].sum() + of_springs + of_bonded_springs
        downward = load(deflection)[0] @ points.weight + of_bonded_springs
        return 2 * float(of_bed), 2 * float(upward - of_bed), 2 * float(downward)

    def _touch(self, vertical: _Vertical, deflection: Array, load: Load) -> Touch:
        (state, contacts), mesh, gap = vertical, self.mesh, self.span.gap or 0
        touching = (
            np.flatnonzero((state.pushes > 0) & (contacts.points.x < mesh.half)) if contacts else np.zeros(0, int)
        )
        if not len(touching):
            return Touch("none")
        sunk = deflection[mesh.in_span] - gap
        if self.span.soil_stiffness:
            return Touch("line", 2 * _length_where_positive(mesh.x[mesh.in_span], sunk))
        last_node = touching[-1]
        if last_node == 0 or sunk[0] < -_CLEAR_OF_BED * gap:
            return Touch("point")

        # A lying pipe carries no moment, so it leaves the bed where the hanging part's parabola of moment would vanish.
        moment, shear = state.moment[[START_VALUE, START_SLOPE], last_node]
        at_midspan = load(mesh.beam.quadrature.of(state.deflection))[0][0]
        back_to_zero = 2 * moment / (shear + np.sqrt(max(shear**2 + 2 * at_midspan * moment, 0)))
        length = 2 * float(mesh.beam.nodes[last_node] - back_to_zero)
        return Touch("line", length) if length > 0 else Touch("point")


def _length_where_positive(x: Array, values: Array) -> float:
    """With straight lines between the values."""
    start, end = values[:-1], values[1:]
    above = np.maximum(start, 0) + np.maximum(end, 0)
    both_ways = np.maximum(np.abs(start) + np.abs(end), np.finfo(float).tiny)
    return float(np.diff(x) @ (above / both_ways))
