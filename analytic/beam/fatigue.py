"""A span's fatigue damage from its modes: by vortex shedding both ways, and by the direct action of waves.

The method is that of DNV-RP-F105, as open programs give it. It is not checked against the standard.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

import numpy as np
import scipy

from mudline.analytic.beam import vortex_shedding
from mudline.analytic.beam.climate import SeaVelocities
from mudline.analytic.beam.section import BeamSection
from mudline.model.arrays import Array
from mudline.model.beam.fatigue import Fatigue
from mudline.model.constants import YEAR
from mudline.model.measurements import Currents, Seas

_MPA = 1e6
_THICKEST_WALL = 0.025  # m
_LOG_A1_IN_AIR = {"D": 12.164, "E": 12.010, "F": 11.855, "F1": 11.699, "F3": 11.546}
_LOST_IN_SEAWATER = 0.4  # of log a1, with cathodic protection
_LOG_A2 = {"D": 15.606, "E": 15.350, "F": 15.091, "F1": 14.832, "F3": 14.576}
_STRESS_FACTOR = 1.3  # for safety
_INLINE_BY_CROSS_FLOW = 1 / 2.5  # of its amplitude
_LINEARISED_DRAG = 2.11
_STILL = 1e-30  # m/s
_SHARES, _COARSER = np.linspace(0, 1, 61), 6  # of the extreme current, and every so many of them of the extreme wave
_GAPS_KEPT = 32


@dataclass(frozen=True)
class SNCurve:
    """A weld bears N = max(a1 / S³, a2 / S⁵) cycles of a stress range S in MPa.

    The curves are those of girth welds in DNV-RP-C203, as open programs give them.
    """

    a1: float
    a2: float

    @classmethod
    def named(cls, curve: str, environment: str) -> Self:
        log_a1 = _LOG_A1_IN_AIR[curve] - (_LOST_IN_SEAWATER if environment == "cathodic" else 0)
        return cls(10**log_a1, 10 ** _LOG_A2[curve])

    def damage(self, stress_range: Array) -> Array:
        """Return the damage that one cycle of this range, in pascals, does."""
        square = (stress_range / _MPA) ** 2
        damage: Array = square * stress_range / _MPA * np.minimum(1 / self.a1, square / self.a2)
        return damage

    def rayleigh_damage(self, deviation: Array) -> Array:
        """Return the mean damage in a cycle of a Gaussian stress, whose ranges are twice Rayleigh's amplitudes."""
        scale = 2 * math.sqrt(2) * deviation / _MPA  # the share of ranges above S is exp(−(S / scale)²)
        knee = self.a2 / self.a1 / np.maximum(scale**2, 1e-30)
        above_knee = scale**3 / self.a1 * math.gamma(2.5) * scipy.special.gammaincc(2.5, knee)
        below_knee = scale**5 / self.a2 * math.gamma(3.5) * scipy.special.gammainc(3.5, knee)
        return np.asarray(above_knee + below_knee)


def thickness_factor(curve: str, wall_thickness: float) -> float:
    """Return the factor on each stress range in a wall that is thicker than the curves are for."""
    return float(max(wall_thickness / _THICKEST_WALL, 1) ** (0.2 if curve in ("D", "E") else 0.25))


class ModalStress(NamedTuple):
    """What fatigue needs of one mode, at one weld."""

    frequency: float  # [Hz]
    unit_stress: float  # there, for an amplitude of one diameter
    gap: float | None  # under the span that moves most, or None with no bed
    spacing: float = math.inf  # across the flow: that span's second frequency over its first
    partner: "ModalStress | None" = None  # in line: the mode across the flow that it follows
    participation: float = (
        0.0  # of the one mode that the waves' force drives: ∫φ over the span, over ∫φ², for a peak of 1
    )


class PipeFlow(NamedTuple):
    """Flows at the pipe, as arrays that broadcast together."""

    current: Array
    wave_velocity: Array  # a regular wave's largest, or twice a sea's standard deviation
    wave_period: Array


class Lives(NamedTuple):
    """The lives in years, which are None where there is no damage."""

    fatigue_life: float | None
    fatigue_life_inline: float | None
    fatigue_life_cross_flow: float | None


class YearlyDamage(NamedTuple):
    """The damage that each current and sea, [current, sea], does in its share of a year."""

    inline_shedding: Array
    inline_waves: Array
    cross_flow: Array

    @property
    def lives(self) -> Lives:
        inline, across = float(self.inline_shedding.sum() + self.inline_waves.sum()), float(self.cross_flow.sum())
        return Lives(*(1 / damage if damage > 1e-100 else None for damage in (max(inline, across), inline, across)))


