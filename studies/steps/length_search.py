"""The lengths at which a span meets each of its limits. Safe lengths need not be one interval."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise

import numpy as np
import scipy

from mudline.analytic.span_loads import SpanLoads
from mudline.fem.beam_contact import Unstable
from mudline.fem.span import Snapped, SpanModel
from mudline.model import progress
from mudline.studies.steps.span_passage import Passage

Usage = Callable[[float], float]  # from a length to how much of a limit it uses
# Each limit's key among the results, and its name in a legend.
LIMITS = {
    "touchdown": ("touchdown_length", "Touchdown"),
    "deflection": ("deflection_limit_length", "Deflection limit"),
    "stress": ("stress_limit_length", "Stress limit"),
    "buckling": ("buckling_length", "Buckling"),
    "inline": ("inline_screening_length", "Vibration in line"),
    "cross_flow": ("cross_flow_screening_length", "Vibration across"),
}
_LENGTHS_TRIED = 28
_NEAR = 0.08  # a usage this far from 1 is worth no closer look
_FAILED = 9.0  # the usage of a span with no equilibrium


@dataclass(frozen=True)
class Limits:
    lengths: dict[str, float | None]  # where each is first reached
    safe: list[list[float]]
    governs: str


class LengthSearch:
    """Searches up to `longest`, at one level of the mesh. A `rough` search lends its values where they are clear."""

    def __init__(
        self,
        loads: SpanLoads,
        allowable_stress: float | None,
        longest: float,
        level: int,
        rough: "LengthSearch | None" = None,
    ) -> None:
        self.loads, self.allowable_stress, self.longest, self._rough = loads, allowable_stress, longest, rough
        self.model = cache(lambda length: SpanModel(loads, length, level))
        self._passage = cache(lambda length, bed: Passage(self.model(length), bed))
        self._usages: dict[tuple[str, float], float] = {}
        self._grid = longest * np.linspace(0.06, 1, _LENGTHS_TRIED) ** 1.5

    def limits(self) -> Limits:
        span, lengths = (
            self.loads.span,
            dict.fromkeys(("touchdown", "deflection", "stress", "buckling"), None) | self._screening(),
        )
        if span.tension < 0:
            lengths["buckling"] = self._first(lambda length: self._usage("buckling", length), self._grid.tolist())
        end = lengths["buckling"] or self.longest
        grid = [*self._grid[self._grid < 0.99 * end].tolist(), end * (1 - 1e-4 * bool(lengths["buckling"]))]
        if span.gap:
            lengths["touchdown"] = self._first(lambda length: self._usage("touchdown", length), grid)
        unsafe = [(end, self.longest, "buckling")] if lengths["buckling"] else []
        if lengths["touchdown"]:
            if span.lift == "potential" and self.loads.follows_gap:
                end = lengths["touchdown"] * (1 - 1e-5)
                unsafe.append((lengths["touchdown"], self.longest, "snapping"))
                grid = [*(length for length in grid if length < end), end]
            else:  # both usages have a corner here, and most often their peak
                grid = sorted({*grid, lengths["touchdown"]})
        for name in ("deflection", "stress") if self.allowable_stress else ("deflection",):
            stretches = self._over(partial(self._usage, name), grid)
            lengths[name] = next((start for start, _ in stretches if start > 0), None)
            unsafe += [(start, self.longest if stop == grid[-1] else stop, name) for start, stop in stretches]
        return Limits(lengths, *self._safe(unsafe))

    def usage(self, name: str, length: float) -> float:
        """NaN where the span has no equilibrium."""
        usage = self._usage(name, length)
        return np.nan if usage == _FAILED else usage

    def _safe(self, unsafe: list[tuple[float, float, str]]) -> tuple[list[list[float]], str]:
        safe, reached, governs = [], 0.0, []
        for start, stop, name in [*sorted(unsafe), (self.longest, self.longest, "none")]:
            if start > reached:
                safe.append([reached, start])
                governs.append(name)
            reached = max(reached, stop)
        return safe, governs[0] if governs else min(unsafe)[2]

    def _screening(self) -> dict[str, float | None]:
        span, speed = self.loads.span, self.loads.top_speed / self.loads.section.diameter

        def starts(onset: float) -> float | None:
            return self._first(lambda length: speed * self._usage("period", length) / onset, self._grid.tolist())

        onsets = {"inline": span.inline_onset, "cross_flow": span.cross_flow_onset}
        return {name: starts(onset) if speed else None for name, onset in onsets.items()}

    def _usage(self, name: str, length: float) -> float:
        if (name, length) not in self._usages:
            rough = self._rough._usages.get((name, length), 1) if self._rough and name != "period" else 1
            self._usages[name, length] = rough if abs(rough - 1) > _NEAR else self._solved(name, length)
            progress.report("Trying lengths", len(self._usages))
        return self._usages[name, length]

    def _solved(self, name: str, length: float) -> float:
        loads, model = self.loads, self.model(length)
        if name == "buckling":
            return model.buckling_usage
        if name == "period":
            frequency = 1e-9 if model.buckles else model.frequencies(1)[0]
            return 1 / frequency if frequency else 0.0
        passage = self._passage(length, name != "touchdown")
        quantity, allowed = {
            "touchdown": (passage.sag, loads.span.gap or 0),
            "deflection": (passage.deflection, loads.span.deflection_limit * length),
            "stress": (passage.moment, (self.allowable_stress or 0) / loads.section.stress_per_moment),
        }[name]
        try:
            usage = passage.peak(quantity, closely=False)[0] / allowed
            return passage.peak(quantity)[0] / allowed if abs(usage - 1) < _NEAR else usage
        except (Snapped, Unstable):
            return _FAILED

    def _first(self, usage: Usage, grid: list[float]) -> float | None:
        """For a usage that only rises."""
        if usage(grid[0]) >= 1:
            grid = [1e-3 * grid[0], *grid]
            if usage(grid[0]) >= 1:
                return 0.0
        return next((_crossing(usage, a, b) for a, b in pairwise(grid[::3] + grid[-1:]) if usage(b) >= 1), None)

    def _over(self, usage: Usage, grid: list[float]) -> list[tuple[float, float]]:
        """The stretches of length where the usage passes 1."""
        grid = [0.1 * grid[0], *grid] if usage(grid[0]) > 1 else list(grid)
        for a, b, c in zip(grid.copy(), grid[1:], grid[2:], strict=False):
            # A peak or a dip near 1 may cross it between the lengths tried.
            sign = 1 if usage(b) < 1 else -1
            rises = sign * (usage(b) - usage(a)), sign * (usage(b) - usage(c))
            if min(rises) > 0 and abs(usage(b) - 1) < max(rises):
                found = scipy.optimize.minimize_scalar(
                    lambda length, sign=sign: -sign * usage(length), bounds=(a, c), options={"xatol": 1e-3 * b}
                )
                grid.append(float(found.x))
        grid.sort()
        edges = [0.0] * (usage(grid[0]) > 1) + [
            _crossing(usage, a, b) for a, b in pairwise(grid) if (usage(a) > 1) != (usage(b) > 1)
        ]
        return list(zip(edges[::2], [*edges[1::2], grid[-1]], strict=False))


def _crossing(usage: Usage, low: float, high: float) -> float:
    return float(scipy.optimize.brentq(lambda length: np.log(max(usage(length), 1e-9)), low, high, rtol=5e-8))
