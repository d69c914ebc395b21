"""The wave's uplift on the pipe against its cover, from as few solves as will do.

Between the solved covers it is a multiple of the undisturbed uplift, plus an interpolated correction.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mudline.analytic.bed.liquefaction import PressureProfile
from mudline.fem.section.bodies import Load
from mudline.fem.section.solver import SectionSolver
from mudline.model.arrays import Array
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.burial.site import BurialSite
from mudline.studies.pipe.section import on_own_mesh
from mudline.studies.pipe.solve import solved_loads
from mudline.studies.sea.sampling import Sampling
from mudline.studies.sharing import shared

_USUAL_FACTOR = 1.8  # of the uplift over the undisturbed one. Only the number of solves depends on it
_DRIFT = 0.2  # of the uplift: how far the correction may change over the trusted distance from a solved cover
_FAR_DOUBT = 0.25  # of a correction from beyond that distance, so that a margin of four errors holds without it
_TRUSTED, _TRUSTED_BESIDE_FACE = 1, 0.3  # radii; the uplift changes fast near an interface or rock
_ROUGH_TOLERANCE, _FINER = 0.03, (3, 8, 24, 64)  # the second are divisors of the usual tolerance
_LEAST_ROUGH_ERROR = 0.01  # of the uplift: a first mesh can miss a feature, which its estimate then misses too


class SolveSize(NamedTuple):
    """The size of one solve of the pipe, which is kept when its mesh and matrices are not."""

    cells: int
    order: int
    unknowns: int
    sampling: Sampling
    excess: float  # the uplift's error over what its tolerance allows


class Uplift(NamedTuple):
    transfer: Array
    error: float  # [N/m]
    size: SolveSize | None = None  # None if it is interpolated


class Uplifts:
    """An uplift that remembers the covers which it has solved."""

    def __init__(self, site: BurialSite, setting: WaveOnBed, profile: PressureProfile, tolerance: float) -> None:
        self._site, self._setting, self._profile, self._tolerance = site, setting, profile, tolerance
        self._usual = cache(self._first_guess)
        # A finer solve goes on from the latest solver's matrices. They are large, so the whole run keeps only one.
        self._latest: list[SectionSolver] = shared("the latest solver", list)
        self._solved: dict[tuple[float, float], tuple[Uplift, SectionSolver]] = shared(setting.problem, dict)
        self.best: dict[float, Uplift] = {}  # by cover
        self._tolerances = [tolerance]
        if not site.case.solver.is_fixed:
            rough = [_ROUGH_TOLERANCE] if tolerance < _ROUGH_TOLERANCE else []
            self._tolerances = [*rough, tolerance, *(tolerance / divisor for divisor in _FINER)]

    def at(self, cover: float) -> Uplift:
        """Solve the uplift to the usual tolerance."""
        return self._solve(cover, self._tolerance)

    def ever_closer(self, cover: float, may_interpolate: bool) -> Iterator[Uplift]:
        """Yield better and better uplifts at a cover. Without interpolation they do not depend on any other cover."""
        relative_error = math.inf
        if may_interpolate and (guess := self._interpolated(cover)):
            yield guess
            relative_error = guess.error / (self._largest(guess.transfer) or math.inf)
        yield from (self._solve(cover, tolerance) for tolerance in self._tolerances if tolerance < relative_error)

    def _interpolated(self, cover: float) -> Uplift | None:
        """Take the correction from the one or two solved covers that give the least error."""
        buried = [each for each in self.best if each >= 0]  # an exposed pipe says nothing of a buried one
        nearest = sorted(buried, key=lambda each: abs(each - cover))[:3]
        guesses = [self._from({each: 1.0}, cover) for each in nearest]
        for first, second in combinations(nearest, 2):
            share = (cover - first) / (second - first)
            if max(abs(cover - first), abs(cover - second)) < self._trusted(cover):
                guesses.append(self._from({first: 1 - share, second: share}, cover))
        return min(guesses, key=lambda guess: guess.error, default=None)

    def _from(self, weights: dict[float, float], cover: float) -> Uplift:
        usual = self._usual(cover)
        correction, error, drift, largest = np.zeros_like(usual), 0.0, _DRIFT, self._largest(usual)
        for solved_cover, weight in weights.items():
            solved = self.best[solved_cover]
            correction = correction + weight * (solved.transfer - self._usual(solved_cover))
            error += abs(weight) * solved.error
            drift *= min(abs(cover - solved_cover) / self._trusted(cover), 1)
            largest = max(largest, self._largest(solved.transfer))
        transfer = usual + correction
        # The correction from a far cover, as one on the rock, may not hold here at all, and may even cancel the uplift.
        is_far = min(abs(cover - each) for each in weights) > self._trusted(cover)
        in_doubt = _FAR_DOUBT * self._largest(correction) if is_far else 0.0
        return Uplift(transfer, error + drift * max(largest, self._largest(transfer)) + in_doubt)

    def _trusted(self, cover: float) -> float:
        radius, faces = self._site.in_soil.radius, self._site.in_soil.overburden.faces[1:]
        beside_face = np.any(np.abs(faces - cover - radius) < 2 * radius)
        return radius * (_TRUSTED_BESIDE_FACE if beside_face else _TRUSTED)

    def _first_guess(self, cover: float) -> Array:
        undisturbed = self._profile.uplift(self._site.in_soil.radius, cover) @ self._profile.weights
        return np.asarray(_USUAL_FACTOR * undisturbed)

    def _horizontal_force(self, cover: float) -> float:
        """Return about how large that force is. A far smaller uplift need not be known more closely than it."""
        sea, radius = self._setting.sea, self._site.in_soil.radius
        pressure = self._profile.pressure(max(cover + radius, 0)) @ self._profile.weights
        return self._largest(math.pi * radius**2 * sea.wavenumber * pressure)

    def _largest(self, transfer: Array) -> float:
        return float(self._setting.sea.reach(transfer))

    def _solve(self, cover: float, tolerance: float) -> Uplift:
        """Go through the looser tolerances first, so that the answer is the same whatever has been solved before."""
        start = None
        for each in self._tolerances[: 1 + self._tolerances.index(tolerance)]:
            uplift, start = self._solved.get((cover, each)) or self._refined(cover, each, start)
            self._solved[cover, each] = uplift, start
        self.best[cover] = min(uplift, self.best.get(cover, uplift), key=lambda each: each.error)
        return uplift

    def _refined(self, cover: float, tolerance: float, start: SectionSolver | None) -> tuple[Uplift, SectionSolver]:
        """Refine from a mesh, or from the first. Return the last one too, in a solver that holds no matrices."""
        setting, sea, pipe = self._setting.with_tolerance(tolerance), self._setting.sea, self._site.pipe_under(cover)
        if start is None:
            start = replace(on_own_mesh(setting, pipe), even_only=True)
        else:
            alike = (each for each in self._latest if each.section is start.section and each.water is start.water)
            start = next(alike, replace(start))
        self._latest.clear()
        response = solved_loads(setting, start, least_force=self._horizontal_force(cover))
        solver, transfer = response.solver, response.transfer[Load.UPLIFT]
        error = float(sea.bounds(response.error[Load.UPLIFT] + sea.doubt * np.abs(transfer))["max"])
        if tolerance > self._tolerance:
            error = max(error, _LEAST_ROUGH_ERROR * self._largest(transfer))
        counts = solver.mesh.cell_count, solver.space.order, solver.unknown_count
        size = SolveSize(*counts, response.sampling, response.excess[Load.UPLIFT])
        self._latest.append(solver)
        return Uplift(transfer, error, size), replace(solver)
