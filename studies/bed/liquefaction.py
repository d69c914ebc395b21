"""The depth of momentary liquefaction over the pipe's place, by finite elements and from the exact field."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Annotated, NamedTuple

import numpy as np

from mudline.analytic.bed.graded import exact_field
from mudline.analytic.bed.liquefaction import USUAL_ERROR, PressureProfile, overburden_depth, seepage_depth
from mudline.fem.bed.column import Column
from mudline.fem.core.estimate import order_for, refine
from mudline.fem.core.sections import Section
from mudline.fem.core.unknowns import field_count
from mudline.fem.section.fields import TrenchAxis
from mudline.fem.section.first_mesh import boundary_layer_thicknesses_of, trench_reach, water_over
from mudline.fem.section.solver import SectionSolver
from mudline.meshes.grading import Resolution
from mudline.meshes.pipe.section import empty_trench
from mudline.meshes.water import half_outline
from mudline.model.arrays import Array
from mudline.model.bed.ground import Overburden
from mudline.model.bed.layers import Bed
from mudline.model.bed.state import VerticalField
from mudline.model.outcome.catalogue import DEPTH_KEYS, Reported
from mudline.model.pipe.section import Trench
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.levels import Estimate
from mudline.studies.sea.sampling import Sampling, sample

Harmonics = Callable[[float, float], VerticalField]
_EXTRA_ORDER, _LAST_ORDER = 8, 18  # a column is cheap, and the depth hangs on a gradient
LOOSER_IN_TRENCH, _LAST_IN_TRENCH = 10, 7  # times the tolerance, and the order: each harmonic is then a 2D solve
_LOOSEST = 1e-4  # the depth is sensitive to the gradient, so that is interpolated at least this closely
_EXACT_CLOSER = 30  # times, than the finite elements are sampled
_SHALLOWEST = 0.01  # of the soil that weighs as much as the bed pressure; a thinner zone could never meet the tolerance
# Bed pressures that no difference of pore pressures can reach, with room for the overshoot of coupled soil.
GREATEST_SWING = 3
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
    find_exact: Callable[[], Liquefied]
    errors: Depths
    excess: Array

    @property
    def depths(self) -> Depths:
        return self.fine.depths

    @property
    def by_key(self) -> Annotated[dict[str, Estimate], Reported()]:
        return dict(zip(DEPTH_KEYS, map(Estimate, self.depths, self.errors), strict=True))

    @property
    def exact(self) -> Liquefied:
        return self.find_exact()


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
        first, order=order, sampling_error=tolerance, step=1, last=_LAST_IN_TRENCH, least_error=tolerance / 4
    )
    return refine(
        first, lambda accuracy: line.solved(*_trench_lines(setting, trench, accuracy.order), accuracy, tolerance)
    )[1]


def bed_liquefaction(setting: WaveOnBed, reach: float = 0.0) -> Liquefaction | None:
    """Find the liquefied depths, or return None if the soils have no weights."""
    overburden = setting.centre_line.overburden
    return liquefaction(setting, overburden, reach) if overburden else None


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
            find_exact=lambda: self.exact,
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
        boundary_layer_thicknesses = self._bed.shortest_lengths(*np.abs(sampling.harmonics).max(axis=0))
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
    solver = SectionSolver(ground, section, water=water, size_without_body=trench.half_width(0))
    axis = TrenchAxis(solver, setting.centre_line, sea)
    return axis.fine, axis.rough
