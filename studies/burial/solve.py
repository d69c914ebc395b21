"""The `burial` analysis: the cover that a pipe needs, checked against every way in which it can be lifted."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Annotated, NamedTuple

import numpy as np

from mudline.model import progress
from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome.catalogue import Reported
from mudline.model.outcome.checks import ERRORS_IN_A_BAND, Margin
from mudline.model.pipe.pipe import BuriedPipe, Criterion
from mudline.studies.bed.setting import ModelLimits, WaveOnBed, with_shear
from mudline.studies.bed.strength import ClayShear
from mudline.studies.build_up.round_pipe import LOOSER
from mudline.studies.burial.build_up import BedBuildUp
from mudline.studies.burial.curves import CoverCurves
from mudline.studies.burial.forces import WaveResults
from mudline.studies.burial.margins import BuriedState, CoverMargins
from mudline.studies.burial.site import BurialSite
from mudline.studies.burial.waves import WaveAction, clay_shear, design_sea
from mudline.studies.levels import Estimate
from mudline.studies.pipe.section import check_placement, least_backfill
from mudline.studies.sea.incident import IncidentSea
from mudline.studies.search import passes_until, past_doubt, with_error

FILES = ("wave.file",)
_CRITERIA: tuple[Criterion, ...] = ("seepage", "overburden")
CRITICAL_KEYS = {
    "seepage": "critical_cover",
    "overburden": "critical_cover_overburden",
    "upheaval": "critical_cover_upheaval",
}
_SPARSE_COVERS = 0.5 * 3.0 ** np.arange(8)  # in diameters, where each trial solves the build-up round the pipe
_APART = 1.2  # the least ratio of the deepest cover to the next of those
_FIRST_STEP = ERRORS_IN_A_BAND + 0.5  # errors past a critical cover
_THICKNESSES_TRIED = 4  # over the crown, from a full trench down

Least = Estimate | None  # a cover or backfill at and beyond which a check passes; None if none is enough


class Backfill(NamedTuple):
    thickness: Annotated[Least, Reported("required_backfill_thickness", even_if_none=True)]
    margins: CoverMargins  # under that backfill, or in a full trench if none is enough
    state: BuriedState | None  # None if scour would lay the pipe bare
    clay_shear: ClayShear | None


class CriticalCovers(NamedTuple):
    """The cover by each balance with no safety factor, counted from the original bed."""

    by_key: Annotated[dict[str, Least], Reported()]


@dataclass(frozen=True, kw_only=True)
class BurialSolution:
    """The covers count from the soil's surface over the pipe, without the allowance for scour."""

    margins: CoverMargins
    needed: dict[str, Least]  # by each check that can raise the cover, if it could be made
    required: Least
    at_required: BuriedState  # or at the deepest cover, if none is enough
    at_given: BuriedState | None  # None if there is no cover, or if scour would lay the pipe bare
    backfill: Backfill | None
    clay_shear: ClayShear | None
    limits: ModelLimits | None  # None in still water

    @property
    def required_cover(self) -> Annotated[Least, Reported(even_if_none=True)]:
        """The cover from the original bed, with the allowance for scour. None if there is no room for that."""
        site, required = self.margins.site, self.required
        if required is None or (cover := required.value + site.rules.scour_allowance) > site.room:
            return None
        return Estimate(cover - site.line.surface, required.error)

    @property
    def governed_by(self) -> Annotated[str, Reported()]:
        """The first check that needs the required cover, to within the errors, or "none" if no check raises it."""
        site = self.margins.site
        if self.required and self.required.value == 0:
            return "scour" if site.rules.scour_allowance else "none"
        covers = {name: each.value if each else math.inf for name, each in self.needed.items()}
        deepest = max(covers.values())
        errors = [site.case.solver.tolerance * deepest, *(each.error for each in self.needed.values() if each)]
        least = deepest if deepest == math.inf else deepest - max(errors)
        return next(name for name, cover in covers.items() if cover >= least and (cover > 0 or deepest == 0))

    @property
    def critical_covers(self) -> CriticalCovers:
        """In still water, only that against upheaval is a result."""
        surface = self.margins.site.line.surface
        shown = {name: each for name, each in self.critical.items() if self.margins.waves or name == "upheaval"}
        return CriticalCovers(
            {CRITICAL_KEYS[name]: each and each._replace(value=each.value - surface) for name, each in shown.items()}
        )

    @cached_property
    def critical(self) -> dict[str, Least]:
        """The cover by each balance, with no safety factor. No check reads it."""
        site = self.margins.site
        known = self.needed if site.rules.safety_factor == 1 else {}
        searches: dict[str, Callable[[float], Least]] = {
            name: partial(_against_floating, self.margins, name) for name in _CRITERIA
        }
        searches |= {"upheaval": partial(_against_upheaval, self.margins)} if site.upheaval else {}
        return {name: known[name] if name in known else search(1.0) for name, search in searches.items()}

    @cached_property
    def of_waves(self) -> WaveResults | None:
        waves = self.margins.waves
        return WaveResults.of(self.margins.site, waves, self.critical["seepage"]) if waves else None

    @cached_property
    def curves(self) -> CoverCurves:
        return CoverCurves(self.margins, self.of_waves, self.critical.get("seepage"))


