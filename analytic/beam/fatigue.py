"""A span's fatigue damage from its modes: by vortex shedding both ways, and by the direct action of waves.

The method is that of DNV-RP-F105, as open programs give it. The standard was not read.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
import scipy

from mudline.analytic.beam import vortex_shedding
from mudline.analytic.beam.climate import SeaVelocities
from mudline.analytic.beam.section import BeamSection
from mudline.analytic.beam.sn_curves import SNCurve
from mudline.model.arrays import Array
from mudline.model.beam.fatigue import Fatigue
from mudline.model.constants import YEAR
from mudline.model.measurements import Currents, Seas

_STRESS_FACTOR = 1.3  # for safety
_INLINE_BY_CROSS_FLOW = 1 / 2.5  # of its amplitude
_LINEARISED_DRAG = 2.11
_STILL = 1e-30  # m/s


class ModalStress(NamedTuple):
    """What fatigue needs of one mode."""

    frequency: float  # [Hz]
    unit_stress: float  # for an amplitude of one diameter
    participation: float  # of a uniform load: ∫φ over the span, over ∫φ² along the whole pipe, for a peak of 1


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
    density: float
    drag_coefficient: float
    currents: Currents
    seas: Seas | None
    velocities: SeaVelocities

    def damage(
        self, inline: Sequence[ModalStress], cross_flow: Sequence[ModalStress], gap: float | None
    ) -> YearlyDamage:
        """Add up the damage in these modes, lowest first, as if at one weld. With no `gap` there is no bed."""
        seconds = YEAR * np.outer(self.currents.share, self.seas.share if self.seas else 1.0)
        in_line, across = self._shedding(inline, cross_flow, gap)
        by_waves = self._wave_action(inline, gap) if self.seas and inline else 0.0
        return YearlyDamage(seconds * in_line, seconds * by_waves, seconds * across)

    def highest_frequency(self, gap: float) -> float:
        """Return the natural frequency above which a mode cannot change the damage by vortex shedding."""
        fastest = self.currents.speed.max() + 2 * self._waves(gap)[0].max()
        slowest_onset = min(vortex_shedding.LOWEST_ONSET, 2 / vortex_shedding.WIDELY_SPACED)
        return float(self.rules.frequency_factor * fastest / (slowest_onset * self.section.diameter))

    @cached_property
    def _curve(self) -> SNCurve:
        return SNCurve.named(self.rules.curve, self.rules.environment)

    def _height(self, gap: float | None) -> float:
        return (gap or 0) + self.section.diameter / 2

    def _waves(self, gap: float | None) -> tuple[Array, Array]:
        """Return the standard deviation and the zero-crossing period of each sea's velocity at the pipe."""
        m0, m2 = np.maximum(self.velocities.moments(self._height(gap), [0, 2]), _STILL**2)
        return np.sqrt(m0), 2 * np.pi * np.sqrt(m0 / m2)

    def _shedding(
        self, inline: Sequence[ModalStress], cross_flow: Sequence[ModalStress], gap: float | None
    ) -> tuple[Array, Array]:
        """Return the damage in each second [current, sea], in line and across the flow."""
        rules, diameter, current = self.rules, self.section.diameter, self.currents.speed[:, None]
        deviation, period = self._waves(gap)
        speed = current + 2 * deviation
        current_ratio, keulegan_carpenter = current / speed, 2 * deviation * period / diameter
        mass_ratio = self.section.vibrating_mass(gap) / (self.density * diameter**2)
        stability = 4 * math.pi * mass_ratio * rules.damping / rules.damping_factor
        spacing = cross_flow[1].frequency / cross_flow[0].frequency if len(cross_flow) > 1 else math.inf
        plateau = vortex_shedding.cross_flow_plateau(current_ratio, keulegan_carpenter, spacing)
        gap_ratio = math.inf if gap is None else gap / diameter

        def reduced_velocity(mode: ModalStress) -> Array:
            return np.asarray(rules.frequency_factor / (mode.frequency * diameter) * speed)

        def damage_rate(mode: ModalStress, amplitude: Array) -> Array:
            stress_range = 2 * _STRESS_FACTOR * rules.stress_concentration * mode.unit_stress * amplitude
            return mode.frequency * self._curve.damage(stress_range)

        in_line, across = np.zeros((2, *speed.shape))
        for inline_mode, cross_flow_mode in zip_longest(inline, cross_flow):
            heave = np.zeros(speed.shape)
            if cross_flow_mode:
                heave = vortex_shedding.cross_flow_amplitude(
                    reduced_velocity(cross_flow_mode), plateau, gap_ratio, stability
                )
                across += damage_rate(cross_flow_mode, heave)
            if inline_mode:
                sway = vortex_shedding.inline_amplitude(reduced_velocity(inline_mode), current_ratio, stability)
                in_line += damage_rate(inline_mode, np.maximum(sway, _INLINE_BY_CROSS_FLOW * heave))
        return in_line, across

    def _wave_action(self, modes: Sequence[ModalStress], gap: float | None) -> Array:
        """Return the damage in each second [current, sea] by Morison's force, with its drag made linear."""
        rules, section, frequency = self.rules, self.section, self.velocities.frequency
        # This is the first mode, unless that rocks twin spans against each other, which a uniform load cannot do.
        mode = max(modes, key=lambda each: each.unit_stress * abs(each.participation) / each.frequency**2)
        natural = 2 * math.pi * mode.frequency / rules.frequency_factor
        stress_per_metre = _STRESS_FACTOR * rules.stress_concentration * mode.unit_stress / section.diameter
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
