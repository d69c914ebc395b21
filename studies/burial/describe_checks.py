"""The checks of a buried pipe, one function for each: from its state at a cover to a status and a reason."""

from dataclasses import replace

from mudline.analytic.beam.service import in_compression
from mudline.analytic.pipe.weight import displaced_mass, pipe_mass
from mudline.model.bed.layers import missing_biot_key
from mudline.model.outcome.checks import Check, Margin, least_margin
from mudline.model.pipe.pipe import Criterion
from mudline.studies.bed.strength import ClayShear
from mudline.studies.burial.build_up import LOOSE, NEAR_THE_BED, BedBuildUp, Screening, all_can_generate
from mudline.studies.burial.margins import BalanceState, BuildUpState, BuriedState, CoverMargins
from mudline.studies.burial.site import BurialSite
from mudline.studies.burial.upheaval import why_unchecked
from mudline.studies.reporting import force, listed, percentage

_NO_WAVE = "there is no wave"
_BARED = "scour would lay the pipe bare"
_CRITERIA_DISAGREE = "the two criteria of momentary liquefaction disagree"


def burial_checks(margins: CoverMargins, state: BuriedState | None, clay_shear: ClayShear | None) -> list[Check]:
    """There is no `state` if scour would lay the pipe bare."""
    site, waves = margins.site, margins.waves
    return [
        _momentary("seepage", site, state),
        _momentary("overburden", site, state),
        _build_up(site, margins.bed, state) if waves else Check("build-up", "not applicable", _NO_WAVE),
        _upheaval(site, state),
        _clay_shear(site, clay_shear) if waves else Check("clay-shear", "not applicable", _NO_WAVE),
        _scour(site, state, in_surf_zone=bool(waves and waves.in_surf_zone)),
        _exposure(state),
    ]


def if_loose(bed: BedBuildUp, screening: Screening) -> str:
    return (
        f"with relative_density = {LOOSE} assumed for {listed(bed.unknown)}, P/σ0' reaches "
        f"{percentage(screening.ratio.value)} within {screening.depth:.3g} m of the bed"
    )


def _momentary(criterion: Criterion, site: BurialSite, state: BuriedState | None) -> Check:
    if criterion not in site.rules.criteria:
        return Check(criterion, "not applicable", f'burial.criterion = "{site.rules.criterion}" leaves it out')
    if state is None:
        return Check(criterion, "not checked", _BARED)
    balance = state.momentary[criterion]
    check = Check.of(criterion, balance.margin, _in_words(balance, site, "floats"))
    if check.status == "failed" and not all(each.margin.fails for each in state.momentary.values()):
        remedy = "The other criterion does not fail: bury the pipe deeper, or choose one with burial.criterion"
        return Check(criterion, "inconclusive", f"{check.reason}. {remedy}", own_fault=_CRITERIA_DISAGREE)
    return check


def _in_words(balance: BalanceState, site: BurialSite, fate: str) -> str:
    if balance.margin == balance.below_zone and balance.below_zone.past_doubt < 0:
        part = "its crown" if balance.cover >= 0 else "it"
        where = "in" if balance.below_zone.value < 0 else "just under"
        return f"{part} lies {where} the zone that liquefies, which is {balance.liquefied.value:.3f} m deep"
    net = float(balance.forces.margin)
    if balance.to_spare.past_doubt < 0 <= net and site.rules.safety_factor > 1:
        reached = balance.forces.safety_factor or 0
        return f"what holds it is {reached:.3g} times what lifts it, and {site.rules.safety_factor:g} is asked for"
    way = "downward" if net >= 0 else f"upward, so it {fate}"
    return f"at the worst instant the net force on it is {force(abs(net))}/m {way}"


def _build_up(site: BurialSite, bed: BedBuildUp, state: BuriedState | None) -> Check:
    if bed.missing_key:
        return Check("build-up", "not checked", f"{bed.missing_key} is missing")
    if not (bed.known or bed.if_loose):
        return Check("build-up", "passed", "no soil here generates any")
    if state is None:
        return Check("build-up", "not checked", _BARED)
    check = Check("build-up", "passed", "")
    if state.build_up:
        reason = _of_known_soils(site, bed, state.cover, state.build_up)
        check = Check.of("build-up", state.build_up.margin, reason, tolerance_helps=False)
    if check.status != "passed":
        return check
    screening = bed.screened_to(state.cover + site.diameter)
    if screening and not screening.is_harmless:
        keys = listed(f"{soil}.cyclic_strength" for soil in bed.unknown)
        return Check("build-up", "not checked", f"it needs {keys}, or else a relative_density")
    if doubt := _zone_nearby(site, bed, state.cover):
        return Check("build-up", "inconclusive", doubt)
    return replace(check, reason=if_loose(bed, screening)) if screening else check


def _of_known_soils(site: BurialSite, bed: BedBuildUp, cover: float, found: BuildUpState) -> str:
    assert bed.known
    at_fault = found.margin if found.margin.past_doubt < 0 else None
    if at_fault == found.from_zone:
        return (
            f"it liquefies the soil at the pipe, down to {bed.liquefied_depth:.3g} m. {_floats_or_sinks(site, cover)}"
        )
    in_level_bed = percentage(bed.known.worst_ratio_down_to(cover + site.diameter))
    if at_fault == found.in_cover and found.ratio_to_bed:
        return (
            f"the pipe concentrates the shear, and P/σ0' is {percentage(found.ratio_to_bed.value)} or more from its "
            f"wall to within {NEAR_THE_BED * site.diameter:.2g} m of the bed, where without it {in_level_bed} is "
            f"reached. {_floats_or_sinks(site, cover)}"
        )
    reached = f"P/σ0' reaches {in_level_bed} in the level bed down to the pipe"
    for balance in found.balances:
        if at_fault == balance.margin:
            fault = _in_words(balance, site, "floats")
            return f"{reached}. With the pressure round the pipe, by the {balance.criterion} criterion {fault}"
    return f"{reached}, and the pressure round the pipe undoes no other check"


