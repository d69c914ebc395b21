"""The papers' dimensionless axes and results, as columns of a sweep."""

import math

from mudline.model.case import Case
from mudline.model.outcome.outcome import Outcome

AXES = {"ka": "ka", "kd": "kd", "H_over_d": "H / d", "cover_over_diameter": "Cover / D"}
ENDINGS = {"_over_p0_D": " / (p0 D)", "_over_p0": " / p0"}
_OVER = {
    "uplift": "_over_p0_D",
    "horizontal_force": "_over_p0_D",
    "crown_pressure": "_over_p0",
    "invert_pressure": "_over_p0",
}


def dimensionless(case: Case, outcome: Outcome) -> dict[str, float]:
    """Return those of the columns that this case has. a is the radius of its pier or pipe, and d the water's depth."""
    method, pipe, depth = outcome.method, case.pipe, case.water.depth
    diameter = method.get("pipe_diameter") or (pipe.outer_diameter if pipe and pipe.diameter else None)
    k = 2 * math.pi / method["wave_length"] if method.get("wave_length") else None
    cover, height = (
        method.get("pipe_cover", pipe and pipe.cover),
        case.wave and (case.wave.height or case.wave.significant_height),
    )
    columns = {
        "ka": method.get("ka") or (k * diameter / 2 if k and diameter else None),
        "kd": k * depth if k and depth else None,
        "H_over_d": height / depth if height and depth else None,
        "cover_over_diameter": cover / diameter if cover is not None and diameter else None,
    }
    if diameter and (p0 := outcome.results.get("bed_pressure_max")):
        for prefix, values in (("", outcome.results), ("analytic.", outcome.analytic)):
            for key, value in values.items():
                if (ending := _OVER.get(key.removeprefix("undisturbed_").rpartition("_")[0])) and not key.endswith(
                    "_ratio"
                ):
                    columns[prefix + key + ending] = value / (p0 * diameter if ending.endswith("D") else p0)
    return {key: value for key, value in columns.items() if value is not None}


def without_ending(column: str) -> tuple[str, str]:
    """Split a column's name into the key of its result, and what that is divided by, in words."""
    ending = next((each for each in ENDINGS if column.endswith(each)), "")
    return column.removesuffix(ending), ENDINGS.get(ending, "")
