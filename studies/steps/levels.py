"""Refinement by levels, for beams: each result is compared with those of the levels before."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from mudline.fem.refinement import refine
from mudline.model.arrays import Array
from mudline.model.outcome import Outcome
from mudline.studies.steps.reporting import warn_if_tolerance_missed

Values = Mapping[str, Any]
LAST_LEVEL = 5  # beyond this, rounding outweighs what finer cells gain
_ROUNDING = 1e-7  # a beam's matrix is ill-conditioned, and two levels can agree more closely than either is right


@dataclass(frozen=True)
class _Level:
    number: int
    last: int

    def refined(self, excess: Array) -> "_Level | None":
        return _Level(self.number + 1, self.last) if self.number < self.last else None


def add_refined(
    outcome: Outcome,
    solve: Callable[[int], Values],
    units: Mapping[str, str],
    scales: Callable[[Values], Values],
    last: int,
) -> int:
    """Add the results named in `units`, and return their level. `scales` names those not judged against themselves."""
    solve, tolerance = cache(solve), outcome.case.solver.tolerance

    def assess(level: _Level) -> tuple[tuple[dict[str, Any], Array], Array]:
        fine, coarse, coarser = (solve(level.number - back) for back in range(3))
        sizes = {key: fine[key] for key in units} | dict(scales(fine))
        errors = {key: _difference(fine[key], coarse[key], coarser[key], sizes[key]) for key in units}
        excess = np.array([_relative(errors[key], sizes[key]) / tolerance for key in units])
        return (errors, excess), excess[:, None]

    level, found = refine(_Level(2, last), assess)
    for key, unit in units.items():
        outcome.add_result(key, unit, solve(level.number)[key], found[0][key])
    warn_if_tolerance_missed(outcome, list(units), found[1])
    return level.number


def _difference(fine: Any, coarse: Any, coarser: Any, size: Any) -> Any:
    """None for a word, a count or what does not occur. If the levels disagree in kind, the whole value is in doubt."""
    if np.asarray(fine).dtype.kind != "f":
        return None
    if coarse is None or np.shape(fine) != np.shape(coarse):
        return np.abs(fine)
    # Where the edge of contact falls between two nodes is chance, and so two levels can agree by chance. The step
    # before, scaled as a second-order error falls, guards against that.
    before = np.subtract(coarse, coarser) / 4 if coarser is not None and np.shape(coarser) == np.shape(fine) else 0
    return np.maximum(np.abs(np.subtract(fine, coarse)), np.abs(before)) + _ROUNDING * np.abs(size)


def _relative(error: Any, size: Any) -> float:
    return 0.0 if error is None else float(np.max(error / np.maximum(np.abs(size), 1e-300), initial=0))
