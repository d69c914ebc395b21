"""The critical cover with the finite-element uplift, from as few solves as will do.

Between the solved covers the uplift is a multiple of the undisturbed one plus an interpolated correction. Each round
solves at the critical cover that this gives. Then any deeper cover that a pessimistic uplift would fail is solved too,
since the margin need not rise steadily.
"""

import numpy as np

from mudline.analytic.flotation import Balance, covers_to_try, critical_cover
from mudline.fem.pipe import PipeSolver
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError
from mudline.model.pipe import BuriedPipe
from mudline.studies.steps.frequencies import Response
from mudline.studies.steps.pipe_loads import first_solver, solved_loads
from mudline.studies.steps.wave_on_bed import WaveOnBed, largest

_USUAL_FACTOR = 1.8  # of the uplift over the undisturbed one; only the number of solves depends on it
_DOUBT = 0.75  # of the uplift: how wrong it is feared to be far from a solved cover
_MOST_SOLVES = 60
_MOST_CARE = 0.02


class CoverSearch:
    """The uplift is solved to `care` times the tolerance: less than 1 where the cover is very sensitive to it."""

    def __init__(self, setting: WaveOnBed, balance: Balance, free: bool, deepest: float, care: float = 1.0) -> None:
        self._setting, self.balance, self._free, self._deepest, self.care = setting, balance, free, deepest, care
        self._radius, self._tolerance = balance.site.radius, setting.case.solver.tolerance
        self._covers = covers_to_try(balance, deepest)
        self.solved: dict[float, tuple[Array, float]] = {}  # by cover: the uplift's transfer, and its error [N/m]
        self._latest: tuple[float, Response[PipeSolver]] | None = None

    def refined(self, excess: Array) -> "CoverSearch | None":
        if self.care < _MOST_CARE:
            return None
        return CoverSearch(self._setting, self.balance, self._free, self._deepest, self.care / 8)

    def pipe(self, cover: float) -> BuriedPipe:
        return BuriedPipe(self._radius, cover, self._free)

    def response(self, cover: float) -> Response[PipeSolver]:
        """Only the latest is kept whole, since each holds its mesh and matrices."""
        if self._latest is None or self._latest[0] != cover:
            response = solved_loads(self._setting, first_solver(self._setting, self.pipe(cover)), self.care)
            self._latest, sea = (cover, response), self._setting.sea
            error = sea.bounds(response.error[0] + sea.doubt * np.abs(response.transfer[0]))["max"]
            self.solved[cover] = response.transfer[0], float(error)
        return self._latest[1]

    def uplift(self, cover: float) -> Array:
        """The transfer: exact at the solved covers, and interpolated between them."""
        covers = sorted(self.solved)
        upper = int(np.clip(np.searchsorted(covers, cover), 1, len(covers) - 1))
        a, b = covers[upper - 1], covers[upper]
        first, second = (
            self.solved[each][0] - _USUAL_FACTOR * self.balance.undisturbed_uplift(each) for each in (a, b)
        )
        reach = min(self._radius, 10 * (b - a))  # of extrapolation
        along = (min(max(cover, a - reach), b + reach) - a) / (b - a) if b > a else 0.0
        return _USUAL_FACTOR * self.balance.undisturbed_uplift(cover) + first + along * (second - first)

    def margin(self, cover: float) -> float:
        return self.balance.least_margin(cover, self.uplift(cover))

    def find(self, start: float | None) -> float | None:
        if not len(self._covers):
            return None
        trial: float | None = float(self._covers[-1] if start is None else max(start, self._covers[0]))
        for _ in range(_MOST_SOLVES):
            assert trial is not None
            self.response(trial)
            found = critical_cover(self.margin, self._covers)
            target = float(self._covers[-1]) if found is None else found
            settled = self._distance(target) <= 0.3 * self._tolerance * max(target, self._radius)
            trial = self._deepest_doubt(target) if settled else target
            if trial is None:
                return found
        raise ConvergenceError(
            f"The critical cover has not settled after {_MOST_SOLVES} solves. Loosen solver.tolerance, or check single "
            'covers with analysis = "pipe".'
        )

    def error(self, found: float, margin_error: float) -> float:
        """How far the cover moves if the margin is out by its error either way, and how far it is from a solve."""
        error = margin_error + self.solved[self._nearest(found)][1]
        lower = critical_cover(lambda cover: self.margin(cover) + error, self._covers)
        upper = critical_cover(lambda cover: self.margin(cover) - error, self._covers)
        shift = max(found - (lower or 0), (float(self._covers[-1]) if upper is None else upper) - found)
        return shift + self._distance(found)

    def _nearest(self, cover: float) -> float:
        return min(self.solved, key=lambda solved: abs(solved - cover))

    def _distance(self, cover: float) -> float:
        return abs(self._nearest(cover) - cover)

    def _deepest_doubt(self, below: float) -> float | None:
        faces, sea = self.balance.site.overburden.faces[1:], self._setting.sea
        for cover in self._covers[self._covers > below][::-1].tolist():
            # The uplift changes fast as the pipe nears an interface or the rock, so trust a solve less far there.
            beside_face = np.any(np.abs(faces - cover - self._radius) < 2 * self._radius)
            if self._distance(cover) > self._radius * (0.3 if beside_face else 1):
                nearest = self.solved[self._nearest(cover)][0]
                if self.margin(cover) < _DOUBT * largest(sea, np.array([self.uplift(cover), nearest])).max():
                    return float(cover)
        return None
