"""Which inputs are uncertain, and the values at which to try each."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.declarations import measure_of
from mudline.model.outcome.outcome import Outcome
from mudline.sweeps.plan import full_key

VALUES = 5
_FACTORS = {
    "hydraulic_conductivity": 10,
    "horizontal_conductivity": 10,
    "youngs_modulus": 2,
    "shear_modulus": 2,
    "fluid_bulk_modulus": 2,
    "soil_stiffness": 3,
    "vertical_dynamic_stiffness": 3,
    "lateral_dynamic_stiffness": 3,
    "axial_dynamic_stiffness": 3,
    "damping": 2,
}
_STEPS = {"friction_angle": 3, "relative_density": 0.1}
_SHARES = {
    "wave.period": 0.15,
    "wave.peak_period": 0.15,
    "wave.length": 0.15,
    "span.length": 0.1,
    "fatigue.current_scale": 0.1,
}
_DEPTHS_IN_A_WAVE = 10  # of a sea that has no one length
_GASSIEST = 0.97
_DECADES_APART = 20  # a range whose ends are in a greater ratio is divided in even ratios


def default_ranges(outcome: Outcome) -> dict[str, tuple[float, float]]:
    """Choose a range for each input on which these results depend, within what its key allows."""
    ranges = {}
    for key, value, declared in outcome.case.entries():
        is_sought = key == "span.length" and "allowable_length" in outcome.results
        if key in outcome.unused_keys or key.startswith("pipe.") or ".base." in key or is_sought or value == math.inf:
            continue
        if (ends := _usual_range(key, value)) and (allowed := measure_of(declared)):
            ranges[key] = max(ends[0], allowed.least), min(ends[1], allowed.most)
    if (key := f"layer.{len(outcome.case.layer)}.thickness") in outcome.keys_in_use:
        ranges |= _depth_to_rock(key, outcome)
    if "upheaval_download" in outcome.results and (operation := outcome.case.operation):
        height, lift, heat = (
            outcome.method["imperfection_height"],
            outcome.method["mobilisation"],
            operation.temperature_rise,
        )
        ranges["burial.imperfection_height"] = max(height / 1.5, 0.001), min(height * 1.5, 3)
        ranges["burial.mobilisation"] = max(lift / 2, 0.001), min(lift * 2, 0.9)
        ranges |= {"operation.temperature_rise": (0.8 * heat, min(1.2 * heat, 500))} if heat > 0 else {}
    for table in ("span", "route"):
        if f"{table}.soil" in outcome.keys_in_use:  # a named soil's stiffnesses are among the facts of the method
            named = {f"{table}.{name}": value for name, value in outcome.method.items() if name in _FACTORS}
            ranges |= {key: ends for key, value in named.items() if (ends := _usual_range(key, value))}
    return ranges


def _depth_to_rock(key: str, outcome: Outcome) -> dict[str, tuple[float, float]]:
    """Halve and double the last layer. Under an infinite one, try rock from a quarter of a wavelength down to two."""
    thickness, depth = outcome.case.layer[-1].thickness, outcome.case.water.depth or 0
    if thickness < math.inf:
        return {key: (thickness / 2, thickness * 2)}
    length = outcome.method.get("wave_length") or _DEPTHS_IN_A_WAVE * depth
    return {key: (length / 4, 2 * length)} if length else {}


def with_base(case: Case, key: str, value: float) -> dict[str, float]:
    """Return the changes that set a key, and that move its value at the layer's base along with it."""
    given, (table, _, name) = {each: (value, field) for each, value, field in case.entries()}, key.rpartition(".")
    if (base_key := f"{table}.base.{name}") not in given:
        return {key: value}
    (top, _), (base, declared) = given[key], given[base_key]
    moved = base + value - top if name in (*_STEPS, "saturation") or not top else base * value / top
    allowed = measure_of(declared)
    return {key: value, base_key: min(max(moved, allowed.least), allowed.most) if allowed else moved}


def given_ranges(case: Case, ranges: Mapping[str, Iterable[Any]]) -> dict[str, tuple[float, float]]:
    """Return the user's ranges, with their keys in full and their ends in SI."""
    checked = {}
    for key, given in ranges.items():
        name, ends = full_key(case, key), list(given) if isinstance(given, Iterable) else []
        if len(ends) != 2 or isinstance(given, str):
            raise InputError(f"The range of {key} is {given!r}. Give two values: its low and its high end.")
        low, high = (_in_si(case, name, end) for end in ends)
        if not low < high:
            raise InputError(
                f"The range of {key} runs from {low:g} to {high:g}. Give the low end first, then a higher."
            )
        checked[name] = low, high
    return checked


def parse_ranges(options: list[str]) -> dict[str, list[str]]:
    """Read options of the form KEY=LOW,HIGH."""
    ranges = {}
    for option in options:
        key, _, given = (part.strip() for part in option.partition("="))
        if given.count(",") != 1 or key in ranges:
            raise InputError(f"--range {option} is not a new range. Name each key once, as in pipe.cover=0.5,1.5.")
        ranges[key] = given.split(",")
    return ranges


def values_in(key: str, low: float, high: float) -> list[float]:
    in_ratios = low > 0 and (key.rpartition(".")[2] in (*_FACTORS, "thickness") or high > _DECADES_APART * low)
    return [float(f"{each:.12g}") for each in (np.geomspace if in_ratios else np.linspace)(low, high, VALUES)]


def _usual_range(key: str, value: Any) -> tuple[float, float] | None:
    name = key.rpartition(".")[2]
    if name == "saturation":
        return min(_GASSIEST, value), 1.0
    if name in _FACTORS:
        return value / _FACTORS[name], value * _FACTORS[name]
    if name in _STEPS:
        return value - _STEPS[name], value + _STEPS[name]
    return (value * (1 - _SHARES[key]), value * (1 + _SHARES[key])) if key in _SHARES else None


def _in_si(case: Case, key: str, given: Any) -> float:
    (value,) = (value for name, value, _ in case.with_values({key: given}).entries() if name == key)
    if not (isinstance(value, float) and math.isfinite(value)):
        raise InputError(f"{key} = {given} cannot end a range, which needs finite numbers. For choices, use a sweep.")
    return value
