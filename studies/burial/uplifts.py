"""The uplift on the pipe against its cover, from as few solves as will do. This is all that is costly in a burial.

Between the solved covers an uplift is a multiple of the undisturbed one, plus an interpolated correction. A cover is
solved roughly at first, and more finely only if a search finds that the answer hangs on it.

The search holds the pressures at the crown and the invert to ten times the tolerance, since it does not report them
and in very anisotropic soil they converge slowly.
"""

import math
from abc import ABC, abstractmethod
from functools import cache
from typing import NamedTuple

import numpy as np

from mudline.analytic.bed.pressure_profile import PressureProfile
from mudline.analytic.pipe.wall_loads import wall_quadrature
from mudline.fem.pipe.parts import Load
from mudline.model.arrays import Array
from mudline.studies.build_up.level_bed import LevelBuildUp
from mudline.studies.build_up.round_pipe import coarsest_build_up, pipe_build_up
from mudline.studies.build_up.setting import BuildUpSetting
from mudline.studies.burial.site import BurialSite
from mudline.studies.pipe.section import on_own_mesh
from mudline.studies.pipe.solve import solved_loads
from mudline.studies.sea.sampling import Sampling

_DOUBT = 0.75  # of an uplift: how wrong it is feared to be far from a solved cover
_TRUSTED, _TRUSTED_BESIDE_FACE = 1, 0.3  # radii from a solved cover; the uplift changes fast near an interface or rock
_SUPERSEDED = 0.5  # of that distance, within which a finer solve replaces rougher ones
_MOST_EXTRAPOLATION = 10  # times the step between the two nearest solves, and a radius at most
ROUGH, USUAL = 0, 1  # levels of fineness; there may be higher ones
_ROUGH_TOLERANCE, _FINER = 0.03, (8, 64)  # the second are divisors of the usual tolerance
_LEAST_ROUGH_ERROR = 0.01  # of the uplift: a first mesh can miss a feature, which its estimate then misses too
# Of each uplift over the level bed's on the same circle. Only the number of solves depends on them.
_USUAL_WAVE_FACTOR, _USUAL_STEADY_FACTOR = 1.8, 2
# P/σ0' in the level bed near the pipe. The pipe may raise it some fifty times, and it would still not matter.
_NEGLIGIBLE = 1e-4


class SolvedUplift(NamedTuple):
    value: Array  # a wave's transfer, or a steady force
    error: float  # [N/m]
    fineness: int


class Uplifts(ABC):
    """An uplift that remembers the covers which it has solved, and interpolates between them."""

    finest = USUAL

    def __init__(self, site: BurialSite) -> None:
        self.site, self._usual = site, cache(self._first_guess)
        self.solved: dict[float, SolvedUplift] = {}  # by cover
        self.roughest = USUAL if site.setting.case.solver.is_fixed else ROUGH

    @abstractmethod
    def _first_guess(self, cover: float) -> Array: ...

    @abstractmethod
    def _solve(self, cover: float, fineness: int) -> SolvedUplift: ...

    @abstractmethod
    def _size(self, value: Array) -> float: ...

    def solve(self, cover: float, fineness: int = USUAL) -> SolvedUplift:
        known = self.solved.get(cover)
        if known and known.fineness >= fineness:
            return known
        found, near = self._solve(cover, fineness), _SUPERSEDED * self._trusted(cover)
        # The difference from a rougher solve close by would pass for a steep slope.
        self.solved = {c: each for c, each in self.solved.items() if each.fineness >= fineness or abs(c - cover) > near}
        self.solved[cover] = found
        return found

    def at(self, cover: float) -> Array:
        if cover in self.solved:
            return self.solved[cover].value
        covers = self._buried_covers
        if len(covers) < 2:
            return np.asarray(self._usual(cover) + sum(map(self._correction, covers)))
        next_deeper = int(np.clip(np.searchsorted(covers, cover), 1, len(covers) - 1))
        shallower, deeper = covers[next_deeper - 1], covers[next_deeper]
        reach = min(self.site.radius, _MOST_EXTRAPOLATION * (deeper - shallower))
        share = (min(max(cover, shallower - reach), deeper + reach) - shallower) / (deeper - shallower)
        correction = (1 - share) * self._correction(shallower) + share * self._correction(deeper)
        return np.asarray(self._usual(cover) + correction)

    def error(self, cover: float) -> float:
        """Return the error of the nearest solve, and a doubt that grows with the distance from it."""
        if cover in self.solved:
            return self.solved[cover].error
        nearest = self._nearest(cover)
        if nearest is None:
            return math.inf
        return self.solved[nearest].error + self._doubt(cover, nearest) * abs(cover - nearest) / self._trusted(cover)

    def feared_error(self, cover: float) -> float:
        """Return how wrong the uplift might be at a cover that is far from every solve, and zero near one."""
        nearest = self._nearest(cover, anywhere=True)
        is_far = nearest is not None and abs(nearest - cover) > self._trusted(cover)
        return self._doubt(cover, nearest) if nearest is not None and is_far else 0.0

    def improve(self, cover: float) -> bool:
        """Solve at this cover, more finely if being nearer would gain little. Return False if nothing can be gained."""
        nearest = self._nearest(cover)
        fineness = self.roughest
        if nearest is not None:
            _, own_error, fineness = self.solved[nearest]
            if self.error(cover) <= 2 * own_error:
                fineness += 1
        if fineness > (USUAL if self.site.setting.case.solver.is_fixed else self.finest):
            return False
        self.solve(cover, fineness)
        return True

    @property
    def _buried_covers(self) -> list[float]:
        """The solved covers in order. The uplift of an exposed pipe says nothing of a buried one's."""
        return sorted(cover for cover in self.solved if cover >= 0)

    def _nearest(self, cover: float, anywhere: bool = False) -> float | None:
        reach = math.inf if anywhere else self._trusted(cover)
        within = [each for each in self._buried_covers if abs(each - cover) <= reach]
        return min(within, key=lambda each: abs(each - cover), default=None)

    def _trusted(self, cover: float) -> float:
        radius, faces = self.site.radius, self.site.in_soil.overburden.faces[1:]
        beside_face = np.any(np.abs(faces - cover - radius) < 2 * radius)
        return radius * (_TRUSTED_BESIDE_FACE if beside_face else _TRUSTED)

    def _doubt(self, cover: float, solved_cover: float) -> float:
        return _DOUBT * max(self._size(self.at(cover)), self._size(self.solved[solved_cover].value))

    def _correction(self, solved_cover: float) -> Array:
        return np.asarray(self.solved[solved_cover].value - self._usual(solved_cover))


