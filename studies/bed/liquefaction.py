"""The depth of momentary liquefaction over the pipe's place, by finite elements and from the exact field."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from mudline.analytic.bed.liquefaction import overburden_depth, seepage_depth
from mudline.analytic.bed.pressure_profile import USUAL_ERROR, PressureProfile
from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.fem.bed.column import Column
from mudline.fem.core.refinement import order_for, refine
from mudline.model.arrays import Array
from mudline.model.bed.ground import Overburden
from mudline.model.bed.layers import Bed
from mudline.model.bed.state import VerticalField
from mudline.studies.bed.trench import FIRST_IN_TRENCH, trench_lines
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.sea.sampling import Sampling, sample

Harmonics = Callable[[float, float], VerticalField]
_EXTRA_ORDER, _LAST_ORDER = 8, 18  # a column is cheap, and the depth hangs on a gradient
LOOSER_IN_TRENCH, _LAST_IN_TRENCH = 10, 7  # times the tolerance, and the order: each harmonic is then a 2D solve
_LOOSEST = 1e-4  # the depth is sensitive to the gradient, so that is interpolated at least this closely
_EXACT_CLOSER = 30  # times, than the finite elements are sampled
_SHALLOWEST = 0.01  # of the soil that weighs as much as the bed pressure; a thinner zone would ask for infinite care
# Bed pressures that no difference of pore pressures can reach, with room for the overshoot of coupled soil.
GREATEST_SWING = 3


class Depths(NamedTuple):
    """By each criterion."""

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
class _Care:
    order: int
    sampling_error: float  # relative, between harmonics
    step: int = 2
    last: int = _LAST_ORDER
    least_error: float = 0.0  # relative, for where the errors of mesh and harmonics may cancel by chance

    def refined(self, excess: Array) -> "_Care | None":
        if self.order >= self.last:
            return None
        return replace(self, order=self.order + self.step, sampling_error=self.sampling_error / 10)


def liquefaction(setting: WaveOnBed, overburden: Overburden, reach: float) -> Liquefaction:
    """Its profiles go down to `reach` at least. In a trench the exact one is that of level layers of the same soils."""
    line, trench, tolerance = _Vertical(setting, overburden, reach), setting.case.trench_in_use, setting.tolerance
    first = _Care(order=order_for(tolerance) + _EXTRA_ORDER, sampling_error=min(tolerance, _LOOSEST))
    if trench is None:
        columns = partial(_columns, setting.centre_line.bed)
        return refine(first, lambda care: line.solved(*columns(care.order), care, tolerance))[1]
    tolerance *= LOOSER_IN_TRENCH
    order = max(order_for(tolerance), FIRST_IN_TRENCH)
    first = replace(
        first, order=order, sampling_error=tolerance / 3, step=1, last=_LAST_IN_TRENCH, least_error=tolerance / 4
    )
    return refine(first, lambda care: line.solved(*trench_lines(setting, trench, care.order), care, tolerance))[1]


def exact_liquefaction(setting: WaveOnBed, overburden: Overburden, reach: float) -> Liquefied:
    return _Vertical(setting, overburden, reach).exact


def _columns(bed: Bed, order: int) -> tuple[Harmonics, Harmonics]:
    return cache(partial(Column, bed, order=order)), partial(Column, bed, order=order - 2)


class _Vertical:
    def __init__(self, setting: WaveOnBed, overburden: Overburden, reach: float) -> None:
        self._bed, self._sea, self._overburden = setting.centre_line.bed, setting.sea, overburden
        self._tolerance, self.table_error = setting.tolerance, min(setting.tolerance / 5, USUAL_ERROR)
        self._pressure_head = self._sea.pressure_scale / overburden.unit_weights.min()  # soil that weighs as much
        self._depth = min(max(reach, GREATEST_SWING * self._pressure_head), self._bed.thickness)

    @cached_property
    def exact(self) -> Liquefied:
        field = cache(partial(UndisturbedField, self._bed))
        return self._liquefied(field, self._sampling(field, min(self._tolerance, _LOOSEST) / _EXACT_CLOSER))

    def solved(self, fine_field: Harmonics, coarse_field: Harmonics, care: _Care, tolerance: float) -> Liquefaction:
        """The coarse solution has two harmonics fewer too."""
        harmonics = self._sampling(fine_field, care.sampling_error)
        fewer = harmonics if harmonics.complete else Sampling(self._sea, len(harmonics.chosen) - 2)
        fine, coarse = self._liquefied(fine_field, harmonics), self._liquefied(coarse_field, fewer)
        depths = np.array(fine.depths)
        errors = np.maximum(np.abs(depths - coarse.depths), care.least_error * depths) + self.table_error * depths
        return Liquefaction(
            overburden=self._overburden,
            fine=fine,
            coarse=coarse,
            exact=self.exact,
            errors=Depths(*errors.tolist()),
            excess=errors / (tolerance * np.maximum(depths, _SHALLOWEST * self._pressure_head)),
        )

    def _sampling(self, field: Harmonics, tolerance: float) -> Sampling:
        """Enough harmonics for the pressure and its gradient at depths spread over the profile."""
        z = -self._depth * np.geomspace(1e-3, 1, 10)
        layer = self._bed.layer_at(z)

        def respond(wavenumber: float, frequency: float) -> Array:
            state = field(wavenumber, frequency).at(0, z)
            return np.concatenate([state.pressure, state.seepage[1] / self._bed.coefficient("mobility", layer)])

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
