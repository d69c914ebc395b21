"""Refinement by levels, for beams and for build-up: each result is compared with those of the levels before."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Generic, NamedTuple, Self, TypeVar

import numpy as np

from mudline.fem.core.estimate import refine
from mudline.model.arrays import Array
from mudline.model.errors import TooFine

Results = TypeVar("Results", bound=NamedTuple)
Scales = Mapping[str, Any]  # by the names of the results' fields
FIRST_LEVEL = 2  # the first with two before it
LAST_LEVEL = 5  # beyond this, a beam's rounding outweighs what finer cells gain
_ROUNDING = 1e-7  # a beam's matrix is ill-conditioned, and two levels can agree more closely than either is right


class Estimate(NamedTuple):
    """A computed value and its absolute error."""

    value: float
    error: float


@dataclass(frozen=True, kw_only=True)
class Refined(Generic[Results]):
    """The results on the last level that was solved, and an absolute error for each."""

    level: int
    values: Results
    errors: Results
    excess: Array  # each result's error over what the tolerance allows

    def estimate(self, name: str) -> Estimate:
        return Estimate(getattr(self.values, name), getattr(self.errors, name))

    def with_least_errors(self, names: Iterable[str], share: float, of: float = 0) -> Self:
        """Raise the errors of the named results to at least a `share` of each result, or `of` a larger size."""
        values, errors = self.values._asdict(), self.errors._asdict()
        raised = {name: max(errors[name], share * max(abs(values[name]), of)) for name in names if values[name]}
        return replace(self, errors=self.errors._replace(**raised))


@dataclass(frozen=True)
class _Level:
    number: int
    last: int

    def refined(self, excess: Array) -> "_Level | None":
        return _Level(self.number + 1, self.last) if self.number < self.last else None


def refine_by_levels(
    solve: Callable[[int], Results],
    tolerance: float,
    scales: Callable[[Results], Scales] = lambda values: {},
    last: int = LAST_LEVEL,
    fixed: int | None = None,
) -> Refined[Results]:
    """Solve finer and finer levels until the results meet the tolerance.

    `scales` gives the size against which to judge those results that are not judged against themselves. A `fixed`
    level is taken whatever its error. One too coarse to have two before it is compared with a finer one.
    """
    solved = cache(solve)

    def compared(level: _Level) -> Refined[Results]:
        # The coarsest comes first, since a finer level may start from what it found.
        coarser, coarse, fine = (solved(level.number - back) for back in (2, 1, 0))
        sizes = {**fine._asdict(), **scales(fine)}.values()
        errors = list(map(_error, fine, coarse, coarser, sizes))
        excess = np.array(list(map(_relative, errors, sizes))) / tolerance
        return Refined(level=level.number, values=fine, errors=fine._make(errors), excess=excess)

    if fixed is None:
        return refine(_Level(FIRST_LEVEL, last), compared)[1]
    if fixed > last:
        raise TooFine(
            f"solver.refinements = {fixed} is past the limit for this case, which memory or rounding sets. Give {last} "
            "at most."
        )
    finer, values = compared(_Level(max(fixed, FIRST_LEVEL), last)), solved(fixed)
    errors = []
    for value, finer_value, finer_error in zip(values, finer.values, finer.errors, strict=True):
        error = _error(value, finer_value, None, 0)
        errors.append(error + finer_error if error is not None and _alike(error, finer_error) else error)
    return Refined(level=fixed, values=values, errors=values._make(errors), excess=np.zeros(len(values)))


def _error(fine: Any, coarse: Any, coarser: Any, size: Any) -> Any:
    """Estimate an error, or return None for a word or a count. If the levels disagree in kind, all is in doubt."""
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
