"""How a buried pipe stands at a cover. Each check that the cover can settle is a margin, in metres of cover.

What is costly, the uplift and the build-up round the pipe, is solved only as finely as a margin's sign calls for. A
search may interpolate both, and takes the second at its coarsest. A check solves both at its own cover.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Annotated, NamedTuple

from mudline.analytic.bed.liquefaction import overburden_depth, seepage_depth
from mudline.analytic.pipe.flotation import Balance, Forces, PipeInSoil, still_water_forces
from mudline.model.outcome.catalogue import Reported
from mudline.model.outcome.checks import Margin, least_margin
from mudline.model.pipe.pipe import Criterion
from mudline.studies.build_up.round_pipe import LOOSER
from mudline.studies.burial.build_up import BedBuildUp, BuiltUpPressure
from mudline.studies.burial.site import BurialSite
from mudline.studies.burial.upheaval import Upheaval
from mudline.studies.burial.waves import WaveAction
from mudline.studies.levels import Estimate

LIQUEFIED = 0.95  # P/σ0', from which a zone between the wall and the bed sets the pipe free
_CLEAR = 4  # errors: a margin this large needs no finer solve
_LEFT_TO_UPLIFT = 0.15  # of the error that the tolerance allows a cover
_LEVELS = 3  # of fineness, for the build-up round the pipe
_COARSEST_ERROR, _LEAST_ERROR = 0.25, 0.01  # of that pressure: on its first level, and on any
_CLOSE, _ALIKE = 0.51, 0.05  # diameters between two covers, and the difference of their P/σ0'
_DEPTH_BY = {"seepage": seepage_depth, "overburden": overburden_depth}
_FAR = Margin(1e3)


class PressurePair(NamedTuple):
    """The built-up pressure that is trusted, and another from which its error follows."""

    fine: BuiltUpPressure
    coarse: BuiltUpPressure


@dataclass(frozen=True, kw_only=True)
class BalanceState:
    """One vertical balance at one cover, at its worst instant."""

    criterion: Criterion
    cover: float
    liquefied: Estimate  # the depth of the zone
    forces: Forces
    to_spare: Margin  # what holds the pipe less the safety factor times what lifts it, as a thickness of soil

    @property
    def below_zone(self) -> Margin:
        depth, error = self.liquefied
        return Margin(max(self.cover, 0) - depth, error) if depth else _FAR

    @property
    def margin(self) -> Margin:
        return least_margin([self.below_zone, self.to_spare])


@dataclass(frozen=True, kw_only=True)
class BuildUpState:
    """How the pipe stands against the pressure that builds up round it."""

    from_zone: Margin  # its distance from the soil that liquefies in the level bed
    ratio_to_bed: Estimate | None = None  # the highest P/σ0' that holds from its wall to near the bed
    balances: list[BalanceState] = field(default_factory=list)  # over that pressure, of those that hold without it
    uplift: Annotated[Estimate | None, Reported("residual_uplift_max")] = None

    @property
    def in_cover(self) -> Margin:
        return Margin(LIQUEFIED - self.ratio_to_bed.value, self.ratio_to_bed.error) if self.ratio_to_bed else _FAR

    @property
    def margin(self) -> Margin:
        return least_margin([self.from_zone, self.in_cover, *(each.margin for each in self.balances)])


@dataclass(frozen=True, kw_only=True)
class BuriedState:
    """What the checks read of the pipe at one cover, after any scour."""

    cover: float
    momentary: dict[Criterion, BalanceState]  # by the chosen criteria
    build_up: BuildUpState | None
    upheaval: list[BalanceState]  # by each criterion, in each state of the soil

    @property
    def margin(self) -> Margin:
        states = [*self.momentary.values(), *self.upheaval]
        return least_margin([*(each.margin for each in states), self.build_up.margin if self.build_up else _FAR])


class CoverMargins:
    """The margins of one pipe at any cover. It remembers what it has solved."""

    def __init__(self, site: BurialSite, waves: WaveAction | None = None, bed: BedBuildUp | None = None) -> None:
        self.site, self.waves, self.bed = site, waves, bed or BedBuildUp()
        self.deepest = waves.deepest if waves else site.outweighing_cover(0)
        self._built_up = cache(partial(BuiltUpPressure.round_pipe, site, self.bed))
        self._searched: dict[float, BuiltUpPressure] = {}  # by cover
        self.state = cache(self._state)

    def passes(self, cover: float) -> bool:
        """Say whether every check passes. A cover that fails on a coarser build-up is not solved more finely."""
        holds = all(state.margin.value >= 0 for state in self._ever_finer(cover))
        return holds and self.state(cover).margin.past_doubt >= 0

    def _state(self, cover: float) -> BuriedState:
        """Find all that the checks read, from solves at this cover alone."""
        *_, finest = self._ever_finer(cover)
        return finest

    def _ever_finer(self, cover: float) -> Iterator[BuriedState]:
        """Yield the state on each level of the build-up, until its margins are clear."""
        state = self.without_build_up(cover)
        if self.bed.known is None or self.from_zone(cover).fails:
            yield replace(state, build_up=BuildUpState(from_zone=self.from_zone(cover))) if self.bed.known else state
            return
        for level in range(_LEVELS):
            fine = self._built_up(cover, level)
            coarse = self._built_up(cover, level - 1) if level else fine.times(1 + _COARSEST_ERROR)
            build_up = self._build_up(state, PressurePair(fine, coarse), exact=True)
            over_build_up = self._upheaval(cover, self.site.rules.safety_factor, PressurePair(fine, coarse), True)
            yield replace(state, build_up=build_up, upheaval=[*state.upheaval, *over_build_up])
            margins = [build_up.margin, least_margin([_FAR, *(each.margin for each in over_build_up)])]
            has_settled = abs(fine.ratio_to_bed - coarse.ratio_to_bed) < _LEAST_ERROR * fine.ratio_to_bed
            if all(_is_clear(each) or (has_settled and each == build_up.in_cover) for each in margins):
                return

    def without_build_up(self, cover: float, exact: bool = True) -> BuriedState:
        factor = self.site.rules.safety_factor
        momentary = {each: self._balance(cover, each, factor, exact=exact) for each in self.site.rules.criteria}
        upheaval = self._upheaval(cover, factor, None, exact)
        return BuriedState(cover=cover, momentary=momentary, build_up=None, upheaval=upheaval)

    def momentary(self, criterion: Criterion, factor: float, cover: float) -> Margin:
        return self._balance(cover, criterion, factor).margin

    def upheaval(self, factor: float, cover: float, other: Upheaval | None = None) -> Margin:
        """Return the margin without any build-up. `other` is that of another hump."""
        return least_margin(each.margin for each in self._upheaval(cover, factor, None, other=other))

    def upheaval_over_build_up(self, factor: float, cover: float) -> Margin:
        coarsest = self._coarsest(cover)
        return least_margin(each.margin for each in self._upheaval(cover, factor, PressurePair(coarsest, coarsest)))

    def from_zone(self, cover: float) -> Margin:
        """Return the pipe's distance from the nearest soil that the build-up liquefies in the level bed."""
        assert self.bed.known
        crown, invert = max(cover, 0), cover + self.site.diameter
        error = self.bed.known.refined.errors.residual_liquefaction_depth
        zones = self.bed.known.liquefied_zones
        return least_margin([_FAR, *(Margin(max(crown - bottom, top - invert), error) for top, bottom in zones)])

    def build_up(self, cover: float) -> Margin:
        if self.from_zone(cover).fails:
            return self.from_zone(cover)
        coarsest = self._coarsest(cover)
        return self._build_up(self.without_build_up(cover, exact=False), PressurePair(coarsest, coarsest)).margin

    def of_all_checks(self, cover: float) -> Margin:
        """Return the least margin, with the build-up at its coarsest, and only if the others leave it to decide."""
        margins = [self.without_build_up(cover).margin]
        if self.bed.known and margins[0].past_doubt >= 0:
            margins.append(self.build_up(cover))
            if self.site.upheaval:
                margins.append(self.upheaval_over_build_up(self.site.rules.safety_factor, cover))
        return least_margin(margins)

    def _coarsest(self, cover: float) -> BuiltUpPressure:
        """Solve the build-up for a search, or interpolate it between two covers that are close and much alike."""
        if far := BuiltUpPressure.far_below_source(self.site, self.bed, cover):
            return far
        above = max((each for each in self._searched if each < cover), default=-math.inf)
        below = min((each for each in self._searched if each >= cover), default=math.inf)
        if below - above <= _CLOSE * self.site.diameter:
            upper, lower = self._searched[above], self._searched[below]
            if abs(upper.ratio_to_bed - lower.ratio_to_bed) < _ALIKE:
                return upper.towards(lower, (cover - above) / (below - above))
        self._searched[cover] = self._built_up(cover, 0)
        return self._searched[cover]

    def _build_up(self, without: BuriedState, pressures: PressurePair, exact: bool = False) -> BuildUpState:
        cover, factor, (fine, coarse) = without.cover, self.site.rules.safety_factor, pressures
        holding = [criterion for criterion, balance in without.momentary.items() if balance.margin.value >= 0]
        ratio_error = max(abs(fine.ratio_to_bed - coarse.ratio_to_bed), _LEAST_ERROR * fine.ratio_to_bed)
        return BuildUpState(
            from_zone=self.from_zone(cover),
            ratio_to_bed=Estimate(fine.ratio_to_bed, ratio_error),
            balances=[self._balance(cover, each, factor, pressures, exact) for each in holding],
            uplift=Estimate(fine.uplift, max(abs(fine.uplift - coarse.uplift), _LEAST_ERROR * fine.uplift)),
        )

    def _upheaval(
        self,
        cover: float,
        factor: float,
        pressures: PressurePair | None,
        exact: bool = False,
        other: Upheaval | None = None,
    ) -> list[BalanceState]:
        if (upheaval := other or self.site.upheaval) is None:
            return []
        download = upheaval.at(cover).download
        return [
            self._balance(cover, criterion, factor, pressures, exact, soil, download)
            for criterion in self.site.rules.criteria
            for soil in upheaval.soils
        ]

    def _balance(
        self,
        cover: float,
        criterion: Criterion,
        factor: float,
        pressures: PressurePair | None = None,
        exact: bool = False,
        soil: PipeInSoil | None = None,
        download: Estimate | None = None,
    ) -> BalanceState:
        """Weigh what holds the pipe against what lifts it, with any built-up pressure and any download among that."""
        site, waves, soil, download = self.site, self.waves, soil or self.site.in_soil, download or Estimate(0, 0)

        def state(forces: Forces, error: float, liquefied: Estimate) -> BalanceState:
            to_spare = forces.factored_margin(factor), error + factor * download.error
            in_metres = Margin(*(each / site.weight_of_a_metre for each in to_spare))
            return BalanceState(
                criterion=criterion, cover=cover, liquefied=liquefied, forces=forces, to_spare=in_metres
            )

        if waves is None:
            return state(still_water_forces(soil, cover, download.value), 0.0, Estimate(0, 0))

        fine, coarse = (
            Balance(soil, waves.sea, each.profile, getattr(each.depths, criterion), factor, download.value)
            for each in (waves.liquefied.fine, waves.liquefied.coarse)
        )
        depth_error = getattr(waves.liquefied.errors, criterion)
        if pressures:
            fine, coarse = _over(fine, criterion, pressures.fine), _over(coarse, criterion, pressures.coarse)
            depth_error += abs(fine.liquefied - coarse.liquefied)
        tolerance = waves.tolerance * (LOOSER if pressures and not exact else 1)
        close_enough = _LEFT_TO_UPLIFT * tolerance * max(cover, site.diameter / 2) * site.weight_of_a_metre
        for transfer, uplift_error, _ in waves.uplifts.ever_closer(cover, may_interpolate=not exact):
            _, forces = fine.worst(cover, transfer)
            roughly = state(forces, factor * uplift_error, Estimate(fine.liquefied, depth_error))
            if not exact and roughly.to_spare.value > _CLEAR * roughly.to_spare.error + site.diameter:
                return roughly  # a search needs no closer error so far from zero
            field_error = abs(forces.factored_margin(factor) - coarse.least_margin(cover, transfer))
            found = state(forces, field_error + factor * uplift_error, Estimate(fine.liquefied, depth_error))
            is_settled = found.below_zone.fails or _is_clear(found.to_spare)
            if is_settled or factor * uplift_error < max(close_enough, field_error):
                break
        return found


def _is_clear(margin: Margin) -> bool:
    return abs(margin.value) >= _CLEAR * margin.error


def _over(balance: Balance, criterion: Criterion, pressure: BuiltUpPressure) -> Balance:
    """Add a built-up pressure and its uplift to a balance, and find the liquefied depth again."""
    profile = balance.profile.with_steady(pressure.depths, pressure.largest)
    depth = _DEPTH_BY[criterion](profile, balance.site.overburden, balance.sea.highest)
    return replace(balance, profile=profile, liquefied=depth, steady_uplift=balance.steady_uplift + pressure.uplift)