class SolveSize(NamedTuple):
    """The size of one solve of the pipe, which is kept when its mesh and matrices are not."""

    cells: int
    order: int
    unknowns: int
    sampling: Sampling
    excess: float  # the uplift's error over what its tolerance allows


class WaveUplifts(Uplifts):
    """The uplift of each wave, as a transfer."""

    finest = USUAL + len(_FINER)

    def __init__(self, site: BurialSite, profile: PressureProfile) -> None:
        super().__init__(site)
        self._profile = profile
        self.sizes: dict[float, SolveSize] = {}  # by cover

    def _first_guess(self, cover: float) -> Array:
        return np.asarray(_USUAL_WAVE_FACTOR * self._profile.uplift(self.site.radius, cover) @ self._profile.weights)

    def _solve(self, cover: float, fineness: int) -> SolvedUplift:
        sea, usual = self.site.sea, self.site.tolerance
        tolerances = [max(usual, _ROUGH_TOLERANCE), usual, *(usual / divisor for divisor in _FINER)]
        setting = self.site.setting.with_tolerance(tolerances[fineness])
        response = solved_loads(setting, on_own_mesh(setting, self.site.pipe_under(cover)), uplift_only=True)
        solver, transfer = response.solver, response.transfer[Load.UPLIFT]
        excess = response.excess[Load.UPLIFT] * tolerances[fineness] / usual
        size = solver.mesh.cell_count, solver.space.order, solver.unknown_count
        self.sizes[cover] = SolveSize(*size, response.sampling, excess)
        error = sea.bounds(response.error[Load.UPLIFT] + sea.doubt * np.abs(transfer))["max"]
        least_error = _LEAST_ROUGH_ERROR * self._size(transfer) if fineness == ROUGH else 0.0
        return SolvedUplift(transfer, max(float(error), least_error), fineness)

    def _size(self, value: Array) -> float:
        return float(self.site.sea.largest(value))


class ResidualUplifts(Uplifts):
    """The steady uplift of a pore pressure that has built up."""

    def __init__(self, site: BurialSite, setting: BuildUpSetting, level: LevelBuildUp) -> None:
        super().__init__(site)
        self._setting, self._level, self._diameter = setting, level, 2 * site.radius

    def force(self, cover: float) -> float:
        """Return the uplift, which is never counted as holding the pipe down."""
        return max(float(self.at(cover)), 0.0)

    def error(self, cover: float) -> float:
        error = super().error(cover)
        return (
            error
            if cover in self.solved
            else min(error, max(self._bound(cover) - self.force(cover), self.force(cover)))
        )

    def feared_error(self, cover: float) -> float:
        return 0.0 if self.solved else self._bound(cover) - self.force(cover)

    def _bound(self, cover: float) -> float:
        """Return the most that any build-up lifts: the whole underside at its cap, and nothing on top."""
        soils, overburden = self._setting.layers, self.site.in_soil.overburden
        cap = soils.at_faces.mean_over_vertical.max() * overburden.stress(cover + self._diameter)
        return max(self._diameter * float(cap), self._of_liquefied_soil(cover))

    def _of_liquefied_soil(self, cover: float) -> float:
        """Return the buoyancy γ'πD²/4 in liquefied soil, which the cap on the pore pressure understates."""
        at_crown, at_invert = self.site.in_soil.overburden.stress(np.array([cover, cover + self._diameter]))
        return float(at_invert - at_crown) * math.pi * self._diameter / 4

    def _first_guess(self, cover: float) -> Array:
        radius, level = self.site.radius, self._level
        angle, arc = wall_quadrature(self._setting.on_bed.centre_line.bed.levels, radius, cover)
        pressure = np.interp(cover + radius * (1 - np.cos(angle)), level.column.depths, level.history.largest)
        return np.asarray(-_USUAL_STEADY_FACTOR * 2 * (arc * np.cos(angle)) @ pressure)

    def _solve(self, cover: float, fineness: int) -> SolvedUplift:
        if self._level.worst_ratio_down_to(cover + 2 * self._diameter) < _NEGLIGIBLE:
            return SolvedUplift(self._usual(cover), self._size(self._usual(cover)), self.finest)
        first = on_own_mesh(self._setting.on_bed, self.site.pipe_under(cover))
        if fineness == ROUGH:
            history = coarsest_build_up(self._setting, first)
            uplift = history.readings[:, 0].max()
            error = max(abs(uplift), self._of_liquefied_soil(cover))  # with no estimate, all of it is in doubt
        else:
            found = pipe_build_up(self._setting, first, with_time=False)
            history, (uplift, error) = found.history, found.refined.estimate("residual_uplift_max")
        if history.time_to_liquefaction is not None:
            uplift = max(uplift, self._of_liquefied_soil(cover))
        return SolvedUplift(np.asarray(uplift), error, fineness)

    def _size(self, value: Array) -> float:
        return abs(float(value))
