"""The least backfill from which on a pipe at its given cover fails no balance."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy

from mudline.model import progress
from mudline.model.measurements import Measurements
from mudline.model.outcome.checks import Check
from mudline.model.pipe.pipe import BuriedPipe
from mudline.model.pipe.section import Trench
from mudline.studies.bed.liquefaction import liquefaction
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.burial.balance import CoverBalance, upheaval_balances
from mudline.studies.burial.build_up import BuildUpAtPipe, bed_build_up
from mudline.studies.burial.checks import Screening, burial_checks, buried_state
from mudline.studies.burial.site import BurialSite
from mudline.studies.burial.uplifts import WaveUplifts
from mudline.studies.levels import Estimate
from mudline.studies.pipe.placement import least_backfill

_TRIED = 4  # thicknesses over the crown, from a full trench down
_FOR_BUILD_UP = 5  # times the step that settles the momentary checks: each try solves the build-up round the pipe


class LeastBackfill(NamedTuple):
    thickness: Estimate | None  # None if not even a full trench is enough
    checks: list[Check]  # at that thickness


def least_backfill_to_pass(site: BurialSite, measurements: Measurements) -> LeastBackfill | None:
    """Search only in a trench that is given a `backfill_thickness`, for a pipe that is given its cover."""
    trench = site.setting.case.trench
    if trench is None or trench.backfill_thickness is None or site.pipe.cover is None:
        return None
    search = _BackfillSearch(site, trench, measurements)
    found = search.for_momentary_checks()
    built_up = None if found is None else search.for_build_up(found.value)
    if found is None or built_up is None:
        return LeastBackfill(None, [])
    thickness = built_up if built_up.value > found.value else found
    return LeastBackfill(thickness, search.checks(thickness.value))


class _BackfillSearch:
    def __init__(self, site: BurialSite, trench: Trench, measurements: Measurements) -> None:
        self._site, self._trench, self._measurements = site, trench, measurements
        pipe = BuriedPipe.from_table(site.pipe)
        self._least, self._at_crown = least_backfill(trench, pipe), trench.depth - pipe.cover
        self._step = site.tolerance * pipe.radius
        self._margins: dict[float, Estimate] = {}
        self._balances, self.checks = cache(self._balances_under), cache(self._checks_under)

    def for_momentary_checks(self) -> Estimate | None:
        """Return the least thickness at which the balances hold. It is always one that was tried."""
        just_covered = min(max(self._at_crown + self._site.rules.scour_allowance, self._least), self._trench.depth)
        tried = [*np.linspace(self._trench.depth, just_covered, _TRIED), *np.linspace(just_covered, self._least, 3)]
        passing = None
        for thickness in dict.fromkeys(map(float, tried)):
            if self._margin(thickness) < 0:
                break
            passing = thickness
        else:
            return Estimate(self._least, 0.0)
        if passing is None:
            return None
        scipy.optimize.brentq(self._margin, thickness, passing, xtol=self._step)
        failing = max(each for each, (margin, _) in self._margins.items() if margin < 0)
        passing = min(each for each in self._margins if each > failing)
        return Estimate(passing, min(passing - failing, 2 * self._step) + self._margins[passing].error)

    def for_build_up(self, failing: float) -> Estimate | None:
        """Go on from a thickness that passes the momentary checks, to one at which the build-up does not fail."""
        passing = self._trench.depth
        if not self._build_up_fails(failing):
            return Estimate(failing, 0.0)
        if self._build_up_fails(passing):
            return None
        while passing - failing > _FOR_BUILD_UP * self._step:
            middle = (failing + passing) / 2
            failing, passing = (middle, passing) if self._build_up_fails(middle) else (failing, middle)
        return Estimate(passing, passing - failing)

    def _margin(self, thickness: float) -> float:
        """Return the least that the pipe has to spare in any balance, as a thickness of soil."""
        if thickness not in self._margins:
            progress.report("Trying thicknesses of backfill", len(self._margins))
            with progress.silenced():
                self._margins[thickness] = self._margin_and_error(thickness)
        return self._margins[thickness].value

    def _margin_and_error(self, thickness: float) -> Estimate:
        cover = thickness - self._at_crown - self._site.rules.scour_allowance
        if self._site.rules.scour_allowance and cover < -1e-9:
            return Estimate(cover, 0.0)
        balances = self._balances(thickness)
        site, margins = balances[0].uplifts.site, []
        cover, weight_of_a_metre = (
            site.cover_after_scour or 0.0,
            2 * site.radius * site.in_soil.overburden.unit_weights[0],
        )
        balances[0].uplifts.solve(cover)
        for state in (balance.at(cover) for balance in [*balances, *upheaval_balances(balances)]):
            (margin, error), (depth, depth_error) = state.margin, state.liquefied
            margins.append(Estimate(margin / weight_of_a_metre, 2 * error / weight_of_a_metre + depth_error))
            margins += [Estimate(cover - depth, depth_error)] if depth else []
        return min(margins)

    def _balances_under(self, thickness: float) -> list[CoverBalance]:
        case = self._site.setting.case
        changes: dict[str, object] = {"trench.backfill_thickness": thickness}
        if self._trench.backfill is None:
            changes["trench.backfill"] = {
                key: value for key, value in case.layer[0].to_dict().items() if key not in ("thickness", "base")
            }
        setting = WaveOnBed.of(case.with_values(changes), self._site.setting.incident)
        site = replace(BurialSite.of(setting, self._site.pipe), deepest=0.0)  # no other cover is tried
        liquefied = liquefaction(setting, site.in_soil.overburden, site.reach)
        uplifts = WaveUplifts(site, liquefied.fine.profile)
        return [CoverBalance.of(name, liquefied, uplifts, site.rules.safety_factor) for name in site.rules.criteria]

    def _checks_under(self, thickness: float) -> list[Check]:
        balances = self._balances(thickness)
        site = balances[0].uplifts.site
        bed, cover = bed_build_up(site.setting, self._measurements), site.cover_after_scour or 0.0
        screening = Screening.of(bed.level, cover + 2 * site.radius) if bed.level and bed.unknown else None
        return burial_checks(site, buried_state(cover, balances, BuildUpAtPipe(site, bed, balances), screening))

    def _build_up_fails(self, thickness: float) -> bool:
        return any(
            check.name in ("build-up", "upheaval") and check.status == "failed" for check in self.checks(thickness)
        )
