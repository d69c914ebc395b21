"""Each number of an outcome under its plain name, in the unit that engineers use."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mudline.digits import LIFE_DIGITS, in_engineering_units, last_place, number
from mudline.model.case import Case
from mudline.model.outcome.catalogue import applies, entry, rank
from mudline.model.outcome.outcome import Outcome

_FEWEST_DIGITS = 3
_ROUND_OFF = 1e-9


@dataclass(frozen=True, kw_only=True)
class Shown:
    """One result, or one place of a profile. Its values are in SI until `text` is asked for."""

    key: str
    name: str
    value: Any
    error: Any
    index: int | None  # in a profile
    factor: float
    unit: str
    digits: int
    rounded: int  # up if 1, down if −1
    round_off: float  # a value this small is zero, beside the largest result of its unit

    @property
    def is_zero(self) -> bool:
        return isinstance(self.value, float) and abs(self.value) <= self.round_off

    @property
    def is_unresolved(self) -> bool:
        """Whether the value is hardly larger than its own numerical error, or smaller."""
        return isinstance(self.value, float) and not self.is_zero and abs(self.value) < 1.5 * (self.error or 0)

    def text(self, value: Any, more_digits: int = 0) -> str:
        if isinstance(value, list):
            intervals = (f"{self.text(start)} to {self.text(end)}" for start, end in value)
            return ", ".join(intervals) or "none"
        if isinstance(value, float) and abs(value) <= self.round_off:
            return "0"
        if self.rounded and value:
            step = self.rounded * 10.0 ** last_place(value, self.digits + more_digits)
            value = step * math.ceil(value / step - 1e-6)
        return number(self.factor * value if isinstance(value, float) else value, self.digits + more_digits)

    @property
    def with_unit(self) -> str:
        after = {"": "", "%": "%", "°": "°", "year": " years"}.get(self.unit, f" {self.unit}")
        return self.text(self.value) + (after if self.value is not None else "")

    def own_part(self, values: Any) -> Any:
        """Pick this place from another method's values under the same key."""
        return values[self.index] if self.index is not None and isinstance(values, list) else values


def results_in_order(outcome: Outcome) -> list[str]:
    keys = [key for key in outcome.results if applies(key, outcome.case) and not mirrors_maximum(key, outcome.results)]
    return sorted(keys, key=lambda key: rank(key, outcome.case.analysis))


def mirrors_maximum(key: str, table: dict[str, Any]) -> bool:
    """Say whether a minimum only mirrors its maximum, as a sinusoid's does, and so needs no row of its own."""
    maximum = table.get(key.removesuffix("_min") + "_max") if key.endswith("_min") else None
    return maximum is not None and table[key] is not None and np.array_equal(np.negative(maximum), table[key])


def shown_values(outcome: Outcome, key: str, table: dict[str, Any] | None = None) -> Iterator[Shown]:
    """Yield a result as it is shown, or its value in another `table`. A profile goes place by place."""
    case, whole = outcome.case, (table or outcome.results)[key]
    errors, (name, _, shown_in, rounded) = outcome.error_estimate.get(key), entry(key, case.analysis)
    sizes = [each for each in (whole if isinstance(whole, list) else [whole]) if isinstance(each, float)]
    factor, unit = in_engineering_units(outcome.units[key], shown_in, sizes)
    digits = max(_FEWEST_DIGITS, -round(math.log10(case.solver.tolerance)))
    digits = LIFE_DIGITS if unit == "year" else digits
    round_off = _ROUND_OFF * _largest_in(outcome.units[key], outcome)
    shown = partial(Shown, key=key, factor=factor, unit=unit, digits=digits, rounded=rounded, round_off=round_off)
    if np.ndim(whole) != 1 or not whole:
        yield shown(name=name, value=whole, error=errors, index=None)
        return
    for index, value in enumerate(whole):
        error = errors[index] if isinstance(errors, list) else errors
        yield shown(name=name + place_of(key, index, case), value=value, error=error, index=index)


def _largest_in(unit: str, outcome: Outcome) -> float:
    if unit in ("", "year"):  # pure numbers and fatigue lives span many powers of ten
        return 0.0
    values = [np.ravel(value) for key, value in outcome.results.items() if outcome.units[key] == unit]
    sizes = [np.abs(each).max(initial=0) for each in values if each.dtype.kind == "f"]
    return max(180.0 if unit == "deg" else 0.0, *sizes, 0.0)


def headline(outcome: Outcome, key: str) -> Shown:
    """Show a result as one number: a profile by its first place under the bed, and bodies by the largest."""
    places = list(shown_values(outcome, key))
    if key.startswith("body_"):
        return max(places, key=lambda each: each.value or 0)
    starts_on_bed = len(places) > 1 and (outcome.case.output.depths or [None])[0] == 0
    return places[1] if starts_on_bed else places[0]


def place_of(key: str, index: int, case: Case) -> str:
    """Return what follows the name of one value in a list."""
    if key.startswith("point_") and case.output.points:
        return " at (" + ", ".join(f"{each:g}" for each in case.output.points[index]) + ") m"
    if key.startswith("body_") and case.body:
        return f", {case.body[index].name or f'body {index + 1}'}"
    if key.endswith("_frequencies") or not case.output.depths:
        return f", mode {index + 1}"
    return f", {case.output.depths[index]:g} m down"
