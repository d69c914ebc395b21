"""The results and sentences of the `burial` analysis."""

import math
from functools import partial

from mudline.analytic.pipe.flotation import FORCE_NAMES
from mudline.analytic.pipe.hump import palmer_download
from mudline.analytic.pipe.weight import weight_keys
from mudline.model.bed.cyclic import lacks_cyclic_strength
from mudline.model.case import Case
from mudline.model.outcome.outcome import Assumption, ClosedForm, Danger, Description, Fact, FilledIn, Finding, Notes
from mudline.studies.bed.describe import (
    ELASTIC_KEYS,
    discretisation,
    liquefaction_near_pipe,
    liquefaction_notes,
    setting_keys_used,
    setting_notes,
)
from mudline.studies.build_up.describe import BUILD_UP_MODEL, CYCLIC_KEYS, fit_to_density
from mudline.studies.burial.build_up import HARMLESS, LOOSE
from mudline.studies.burial.describe_answer import answer
from mudline.studies.burial.describe_checks import if_loose
from mudline.studies.burial.figures import BurialExhibits, CoverExhibits
from mudline.studies.burial.forces import WaveResults
from mudline.studies.burial.margins import BuriedState, CoverMargins
from mudline.studies.burial.site import BurialSite
from mudline.studies.burial.solve import CRITICAL_KEYS, BurialSolution
from mudline.studies.burial.upheaval import Upheaval
from mudline.studies.burial.waves import WaveAction
from mudline.studies.pipe.describe import pipe_assumptions, pipe_keys_used, scattering_notes
from mudline.studies.reporting import force, ignored_keys, listed, results_of, tolerance_missed

_ASSUMPTIONS = (
    "The pipe would lift the block of soil above it between vertical slip planes, with the earth pressure at rest "
    "on them. Liquefied soil neither weighs nor resists, and the pipe must lie below it.",
    "The wave's seepage in that block is that without the pipe. The forces and the safety_factor among the results are "
    "those of the seepage criterion, before any scour or build-up, so they alone prove nothing.",
    "Scour is only allowed for, not predicted.",
)
_KEYS_IN_STILL_WATER = {
    *(f"layer.{key}" for key in ("submerged_unit_weight", "friction_angle", "cohesion", "undrained_strength")),
    *(f"trench.{key}" for key in ("depth", "base_width", "side_slope", "backfill_thickness")),
    *("layer.thickness", "pipe.cover", "pipe.diameter", "water.density", "water.depth"),
}


def describe(case: Case, solution: BurialSolution) -> Description:
    site, waves = solution.margins.site, solution.margins.waves
    state, weight = solution.at_given or solution.at_required, site.in_soil.submerged_weight
    notes = [*([] if case.burial else [FilledIn("burial", {})]), *answer(solution)]
    if site.upheaval:
        notes += _upheaval(site, site.upheaval, state.cover)
    if weight < 0:
        only_soil = "Only the soil holds it down, so it will float in an open trench, in fluid backfill, or if scour"
        notes.append(Danger(f"The pipe is lighter than water, by {force(-weight)}/m. {only_soil} removes the cover."))
    if not (waves and solution.limits):
        notes += [
            *ignored_keys(case, _own_keys(site) | _KEYS_IN_STILL_WATER),
            *results_of(site),
            Assumption("There is no [wave], so nothing that a storm does is checked."),
        ]
        return Description(notes, CoverExhibits(solution), partial(_details, solution))

    setting = waves.setting
    keys = {"wave.duration"} | CYCLIC_KEYS | ELASTIC_KEYS | _own_keys(site)
    notes += [
        *_build_up(case, solution.margins, state),
        *setting_notes(setting, solution.limits, with_build_up=True),
        *ignored_keys(case, keys | setting_keys_used(setting) | pipe_keys_used(setting)),
        *liquefaction_notes(setting, waves.liquefied),
        *pipe_assumptions(setting, site.pipe_under(0)),
        *map(Assumption, _ASSUMPTIONS),
    ]
    return Description(notes, BurialExhibits(solution, waves), partial(_details, solution))


def _details(solution: BurialSolution) -> Notes:
    site, waves, critical = solution.margins.site, solution.margins.waves, solution.critical
    notes = results_of(solution.critical_covers)
    if not (waves and solution.of_waves):
        return notes
    for criterion in ("seepage", "overburden"):
        found = critical[criterion]
        excess = found.error / (waves.tolerance * max(found.value, site.diameter / 2)) if found else 0
        notes += tolerance_missed(site.case, [CRITICAL_KEYS[criterion]], [excess])
    notes += [*_forces(site, waves, solution.of_waves), *_papers_method(site, solution.of_waves)]
    return [*notes, Fact("covers_solved", "", len(waves.uplifts.best))]