@dataclass(frozen=True, kw_only=True)
class FatigueModel:
    """A pipe and its weld in the long-term flow. The currents and the seas are independent."""

    rules: Fatigue
    section: BeamSection
    thickness_factor: float
    density: float
    drag_coefficient: float
    currents: Currents
    seas: Seas | None
    velocities: SeaVelocities

    def damage(self, inline: Sequence[ModalStress], cross_flow: Sequence[ModalStress]) -> YearlyDamage:
        """Add up the damage in these modes at one weld."""
        seconds = YEAR * np.outer(self.currents.share, self.seas.share if self.seas else 1.0)

        def by_shedding(mode: ModalStress, is_inline: bool) -> Array:
            deviation, period = self._waves(mode.gap)
            amplitude = self._amplitude(mode, is_inline, PipeFlow(self.currents.speed[:, None], 2 * deviation, period))
            return mode.frequency * self._curve.damage(2 * self._stress_factor * mode.unit_stress * amplitude)

        return YearlyDamage(
            inline_shedding=seconds * sum(by_shedding(mode, True) for mode in inline),
            inline_waves=seconds * sum(self._wave_action(mode) for mode in inline if self.seas and mode.participation),
            cross_flow=seconds * sum(by_shedding(mode, False) for mode in cross_flow),
        )

    def vibration_stress(
        self, inline: Sequence[ModalStress], cross_flow: Sequence[ModalStress], extreme: PipeFlow
    ) -> float:
        """Return the largest stress of any of these modes, in any flow up to the extreme one."""
        flows = PipeFlow(
            extreme.current * _SHARES[:, None],
            extreme.wave_velocity * _SHARES[::_COARSER] + _STILL,
            extreme.wave_period,
        )
        modes = [*((mode, True) for mode in inline), *((mode, False) for mode in cross_flow)]
        stresses = (mode.unit_stress * self._amplitude(mode, is_inline, flows).max() for mode, is_inline in modes)
        return float(max(stresses, default=0.0))

    def highest_frequency(self, gap: float, extreme: PipeFlow) -> float:
        """Return the natural frequency above which a mode cannot change what vortex shedding does."""
        long_term = self.currents.speed.max() + 2 * self._waves(gap)[0].max()
        fastest = max(long_term, extreme.current + extreme.wave_velocity)
        slowest_onset = min(vortex_shedding.LOWEST_ONSET, 2 / vortex_shedding.WIDELY_SPACED)
        return float(self.rules.frequency_factor * fastest / (slowest_onset * self.section.diameter))

    @property
    def _stress_factor(self) -> float:
        return _STRESS_FACTOR * self.rules.stress_concentration * self.thickness_factor

    @cached_property
    def _curve(self) -> SNCurve:
        return SNCurve.named(self.rules.curve, self.rules.environment)

    def _height(self, gap: float | None) -> float:
        return (gap or 0) + self.section.diameter / 2

    @cached_property
    def _waves(self) -> Callable[[float | None], tuple[Array, Array]]:
        """The standard deviation and the zero-crossing period of each sea's velocity at the pipe, by its gap."""

        @lru_cache(_GAPS_KEPT)
        def at_gap(gap: float | None) -> tuple[Array, Array]:
            m0, m2 = np.maximum(self.velocities.moments(self._height(gap), [0, 2]), _STILL**2)
            return np.sqrt(m0), 2 * np.pi * np.sqrt(m0 / m2)

        return at_gap

    def _amplitude(self, mode: ModalStress, is_inline: bool, flow: PipeFlow) -> Array:
        """Return the amplitude over the diameter, with which vortices shake a mode in each flow."""
        rules, diameter, speed = self.rules, self.section.diameter, flow.current + flow.wave_velocity
        reduced_velocity, current_ratio = (
            rules.frequency_factor / (mode.frequency * diameter) * speed,
            flow.current / speed,
        )
        mass_ratio = self.section.vibrating_mass(mode.gap) / (self.density * diameter**2)
        stability = 4 * math.pi * mass_ratio * rules.damping / rules.damping_factor
        if is_inline:
            sway = vortex_shedding.inline_amplitude(reduced_velocity, current_ratio, stability)
            heave = self._amplitude(mode.partner, False, flow) if mode.partner else 0
            return np.asarray(np.maximum(sway, _INLINE_BY_CROSS_FLOW * heave))
        keulegan_carpenter = flow.wave_velocity * flow.wave_period / diameter
        plateau = vortex_shedding.cross_flow_plateau(current_ratio, keulegan_carpenter, mode.spacing)
        gap_ratio = math.inf if mode.gap is None else mode.gap / diameter
        return vortex_shedding.cross_flow_amplitude(reduced_velocity, plateau, gap_ratio, stability)

    def _wave_action(self, mode: ModalStress) -> Array:
        """Return the damage in each second [current, sea] by Morison's force, with its drag made linear."""
        rules, section, frequency, gap = self.rules, self.section, self.velocities.frequency, mode.gap
        natural = 2 * math.pi * mode.frequency / rules.frequency_factor
        stress_per_metre = self._stress_factor * mode.unit_stress / section.diameter
        modal_stiffness = np.hypot(natural**2 - frequency**2, 2 * rules.damping * natural * frequency)
        stress_per_load = stress_per_metre * mode.participation / (section.vibrating_mass(gap) * modal_stiffness)
        of_load = self.velocities.moments(self._height(gap), [0, 2, 4], stress_per_load)

        deviation, _ = self._waves(gap)
        x = np.minimum(self.currents.speed[:, None] / deviation, 1e30)
        mean_speed = deviation * (np.exp(-(x**2) / 2) + math.sqrt(2 * math.pi) * x * (scipy.special.ndtr(x) - 0.5))
        drag = self.density * section.diameter * self.drag_coefficient / 2 * _LINEARISED_DRAG * mean_speed
        inertia = section.displaced_mass + section.added_mass(math.inf if gap is None else gap)
        m0, m2 = (drag**2 * of_load[n] + inertia**2 * of_load[n + 1] for n in (0, 1))
        crossings = np.sqrt(m2 / np.maximum(m0, 1e-300)) / (2 * math.pi)
        return np.asarray(crossings * self._curve.rayleigh_damage(np.sqrt(m0)))
