"""The results and sentences of the `burial` analysis."""

from dataclasses import replace

from mudline.analytic.pipe.flotation import FORCE_NAMES
from mudline.model.bed.cyclic import lacks_cyclic_strength
from mudline.model.case import Case
from mudline.model.outcome.checks import Check, verdict
from mudline.model.outcome.outcome import (
    Assumption,
    Caution,
    ClosedForm,
    Danger,
    Fact,
    FilledIn,
    Finding,
    Headline,
    Judged,
    Notes,
    Outcome,
    Solved,
)
from mudline.studies.bed.describe import (
    ELASTIC_KEYS,
    discretisation,
    liquefaction_near_pipe,
    liquefaction_notes,
    setting_keys_used,
    setting_notes,
)
from mudline.studies.build_up.describe import BUILD_UP_MODEL, CYCLIC_KEYS, fit_to_density
from mudline.studies.burial.backfill import LeastBackfill
from mudline.studies.burial.balance import LeastCover
from mudline.studies.burial.build_up import LOOSE
from mudline.studies.burial.checks import BuriedState, burial_checks, if_loose
from mudline.studies.burial.describe_upheaval import burial_keys, still_water_keys, upheaval_notes
from mudline.studies.burial.figures import BurialExhibits
from mudline.studies.burial.forces import ForcesAtCover
from mudline.studies.burial.pipe_site import PipeSite
from mudline.studies.burial.site import BurialSite
from mudline.studies.burial.solve import BurialSolution
from mudline.studies.burial.still_water import Covers
from mudline.studies.burial.upheaval_figures import UpheavalExhibits
from mudline.studies.pipe.describe import pipe_assumptions, pipe_keys_used, scattering_notes
from mudline.studies.reporting import ignored_keys, margin_warning, rounded_up, tolerance_missed

_CRITICAL_KEYS = {"seepage": "critical_cover", "overburden": "critical_cover_overburden"}
_GOVERNORS = {
    "seepage": "the seepage criterion",
    "overburden": "the overburden criterion",
    "build-up": "build-up",
    "upheaval": "upheaval",
    "scour": "the allowance for scour",
    "none": "no check",
}
_MOMENTARY_ONLY = "required_cover covers the momentary checks alone."
_MAY_GOVERN = "In loose silt or fine sand it may govern."
_ASSUMPTIONS = (
    "The pipe would lift the block of soil above it between vertical slip planes, with the earth pressure at rest "
    "on them. Liquefied soil neither weighs nor resists, and the pipe must lie below it.",
    "The seepage in that block is that without the pipe. The forces and the safety_factor among the results are those "
    "of the seepage criterion, before any scour or build-up, so they alone prove nothing.",
    "Scour is only allowed for, not predicted.",
)


def describe(case: Case, solution: Covers) -> Outcome:
    site = solution.site
    at_required = [replace(check, is_close=False) for check in burial_checks(site, solution.at_required)]
    checks = _with_utilisations(solution, solution.at_given) if solution.at_given else at_required
    notes: Notes = [
        *([] if case.burial else [FilledIn("burial", {})]),
        *(_verdict(solution, checks) if solution.at_given else []),
        *(
            _required_backfill(solution.site, solution.backfill)
            if isinstance(solution, BurialSolution) and solution.backfill
            else []
        ),
        *_required_cover(solution, at_required),
        *checks,
        *upheaval_notes(solution),
    ]
    if isinstance(solution, BurialSolution):
        return Outcome.of(case, [*notes, *_under_waves(case, solution)], BurialExhibits(solution, checks))
    notes += [
        *ignored_keys(case, still_water_keys(case, site)),
        Solved("submerged_weight", site.in_soil.submerged_weight, 0.0),
        *_buoyancy_warning(site.in_soil.submerged_weight),
        Assumption("There is no [wave], so nothing that a storm does is checked."),
    ]
    return Outcome.of(case, notes, UpheavalExhibits(site, []))