def solve(case: Case, measurements: Measurements) -> BurialSolution:
    site = BurialSite.of(case)
    sea = None if case.wave is None and case.operation else design_sea(site, measurements)
    margins, factor = _margins(site, sea, measurements), site.rules.safety_factor

    needed: dict[str, Least] = {name: _against_floating(margins, name, factor) for name in site.rules.criteria}
    if margins.bed.known:
        clear_of_zone = _least_cover(margins.from_zone, site, _trials_round_zones(margins))
        needed["build-up"] = _with_build_up(margins.build_up, margins, _deepest([clear_of_zone, *needed.values()]))
    if site.upheaval:
        needed["upheaval"] = _against_upheaval(margins, factor)
    required = _past_doubt(list(needed.values()), margins)

    return BurialSolution(
        margins=margins,
        needed=needed,
        required=required,
        at_required=margins.state(required.value if required else max(margins.deepest, 0)),
        at_given=None if site.cover_after_scour is None else margins.state(site.cover_after_scour),
        backfill=_least_backfill(site, sea, measurements),
        clay_shear=clay_shear(margins.waves.setting) if margins.waves else None,
        limits=ModelLimits.of(margins.waves.setting) if margins.waves else None,
    )


def _margins(site: BurialSite, sea: IncidentSea | None, measurements: Measurements) -> CoverMargins:
    if sea is None:
        return CoverMargins(site)
    setting = WaveOnBed.of(site.case, sea)
    check_placement(setting, site.pipe_under(site.given_cover or 0))
    bed = BedBuildUp.of(setting, measurements)
    return CoverMargins(site, WaveAction.of(site, with_shear(setting, measurements), bed.liquefied_depth), bed)


def _least_cover(margin: Callable[[float], Margin], site: BurialSite, trials: list[float]) -> Least:
    """Go up through the trials from the deepest, and find the last cover before the margin turns negative."""
    edge = passes_until(lambda cover: margin(cover).value, trials, site.precision)
    if edge is not None and margin(edge).fails:  # it passed on an interpolated uplift, which a nearer solve refutes
        return _least_cover(margin, site, [each for each in trials if each > edge] + [edge])
    return None if edge is None else with_error(margin, edge, step=10 * site.precision)


def _against_floating(margins: CoverMargins, criterion: Criterion, factor: float) -> Least:
    liquefied = getattr(margins.waves.liquefied.depths, criterion) if margins.waves else 0.0
    trials = margins.site.trial_covers(margins.deepest, liquefied)
    return _least_cover(partial(margins.momentary, criterion, factor), margins.site, trials)


def _against_upheaval(margins: CoverMargins, factor: float) -> Least:
    least = _least_cover(partial(margins.upheaval, factor), margins.site, margins.site.trial_covers(margins.deepest))
    return (
        _with_build_up(partial(margins.upheaval_over_build_up, factor), margins, least) if margins.bed.known else least
    )


def _trials_round_zones(margins: CoverMargins) -> list[float]:
    assert margins.bed.known
    faces = [face for zone in margins.bed.known.liquefied_zones for face in zone if face < margins.deepest]
    return sorted({0.0, *faces, max(margins.deepest, 0)}, reverse=True)


