"""The critical cover by finite elements, to the tolerance."""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.pipe.flotation import Balance
from mudline.fem.core.refinement import refine
from mudline.model.arrays import Array
from mudline.model.outcome.notes import Caution, Finding, Notes, Solved
from mudline.studies.bed.liquefaction import Liquefaction
from mudline.studies.burial.cover_search import CoverSearch
from mudline.studies.burial.site import Burial
from mudline.studies.reporting import tolerance_missed


@dataclass(frozen=True, kw_only=True)
class CriticalCover:
    search: CoverSearch
    coarse: Balance  # the search's balance on the coarser field
    cover: float | None = None  # None if no cover is safe
    error: float = 0.0
    excess: Array


def find_critical_cover(burial: Burial, liquefied: Liquefaction, start: float | None) -> CriticalCover:
    fine, coarse = (
        Balance(burial.site, burial.sea, each.profile, each.depths.seepage)
        for each in (liquefied.fine, liquefied.coarse)
    )
    starts = [start]

    def searched(search: CoverSearch) -> CriticalCover:
        cover = search.find(starts[-1])
        if cover is None:
            return CriticalCover(search=search, coarse=coarse, excess=np.zeros(1))
        starts.append(cover)
        margin_error = abs(search.margin(cover) - coarse.least_margin(cover, search.uplift(cover)))
        error = search.error(cover, margin_error) + liquefied.errors.seepage
        allowed = burial.setting.tolerance * max(cover, burial.site.radius)
        return CriticalCover(search=search, coarse=coarse, cover=cover, error=error, excess=np.array([error / allowed]))

    _, found = refine(CoverSearch(burial, fine), searched)
    return found


def critical_cover_notes(burial: Burial, critical: CriticalCover) -> Notes:
    cover, case = critical.cover, burial.setting.case
    if cover is None:
        limit = f"the bed is {burial.setting.bed.thickness:g} m thick"
        if case.trench:
            limit = f"the trench is {case.trench.depth:g} m deep"
        warning = Caution(
            f"There is no safe cover: {limit}, and even at the bottom the pipe "
            "would float or lie in liquefied soil. It needs more weight, an anchor or a rock cover."
        )
        return [Solved("critical_cover", "m", None), warning]

    if cover == 0:
        finding = "The pipe is safe from floating with no cover: its crown may be level with the bed."
    elif cover == critical.search.balance.liquefied:
        finding = (
            f"The pipe needs {cover:.3f} m of cover: it must lie below the liquefied zone, and its balance then holds."
        )
    else:
        finding = f"The pipe needs {cover:.3f} m of cover."
    missed = tolerance_missed(case, ["critical_cover"], critical.excess)
    return [Solved("critical_cover", "m", cover, critical.error), Finding(finding), *missed]
