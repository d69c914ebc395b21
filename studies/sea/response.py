"""Drive a finite-element solver through a whole sea, until mesh and harmonics together meet the tolerance."""

from dataclasses import dataclass
from functools import partial
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from mudline.analytic.waves.irregular import SpectralSea
from mudline.analytic.waves.sea import PeriodicSea, Sea
from mudline.fem.core.estimate import refine
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.studies.sea.sampling import FEWEST_HARMONICS, MOST_HARMONICS, Allowance, Sampling, interpolant_of, sample

_INTERPOLATION_SHARE = 0.3  # of the tolerance
_UNSEEN_SHARE = 0.01  # of the tolerance: the least error claimed, as waves longer than those solved may reach deeper


class Solution(Protocol):
    @property
    def values(self) -> Array: ...

    @property
    def errors(self) -> Array:
        """The error of each quantity by its cause, as [quantity, cause]."""


class HarmonicSolver(Protocol):
    def solve(self, wavenumber: float, frequency: float, with_errors: bool, is_weak: bool = False) -> Solution:
        """Solve one harmonic. The same one is asked for again, so a solver should keep its solutions."""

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


@dataclass(frozen=True)
class Statistics:
    """A quantity's "max", its "min" if it has a sign, and in a spectrum its "std", each with an absolute error."""

    values: dict[str, Array]
    errors: dict[str, Array]

    @classmethod
    def of(cls, sea: Sea, transfer: Array, error: Array | float = 0.0, signed: bool = True) -> Self:
        values = sea.statistics(transfer)
        if not signed:
            values["max"] = np.maximum(values["max"], -values.pop("min"))
        return cls(values, sea.bounds(error + sea.doubt * np.abs(transfer)))


class _Round(NamedTuple):
    sampling: Sampling
    transfer: Array
    error: Array
    excess: Array  # [quantity, cause]: of the mesh's error alone, over its share of the tolerance


def solve_to_tolerance(
    sea: Sea, start: Solver, scales: Allowance, tolerance: float, most_estimated: int = MOST_HARMONICS
) -> Response[Solver]:
    """Refine the mesh on a few harmonics, then add harmonics, and refine again if they ask for it.

    The mesh's error is estimated at the first `most_estimated` that are solved, and interpolated at the others.
    """
    solved: set[tuple[int, float]] = set()
    estimated = set(Sampling(sea, min(most_estimated, interpolant_of(sea).most)).harmonics)

    def on_one_mesh(solver: Solver, most_harmonics: int) -> _Round:
        def respond(wavenumber: float, frequency: float) -> Array:
            solved.add((id(solver), frequency))
            progress.report("Solving", len(solved))
            with_errors = (wavenumber, frequency) in estimated
            return solver.solve(wavenumber, frequency, with_errors, sea.is_weak(frequency)).values

        def errors_of(first: Sampling) -> tuple[Array, Array]:
            by_cause = first.values(lambda wavenumber, frequency: solver.solve(wavenumber, frequency, True).errors)
            return by_cause, first.spread_magnitudes(by_cause.sum(axis=1))

        def allowance(transfer: Array) -> Array:
            """Allow the interpolation its share, or what the mesh leaves once the mesh's own error is known."""
            allowed = tolerance * scales(transfer)
            if most_estimated > min(most_harmonics, FEWEST_HARMONICS):
                return _INTERPOLATION_SHARE * allowed
            _, of_mesh = errors_of(Sampling(sea, most_estimated))
            return np.asarray(np.maximum(_INTERPOLATION_SHARE * allowed, allowed - sea.bounds(of_mesh)["max"]))

        sampling, values = sample(sea, respond, allowance, most_harmonics)
        transfer, first = sampling.spread(values), Sampling(sea, min(len(sampling.chosen), most_estimated))
        by_cause, of_mesh = errors_of(first)
        budget = tolerance * scales(transfer) * (1 if sampling.complete else 1 - _INTERPOLATION_SHARE)
        excess = _shares_of_causes(first, by_cause) * (sea.bounds(of_mesh)["max"] / budget)[:, None]
        return _Round(sampling, transfer, error=of_mesh + sampling.error(values), excess=excess)

    # Where one harmonic leads, it alone shows a poor first mesh, for a quarter of the work.
    at_first = 1 if isinstance(sea, PeriodicSea | SpectralSea) else FEWEST_HARMONICS
    solver = start
    for most_harmonics in sorted({at_first, FEWEST_HARMONICS, most_estimated, MOST_HARMONICS}):
        solver, found = refine(solver, partial(on_one_mesh, most_harmonics=most_harmonics))
        if found.sampling.complete or len(found.sampling.chosen) < most_harmonics:
            break

    allowed = tolerance * scales(found.transfer)
    error = found.error if found.sampling.complete else _with_floor(sea, found.error, _UNSEEN_SHARE * allowed)
    excess = sea.bounds(error)["max"] / allowed
    return Response(solver=solver, sampling=found.sampling, transfer=found.transfer, error=error, excess=excess)


def _shares_of_causes(sampling: Sampling, by_cause: Array) -> Array:
    """Return each cause's share [quantity, cause], from the chosen harmonics and the amplitude that each stands for."""
    stands_for = sampling.sea.bounds(sampling.spread_magnitudes(np.eye(len(sampling.chosen))))["max"]
    errors = by_cause @ stands_for
    shares: Array = errors / np.maximum(errors.sum(axis=1, keepdims=True), np.finfo(float).tiny)
    return shares


def _with_floor(sea: Sea, error: Array, least: Array) -> Array:
    too_small = sea.bounds(error)["max"] < least
    in_each_harmonic = least / sea.bounds(sea.on_bed)["max"]
    raised: Array = error + (in_each_harmonic * too_small)[:, None]
    return raised
