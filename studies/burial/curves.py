"""The solves beyond a burial's answer that only its figures need. Each is made when it is first asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mudline.analytic.pipe.flotation import Forces
from mudline.fem.section.solver import SectionSolver
from mudline.model.arrays import Array
from mudline.studies.burial.forces import WaveResults, seepage_balances
from mudline.studies.burial.margins import CoverMargins
from mudline.studies.burial.upheaval import Upheaval
from mudline.studies.levels import Estimate
from mudline.studies.pipe.solve import solved_loads
from mudline.studies.sea.response import Response
from mudline.studies.search import passes_until

_MORE_SOLVES = 4  # for the points on the chart of forces
_HUMPS = np.array([0.2, 0.4, 0.6, 0.8, 1, 1.3, 1.6])  # of the case's height


@dataclass(frozen=True)
class CoverCurves:
    margins: CoverMargins
    of_waves: WaveResults | None
    critical: Estimate | None  # the cover by seepage

    @property
    def cover(self) -> float:
        """The cover at which the pipe is shown. With no safe cover and none given, that is its deepest."""
        assert self.of_waves and self.margins.waves
        return self.of_waves.forces.cover if self.of_waves.forces else max(self.margins.waves.deepest, 0)

    @cached_property
    def by_hump(self) -> tuple[Array, dict[str, Array]] | None:
        """Heights of the hump, and the cover that upheaval needs on each, in still water and with any wave."""
        site = self.margins.site
        if site.upheaval is None:
            return None
        heights = site.upheaval.at(site.diameter).hump.height * _HUMPS
        humps = [site.upheaval.on_hump_of(each) for each in heights.tolist()]

        def cover(margins: CoverMargins, hump: Upheaval) -> float | None:
            factor, trials = site.rules.safety_factor, site.trial_covers(margins.deepest)
            found = passes_until(lambda each: margins.upheaval(factor, each, hump).value, trials, site.diameter / 100)
            return site.from_bed(found)

        states = {"in_still_water": CoverMargins(site)} | ({"with_wave": self.margins} if self.margins.waves else {})
        covers = {name: np.array([cover(margins, hump) for hump in humps], float) for name, margins in states.items()}
        return heights, {name: each + site.rules.scour_allowance for name, each in covers.items()}

    @cached_property
    def forces(self) -> dict[float, Forces | None]:
        """Covers from the liquefied depth to well past every answer, with the forces at the few that are solved."""
        waves, results, site = self.margins.waves, self.of_waves, self.margins.site
        if not (waves and results and waves.deepest > 0 and self.cover >= 0):
            return {}
        balance, *_ = seepage_balances(site, waves)
        marked = max(self.cover, self.critical.value if self.critical else 0, results.paper.cover or 0)
        end = min(marked + max(0.6 * marked, site.diameter), waves.deepest)
        start = min((results.paper_under_trough or results.paper).balance.liquefied, self.cover)
        solved = [self.cover, *np.linspace(min(balance.liquefied, self.cover), end, _MORE_SOLVES).tolist()]
        covers = np.union1d(np.linspace(start if start < end else 0.0, end, 61), solved).tolist()
        return {
            each: balance.worst(each, waves.uplifts.at(each).transfer)[1] if each in solved else None for each in covers
        }

    @cached_property
    def whole_field(self) -> Response[SectionSolver] | None:
        """The pipe solved again for its whole field, since the search refined only the uplift."""
        if not (self.of_waves and (waves := self.margins.waves)):
            return None
        return solved_loads(waves.setting.with_tolerance(waves.tolerance), self.of_waves.first_solver)
