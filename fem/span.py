"""Half of a free span with its shoulder, as a beam. x runs outwards from midspan."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import dia_matrix
from scipy.sparse.linalg import eigsh

from mudline.analytic.beams import SIDE_SPAN
from mudline.analytic.lift import NARROWEST
from mudline.analytic.span_loads import SpanLoads
from mudline.fem.beam import Beam, banded, upper
from mudline.fem.beam_contact import Contacts, Equilibrium, Load, Supports, Unstable, solve_beam
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError

_CELLS = 8  # in the shortest length that matters, at level 0
_MOST_CELLS = 3000  # in the span, and in the shoulder
_SAMPLES = np.arange(8) / 8  # in each cell


class Snapped(Exception):
    """Suction pulls the span onto the bed."""


@dataclass(frozen=True)
class Bent:
    """The span at one instant, at `SpanModel.x`."""

    deflection: Array
    moment: Array
    lateral_deflection: Array
    lateral_moment: Array
    moment_max: float  # of the resultant
    penetration: float  # of a rigid bed, between the nodes; `deflection` has it taken off
    contact: str
    contact_length: float
    bed_force: float
    support_force: float  # of the supports and shoulders, over the whole pipe
    load: float  # downward, over the whole pipe
    pushes: Array

    @property
    def resultant(self) -> Array:
        resultant: Array = np.hypot(self.moment, self.lateral_moment)
        return resultant


class SpanModel:
    """Each level halves the cells and lengthens the shoulders, so that comparing two covers both."""

    def __init__(self, loads: SpanLoads, length: float, level: int) -> None:
        self.loads, self.length, self.span = loads, length, loads.span
        span, stiffness, half = loads.span, loads.section.stiffness, length / 2
        self._load_scale = max(loads.largest, 1e-9)
        tension_layer = np.sqrt(stiffness / abs(span.tension)) if span.tension else np.inf
        in_soil = loads.section.decay_length(span.soil_stiffness) if span.soil_stiffness else np.inf
        sagging = (24 * stiffness * span.gap / self._load_scale) ** 0.25 if span.gap else np.inf
        shortest, count = min(sagging, 8 * tension_layer, 8 * in_soil if span.gap else np.inf), _CELLS * 2**level
        self._edge = min(int(np.ceil(count * max(1, half / shortest))), _MOST_CELLS)
        shoulder, fine = {"three-span": SIDE_SPAN * length, "soil": length * (1 + level / 8)}.get(span.ends, 0.0), half
        if span.on_springs:
            spread = max(in_soil, np.sqrt(max(span.tension, 0) / (span.soil_stiffness or 1)))
            shoulder, fine = shoulder + (8 + 2 * level) * spread, min(max(half, 2 * in_soil), 8 * in_soil)
        behind = min(int(np.ceil(count * shoulder / min(fine, 8 * tension_layer))), _MOST_CELLS)
        nodes = np.concatenate([np.linspace(0, half, self._edge + 1), half + np.linspace(0, shoulder, behind + 1)[1:]])
        self.beam = Beam(nodes, stiffness, span.tension)
        self._in_span = self.beam.quadrature.x < half
        self._soil = np.where(self._in_span, 0.0, (span.soil_stiffness or 0.0) * span.on_springs)
        places = np.append((nodes[:-1, None] + self.beam.sizes[:, None] * _SAMPLES).ravel(), nodes[-1])
        places[len(_SAMPLES) * self._edge] *= 1 - 1e-14  # a clamp's moment is on the span's side of the edge
        self._samples = self.beam.at(places)
        self.x, self.in_span = self._samples.x, self._samples.x <= half

    def bent(self, time: float, bed: bool = True) -> Bent:
        """Raises `Snapped`, or `Unstable` if it buckles. Without the `bed`, the span may sag through it."""
        across, down, dynamic = self.loads.terms(time)
        span, lifting = self.span, self.span.may_lift
        bonded = 0 * self._soil if lifting else self._soil

        def load(w: Array) -> tuple[Array, Array]:
            lift, slope = self.loads.lift_coefficient(np.where(self._in_span, w, 0))
            return down - dynamic * lift - bonded * w, dynamic * slope * self._in_span + bonded

        sucked = span.lift == "potential" and self.loads.follows_gap and dynamic > 0
        gap, supports = span.gap or np.inf, self._supports(bonded=not lifting)
        contacts = self._contacts(lifting, bed and span.gap is not None and not sucked) if lifting else None
        try:
            state = (
                self._sucked(supports, load, contacts) if sucked else solve_beam(self.beam, supports, load, contacts)
            )
        except Unstable:
            if sucked:
                raise Snapped from None
            raise
        if bed and not lifting and state.deflection[0, : self._edge].max() > gap:
            contacts = self._contacts(False, True)
            state = solve_beam(self.beam, supports, load, contacts)
        lateral = across * self._lateral
        deflection, moment, sideways, lateral_moment = map(self._samples.of, (state.deflection, state.moment, *lateral))
        best = int(np.hypot(moment, lateral_moment).argmax())
        near = self.beam.at(np.interp(best + np.linspace(-1, 1, 65), np.arange(len(self.x)), self.x))
        penetration = 0.0
        if bed and span.soil_stiffness is None:  # the bed holds the nodes; between them a cubic may dip by a hair
            penetration = max(deflection[self.in_span].max() - gap, 0)
            deflection = np.minimum(deflection, np.where(self.in_span, gap, 0 if span.ends == "soil" else np.inf))
        quadrature = self.beam.quadrature
        w = quadrature.of(state.deflection)
        in_bed, on_shoulder = self._pushes(state, contacts)
        held = state.reactions[::2].sum() + (bonded * w) @ quadrature.weight
        return Bent(
            deflection,
            moment,
            sideways,
            lateral_moment,
            float(np.hypot(near.of(state.moment), near.of(lateral[1])).max()),
            penetration,
            *self._contact(state, contacts, deflection, float(load(w)[0][0])),
            2 * in_bed,
            2 * (held + on_shoulder if span.soil_stiffness else held - in_bed),
            2 * float((load(w)[0] + bonded * w) @ quadrature.weight),
            state.pushes,
        )

    def frequencies(self, count: int) -> list[float | None]:
        """[Hz], of the straight pipe bonded to its shoulders. None above the soil's own frequency."""
        beam, mass = self.beam, self.loads.section.mass
        inertia = mass * beam.quadrature.springs(beam.quadrature.weight)
        stiffness = self._straight_stiffness + self.span.tension * upper(beam.stretching)
        squares = np.sort(
            np.concatenate(
                [self._lowest(stiffness, inertia, odd, (count + 1 - odd) // 2) for odd in range(min(count, 2))]
            )
        )
        cut_off = (self.span.soil_stiffness or 0) / mass if self.span.on_springs else np.inf
        squares[0] = min(squares[0], cut_off)  # the first mode is always below it, but may outreach the shoulders
        return [float(np.sqrt(square) / (2 * np.pi)) if 0 < square <= cut_off else None for square in squares]

    @cached_property
    def buckling_usage(self) -> float:
        """The compression over the buckling load."""
        return -self.span.tension / self.buckling_load() if self.span.tension < 0 else 0.0

    @property
    def buckles(self) -> bool:
        """So near the buckling load that the stiffness left is only rounding, or past it."""
        return self.buckling_usage >= 1 - 1e-6

    def buckling_load(self) -> float:
        return float(self._lowest(self._straight_stiffness, upper(self.beam.stretching), 0, 1)[0])

    @cached_property
    def _straight_stiffness(self) -> Array:
        quadrature = self.beam.quadrature
        stiffness: Array = upper(self.beam.bending) + quadrature.springs(self._soil * quadrature.weight)
        return stiffness

    @cached_property
    def _lateral(self) -> Array:
        """Deflection and moment under a unit load across. Shoulders hold the pipe both ways; the bed does not."""
        if self.loads.steady and not self.loads.terms(0)[0]:
            return np.zeros((2, 4, len(self.beam.sizes)))
        state = solve_beam(self.beam, self._supports(bonded=True), lambda w: (1 - self._soil * w, self._soil))
        return np.array([state.deflection, state.moment])

    def _supports(self, bonded: bool, odd: int = 0) -> Supports:
        span, edge, last = self.span, 2 * self._edge, 2 * len(self.beam.sizes)
        held = {
            "pinned": [edge],
            "spring": [edge],
            "clamped": [edge, edge + 1],
            "three-span": [edge, last, last + 1],
            "soil": [last + 1] if span.on_springs else list(range(edge if bonded else last, last + 2)),
        }[span.ends]
        return Supports([1 - odd, *held], {edge + 1: span.rotational_stiffness or 0} if span.ends == "spring" else {})

    def _contacts(self, shoulder: bool, bed: bool) -> Contacts:
        beam, span, half = self.beam, self.span, self.length / 2
        points = beam.quadrature if span.soil_stiffness else beam.at(beam.nodes[:-1], np.gradient(beam.nodes)[:-1])
        points = points.where(np.where(points.x < half, bed, shoulder))
        sag = self._load_scale * (
            self.length**4 / (200 * self.loads.section.stiffness) + 1 / (span.soil_stiffness or np.inf)
        )
        scale = min(sag, span.gap or np.inf) if bed else sag
        return Contacts(
            points, np.where(points.x < half, span.gap or 0, 0), span.soil_stiffness, self._load_scale, scale
        )

    def _sucked(self, supports: Supports, load: Load, contacts: Contacts | None) -> Equilibrium:
        """Suction grows as the span sags. Climbing from the straight pipe finds any stable equilibrium."""
        closed = (self.span.gap or 0) - NARROWEST * self.loads.section.diameter
        with suppress(Unstable, ConvergenceError):
            state = solve_beam(self.beam, supports, load, contacts)
            if state.deflection[0, 0] < closed:
                return state
        # Newton's steps climb steadily only without contact. With it they may overshoot, so climb by loads instead.
        w = np.zeros_like(self._soil)
        for _ in range(40 if contacts else 0):
            state = solve_beam(self.beam, supports, _constant(load(w)[0]), contacts)
            before, w = w, self.beam.quadrature.of(state.deflection)
            if w[self._in_span].max() >= closed:
                break
            if np.abs(w - before).max() <= 1e-8 * np.abs(w).max():
                return state
        raise Snapped

    def _pushes(self, state: Equilibrium, contacts: Contacts | None) -> tuple[float, float]:
        if contacts is None:
            return 0.0, 0.0
        in_span = contacts.points.x < self.length / 2
        return float(state.pushes[in_span].sum()), float(state.pushes[~in_span].sum())

    def _contact(
        self, state: Equilibrium, contacts: Contacts | None, deflection: Array, load: float
    ) -> tuple[str, float]:
        """The kind and the length of the contact under the span. `load` is that at midspan."""
        touching = (
            np.flatnonzero((state.pushes > 0) & (contacts.points.x < self.length / 2)) if contacts else np.zeros(0, int)
        )
        if not len(touching):
            return "none", 0.0
        sunk = deflection[self.in_span] - (self.span.gap or 0)
        if self.span.soil_stiffness:
            spread = np.abs(sunk[:-1]) + np.abs(sunk[1:])
            pressed = np.maximum(sunk[:-1], 0) + np.maximum(sunk[1:], 0)
            return "line", float(2 * np.diff(self.x[self.in_span]) @ (pressed / np.maximum(spread, 1e-300)))
        last = touching[-1]
        if last == 0 or sunk[0] < -1e-4 * (self.span.gap or 0):
            return "point", 0.0
        # A lying pipe carries no moment, so it leaves the bed where the hanging part's moment would vanish.
        moment, slope = state.moment[:2, last]
        length = 2 * (self.beam.nodes[last] - 2 * moment / (slope + np.sqrt(max(slope**2 + 2 * load * moment, 0))))
        return ("line", float(length)) if length > 0 else ("point", 0.0)

    def _lowest(self, stiffness: Array, weight: Array, odd: int, count: int) -> Array:
        supports = self._supports(bonded=True, odd=odd)
        bands = [banded(stiffness), banded(weight)]
        for unknown, spring in supports.springs.items():
            bands[0][3, unknown] += spring
        free = np.setdiff1d(np.arange(bands[0].shape[1]), supports.held)
        left, right = (_symmetric(band)[free][:, free] for band in bands)
        values: Array = eigsh(left, count, right, sigma=0, v0=np.cos(np.arange(len(free))), return_eigenvectors=False)
        return values


def _symmetric(band: Array) -> Any:
    strictly_upper = dia_matrix((band[:3], [3, 2, 1]), shape=[band.shape[1]] * 2)
    return (strictly_upper + strictly_upper.T + dia_matrix((band[3], 0), shape=strictly_upper.shape)).tocsc()


def _constant(load: Array) -> Callable[[Array], tuple[Array, Array]]:
    return lambda w: (load, 0 * w)
