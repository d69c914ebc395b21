"""The check against pore pressure that builds up.

It fails if the pipe touches the zone that this liquefies, or if it undoes a momentary criterion that had passed.
"""

from dataclasses import replace

from mudline.analytic.pipe.flotation import covers_to_try
from mudline.analytic.pipe.weight import displaced_mass, pipe_mass
from mudline.model.bed.cyclic import lacks_cyclic_strength
from mudline.model.outcome.outcome import Assumption, Danger, Notes, Solved
from mudline.studies.build_up.findings import share
from mudline.studies.build_up.level_bed import LevelBuildUp
from mudline.studies.build_up.round_pipe import LOOSER
from mudline.studies.build_up.setting import MODEL, BuildUpSetting, fit_to_density
from mudline.studies.burial.build_up.level import LOOSE, BedBuildUp
from mudline.studies.burial.build_up.uplift import ResidualUplifts
from mudline.studies.burial.check import Check
from mudline.studies.burial.criterion import CriterionBalance, Judgement
from mudline.studies.burial.critical import find_critical_cover
from mudline.studies.burial.momentary import Momentary
from mudline.studies.burial.site import BurialSetting
from mudline.studies.burial.uplifts import Uplifts
from mudline.studies.reporting import tolerance_missed

_NAME = "build-up"
_DEPTH = "residual_liquefaction_depth"
_HARMLESS = 0.1  # P/σ0', under which the screening passes
_MOST_SOLVES = 8  # round the pipe, for one criterion
_MOMENTARY_ONLY = "required_cover covers the momentary checks alone."


def check_build_up(burial: BurialSetting, bed: BedBuildUp, momentary: Momentary) -> Check:
    if bed.lacks:
        warning = Danger(
            f"Pore pressure that builds up is not checked, since that needs Biot's shear stress, and {bed.lacks}. "
            f"In loose silt or fine sand it may govern. {_MOMENTARY_ONLY}"
        )
        return Check(name=_NAME, made=False, at_given_cover=Judgement(passed=None, reason=bed.lacks), notes=[warning])
    if bed.setting is None or bed.level is None:
        judgement = Judgement(passed=True, reason="no soil here generates any")
        return Check(name=_NAME, at_given_cover=judgement, notes=[Solved(_DEPTH, 0.0, 0.0)])
    if bed.unknown:
        return _screened(burial, bed, bed.level, momentary)
    return _solved(burial, bed.setting, bed.level, momentary)


def _screened(burial: BurialSetting, bed: BedBuildUp, as_loose: LevelBuildUp, momentary: Momentary) -> Check:
    """One screening serves the cover that is given and the one that is required, so it reaches below both."""
    needed = [burial.deepest if check.cover is None else check.cover for check in momentary.checks]
    invert = max(*needed, burial.cover_after_scour or 0) + 2 * burial.site.radius
    ratio, error = as_loose.worst_ratio_down_to(invert), as_loose.refined.errors["residual_ratio_max"]
    soils = " and ".join(bed.unknown)
    if_loose = (
        f"with relative_density = {LOOSE} assumed for {soils}, P/σ0' reaches {share(ratio)} within {invert:.3g} m of "
        "the bed"
    )
    notes: Notes = [Solved("screening_ratio", ratio, error), MODEL]
    if ratio * (1 + as_loose.relative_error) < _HARMLESS:
        assumed = Assumption(
            f"Build-up is only screened: {if_loose}, which is under the {_HARMLESS:.0%} that would matter."
        )
        return Check(name=_NAME, at_given_cover=Judgement(passed=True, reason=if_loose), notes=[*notes, assumed])

    notes.append(
        Danger(
            f"Pore pressure may build up and govern: {if_loose}. To check it, give {bed.unknown[0]}.relative_density, "
            f"or cyclic_strength and cyclic_exponent. Until then {_MOMENTARY_ONLY}"
        )
    )
    judgement = Judgement(passed=None, reason=f"the cyclic strength of {soils} is not given")
    if bed.of_known_soils and burial.cover_after_scour is not None:
        judgement = _in_liquefied_zone(burial, bed.of_known_soils, burial.cover_after_scour) or judgement
    return Check(name=_NAME, made=False, at_given_cover=judgement, notes=notes)


