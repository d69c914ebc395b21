"""The least cover from which on a balance holds, with the finite-element uplift, to the tolerance.

Each round solves the pipe at the cover that the interpolated uplift gives. Then any deeper cover that a pessimistic
uplift would fail is solved too, since the margin need not rise steadily.
"""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.pipe.flotation import covers_to_try, critical_cover
from mudline.fem.core.refinement import refine
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError
from mudline.studies.bed.liquefaction import LOOSER_IN_TRENCH
from mudline.studies.burial.criterion import CriterionBalance
from mudline.studies.burial.uplifts import Uplifts

_DOUBT = 0.75  # of the uplift: how wrong it is feared to be far from a solved cover
_TRUSTED, _TRUSTED_BESIDE_FACE = 1, 0.3  # radii from a solved cover; the uplift changes fast near an interface or rock
_SETTLED = 0.3  # of the tolerance, between the answer and the nearest solve
_MOST_SOLVES = 60


@dataclass(frozen=True, kw_only=True)
class CriticalCover:
    uplifts: Uplifts  # as solved for it, for the next search to start from
    cover: float | None = None  # None if no cover is safe
    error: float | None = None
    excess: Array


def find_critical_cover(
    criterion: CriterionBalance,
    uplifts: Uplifts,
    start: float | None = None,
    shallowest: float = 0.0,
    doubt: float = 0.0,
) -> CriticalCover:
    """`start` is a first guess, if nothing is solved yet. `doubt` [N/m] is an error that no care here can mend."""
    burial = uplifts.burial
    covers, starts = covers_to_try(criterion.fine, burial.deepest, shallowest), [start]

    def searched(uplifts: Uplifts) -> CriticalCover:
        search = _Search(criterion, uplifts, covers)
        cover = search.find(starts[-1])
        if cover is None:
            return CriticalCover(uplifts=uplifts, excess=np.zeros(1))
        starts.append(cover)
        error = search.error(cover, 0.0) + criterion.depth_error
        allowed = burial.setting.tolerance * (LOOSER_IN_TRENCH if burial.setting.case.trench else 1)
        excess = np.array([error / (allowed * max(cover, burial.site.radius))])
        if doubt:
            error = search.error(cover, doubt) + criterion.depth_error
        return CriticalCover(uplifts=uplifts, cover=cover, error=error, excess=excess)

    _, found = refine(uplifts, searched)
    return found


class _Search:
    def __init__(self, criterion: CriterionBalance, uplifts: Uplifts, covers: Array) -> None:
        self._criterion, self._balance, self._uplifts, self._covers = criterion, criterion.fine, uplifts, covers
        self._radius, self._tolerance = self._balance.site.radius, uplifts.burial.setting.tolerance

    def find(self, start: float | None) -> float | None:
        if not len(self._covers):
            return None
        deepest = float(self._covers[-1])
        if not self._uplifts.solved:
            self._uplifts.solve(deepest if start is None else float(max(start, self._covers[0])))
        for _ in range(_MOST_SOLVES):
            found = critical_cover(self._margin, self._covers)
            trial = deepest if found is None else found
            if self._uplifts.distance(trial) <= _SETTLED * self._tolerance * max(trial, self._radius):
                doubtful = self._deepest_doubt(below=trial)
                if doubtful is None:
                    return found
                trial = doubtful
            self._uplifts.solve(trial)
        raise ConvergenceError(
            f"The critical cover has not settled after {_MOST_SOLVES} solves. Loosen solver.tolerance, or check single "
            'covers with analysis = "pipe".'
        )

    def error(self, found: float, doubt: float) -> float:
        """How far the cover moves if the margin is out by its error either way, and how far it is from a solve."""
        of_uplift = self._balance.safety_factor * (self._uplifts.nearest(found).error + doubt)
        error = self._criterion.margin_error(found, self._uplifts.at(found)) + of_uplift
        shallowest = critical_cover(lambda cover: self._margin(cover) + error, self._covers)
        deepest = critical_cover(lambda cover: self._margin(cover) - error, self._covers)
        deepest = float(self._covers[-1]) if deepest is None else deepest
        return max(found - (shallowest or 0), deepest - found) + self._uplifts.distance(found)

    def _margin(self, cover: float) -> float:
        return self._balance.least_margin(cover, self._uplifts.at(cover))

    def _deepest_doubt(self, below: float) -> float | None:
        balance, faces = self._balance, self._balance.site.overburden.faces[1:]
        for cover in reversed(self._covers[self._covers > below].tolist()):
            beside_face = np.any(np.abs(faces - cover - self._radius) < 2 * self._radius)
            if self._uplifts.distance(cover) > self._radius * (_TRUSTED_BESIDE_FACE if beside_face else _TRUSTED):
                uplifts = np.array([self._uplifts.at(cover), self._uplifts.nearest(cover).transfer])
                if self._margin(cover) < _DOUBT * balance.safety_factor * balance.sea.largest(uplifts).max():
                    return float(cover)
        return None
