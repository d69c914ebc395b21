"""The build-up down a level bed, by finite elements and by its series."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mudline.analytic.bed.build_up import generation_rate, series_depths, series_pressure
from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.fem.bed.column import Column, level_field
from mudline.fem.build_up.equations import BuildUpColumn
from mudline.fem.build_up.stepping import History, build_up
from mudline.fem.core.estimate import order_for
from mudline.meshes.grading import graded, subdivided
from mudline.model.arrays import Array
from mudline.model.bed.state import StateRow
from mudline.studies.bed.liquefaction import Harmonics
from mudline.studies.build_up.setting import BuildUpSetting
from mudline.studies.levels import Refined, Scales, refine_by_levels
from mudline.studies.sea.sampling import Sampling, sample

# The front of liquefaction moves from node to node, so these converge unevenly and two levels may agree by luck.
_OF_THE_FRONT = ("time_to_liquefaction", "residual_liquefaction_depth")
_LAST_LEVEL = 6
_FIRST_PIECES = 4  # of each cell. On coarser ones the front of liquefaction stalls, and levels agree by chance.
_GROWTH = 1.5
_FEWEST_CELLS = 8  # in a layer, and in a length 1/k
# An infinite bed is cut off below so many of the lengths over which the waves' shear and the drainage die away.
_SHEAR_DECAYS, _DRAINAGE_DECAYS = 20, 8
# The generation goes as the shear to the power 1/b, up to ten. So the shear gets this share of the tolerance, and
# elements of so much higher an order, which leaves its error far under that of the build-up's own.
_SHEAR_SHARE, _EXTRA_ORDER = 0.003, 8
_SERIES_TOLERANCE = 1e-7


class LevelResults(NamedTuple):
    residual_pressure_max: Array  # at the depths asked for
    residual_pressure_end: Array
    residual_ratio_max: float
    time_to_liquefaction: float | None
    residual_liquefaction_depth: float


@dataclass(frozen=True, kw_only=True)
class LevelBuildUp:
    column: BuildUpColumn
    history: History  # its readings are the pressures at the depths asked for
    refined: Refined[LevelResults]

    def worst_ratio_down_to(self, depth: float) -> float:
        """Return the largest P/σ0' between the bed and this depth, at any time."""
        depths, ratio = self.column.depths, self.column.bed.ratio(self.history.largest)
        return float(max(ratio[depths <= depth].max(), np.interp(depth, depths, ratio)))

    @cached_property
    def liquefied_zones(self) -> list[tuple[float, float]]:
        """The top and the bottom of each zone that ever liquefies. Each reaches to the next node that does not."""
        depths, liquefied = self.column.depths, self.column.liquefied(self.history.largest)
        last_above, last_inside = np.flatnonzero(np.diff(liquefied, append=False)).reshape(-1, 2).T
        bottoms = [*depths[last_inside[:-1] + 1].tolist(), self.depth]
        return list(zip(depths[last_above].tolist(), bottoms, strict=False))

    @property
    def relative_error(self) -> float:
        """The relative error of the pressure."""
        largest = self.refined.values.residual_pressure_max.max()
        return float(self.refined.errors.residual_pressure_max.max() / largest) if largest else 0.0

    @property
    def depth(self) -> float:
        """The depth of the deepest point that ever liquefies."""
        return float(self.refined.values.residual_liquefaction_depth)


