"""The `burial` analysis: the cover that keeps a pipe from floating (Qi et al. 2016)."""

import numpy as np

from mudline.analytic.flotation import Balance, Site, covers_to_try, critical_cover
from mudline.analytic.liquefaction import seepage_depth
from mudline.analytic.pipe_section import submerged_weight, weight_keys
from mudline.analytic.sea import PeriodicSea, TimedSea
from mudline.analytic.solitary_wave import SolitarySea
from mudline.fem.refinement import refine
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.measurements import Measurements
from mudline.model.outcome import Outcome
from mudline.model.pipe import BuriedPipe, Pipe
from mudline.model.table import required
from mudline.studies.exhibits.burial import BurialExhibits
from mudline.studies.steps.burial_forces import PapersMethod, add_forces
from mudline.studies.steps.cover_search import CoverSearch
from mudline.studies.steps.liquefaction import GREATEST_SWING, Liquefaction, add_liquefaction, warn_of_liquefaction
from mudline.studies.steps.pipe_setting import check_placement, deepest_in_trench, pipe_assumptions, pipe_keys_used
from mudline.studies.steps.reporting import warn_if_tolerance_missed, warn_of_ignored_keys
from mudline.studies.steps.wave_on_bed import WaveOnBed

FILES = ("wave.file",)
_CLEARANCE = 0.02  # radii between pipe and rock at the deepest cover tried


def run(case: Case, measurements: Measurements) -> Outcome:
    pipe = required(case.pipe, "[pipe]", "the burial analysis needs a pipe")
    if case.mesh:
        raise InputError(
            '[mesh] fixes the pipe\'s cover, which the burial analysis must vary. Use [trench], or analysis = "pipe".'
        )
    setting = WaveOnBed(case, measurements, timed=True)
    outcome, sea, site, free = setting.outcome, setting.sea, _site(setting, pipe), pipe.restraint == "free"
    assert isinstance(sea, TimedSea)
    deepest = _deepest_cover(setting, site)
    check_placement(setting, BuriedPipe(site.radius, pipe.cover or 0, free))
    strength = {"layer.friction_angle", "layer.cohesion"}
    warn_of_ignored_keys(outcome, setting.keys_used | pipe_keys_used(setting) | weight_keys(pipe) | strength)
    outcome.add_result("critical_cover", "m", None)  # so that it heads the table
    liquefaction = add_liquefaction(setting, site.overburden, max(deepest, pipe.cover or 0) + 4 * site.radius)
    profiles = (liquefaction.fine, liquefaction.coarse, liquefaction.exact)
    fine, coarse, exact = (
        Balance(site, sea, *each) for each in zip(profiles, liquefaction.depths[:, 0].tolist(), strict=True)
    )
    paper = _add_papers_method(outcome, exact, deepest)

    search = _add_critical_cover(outcome, CoverSearch(setting, fine, free, deepest), coarse)
    critical = outcome.results["critical_cover"]
    checked = critical if pipe.cover is None else pipe.cover
    outcome.add_fact("covers_solved", "", len(search.solved))
    if checked is not None:
        add_forces(setting, search, coarse, paper, checked, pipe.cover is not None)
        warn_of_liquefaction(setting, site.overburden, liquefaction, search.pipe(checked))
    _explain(setting, site, liquefaction, paper)
    outcome.assumptions += [
        *pipe_assumptions(setting, search.pipe(0)),
        "The pipe would lift the block of soil above it between vertical slip planes, with the earth pressure at rest "
        "on them. Liquefied soil neither weighs nor resists, and the pipe must lie below it.",
        "The seepage in that block is the level bed's. No safety factor is applied, and scour, buckling and slow "
        "creep upwards are left out.",
    ]
    return outcome.showing(BurialExhibits(setting, search, paper, checked, deepest))


def _site(setting: WaveOnBed, pipe: Pipe) -> Site:
    soils, reason = setting.column_soils, "the soil's resistance needs it"
    return Site(
        pipe.outer_diameter / 2,
        submerged_weight(pipe, setting.case.water),
        required(setting.overburden, f"{next(iter(soils))}.submerged_unit_weight", reason),
        np.array([soil.cohesion for soil in soils.values()]),
        np.array([required(soil.friction_angle, f"{key}.friction_angle", reason) for key, soil in soils.items()]),
    )


