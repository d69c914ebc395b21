"""Morison's loads on a span from current and waves (Fu et al. 2024, eqs. 8 and 9)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from mudline.analytic.beam.lift import lift_law
from mudline.analytic.beam.section import BeamSection
from mudline.analytic.beam.service import Service
from mudline.analytic.waves.sea import without_tail
from mudline.analytic.waves.solitary import solitary_shape
from mudline.model.arrays import Array
from mudline.model.beam.span import Span
from mudline.model.constants import GRAVITY

_TIMES_IN_A_WAVE = 241
_INSTANTS_TRIED = 11
_TIME_RESOLVED = 5e-4  # of the interval in which a peak is sought


class Motion(NamedTuple):
    """The motion of the water at the pipe's centre."""

    velocity: Array  # across the pipe
    acceleration: Array
    upward_acceleration: Array


class FlowLoads(NamedTuple):
    across: Array
    down: Array  # with the pipe's weight, but without the lift
    lift_per_coefficient: Array


@dataclass(frozen=True)
class WaveKinematics:
    """A wave's motion `at` any times. `times` cover the wave closely."""

    at: Callable[[Array], Motion]
    times: Array

    @classmethod
    def still(cls) -> "WaveKinematics":
        return cls(lambda time: Motion(*np.zeros((3, *np.shape(time)))), np.zeros(1))

    @classmethod
    def periodic(
        cls, length: float, period: float, on_bed: Array, height: float, long_wave: bool = False
    ) -> "WaveKinematics":
        """Build the motion from the cosine series of the velocity on the bed.

        A `long_wave` moves alike at every height.
        """
        on_bed = without_tail(on_bed)
        turns = 2 * np.pi * np.arange(1, len(on_bed) + 1)
        kz, frequency = turns * height / length, turns / period
        along, up = (on_bed, on_bed * kz) if long_wave else (on_bed * np.cosh(kz), on_bed * np.sinh(kz))

        def at(time: Array) -> Motion:
            phase = np.multiply.outer(time, frequency)
            return Motion(
                velocity=np.cos(phase) @ along,
                acceleration=-np.sin(phase) @ (frequency * along),
                upward_acceleration=-np.cos(phase) @ (frequency * up),
            )

        return cls(at, period * np.linspace(-0.5, 0.5, _TIMES_IN_A_WAVE + 8 * len(on_bed)))

    @classmethod
    def solitary(cls, wave_height: float, depth: float, height: float) -> "WaveKinematics":
        """Build the motion u = H sqrt(g/d) sech²(β(x − ct)) and v = −z ∂u/∂x.

        This is eq. 4 of Fu et al. (2024), with its crest and its β corrected.
        """
        beta, speed = solitary_shape(wave_height, depth)

        def at(time: Array) -> Motion:
            tanh = np.tanh(beta * speed * time)
            u = wave_height * np.sqrt(GRAVITY / depth) * (1 - tanh**2)
            return Motion(
                velocity=u,
                acceleration=-2 * beta * speed * tanh * u,
                upward_acceleration=height * speed * beta**2 * (6 * tanh**2 - 2) * u,
            )

        closest_at_crest = np.sinh(np.linspace(-3, 3, _TIMES_IN_A_WAVE))
        return cls(at, closest_at_crest / (beta * speed))

    def top_speed(self, current: float) -> float:
        return self.peak(lambda time: np.abs(self.at(time).velocity + current))[0]

    def peak(self, quantity: Callable[[Array], Array], times: Array | None = None) -> tuple[float, float]:
        """Return a quantity's largest value as the wave passes, and its time, refined between the given instants."""
        times = self.times if times is None else times
        values = quantity(times)
        best = int(values.argmax())
        if len(self.times) == 1:
            return float(values[0]), 0.0
        low, high = times[max(best - 1, 0)], times[min(best + 1, len(times) - 1)]
        found = scipy.optimize.minimize_scalar(
            lambda t: -quantity(np.array([t]))[0], bounds=(low, high), options={"xatol": _TIME_RESOLVED * (high - low)}
        )
        return max((float(-found.fun), float(found.x)), (float(values[best]), float(times[best])))

    def under_node(self) -> "WaveKinematics":
        """Return the motion under a node of the standing wave of the same height, where the flow is level."""
        return WaveKinematics(lambda time: self.at(time)._replace(upward_acceleration=np.zeros_like(time)), self.times)

    def square_to_pipe(self, square: float) -> "WaveKinematics":
        """Keep this share of the level motion, as of waves that come at an angle."""

        def at(time: Array) -> Motion:
            velocity, acceleration, upward = self.at(time)
            return Motion(square * velocity, square * acceleration, upward)

        return WaveKinematics(at, self.times) if square != 1 else self