def level_build_up(
    setting: BuildUpSetting,
    depths: Sequence[float],
    tolerance: float,
    fixed: int | None = None,
    in_burial: bool = False,
) -> LevelBuildUp:
    """Solve the level bed to the tolerance. Each level halves the cells and the time steps.

    A burial has no use for the time of liquefaction, which converges slowest by far. Nor has it a series to compare
    with, so its shear may be the exact one, as round the pipe.
    """
    bed, soils = setting.on_bed.centre_line.bed, setting.layers
    first_cuts = _first_cuts(setting, max(depths), soils.generates | (not in_burial))
    by_elements = partial(Column, bed, order=order_for(tolerance) + _EXTRA_ORDER)
    field = cache(partial(level_field, bed) if in_burial else by_elements)
    sampling = _sampling(setting, field, _SHEAR_SHARE * tolerance)

    @cache
    def solved(level: int) -> tuple[BuildUpColumn, History]:
        column = BuildUpColumn(bed, soils, [subdivided(z, _FIRST_PIECES * 2**level) for z in first_cuts])
        nodal = column.bed
        cycles = setting.cycles(_shear(field, sampling, column.point_depths[nodal.sources]), sampling)
        return column, build_up(
            nodal,
            setting.durations,
            lambda state: generation_rate(cycles(state), *nodal.in_sources),
            pieces=2**level,
            watched=~nodal.drained,
            read=lambda pressure: np.interp(depths, column.depths, pressure),
        )

    def results(level: int) -> LevelResults:
        column, history = solved(level)
        return LevelResults(
            residual_pressure_max=history.readings.max(axis=0),
            residual_pressure_end=history.readings[-1],
            residual_ratio_max=history.worst_ratio.max(),
            time_to_liquefaction=history.time_to_liquefaction,
            residual_liquefaction_depth=column.liquefied_depth(history.largest),
        )

    def scales(values: LevelResults) -> Scales:
        largest = values.residual_pressure_max.max()
        soonest = max(values.time_to_liquefaction or 0, setting.typical_period)  # the model knows only whole waves
        soonest = soonest / tolerance if in_burial else soonest
        return {"residual_pressure_max": largest, "residual_pressure_end": largest, "time_to_liquefaction": soonest}

    refined = refine_by_levels(results, tolerance, scales, _LAST_LEVEL, fixed)
    refined = refined.with_least_errors(_OF_THE_FRONT, tolerance / 2)
    column, history = solved(refined.level)
    return LevelBuildUp(column=column, history=history, refined=refined)


def series(setting: BuildUpSetting, depths: Array) -> Array | None:
    """Sum the series for the end of a steady sea on one finite layer. Return None otherwise, or past liquefaction."""
    bed, soils = setting.on_bed.centre_line.bed, setting.layers
    if len(bed.soils) > 1 or bed.is_infinite or bed.is_graded or setting.storm:
        return None
    y, (soil,) = series_depths(bed.thickness), bed.soils
    field = cache(partial(UndisturbedField, bed))
    sampling = _sampling(setting, field, _SERIES_TOLERANCE)
    cycles = setting.cycles(_shear(field, sampling, y), sampling)(0)
    cyclic, overburden = soils.at(bed.levels, np.zeros(len(y), int), -y), setting.on_bed.centre_line.overburden
    assert overburden
    mean_stress = cyclic.mean_over_vertical * overburden.stress(y)
    rate = generation_rate(cycles, mean_stress, cyclic)
    pressure = series_pressure(rate, bed.thickness, soil.mobility / soil.storage, setting.durations[0])
    return None if np.any(pressure > mean_stress) else np.interp(depths, np.append(0, y), np.append(0, pressure))


def _shear(field: Harmonics, sampling: Sampling, depths: Array) -> Array:
    return sampling.values(lambda *harmonic: field(*harmonic).at(0, -depths).rows[StateRow.STRESS_XZ])


def _sampling(setting: BuildUpSetting, field: Harmonics, tolerance: float) -> Sampling:
    """Choose enough harmonics for the shear over the depth, at depths spread as far as the waves reach."""
    sea, bed = setting.sea, setting.on_bed.centre_line.bed
    depths = min(bed.thickness, sea.typical_length / 2) * np.geomspace(1e-3, 1, 10)

    def respond(wavenumber: float, frequency: float) -> Array:
        return np.asarray(field(wavenumber, frequency).at(0, -depths).rows[StateRow.STRESS_XZ] / depths)

    sampling, _ = sample(sea, respond, lambda transfer: tolerance * sea.reach(transfer).max())
    return sampling


def _first_cuts(setting: BuildUpSetting, deepest_asked: float, as_generating: Array) -> list[Array]:
    """Return the z of the nodes in each layer, closest at its faces, where the shear has its boundary layers."""
    bed, (k, _) = setting.on_bed.centre_line.bed, setting.sea.typical_harmonic
    last = bed.soils[-1]
    drainage = np.sqrt(last.mobility / last.storage * sum(setting.durations))
    undisturbed_below = max(bed.depth_of_last_layer, deepest_asked) + _SHEAR_DECAYS / k + _DRAINAGE_DECAYS * drainage
    levels = np.maximum(bed.levels, -undisturbed_below)

    cuts = []
    for (top, bottom), soil, generates in zip(pairwise(levels), bed.soils, as_generating, strict=True):
        thickness = top - bottom
        at_top = min(setting.boundary_layer(soil, generates), 1 / k / _FEWEST_CELLS)
        at_bottom = at_top if bottom > -undisturbed_below else np.inf
        fractions = graded(thickness, at_top, at_bottom, _GROWTH, largest=thickness / _FEWEST_CELLS)
        cuts.append(top * (1 - fractions) + bottom * fractions)
    return cuts
