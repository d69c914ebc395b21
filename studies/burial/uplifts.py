"""The wave's uplift against the cover, from as few solves as will do.

Between the solved covers it is a multiple of the undisturbed uplift plus an interpolated correction.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from mudline.analytic.bed.pressure_profile import PressureProfile
from mudline.fem.pipe.parts import Load
from mudline.fem.pipe.solver import PipeSolver
from mudline.model.arrays import Array
from mudline.studies.burial.site import BurialSetting
from mudline.studies.pipe.loads import solved_loads
from mudline.studies.pipe.section import on_own_mesh
from mudline.studies.sea.response import Response

_USUAL_FACTOR = 1.8  # of the uplift over the undisturbed one; only the number of solves depends on it
_MOST_EXTRAPOLATION = 10  # times the step between the two nearest solves, and a radius at most
_MORE_CARE, _MOST_CARE = 8, 0.02


class SolvedUplift(NamedTuple):
    transfer: Array
    error: float  # [N/m]


class Uplifts:
    """They are solved to `care` times the tolerance: less than 1 where a cover is very sensitive to them."""

    def __init__(self, burial: BurialSetting, profile: PressureProfile, care: float = 1.0) -> None:
        self.burial, self.care, self._profile = burial, care, profile
        radius = burial.site.radius
        self._usual = cache(lambda cover: _USUAL_FACTOR * profile.uplift(radius, cover) @ profile.weights)
        self.solved: dict[float, SolvedUplift] = {}  # by cover
        self._exposed: dict[float, SolvedUplift] = {}  # these say nothing of a buried pipe's
        self._latest: dict[float, Response[PipeSolver]] = {}

    def refined(self, excess: Array) -> "Uplifts | None":
        if self.care < _MOST_CARE or self.burial.setting.case.solver.is_fixed:
            return None
        return Uplifts(self.burial, self._profile, self.care / _MORE_CARE)

    def response(self, cover: float) -> Response[PipeSolver]:
        """Only the latest two are kept whole, since each holds its mesh and matrices."""
        if cover not in self._latest:
            setting, sea = self.burial.setting, self.burial.sea
            response = solved_loads(setting, on_own_mesh(setting, self.burial.pipe_under(cover)), self.care)
            transfer = response.transfer[Load.UPLIFT]
            error = sea.bounds(response.error[Load.UPLIFT] + sea.doubt * np.abs(transfer))["max"]
            (self.solved if cover >= 0 else self._exposed)[cover] = SolvedUplift(transfer, float(error))
            self._latest = dict([*self._latest.items()][-1:]) | {cover: response}
        return self._latest[cover]

    def solve(self, cover: float) -> SolvedUplift:
        known = self.solved if cover >= 0 else self._exposed
        if cover not in known:
            self.response(cover)
        return known[cover]

    def at(self, cover: float) -> Array:
        """The transfer: exact at the solved covers, and interpolated between them."""
        covers = sorted(self.solved)
        if len(covers) == 1:
            return np.asarray(self._usual(cover) + self._correction(covers[0]))
        next_deeper = int(np.clip(np.searchsorted(covers, cover), 1, len(covers) - 1))
        shallower, deeper = covers[next_deeper - 1], covers[next_deeper]
        reach = min(self.burial.site.radius, _MOST_EXTRAPOLATION * (deeper - shallower))
        share = (min(max(cover, shallower - reach), deeper + reach) - shallower) / (deeper - shallower)
        correction = (1 - share) * self._correction(shallower) + share * self._correction(deeper)
        return np.asarray(self._usual(cover) + correction)

    def nearest(self, cover: float) -> SolvedUplift:
        return self.solved[min(self.solved, key=lambda solved: abs(solved - cover))]

    def distance(self, cover: float) -> float:
        """To the nearest solved cover."""
        return min(abs(solved - cover) for solved in self.solved)

    def _correction(self, solved_cover: float) -> Array:
        correction: Array = self.solved[solved_cover].transfer - self._usual(solved_cover)
        return correction
