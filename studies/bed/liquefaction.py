"""The depth of momentary liquefaction over the pipe's place, by finite elements and from the exact field."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import NamedTuple, Self

import numpy as np

from mudline.analytic.bed.graded import exact_field
from mudline.analytic.bed.liquefaction import overburden_depth, seepage_depth, steep_depths
from mudline.analytic.bed.pressure_profile import USUAL_ERROR, PressureProfile
from mudline.fem.bed.column import Column
from mudline.fem.core.refinement import order_for, refine
from mudline.fem.core.sections import Section
from mudline.fem.core.unknowns import field_count
from mudline.fem.pipe.first_mesh import boundary_layer_thicknesses_of, trench_reach, water_over
from mudline.fem.pipe.trench_line import TrenchLine, TrenchSolver
from mudline.meshes.pipe.empty_trench import empty_trench
from mudline.meshes.resolution import Resolution
from mudline.meshes.water.outline import half_outline
from mudline.model.arrays import Array
from mudline.model.bed.ground import Overburden
from mudline.model.bed.layers import Bed
from mudline.model.bed.soil import Material
from mudline.model.bed.state import VerticalField
from mudline.model.pipe.section import Trench
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.sea.sampling import Sampling, sample

Harmonics = Callable[[float, float], VerticalField]
_EXTRA_ORDER, _LAST_ORDER = 8, 18  # a column is cheap, and the depth hangs on a gradient
LOOSER_IN_TRENCH, _LAST_IN_TRENCH = 10, 7  # times the tolerance, and the order: each harmonic is then a 2D solve
_LOOSEST = 1e-4  # the depth is sensitive to the gradient, so that is interpolated at least this closely
_EXACT_CLOSER = 30  # times, than the finite elements are sampled
_SHALLOWEST = 0.01  # of the soil that weighs as much as the bed pressure; a thinner zone could never meet the tolerance
# Bed pressures that no difference of pore pressures can reach, with room for the overshoot of coupled soil.
GREATEST_SWING = 3
_USUAL_SATURATION = 0.98
_FREE_DRAINING, _ROCK_MODULUS = 0.01, 1e9  # m/s and Pa
_GAS_FREE_MODULUS = 1e9  # Pa; a hundredth of a percent of gas halves the 2 GPa of water
_FIRST_IN_TRENCH = 5  # the order. One lower, the gradient that sets the depth is seldom good enough


class Depths(NamedTuple):
    """The depth of liquefaction by each criterion."""

    seepage: float
    overburden: float


class Liquefied(NamedTuple):
    profile: PressureProfile
    depths: Depths


@dataclass(frozen=True, kw_only=True)
class Liquefaction:
    overburden: Overburden
    fine: Liquefied
    coarse: Liquefied
    exact: Liquefied
    errors: Depths
    excess: Array


@dataclass(frozen=True, kw_only=True)
class GasEffect:
    """The depths of liquefaction if soil that is given no gas had a saturation of 98%."""

    soils: list[str]  # the keys of those to warn of
    none_has_gas: bool
    depths: Depths
    errors: Depths


@dataclass(frozen=True)
class BedLiquefaction:
    """The momentary liquefaction in the bed as it is given, and what a little gas would change."""

    found: Liquefaction
    with_gas: GasEffect | None
    steep_depths: Array

    @classmethod
    def of(cls, setting: WaveOnBed, reach: float = 0.0) -> "BedLiquefaction | None":
        """Return None if the soils have no weights."""
        overburden = setting.centre_line.overburden
        return cls.around(setting, liquefaction(setting, overburden, reach)) if overburden else None

    @classmethod
    def around(cls, setting: WaveOnBed, found: Liquefaction) -> Self:
        steep = steep_depths(found.fine.profile, found.overburden, setting.sea.highest)
        return cls(found, _gas_effect(setting, found.fine.depths), steep)

    @property
    def depths(self) -> Depths:
        return self.found.fine.depths


@dataclass(frozen=True, kw_only=True)
class _Accuracy:
    """The order of the elements and the closeness of the harmonics, which are made finer together."""

    order: int
    sampling_error: float  # relative, between harmonics
    step: int = 2
    last: int = _LAST_ORDER
    least_error: float = 0.0  # relative, for where the errors of mesh and harmonics may cancel by chance

    def refined(self, excess: Array) -> "_Accuracy | None":
        if self.order >= self.last:
            return None
        return replace(self, order=self.order + self.step, sampling_error=self.sampling_error / 10)


def liquefaction(setting: WaveOnBed, overburden: Overburden, reach: float) -> Liquefaction:
    """Find the liquefied depths, with profiles of pressure down to `reach` at least.

    In a trench the exact profile is that of level layers of the same soils.
    """
    line, trench, tolerance = _AxisProfiles(setting, overburden, reach), setting.case.trench_in_use, setting.tolerance
    first = _Accuracy(order=order_for(tolerance) + _EXTRA_ORDER, sampling_error=min(tolerance, _LOOSEST))
    if trench is None:
        columns = partial(_columns, setting.centre_line.bed)
        return refine(first, lambda accuracy: line.solved(*columns(accuracy.order), accuracy, tolerance))[1]
    tolerance *= LOOSER_IN_TRENCH
    order = max(order_for(tolerance), _FIRST_IN_TRENCH)
    first = replace(
        first, order=order, sampling_error=tolerance / 3, step=1, last=_LAST_IN_TRENCH, least_error=tolerance / 4
    )
    return refine(
        first, lambda accuracy: line.solved(*_trench_lines(setting, trench, accuracy.order), accuracy, tolerance)
    )[1]


def exact_liquefaction(setting: WaveOnBed, overburden: Overburden, reach: float) -> Liquefied:
    return _AxisProfiles(setting, overburden, reach).exact


def _columns(bed: Bed, order: int) -> tuple[Harmonics, Harmonics]:
    return cache(partial(Column, bed, order=order)), partial(Column, bed, order=order - 2)


class _AxisProfiles:
    def __init__(self, setting: WaveOnBed, overburden: Overburden, reach: float) -> None:
        self._bed, self._sea, self._overburden = setting.centre_line.bed, setting.sea, overburden
        self._tolerance, self.table_error = setting.tolerance, min(setting.tolerance / 5, USUAL_ERROR)
        self._pressure_head = self._sea.pressure_scale / overburden.lightest  # soil that weighs as much
        self._depth = min(max(reach, GREATEST_SWING * self._pressure_head), self._bed.thickness)

    @cached_property
    def exact(self) -> Liquefied:
        field = cache(partial(exact_field, self._bed))
        return self._liquefied(field, self._sampling(field, min(self._tolerance, _LOOSEST) / _EXACT_CLOSER))

    def solved(
        self, fine_field: Harmonics, coarse_field: Harmonics, accuracy: _Accuracy, tolerance: float
    ) -> Liquefaction:
        """Compare a fine solution with a coarse one, which has two harmonics fewer too."""
        harmonics = self._sampling(fine_field, accuracy.sampling_error)
        fewer = harmonics if harmonics.complete else Sampling(self._sea, len(harmonics.chosen) - 2)
        fine, coarse = self._liquefied(fine_field, harmonics), self._liquefied(coarse_field, fewer)
        depths = np.array(fine.depths)
        errors = np.maximum(np.abs(depths - coarse.depths), accuracy.least_error * depths) + self.table_error * depths
        return Liquefaction(
            overburden=self._overburden,
            fine=fine,
            coarse=coarse,
            exact=self.exact,
            errors=Depths(*errors.tolist()),
            excess=errors / (tolerance * np.maximum(depths, _SHALLOWEST * self._pressure_head)),
        )

    def _sampling(self, field: Harmonics, tolerance: float) -> Sampling:
        """Choose enough harmonics for the pressure and its gradient at depths spread over the profile."""
        z = -self._depth * np.geomspace(1e-3, 1, 10)
        layer = self._bed.layer_at(z)

        def respond(wavenumber: float, frequency: float) -> Array:
            state = field(wavenumber, frequency).at(0, z)
            return np.concatenate([state.pressure, state.seepage[1] / self._bed.coefficient("mobility", layer, z)])

        scales = np.concatenate([np.full(len(z), self._sea.pressure_scale), self._overburden.unit_weights[layer]])
        sampling, _ = sample(self._sea, respond, lambda _: tolerance * scales)
        return sampling

    def _liquefied(self, field: Harmonics, sampling: Sampling) -> Liquefied:
        fields = [field(*harmonic) for harmonic in sampling.harmonics]
        boundary_layer_thicknesses = self._bed.shortest_lengths(*max(sampling.harmonics))
        profile = PressureProfile(
            self._bed, fields, sampling.weights(), boundary_layer_thicknesses, self._depth, self.table_error
        )
        depths = Depths(
            seepage=seepage_depth(profile, self._overburden, self._sea.highest),
            overburden=overburden_depth(profile, self._overburden, self._sea.highest),
        )
        return Liquefied(profile, depths)


def _trench_lines(setting: WaveOnBed, trench: Trench, order: int) -> tuple[Harmonics, Harmonics]:
    """Return the field on the axis of the trench without its pipe, and the same an order lower on a smaller domain."""
    ground, sea = setting.ground, setting.sea
    _, frequency = sea.typical_harmonic
    extent = trench_reach(ground.bed, trench) * 2.0 ** (order - _FIRST_IN_TRENCH - 1)
    resolution = Resolution(
        boundary_layer_thicknesses=boundary_layer_thicknesses_of(ground, frequency),
        extent=extent,
        tolerance=setting.tolerance,
        order=order,
    )
    section = Section.first(partial(empty_trench, ground.bed.levels, trench), resolution, field_count(ground.bed))
    water, depth = None, setting.case.water.depth_under_wave
    if trench.surface < 0:
        water = water_over(half_outline(trench, None), True, depth, sea.typical_length, setting.tolerance)
    solver = TrenchSolver(ground, section, trench, water=water)
    fine, coarse = (partial(TrenchLine, solver, setting.centre_line, rough) for rough in (False, True))
    return fine, coarse


def _gas_effect(setting: WaveOnBed, as_given: Depths) -> GasEffect | None:
    """Solve again with gas in every soil that has none, if the first that could liquefy is one of them."""
    case, line = setting.case, setting.centre_line
    tops = dict(zip(line.soils, -line.bed.levels, strict=False))
    liquefiable = [key for key, soil in line.soils.items() if not (soil.is_clay or _is_rock(soil))]
    without_gas = [key for key, soil in line.soils.items() if not _has_gas(soil)]
    if case.solver.model == "potential" or (liquefiable or list(line.soils))[0] not in without_gas:
        return None
    changes: dict[str, float | None] = {}
    for key in without_gas:
        changes |= {f"{key}.fluid_bulk_modulus": None, f"{key}.saturation": _USUAL_SATURATION}
        if getattr(case.soils[key], "base", None):
            changes |= {f"{key}.base.fluid_bulk_modulus": None, f"{key}.base.saturation": None}
    gassy = WaveOnBed.of(case.with_values(changes), setting.incident)
    assert gassy.centre_line.overburden
    found = liquefaction(gassy, gassy.centre_line.overburden, reach=0)
    depths, none_has_gas = found.fine.depths, len(without_gas) == len(line.soils)
    if not none_has_gas and np.all(np.subtract(depths, found.errors) <= as_given):
        return None
    reached = [key for key in liquefiable if key in without_gas and tops[key] < max(depths)]
    return GasEffect(soils=reached or liquefiable[:1], none_has_gas=none_has_gas, depths=depths, errors=found.errors)


def _is_rock(soil: Material) -> bool:
    """Say whether it is rock fill or gravel, which drains at once, or solid rock. Gas in neither is worth a warning."""
    modulus = soil.youngs_modulus or 2 * (soil.shear_modulus or 0)
    return (soil.hydraulic_conductivity or 0) >= _FREE_DRAINING or modulus >= _ROCK_MODULUS


def _has_gas(soil: Material) -> bool:
    if soil.fluid_bulk_modulus is not None:
        return soil.fluid_bulk_modulus < _GAS_FREE_MODULUS
    return soil.saturation is not None and soil.saturation < 1
