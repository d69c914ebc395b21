"""Morison's loads on a span from current and waves (Fu et al. 2024, eqs. 8 and 9)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from mudline.analytic.lift import lift_law
from mudline.analytic.pipe_section import BeamSection
from mudline.analytic.sea import without_tail
from mudline.analytic.solitary_wave import solitary_shape
from mudline.model.arrays import Array
from mudline.model.constants import GRAVITY
from mudline.model.span import Span


@dataclass(frozen=True)
class Kinematics:
    """A wave's motion at the pipe's centre. `at` gives u, ∂u/∂t and ∂v/∂t; `times` cover the wave closely."""

    at: Callable[[Array], Array]
    times: Array

    @classmethod
    def still(cls) -> "Kinematics":
        return cls(lambda time: np.zeros((3, *np.shape(time))), np.zeros(1))

    @classmethod
    def periodic(
        cls, length: float, period: float, on_bed: Array, height: float, long_wave: bool = False
    ) -> "Kinematics":
        """From the cosine series of the velocity on the bed. A `long_wave` moves alike at every height."""
        on_bed = without_tail(on_bed)
        turns = 2 * np.pi * np.arange(1, len(on_bed) + 1)
        kz, frequency = turns * height / length, turns / period
        along, up = (on_bed, on_bed * kz) if long_wave else (on_bed * np.cosh(kz), on_bed * np.sinh(kz))

        def at(time: Array) -> Array:
            phase = np.multiply.outer(time, frequency)
            return np.array(
                [np.cos(phase) @ along, -np.sin(phase) @ (frequency * along), -np.cos(phase) @ (frequency * up)]
            )

        return cls(at, period * np.linspace(-0.5, 0.5, 241 + 8 * len(on_bed)))

    @classmethod
    def solitary(cls, wave_height: float, depth: float, height: float) -> "Kinematics":
        """u = H sqrt(g/d) sech²(β(x − ct)) and v = −z ∂u/∂x. The crest and β of the paper's eq. 4 are corrected."""
        beta, speed = solitary_shape(wave_height, depth)

        def at(time: Array) -> Array:
            slope = np.tanh(beta * speed * time)
            u = wave_height * np.sqrt(GRAVITY / depth) * (1 - slope**2)
            return np.array([u, -2 * beta * speed * slope * u, height * speed * beta**2 * (6 * slope**2 - 2) * u])

        return cls(at, np.sinh(np.linspace(-3, 3, 241)) / (beta * speed))


@dataclass(frozen=True)
class SpanLoads:
    """For each metre of pipe."""

    section: BeamSection
    span: Span
    density: float
    current: float
    wave: Kinematics

    @property
    def steady(self) -> bool:
        return len(self.wave.times) == 1

    @cached_property
    def top_speed(self) -> float:
        return self.peak(lambda time: np.abs(self.wave.at(time)[0] + self.current))[0]

    @property
    def follows_gap(self) -> bool:
        return self.span.gap is not None and self.span.lift != "none" and self.top_speed > 0

    def terms(self, time: Array | float) -> tuple[Array, Array, Array]:
        """The load across; the load down, but for the lift; and the lift over its coefficient."""
        u, du, dv = self.wave.at(np.asarray(time))
        u, diameter = u + self.current, self.section.diameter
        inertia = self.density * (1 + self.span.added_mass_coefficient) * np.pi * diameter**2 / 4
        dynamic = self.density * diameter / 2 * np.abs(u)
        return (
            self.span.drag_coefficient * dynamic * u + inertia * du,
            self.section.weight - inertia * dv,
            dynamic * np.abs(u),
        )

    def lift_coefficient(self, deflection: Array) -> tuple[Array, Array]:
        """The coefficient at the deflected gap, and its slope with the deflection."""
        if not self.follows_gap:
            return np.zeros_like(deflection), np.zeros_like(deflection)
        lift, slope = lift_law(self.span.lift)(((self.span.gap or 0) - deflection) / self.section.diameter)
        return lift, -slope / self.section.diameter

    def on_straight_pipe(self, time: Array | float) -> tuple[Array, Array]:
        """The loads across and down, with the lift at the undeflected gap."""
        across, down, dynamic = self.terms(time)
        return across, down - dynamic * self.lift_coefficient(np.zeros(()))[0]

    @cached_property
    def largest(self) -> float:
        return self.peak(lambda time: np.hypot(*self.on_straight_pipe(time)))[0]

    @cached_property
    def least_downward(self) -> float:
        return -self.peak(lambda time: -self.on_straight_pipe(time)[1])[0]

    @property
    def floats_off(self) -> bool:
        """Whether at some instant nothing holds the pipe on its shoulders."""
        return self.span.may_lift and self.least_downward <= 0

    @cached_property
    def instants(self) -> Array:
        """Instants at which to try the span: spread over the wave, and wherever a load peaks."""
        across, down = self.on_straight_pipe(self.wave.times)
        peaks = [each.argmax() for each in (np.hypot(across, down), np.abs(across), down, -down)]
        return self.wave.times[np.union1d(np.linspace(0, len(down) - 1, 11).astype(int), peaks)]

    def peak(self, quantity: Callable[[Array], Array], times: Array | None = None) -> tuple[float, float]:
        """A quantity's largest value as the wave passes, and its time, refined between the given instants."""
        times = self.wave.times if times is None else times
        values = quantity(times)
        best = int(values.argmax())
        if self.steady:
            return float(values[0]), 0.0
        low, high = times[max(best - 1, 0)], times[min(best + 1, len(times) - 1)]
        found = scipy.optimize.minimize_scalar(
            lambda t: -quantity(np.array([t]))[0], bounds=(low, high), options={"xatol": 5e-4 * (high - low)}
        )
        return max((float(-found.fun), float(found.x)), (float(values[best]), float(times[best])))
