"""Numbers and units as people read them."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

LIFE_DIGITS = 2  # a fatigue life can move tenfold with a tenth of a span's length
_PREFIXES = {"G": 1e9, "M": 1e6, "k": 1e3}
_FORCES = ("Pa", "N", "N/m", "N/m²", "N/m³", "N m", "N m²")


def number(value: Any, digits: int = 5) -> str:
    if value is None:
        return "none"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(number(item, digits) for item in value) + "]"
    if not isinstance(value, float):
        return str(value)
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:.0f}" if 10 ** (digits - 1) <= abs(rounded) < 1e6 else f"{value:.{digits}g}"


def last_place(value: float, digits: int) -> int:
    """Return the power of ten of the last of so many digits."""
    return math.floor(math.log10(abs(value))) - digits + 1


def readable(unit: str, values: ArrayLike, large: float = 1e3) -> tuple[float, str]:
    """Return a factor for values in an SI unit, and the unit that it puts them in.

    Forces get a prefix from `large` on.
    """
    sizes = np.abs(np.asarray(values, float))
    size, shown = sizes[np.isfinite(sizes)].max(initial=0), unit.replace("^2", "²").replace("^3", "³").replace("*", " ")
    for prefix, multiple in _PREFIXES.items():
        if shown in _FORCES and size >= max(multiple, large):
            return 1 / multiple, prefix + shown
    return 1.0, shown


def in_engineering_units(unit: str, shown_in: str, values: ArrayLike) -> tuple[float, str]:
    """Choose a unit as `readable` does, unless the catalogue shows the quantity in millimetres or as a percentage."""
    if shown_in:
        return {"mm": 1e3, "%": 100.0}[shown_in], shown_in
    return (1.0, "°") if unit == "deg" else readable(unit, values)