def _with_build_up(margin: Callable[[float], Margin], margins: CoverMargins, without: Least) -> Least:
    """Go on from the cover that is needed without the pressure round the pipe, to that which is needed with it."""
    if without is None:
        return None
    site, start = margins.site, min(without.value + _FIRST_STEP * without.error, margins.deepest)
    faces = site.in_soil.overburden.faces[1:-1]
    at_faces = np.add.outer(faces, site.diameter * np.array([-1, -0.5, 0])).ravel()  # a margin may dip between these
    sparse = site.diameter * _SPARSE_COVERS
    between = np.append(sparse[sparse < margins.deepest / _APART], at_faces).tolist()
    trials = sorted({start, margins.deepest, *(each for each in between if start < each < margins.deepest)})[::-1]
    allowed = LOOSER * site.case.solver.tolerance * max(start, site.diameter)
    edge = passes_until(lambda cover: margin(cover).past_doubt, trials, allowed / 2)
    return without if edge == start else None if edge is None else Estimate(edge, allowed / 2)


def _deepest(covers: list[Least]) -> Least:
    return max(covers, key=lambda cover: cover.value if cover else math.inf)


def _past_doubt(needed: list[Least], margins: CoverMargins) -> Least:
    """Step past the band of doubt round the deepest of these covers, to one at which the checks themselves pass."""
    if (deepest := _deepest(needed)) is None:
        return None
    start = max(each.value + _FIRST_STEP * each.error for each in needed if each)
    step = max(deepest.error, margins.site.precision)
    found = past_doubt(margins.passes, min(start, margins.deepest), step, margins.deepest)
    return None if found is None else Estimate(found, found - deepest.value + deepest.error)


def _least_backfill(site: BurialSite, sea: IncidentSea | None, measurements: Measurements) -> Backfill | None:
    """Search only in a trench that is given a `backfill_thickness`, for a pipe that is given its cover."""
    case, trench = site.case, site.case.trench
    if trench is None or trench.backfill_thickness is None or site.pipe.cover is None:
        return None
    native = {key: value for key, value in case.layer[0].to_dict().items() if key not in ("thickness", "base")}
    filled = case if trench.backfill else case.with_values({"trench.backfill": native})
    pipe, scour = BuriedPipe.from_table(site.pipe), site.rules.scour_allowance
    just_covered = trench.depth - pipe.cover + scour
    least = min(max(least_backfill(trench, pipe), just_covered if scour else 0), trench.depth)

    @cache
    def under(thickness: float) -> CoverMargins:
        progress.report("Trying thicknesses of backfill", under.cache_info().currsize)
        with progress.silenced():
            other = BurialSite.of(filled.with_values({"trench.backfill_thickness": thickness}))
            return _margins(other, sea, measurements)

    def margin(of_cover: Callable[[CoverMargins, float], Margin], thickness: float) -> Margin:
        cover = under(thickness).site.cover_after_scour
        with progress.silenced():
            return Margin(-site.diameter) if cover is None else of_cover(under(thickness), cover)

    over_crown = np.linspace(trench.depth, np.clip(just_covered, least, trench.depth), _THICKNESSES_TRIED)
    trials = sorted({*over_crown.tolist(), *np.linspace(over_crown[-1], least, 3).tolist()}, reverse=True)
    precision = LOOSER * case.solver.tolerance * pipe.radius
    edge = passes_until(lambda each: margin(CoverMargins.of_all_checks, each).past_doubt, trials, precision)
    thickness = None
    if edge is not None:
        # The margin is a thickness of soil, and so is its error.
        error = 0.0 if edge == least else precision + margin(CoverMargins.of_all_checks, edge).error
        checked = partial(margin, lambda margins, cover: margins.state(cover).margin)
        found = past_doubt(lambda each: checked(each).past_doubt >= 0, edge, max(error, precision), trench.depth)
        thickness = None if found is None else Estimate(found, found - edge + (ERRORS_IN_A_BAND + 1) * error)
    margins = under(thickness.value if thickness else trench.depth)
    cover = margins.site.cover_after_scour
    shear = clay_shear(margins.waves.setting) if margins.waves else None
    return Backfill(thickness, margins, None if cover is None else margins.state(cover), shear)
