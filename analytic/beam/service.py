"""What pressure and temperature do to a pipe: its effective axial force, its feed-in, and its equivalent stress."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mudline.analytic.pipe.weight import disc_area, submerged_weight
from mudline.model.arrays import Array
from mudline.model.beam.span import OnSeabed, Operation
from mudline.model.case import Case
from mudline.model.constants import GRAVITY
from mudline.model.pipe.pipe import Pipe
from mudline.model.waves.tables import Water


@dataclass(frozen=True, kw_only=True)
class Service:
    """What service does to a pipe, with forces positive in tension. Without `[operation]` it stays as it was laid."""

    operating: bool
    tension: float  # left from laying
    thrust: float  # what pressure and temperature take from it, in a pipe that cannot move
    friction: float  # μq, for each metre; inf anchors the pipe
    laid_weight: float
    axial_stiffness: float  # EA of the steel
    steel_area: float
    bore_area: float
    overpressure: float  # inside, less outside

    @classmethod
    def of(cls, pipe: Pipe, water: Water, seabed: OnSeabed, operation: Operation | None) -> Self:
        """Work out the forces in a pipe that has its wall and its modulus."""
        given = operation or Operation(laid_contents_density=pipe.contents_density)
        bore_area = disc_area(pipe.bare_diameter - 2 * (pipe.wall_thickness or 0))
        steel_area = disc_area(pipe.bare_diameter) - bore_area
        axial_stiffness = (pipe.youngs_modulus or 0) * steel_area
        of_pressure = given.pressure * bore_area * (1 - 2 * pipe.poisson_ratio)
        of_heat = axial_stiffness * pipe.thermal_expansion * given.temperature_rise
        weight = submerged_weight(pipe, water)
        anchored = seabed.axial_friction == math.inf
        return cls(
            operating=operation is not None,
            tension=seabed.tension,
            thrust=of_pressure + of_heat,
            friction=math.inf if anchored else seabed.axial_friction * max(weight, 0),
            laid_weight=weight + GRAVITY * bore_area * (given.laid_contents_density - pipe.contents_density),
            axial_stiffness=axial_stiffness,
            steel_area=steel_area,
            bore_area=bore_area,
            overpressure=given.pressure - water.density * GRAVITY * (water.depth or 0),
        )

    @property
    def restrained_force(self) -> float:
        return self.tension - self.thrust

    @property
    def changes_force(self) -> bool:
        """Whether the effective force is other than the tension from laying."""
        return bool(self.thrust or self.friction)

    def at_share(self, share: float) -> Self:
        """Return the same service with a share of the thrust."""
        return replace(self, thrust=share * self.thrust)

    def force_in_span(self, drawn_in: float, length: float) -> tuple[float, float]:
        """Return the effective force once the sag has taken up a length `drawn_in`, and the force's slope with that
        length.

        The span stretches, and on each side the pipe slips until friction has used up the gain ΔN: ΔN L / EA + ΔN |ΔN|
        / (μq EA) = drawn_in.
        """
        if not self.friction:
            return self.restrained_force, 0.0
        pull = self.axial_stiffness * drawn_in
        stretched_length = math.sqrt(length**2 + 4 * abs(pull) / self.friction)  # the span, and all that slips
        gain = 2 * pull / (length + stretched_length)
        return self.restrained_force + gain, self.axial_stiffness / stretched_length

    def checked_stress(self, force: Array | float, bending_stress: Array | float) -> Array:
        """Return the stress that `allowable_stress` limits: von Mises' in service, and otherwise that of bending."""
        return self.equivalent_stress(force, bending_stress) if self.operating else np.asarray(bending_stress)

    def equivalent_stress(self, force: Array | float, bending_stress: Array | float) -> Array:
        """Return von Mises' stress in a thick wall with closed ends: the larger of those at the outer fibre and the
        bore.
        """
        axial, whole_area = np.abs(force) / self.steel_area, self.bore_area + self.steel_area
        bending_at_bore = bending_stress * math.sqrt(self.bore_area / whole_area)
        shear_for_each_area = math.sqrt(3) * self.overpressure / self.steel_area
        outside = np.hypot(axial + bending_stress, shear_for_each_area * self.bore_area)
        at_bore = np.hypot(axial + bending_at_bore, shear_for_each_area * whole_area)
        larger: Array = np.maximum(outside, at_bore)
        return larger


def buried_service(case: Case, pipe: Pipe) -> Service:
    return Service.of(pipe, case.water, OnSeabed(tension=case.burial.tension if case.burial else 0), case.operation)


def in_compression(case: Case) -> bool:
    """Say whether `[operation]` pushes a buried pipe lengthwise. Without its section, any pressure or heat does."""
    pipe, operation = case.pipe, case.operation
    if pipe is None or operation is None:
        return False
    if pipe.wall_thickness and pipe.youngs_modulus and not pipe.inner:
        return buried_service(case, pipe).restrained_force < 0
    return operation.pressure > 0 or operation.temperature_rise > 0
