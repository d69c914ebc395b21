"""Refinement by levels, for beams and for build-up: each result is compared with those of the levels before."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from mudline.fem.core.refinement import refine
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.errors import TooFine
from mudline.model.outcome.outcome import Notes, Solved
from mudline.studies.reporting import tolerance_missed

Values = Mapping[str, Any]
FIRST_LEVEL = 2  # the first with two before it
LAST_LEVEL = 5  # beyond this, a beam's rounding outweighs what finer cells gain
_ROUNDING = 1e-7  # a beam's matrix is ill-conditioned, and two levels can agree more closely than either is right


@dataclass(frozen=True, kw_only=True)
class Refined:
    level: int
    values: Values
    errors: Values
    excess: Array

    def with_least_errors(self, keys: Iterable[str], share: float) -> "Refined":
        """With no estimate for these results under a `share` of the result."""
        floored = {key: max(self.errors[key], share * abs(self.values[key])) for key in keys if self.values[key]}
        return replace(self, errors={**self.errors, **floored})

    def notes(self, case: Case) -> Notes:
        results = [Solved(key, value, self.errors[key]) for key, value in self.values.items()]
        return [*results, *tolerance_missed(case, self.values, self.excess)]


@dataclass(frozen=True)
class _Level:
    number: int
    last: int

    def refined(self, excess: Array) -> "_Level | None":
        return _Level(self.number + 1, self.last) if self.number < self.last else None


def refine_by_levels(
    solve: Callable[[int], Values],
    tolerance: float,
    scales: Callable[[Values], Values] = lambda values: {},
    last: int = LAST_LEVEL,
    fixed: int | None = None,
) -> Refined:
    """`scales` gives the size against which to judge those results that are not judged against themselves.

    A `fixed` level is taken whatever its error. One too coarse to have two before it is compared with a finer one.
    """
    solve = cache(solve)

    def compared(level: _Level) -> Refined:
        # The coarsest first, since a finer level may start from what it found.
        coarser, coarse, fine = (solve(level.number - back) for back in (2, 1, 0))
        sizes = {**fine, **scales(fine)}
        errors = {key: _error(fine[key], coarse[key], coarser[key], sizes[key]) for key in fine}
        excess = np.array([_relative(errors[key], sizes[key]) / tolerance for key in fine])
        return Refined(level=level.number, values=fine, errors=errors, excess=excess)

    if fixed is None:
        return refine(_Level(FIRST_LEVEL, last), compared)[1]
    if fixed > last:
        raise TooFine(
            f"solver.refinements = {fixed} is past the limit for this case, which memory or rounding sets. Give {last} "
            "at most."
        )
    finer, values = compared(_Level(max(fixed, FIRST_LEVEL), last)), solve(fixed)
    errors = {key: _error(value, finer.values[key], None, 0) for key, value in values.items()}
    for key, error in errors.items():
        errors[key] = error + finer.errors[key] if _alike(error, finer.errors[key]) and error is not None else error
    return Refined(level=fixed, values=values, errors=errors, excess=np.zeros(len(values)))


def _error(fine: Any, coarse: Any, coarser: Any, size: Any) -> Any:
    """None for a word, a count or what does not occur. If the levels disagree in kind, the whole value is in doubt."""
    if np.asarray(fine).dtype.kind != "f":
        return None
    if not _alike(fine, coarse):
        return np.abs(fine)
    # Where the edge of contact falls between two nodes is chance, and so two levels can agree by chance. The step
    # before, scaled as a second-order error falls, guards against that.
    step_before = np.abs(np.subtract(coarse, coarser)) / 4 if _alike(fine, coarser) else 0
    return np.maximum(np.abs(np.subtract(fine, coarse)), step_before) + _ROUNDING * np.abs(size)


def _alike(value: Any, other: Any) -> bool:
    return other is not None and np.shape(value) == np.shape(other)


def _relative(error: Any, size: Any) -> float:
    return 0.0 if error is None else float(np.max(error / np.maximum(np.abs(size), 1e-300), initial=0))
