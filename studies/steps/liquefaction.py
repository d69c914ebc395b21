"""The depth of momentary liquefaction in a level bed, by finite elements and from the exact field."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from mudline.analytic.layered_bed import UndisturbedField
from mudline.analytic.liquefaction import overburden_depth, seepage_depth, steep_depths
from mudline.analytic.pressure_profile import USUAL_ERROR, PressureProfile
from mudline.fem.column import Column, column_cuts
from mudline.fem.refinement import order_for, refine
from mudline.model.arrays import Array
from mudline.model.overburden import Overburden
from mudline.model.pipe import BuriedPipe
from mudline.model.state import LevelField
from mudline.studies.steps.frequencies import Sampling, sample
from mudline.studies.steps.reporting import warn_if_tolerance_missed
from mudline.studies.steps.wave_on_bed import WaveOnBed

Harmonics = Callable[[float, float], LevelField]
_KEYS = ("liquefaction_depth", "liquefaction_depth_overburden")
_EXTRA_ORDER, _LAST_ORDER = 8, 18  # a column is cheap, and the depth hangs on a gradient
_LOOSEST = 1e-4  # the depth is sensitive to the gradient, so that is interpolated at least this closely
# Bed pressures that no difference of pore pressures can reach, with room for the overshoot of coupled soil.
GREATEST_SWING = 3


@dataclass(frozen=True)
class Liquefaction:
    """The bed's pressure profile three ways, and the depths that each gives by seepage and by overburden."""

    fine: PressureProfile
    coarse: PressureProfile
    exact: PressureProfile
    depths: Array  # [(fine, coarse, exact), criterion]


@dataclass(frozen=True)
class _Care:
    """The order of the elements, and the relative errors allowed between harmonics and between tabulated depths."""

    order: int
    sampling_error: float
    table_error: float

    def refined(self, excess: Array) -> "_Care | None":
        return _Care(self.order + 2, self.sampling_error / 10, self.table_error) if self.order < _LAST_ORDER else None


def add_liquefaction_if_given(setting: WaveOnBed, pipe: BuriedPipe | None = None) -> None:
    if setting.overburden:
        found = add_liquefaction(setting, setting.overburden, pipe.invert_depth + 2 * pipe.radius if pipe else 0)
        if pipe:
            warn_of_liquefaction(setting, setting.overburden, found, pipe)


def add_liquefaction(setting: WaveOnBed, overburden: Overburden, reach: float) -> Liquefaction:
    """Add both depths to the outcome. The profiles that come back go down to `reach` at least."""
    sea, outcome, tolerance = setting.sea, setting.outcome, setting.case.solver.tolerance
    pressure_head = sea.pressure_scale / overburden.unit_weights.min()  # the depth of soil that weighs as much
    depth = min(max(reach, GREATEST_SWING * pressure_head), setting.column.thickness)

    def assess(care: _Care) -> tuple[tuple[Liquefaction, Array, Array], Array]:
        found = _solved(setting, overburden, depth, care)
        ours, rough, _ = found.depths
        errors = np.abs(ours - rough) + care.table_error * ours
        # A bed that only just liquefies would otherwise ask for endless care.
        excess = errors / (tolerance * np.maximum(ours, pressure_head / 100))
        return (found, errors, excess), excess[:, None]

    first = _Care(order_for(tolerance) + _EXTRA_ORDER, min(tolerance, _LOOSEST), min(tolerance / 5, USUAL_ERROR))
    best = refine(first, assess)[1]
    found, errors, excess = best
    for key, (ours, _, theirs), error in zip(_KEYS, found.depths.T, errors, strict=True):
        outcome.add_result(key, "m", ours, error)
        outcome.add_analytic(key, "m", theirs)
    warn_if_tolerance_missed(outcome, _KEYS, excess)
    if setting.column != setting.bed:
        outcome.assumptions.append(
            "For liquefaction and the soil's resistance, the backfill is taken as a level layer as deep as the trench. "
            "That suits a trench several times as wide as drainage reaches."
        )
    elif not setting.ground.plain:
        outcome.assumptions.append(
            "The depths of liquefaction are those of the layers, without the mesh's own soils or shape."
        )
    outcome.assumptions.append(
        "Liquefaction is momentary, and its depth is that of the bed without the pipe. liquefaction_depth is where the "
        "upward seepage force exceeds the soil's weight; the older overburden criterion compares the pressure with the "
        "weight of all the soil above."
    )
    return found