def _deepest_cover(setting: WaveOnBed, site: Site) -> float:
    """On the rock, or else where the soil's weight alone outdoes any seepage force and any uplift."""
    on_rock = setting.bed.thickness - (2 + _CLEARANCE) * site.radius
    if on_rock < 0:
        raise InputError(
            f"pipe.diameter gives a pipe {2 * site.radius:g} m across, which cannot be buried above the rock: the "
            f"layers are {setting.bed.thickness:g} m thick in all. Make the bed thicker, or check the diameter."
        )
    lift = 3 * GREATEST_SWING * setting.sea.pressure_scale + max(-site.submerged_weight, 0) / (2 * site.radius)
    in_trench = deepest_in_trench(setting.case.trench, site.radius) if setting.case.trench else np.inf
    return min(on_rock, in_trench, float(lift / site.overburden.unit_weights.min()) + 4 * site.radius)


def _add_papers_method(outcome: Outcome, worst: Balance, deepest: float) -> PapersMethod:
    sea = worst.sea
    cover = critical_cover(lambda d: worst.least_margin(d, worst.envelope_uplift(d)), covers_to_try(worst, deepest))
    outcome.add_analytic("critical_cover", "m", cover)
    paper, cover, depth = PapersMethod(worst), None, None
    if not isinstance(sea, SolitarySea):  # which has no trough
        time = float(sea.peak(-np.ones(len(sea.pressure)))[1])
        depth = seepage_depth(worst.profile, worst.site.overburden, lambda each: sea.at(each, np.array([time]))[..., 0])
        trough = Balance(worst.site, sea, worst.profile, depth)
        paper = PapersMethod(worst, trough, time)
        cover = critical_cover(
            lambda d: float(trough.forces(d, trough.envelope_uplift(d), time).margin), covers_to_try(trough, deepest)
        )
    outcome.add_analytic("critical_cover_at_trough", "m", cover)
    outcome.add_analytic("liquefaction_depth_at_trough", "m", depth)
    return paper


def _add_critical_cover(outcome: Outcome, first: CoverSearch, coarse: Balance) -> CoverSearch:
    """Returns the search that found it."""
    start = outcome.analytic["critical_cover"]

    def assess(search: CoverSearch) -> tuple[tuple[float | None, float | None, Array], Array]:
        nonlocal start
        critical, error, excess = search.find(start), None, np.zeros(1)
        if critical is not None:
            margin_error = abs(search.margin(critical) - coarse.least_margin(critical, search.uplift(critical)))
            start, error = critical, search.error(critical, margin_error) + outcome.error_estimate["liquefaction_depth"]
            excess += error / (outcome.case.solver.tolerance * max(critical, coarse.site.radius))
        return (critical, error, excess), excess[:, None]

    search, found = refine(first, assess)
    outcome.add_result("critical_cover", "m", found[0], found[1])
    warn_if_tolerance_missed(outcome, ["critical_cover"], found[2])
    return search


def _explain(setting: WaveOnBed, site: Site, liquefaction: Liquefaction, paper: PapersMethod) -> None:
    outcome, sea = setting.outcome, setting.sea
    critical, at_worst, at_trough = (
        outcome.results["critical_cover"],
        outcome.analytic["critical_cover"],
        outcome.analytic["critical_cover_at_trough"],
    )
    if critical is None:
        trench = setting.case.trench
        limit = f"the trench is {trench.depth:g} m deep" if trench else f"the bed is {setting.bed.thickness:g} m thick"
        outcome.warnings.append(
            f"There is no safe cover: {limit}, and even at the bottom the pipe "
            "would float or lie in liquefied soil. It needs more weight, an anchor or a rock cover."
        )
    elif critical == 0:
        outcome.findings.insert(0, "The pipe is safe from floating with no cover: its crown may be level with the bed.")
    else:
        governs = (
            ": it must lie below the liquefied zone, and its balance then holds"
            if critical == liquefaction.depths[0, 0]
            else ""
        )
        outcome.findings.insert(0, f"The pipe needs {critical:.3f} m of cover{governs}.")
    if site.submerged_weight < 0:
        outcome.warnings.append(
            f"The pipe is lighter than water, by {-site.submerged_weight:.4g} N/m. Only the soil holds it down, "
            "so it will float in an open trench, in fluid backfill, or if scour removes the cover."
        )
    if at_worst is None or at_trough is None:
        return
    delay = paper.worst.worst_time(at_worst, paper.worst.envelope_uplift(at_worst)) - paper.trough_time
    when = ""
    if isinstance(sea, PeriodicSea):
        lag = (360 * delay / sea.period + 180) % 360 - 180
        when = f", {abs(lag):.0f}° {'after' if lag >= 0 else 'before'} the trough,"
    outcome.findings.append(
        f"Qi et al. (2016) look only under the trough, and their method gives {at_trough:.3f} m. But the pore pressure "
        f"is out of step with the wave, and at the worst instant{when} the same method gives {at_worst:.3f} m. "
        "The finite elements differ from that only in solving for the uplift, where the paper uses Magda's envelope."
    )