def _upheaval(site: BurialSite, upheaval: Upheaval, cover: float) -> Notes:
    hump, _, download, _ = upheaval.at(cover)
    angle, given_factor = math.radians(upheaval.soils[-1].friction_angles[0, 0]), site.rules.uplift_factor
    factor = (1 - math.sin(angle)) * math.tan(angle) if given_factor is None else given_factor
    in_clay = Assumption(
        "Clay resists by the lesser of its undrained and drained strength. Give a backfill's remoulded strength."
    )
    return [
        *results_of(upheaval.at(cover)),
        ClosedForm("upheaval_download", palmer_download(hump)),
        Fact("compression", "N", hump.compression),
        Fact("imperfection_height", "m", hump.height),
        Fact("mobilisation", "m", hump.mobilisation),
        Fact("uplift_factor", "", factor),
        Finding(
            f"A compression of {hump.compression / 1e3:.0f} kN on a hump of {hump.height:g} m needs a download of "
            f"{download.value:.0f} N/m, of which the pipe's weight gives {hump.weight:.0f}. The design curve of Palmer "
            f"et al. (1990) gives {palmer_download(hump):.0f} N/m. The top soil's uplift factor is {factor:.2f}."
        ),
        Assumption("The pipe is an elastic beam that was laid over a prop, and no feed-in relieves its compression."),
        *([in_clay] if upheaval.clays else []),
    ]


def _build_up(case: Case, margins: CoverMargins, state: BuriedState) -> Notes:
    bed = margins.bed
    if bed.missing_key:
        unchecked = Danger(
            f"Pore pressure that builds up is not checked, since that needs Biot's shear stress, and {bed.missing_key} "
            "is missing. In loose silt or fine sand it may govern. required_cover covers the momentary checks alone."
        )
        return [unchecked]
    if screening := bed.screened_to(state.cover + margins.site.diameter):
        found = if_loose(bed, screening)
        harmless = Assumption(
            f"Build-up is only screened: {found}, which is under the {HARMLESS:.0%} that would matter."
        )
        may_govern = Danger(
            f"Pore pressure may build up and govern: {found}. To check it, give {bed.unknown[0]}.relative_density, or "
            "cyclic_strength and cyclic_exponent. Until then, in that soil required_cover covers the momentary checks "
            "alone."
        )
        return [
            *results_of(screening),
            BUILD_UP_MODEL,
            harmless if screening.is_harmless else may_govern,
        ]
    if bed.known is None:
        return results_of(bed)
    beside = listed(key for key, soil in case.soils.items() if lacks_cyclic_strength(soil))
    return [
        *results_of(bed),
        *results_of(state.build_up),
        *tolerance_missed(case, ["the build-up"], [bed.known.refined.excess.max()]),
        *fit_to_density(case),
        *([Assumption(f"Beside the trench, relative_density = {LOOSE} is assumed for {beside}.")] if beside else []),
        BUILD_UP_MODEL,
    ]


def _forces(site: BurialSite, waves: WaveAction, results: WaveResults) -> Notes:
    if (found := results.forces) is None:
        return [Fact("unknowns", "", results.first_solver.unknown_count)]
    size, overburden_checked = found.size, "overburden" in site.rules.criteria
    no_factor = Assumption("There is no safety_factor, since nothing lifts the pipe at the instant of least margin.")
    return [
        *tolerance_missed(site.case, ["uplift"], [size.excess]),
        *discretisation(size.cells, size.order, size.unknowns, size.sampling),
        *scattering_notes(waves.sea, results.first_solver, results.keulegan_carpenter_number),
        Fact("cover_checked", "m", site.from_bed(found.cover)),
        *results_of(found),
        *([] if found.safety_factor else [no_factor]),
        *liquefaction_near_pipe(waves.setting, waves.liquefied, site.pipe_under(found.cover), overburden_checked),
    ]


def _papers_method(site: BurialSite, results: WaveResults) -> Notes:
    trough = results.paper_under_trough
    notes: Notes = [
        ClosedForm("critical_cover", site.from_bed(results.paper.cover)),
        ClosedForm("critical_cover_at_trough", site.from_bed(trough.cover if trough else None)),
        ClosedForm("liquefaction_depth_at_trough", trough.balance.liquefied if trough else None),
    ]
    if results.forces is None or results.forces.cover < 0:  # the paper has no exposed pipe
        return notes
    for suffix, method in (("", results.paper), ("_at_trough", trough)):
        if method:
            time, forces, undisturbed = method.at(results.forces.cover)
            names = [name for name in (*FORCE_NAMES, "safety_factor") if not (suffix and name == "submerged_weight")]
            notes += [] if suffix else [ClosedForm("worst_time", method.balance.sea.in_first_cycle(time))]
            notes += [ClosedForm(name + suffix, getattr(forces, name)) for name in names]
            notes.append(ClosedForm("undisturbed_uplift" + suffix, undisturbed))
    return notes


def _own_keys(site: BurialSite) -> set[str]:
    """Return the keys that the pipe's weight, the rules and the upheaval have read."""
    keys = {"burial.criterion", "burial.safety_factor", "burial.scour_allowance"} | weight_keys(site.pipe)
    if site.case.operation:
        keys |= {"operation", "burial", "pipe.contents_density"}
        keys |= {f"pipe.{key}" for key in ("wall_thickness", "youngs_modulus", "poisson_ratio", "thermal_expansion")}
    return keys | ({"pipe.allowable_stress", "pipe.coating"} if site.upheaval else set())