def _under_waves(case: Case, solution: BurialSolution) -> Notes:
    site, setting = solution.site, solution.site.setting
    return [
        *_critical_covers(case, solution),
        *_build_up_notes(case, solution.at_given or solution.at_required),
        *setting_notes(setting, solution.limits, with_build_up=True),
        *ignored_keys(case, _keys_used(site)),
        *liquefaction_notes(setting, solution.liquefied),
        *(
            _forces(solution, solution.forces)
            if solution.forces
            else [Fact("unknowns", "", solution.first_solver.unknown_count)]
        ),
        *_papers_method(solution),
        Fact("covers_solved", "", len(solution.seepage.uplifts.sizes)),
        *_buoyancy_warning(site.in_soil.submerged_weight),
        *pipe_assumptions(setting, site.pipe_under(0)),
        *map(Assumption, _ASSUMPTIONS),
    ]


def _with_utilisations(solution: Covers, state: BuriedState) -> list[Check]:
    """Give each check the cover that it needs over that which there is, unless that ratio would belie its status."""
    checks = []
    for check in burial_checks(solution.site, state):
        needed = solution.needed.get(check.name, LeastCover(None)).cover
        if needed is not None and state.cover is not None and state.cover > 0:
            utilisation = float(needed / state.cover)
            if check.outcome == ("passes" if utilisation <= 1 else "fails"):
                check = replace(check, utilisation=utilisation)
        checks.append(check)
    return checks


def _verdict(solution: Covers, checks: list[Check]) -> Notes:
    site, word = solution.site, verdict(checks)
    given, cover, scour = site.pipe.cover or 0.0, site.cover_after_scour, site.rules.scour_allowance
    if cover is None:
        return [
            Judged(),
            Headline(f"With {given:g} m of cover the pipe is {word}: {scour:g} m of scour would lay it bare."),
        ]
    after_scour = f", and {given - scour:g} m after scour," if scour else ""
    if (trench := site.case.trench) and trench.surface:
        after_scour += f" and {trench.fill:g} m of backfill"
    failed = " and ".join(dict.fromkeys(_subject(check) for check in checks if check.status == "failed"))
    why = f"it fails the check of {failed}" if failed else _still_open(checks) or "it passes every check below"
    notes: Notes = [Judged(), Headline(f"With {given:g} m of cover{after_scour} the pipe is {word}: {why}.")]
    if word != "safe" and checks[0].status == "passed" and site.case.wave:
        notes.append(
            Finding("The safety factor among the results is of the seepage criterion alone, and does not make it safe.")
        )
    needs_more = 0 <= cover < solution.required.depth - solution.required.error and cover <= site.room
    if needs_more and not any(check.outcome == "fails" for check in checks):
        text = f"The pipe passes at {given - scour:g} m of cover, but not at every deeper one: see the required cover."
        notes.append(Danger(text))
    return [*notes, *margin_warning(checks)]


def _subject(check: Check) -> str:
    return check.title.split(",")[0].lower()


def _still_open(checks: list[Check]) -> str:
    """Say which checks are not settled, or nothing if all are."""
    doubts = []
    for check in checks:
        if check.status == "inconclusive" and check.name in _CRITICAL_KEYS:
            doubts.append("the two criteria of momentary liquefaction disagree")
        elif check.is_open:
            doubts.append(f"{_subject(check)} is {check.status}")
    return ", and ".join(doubts)


def _required_cover(solution: Covers, checks: list[Check]) -> Notes:
    site, required, scour = solution.site, solution.required, solution.site.rules.scour_allowance
    governs, in_trench = _governing(solution), bool(site.surface)
    if required.cover is None:
        remedy = "denser or coarser soil round it, or" if governs == "build-up" else "more weight, an anchor or"
        fate = "buckle upwards" if governs == "upheaval" else "float or lie in liquefied soil"
        no_cover = "With the backfill as it is, no cover" if in_trench else "No cover"
        return [
            Solved("required_cover", None),
            Solved("governed_by", governs),
            Headline(f"{no_cover} is enough, and {_GOVERNORS[governs]} governs."),
            Danger(
                f"There is no safe cover: {_end_of_room(site)}, and even at the bottom the pipe would {fate}. "
                f"It needs {'more backfill, ' if in_trench else ''}{remedy} a rock cover."
            ),
        ]
    from_bed, still_open = site.from_bed(required.cover + scour), _still_open(checks)
    passing = "the checks that set the cover" if still_open else "every check"
    text = (
        f"The pipe needs {rounded_up(from_bed or 0)} m of cover to pass {passing}, and {_GOVERNORS[governs]} governs."
    )
    if from_bed == 0:
        text = f"The pipe passes {passing} with no cover: its crown may be level with the bed."
    text += f" That includes {scour:g} m for scour." if scour else ""
    text += f" At that cover it is still unproven: {still_open}." if still_open else ""
    notes: Notes = [Solved("required_cover", from_bed, required.error), Solved("governed_by", governs), Headline(text)]
    if required.cover + scour > site.room:
        notes.append(Danger(f"With its allowance for scour the pipe does not fit, since {_end_of_room(site)}."))
    return notes


