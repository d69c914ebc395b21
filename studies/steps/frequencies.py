"""Solve a few of a sea's harmonics and interpolate the rest.

The response is smooth in ω^(1/4), even at ω = 0. It is interpolated by one polynomial on weighted Leja points: each
new harmonic is the one where the wave's amplitude times the polynomial's possible error is greatest. The last two terms
of Newton's form estimate what is left. A harmonic that was solved has no such error.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Generic, Protocol, Self, TypeVar

import numpy as np
from scipy.linalg import solve_triangular

from mudline.analytic.sea import Sea
from mudline.fem.refinement import refine
from mudline.model import progress
from mudline.model.arrays import Array

_PROBES = 4  # harmonics on which the mesh is first refined
_MOST_HARMONICS = 80
_INTERPOLATION_SHARE = 0.3  # of the tolerance
_LONGEST_SHARE = 1e-4  # of the amplitudes, that lies below the longest harmonic always solved
_UNSEEN_SHARE = 0.01  # of the tolerance: the least error claimed, as waves longer than those solved may reach deeper
_CLOSED_FORM_TOLERANCE = 1e-7

Allowance = Callable[[Array], Array]  # from a transfer [quantity, harmonic] to each quantity's allowed error


class Sampling:
    """The harmonics chosen so far, in `chosen`. Values at them are arrays [..., chosen]."""

    def __init__(self, sea: Sea, count: int) -> None:
        self.sea = sea
        self._variable, self._weight = sea.frequency**0.25, np.abs(sea.pressure)
        self.chosen: list[int] = []
        self._terms: list[Array] = []
        self._next = np.ones(len(self._weight))
        while len(self.chosen) < count and not self.complete:
            self.add()

    @property
    def complete(self) -> bool:
        return not np.any(self._next * self._weight)

    @property
    def harmonics(self) -> list[tuple[float, float]]:
        """Wave number and frequency of each chosen harmonic."""
        return [(float(self.sea.wavenumber[n]), float(self.sea.frequency[n])) for n in self.chosen]

    def add(self) -> None:
        index = int(np.argmax(np.abs(self._next) * self._weight))
        if len(self.chosen) == 1 and not self.sea.has_longest_wave:
            # In tight soil only the longest waves get through, and the others would show no sign of them.
            longest = int(np.searchsorted(np.cumsum(self._weight), _LONGEST_SHARE * self._weight.sum()))
            index = index if longest in self.chosen else longest
        self.chosen.append(index)
        self._terms.append(self._next / self._next[index])
        self._next = self._terms[-1] * (self._variable - self._variable[index])

    def weights(self) -> Array:
        """[chosen, harmonic]: the share of each chosen harmonic's value in each harmonic's."""
        return self.spread(np.eye(len(self.chosen)))

    def spread(self, values: Array) -> Array:
        transfer: Array = self._amounts(values) @ np.array(self._terms)
        return transfer

    def error(self, values: Array) -> Array:
        if self.complete:
            return np.zeros((*values.shape[:-1], len(self._weight)))
        error: Array = np.abs(self._amounts(values)[..., -2:]) @ np.abs(self._terms[-2:])
        error[..., self.chosen] = 0
        return error

    def spread_magnitudes(self, magnitudes: Array) -> Array:
        """Linear interpolation, for errors: they are not smooth, and must stay positive."""
        order = np.argsort(self.chosen)
        knots = self._variable[self.chosen][order]
        spread: Array = magnitudes[..., order] @ [np.interp(self._variable, knots, unit) for unit in np.eye(len(order))]
        return spread

    def _amounts(self, values: Array) -> Array:
        at_chosen = np.array([term[self.chosen] for term in self._terms])
        amounts: Array = values @ solve_triangular(at_chosen, np.eye(len(at_chosen)))
        return amounts


def sample(sea: Sea, respond: Callable[[float, float], Array], allowed: Allowance) -> tuple[Sampling, Array]:
    """Add harmonics until interpolation is within the allowance. Returns the values [quantity, chosen] too."""
    sampling, respond = Sampling(sea, _PROBES), cache(respond)
    allowance: Array | float = np.inf
    while True:
        values = np.array([respond(*harmonic) for harmonic in sampling.harmonics]).T
        if sampling.complete or len(sampling.chosen) == _MOST_HARMONICS:
            return sampling, values
        error = sea.bounds(sampling.error(values))["max"]
        # Summing up a long sea costs more than a closed form does, so the allowance is not renewed every time.
        if np.all(error <= allowance) or len(sampling.chosen) % 8 == 0:
            allowance = allowed(sampling.spread(values))
            if np.all(error <= allowance):
                return sampling, values
        sampling.add()


def closed_form(sea: Sea, respond: Callable[[float, float], Array], scales: Allowance) -> Array:
    """The transfer [quantity, harmonic] of a closed form, sampled far more closely than the finite elements are."""
    sampling, values = sample(sea, respond, lambda transfer: _CLOSED_FORM_TOLERANCE * scales(transfer))
    return sampling.spread(values)


class Solution(Protocol):
    @property
    def values(self) -> Array: ...

    @property
    def errors(self) -> Array:
        """[quantity, cause]."""


class HarmonicSolver(Protocol):
    def solve(self, wavenumber: float, frequency: float) -> Solution: ...

    def refined(self, excess: Array) -> Self | None: ...


Solver = TypeVar("Solver", bound=HarmonicSolver)


@dataclass(frozen=True)
class Response(Generic[Solver]):
    """The finite-element response to a whole sea. `transfer` and its `error` are [quantity, harmonic]."""

    solver: Solver
    sampling: Sampling
    transfer: Array
    error: Array
    excess: Array  # each quantity's error over what the tolerance allows


def solve_to_tolerance(sea: Sea, start: Solver, scales: Allowance, tolerance: float) -> Response[Solver]:
    """Refine the mesh on a few harmonics, then add harmonics, and refine again if they ask for it."""
    solved: set[tuple[int, float]] = set()

    def solve(solver: Solver, wavenumber: float, frequency: float) -> Solution:
        solution = solver.solve(wavenumber, frequency)
        solved.add((id(solver), frequency))
        progress.report("Solving", len(solved))
        return solution

    def assess(solver: Solver, probing: bool) -> tuple[tuple[Sampling, Array, Array], Array]:
        def allowed(transfer: Array) -> Array:
            return np.inf * scales(transfer) if probing else _INTERPOLATION_SHARE * tolerance * scales(transfer)

        sampling, values = sample(sea, lambda *harmonic: solve(solver, *harmonic).values, allowed)
        by_cause = np.stack([solver.solve(*harmonic).errors for harmonic in sampling.harmonics], axis=-1)
        transfer, error = sampling.spread(values), sampling.spread_magnitudes(by_cause.sum(axis=1))
        # Each cause's share of the whole, from the chosen harmonics and the amplitude that each stands for.
        shares = by_cause @ sea.bounds(sampling.spread_magnitudes(np.eye(len(sampling.chosen))))["max"]
        shares /= np.maximum(shares.sum(axis=1, keepdims=True), np.finfo(float).tiny)
        budget = tolerance * scales(transfer) * (1 if sampling.complete else 1 - _INTERPOLATION_SHARE)
        excess = shares * (sea.bounds(error)["max"] / budget)[:, None]
        return (sampling, transfer, error + sampling.error(values)), excess

    solver, found = refine(start, lambda each: assess(each, probing=True))
    if not found[0].complete:
        solver, found = refine(solver, lambda each: assess(each, probing=False))
    sampling, transfer, error = found
    allowed = tolerance * scales(transfer)
    if not sampling.complete:
        least = _UNSEEN_SHARE * allowed / sea.bounds(np.ones(len(sea.pressure)))["max"]
        error = error + least[:, None] * (sea.bounds(error)["max"] < _UNSEEN_SHARE * allowed)[:, None]
    return Response(solver, sampling, transfer, error, sea.bounds(error)["max"] / allowed)
