"""The least backfill from which on a pipe at its given cover passes every check."""

from dataclasses import replace
from functools import cache

import numpy as np
import scipy

from mudline.model import progress
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Caution, Headline, Notes, Solved
from mudline.model.pipe.pipe import BuriedPipe
from mudline.model.pipe.section import Trench
from mudline.studies.bed.liquefaction import LOOSER_IN_TRENCH, liquefaction
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.burial.build_up.check import check_build_up
from mudline.studies.burial.build_up.level import bed_build_up
from mudline.studies.burial.momentary import Momentary, check_momentary
from mudline.studies.burial.site import BurialSetting
from mudline.studies.burial.verdict import rounded_up
from mudline.studies.pipe.placement import least_backfill

_KEY = "required_backfill_thickness"
_TRIED = 4  # thicknesses over the crown, from a full trench down
_FOR_BUILD_UP = 5  # times the step that settles the momentary checks: each try solves the build-up round the pipe


def required_backfill(burial: BurialSetting, measurements: Measurements) -> Notes:
    """Only for a trench that is given a `backfill_thickness`, and a pipe that is given its cover."""
    trench = burial.setting.case.trench
    if trench is None or trench.backfill_thickness is None or burial.pipe.cover is None:
        return []
    search = _Search(burial, trench, measurements)
    found = search.for_momentary_checks()
    built_up = None if found is None else search.for_build_up(found[0])
    notes: Notes = []
    if trench.backfill is None:
        notes.append(Caution("There is no [trench.backfill], so the required backfill is that of the soil of layer.1."))
    if found is None or built_up is None:
        text = (
            f"At this cover no backfill is enough, not even the full {trench.depth:g} m. Lay the pipe deeper, or weigh "
            "it down."
        )
        return [Solved(_KEY, None), Headline(text), *notes]

    thickness, error = built_up if built_up[0] > found[0] else found
    passing = "every check" if search.build_up_passes(thickness) else "the momentary checks alone"
    enough = rounded_up(thickness)
    text = f"At this cover the pipe needs {enough} m of backfill above the trench's floor to pass {passing}."
    if thickness < search.at_crown:
        text += " That leaves its crown exposed to drag, lift and scour, which are not checked."
    return [Solved(_KEY, thickness, error), Headline(text), *notes]


class _Search:
    def __init__(self, burial: BurialSetting, trench: Trench, measurements: Measurements) -> None:
        self._burial, self._trench, self._measurements = burial, trench, measurements
        pipe = BuriedPipe.from_table(burial.pipe)
        self._least, self.at_crown = least_backfill(trench, pipe), trench.depth - pipe.cover
        self._step = LOOSER_IN_TRENCH * burial.setting.tolerance * pipe.radius
        self._margins: dict[float, tuple[float, float]] = {}
        self._momentary, self.build_up_passes = cache(self._solve), cache(self._check_build_up)

    def for_momentary_checks(self) -> tuple[float, float] | None:
        """The thickness and its error. It is always one that was tried, and passed."""
        just_covered = min(max(self.at_crown + self._burial.rules.scour_allowance, self._least), self._trench.depth)
        tried = [*np.linspace(self._trench.depth, just_covered, _TRIED), *np.linspace(just_covered, self._least, 3)]
        passing = None
        for thickness in dict.fromkeys(map(float, tried)):
            if self._margin(thickness) < 0:
                break
            passing = thickness
        else:
            return self._least, 0.0
        if passing is None:
            return None
        scipy.optimize.brentq(self._margin, thickness, passing, xtol=self._step)
        failing = max(each for each, (margin, _) in self._margins.items() if margin < 0)
        passing = min(each for each in self._margins if each > failing)
        return passing, min(passing - failing, 2 * self._step) + self._margins[passing][1]

    def for_build_up(self, failing: float) -> tuple[float, float] | None:
        """From a thickness that passes the momentary checks. Where it cannot be checked, it does not fail."""
        passing = self._trench.depth
        if self.build_up_passes(failing) is not False:
            return failing, 0.0
        if self.build_up_passes(passing) is False:
            return None
        while passing - failing > _FOR_BUILD_UP * self._step:
            middle = (failing + passing) / 2
            failing, passing = (middle, passing) if self.build_up_passes(middle) is False else (failing, middle)
        return passing, passing - failing

    def _margin(self, thickness: float) -> float:
        """As a thickness of soil: the least that the pipe has to spare in any check."""
        if thickness not in self._margins:
            progress.report("Trying thicknesses of backfill", len(self._margins))
            with progress.silenced():
                self._margins[thickness] = self._margin_and_error(thickness)
        return self._margins[thickness][0]

    def _margin_and_error(self, thickness: float) -> tuple[float, float]:
        cover = thickness - self.at_crown - self._burial.rules.scour_allowance
        if self._burial.rules.scour_allowance and cover < -1e-9:
            return cover, 0.0
        momentary = self._momentary(thickness)
        burial = momentary.uplifts.burial
        cover, site = burial.cover_after_scour or 0.0, burial.site
        uplift, uplift_error = momentary.uplifts.solve(cover)
        weight_of_a_metre, margins = 2 * site.radius * float(site.overburden.unit_weights[0]), []
        for criterion in momentary.chosen:
            balance = criterion.fine
            error = criterion.margin_error(cover, uplift) + balance.safety_factor * uplift_error
            margins.append(
                (
                    balance.least_margin(cover, uplift) / weight_of_a_metre,
                    2 * error / weight_of_a_metre + criterion.depth_error,
                )
            )
            if balance.liquefied:
                margins.append((cover - balance.liquefied, criterion.depth_error))
        return min(margins)

    def _solve(self, thickness: float) -> Momentary:
        case = self._burial.setting.case
        changes: dict[str, object] = {"trench.backfill_thickness": thickness}
        if self._trench.backfill is None:
            changes["trench.backfill"] = {
                key: value for key, value in case.layer[0].to_dict().items() if key != "thickness"
            }
        setting = WaveOnBed.of(case.with_values(changes), self._burial.sea)
        burial = replace(BurialSetting.of(setting, self._burial.pipe), deepest=-1.0)  # so no other cover is tried
        return check_momentary(burial, liquefaction(setting, burial.site.overburden, burial.reach), start=None)

    def _check_build_up(self, thickness: float) -> bool | None:
        momentary = self._momentary(thickness)
        burial = momentary.uplifts.burial
        judgement = check_build_up(burial, bed_build_up(burial.setting, self._measurements), momentary).at_given_cover
        return judgement.passed if judgement else None
