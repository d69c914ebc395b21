"""The depth of momentary liquefaction in a level bed, by finite elements and from the exact field."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from mudline.analytic.bed.liquefaction import overburden_depth, seepage_depth
from mudline.analytic.bed.pressure_profile import USUAL_ERROR, PressureProfile
from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.fem.bed.column import Column
from mudline.fem.core.refinement import order_for, refine
from mudline.model.arrays import Array
from mudline.model.bed.overburden import Overburden
from mudline.model.bed.state import LevelField
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.sea.sampling import Sampling, sample

Harmonics = Callable[[float, float], LevelField]
_EXTRA_ORDER, _LAST_ORDER = 8, 18  # a column is cheap, and the depth hangs on a gradient
_LOOSEST = 1e-4  # the depth is sensitive to the gradient, so that is interpolated at least this closely
_EXACT_CLOSER = 30  # times, than the finite elements are sampled
_SHALLOWEST = 0.01  # of the soil that weighs as much as the bed pressure; a thinner zone would ask for endless care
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
    table_error: float  # relative, between tabulated depths

    def refined(self, excess: Array) -> "_Care | None":
        if self.order >= _LAST_ORDER:
            return None
        return replace(self, order=self.order + 2, sampling_error=self.sampling_error / 10)


def liquefaction(setting: WaveOnBed, overburden: Overburden, reach: float) -> Liquefaction:
    """Its profiles go down to `reach` at least."""
    first = _Care(
        order=order_for(setting.tolerance) + _EXTRA_ORDER,
        sampling_error=min(setting.tolerance, _LOOSEST),
        table_error=min(setting.tolerance / 5, USUAL_ERROR),
    )
    _, found = refine(first, _LevelBed(setting, overburden, reach).solved)
    return found


class _LevelBed:
    def __init__(self, setting: WaveOnBed, overburden: Overburden, reach: float) -> None:
        self._bed, self._sea, self._overburden = setting.centre_line.bed, setting.sea, overburden
        self._tolerance = setting.tolerance
        self._pressure_head = self._sea.pressure_scale / overburden.unit_weights.min()  # soil that weighs as much
        self._depth = min(max(reach, GREATEST_SWING * self._pressure_head), self._bed.thickness)

    def solved(self, care: _Care) -> Liquefaction:
        """The coarse solution is two orders lower, on two harmonics fewer."""
        fine_field = cache(partial(Column, self._bed, order=care.order))
        coarse_field = partial(Column, self._bed, order=care.order - 2)
        exact_field = cache(partial(UndisturbedField, self._bed))
        harmonics = self._sampling(fine_field, care.sampling_error)
        fewer = harmonics if harmonics.complete else Sampling(self._sea, len(harmonics.chosen) - 2)
        more = self._sampling(exact_field, care.sampling_error / _EXACT_CLOSER)
        fine = self._liquefied(fine_field, harmonics, care.table_error)
        coarse = self._liquefied(coarse_field, fewer, care.table_error)

        depths = np.array(fine.depths)
        errors = np.abs(depths - coarse.depths) + care.table_error * depths
        return Liquefaction(
            overburden=self._overburden,
            fine=fine,
            coarse=coarse,
            exact=self._liquefied(exact_field, more, care.table_error),
            errors=Depths(*errors.tolist()),
            excess=errors / (self._tolerance * np.maximum(depths, _SHALLOWEST * self._pressure_head)),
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

    def _liquefied(self, field: Harmonics, sampling: Sampling, table_error: float) -> Liquefied:
        fields = [field(*harmonic) for harmonic in sampling.harmonics]
        skins = self._bed.shortest_lengths(*max(sampling.harmonics))
        profile = PressureProfile(self._bed, fields, sampling.weights(), skins, self._depth, table_error)
        depths = Depths(
            seepage=seepage_depth(profile, self._overburden, self._sea.highest),
            overburden=overburden_depth(profile, self._overburden, self._sea.highest),
        )
        return Liquefied(profile, depths)
