"""The critical cover with the finite-element uplift, from as few solves as will do.

Between the solved covers the uplift is a multiple of the undisturbed one plus an interpolated correction. Each round
solves at the critical cover that this gives. Then any deeper cover that a pessimistic uplift would fail is solved too,
since the margin need not rise steadily.
"""

from typing import NamedTuple

import numpy as np

from mudline.analytic.pipe.flotation import Balance, covers_to_try, critical_cover
from mudline.fem.pipe.parts import Load
from mudline.fem.pipe.solver import PipeSolver
from mudline.model.arrays import Array
from mudline.model.errors import ConvergenceError
from mudline.studies.burial.site import Burial
from mudline.studies.pipe.loads import solved_loads
from mudline.studies.pipe.section import on_own_mesh
from mudline.studies.sea.response import Response

_USUAL_FACTOR = 1.8  # of the uplift over the undisturbed one; only the number of solves depends on it
_DOUBT = 0.75  # of the uplift: how wrong it is feared to be far from a solved cover
_TRUSTED, _TRUSTED_BESIDE_FACE = 1, 0.3  # radii from a solved cover; the uplift changes fast near an interface or rock
_MOST_EXTRAPOLATION = 10  # times the step between the two nearest solves, and a radius at most
_SETTLED = 0.3  # of the tolerance, between the answer and the nearest solve
_MOST_SOLVES = 60
_MORE_CARE, _MOST_CARE = 8, 0.02


class SolvedUplift(NamedTuple):
    transfer: Array
    error: float  # [N/m]


class CoverSearch:
    """The uplift is solved to `care` times the tolerance: less than 1 where the cover is very sensitive to it."""

    def __init__(self, burial: Burial, balance: Balance, care: float = 1.0) -> None:
        self.burial, self.balance, self.care = burial, balance, care
        self._radius = balance.site.radius
        self._covers = covers_to_try(balance, burial.deepest)
        self.solved: dict[float, SolvedUplift] = {}  # by cover
        self._latest: dict[float, Response[PipeSolver]] = {}

    def refined(self, excess: Array) -> "CoverSearch | None":
        return CoverSearch(self.burial, self.balance, self.care / _MORE_CARE) if self.care >= _MOST_CARE else None

    def response(self, cover: float) -> Response[PipeSolver]:
        """Only the latest is kept whole, since each holds its mesh and matrices."""
        if cover not in self._latest:
            setting, sea = self.burial.setting, self.burial.sea
            response = solved_loads(setting, on_own_mesh(setting, self.burial.pipe_under(cover)), self.care)
            transfer = response.transfer[Load.UPLIFT]
            error = sea.bounds(response.error[Load.UPLIFT] + sea.doubt * np.abs(transfer))["max"]
            self.solved[cover] = SolvedUplift(transfer, float(error))
            self._latest = {cover: response}
        return self._latest[cover]

    def uplift(self, cover: float) -> Array:
        """The transfer: exact at the solved covers, and interpolated between them."""
        covers = sorted(self.solved)
        if len(covers) == 1:
            return self._usual_uplift(cover) + self._correction(covers[0])
        next_deeper = int(np.clip(np.searchsorted(covers, cover), 1, len(covers) - 1))
        shallower, deeper = covers[next_deeper - 1], covers[next_deeper]
        reach = min(self._radius, _MOST_EXTRAPOLATION * (deeper - shallower))
        share = (min(max(cover, shallower - reach), deeper + reach) - shallower) / (deeper - shallower)
        uplift: Array = (
            self._usual_uplift(cover) + (1 - share) * self._correction(shallower) + share * self._correction(deeper)
        )
        return uplift

    def margin(self, cover: float) -> float:
        return self.balance.least_margin(cover, self.uplift(cover))

    def find(self, start: float | None) -> float | None:
        """None if no cover is safe."""
        if not len(self._covers):
            return None
        deepest = float(self._covers[-1])
        trial = deepest if start is None else float(max(start, self._covers[0]))
        for _ in range(_MOST_SOLVES):
            self.response(trial)
            found = critical_cover(self.margin, self._covers)
            trial = deepest if found is None else found
            if self._distance(trial) <= _SETTLED * self.burial.setting.tolerance * max(trial, self._radius):
                doubtful = self._deepest_doubt(below=trial)
                if doubtful is None:
                    return found
                trial = doubtful
        raise ConvergenceError(
            f"The critical cover has not settled after {_MOST_SOLVES} solves. Loosen solver.tolerance, or check single "
            'covers with analysis = "pipe".'
        )

    def error(self, found: float, margin_error: float) -> float:
        """How far the cover moves if the margin is out by its error either way, and how far it is from a solve."""
        error = margin_error + self.solved[self._nearest(found)].error
        shallowest = critical_cover(lambda cover: self.margin(cover) + error, self._covers)
        deepest = critical_cover(lambda cover: self.margin(cover) - error, self._covers)
        deepest = float(self._covers[-1]) if deepest is None else deepest
        return max(found - (shallowest or 0), deepest - found) + self._distance(found)

    def _usual_uplift(self, cover: float) -> Array:
        return _USUAL_FACTOR * self.balance.undisturbed_uplift(cover)

    def _correction(self, solved_cover: float) -> Array:
        correction: Array = self.solved[solved_cover].transfer - self._usual_uplift(solved_cover)
        return correction

    def _nearest(self, cover: float) -> float:
        return min(self.solved, key=lambda solved: abs(solved - cover))

    def _distance(self, cover: float) -> float:
        return abs(self._nearest(cover) - cover)

    def _deepest_doubt(self, below: float) -> float | None:
        faces = self.balance.site.overburden.faces[1:]
        for cover in reversed(self._covers[self._covers > below].tolist()):
            beside_face = np.any(np.abs(faces - cover - self._radius) < 2 * self._radius)
            if self._distance(cover) > self._radius * (_TRUSTED_BESIDE_FACE if beside_face else _TRUSTED):
                uplifts = np.array([self.uplift(cover), self.solved[self._nearest(cover)].transfer])
                if self.margin(cover) < _DOUBT * self.burial.sea.largest(uplifts).max():
                    return float(cover)
        return None
