"""The `burial` analysis: the cover that a pipe needs, checked against every way in which waves can lift it."""

from collections.abc import Iterable
from dataclasses import dataclass

from mudline.fem.pipe.solver import PipeSolver
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required as required_key
from mudline.model.measurements import Measurements
from mudline.model.pipe.pipe import Criterion
from mudline.studies.bed.liquefaction import BedLiquefaction, liquefaction
from mudline.studies.bed.setting import ModelLimits
from mudline.studies.burial.backfill import LeastBackfill, least_backfill_to_pass
from mudline.studies.burial.balance import CoverBalance, LeastCover, deepest_needed, upheaval_balances
from mudline.studies.burial.build_up import BedBuildUp, BuildUpAtPipe, bed_build_up
from mudline.studies.burial.checks import Screening, buried_state
from mudline.studies.burial.forces import ForcesAtCover, PapersForces, PapersMethod, forces_at
from mudline.studies.burial.pipe_site import PipeSite
from mudline.studies.burial.site import BurialSite, burial_site
from mudline.studies.burial.still_water import Covers, in_still_water
from mudline.studies.burial.uplifts import WaveUplifts
from mudline.studies.pipe.section import keulegan_carpenter_number, on_own_mesh

FILES = ("wave.file",)
_CRITERIA: tuple[Criterion, ...] = ("seepage", "overburden")


@dataclass(frozen=True, kw_only=True)
class BurialSolution(Covers):
    """A burial under waves."""

    site: BurialSite
    limits: ModelLimits
    liquefied: BedLiquefaction
    critical: dict[Criterion, LeastCover]  # by both criteria, with no safety factor
    upheaval: list[CoverBalance]
    backfill: LeastBackfill | None
    seepage: CoverBalance  # with no safety factor
    forces: ForcesAtCover | None  # at the given cover, or else the critical one
    first_solver: PipeSolver  # unrefined, at that cover or else the deepest
    keulegan_carpenter_number: float | None
    paper: PapersMethod
    papers_forces: list[PapersForces]


def solve(case: Case, measurements: Measurements) -> Covers:
    pipe = required_key(case.pipe, "[pipe]", "the burial analysis needs a pipe")
    if case.mesh:
        raise InputError(
            '[mesh] fixes the pipe\'s cover, which the burial analysis must vary. Use [trench], or analysis = "pipe".'
        )
    if case.wave is None and case.operation:
        return in_still_water(PipeSite.of_case(case, pipe))
    return _under_waves(burial_site(case, pipe, measurements), measurements)


def _under_waves(site: BurialSite, measurements: Measurements) -> BurialSolution:
    # What the sea does to the level bed.
    bed = bed_build_up(site.setting, measurements)
    site = site.below_build_up(bed.liquefied_depth)
    liquefied = BedLiquefaction.around(site.setting, liquefaction(site.setting, site.in_soil.overburden, site.reach))

    # Each balance as a function of the cover. They share the uplifts that any of them has solved.
    uplifts, factor = WaveUplifts(site, liquefied.found.fine.profile), site.rules.safety_factor
    unfactored = {name: CoverBalance.of(name, liquefied.found, uplifts) for name in _CRITERIA}
    chosen = [CoverBalance.of(name, liquefied.found, uplifts, factor) for name in site.rules.criteria]
    build_up = BuildUpAtPipe(site, bed, chosen)

    # The least cover for each.
    if site.given_cover is not None:
        uplifts.solve(site.given_cover)
    critical = {name: balance.least_cover() for name, balance in unfactored.items()}
    needed: dict[str, LeastCover] = {
        each.criterion: critical[each.criterion] if factor == 1 else each.least_cover() for each in chosen
    }
    upheaval, against_upheaval = upheaval_balances(build_up.balances or chosen), None
    if upheaval:
        needed["upheaval"] = deepest_needed(upheaval)
        against_upheaval = (
            needed["upheaval"] if factor == 1 else deepest_needed([each.unfactored() for each in upheaval])
        )
    screening = _screening(site, bed, needed.values())
    if not bed.missing_key and (screening is None or screening.is_harmless):
        needed["build-up"] = build_up.least_cover()
    required = max(needed.values(), key=lambda each: each.depth)

    # The state that the checks will judge: at the given cover, and just past the required one.
    at_given = None if site.pipe.cover is None else buried_state(site.cover_after_scour, chosen, build_up, screening)
    enough = required.just_past(site.deepest)
    at_required = buried_state(enough, chosen, build_up, screening, known_to_hold=required.cover is not None)

    cover, cover_error = (
        (critical["seepage"].cover, critical["seepage"].error) if at_given is None else (site.given_cover, 0.0)
    )
    first_solver = on_own_mesh(site.setting, site.pipe_under(max(site.deepest, 0) if cover is None else cover))
    paper = PapersMethod.of(site, liquefied.found)
    return BurialSolution(
        site=site,
        limits=ModelLimits.of(site.setting),
        liquefied=liquefied,
        critical=critical,
        needed=needed,
        required=required,
        against_upheaval=against_upheaval,
        upheaval=upheaval,
        at_required=at_required,
        at_given=at_given,
        backfill=least_backfill_to_pass(site, measurements),
        seepage=unfactored["seepage"],
        forces=None if cover is None else forces_at(cover, cover_error, unfactored["seepage"]),
        first_solver=first_solver,
        keulegan_carpenter_number=keulegan_carpenter_number(site.setting, first_solver),
        paper=paper,
        papers_forces=[] if cover is None else paper.forces_at(cover),
    )


def _screening(site: BurialSite, bed: BedBuildUp, needed: Iterable[LeastCover]) -> Screening | None:
    """Screen soil of unknown strength once for the given cover and the required one, so down to below both."""
    if not (bed.level and bed.unknown):
        return None
    covers = [site.deepest if each.cover is None else each.cover for each in needed]
    return Screening.of(bed.level, max(*covers, site.cover_after_scour or 0) + 2 * site.radius)
