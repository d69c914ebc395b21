"""What charts and drawings share: their width, ticks, and units that read well."""

import numpy as np

from mudline.model.arrays import Array

WIDTH = 9.0  # inches
ROUND_STEPS = [1, 2, 2.5, 5, 10]


_FORCES = ("Pa", "N", "N/m", "N m")


def readable(unit: str, *values: Array) -> tuple[float, str]:
    """A factor for values in an SI unit, and the unit that it puts them in, such as kPa or mm."""
    size = max(np.abs(each[np.isfinite(each)]).max(initial=0) for each in values)
    if unit in _FORCES and size >= 1e3:
        return (1e-6, f"M{unit}") if size >= 1e6 else (1e-3, f"k{unit}")
    return (1e3, "mm") if unit == "m" and 0 < size < 0.02 else (1.0, unit)


def labelled(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label