def _governing(solution: Covers) -> str:
    """Name the first check that needs the required cover, to within the errors, or "none" if no check raises it."""
    required, site = solution.required, solution.site
    if required.cover == 0:
        return "scour" if site.rules.scour_allowance else "none"
    same = 0.0 if required.cover is None else max(required.error, site.case.solver.tolerance * required.cover)
    in_order = sorted(solution.needed.items(), key=lambda each: each[0] == "upheaval")  # it includes the others
    return next(name for name, each in in_order if each.depth > 0 and each.depth >= required.depth - same)


def _end_of_room(site: PipeSite) -> str:
    trench = site.case.trench
    if trench and trench.surface:
        return f"the trench holds {trench.fill:g} m of backfill"
    return (
        f"the trench is {trench.depth:g} m deep"
        if trench
        else f"the bed is {sum(layer.thickness for layer in site.case.layer):g} m thick"
    )


def _required_backfill(site: BurialSite, found: LeastBackfill) -> Notes:
    trench, notes = site.case.trench, Notes()
    assert trench
    if trench.backfill is None:
        notes.append(Caution("There is no [trench.backfill], so the required backfill is that of the soil of layer.1."))
    if found.thickness is None:
        text = f"At this cover no backfill is enough, not even the full {trench.depth:g} m."
        return [
            Solved("required_backfill_thickness", None),
            Headline(f"{text} Lay the pipe deeper, or weigh it down."),
            *notes,
        ]
    still_open = _still_open(found.checks)
    text = f"At this cover the pipe needs {rounded_up(found.thickness.value)} m of backfill above the trench's floor"
    text += f". With that it is still unproven: {still_open}." if still_open else " to pass every check."
    return [Solved("required_backfill_thickness", *found.thickness), Headline(text), *notes]


def _critical_covers(case: Case, solution: BurialSolution) -> Notes:
    notes: Notes = []
    for criterion, found in solution.critical.items():
        key, error = _CRITICAL_KEYS[criterion], None if found.cover is None else found.error
        notes += [
            Solved(key, solution.site.from_bed(found.cover), error),
            *tolerance_missed(case, [key], [found.excess]),
        ]
    if solution.site.rules.safety_factor != 1:
        excess = max(solution.needed[criterion].excess for criterion in solution.site.rules.criteria)
        notes += tolerance_missed(case, ["required_cover"], [excess])
    return notes


def _build_up_notes(case: Case, state: BuriedState) -> Notes:
    bed, screening = state.bed, state.screening
    if bed.missing_key:
        text = "Pore pressure that builds up is not checked, since that needs Biot's shear stress"
        return [Danger(f"{text}, and {bed.missing_key} is missing. {_MAY_GOVERN} {_MOMENTARY_ONLY}")]
    if bed.level is None:
        return [Solved("residual_liquefaction_depth", 0.0, 0.0)]
    if screening:
        found = if_loose(bed, screening)
        harmless = Assumption(f"Build-up is only screened: {found}, which is under the 10% that would matter.")
        may_govern = Danger(
            f"Pore pressure may build up and govern: {found}. To check it, give {bed.unknown[0]}.relative_density, "
            f"or cyclic_strength and cyclic_exponent. Until then {_MOMENTARY_ONLY}"
        )
        return [
            Solved("screening_ratio", *screening.ratio),
            BUILD_UP_MODEL,
            harmless if screening.is_harmless else may_govern,
        ]
    beside = " and ".join(key for key, soil in case.soils.items() if lacks_cyclic_strength(soil))
    return [
        *(
            Solved(key, *bed.level.refined.estimate(key))
            for key in ("residual_liquefaction_depth", "residual_ratio_max")
        ),
        *tolerance_missed(case, ["the build-up"], [bed.level.refined.excess.max()]),
        *fit_to_density(case),
        *([Assumption(f"Beside the trench, relative_density = {LOOSE} is assumed for {beside}.")] if beside else []),
        BUILD_UP_MODEL,
        *([Solved("residual_uplift_max", *state.build_up.uplift)] if state.build_up.uplift else []),
    ]


