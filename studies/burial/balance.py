"""The pipe's vertical balance as a function of its cover, and the search for the least cover from which it holds."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from mudline.analytic.bed.liquefaction import overburden_depth, seepage_depth
from mudline.analytic.pipe.flotation import Balance, Forces, PipeInSoil, covers_to_try, critical_cover
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError
from mudline.model.outcome.checks import is_close
from mudline.model.pipe.pipe import Criterion
from mudline.studies.bed.liquefaction import Liquefaction
from mudline.studies.build_up.level_bed import LevelBuildUp
from mudline.studies.build_up.round_pipe import LOOSER
from mudline.studies.burial.uplifts import ResidualUplifts, Uplifts, WaveUplifts
from mudline.studies.levels import Estimate

_DEPTH_BY = {"seepage": seepage_depth, "overburden": overburden_depth}
_LEFT_TO_UPLIFTS = 0.3  # of the error allowed, under which better uplifts would gain little
_MOST_SOLVES = 60
_CLEAR = 10  # times the error of a rough uplift: a margin this large needs no finer one


class LeastCover(NamedTuple):
    cover: float | None = 0.0  # None if no cover is enough
    error: float = 0.0
    excess: float = 0.0  # the error over what the tolerance allows

    @property
    def depth(self) -> float:
        """The cover, with infinity for none, by which to compare two."""
        return math.inf if self.cover is None else self.cover

    def just_past(self, deepest: float) -> float:
        """Return a cover that is surely enough, or the deepest if none is."""
        return max(deepest, 0) if self.cover is None else self.cover * (1 + 1e-8) + self.error


@dataclass(frozen=True, kw_only=True)
class BalanceState:
    """One balance at one cover and its worst instant."""

    criterion: Criterion
    cover: float
    liquefied: Estimate  # the depth of the zone
    margin: Estimate  # what holds the pipe, less the safety factor times what lifts it
    forces: Forces

    @property
    def in_liquefied_zone(self) -> bool:
        return max(self.cover, 0) < self.liquefied.value

    @property
    def holds(self) -> bool:
        return not self.in_liquefied_zone and self.margin.value >= 0

    @property
    def is_close(self) -> bool:
        near_zone = any(self.liquefied) and is_close(max(self.cover, 0) - self.liquefied.value, self.liquefied.error)
        return near_zone or (not self.in_liquefied_zone and is_close(*self.margin))


@dataclass(frozen=True, kw_only=True)
class CoverBalance:
    """The balance under one criterion of liquefaction: on the field that is trusted, and on a coarser for the error."""

    criterion: Criterion
    fine: Balance
    coarse: Balance
    depth_error: float  # of the liquefied zone
    uplifts: WaveUplifts
    residual: ResidualUplifts | None = None

    @classmethod
    def of(cls, criterion: Criterion, liquefied: Liquefaction, uplifts: WaveUplifts, factor: float = 1.0) -> Self:
        site, depth_error = uplifts.site, getattr(liquefied.errors, criterion)
        fine, coarse = (
            Balance(site.in_soil, site.sea, each.profile, getattr(each.depths, criterion), factor)
            for each in (liquefied.fine, liquefied.coarse)
        )
        return cls(criterion=criterion, fine=fine, coarse=coarse, depth_error=depth_error, uplifts=uplifts)

    def over_build_up(self, level: LevelBuildUp, residual: ResidualUplifts) -> Self:
        """Add a steady pore pressure and its uplift, and find the liquefied depth again."""

        def with_steady(balance: Balance, share: float) -> Balance:
            profile = balance.profile.with_steady(level.column.depths, share * level.history.largest)
            depth = _DEPTH_BY[self.criterion](profile, balance.site.overburden, balance.sea.highest)
            return replace(balance, profile=profile, liquefied=depth, steady_uplift=residual.force)

        fine, coarse = with_steady(self.fine, 1), with_steady(self.coarse, 1 - level.relative_error)
        depth_error = self.depth_error + abs(fine.liquefied - coarse.liquefied)
        return replace(self, fine=fine, coarse=coarse, depth_error=depth_error, residual=residual)

    def against_upheaval(self, soil: PipeInSoil, download: Estimate) -> Self:
        """Add the download to what lifts the pipe, in the soil as it resists upheaval."""
        fine = replace(self.fine, site=soil, download=download.value)
        return replace(self, fine=fine, coarse=replace(self.coarse, site=soil, download=sum(download)))

    def unfactored(self) -> Self:
        return replace(self, fine=replace(self.fine, safety_factor=1), coarse=replace(self.coarse, safety_factor=1))

    def solved_at(self, cover: float) -> BalanceState:
        """Return the state, with each uplift solved as finely as the margin calls for."""
        for uplifts in self._all_uplifts:
            uplifts.solve(cover, uplifts.roughest)
            if abs(self.margin(cover)) < _CLEAR * uplifts.error(cover):
                uplifts.solve(cover)
        return self.at(cover)

    def margin(self, cover: float) -> float:
        return self.fine.least_margin(cover, self.uplifts.at(cover))

    def at(self, cover: float) -> BalanceState:
        """Return the state from the uplifts that are solved so far."""
        return BalanceState(
            criterion=self.criterion,
            cover=cover,
            liquefied=Estimate(self.fine.liquefied, self.depth_error),
            margin=Estimate(self.margin(cover), self._field_error(cover) + self._uplift_error(cover)),
            forces=self.fine.worst(cover, self.uplifts.at(cover))[1],
        )

    def least_cover(self, shallowest: float = 0.0) -> LeastCover:
        """Find the least cover from which on the balance holds, solving the pipe only where that could move it.

        The margin need not rise steadily. So any deeper cover that a pessimistic uplift would fail is solved too.
        """
        site = self.uplifts.site
        covers = covers_to_try(site.in_soil, max(self.fine.liquefied, shallowest), site.deepest)
        if not len(covers):
            return LeastCover(None)
        tolerance = LOOSER * site.setting.tolerance if self.residual else site.tolerance
        for _ in range(_MOST_SOLVES):
            found = critical_cover(self.margin, covers)
            trial = float(covers[-1]) if found is None else found
            allowed, of_uplifts = tolerance * max(trial, site.radius), self._uplift_error(trial)
            error = self._shift(found, covers, of_uplifts + self._field_error(trial)) + self.depth_error
            hangs_on_uplifts = error > allowed and self._shift(found, covers, of_uplifts) > _LEFT_TO_UPLIFTS * allowed
            least_sure_first = sorted(self._all_uplifts, key=lambda each: -each.error(trial))
            if hangs_on_uplifts and least_sure_first[0].improve(trial):
                continue
            if not self._solved_deepest_doubt(covers[covers > trial]):
                return LeastCover(None) if found is None else LeastCover(found, error, error / allowed)
        raise ConvergenceError(
            f"The critical cover has not settled after {_MOST_SOLVES} solves. Loosen solver.tolerance, or check single "
            'covers with analysis = "pipe".'
        )

    @property
    def _all_uplifts(self) -> list[Uplifts]:
        return [self.uplifts, self.residual] if self.residual else [self.uplifts]

    def _field_error(self, cover: float) -> float:
        return abs(self.margin(cover) - self.coarse.least_margin(cover, self.uplifts.at(cover)))

    def _uplift_error(self, cover: float) -> float:
        return self.fine.safety_factor * sum(each.error(cover) for each in self._all_uplifts)

    def _shift(self, found: float | None, covers: Array, error: float) -> float:
        """Return how far the least cover moves if the margin near it is out by this error, either way."""
        if error == math.inf:
            return math.inf
        if found is None:
            return math.inf if self.margin(float(covers[-1])) + error >= 0 else 0.0
        shallowest = critical_cover(lambda cover: self.margin(cover) + error, np.append(covers[covers < found], found))
        deeper, last_failing = covers[covers > found].tolist(), found
        if self.margin(found) >= error:
            return found - (shallowest or 0)
        for cover in deeper:
            if self.margin(cover) >= error:
                last_failing = (
                    critical_cover(lambda c: self.margin(c) - error, np.array([last_failing, cover])) or cover
                )
                break
            last_failing = cover
        return max(found - (shallowest or 0), last_failing - found)

    def _solved_deepest_doubt(self, covers: Array) -> bool:
        """Solve the deepest of these covers that a feared error would fail, and say whether there was one."""
        for cover in reversed(covers.tolist()):
            feared = [self.fine.safety_factor * each.feared_error(cover) for each in self._all_uplifts]
            if any(feared) and self.margin(cover) < sum(feared):
                return self._all_uplifts[int(np.argmax(feared))].improve(cover)
        return False


def upheaval_balances(balances: list[CoverBalance]) -> list[CoverBalance]:
    """Return each of these balances with the download, in each state of the soil. Without upheaval there are none."""
    upheaval = balances[0].uplifts.site.upheaval
    if upheaval is None:
        return []
    return [each.against_upheaval(soil, upheaval.download) for each in balances for soil in upheaval.soils]


def deepest_needed(balances: list[CoverBalance]) -> LeastCover:
    return max((each.least_cover() for each in balances), key=lambda each: each.depth)
