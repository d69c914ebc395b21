"""Drive a finite-element solver through a whole sea, until mesh and harmonics together meet the tolerance."""

from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from mudline.analytic.waves.sea import Sea
from mudline.fem.core.refinement import refine
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.studies.sea.sampling import Allowance, Sampling, sample

_INTERPOLATION_SHARE = 0.3  # of the tolerance
_UNSEEN_SHARE = 0.01  # of the tolerance: the least error claimed, as waves longer than those solved may reach deeper


class Solution(Protocol):
    @property
    def values(self) -> Array: ...

    @property
    def errors(self) -> Array:
        """[quantity, cause]."""


class HarmonicSolver(Protocol):
    def solve(self, wavenumber: float, frequency: float) -> Solution:
        """It is asked again for the same harmonic, so it should keep its solutions."""

    def refined(self, excess: Array) -> Self | None: ...


Solver = TypeVar("Solver", bound=HarmonicSolver)


@dataclass(frozen=True, kw_only=True)
class Response(Generic[Solver]):
    """The finite-element response to a whole sea. `transfer` and its `error` are [quantity, harmonic]."""

    solver: Solver
    sampling: Sampling
    transfer: Array
    error: Array
    excess: Array  # each quantity's error over what the tolerance allows


class _Round(NamedTuple):
    sampling: Sampling
    transfer: Array
    error: Array
    excess: Array  # [quantity, cause]: of the mesh's error alone, over its share of the tolerance


def solve_to_tolerance(sea: Sea, start: Solver, scales: Allowance, tolerance: float) -> Response[Solver]:
    """Refine the mesh on a few harmonics, then add harmonics, and refine again if they ask for it."""
    solved: set[tuple[int, float]] = set()

    def on_one_mesh(solver: Solver, between_harmonics: float) -> _Round:
        def respond(wavenumber: float, frequency: float) -> Array:
            solved.add((id(solver), frequency))
            progress.report("Solving", len(solved))
            return solver.solve(wavenumber, frequency).values

        sampling, values = sample(sea, respond, lambda transfer: between_harmonics * scales(transfer))
        transfer = sampling.spread(values)
        by_cause = sampling.values(lambda *harmonic: solver.solve(*harmonic).errors)
        of_mesh = sampling.spread_magnitudes(by_cause.sum(axis=1))
        budget = tolerance * scales(transfer) * (1 if sampling.complete else 1 - _INTERPOLATION_SHARE)
        excess = _shares_of_causes(sampling, by_cause) * (sea.bounds(of_mesh)["max"] / budget)[:, None]
        return _Round(sampling, transfer, error=of_mesh + sampling.error(values), excess=excess)

    solver, found = refine(start, lambda each: on_one_mesh(each, between_harmonics=np.inf))
    if not found.sampling.complete:
        solver, found = refine(solver, lambda each: on_one_mesh(each, _INTERPOLATION_SHARE * tolerance))

    allowed = tolerance * scales(found.transfer)
    error = found.error if found.sampling.complete else _with_floor(sea, found.error, _UNSEEN_SHARE * allowed)
    excess = sea.bounds(error)["max"] / allowed
    return Response(solver=solver, sampling=found.sampling, transfer=found.transfer, error=error, excess=excess)


def _shares_of_causes(sampling: Sampling, by_cause: Array) -> Array:
    """[quantity, cause], from the chosen harmonics and the amplitude that each stands for."""
    stands_for = sampling.sea.bounds(sampling.spread_magnitudes(np.eye(len(sampling.chosen))))["max"]
    errors = by_cause @ stands_for
    shares: Array = errors / np.maximum(errors.sum(axis=1, keepdims=True), np.finfo(float).tiny)
    return shares


def _with_floor(sea: Sea, error: Array, least: Array) -> Array:
    too_small = sea.bounds(error)["max"] < least
    in_each_harmonic = least / sea.bounds(sea.on_bed)["max"]
    raised: Array = error + (in_each_harmonic * too_small)[:, None]
    return raised