@dataclass(frozen=True, kw_only=True)
class SpanLoads:
    """The loads on each metre of a span. `span` has its soil's stiffnesses and its gap filled in."""

    section: BeamSection
    span: Span
    service: Service
    density: float
    current: float
    wave: WaveKinematics

    def without_bed(self) -> "SpanLoads":
        return replace(self, span=self.span.model_copy(update={"gap": None}))

    @property
    def steady(self) -> bool:
        return len(self.wave.times) == 1

    @cached_property
    def top_speed(self) -> float:
        return self.wave.top_speed(self.current)

    @property
    def follows_gap(self) -> bool:
        return self.span.gap is not None and self.span.lift != "none" and self.top_speed > 0

    @property
    def is_sucked(self) -> bool:
        """Whether the lift pulls the span towards the bed, the harder the more it sags."""
        return self.span.lift == "potential" and self.follows_gap

    def terms(self, time: Array | float, gap: Array | float | None = None) -> FlowLoads:
        """Return the loads, with the added mass at the span's gap or at another."""
        motion, diameter = self.wave.at(np.asarray(time)), self.section.diameter
        velocity = motion.velocity + self.current
        dynamic = self.density * diameter * velocity**2 / 2
        inertia = self.section.displaced_mass + self.section.added_mass(
            (self.span.gap or np.inf) if gap is None else gap
        )
        return FlowLoads(
            across=self.span.drag_coefficient * dynamic * np.sign(velocity) + inertia * motion.acceleration,
            down=self.section.weight - inertia * motion.upward_acceleration,
            lift_per_coefficient=dynamic,
        )

    def lift_coefficient(self, gap: Array) -> tuple[Array, Array]:
        """Return the coefficient at a gap, and its slope with the deflection."""
        if not self.follows_gap:
            return np.zeros_like(gap), np.zeros_like(gap)
        lift, slope = lift_law(self.span.lift)(gap / self.section.diameter)
        return lift, -slope / self.section.diameter

    def on_straight_pipe(self, time: Array | float) -> tuple[Array, Array]:
        """Return the loads across and down, with the lift at the undeflected gap."""
        flow, (coefficient, _) = self.terms(time), self.lift_coefficient(np.array(self.span.gap or 0.0))
        return flow.across, flow.down - flow.lift_per_coefficient * coefficient

    @cached_property
    def largest(self) -> float:
        return self.wave.peak(lambda time: np.hypot(*self.on_straight_pipe(time)))[0]

    @cached_property
    def least_downward(self) -> float:
        return -self.wave.peak(lambda time: -self.on_straight_pipe(time)[1])[0]

    @property
    def floats_off(self) -> bool:
        """Whether at some instant nothing holds the pipe on its shoulders."""
        return self.span.may_lift and self.least_downward <= 0

    @cached_property
    def peak_instants(self) -> Array:
        """The instants at which a load peaks."""
        across, down = self.on_straight_pipe(self.wave.times)
        peaks = [each.argmax() for each in (np.hypot(across, down), np.abs(across), down, -down)]
        return self.wave.times[np.unique(peaks)]

    @cached_property
    def instants(self) -> Array:
        """The instants at which to try the span: those at which a load peaks, and others spread over the wave."""
        spread = np.linspace(0, len(self.wave.times) - 1, _INSTANTS_TRIED).astype(int)
        return np.union1d(self.wave.times[spread], self.peak_instants)