def _forces(solution: BurialSolution, found: ForcesAtCover) -> Notes:
    site, size = solution.site, found.size
    no_factor = Finding(
        "There is no safety factor, since nothing lifts the pipe at the instant of least margin: it is heavier "
        "than water, and the wave then pushes it down."
    )
    overburden_checked = "overburden" in site.rules.criteria
    return [
        *tolerance_missed(site.setting.case, ["uplift"], [size.excess]),
        *discretisation(size.cells, size.order, size.unknowns, size.sampling),
        *scattering_notes(site.sea, solution.first_solver, solution.keulegan_carpenter_number),
        Fact("cover_checked", "m", site.from_bed(found.cover)),
        *(Solved(name, *force) for name, force in found.forces.items()),
        *(
            [Solved("safety_factor", *found.safety_factor)]
            if found.safety_factor
            else [Solved("safety_factor", None), no_factor]
        ),
        Solved("worst_time", *found.time),
        *liquefaction_near_pipe(site.setting, solution.liquefied, site.pipe_under(found.cover), overburden_checked),
    ]


def _papers_method(solution: BurialSolution) -> Notes:
    site, paper, trough = solution.site, solution.paper, solution.paper.trough
    notes: Notes = [
        ClosedForm("critical_cover", site.from_bed(paper.cover)),
        ClosedForm("critical_cover_at_trough", site.from_bed(trough.cover if trough else None)),
        ClosedForm("liquefaction_depth_at_trough", trough.balance.liquefied if trough else None),
    ]
    for suffix, (time, forces, undisturbed) in zip(("", "_at_trough"), solution.papers_forces, strict=False):
        names = [name for name in (*FORCE_NAMES, "safety_factor") if not (suffix and name == "submerged_weight")]
        notes += [] if suffix else [ClosedForm("worst_time", site.sea.in_first_cycle(time))]
        notes += [ClosedForm(name + suffix, getattr(forces, name)) for name in names]
        notes.append(ClosedForm("undisturbed_uplift" + suffix, undisturbed))
    if site.setting.centre_line.surface or paper.cover is None or trough is None or trough.cover is None:
        return notes
    lag = paper.lag_behind_trough
    when = "" if lag is None else f", {abs(lag):.0f}° {'after' if lag >= 0 else 'before'} the trough,"
    comparison = Finding(
        "For comparison, Qi et al. (2016) use the seepage criterion alone and look only under the trough, and "
        f"their method gives {trough.cover:.3f} m. But the pore pressure is out of step with the wave, and at "
        f"the worst instant{when} it gives {paper.cover:.3f} m. The critical cover here differs from that only "
        "in solving for the uplift, where the paper uses Magda's envelope."
    )
    return [*notes, comparison]


def _buoyancy_warning(submerged_weight: float) -> Notes:
    warning = Danger(
        f"The pipe is lighter than water, by {-submerged_weight:.4g} N/m. Only the soil holds it "
        "down, so it will float in an open trench, in fluid backfill, or if scour removes the cover."
    )
    return [warning] if submerged_weight < 0 else []


def _keys_used(site: BurialSite) -> set[str]:
    keys = {"wave.duration"} | CYCLIC_KEYS | ELASTIC_KEYS | burial_keys(site)
    return keys | setting_keys_used(site.setting) | pipe_keys_used(site.setting)
