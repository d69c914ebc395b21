"""What charts and drawings share: their width, ticks, and units that read well."""

import numpy as np

from mudline.digits import readable
from mudline.model.arrays import Array

WIDTH = 9.0  # inches
ROUND_STEPS = [1, 2, 2.5, 5, 10]


def axis_unit(unit: str, values: Array) -> tuple[float, str]:
    """A factor for values in an SI unit, and the unit that it puts them in, such as kPa or mm."""
    small = unit == "m" and 0 < np.abs(values[np.isfinite(values)]).max(initial=0) < 0.02
    return (1e3, "mm") if small else readable(unit, values)


def labelled(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label