def warn_of_liquefaction(setting: WaveOnBed, overburden: Overburden, found: Liquefaction, pipe: BuriedPipe) -> None:
    (by_seepage, by_overburden), warnings = found.depths[0], setting.outcome.warnings
    if by_seepage > pipe.cover:
        warnings.append(
            f"The bed liquefies to {by_seepage:.3g} m, below the pipe's crown at {pipe.cover:.3g} m. "
            "Liquefied soil is not elastic, so the pressures on the pipe are doubtful."
        )
    elif by_overburden > pipe.cover:
        warnings.append(
            f"The two criteria of liquefaction disagree here. By seepage, which mudline uses, the bed liquefies to "
            f"{by_seepage:.3g} m, no deeper than the pipe's crown at {pipe.cover:.3g} m. By the older overburden "
            f"criterion it liquefies to {by_overburden:.3g} m: if you design to that one, bury the pipe deeper."
        )
    steep = steep_depths(found.fine, overburden, setting.sea.highest)
    buried = steep[(steep > by_seepage) & (steep < pipe.invert_depth + 2 * pipe.radius)]
    if len(buried):
        warnings.append(
            f"At about {buried[-1]:.3g} m down, near the pipe, the upward seepage also exceeds the soil's weight, as "
            "it can at an interface. That zone does not join the one at the bed, and is no part of "
            "the liquefaction depth."
        )


def _solved(setting: WaveOnBed, overburden: Overburden, depth: float, care: _Care) -> Liquefaction:
    bed, sea = setting.column, setting.sea

    def columns(order: int) -> Harmonics:
        return cache(lambda k, frequency: Column(bed, k, frequency, order, column_cuts(bed, k, frequency, order)))

    fine, exact = columns(care.order), cache(lambda *harmonic: UndisturbedField(bed, *harmonic))
    solved = _sampling(setting, overburden, fine, depth, care.sampling_error)
    fewer = solved if solved.complete else Sampling(sea, len(solved.chosen) - 2)
    ways: list[tuple[Harmonics, Sampling]] = [
        (fine, solved),
        (columns(care.order - 2), fewer),
        (exact, _sampling(setting, overburden, exact, depth, care.sampling_error / 30)),
    ]
    profiles = [_profile(setting, field, sampling, depth, care.table_error) for field, sampling in ways]
    depths = [[find(each, overburden, sea.highest) for find in (seepage_depth, overburden_depth)] for each in profiles]
    return Liquefaction(profiles[0], profiles[1], profiles[2], np.array(depths))


def _sampling(
    setting: WaveOnBed,
    overburden: Overburden,
    field: Harmonics,
    depth: float,
    tolerance: float,
) -> Sampling:
    """Enough harmonics for the pressure and its gradient at depths spread over the profile."""
    bed, z = setting.column, -depth * np.geomspace(1e-3, 1, 10)
    layer = bed.layer_at(z)

    def respond(wavenumber: float, frequency: float) -> Array:
        state = field(wavenumber, frequency).at(0, z)
        return np.concatenate([state.pressure, state.seepage[1] / bed.coefficient("mobility", layer)])

    scales = np.concatenate([np.full(len(z), setting.sea.pressure_scale), overburden.unit_weights[layer]])
    return sample(setting.sea, respond, lambda _: tolerance * scales)[0]


def _profile(setting: WaveOnBed, field: Harmonics, sampling: Sampling, depth: float, error: float) -> PressureProfile:
    k, frequency = max(sampling.harmonics)
    skins = [min(soil.boundary_layer(frequency), 1 / k) for soil in setting.column.soils]
    return PressureProfile(
        setting.column, [field(*each) for each in sampling.harmonics], sampling.weights(), skins, depth, error
    )
