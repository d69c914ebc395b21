"""Fit some of a case's inputs by least squares, with the interval in which the data cannot tell each from its best.

Each interval comes from the profile of the misfit: the key is moved, and the others are fitted again, until the fit is
significantly worse. A linear estimate would be too narrow along a curved valley.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
import scipy

from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.case import Case
from mudline.model.errors import InputError, MudlineError
from mudline.model.keys.declarations import measure_of
from mudline.sweeps.plan import full_key

Misfits = Callable[[Mapping[str, float]], Array]  # from the keys' values

_STARTS, _CONFIDENCE = 5, 0.95
_STEP = 2e-3  # of a derivative: long enough not to feel a change of mesh
_LEAST_GAS, _WIDE_RANGE = 1e-6, 50
_LEAST_SCATTER = 1e-4  # of p0. Even another program's results are no closer than mudline's own error
_FAILED = 10.0  # the misfit, over p0, of inputs that cannot be solved
_FARTHEST = 4.0  # from the best fit, in scaled units, that an interval is followed


@dataclass(frozen=True)
class FittedKey:
    """A key on the scale in which it is fitted: the logarithm of it or of its gas, or its value over its size."""

    name: str
    unit: str
    scale: Literal["gas", "logarithm", "linear"]
    size: float
    allowed: tuple[float, float]
    given: float

    @classmethod
    def of(cls, case: Case, key: str) -> Self:
        name = full_key(case, key)
        value, measure = next(
            ((value, measure_of(field)) for each, value, field in case.entries() if each == name), (None, None)
        )
        if not (measure and isinstance(value, float) and math.isfinite(value)) or name.startswith("solver."):
            raise InputError(
                f"--fit {key}: the case has no finite number there to start from. Give {name} a first guess."
            )
        if name.endswith(".saturation"):
            return cls(name, "", "gas", 1, (1 - _LEAST_GAS, measure.least), min(value, 1 - 1e3 * _LEAST_GAS))
        spans_decades = measure.least > 0 and measure.most > _WIDE_RANGE * measure.least
        size = abs(value) or min(measure.most, 1.0)
        return cls(
            name, measure.unit, "logarithm" if spans_decades else "linear", size, (measure.least, measure.most), value
        )

    def scaled(self, value: float) -> float:
        return value / self.size if self.scale == "linear" else math.log10(1 - value if self.scale == "gas" else value)

    def value(self, scaled: float) -> float:
        value = scaled * self.size if self.scale == "linear" else 1 - 10**scaled if self.scale == "gas" else 10**scaled
        return float(np.clip(value, min(self.allowed), max(self.allowed)))

    @property
    def spread(self) -> float:
        """How far from the given value the other starts lie.

        A soil is known to a decade or so, and a size far better.
        """
        return 1.5 if self.scale == "gas" or self.name.endswith(("conductivity", "modulus")) else 0.15


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The best fit and its intervals, all on the keys' own scales."""

    keys: Sequence[FittedKey]
    best: Array
    intervals: Array  # [key, (lower, upper)]
    is_open: Array  # [key]: whether an interval ends only at a limit of the search
    correlation: Array

    @property
    def values(self) -> dict[str, float]:
        return {key.name: key.value(each) for key, each in zip(self.keys, self.best, strict=True)}


class LeastSquares:
    """The misfits as a function of the scaled keys."""

    def __init__(self, keys: Sequence[FittedKey], misfits: Misfits, count: int) -> None:
        self.keys, self._misfits, self._count = keys, misfits, count
        self.bounds = np.array([[key.scaled(end) for end in key.allowed] for key in keys]).T
        self._known: dict[tuple[float, ...], Array] = {}

    def at(self, scaled: Array) -> Array:
        if (place := tuple(scaled.tolist())) not in self._known:
            try:
                self._known[place] = self._misfits(
                    {key.name: key.value(each) for key, each in zip(self.keys, place, strict=True)}
                )
            except MudlineError:
                self._known[place] = np.full(self._count, _FAILED)
        return self._known[place]

    def fit(self) -> Fit:
        given, spreads = np.array([[key.scaled(key.given), key.spread] for key in self.keys]).T
        shifts = 2 * scipy.stats.qmc.Halton(len(given), seed=0).random(_STARTS - 1) - 1
        minima = []
        for done, start in enumerate([given, *(given + spreads * shifts)]):
            progress.report("Fitting", done, _STARTS + len(given))
            minima.append(self._lowest(np.clip(start, *self.bounds), np.ones(len(given), bool)))
        least, best = min(minima, key=lambda each: each[0])

        freedom, slopes = self._count - len(given), self._slopes(best, np.ones(len(given), bool))
        variance = max(least / freedom, _LEAST_SCATTER**2)
        rise = variance * scipy.stats.t.ppf((1 + _CONFIDENCE) / 2, freedom) ** 2
        covariance = np.linalg.inv(slopes.T @ slopes / rise + np.eye(len(given)) / _FARTHEST**2)
        half_widths = np.sqrt(np.diag(covariance))
        ends = []
        for number, towards in enumerate(covariance / half_widths[:, None]):
            progress.report("Fitting", _STARTS + number, _STARTS + len(given))
            ends.append([self._end(number, best, side * towards, least, rise) for side in (-1, 1)])
        places, is_open = np.moveaxis(np.array(ends), -1, 0)
        as_good = np.array([place for squares, place in minima if squares <= least + rise]).T
        intervals = np.column_stack(
            [np.minimum(places[:, 0], as_good.min(axis=1)), np.maximum(places[:, 1], as_good.max(axis=1))]
        )
        correlation = covariance / np.outer(half_widths, half_widths)
        return Fit(
            keys=self.keys,
            best=best,
            intervals=intervals,
            is_open=is_open.any(axis=1),
            correlation=correlation,
        )

    def _end(self, number: int, best: Array, step: Array, least: float, rise: float) -> tuple[float, bool]:
        """Follow the valley until the sum of squares has risen by `rise`. Say too if a limit came first."""
        others, place, reached = np.arange(len(best)) != number, best, 0.0
        step = 0.6 * step * min(1, 0.5 / abs(step[number]))
        while abs(place[number] - best[number]) < _FARTHEST:
            squares, further = self._lowest(np.clip(place + step, *self.bounds), others)
            share = math.sqrt(max(squares - least, 0) / rise)  # which is linear in the key, near the best fit
            if share >= 1:
                return float(np.interp(1, [reached, share], [place[number], further[number]])), False
            if further[number] == place[number]:
                break
            place, step, reached = further, (further - place) * (1.5 if share < 0.6 else 1), share
        return float(place[number]), True

    def _lowest(self, start: Array, free: Array) -> tuple[float, Array]:
        """Return the least sum of squares that the `free` keys reach from a start, and its place."""

        def whole(moved: Array) -> Array:
            place = start.copy()
            place[free] += moved
            return place

        if not free.any():
            return float(np.sum(self.at(start) ** 2)), start
        found = scipy.optimize.least_squares(
            lambda moved: self.at(whole(moved)),
            np.zeros(free.sum()),
            lambda moved: self._slopes(whole(moved), free),
            bounds=(self.bounds - start)[:, free] + [[-1e-9], [1e-9]],
            ftol=1e-4,
            xtol=1e-4,
            gtol=1e-10,
            max_nfev=25,
        )
        return 2 * found.cost, whole(found.x)

    def _slopes(self, place: Array, free: Array) -> Array:
        steps = np.diag(np.where(place + _STEP > self.bounds[1], -_STEP, _STEP))[free]
        return np.column_stack([(self.at(place + step) - self.at(place)) / step.sum() for step in steps])
