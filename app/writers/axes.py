"""What charts and drawings share: their width, ticks, and units that read well."""

import numpy as np

from mudline.digits import readable
from mudline.model.arrays import Array

WIDTH = 9.0  # inches
ROUND_STEPS = [1, 2, 2.5, 5, 10]
SOIL_COLOURS = ("#f0e0b8", "#cdb58a", "#dfe3c0", "#b9a99a", "#e8c9a8", "#c5ccb0")
PAST_THE_FONT = "\u0500"  # matplotlib's own has Latin, Greek and Cyrillic


def axis_unit(unit: str, values: Array) -> tuple[float, str]:
    """Return a factor for values in an SI unit, and the unit that it puts them in, such as kPa or mm."""
    small = unit == "m" and 0 < np.abs(values[np.isfinite(values)]).max(initial=0) < 0.02
    return (1e3, "mm") if small else readable(unit, values)


def labelled(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def plain(text: str) -> str:
    """Escape a user's text, since matplotlib would read what stands between dollar signs as a formula."""
    return "".join(letter if letter < PAST_THE_FONT else "?" for letter in text).replace("$", r"\$")
