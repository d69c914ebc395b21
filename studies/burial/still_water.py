"""The covers that a burial finds, and how they are found with no wave, where only the weights and upheaval count."""

from dataclasses import dataclass

from mudline.analytic.pipe.flotation import PipeInSoil, still_water_forces
from mudline.model.pipe.pipe import Criterion
from mudline.studies.burial.balance import BalanceState, LeastCover
from mudline.studies.burial.build_up import BedBuildUp, BuildUpState
from mudline.studies.burial.checks import BuriedState
from mudline.studies.burial.pipe_site import PipeSite
from mudline.studies.burial.upheaval import Upheaval, still_water_cover
from mudline.studies.levels import Estimate


@dataclass(frozen=True, kw_only=True)
class Covers:
    """The covers count from the soil's surface over the pipe, without the allowance for scour."""

    site: PipeSite
    needed: dict[str, LeastCover]  # by the name of each check that can raise the cover, if it could be made
    required: LeastCover
    against_upheaval: LeastCover | None  # with no safety factor
    at_required: BuriedState  # or at the deepest cover, if none is enough
    at_given: BuriedState | None


def in_still_water(site: PipeSite) -> Covers:
    factor, deepest = site.rules.safety_factor, site.outweighing_cover(0)
    against_floating = LeastCover(still_water_cover([site.in_soil], 0, factor, deepest))
    needed: dict[str, LeastCover] = dict.fromkeys(site.rules.criteria, against_floating)
    if site.upheaval:
        needed["upheaval"] = _against_upheaval(site.upheaval, factor, deepest)
    required = max(needed.values(), key=lambda each: each.depth)
    return Covers(
        site=site,
        needed=needed,
        required=required,
        against_upheaval=_against_upheaval(site.upheaval, 1, deepest) if site.upheaval else None,
        at_required=_state(site, required.just_past(deepest)),
        at_given=None if site.pipe.cover is None else _state(site, site.cover_after_scour),
    )


def _against_upheaval(upheaval: Upheaval, factor: float, deepest: float) -> LeastCover:
    download, error = upheaval.download
    cover, deeper = (upheaval.still_water_cover(each, factor, deepest) for each in (download, download + error))
    return LeastCover(None) if cover is None else LeastCover(cover, (deepest if deeper is None else deeper) - cover)


def _state(site: PipeSite, cover: float | None) -> BuriedState:
    factor, criteria = site.rules.safety_factor, site.rules.criteria

    def balance(criterion: Criterion, soil: PipeInSoil, cover: float, download: Estimate) -> BalanceState:
        forces = still_water_forces(soil, cover, download.value)
        margin = Estimate(forces.factored_margin(factor), factor * download.error)
        return BalanceState(criterion=criterion, cover=cover, liquefied=Estimate(0, 0), margin=margin, forces=forces)

    balances, upheaval = {}, []
    if cover is not None:
        balances = {each: balance(each, site.in_soil, cover, Estimate(0, 0)) for each in criteria}
    if cover is not None and (found := site.upheaval):
        upheaval = [balance(each, soil, cover, found.download) for each in criteria for soil in found.soils]
    return BuriedState(
        cover=cover, balances=balances, bed=BedBuildUp(), build_up=BuildUpState(), screening=None, upheaval=upheaval
    )
