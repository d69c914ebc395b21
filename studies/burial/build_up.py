"""Pore pressure that builds up round a buried pipe: solved if the soil's cyclic strength is known, else screened.

The check fails if the pipe touches the zone that this liquefies, or if it undoes a momentary balance that had held.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from mudline.model.bed.cyclic import lacks_cyclic_strength
from mudline.model.bed.layers import missing_biot_key
from mudline.model.bed.soil import Material
from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome.checks import is_close
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.build_up.level_bed import LevelBuildUp, level_build_up
from mudline.studies.build_up.setting import BuildUpSetting, sea_of_all_states
from mudline.studies.burial.balance import BalanceState, CoverBalance, LeastCover
from mudline.studies.burial.site import BurialSite
from mudline.studies.burial.uplifts import ResidualUplifts
from mudline.studies.levels import Estimate

LOOSE = 0.3  # the relative density that stands in for an unknown cyclic strength
_SCREENING_TOLERANCE = 0.02


@dataclass(frozen=True, kw_only=True)
class BedBuildUp:
    """The build-up in the level bed. With no `level`, either no soil generates any, or a key is missing."""

    setting: BuildUpSetting | None = None
    level: LevelBuildUp | None = None
    unknown: list[str] = field(default_factory=list)  # the soils on the vertical that are taken as loose
    of_known_soils: LevelBuildUp | None = None  # as if the unknown ones generated nothing
    missing_key: str | None = None  # that Biot's shear stress needs

    @property
    def known(self) -> LevelBuildUp | None:
        """What builds up whatever the unknown soils are."""
        return self.of_known_soils if self.unknown else self.level

    @property
    def liquefied_depth(self) -> float:
        return self.known.depth if self.known else 0.0


@dataclass(frozen=True, kw_only=True)
class BuildUpState:
    """How a pipe at one cover stands against the build-up."""

    in_liquefied_zone: bool = False
    front_may_advance: bool = False  # the bed liquefies above the pipe, and all the soil between can generate pressure
    ratio: float = 0.0  # the largest P/σ0' in the level bed, down to the pipe's invert
    undone: BalanceState | None = None  # a balance that holds without the build-up, and not with it
    is_close: bool = False
    uplift: Estimate | None = None  # if it had to be solved


class BuildUpAtPipe:
    """The chosen balances again, over the pressure that builds up."""

    def __init__(self, site: BurialSite, bed: BedBuildUp, chosen: list[CoverBalance]) -> None:
        self._site, self.bed, self._chosen = site, bed, chosen
        self.balances: list[CoverBalance] = []
        if bed.setting and bed.level and not bed.unknown:
            self._residual = ResidualUplifts(site, bed.setting, bed.level)
            self.balances = [each.over_build_up(bed.level, self._residual) for each in chosen]

    def least_cover(self) -> LeastCover:
        if not (self.balances and self.bed.level):
            return LeastCover()
        depth, depth_error = self.bed.level.refined.estimate("residual_liquefaction_depth")
        # The balance with the deeper zone goes first. The other cannot matter above the cover which that needs.
        found = LeastCover(depth)
        for balance in sorted(self.balances, key=lambda each: -each.fine.liquefied):
            deeper = balance.least_cover(shallowest=found.depth)
            found = max(deeper, found, key=lambda each: (each.depth, each.error))
        return found._replace(error=found.error + depth_error)

    def at(self, cover: float, known_to_hold: bool = False) -> BuildUpState:
        """Judge the pipe at a cover. No uplift is solved if the balances are `known_to_hold` there."""
        level, invert = self.bed.known, cover + 2 * self._site.radius
        if level is None:
            return BuildUpState()
        depth, depth_error = level.refined.estimate("residual_liquefaction_depth")
        state = BuildUpState(
            in_liquefied_zone=level.liquefies_between(max(cover, 0), invert),
            front_may_advance=depth > 0 and self._all_can_generate(depth, max(cover, depth)),
            ratio=level.worst_ratio_down_to(invert),
            is_close=depth > 0 and is_close(cover - depth, depth_error),
        )
        if state.in_liquefied_zone or known_to_hold:
            return state
        for balance, without in zip(self.balances, self._chosen, strict=False):
            if not without.at(cover).holds:
                continue
            found = balance.at(cover)
            if not found.in_liquefied_zone and found.margin.value < found.margin.error:
                value, error, _ = self._residual.solve(cover)
                state, found = replace(state, uplift=Estimate(float(value), error)), balance.at(cover)
            if not found.holds:
                return replace(state, undone=found, is_close=found.is_close)
            state = replace(state, is_close=state.is_close or (found.is_close and state.uplift is not None))
        return state

    def _all_can_generate(self, top: float, bottom: float) -> bool:
        line = self._site.setting.centre_line
        tops, bottoms = -line.bed.levels[:-1], -line.bed.levels[1:]
        is_between = (bottoms > top) & (tops <= bottom)
        between = [soil for soil, inside in zip(line.soils.values(), is_between, strict=True) if inside]
        return all(_generates(soil) or lacks_cyclic_strength(soil) for soil in between)


def bed_build_up(setting: WaveOnBed, measurements: Measurements) -> BedBuildUp:
    case, on_vertical = setting.case, setting.centre_line.soils
    unknown = [key for key, soil in case.soils.items() if lacks_cyclic_strength(soil)]
    generating = [key for key, soil in case.soils.items() if _generates(soil)]
    if not (unknown or generating):
        return BedBuildUp()
    if missing_key := missing_biot_key(case):
        return BedBuildUp(missing_key=missing_key)
    is_own_sea = setting.incident.spectrum is None  # and no design wave that stands for it
    sea = setting.incident if is_own_sea else sea_of_all_states(case, measurements)
    as_loose = BuildUpSetting.of(_with_each(case, unknown, "relative_density", LOOSE), sea)
    depths = (min(setting.centre_line.bed.thickness, sea.sea.typical_length / 2) * np.geomspace(0.01, 1, 7)).tolist()
    if not set(unknown) & set(on_vertical):
        return BedBuildUp(setting=as_loose, level=level_build_up(as_loose, depths, setting.tolerance))
    screened, of_known = level_build_up(as_loose, depths, max(setting.tolerance, _SCREENING_TOLERANCE)), None
    if set(generating) & set(on_vertical):
        as_firm = BuildUpSetting.of(_with_each(case, unknown, "cyclic_strength", math.inf), sea)
        of_known = level_build_up(as_firm, depths, setting.tolerance)
    unknown_on_vertical = [key for key in unknown if key in on_vertical]
    return BedBuildUp(setting=as_loose, level=screened, unknown=unknown_on_vertical, of_known_soils=of_known)


def _generates(soil: Material) -> bool:
    return soil.relative_density is not None or soil.cyclic_strength not in (None, math.inf)


def _with_each(case: Case, soils: Iterable[str], key: str, value: float) -> Case:
    return case.with_values({f"{soil}.{key}": value for soil in soils})