def _solved(burial: BurialSetting, setting: BuildUpSetting, level: LevelBuildUp, momentary: Momentary) -> Check:
    case, residual = burial.setting.case, ResidualUplifts(burial, setting, level)
    criteria = [
        each.over_build_up(level.column.depths, level.history.largest, level.relative_error)
        for each in momentary.chosen
    ]
    needs = [_least_cover(each, momentary.uplifts, residual, level) for each in criteria]
    cover, error = max(needs, key=lambda need: float("inf") if need[0] is None else need[0])

    notes = [
        Solved(_DEPTH, level.depth, level.refined.errors[_DEPTH]),
        Solved(
            "residual_ratio_max",
            level.refined.values["residual_ratio_max"],
            level.refined.errors["residual_ratio_max"],
        ),
        *tolerance_missed(case, ["the build-up"], [level.refined.excess.max()]),
        *fit_to_density(case),
        *_soils_taken_as_loose(burial),
        MODEL,
    ]
    judgement, given = None, burial.cover_after_scour
    if given is not None:
        judgement = _in_liquefied_zone(burial, level, given) or _judged(criteria, momentary, residual, level, given)
        if given in residual.solved:
            notes.append(Solved("residual_uplift_max", residual.solved[given].uplift, residual.solved[given].error))
    return Check(name=_NAME, cover=cover, error=error, at_given_cover=judgement, notes=notes)


def _least_cover(
    criterion: CriterionBalance, uplifts: Uplifts, residual: ResidualUplifts, level: LevelBuildUp
) -> tuple[float | None, float]:
    """And its error. The pipe's own build-up is solved only where the most that it could lift would matter."""
    burial, depth_error = uplifts.burial, level.refined.errors[_DEPTH]
    covers = covers_to_try(criterion.fine, burial.deepest, shallowest=level.depth)
    if not len(covers):
        return None, 0.0
    at_most = find_critical_cover(criterion.with_changes(steady_uplift=residual.bound), uplifts, shallowest=level.depth)
    if at_most.cover == covers[0]:
        return at_most.cover, (at_most.error or 0) + depth_error

    criterion, doubt = criterion.with_changes(steady_uplift=residual.at), 0.0
    for _ in range(_MOST_SOLVES):
        found = find_critical_cover(criterion, uplifts, shallowest=level.depth, doubt=doubt)
        trial = float(covers[-1]) if found.cover is None else found.cover
        distance = min((abs(trial - solved) for solved in residual.solved), default=float("inf"))
        if distance <= LOOSER * burial.setting.tolerance * max(trial, burial.site.radius):
            break
        doubt = residual.solve(trial).error
    return found.cover, (found.error or 0) + depth_error + distance


def _in_liquefied_zone(burial: BurialSetting, level: LevelBuildUp, cover: float) -> Judgement | None:
    pipe, line, water = burial.pipe_under(cover), burial.setting.centre_line, burial.setting.case.water
    if not level.liquefies_between(max(cover, 0), cover + 2 * pipe.radius):
        return None
    of_soil = 1 + burial.site.overburden.unit_weights[line.bed.layer_at(pipe.centre - line.surface)] / water.unit_weight
    of_pipe = pipe_mass(burial.pipe, water) / displaced_mass(burial.pipe, water)
    reason = (
        f"it liquefies the soil at the pipe, down to {level.depth:.3g} m. That soil has a specific gravity of about "
        f"{of_soil:.2f} and the pipe {of_pipe:.2f}, so the pipe would {'float' if of_pipe < of_soil else 'sink'}"
    )
    return Judgement(passed=False, reason=reason, doubtful=level.depth - cover < level.refined.errors[_DEPTH])


def _judged(
    criteria: list[CriterionBalance], momentary: Momentary, residual: ResidualUplifts, level: LevelBuildUp, cover: float
) -> Judgement:
    uplift, uplift_error = momentary.uplifts.solve(cover)
    reached = (
        f"P/σ0' reaches {share(level.worst_ratio_down_to(cover + 2 * criteria[0].fine.site.radius))} down to the pipe"
    )
    doubtful = False
    for criterion, without in zip(criteria, momentary.checks, strict=True):
        if not (without.at_given_cover and without.at_given_cover.passed):
            continue
        judgement = criterion.with_changes(steady_uplift=residual.bound).judged(cover, uplift, uplift_error)
        if not judgement.passed and max(cover, 0) >= criterion.fine.liquefied:
            error = uplift_error + residual.solve(cover).error
            judgement = criterion.with_changes(steady_uplift=residual.at).judged(cover, uplift, error)
        if not judgement.passed:
            return replace(judgement, reason=f"{reached}, and by the {criterion.name} criterion {judgement.reason}")
        doubtful |= judgement.doubtful
    return Judgement(passed=True, reason=f"{reached}, and undoes no other check", doubtful=doubtful)


def _soils_taken_as_loose(burial: BurialSetting) -> Notes:
    unknown = [key for key, soil in burial.setting.case.soils.items() if lacks_cyclic_strength(soil)]
    text = f"Beside the trench, relative_density = {LOOSE} is assumed for {' and '.join(unknown)}."
    return [Assumption(text)] if unknown else []
