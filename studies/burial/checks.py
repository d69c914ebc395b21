"""The checks of a buried pipe, one function for each: from its state at a cover to a status and a reason."""

from dataclasses import dataclass, field
from typing import NamedTuple

from mudline.analytic.pipe.weight import displaced_mass, pipe_mass
from mudline.model.bed.layers import missing_biot_key
from mudline.model.outcome.checks import Check, Status, is_close
from mudline.model.pipe.pipe import Criterion
from mudline.studies.build_up.level_bed import LevelBuildUp
from mudline.studies.burial.balance import BalanceState, CoverBalance, upheaval_balances
from mudline.studies.burial.build_up import LOOSE, BedBuildUp, BuildUpAtPipe, BuildUpState
from mudline.studies.burial.pipe_site import PipeSite
from mudline.studies.burial.site import BurialSite
from mudline.studies.burial.upheaval import in_compression, why_unchecked
from mudline.studies.levels import Estimate
from mudline.studies.reporting import percentage

_HARMLESS = 0.1  # P/σ0', under which the screening passes
_NO_WAVE = "there is no wave"
_BARED = "scour would lay the pipe bare"


class Screening(NamedTuple):
    """The largest P/σ0' down to a depth, if every soil of unknown strength were loose."""

    ratio: Estimate
    depth: float
    is_harmless: bool

    @classmethod
    def of(cls, as_loose: LevelBuildUp, depth: float) -> "Screening":
        ratio = Estimate(as_loose.worst_ratio_down_to(depth), as_loose.refined.errors.residual_ratio_max)
        return cls(ratio, depth, ratio.value * (1 + as_loose.relative_error) < _HARMLESS)


@dataclass(frozen=True, kw_only=True)
class BuriedState:
    """What the checks read of the pipe at one cover, after any scour."""

    cover: float | None  # None if scour would lay it bare
    balances: dict[Criterion, BalanceState]  # by the chosen criteria
    bed: BedBuildUp
    build_up: BuildUpState
    screening: Screening | None
    upheaval: list[BalanceState] = field(default_factory=list)  # by each criterion, in each state of the soil


def buried_state(
    cover: float | None,
    chosen: list[CoverBalance],
    build_up: BuildUpAtPipe,
    screening: Screening | None,
    known_to_hold: bool = False,
) -> BuriedState:
    """Find the state at a cover. No uplift is solved if a search has shown the balances to hold there."""
    if cover is None:
        return BuriedState(cover=None, balances={}, bed=build_up.bed, build_up=BuildUpState(), screening=screening)
    state_of = CoverBalance.at if known_to_hold else CoverBalance.solved_at
    return BuriedState(
        cover=cover,
        balances={balance.criterion: state_of(balance, cover) for balance in chosen},
        bed=build_up.bed,
        build_up=build_up.at(cover, known_to_hold),
        screening=screening,
        upheaval=[state_of(balance, cover) for balance in upheaval_balances(build_up.balances or chosen)],
    )


def burial_checks(site: PipeSite, state: BuriedState) -> list[Check]:
    return [
        _momentary("seepage", site, state),
        _momentary("overburden", site, state),
        _build_up(site, state) if isinstance(site, BurialSite) else Check("build-up", "not applicable", _NO_WAVE),
        _upheaval(site, state),
        _clay_shear(site) if isinstance(site, BurialSite) else Check("clay-shear", "not applicable", _NO_WAVE),
        _scour(site, state),
        _exposure(state),
    ]


def if_loose(bed: BedBuildUp, screening: Screening) -> str:
    return (
        f"with relative_density = {LOOSE} assumed for {' and '.join(bed.unknown)}, P/σ0' reaches "
        f"{percentage(screening.ratio.value)} within {screening.depth:.3g} m of the bed"
    )


def _momentary(criterion: Criterion, site: PipeSite, state: BuriedState) -> Check:
    if criterion not in site.rules.criteria:
        return Check(criterion, "not applicable", f'burial.criterion = "{site.rules.criterion}" leaves it out')
    if state.cover is None:
        return Check(criterion, "not checked", _BARED)
    balance = state.balances[criterion]
    reason = _balance_in_words(balance, site.rules.safety_factor)
    if not balance.holds and any(other.holds for other in state.balances.values()):
        reason += ". The other criterion passes: bury the pipe deeper, or choose one with burial.criterion"
        return Check(criterion, "inconclusive", reason, is_close=balance.is_close)
    return Check(criterion, "passed" if balance.holds else "failed", reason, is_close=balance.is_close)


def _balance_in_words(balance: BalanceState, safety_factor: float) -> str:
    if balance.in_liquefied_zone:
        part = "its crown" if balance.cover >= 0 else "it"
        return f"{part} lies in the zone that liquefies, which is {balance.liquefied.value:.3f} m deep"
    net = float(balance.forces.margin)
    if balance.margin.value < 0 <= net:
        reached = balance.forces.safety_factor or 0
        return f"what holds it is {reached:.3g} times what lifts it, short of the {safety_factor:g} asked for"
    way = "downward" if net >= 0 else "upward, so it floats"
    return f"at the worst instant the net force on it is {float(f'{abs(net):.4g}'):g} N/m {way}"