def _zone_nearby(site: BurialSite, bed: BedBuildUp, cover: float) -> str:
    """Say how a liquefied zone that the pipe is clear of may still reach it, if one may."""
    for top, bottom in reversed(bed.known.liquefied_zones if bed.known else []):
        if top > cover:
            depths = " to ".join(dict.fromkeys(f"{each:.3g}" for each in (top, bottom)))
            return (
                f"the pipe is clear of it, but the soil under it liquefies at {depths} m down, so "
                "the pipe may settle with the soil round it. A study of that settlement would decide"
            )
        if all_can_generate(site, bottom, cover):
            return (
                f"the bed liquefies to {bottom:.3g} m, and all the soil from there to the pipe can generate pressure, "
                "so the front may advance to it, which the model leaves out. A layer that generates none, or an "
                "analysis of the moving front, would settle it"
            )
    return ""


def _floats_or_sinks(site: BurialSite, cover: float) -> str:
    water, depth = site.case.water, cover + site.diameter / 2
    unit_weight = site.in_soil.overburden.unit_weight(site.line.bed.layer_at(-depth), depth)
    of_soil, of_pipe = (
        1 + unit_weight / water.unit_weight,
        pipe_mass(site.pipe, water) / displaced_mass(site.pipe, water),
    )
    return (
        f"Liquefied, that soil has a specific gravity of about {of_soil:.2f} and the pipe {of_pipe:.2f}, so the pipe "
        f"would {'float' if of_pipe < of_soil else 'sink'}"
    )


def _upheaval(site: BurialSite, state: BuriedState | None) -> Check:
    if not in_compression(site.case):
        return Check("upheaval", "not applicable", "no [operation] puts the pipe in compression")
    if site.upheaval is None or state is None:
        return Check("upheaval", "not checked", why_unchecked(site.case, site.pipe) or _BARED)
    margin = least_margin(each.margin for each in state.upheaval)
    worst = next(each for each in state.upheaval if each.margin == margin)
    limit, allowable = site.upheaval.at(state.cover), site.pipe.allowable_stress
    needs = f"on a hump of {limit.hump.height:g} m it needs a download of {limit.download.value:.0f} N/m"
    check = Check.of("upheaval", margin, f"{needs}, and {_in_words(worst, site, 'rises')}")

    failing = {each.criterion for each in state.upheaval if each.margin.fails}
    undrained = [key for key in site.upheaval.clays_over(state.cover) if key in site.upheaval.undrained_only]
    if 0 < len(failing) < len(site.rules.criteria):
        doubt = f"That is by the {worst.criterion} criterion, and the other does not fail"
    elif not failing and undrained:
        doubt = f"But clay drains under years of compression, and may be weaker: give {undrained[0]}.friction_angle"
    elif not failing and allowable and limit.stress > allowable:
        doubt = f"But the beam is elastic, and its {limit.stress / 1e6:.0f} MPa is past pipe.allowable_stress"
    else:
        return check
    return Check("upheaval", "inconclusive", f"{check.reason}. {doubt}")


def _clay_shear(site: BurialSite, shear: ClayShear | None) -> Check:
    clays = listed(key for key, soil in site.case.soils.items() if soil.is_cohesive)
    if not clays:
        return Check("clay-shear", "not applicable", "there is no clay")
    if shear is None:
        missing = missing_biot_key(site.case)
        reason = f"{missing} is missing" if missing else f"{clays} is not on the pipe's vertical"
        return Check("clay-shear", "not checked", reason)
    ratio = shear.ratio
    reason = (
        f"the wave's shear reaches {percentage(ratio.value)} of the undrained strength, with no slope and no loss by "
        "cycles"
    )
    if ratio.value >= 1:
        reason += ". The bed may slide and take the pipe with it, which a study of its stability would settle"
    if shear.is_outrun:
        reason += ". The wave outruns the clay's shear waves, so the bed may resonate, and its damping would decide"
        return replace(Check("clay-shear", "inconclusive", reason), utilisation=ratio.value)
    check = Check.of("clay-shear", Margin(1 - ratio.value, ratio.error), reason, "inconclusive", tolerance_helps=False)
    return replace(check, utilisation=ratio.value)


def _scour(site: BurialSite, state: BuriedState | None, in_surf_zone: bool) -> Check:
    allowance = site.rules.scour_allowance
    if state is None:
        bared = f"{allowance:g} m of scour would lay it bare"
        return Check("scour", "failed", bared, own_fault=bared)
    if site.case.gives("burial.scour_allowance"):
        return Check("scour", "passed", f"the other checks are made after the {allowance:g} m that is allowed for")
    if in_surf_zone:
        return Check("scour", "not checked", "the pipe lies in the surf zone, and burial.scour_allowance is not given")
    return Check("scour", "not applicable", "the pipe lies outside the surf zone")


def _exposure(state: BuriedState | None) -> Check:
    if state and state.cover >= 0:
        return Check("exposure", "not applicable", "the crown is under the soil")
    return Check("exposure", "not checked", "its crown is exposed, and the flow's drag and lift on it are left out")