def _build_up(site: BurialSite, state: BuriedState) -> Check:
    bed, found = state.bed, state.build_up
    if bed.missing_key:
        return Check("build-up", "not checked", f"{bed.missing_key} is missing")
    if bed.level is None:
        return Check("build-up", "passed", "no soil here generates any")
    if state.cover is None:
        return Check("build-up", "not checked", _BARED)
    if found.in_liquefied_zone:
        return Check(
            "build-up", "failed", _floats_or_sinks(site, state.cover, bed.liquefied_depth), is_close=found.is_close
        )
    if state.screening and state.screening.is_harmless:
        return Check("build-up", "passed", if_loose(bed, state.screening))
    if state.screening:
        keys = " and ".join(f"{soil}.cyclic_strength" for soil in bed.unknown)
        return Check("build-up", "not checked", f"it needs {keys}, or else a relative_density")
    reached = f"P/σ0' reaches {percentage(found.ratio)} down to the pipe"
    if found.undone:
        fault = _balance_in_words(found.undone, site.rules.safety_factor)
        reason = f"{reached}, and by the {found.undone.criterion} criterion {fault}"
        return Check("build-up", "failed", reason, is_close=found.is_close)
    if found.front_may_advance:
        reason = (
            f"the bed liquefies to {bed.liquefied_depth:.3g} m, and all the soil from there to the pipe can generate "
            "pressure, so the front may advance to it, which the model leaves out. A layer that generates none, or an "
            "analysis of the moving front, would settle it"
        )
        return Check("build-up", "inconclusive", reason, is_close=found.is_close)
    return Check("build-up", "passed", f"{reached}, and undoes no other check", is_close=found.is_close)


def _floats_or_sinks(site: BurialSite, cover: float, liquefied: float) -> str:
    line, water = site.setting.centre_line, site.setting.case.water
    level = site.pipe_under(cover).centre - line.surface
    of_soil = 1 + site.in_soil.overburden.unit_weight(line.bed.layer_at(level), -level) / water.unit_weight
    of_pipe = pipe_mass(site.pipe, water) / displaced_mass(site.pipe, water)
    return (
        f"it liquefies the soil at the pipe, down to {liquefied:.3g} m. That soil has a specific gravity of about "
        f"{of_soil:.2f} and the pipe {of_pipe:.2f}, so the pipe would {'float' if of_pipe < of_soil else 'sink'}"
    )


def _upheaval(site: PipeSite, state: BuriedState) -> Check:
    if not in_compression(site.case, site.pipe, site.rules):
        return Check("upheaval", "not applicable", "no [operation] puts the pipe in compression")
    if site.upheaval is None or state.cover is None:
        return Check("upheaval", "not checked", why_unchecked(site.case, site.pipe, site.rules) or _BARED)
    upheaval, allowable = site.upheaval, site.pipe.allowable_stress
    worst = min(state.upheaval, key=lambda each: (each.holds, each.margin.value))
    failing = {each.criterion for each in state.upheaval if not each.holds}
    undrained = [key for key in upheaval.clays_over(state.cover) if key in upheaval.undrained_only]
    doubt = ""
    if failing and site.rules.imperfection_height is None:
        doubt = "That hump is only assumed: give burial.imperfection_height"
    elif failing and len(failing) < len(site.rules.criteria):
        doubt = f"That is by the {worst.criterion} criterion, and the other passes"
    elif not failing and undrained:
        doubt = (
            f"But clay drains under years of compression, and may then be weaker: give {undrained[0]}.friction_angle"
        )
    elif not failing and allowable and upheaval.stress > allowable:
        doubt = f"But the beam is elastic, and its {upheaval.stress / 1e6:.0f} MPa is past pipe.allowable_stress"
    reason = (
        f"on a hump of {upheaval.hump.height:g} m it needs a download of {upheaval.download.value:.0f} N/m, and "
        + _balance_in_words(worst, site.rules.safety_factor).replace("floats", "rises")
    )
    status: Status = "inconclusive" if doubt else "failed" if failing else "passed"
    return Check("upheaval", status, f"{reason}. {doubt}" if doubt else reason, is_close=worst.is_close)


def _clay_shear(site: BurialSite) -> Check:
    clays = " and ".join(key for key, soil in site.setting.case.soils.items() if soil.is_clay)
    if not clays:
        return Check("clay-shear", "not applicable", "there is no clay")
    if (ratio := site.clay_shear) is None:
        missing = missing_biot_key(site.setting.case)
        return Check(
            "clay-shear",
            "not checked",
            f"{missing} is missing" if missing else f"{clays} is not on the pipe's vertical",
        )
    reason = (
        f"the wave's shear reaches {percentage(ratio.value)} of the clay's strength, with no slope and no loss by "
        "cycles"
    )
    if ratio.value >= 1:
        reason += ". The bed may slide and take the pipe with it, which a study of its stability would settle"
    status: Status = "passed" if ratio.value < 1 else "inconclusive"
    return Check("clay-shear", status, reason, utilisation=ratio.value, is_close=is_close(1 - ratio.value, ratio.error))


def _scour(site: PipeSite, state: BuriedState) -> Check:
    allowance = site.rules.scour_allowance
    if site.has_scour_allowance:
        if state.cover is None:
            return Check("scour", "failed", f"{allowance:g} m of scour would lay it bare")
        return Check("scour", "passed", f"the other checks are made after the {allowance:g} m that is allowed for")
    if site.in_surf_zone:
        return Check("scour", "not checked", "the pipe lies in the surf zone, and burial.scour_allowance is not given")
    return Check("scour", "not applicable", "the pipe lies outside the surf zone")


def _exposure(state: BuriedState) -> Check:
    if state.cover is not None and state.cover >= 0:
        return Check("exposure", "not applicable", "the crown is under the soil")
    return Check("exposure", "not checked", "its crown is exposed, and the flow's drag and lift on it are left out")
